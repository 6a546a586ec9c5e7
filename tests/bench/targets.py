#!/usr/bin/env python3
"""The rest of the benchmark: other data, threads, scale, row-wise operations and whole processes."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from generate import Data
from measure import (
    HERE,
    WORKLOADS,
    Command,
    Timing,
    baseline,
    build_apl,
    build_c,
    compare,
    geometric_mean,
    measure,
    ours,
)

NUMERIC = ["event_cut", "event_pairs", "peak_rows", "remdup_rows", "sort_rows", "sparse_product"]
TEXTUAL = ["distinct_words", "kwic", "nesting", "sort_words", "tokenize"]
# Their work grows with the square of a row's length, so long rows get less data.
QUADRATIC = ["event_pairs", "kwic"]


def beside_c(carrier: str, workload: str, data: Data, repeat: int) -> dict[str, Timing]:
    c: Command = [baseline(data), workload, data.folder()]
    return compare(workload, {"c": c, "carrier": ours(carrier, workload, data)}, repeat)


def shapes(carrier: str, repeat: int, _: Path) -> None:
    """Time over C's, on other row lengths and types."""
    by_length = [*NUMERIC, "kwic", "tokenize"]
    trials = [(f"rows of {length}", Data(row_length=length), by_length) for length in (2, 16, 1000)]
    trials += [("floats", Data(floats=True), NUMERIC[2:]), ("wide text", Data(wide=True), TEXTUAL)]
    for title, whole, workloads in trials:
        for workload in workloads:
            data = Data(0.02, row_length=1000) if whole.row_length == 1000 and workload in QUADRATIC else whole
            timings = beside_c(carrier, workload, data, repeat)
            print(f"{title:14}{workload:16}{timings['carrier'].seconds / timings['c'].seconds:6.2f}", flush=True)


def threads(carrier: str, repeat: int, _: Path) -> None:
    """How many times faster two threads are than one."""
    for workload in WORKLOADS:
        command = ours(carrier, workload, Data())
        runs = [(count, measure(command, count)) for _ in range(repeat) for count in (1, 2)]
        if len({timing.digest for _, timing in runs if timing}) > 1:
            sys.exit(f"{workload}: the result depends on the threads")
        one, two = (min(timing.seconds for count, timing in runs if timing and count == wanted) for wanted in (1, 2))
        print(f"{workload:16}{one / two:6.2f}", flush=True)


def scale(carrier: str, repeat: int, _: Path) -> None:
    """How many times the time and the memory that ten times the data takes; and C's time likewise."""
    for workload in WORKLOADS:
        small, large = (beside_c(carrier, workload, Data(size), repeat) for size in (0.3, 3.0))
        slower = {who: large[who].seconds / small[who].seconds for who in small}
        memory = large["carrier"].memory / small["carrier"].memory
        print(f"{workload:16}{slower['carrier']:6.1f}{memory:6.1f}{slower['c']:6.1f}", flush=True)


def row_wise(carrier: str, repeat: int, scratch: Path) -> None:
    """Time over a C loop's, on 8000 rows of 23."""
    c, arrays = build_c("peers/row_wise.c", scratch / "c"), (HERE / "row_wise.apl").read_text("utf-8")
    for line in (HERE / "row_wise.txt").read_text("utf-8").splitlines()[1:]:
        name, code = line.split(maxsplit=1)
        program = build_apl(carrier, f"{arrays}∇R←KERNEL\nR←{code}\n∇\n", scratch / name, rounds=200)
        timings = compare(name, {"c": [c, name, "8000"], "carrier": [program, "8000"]}, repeat)
        print(f"{name:16}{timings['carrier'].seconds / timings['c'].seconds:6.2f}  {code}", flush=True)


def modern(carrier: str, repeat: int, _: Path) -> None:
    """Time of the workloads with direct functions, trains and the newer primitives, over the originals'."""
    ratios = []
    for workload in WORKLOADS:
        commands = {"old": ours(carrier, workload, Data()), "new": ours(carrier, workload, Data(), HERE / "modern")}
        timings = compare(workload, commands, repeat)
        ratios.append(timings["new"].seconds / timings["old"].seconds)
        print(f"{workload:16}{ratios[-1]:6.2f}", flush=True)
    print(f"geometric mean  {geometric_mean(ratios):6.2f}")


def beside_polars(name: str, commands: dict[str, Command], repeat: int) -> None:
    for count in (1, 2):
        timings = compare(name, commands, repeat, count)
        print(f"threads: {count}      {timings['carrier'].seconds / timings['polars'].seconds:6.2f}", flush=True)


def group_by(carrier: str, repeat: int, scratch: Path) -> None:
    """Time over Polars', to sum five million rows by a word."""
    folder = Data(1.66).folder()
    program = build_apl(carrier, (HERE / "group_by.apl").read_text("utf-8"), scratch / "group")
    polars: Command = [sys.executable, HERE / "peers/group_by.py", folder]
    beside_polars("group_by", {"polars": polars, "carrier": [program, folder]}, repeat)


