#!/usr/bin/env python3
"""Time several spellings of one job, on one thread. Each assigns R, and they must agree.

In spellings.txt, a job is `=== name`, its set-up, and each spelling after a line `---`. Z is a 0 that the
compiler cannot know, and $SCRATCH a path for a file.
A job's ratio is its slowest spelling to its fastest, with 2 ms added to each.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from limited import jobs, run
from measure import HERE, geometric_mean

FRAME = "⎕RL←1 ⋄ Z←≢⎕ARG\n{setup}START←⎕CLOCK\n{spelling}END←⎕CLOCK\nR\n⌊1E6×END-START\n"
SLACK = 2  # ms, added to each time
PATIENCE = 1500  # ms, after which a spelling is not run again
LIMIT = 120  # seconds


def best_times(name: str, programs: list[Path], repeat: int) -> list[float]:
    """In ms. The programs take turns, so that a slow spell of the machine hits all."""
    times: dict[Path, list[float]] = {program: [] for program in programs}
    results: dict[str, str] = {}
    for _ in range(repeat):
        for program in (program for program in programs if sum(times[program]) < PATIENCE):
            done = run([program], LIMIT, {"SCRATCH": str(program.with_name("scratch"))})
            if not done:
                sys.exit(f"{name}: spelling {program.name} takes more than {LIMIT} s")
            *_, results[program.name], microseconds = done.output.splitlines()
            times[program].append(int(microseconds) / 1000)
    if len(set(results.values())) > 1:
        sys.exit(f"{name}: results differ: {results}")
    return [min(own) for own in times.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="parts of the names of jobs")
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--table", type=Path, default=HERE / "spellings.txt")
    parser.add_argument("--repeat", type=int, default=3, help="how many processes to take the best of")
    options = parser.parse_args()

    ratios = []
    for name, text in jobs(options.table, options.names).items():
        setup, *spellings = text.split("---\n")
        with tempfile.TemporaryDirectory() as scratch:
            programs = [Path(scratch, str(n + 1)) for n in range(len(spellings))]
            for program, spelling in zip(programs, spellings, strict=True):
                source = program.with_suffix(".apl")
                source.write_text(FRAME.format(setup=setup, spelling=spelling), "utf-8")
                subprocess.run([options.carrier, "build", source, "-o", program], check=True)
            times = best_times(name, programs, options.repeat)
        ratios.append((max(times) + SLACK) / (min(times) + SLACK))
        print(f"{name:44}{ratios[-1]:7.1f}   ms:", *(f"{time:.0f}" for time in times), flush=True)
    print(f"against the fastest spelling: geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.1f}")


if __name__ == "__main__":
    main()
