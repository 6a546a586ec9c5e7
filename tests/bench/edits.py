#!/usr/bin/env python3
"""Time whole programs after harmless edits, one kind at a time, beside the originals, on one thread.

The kinds are in rewrites.py. A ratio with `>` is of a program that was stopped, and counts as that much.
Every program's answer is checked on its tiny argument, and on the full one unless it was stopped.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from limited import run
from measure import HERE, geometric_mean
from programs import best_times
from rewrites import KINDS, put_in_functions

ORIGINAL = "original"
# These reduce empty rows, and a direct function has no identity, so their reductions keep the primitive.
REDUCE_EMPTY_ROWS = {"knight", "pagerank", "queens", "rucksack"}
PATIENCE = 0.5  # seconds, after which an edited program is not run again
LIMIT = 60  # seconds, for an original


def edited(kind: str, source: Path) -> str:
    text = source.read_text("utf-8")
    if kind == "function" and source.stem in REDUCE_EMPTY_ROWS:
        return put_in_functions(text, reductions=False)
    return text if kind == ORIGINAL else KINDS[kind](text)


def built(carrier: str, source: Path, kind: str, sources: Path, scratch: Path) -> Path:
    copy = sources / f"{source.stem}.{kind}.apl"
    copy.write_text(edited(kind, source), "utf-8")
    subprocess.run([carrier, "build", copy, "-o", scratch / copy.stem], check=True)
    return scratch / copy.stem


def limited_times(name: str, programs: Mapping[str, Path], size: str, repeat: int, limit: float) -> dict[str, float]:
    """In seconds, of those that finish. The programs take turns, so that a slow spell of the machine hits all."""
    times: dict[str, list[float]] = {}
    answers: dict[str, str] = {}
    for turn in range(repeat):
        for kind, program in programs.items():
            if turn and kind != ORIGINAL and sum(times.get(kind, [PATIENCE])) >= PATIENCE:
                continue
            if done := run([program, size], LIMIT if kind == ORIGINAL else limit):
                answers[kind] = done.output
                times.setdefault(kind, []).append(done.seconds)
            elif kind == ORIGINAL:
                sys.exit(f"{name}: the original takes more than {LIMIT} s")
    if len(set(answers.values())) > 1:
        sys.exit(f"{name}: results differ: {answers}")
    return {kind: min(own) for kind, own in times.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--folder", type=Path, action="append", help="by default, programs and unseen")
    parser.add_argument("--kinds", default=",".join(KINDS), help="by default, %(default)s")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the edited programs there")
    parser.add_argument("--repeat", type=int, default=2, help="how many processes to take the best of")
    parser.add_argument("--limit", type=float, default=3, help="the seconds after which an edited program is stopped")
    parser.add_argument("--tiny", action="store_true", help="only check the answers on tiny arguments")
    options = parser.parse_args()
    kinds = options.kinds.split(",")
    rows = [
        (folder, name, size, tiny)
        for folder in options.folder or (HERE / "programs", HERE / "unseen")
        for name, size, tiny in map(str.split, (folder / "sizes.txt").read_text("utf-8").splitlines())
    ]
    if unknown := (set(kinds) - KINDS.keys()) | (set(options.names) - {row[1] for row in rows}):
        parser.error(f"no such kind or program: {', '.join(sorted(unknown))}")
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)

    if not options.tiny:
        print(f"{'edited ÷ original':18}", *(f"{title:>9}" for title in ("ms", *kinds)))
    ratios: dict[str, dict[str, float]] = {kind: {} for kind in kinds}
    for folder, name, size, tiny in (row for row in rows if not options.names or row[1] in options.names):
        with tempfile.TemporaryDirectory() as scratch:
            places = options.keep or Path(scratch), Path(scratch)
            source = folder / f"{name}.apl"
            programs = {kind: built(options.carrier, source, kind, *places) for kind in (ORIGINAL, *kinds)}
            best_times(name, {kind: [program, tiny] for kind, program in programs.items()}, repeat=1, threads=1)
            if options.tiny:
                print(f"{name}: the results agree", flush=True)
                continue
            times = limited_times(name, programs, size, options.repeat, options.limit)
        for kind in kinds:
            ratios[kind][name] = times.get(kind, options.limit) / times[ORIGINAL]
        cells = [f"{'' if kind in times else '>'}{ratios[kind][name]:.2f}" for kind in kinds]
        print(f"{name:18}", *(f"{cell:>9}" for cell in (f"{1000 * times[ORIGINAL]:.0f}", *cells)), flush=True)
    if not options.tiny:
        ratios["all"] = {f"{name}, {kind}": ratio for kind in kinds for name, ratio in ratios[kind].items()}
        for kind, own in ratios.items():
            worst = max(own, key=own.__getitem__)
            print(f"{kind}: geometric mean {geometric_mean(own.values()):.2f}, worst {own[worst]:.2f} ({worst})")


if __name__ == "__main__":
    main()
