#!/usr/bin/env python3
"""Time the data jobs from Parquet, and the writing of ten million records. See docs/performance.md.

A job is its spelling with tables, with ⎕LOAD in the place of ⎕TABLE ⎕READ. Polars has written its files.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import HERE, Command, geometric_mean
from run_jobs import PYTHON, Run, agree, inputs_of, run

IN_SQL = ["h2o_join", "h2o_key", "h2o_many_keys", "h2o_two_keys", "long_two_keys", "messy_json", "tpch_q1", "tpch_q6"]
JOBS = [*IN_SQL, "flights_leftjoin", "adl3", "adl5", "adl6", "adl7", "adl8"]
COPY = "('id1:text' 'id3:text' 'v1:number' 'v3:number' ⎕LOAD ⎕ARG[1]) ⎕WRITE ⎕ARG[2]"
COLUMNS = ["id1", "id3", "v1", "v3"]


def as_parquet(file: Path) -> Path:
    import polars as pl

    path = file.with_suffix(".parquet")
    if not path.exists():
        is_json, has_dates = file.suffix == ".jsonl", file.stem == "lineitem"
        table = pl.read_ndjson(file) if is_json else pl.read_csv(file, try_parse_dates=has_dates)
        table.write_parquet(path, compression="snappy")
    return path


def copy(peer: str, source: str, target: str) -> None:
    import duckdb
    import polars as pl

    connection = duckdb.connect(config={"threads": os.environ["CARRIER_THREADS"]})
    start, form = time.perf_counter(), Path(target).suffix
    if peer == "duckdb":
        connection.sql("set enable_progress_bar = false")
        connection.sql(f"copy (select {', '.join(COLUMNS)} from '{source}') to '{target}'")
    elif form == ".parquet":
        pl.scan_parquet(source).select(COLUMNS).sink_parquet(target, compression="snappy")
    else:
        rows = pl.scan_parquet(source).select(COLUMNS)
        rows.sink_csv(target) if form == ".csv" else rows.sink_ndjson(target)
    print(time.perf_counter() - start, file=sys.stderr)


def built(text: str, program: Path, carrier: str) -> Path:
    subprocess.run([carrier, "build", "-", "-o", program], input=text, text=True, cwd=HERE / "jobs/tables", check=True)
    return program


def compare(name: str, ours: Command, peers: dict[str, Command], options: argparse.Namespace) -> float:
    turns = [[run(command, options.threads) for command in [ours, *peers.values()]] for _ in range(options.repeat)]
    own, *others = (min(runs) for runs in zip(*turns, strict=True))
    if not all(agree(own.output, other.output) for other in others):
        sys.exit(f"{name}: the results differ")
    best: Run = min(others)
    ratio, who = own.seconds / best.seconds, list(peers)[others.index(best)]
    print(
        f"{name:17}{best.seconds * 1000:9.0f}{own.seconds * 1000:12.0f}{own.megabytes:6.0f}{ratio:7.2f}  {who}",
        flush=True,
    )
    return ratio


def time_job(job: str, data: Path, options: argparse.Namespace) -> float:
    files = [as_parquet(file) for file in inputs_of(job, data, options.scale)]
    text = (HERE / f"jobs/tables/{job}.apl").read_text("utf-8").replace("⎕TABLE ⎕READ", "⎕LOAD")
    peers: dict[str, Command] = {
        "awkward" if job.startswith("adl") else "polars": [*PYTHON, job.removesuffix("_leftjoin"), *files]
    }
    if job in IN_SQL:
        peers["duckdb"] = [*PYTHON, f"{job}__duckdb", *files]
    return compare(job, [built(text, data / "job", options.carrier), *files], peers, options)


def time_writing(form: str, data: Path, options: argparse.Namespace) -> None:
    import polars as pl

    source, ours, theirs = data / "ten_million.parquet", data / f"ours.{form}", data / f"theirs.{form}"
    if not source.exists():
        table = pl.read_csv(inputs_of("h2o", data, options.scale)[0], columns=COLUMNS)
        pl.concat([table] * 5).write_parquet(source, compression="snappy")
    peers: dict[str, Command] = {
        who: [sys.executable, __file__, "--copy", who, source, theirs] for who in ("polars", "duckdb")
    }
    compare(f"write .{form}", [built(COPY, data / "job", options.carrier), source, ours], peers, options)
    scan = getattr(pl, {"csv": "scan_csv", "jsonl": "scan_ndjson", "parquet": "scan_parquet"}[form])
    if not scan(ours).collect().cast({"v1": pl.Int64}).equals(pl.read_parquet(source)):
        sys.exit(f"{form}: the records that were written differ")
    ours.unlink()
    theirs.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=[*JOBS, "csv", "jsonl", "parquet"])
    parser.add_argument("--carrier", type=os.path.abspath, default="target/release/carrier")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--copy", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.copy:
        return copy(*options.copy)
    data = Path(tempfile.gettempdir(), f"carrier-jobs-{options.scale}")
    data.mkdir(exist_ok=True)
    print(f"{'':17}{'peer, ms':>9}{'Carrier, ms':>12}{'MB':>6}{'ratio':>7}  fastest peer")
    if ratios := [time_job(job, data, options) for job in options.jobs if job in JOBS]:
        print(f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")
    for form in (job for job in options.jobs if job not in JOBS):
        time_writing(form, data, options)


if __name__ == "__main__":
    main()
