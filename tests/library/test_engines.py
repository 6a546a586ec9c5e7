"""A function as it is, in Polars, DuckDB and Dask's data frames."""

from functools import partial

import dask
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
        turned=frame.map_partitions(records.RATIO, fields=["y", "y"]),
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


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("count", [0, 1, 4])
def test_a_polars_literal_meets_every_row(rows, records, engine, count):
    def call(function, dtype, *expressions):
        return pl.map_batches(expressions, function, dtype, is_elementwise=True)

    numbers = pl.List(pl.Int64)
    selected = pl.LazyFrame(TABLE[:count]).select(
        above=call(rows.ABOVE, numbers, pl.lit(2), "values"),
        limits=call(rows.ABOVE, numbers, "x", pl.lit([4, 6])),
        deep=call(rows.ABOVE, pl.List(numbers), pl.lit(2), pl.col("values").list.eval(pl.concat_list(pl.element()))),
        loud=call(rows.JOIN, pl.String, "word", pl.lit("!")),
        norm=call(records.NORM, pl.Int64, pl.lit(1).alias("x"), "y"),
    )
    expected = {
        "above": [[9], None, [], [7]],
        "limits": [[4, 6], [6], [], [4, 6]],
        "deep": [[[], [9]], None, [], [[7]]],
        "loud": ["cocoa!", "!", None, "çoço!"],
        "norm": [17, 145, 226, 2],
    }
    assert selected.collect(engine=engine).to_dict(as_series=False) == {k: v[:count] for k, v in expected.items()}


def test_partial_gives_the_keywords_in_each_engine(rows, records):
    table = pa.table({"x": [[1, None, 3], [None], []], "y": [[2, 2, None], [1], []], "least": [1, 0, 0]})
    total, above = partial(rows.SUM, nulls="drop"), partial(rows.ABOVE, nulls="drop")
    dot = partial(records.DOT, nulls="drop", fields=["y", "x"], type=pa.int32())
    expected = {"total": [4, 0, 0], "above": [[3], [], []], "dot": [2, 0, 0]}

    selected = pl.DataFrame(table).select(
        total=pl.col("x").map_batches(total, pl.Int64),
        above=pl.map_batches(["least", "x"], above, pl.List(pl.Int64)),
        dot=pl.struct("x", "y").map_batches(dot, pl.Int32),
    )
    assert selected.to_dict(as_series=False) == expected

    with duckdb.connect() as connection:
        connection.register("events", table)
        connection.create_function("total", total, ["BIGINT[]"], "BIGINT", type="arrow")
        connection.create_function("above", above, ["BIGINT", "BIGINT[]"], "BIGINT[]", type="arrow")
        connection.create_function("dot", dot, ["STRUCT(x BIGINT[], y BIGINT[])"], "INT", type="arrow")
        found = connection.sql('SELECT total(x), above("least", x), dot({x: x, y: y}) FROM events').fetchall()
        assert found == list(zip(*expected.values(), strict=True))

    frame = dd.from_pandas(table.to_pandas(types_mapper=pd.ArrowDtype), npartitions=2)
    frame = frame.assign(
        total=frame["x"].map_partitions(total),
        above=dd.map_partitions(above, frame["least"], frame["x"]),
        dot=frame.map_partitions(dot),
    )
    assert pa.table(frame.compute()).select(list(expected)).to_pydict() == expected


@pytest.mark.parametrize("kept", [[0, 1, 2, 3], [2, 3], [0, 3], [0], [1], []])
def test_dask_partitions_that_have_no_type(rows, records, kept):
    """Each has one row or none, of Python objects."""
    columns = {"values": [[1, 9], None, [], [7]], "word": ["cocoa", None, "", "aa"]}
    columns["points"] = [[{"x": 2, "y": 3}], None, [], []]
    with dask.config.set({"dataframe.convert-string": False}):
        frame = dd.from_pandas(pd.DataFrame(columns, dtype=object).assign(n=range(4)), npartitions=4)
        frame = frame[frame["n"].isin(kept)]
        for function, name, dtype, expected in [
            (rows.SUM, "values", "int64[pyarrow]", [10, None, 0, 7]),
            (rows.REMDUP, "word", "large_string[pyarrow]", ["coa", None, "", "a"]),
            (records.DOT, "points", "int64[pyarrow]", [6, None, 0, 0]),
        ]:
            result = frame[name].map_partitions(function, meta=(name, dtype)).compute()
            assert (list(result.index), pa.array(result).to_pylist()) == (kept, [expected[at] for at in kept])


def test_a_direct_call_still_gives_a_pyarrow_array(rows):
    for series in (pl.Series([1, 2]), pd.Series([1, 2])):
        assert rows.SCALED(series) == pa.array([10, 20])