def csv(carrier: str, repeat: int, scratch: Path) -> None:
    """Time over Polars', to read a 100 MB CSV file with all columns as text."""
    words, path = (Data().folder() / "text.txt").read_text("utf-8")[:1_000_000].split(), scratch / "table.csv"
    rows = (
        f'{n},{word},{n * 37 % 10007 / 8},"{word}, {words[n // 2]}",2026-01-{1 + n % 28:02}\n'
        for n, word in enumerate(words)
    )
    block = "".join(rows)
    path.write_text(block * round(1e8 / len(block)), "utf-8")
    text = "∇R←KERNEL\nR←≢⎕CSV ⎕READ ⎕ARG[1]\n∇\n"
    commands: dict[str, Command] = {
        "polars": [sys.executable, HERE / "peers/read_csv.py", path],
        "carrier": [build_apl(carrier, text, scratch / "csv"), path],
    }
    beside_polars("csv", commands, repeat)


def library(carrier: str, repeat: int, scratch: Path) -> None:
    """Times in ms: a library's function from Python, the same in an executable, and the peers in Python."""
    subprocess.run([carrier, "build", "--lib", HERE / "columns.apl", "-o", scratch], check=True)
    ways: dict[str, str | Path] = {"library": scratch, "awkward": "awkward", "numba": "numba"}
    for workload in ("remdup_rows", "event_cut", "event_pairs"):
        rest: Command = [workload, Data().folder()]
        commands: dict[str, Command] = {"executable": ours(carrier, workload, Data())}
        commands |= {name: [sys.executable, HERE / "peers/on_columns.py", way, *rest] for name, way in ways.items()}
        commands["polars"] = [sys.executable, HERE / "peers/with_polars.py", *rest]
        timings = compare(workload, commands, repeat)
        times = "".join(f"  {name} {timing.seconds * 1000:.1f}" for name, timing in timings.items())
        print(f"{workload:16}{timings['library'].seconds / timings['executable'].seconds:6.2f}{times}", flush=True)


def repl(carrier: str, repeat: int, _: Path) -> None:
    """The median and the worst time in ms that the REPL takes to answer an entry."""
    setup = "M←(1 2 3)(4 5)\n∇R:1:N←SORT V:1:N\nR←V[⍋V]\n∇\n"
    with subprocess.Popen([carrier], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as session:
        assert session.stdin and session.stdout
        session.stdin.write(setup)
        for entry in ("1+1", "+/⍳100", "+/(M>2)/M", ",SORT M"):
            times = []
            for _round in range(20 * repeat):
                start = time.perf_counter()
                print(entry, file=session.stdin, flush=True)
                session.stdout.readline()
                times.append(1000 * (time.perf_counter() - start))
            print(f"{entry:16}{statistics.median(times):6.1f}{max(times):6.1f}", flush=True)


def race(commands: dict[str, str], repeat: int) -> None:
    """Prints the best time of each shell command. All must print the same."""
    best, outputs = dict.fromkeys(commands, float("inf")), set()
    for _ in range(repeat):
        for name, command in commands.items():
            start = time.perf_counter()
            outputs.add(subprocess.run(command, shell=True, check=True, capture_output=True).stdout)
            best[name] = min(best[name], time.perf_counter() - start)
    if len(outputs) > 1:
        sys.exit(f"the outputs of {', '.join(commands)} differ")
    for name, seconds in best.items():
        print(f"{name:16}{seconds * 1000:8.0f} ms", flush=True)


def words(carrier: str, repeat: int, scratch: Path) -> None:
    """Word frequencies of a 50 MB text: the whole process."""
    text, program = Data(1.66).folder() / "text.txt", scratch / "words"
    subprocess.run([carrier, "build", HERE / "../../samples/word_frequency.apl", "-o", program], check=True)
    pipeline = f"tr A-Z a-z < {text} | tr -cs a-z '\\n' | grep . | sort | uniq -c | sort -k1,1nr -k2 | sed 's/^ *//'"
    peer = f"{sys.executable} {HERE / 'peers/word_frequency.py'}"
    peers = {"pipeline": f"export LC_ALL=C; {pipeline}"} | {
        way: f"{peer} {way} {text}" for way in ("counter", "polars")
    }
    race({"carrier": f"{program} {text}"} | peers, repeat)


def startup(carrier: str, repeat: int, scratch: Path) -> None:
    """Compiling and running fifty lines; then building ever longer programs."""
    c = f"gcc -O2 {HERE / 'startup/report.c'} -o {scratch / 'c'} && {scratch / 'c'}"
    race({"carrier run": f"{carrier} run {HERE / 'startup/report.apl'}", "gcc -O2": c}, 10 * repeat)
    for lines in (500, 5000, 50000):
        functions = "".join(f"∇R:0:0←F{n} V:1:0\nR←+/V×{n}\n∇\nT←T+F{n} M\nM←M+{n % 3}\n" for n in range(lines // 5))
        (scratch / "long.apl").write_text(f"M←3 4⍴⍳7 ⋄ T←0\n{functions}T\n", "utf-8")
        race({f"{lines} lines": f"{carrier} build {scratch / 'long.apl'} -o {scratch / 'long'}"}, 1)


TABLES: dict[str, Callable[[str, int, Path], None]] = {
    table.__name__: table
    for table in (shapes, threads, scale, row_wise, modern, group_by, csv, library, repl, words, startup)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=list(TABLES), metavar="|".join(TABLES))
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--repeat", type=int, default=1, help="how many processes to take the best of")
    options = parser.parse_args()
    for name in options.tables:
        print(f"\n{name}: {TABLES[name].__doc__}")
        with tempfile.TemporaryDirectory() as scratch:
            TABLES[name](options.carrier, options.repeat, Path(scratch))


if __name__ == "__main__":
    main()
