"""Runs a compiled function on a column of each Parquet file under a folder, on a Dask cluster.

    carrier build --lib events.apl -o build
    PYTHONPATH=build python over_parquet.py events.SUMMARY pt data results

Each file is written again at the same place under the second folder, so partitions such as `year=2026`
stay as they are. The result is one more column, or if it is a table, one for each field. The workers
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


def process(
    name: Path, function: Callable[[pa.ChunkedArray], pa.Array], column: str, source: Path, results: Path
) -> int:
    """Gives the number of rows. If a worker dies, Dask runs this again, so a file appears whole or not at all."""
    table = pq.ParquetFile(source / name).read()
    result = function(table[column])
    if pa.types.is_struct(result.type):
        for field, values in zip(result.type, result.flatten(), strict=True):
            table = table.append_column(field.name, values)
    else:
        table = table.append_column(function.__name__, result)
    (results / name).parent.mkdir(parents=True, exist_ok=True)
    unfinished = results / f".{uuid.uuid4()}"
    pq.write_table(table, unfinished)
    unfinished.replace(results / name)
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
    source, results = options.source.resolve(), options.results.resolve()
    names = sorted(path.relative_to(source) for path in source.rglob("*.parquet") if path.is_file())
    if not module:
        parser.error("name the function as MODULE.NAME")
    if not names:
        parser.error(f"{options.source} has no .parquet file")
    if results.is_relative_to(source) or source.is_relative_to(results):
        parser.error("the results need a folder of their own")
    function = getattr(importlib.import_module(module), name)

    with Client(options.scheduler) if options.scheduler else Client(dashboard_address=None) as client:
        # A pickled function holds its library. As a task's result it travels once to each worker,
        # and unlike scattered data it can be made again when a worker is lost.
        shipped = client.submit(lambda function: function, function)
        tasks = client.map(process, names, function=shipped, column=options.column, source=source, results=results)
        print(f"{sum(client.gather(tasks))} rows in {len(names)} files")


if __name__ == "__main__":
    main()
