#!/usr/bin/env python3
"""Compare Carrier's optimised code with -O0 on random programs: differential.py SEED COUNT [FAMILY].

A program has many independent *units*: expressions on long arrays, updates in place, scalar loops,
stacks and queues, procedures, or work on a file. It first runs at -O0 with each unit under `:Trap`.
The optimised build then keeps the traps of the units that failed, or drops those units, and runs under
several switches. For `tables`, -O0 runs the same program with a variable for each field.
The exit status is 1 if any run disagrees. Such a program is kept in `target/failures`.

An error that -O0 raises and the optimised code does not is only counted, as `unreported`: the manual allows that
for an element that is neither assigned nor used. A later error in the same unit then shows as a false disagreement.
So does a loop of `S←10|S+.×S` on fractions, which magnifies the last bit of a sum that was grouped another way.

`CARRIER` names the compiler. FAMILY is `tables` or one of those in `families.py` and `rectangles.py`; by default they
take turns.
"""

import math
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import families
import rectangles
from tables import Tables

FAMILIES = {**families.FAMILIES, "tables": Tables, **rectangles.FAMILIES}
COMPILER_NAME = os.environ.get("CARRIER", "carrier")
# Each program runs in a folder of its own, where a relative path would lead nowhere.
CARRIER = os.path.abspath(shutil.which(COMPILER_NAME) or COMPILER_NAME)
TIMEOUT = 120
FAILURES = Path(__file__).parents[2] / "target/failures"
TOKEN = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|.", re.DOTALL)


def run(command, folder, switches=None):
    """The exit status, the output of each unit by its number, and standard error."""
    environment = {**os.environ, "CARRIER_HEAP_LIMIT": "1G", **(switches or {})}
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            capture_output=True,
            timeout=TIMEOUT,
            stdin=subprocess.DEVNULL,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    except subprocess.TimeoutExpired:
        return "timeout", {}, ""
    parts = re.split(r"^#(\d+)\n", done.stdout, flags=re.MULTILINE)
    return done.returncode, dict(zip(map(int, parts[1::2]), parts[2::2])), done.stderr


def agree(expected, got):
    """Numbers that a float may have rounded need only be close, as sums may be grouped in any order."""

    def alike(a, b):
        if len(a) < 15 and len(b) < 15 or not (a[-1].isdigit() and b[-1].isdigit()):
            return a == b
        is_exact = all(it.lstrip("-").isdigit() and abs(int(it)) < 2**53 for it in (a, b))
        return a == b if is_exact else math.isclose(float(a), float(b), rel_tol=1e-9)

    if expected == got:
        return True
    left, right = TOKEN.findall(expected), TOKEN.findall(got)
    return len(left) == len(right) and all(a == b or alike(a, b) for a, b in zip(left, right))


def numbered(number, unit, is_trapped):
    return f"'#{number}' ⋄ " + (f":Trap 0 ⋄ {unit} ⋄ :Else ⋄ '!',⎕EM ⋄ :EndTrap" if is_trapped else unit)


def check(program, folder, counts):
    """Gives the disagreements."""
    trapped = program.oracle_source([numbered(n, unit, True) for n, unit in enumerate(program.oracle_units())])
    for name, text in {**program.files, "oracle.apl": trapped}.items():
        Path(folder, name).write_text(text, encoding="utf-8")
    status, expected, errors = run([CARRIER, "run", "-O0", "oracle.apl"], folder)
    if status != 0:
        return [f"-O0 ends with {status}: {errors[:400]}"]
    failed = {n for n, output in expected.items() if re.search("^!", output, re.MULTILINE)}
    keeps_traps = not program.files and program.rng.random() < 0.5
    units = [numbered(n, unit, n in failed) for n, unit in enumerate(program.units) if keeps_traps or n not in failed]
    counts.update(units=len(units), errors=len(failed) * keeps_traps)
    Path(folder, "program.apl").write_text(program.source(units), encoding="utf-8")
    status, _, errors = run([CARRIER, "build", "program.apl", "-o", "program"], folder, {"CARRIER_VERIFY": "1"})
    if status != 0:
        return [f"the build ends with {status}: {errors[:400]}"]
    found = {}
    for switches in program.switches:
        status, got, errors = run(["./program"], folder, {**switches, "CARRIER_STATS": "1"})
        counts.update(runs=1)
        if not switches:
            counts.update({name: int(n) for name, n in re.findall(r"(dense regions|give-ups)\D*(\d+)", errors)})
        # An error in an element that is not used may go unreported, and then later values differ by right.
        unreported = {n for n in got if n in failed and not re.search("^!", got[n], re.MULTILINE)}
        counts.update(unreported=0 if switches else len(unreported))
        end = math.inf if program.has_independent_units else min(unreported, default=math.inf)
        wrong = [n for n in got if n < end and n not in unreported and not agree(expected[n], got[n])]
        for n in wrong if program.has_independent_units else wrong[:1]:
            place = len(os.path.commonprefix([expected[n], got[n]]))
            near = slice(max(0, place - 20), place + 50)
            found.setdefault(
                n,
                f"unit {n} under {switches}: {program.units[n]}\n"
                f"    at {place}: expected {expected[n][near]!r}, got {got[n][near]!r}",
            )
        if status != 0:
            found.setdefault("status", f"status {status} under {switches}: {errors[:400]}")
    return list(found.values())


def main(seed, count, chosen):
    counts = Counter()
    for number in range(count):
        family = chosen[number % len(chosen)]
        name = f"{family}-{seed}-{number}"
        with tempfile.TemporaryDirectory() as folder:
            faults = check(FAMILIES[family](random.Random(name)), folder, counts)
            counts.update(programs=1, disagreements=bool(faults))
            if faults:
                Path(folder, "program").unlink(missing_ok=True)
                shutil.copytree(folder, FAILURES / name, dirs_exist_ok=True)
                print(f"FAIL {name}", *faults, sep="\n  ", flush=True)
    print(", ".join(f"{n} {what}" for what, n in counts.items()))
    return int(counts["disagreements"] > 0)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4) or not sys.argv[2].isdigit() or not set(sys.argv[3:]) <= set(FAMILIES):
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], int(sys.argv[2]), sys.argv[3:] or list(FAMILIES)))
