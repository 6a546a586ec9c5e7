#!/usr/bin/env python3
"""Time whole data jobs, from file to printed answer, beside their fastest peer. See docs/performance.md.

A job is spelled with columns in jobs/, with tables in jobs/tables/, or both ways.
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
from itertools import combinations
from pathlib import Path

from job_data import provide
from measure import HERE, THREAD_VARIABLES, Command, geometric_mean

# By the start of a job's name. The first that fits counts.
INPUTS = {
    "adl": "events.jsonl", "awk": "big.log", "brc": "measurements.txt", "components": "edges.txt",
    "fasta": "genome.fasta", "grep": "big.log", "h2o_join": "h2o.csv h2o_right.csv", "h2o": "h2o.csv",
    "log": "access.log", "messy_csv": "messy.csv", "messy_json": "messy.jsonl", "tfidf": "kjv.txt",
    "tpch": "lineitem.csv", "long": "h2o_long.csv", "flights": "flights.csv airlines.csv planes.csv airports.csv",
    "orbit": "steps.txt",
}  # fmt: skip
PYTHON: Command = [sys.executable, HERE / "peers/jobs.py"]
# Any other job has one peer, of its own name.
PEERS: dict[str, dict[str, Command]] = {
    "awk": {"mawk": ["mawk", "$9 == 404 && $10 > 80000 { print $1, $7 }"]},
    "brc": {"polars": [*PYTHON, "brc"], "duckdb": [*PYTHON, "brc__duckdb"]},
    "grep": {"grep": ["grep", "-F", '" 503 ']},
    "flights_leftjoin": {"polars": [*PYTHON, "flights"]},
    "flights_lookup": {"polars": [*PYTHON, "flights"]},
    "long_two_keys": {"polars": [*PYTHON, "long_two_keys"], "duckdb": [*PYTHON, "long_two_keys__duckdb"]},
    "orbit": {},
}
SPELLINGS = ("columns", "tables")
COMPARED = [("columns", "peer"), ("tables", "peer"), ("tables", "columns")]
DECIMAL = re.compile(r"(-?\d+\.\d+)")


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def agree(ours: str, theirs: str) -> bool:
    """The same text, but that a number with decimals may be off by one in its last place."""
    if ours == theirs:
        return True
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


def spellings_of(job: str, folder: Path) -> dict[str, Path]:
    paths = {"columns": folder / f"{job}.apl", "tables": folder / f"tables/{job}.apl"}
    return {spelling: path for spelling, path in paths.items() if path.exists()}


def best_runs(job: str, files: list[Path], options: argparse.Namespace) -> dict[str, Run]:
    """By spelling or peer, after checking that all print the same."""
    commands: dict[str, Command] = {}
    for spelling, source in spellings_of(job, options.folder).items():
        executable = files[0].with_name(f"{job}-{spelling}")
        subprocess.run([options.carrier, "build", source, "-o", executable], check=True)
        commands[spelling] = [executable]
    if not commands:
        sys.exit(f"{job}: no such job in {options.folder}")
    commands |= PEERS.get(job, {"python": [*PYTHON, job]})
    best: dict[str, Run] = {}
    # They take turns, so that a slow spell of the machine hits all.
    for _ in range(options.repeat):
        for who, command in commands.items():
            latest = run([*command, *files], options.threads)
            best[who] = min(latest, best.get(who, latest))
    for (one, first), (other, second) in combinations(best.items(), 2):
        if one in SPELLINGS and not agree(first.output, second.output):
            sys.exit(f"{job}: the results of {one} and {other} differ")
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    every_job = {path.stem for folder in ("jobs", "jobs/tables") for path in HERE.glob(f"{folder}/*.apl")}
    parser.add_argument("jobs", nargs="*", default=sorted(every_job))
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--folder", type=Path, default=HERE / "jobs", help="where the APL programs are")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeat", type=int, default=3, help="how many processes to take the best of")
    parser.add_argument("--scale", type=float, default=1.0)
    options = parser.parse_args()
    data = Path(tempfile.gettempdir(), f"carrier-jobs-{options.scale}")
    data.mkdir(exist_ok=True)

    ratios: dict[tuple[str, str], list[float]] = {pair: [] for pair in COMPARED}
    titles = "".join(f"{who + ', ms':>12}{'MB':>6}" for who in ("peer", *SPELLINGS))
    titles += "".join(f"{ours}÷{other}".rjust(16) for ours, other in COMPARED)
    print(f"{'':17}{'file, MB':>9}{titles}  fastest peer")
    for job in options.jobs:
        files = inputs_of(job, data, options.scale)
        best = best_runs(job, files, options)
        fastest = min(best.keys() - SPELLINGS, key=best.__getitem__, default="")
        if fastest:
            best["peer"] = best[fastest]
        line = f"{job:17}{sum(file.stat().st_size for file in files) >> 20:9}"
        for who in ("peer", *SPELLINGS):
            line += f"{best[who].seconds * 1000:12.0f}{best[who].megabytes:6.0f}" if who in best else " " * 18
        for (ours, other), found in ratios.items():
            if ours in best and other in best:
                found.append(best[ours].seconds / best[other].seconds)
                line += f"{found[-1]:16.2f}"
            else:
                line += " " * 16
        print(f"{line}  {fastest}", flush=True)
    for (ours, other), found in ratios.items():
        if found:
            print(f"{ours} against {other}: geometric mean {geometric_mean(found):.2f}, worst {max(found):.2f}")


if __name__ == "__main__":
    main()
