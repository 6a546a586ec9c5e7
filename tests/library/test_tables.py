"""Records as results, which are Arrow structs, and arguments whose fields are read by name."""

import subprocess
from pathlib import Path

import dask.dataframe as dd
import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import CARRIER, load

ROWS = [[], [3, 1, 2], None, [], [1], []]
JETS = [[], [{"pt": 30, "eta": 0.5}, {"pt": 40, "eta": -2.0}], None, [{"pt": 9, "eta": 0.0}], []]


@pytest.fixture(scope="module", params=[[], ["-O0"]])
def tables(build, request):
    return load(build(Path(__file__).with_name("tables.apl"), *request.param) / "tables.py")


def summary(row):
    if row is None:
        return None
    first, above = next(iter(row), None), [item for item in row if item > 1]
    return {"count": len(row), "total": sum(row), "first": first, "above 1": above, "label": f"n={len(row)}"}


def values(array):
    array.validate(full=True)
    return array.to_pylist()


def test_a_record_for_each_row_is_a_struct(tables):
    assert values(tables.SUMMARY(ROWS)) == [summary(row) for row in ROWS]
    chunks = pa.chunked_array([ROWS, [], ROWS[1:], [None]], pa.list_(pa.int64()))
    assert values(tables.SUMMARY(chunks)) == [summary(row) for row in chunks.to_pylist()]
    assert values(tables.SUMMARY([3, 1, 2])) == [summary([3, 1, 2])]
    assert values(tables.SUMMARY(pa.scalar(None, pa.list_(pa.int64())))) == [None]
    assert values(tables.SUMMARY([[], ROWS, None])) == [[], [summary(row) for row in ROWS], None]


@pytest.mark.parametrize("item", [pa.int64(), pa.float64()])
@pytest.mark.parametrize("rows", [[], [None], [[]], ROWS])
def test_the_types_of_the_fields_do_not_depend_on_the_values(tables, item, rows):
    fields = {"count": pa.int64(), "total": item, "first": item, "above 1": pa.large_list(item)}
    expected = pa.struct(fields | {"label": pa.large_string()})
    assert tables.SUMMARY(pa.array(rows, pa.list_(item))).type == expected


def test_a_table_for_each_row_is_a_list_of_structs(tables):
    cocoa = [{"item": "ç", "count": 2}, {"item": "o", "count": 1}]
    assert values(tables.RUNS(["", "çoç", None, ""])) == [[], cocoa, None, []]
    assert values(tables.RUNS("çoç")) == cocoa
    assert values(tables.RUNS([[7, 7], []])) == [[{"item": 7, "count": 2}], []]
    with pytest.raises(tables.CarrierError, match="can have no datum rank"):
        tables.RUNS(["a", "b"], datum_rank=1)


def test_a_function_with_an_effect_runs_once_for_each_row(tables):
    first, second = values(tables.NUMBERED([2, 4]))
    assert (first["again"], second["call"], second["again"]) == (first["call"], first["call"] + 1, first["call"] + 1)
    with pytest.raises(tables.CarrierError, match=r"÷0 has no value, for the argument at \[2\]"):
        tables.NUMBERED([1, None, 0])


def test_a_callers_struct_chooses_the_fields_and_their_types(tables):
    wanted = pa.struct({"label": pa.string(), "first": pa.int8(), "above 1": pa.list_(pa.float32())})
    found = tables.SUMMARY([[], [3, 1]], type=wanted)
    assert found.type == wanted
    assert values(found) == [
        {"label": "n=0", "first": None, "above 1": []},
        {"label": "n=2", "first": 3, "above 1": [3]},
    ]
    for datatype, message in [
        (pa.int64(), "its type is a struct, of the fields count, total"),
        (pa.struct({"cnt": pa.int64()}), "the type has the field cnt, but"),
        (pa.struct({"total": pa.int8()}), r"the field total has 300 at \[0\]"),
    ]:
        with pytest.raises(tables.CarrierError, match=message):
            tables.SUMMARY([[300]], type=datatype)
    with pytest.raises(tables.CarrierError, match="the result has no fields"):
        tables.CENTRAL(JETS, type=wanted)


def test_fields_are_read_by_name(tables):
    assert values(tables.CENTRAL(JETS)) == [0, 30, None, 9, 0]
    assert values(tables.CENTRAL({"ETA": [[0.5, 3], []], "pt": [[30, 9], []], "id": ["a", "b"]})) == [30, 0]
    assert values(tables.CENTRAL([[], []])) == [0, 0]
    assert values(tables.CENTRAL({"pt": [[30, None, 9]], "eta": [[None, 0, 0]]}, nulls="drop")) == [9]
    assert values(tables.DOUBLED([{"x": 2}, None])) == [4, None]
    wanted = pa.struct({"text": pa.string(), "next": pa.int64()})
    assert values(tables.GREETED([{"name": "Zoë", "age": 41}], type=wanted)) == [{"text": "Hi Zoë", "next": 42}]
    found = tables.LEADING(10, JETS, fields=["pt", "eta"])
    none = {"count": 0, "eta": None}
    assert values(found) == [none, {"count": 2, "eta": -2}, None, none, none]


def test_an_argument_must_fit_the_fields_that_are_read(tables):
    with pytest.raises(tables.CarrierError, match=r"has no fields, but the function reads \(eta pt\)"):
        tables.CENTRAL([[1, 2], [3, 4]])
    with pytest.raises(tables.CarrierError, match="has no field the eta"):
        tables.LEADING(10, JETS)
    with pytest.raises(tables.CarrierError, match="give the argument the base rank 1"):
        tables.DOUBLED([{"x": [1, 2]}])


def test_an_argument_that_is_read_by_fields_has_no_whole(tmp_path):
    (tmp_path / "whole.apl").write_text("∇R:0:0←F T:1:0\nR←(+/T.a)÷≢T\n∇\n", encoding="utf-8")
    done = subprocess.run(
        [CARRIER, "build", "--lib", "whole.apl", "-o", "out"], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.returncode == 1
    assert "the host gives T only as its fields; use T.a" in done.stderr


def test_the_fields_are_columns_in_polars_duckdb_and_dask(tables):
    table, expected = pa.table({"v": ROWS}), [None if row is None else len(row) for row in ROWS]
    frame = pl.DataFrame(table).select(pl.col("v").map_batches(tables.SUMMARY, pl.Struct({"count": pl.Int32})))
    assert frame.unnest("v").to_dict(as_series=False) == {"count": expected}
    with duckdb.connect() as connection:
        connection.register("t", table)
        kind = "STRUCT(item BIGINT, count BIGINT)[]"
        connection.create_function("runs", tables.RUNS, ["BIGINT[]"], kind, type="arrow")
        assert connection.sql("SELECT sum(r.count) FROM (SELECT unnest(runs(v)) r FROM t)").fetchall() == [(4,)]
    whole = dd.from_pandas(table.to_pandas(types_mapper=pd.ArrowDtype), npartitions=3)["v"]
    found = whole[whole.index >= 2].map_partitions(tables.SUMMARY).compute()
    assert list(found.columns) == ["count", "total", "first", "above 1", "label"]
    assert (list(found.index), pa.array(found["count"]).to_pylist()) == ([2, 3, 4, 5], expected[2:])
