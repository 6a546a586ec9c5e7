"""A function as it is, in Polars, DuckDB and Dask's data frames."""

import dask.dataframe as dd
import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import load
from test_columns import RECORDS

TABLE = pa.table(
    {
        "x": [3, 5, 8, 0],
        "y": [4, 12, 15, 1],
        "values": [[1, 9], None, [], [7]],
        "word": ["cocoa", "", None, "çoço"],
    }
)


@pytest.fixture(scope="module")
def records(build):
    return load(build(RECORDS) / "records.py")


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_polars_map_batches(rows, records, engine):
    selected = pl.LazyFrame(TABLE).select(
        total=pl.col("values").map_batches(rows.SUM, pl.Int32, is_elementwise=True),
        letters=pl.col("word").cast(pl.Categorical).map_batches(rows.REMDUP, pl.String),
        norm=pl.struct("x", "y").map_batches(records.NORM, pl.Float64),
        fields=pl.map_batches(["x", "y"], records.NORM, pl.Int64),
        above=pl.map_batches(["x", "values"], rows.ABOVE, pl.List(pl.Int64)),
    )
    assert selected.collect(engine=engine).to_dict(as_series=False) == {
        "total": [10, None, 0, 7],
        "letters": ["coa", "", None, "ço"],
        "norm": [25, 169, 289, 1],
        "fields": [25, 169, 289, 1],
        "above": [[9], None, [], [7]],
    }


def test_duckdb_arrow_functions(rows, records):
    with duckdb.connect() as connection:
        connection.register("events", TABLE)
        connection.create_function("remdup", rows.REMDUP, ["VARCHAR"], "VARCHAR", type="arrow")
        connection.create_function("above", rows.ABOVE, ["BIGINT", "BIGINT[]"], "BIGINT[]", type="arrow")
        connection.create_function("norm", records.NORM, ["STRUCT(x BIGINT, y BIGINT)"], "DOUBLE", type="arrow")
        found = connection.sql("SELECT remdup(word), above(x, values), norm({x: x, y: y}) FROM events").fetchall()
        assert found == [("coa", [9], 25), ("", None, 169), (None, [], 289), ("ço", [7], 1)]
        assert connection.sql("SELECT sum(norm({x: 1, y: n % 2})) FROM range(100000) t(n)").fetchall() == [(150_000,)]


def test_dask_map_partitions(rows, records):
    whole = TABLE.to_pandas(types_mapper=pd.ArrowDtype).set_axis([10, 20, 30, 40])
    frame = dd.from_pandas(whole, npartitions=2)
    frame = frame.assign(
        norm=frame.map_partitions(records.NORM),
        turned=frame.map_partitions(records.RATIO, fields=["x", "x"]),
        total=frame["values"].map_partitions(rows.SUM),
        letters=frame["word"].map_partitions(rows.REMDUP),
        above=dd.map_partitions(rows.ABOVE, frame["x"], frame["values"]),
    )
    assert frame["norm"].dtype == pd.ArrowDtype(pa.int64())
    assert pa.table(frame.compute()).select(["norm", "turned", "total", "letters", "above"]).to_pydict() == {
        "norm": [25, 169, 289, 1],
        "turned": [1, 1, 1, 1],
        "total": [10, None, 0, 7],
        "letters": ["coa", "", None, "ço"],
        "above": [[9], None, [], [7]],
    }


def test_a_direct_call_still_gives_a_pyarrow_array(rows):
    for series in (pl.Series([1, 2]), pd.Series([1, 2])):
        assert rows.SCALED(series) == pa.array([10, 20])
