"""Runs a compiled function on a column of each Parquet file in a folder, on a Dask cluster.

    carrier build --lib events.apl -o build
    PYTHONPATH=build python over_parquet.py events.CUT_SUM pt data results

Each file is written again under the second folder, with the result as one more column. The workers
must see both folders. They need Dask and PyArrow, and get the library from this process.
"""

import argparse
import importlib
import uuid
from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from dask.distributed import Client


def process(source: Path, function: Callable[[pa.ChunkedArray], pa.Array], column: str, folder: Path) -> int:
    """Gives the number of rows. If a worker dies, Dask runs this again, so a file appears whole or not at all."""
    table = pq.read_table(source)
    table = table.append_column(function.__name__, function(table[column]))
    unfinished = folder / f".{uuid.uuid4()}"
    pq.write_table(table, unfinished)
    unfinished.replace(folder / source.name)
    return len(table)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("function", help="as MODULE.NAME")
    parser.add_argument("column")
    parser.add_argument("source", type=Path, help="a folder of Parquet files")
    parser.add_argument("results", type=Path, help="another folder")
    parser.add_argument("--scheduler", help="its address; without one, a cluster is started on this machine")
    options = parser.parse_args()
    module, _, name = options.function.rpartition(".")
    sources, folder = sorted(options.source.resolve().glob("*.parquet")), options.results.resolve()
    if not module:
        parser.error("name the function as MODULE.NAME")
    if not sources:
        parser.error(f"{options.source} has no .parquet file")
    if folder == options.source.resolve():
        parser.error("the results need a folder of their own")
    function = getattr(importlib.import_module(module), name)
    folder.mkdir(parents=True, exist_ok=True)

    with Client(options.scheduler) if options.scheduler else Client(dashboard_address=None) as client:
        # A pickled function holds its library. As a task's result it travels once to each worker,
        # and unlike scattered data it can be made again when a worker is lost.
        shipped = client.submit(lambda function: function, function)
        tasks = client.map(process, sources, function=shipped, column=options.column, folder=folder)
        print(f"{sum(client.gather(tasks))} rows in {len(sources)} files")


if __name__ == "__main__":
    main()
