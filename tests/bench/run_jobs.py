#!/usr/bin/env python3
"""Time whole data jobs, from file to printed answer, beside their fastest peer. See docs/performance.md.

Carrier's time is that of its whole process; a Python peer's leaves out its start and its imports.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from job_data import provide
from measure import HERE, THREAD_VARIABLES, Command, geometric_mean

# By the start of a job's name. The first that fits counts.
INPUTS = {
    "adl": "events.jsonl", "awk": "big.log", "brc": "measurements.txt", "components": "edges.txt",
    "fasta": "genome.fasta", "grep": "big.log", "h2o_join": "h2o.csv h2o_right.csv", "h2o": "h2o.csv",
    "log": "access.log", "messy_csv": "messy.csv", "messy_json": "messy.jsonl", "tfidf": "kjv.txt",
    "tpch": "lineitem.csv",
}  # fmt: skip
PYTHON: Command = [sys.executable, HERE / "peers/jobs.py"]
# Any other job has one peer, of its own name.
PEERS: dict[str, dict[str, Command]] = {
    "awk": {"mawk": ["mawk", "$9 == 404 && $10 > 80000 { print $1, $7 }"]},
    "brc": {"polars": [*PYTHON, "brc"], "duckdb": [*PYTHON, "brc__duckdb"]},
    "grep": {"grep": ["grep", "-F", '" 503 ']},
}
DECIMAL = re.compile(r"(-?\d+\.\d+)")


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def agree(ours: str, theirs: str) -> bool:
    """The same text, but that a number with decimals may be off by one in its last place."""
    a, b = DECIMAL.split(ours), DECIMAL.split(theirs)
    return a[::2] == b[::2] and all(
        abs(float(x) - float(y)) <= 1.01 * 10 ** -len(y.partition(".")[2]) + 1e-12 * abs(float(y))
        for x, y in zip(a[1::2], b[1::2], strict=True)
    )


def inputs_of(job: str, data: Path, scale: float) -> list[Path]:
    names = next(names for start, names in INPUTS.items() if job.startswith(start))
    return [provide(name, data, scale) for name in names.split()]


def run(command: Command, threads: int) -> Run:
    env = os.environ | dict.fromkeys(THREAD_VARIABLES, str(threads))
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        # A child of this process would count this process's memory as its own.
        timed = ["/usr/bin/time", "-f%M", *command]
        done = subprocess.run(timed, stdout=output, stderr=subprocess.PIPE, text=True, env=env, check=False)
        elapsed = time.perf_counter() - start
        if done.returncode:
            sys.exit(f"{command} failed: {done.stderr[-400:]}")
        *_, own_time, kilobytes = ["", *done.stderr.split()]
        if not kilobytes.isdigit() or int(kilobytes) == 0:
            sys.exit(f"the system gave no peak memory for {command}")
        output.seek(0)
        return Run(float(own_time) if command[0] == sys.executable else elapsed, int(kilobytes) / 1024, output.read())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=sorted(path.stem for path in HERE.glob("jobs/*.apl")))
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--folder", type=Path, default=HERE / "jobs", help="where the APL programs are")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeat", type=int, default=3, help="how many processes to take the best of")
    parser.add_argument("--scale", type=float, default=1.0)
    options = parser.parse_args()
    data = Path(tempfile.gettempdir(), f"carrier-jobs-{options.scale}")
    data.mkdir(exist_ok=True)

    print(f"{'':16}{'file, MB':>9}{'peer, ms':>9}{'MB':>6}{'ours, ms':>9}{'MB':>6}{'ratio':>7}  fastest peer")
    ratios = []
    for job in options.jobs:
        files = inputs_of(job, data, options.scale)
        subprocess.run([options.carrier, "build", options.folder / f"{job}.apl", "-o", data / job], check=True)
        commands: dict[str, Command] = {"carrier": [data / job], **PEERS.get(job, {"python": [*PYTHON, job]})}
        # They take turns, so that a slow spell of the machine hits all.
        turns = [
            {who: run([*command, *files], options.threads) for who, command in commands.items()}
            for _ in range(options.repeat)
        ]
        best = {who: min(turn[who] for turn in turns) for who in commands}
        ours = best.pop("carrier")
        if not all(agree(ours.output, peer.output) for peer in best.values()):
            sys.exit(f"{job}: results differ")
        fastest = min(best, key=best.__getitem__)
        ratios.append(ours.seconds / best[fastest].seconds)
        figures = "".join(f"{one.seconds * 1000:9.0f}{one.megabytes:6.0f}" for one in (best[fastest], ours))
        size = sum(file.stat().st_size for file in files) >> 20
        print(f"{job:16}{size:9}{figures}{ratios[-1]:7.2f}  {fastest}", flush=True)
    print(f"geometric mean: {geometric_mean(ratios):.2f} of the fastest peer, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
