#!/usr/bin/env python3
"""Time the jobs of growth.txt at a size N and at 10×N, on one thread. A linear job's ratio is 10.

A program that must be stopped is timed at a tenth of both sizes. A ratio with `>` is of a job that was stopped.
Each job's result is checked against -O0 on a tiny size.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from string import Template

from limited import Run, jobs, run
from measure import HERE, Command

RUN_FRAME = "N←⊃⎕NUM ⎕ARG\nSTART←⎕CLOCK\n{}END←⎕CLOCK\nR\n⌊1E6×END-START\n"
BUILD_FRAME = "Z←100<≢⎕ARG\n{}R\n"
FACTOR, TINY = 10, 5
PATIENCE = 1.0  # seconds, after which a job is not run again


@dataclass(frozen=True)
class Job:
    carrier: str
    text: str
    times_compiler: bool
    folder: Path
    limit: float

    def source(self, size: int) -> str:
        if not self.times_compiler:
            return RUN_FRAME.format(self.text)
        lines = [
            Template(line).substitute(N=size, I=i + 1, P=i)
            for line in self.text.splitlines(keepends=True)
            for i in range(size if "$I" in line else 1)
        ]
        return BUILD_FRAME.format("".join(lines))

    def builder(self, size: int, *flags: str) -> Command:
        (self.folder / "job.apl").write_text(self.source(size), "utf-8")
        return [self.carrier, "build", *flags, self.folder / "job.apl", "-o", self.folder / "job"]

    def execute(self, size: int) -> Run | None:
        return run([self.folder / "job", str(size)], self.limit, {"SCRATCH": str(self.folder / "scratch")})

    def result(self, *flags: str) -> str | None:
        subprocess.run(self.builder(TINY, *flags), check=True)
        done = self.execute(TINY)
        return done.output.splitlines()[0] if done else None

    def best(self, size: int, repeat: int) -> Run | None:
        builder = self.builder(size)
        if not self.times_compiler:
            subprocess.run(builder, check=True)
        runs: list[Run] = []
        while len(runs) < repeat and sum(done.seconds for done in runs) < PATIENCE:
            done = run(builder, self.limit) if self.times_compiler else self.execute(size)
            if not done:
                break
            runs.append(done if self.times_compiler else replace(done, seconds=int(done.output.split()[-1]) / 1e6))
        return min(runs, key=lambda done: done.seconds, default=None)


def cells(job: Job, size: int, repeat: int) -> list[str]:
    small = job.best(size, repeat)
    large = job.best(FACTOR * size, repeat) if small else None
    if not large and not job.times_compiler:
        size //= FACTOR
        small, large = job.best(size, repeat), small
    stopped = f">{1000 * job.limit:.0f}"
    if not small:
        return [str(size), stopped, *"-----"]
    start, memory = [str(size), f"{1000 * small.seconds:.1f}"], f"{small.memory / 1024:.0f}"
    if not large:
        return [*start, stopped, f">{job.limit / small.seconds:.1f}", memory, "-", "-"]
    times = [f"{1000 * large.seconds:.1f}", f"{large.seconds / small.seconds:.1f}"]
    return [*start, *times, memory, f"{large.memory / 1024:.0f}", f"{large.memory / small.memory:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="parts of the names of jobs")
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--repeat", type=int, default=3, help="how many processes to take the best of")
    parser.add_argument("--limit", type=float, default=10, help="the seconds after which a job is stopped")
    parser.add_argument("--tiny", action="store_true", help="only check the results on a tiny size")
    options = parser.parse_args()
    chosen = jobs(HERE / "growth.txt", options.names)

    if not options.tiny:
        print(f"{'':50}", *(f"{title:>8}" for title in ("N", "ms", "at 10×N", "ratio", "MB", "at 10×N", "ratio")))
    for name, text in chosen.items():
        heading, program = text.split("\n", 1)
        timed, size = heading.split()
        with tempfile.TemporaryDirectory() as scratch:
            job = Job(options.carrier, program, timed == "build", Path(scratch), options.limit)
            result, expected = job.result(), job.result("-O0")
            if result is None or result != expected:
                sys.exit(f"{name}: results differ: {result}, but {expected} with -O0")
            row = ["agrees"] if options.tiny else cells(job, int(size), options.repeat)
        print(f"{timed:6}{name:44}", *(f"{cell:>8}" for cell in row), flush=True)


if __name__ == "__main__":
    main()
