#!/usr/bin/env python3
"""Time a sum by key over folders of small CSV files and of Parquet, beside Polars and DuckDB.

Carrier's time is that of its whole process; a peer's leaves out its start and its imports.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import Command
from run_jobs import agree, run

PROGRAM = """(KEY AMOUNT)←'key:text' 'amount:number' ⎕LOAD ⎕ARG
R←KEY{⍺,' ',2⍕+/⍵}⌸AMOUNT
R[⍋{1}R]"""
# The format, the number of files, and the records of each.
FOLDERS = {"csv": (2000, 1000), "parquet": (20, 2_000_000)}


def provide(form: str, data: Path, scale: float) -> Path:
    import numpy as np
    import polars as pl

    folder, (files, records) = data / f"{form}-{scale}", FOLDERS[form]
    keys, rng = pl.Series([f"store{number:03}" for number in range(100)]), np.random.default_rng(1)
    for number in range(max(1, round(files * scale))):
        path = folder / f"part={number % 10}" / f"{number:04}.{form}"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            columns = {"id": rng.integers(10**12, size=records), "key": keys[rng.integers(100, size=records)]}
            table = pl.DataFrame(columns | {"amount": rng.integers(10**7, size=records) / 100})
            table.write_csv(path) if form == "csv" else table.write_parquet(path, compression="snappy")
    return folder


def peer(name: str, form: str, folder: str) -> None:
    import duckdb
    import polars as pl

    files, connection = f"{folder}/*/*.{form}", duckdb.connect(config={"threads": os.environ["CARRIER_THREADS"]})
    start = time.perf_counter()
    if name == "polars":
        scan = pl.scan_csv(files) if form == "csv" else pl.scan_parquet(files)
        totals = scan.group_by("key").agg(pl.col("amount").sum()).sort("key").collect(engine="streaming").rows()
    else:
        connection.sql("set enable_progress_bar = false")
        totals = connection.sql(f"select key, sum(amount) from '{files}' group by key order by key").fetchall()
    print(time.perf_counter() - start, file=sys.stderr)
    print("\n".join(f"{key} {total:.2f}" for key, total in totals))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--carrier", default="target/release/carrier")
    parser.add_argument("--data", type=Path, default=Path(tempfile.gettempdir()) / "carrier-folders")
    parser.add_argument("--scale", type=float, default=1, help="of the number of files")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--peer", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.peer:
        return peer(*options.peer)
    folders = {form: provide(form, options.data, options.scale) for form in FOLDERS}
    (options.data / "sum.apl").write_text(PROGRAM)
    subprocess.run([options.carrier, "build", options.data / "sum.apl", "-o", options.data / "sum"], check=True)
    print(f"{'':10}{'threads':>8}{'Carrier ms':>12}{'MB':>6}{'Polars ms':>11}{'DuckDB ms':>11}{'ratio':>7}")
    for form, folder in folders.items():
        commands: list[Command] = [[options.data / "sum", folder]]
        commands += [[sys.executable, __file__, "--peer", name, form, folder] for name in ("polars", "duckdb")]
        for threads in (1, 2):
            turns = [[run(command, threads) for command in commands] for _ in range(options.repeat)]
            ours, *peers = (min(runs) for runs in zip(*turns, strict=True))
            if not all(agree(ours.output, other.output) for other in peers):
                sys.exit(f"{form}: the results differ")
            times = "".join(f"{other.seconds * 1000:11.0f}" for other in peers)
            ratio = ours.seconds / min(peers).seconds
            print(
                f"{form:10}{threads:8}{ours.seconds * 1000:12.0f}{ours.megabytes:6.0f}{times}{ratio:7.2f}", flush=True
            )


if __name__ == "__main__":
    main()
