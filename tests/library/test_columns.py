"""Real columns: records, dictionaries, times, decimals, tensors and nulls."""

import datetime as dt
import random
import re
from decimal import Decimal
from pathlib import Path

import awkward as ak
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import ROWS, load
from test_process import python
from test_values import check, distinct, scrambled

RECORDS = Path(__file__).with_name("records.apl")
EVENTS = [
    [],
    [{"x": 1, "y": 2.0, "note": b""}, {"x": 3, "y": 0.5, "note": b""}],
    [],
    [{"x": 2, "y": 2.0, "note": b""}],
    [],
]
COLUMNS = {
    "Y": [[point["y"] for point in row] for row in EVENTS],
    "x": [[point["x"] for point in row] for row in EVENTS],
}


@pytest.fixture(scope="module")
def records_folder(build):
    return build(RECORDS)


@pytest.fixture(scope="module", params=["fused", "-O0"])
def records(request, build, records_folder):
    return load((records_folder if request.param == "fused" else build(RECORDS, "-O0")) / "records.py")


def test_each_kind_of_record(records):
    table = pa.table(COLUMNS | {"other": [{"a": b""}] * 5})
    for events in (
        EVENTS,
        [[point | {"note": object(), "id": [1, "a"][i]} for i, point in enumerate(row)] for row in EVENTS],
        pa.array(EVENTS),
        pl.Series(EVENTS),
        ak.Array(EVENTS),
        ak.Array([EVENTS[1], *EVENTS])[[1, 2, 3, 4, 5]],
        ak.zip(COLUMNS, depth_limit=1),
        COLUMNS | {"other": object()},
        {"x": pa.chunked_array([COLUMNS["x"][:2], COLUMNS["x"][2:]]), "y": ak.Array(COLUMNS["Y"])},
        table,
        table.to_batches()[0],
        table.to_struct_array(),
        pl.DataFrame(table),
        pd.DataFrame(COLUMNS),
    ):
        check(records.DOT(events), [0, 3.5, 0, 4, 0], pa.float64())
        check(records.TOTAL(events), [0, 10.5, 0, 6, 0])
        check(records.PICK(1, events), [[], [0.5], [], [2], []])
    check(records.DOT(table.slice(0, 0)), [], pa.float64())
    check(records.DOT(pa.array([EVENTS, [], EVENTS[1:2]])), [[0, 3.5, 0, 4, 0], [], [3.5]])


def test_the_base_rank_says_what_a_record_is(records):
    flat = {"x": np.array([3, 5], "int8"), "y": [4, 12]}
    for points in (
        flat,
        np.array([(3, 4), (5, 12)], [("X", "i2"), ("y", "u1")]),
        [{"x": 3, "y": 4}, {"x": 5, "y": 12}],
    ):
        check(records.NORM(points), [25, 169], pa.int64())
        check(records.DOT(points), [72], pa.int64())
    for point in ({"x": 3, "y": 4}, pa.scalar({"x": 3, "y": 4}), ak.Array([{"x": 0, "y": 0}, {"x": 3, "y": 4}])[1]):
        check(records.NORM(point), [25])
        check(records.DOT(point), [12])
    check(records.NORM(EVENTS), [[], [5, 9.25], [], [8], []])
    check(records.PICK([3, 0, 9], flat), [[12], [4, 12], []])


def test_either_argument_may_be_records_or_packed(records):
    packed, one = [[x, y] for x, y in zip(COLUMNS["x"], COLUMNS["Y"], strict=True)], {"u": [3, 2], "v": [9, 2]}
    for left in (packed, EVENTS):
        check(records.CLOSE(left, packed), [0, 2, 0, 1, 0])
        check(records.CLOSE(left, COLUMNS, fields=(None, ["x", "y"])), [0, 2, 0, 1, 0])
        check(records.CLOSE(left, one), [0, 2, 0, 1, 0])
    check(records.CLOSE(EVENTS, EVENTS, fields=["y", "x"]), [0, 2, 0, 1, 0])
    check(records.PICK(1, EVENTS, fields=["y", "x"]), [[], [1], [], [2], []])


def test_fields_keep_their_own_values(records):
    check(records.BADGE({"name": ["Zoë", ""], "age": [31, 4]}, type=pa.string()), ["Zoë 31", " 4"])
    check(records.BOTH({"x": [["a", "bc"], []], "y": [["bc"], ["d"]]}, 1), [["bc"], []])
    check(records.BOTH({"x": ["abc", ""], "y": ["ca", "d"]}), ["ac", ""])
    check(records.PICK(0, {"x": [[0.5]], "y": [[2**62 + 1]]}, type=pa.int64()), [[2**62 + 1]])
    check(records.NORM({"x": [1], "X": [5], "Y": [0]}), [25])


def test_fields_are_lent_and_fused(records_folder):
    calls = """
import numpy as np, pyarrow as pa, records
values = np.ones(2_000_000)
points = pa.StructArray.from_arrays([values, values], ["x", "y"])
assert records.DOT(pa.LargeListArray.from_arrays(np.arange(0, 2_000_001, 100), points)).sum().as_py() == 2_000_000
for x in [[1], []], [[0.5], []], [[True], []]:
    records.DOT({"x": x, "y": [[2], []]}), records.PICK(0, {"x": x, "y": [[2.5], []]})
"""
    assert "give-ups: 0\n" in python(calls, records_folder, CARRIER_HEAP_LIMIT="4M", CARRIER_STATS="1").stderr


def test_dictionaries_are_read_as_their_values(rows):
    words = ["çoço", "", "banana", "çoço", None]
    enum = pl.Series(words, dtype=pl.Enum(["", "banana", "çoço"]))
    for column in (pa.array(words).dictionary_encode(), pl.Series(words, dtype=pl.Categorical), enum):
        check(rows.REMDUP(column), ["ço", "", "ban", "ço", None], pa.large_string())
    check(rows.REMDUP(pl.Series([["a", "b", "a"], []], dtype=pl.List(pl.Categorical)), 1), [["a", "b"], []])
    lists = pa.DictionaryArray.from_arrays(pa.array([2, 0, 1, 2], pa.uint8()), pa.array([[9], [1, 2], None, []])[1:])
    check(rows.SUM(lists), [0, 3, None, 0])
    check(rows.SUM(pa.chunked_array([pa.array(part).dictionary_encode() for part in ([1.5, 1.5], [4.0])])), [7])


def test_times_are_seconds_and_decimals_are_numbers(rows):
    days = [dt.date(1969, 12, 31), dt.date(2026, 3, 1)]
    for datatype in (pa.date32(), pa.date64()):
        check(rows.SAME(pa.array(days, datatype)), [-86400, 1772323200], pa.int64())
    moment = dt.datetime(2026, 3, 1, 9, 30, 0, 250_000, dt.UTC)
    for unit in ("ms", "us", "ns"):
        check(rows.SAME(pa.array([moment], pa.timestamp(unit, "Asia/Tokyo"))), [1772357400.25], pa.float64())
    check(rows.SAME(pa.array([-1], pa.timestamp("s"))), [-1], pa.int64())
    check(rows.SAME(np.array([-1500], "datetime64[ms]")), [-1.5])
    check(rows.SAME([dt.timedelta(minutes=-1)]), [-60])
    check(rows.SAME(pa.array([dt.time(0, 1, 1)], pa.time32("ms"))), [61])
    check(rows.ABOVE(dt.date(2000, 1, 1), [days]), [[1772323200]])
    amounts = [Decimal("-0.07"), Decimal("1234567.89")]
    for datatype in (pa.decimal32(9, 2), pa.decimal64(18, 9), pa.decimal128(38, 30), pa.decimal256(40, 2)):
        check(rows.SAME(pa.array(amounts, datatype)), [-0.07, 1234567.89], pa.float64())
    huge = rows.SAME(pa.array([Decimal("-1.5e60"), Decimal("3e38")], pa.decimal256(76, 1)))
    assert huge.to_pylist() == [-1.5e60, 3e38]


def test_a_tensor_has_its_shape(rows):
    grid = np.arange(48).reshape(2, 2, 3, 4)
    for order in ((0, 1, 2, 3), (0, 3, 1, 2), (0, 2, 1, 3)):
        permutation = [axis - 1 for axis in order[1:]]
        datatype = pa.fixed_shape_tensor(pa.int64(), grid.shape[1:], permutation=permutation)
        tensors = pa.ExtensionArray.from_storage(datatype, pa.FixedSizeListArray.from_arrays(grid.ravel(), 24))
        check(rows.SAME(tensors), grid.transpose(order).tolist())
        check(rows.SUM(tensors[1:]), grid.transpose(order)[1:].sum(-1).tolist())
    for shape, storage, expected in (([1, 2], [None, [1, 2]], [None, [3]]), ([2, 0], [[], None], [[0, 0], None])):
        datatype = pa.fixed_shape_tensor(pa.int8(), shape)
        check(rows.SUM(pa.ExtensionArray.from_storage(datatype, pa.array(storage, datatype.storage_type))), expected)


def test_a_null_base_argument_gives_a_null(rows, records):
    check(rows.SUM(pa.chunked_array([[None, [1]], [[], None]])), [None, 1, 0, None], pa.int64())
    check(rows.UPPER(pa.array([None, "a", None], pa.string_view())[1:]), ["A", None])
    check(rows.UPPER(pa.array([None], pa.string())), [None], pa.large_string())
    check(rows.FIRST(["éa", None]), ["é", None])
    check(rows.ABOVE([1, None, 0], [[2], [2], None]), [[2], None, None])
    check(rows.ABOVE(None, [[1], []]), [None, None])
    check(rows.ABOVE(None, [1]), [None])
    check(rows.SCALED(None), [None])
    check(rows.SCALED(pa.scalar([1, None])), [10, None])
    check(rows.SAME([None, [1, 2]], type=pa.list_(pa.int8(), 2)), [None, [1, 2]])
    check(rows.INVERSE(np.ma.array([0, np.nan, 4], mask=[1, 1, 0])), [None, None, 0.25])
    hidden = pa.ListArray.from_arrays([0, 2, 3], [None, np.inf, 1], mask=pa.array([True, False]))
    check(rows.SUM(hidden), [None, 1])
    check(records.DOT([None, EVENTS[1]]), [None, 3.5])
    check(records.NORM([[None, {"x": 1, "y": 1}], None]), [[None, 2], None])


def test_nulls_inside_can_be_dropped(rows, records):
    check(rows.MEAN([[1, None, 3], None, [4]], nulls="drop"), [2, None, 4])
    check(rows.SUM(pa.chunked_array([[1, None], [None, 2]]), nulls="drop"), [3])
    check(rows.SUM([[None]], nulls="drop"), [0])
    check(rows.REMDUP([["a", None, "a"]], 1, nulls="drop"), [["a"]])
    points = [{"x": 1, "y": None}, None, {"x": 2, "y": 3}, {"x": None, "y": 5}]
    check(records.DOT([points, []], nulls="drop"), [6, 0])
    check(records.DOT(points, nulls="drop"), [6])
    check(records.NORM(points, nulls="drop"), [None, None, 13, None])


@pytest.mark.parametrize("flags", [(), ("-O0",)])
def test_random_nulls_give_what_python_does(build, flags):
    rows, rng = load(build(ROWS, *flags) / "rows.py"), random.Random(2)

    def make(depth, leaf):
        return [make(depth - 1, leaf) for _ in range(rng.choice([0, 1, 4]))] if depth else leaf()

    def spoil(value):
        if rng.random() < 0.2:
            return None
        return [spoil(item) for item in value] if isinstance(value, list) else value

    def drop(value):
        return [drop(item) for item in value if item is not None] if isinstance(value, list) else value

    def apply(depth, function, *values):
        if None in values:
            return None
        if depth == 0:
            return function(*map(drop, values))
        return [apply(depth - 1, function, *items) for items in zip(*values, strict=True)]

    for _ in range(600):
        item, leaf = rng.choice(
            [
                (pa.bool_(), lambda: rng.random() < 0.5),
                (pa.int16(), lambda: rng.randrange(3)),
                (pa.float64(), lambda: rng.randrange(3) / 2),
                (pa.string(), lambda: rng.choice(["", "aa", "жé"])),
                (pa.string_view(), lambda: rng.choice(["", "a text that no view holds"])),
                (pa.dictionary(pa.int8(), pa.string()), lambda: rng.choice(["", "aba"])),
            ]
        )
        carrier, datum = rng.randrange(4), rng.randrange(3)
        lists = carrier + datum - isinstance(leaf(), str)
        if lists < 0:
            continue
        for _ in range(lists):
            item = rng.choice([pa.list_, pa.large_list])(item)
        values = make(lists + 1, leaf)
        a, b = ([spoil(row) for row in values] for _ in range(2))
        left, right = scrambled(rng, a, item), scrambled(rng, b, item)
        check(rows.REMDUP(right, datum, nulls="drop"), apply(carrier, distinct, b))
        check(rows.JOIN(left, right, datum, nulls="drop"), apply(carrier, lambda x, y: x + y, a, b))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("DOT([[{'x': 1, 'z': 2}]])", "the argument has no field Y, only (x z)"),
        ("DOT({'x': [1], 'z': object()})", "no field Y, only (x z)"),
        ("DOT(ak.Array([{'x': 1, 'z': 2}]))", "no field Y, only (x z)"),
        ("DOT(pa.table([[1], [2], [3]], ['x', 'y', 'y']))", "the fields y and y of the argument both fit Y"),
        ("DOT(EVENTS, fields=['x'])", "lists 1 field for the argument, which is unpacked to (X Y)"),
        ("DOT([[1], [2]], fields=['x', 'y'])", "fields are listed for the argument, but it has none"),
        ("DOT(EVENTS, fields=['x', 'note'])", "the field note of the argument has the type binary"),
        ("DOT([{'x': {'a': 1}, 'y': 1}])", "the field x of the argument has the type struct"),
        ("DOT({'x': [1], 'y': [1, 2]})", "this dict is no array"),
        ("DOT({'x': [1], 'y': 1})", "some are single values"),
        ("DOT({'x': [[1], [1, 2]], 'y': [[1], [1, 2, 3]]})", "LENGTH ERROR"),
        ("NORM({'x': [[1], [1, 2]], 'y': [[1], [1]]})", "x of the argument has 2 items at [1], counting from 0, where"),
        ("NORM({'x': [[1]], 'y': [1]})", "RANK ERROR: the field y of the argument has fewer axes"),
        ("LATE([{'x': 1, 'y': 1}])", "or have the function read them"),
        ("DOT([None, [{'x': 1, 'y': 1}, {'x': 1, 'y': None}]])", "the field y of the argument has a null at [1][1],"),
        ("DOT([[], [None, {'x': 1, 'y': 1}]])", ": the argument has a null at [1][0],"),
        (
            "NORM({'x': [1, None], 'y': [1, 1]})",
            'a null at [1], counting from 0; to leave such nulls out, call with nulls="drop"',
        ),
        ("DOT([[None, {'x': 1, 'y': np.nan}]], nulls='drop')", "not a number at [0][1],"),
        (
            "RATIO(pa.chunked_array([[[{'x': 1, 'y': 1}]], [None, [None, {'x': 1, 'y': 0}]]]))",
            "at [2][1], counting from 0\n",
        ),
        ("RATIO({'x': 1, 'y': 0})", "division by zero\n  at records.apl:12:4, in RATIO"),
        ("NORM(pa.table({'x': pa.DictionaryArray.from_arrays([-1], [1], safe=False), 'y': [1]}))", "out of bounds"),
        ("NORM({'x': 1, 'y': 1}, type=pa.date32())", "no result has the type date"),
    ],
)
def test_an_error_names_the_field_and_the_place(records, call, words):
    with pytest.raises(records.CarrierError, match=re.escape(words)):
        eval(f"records.{call}")
    check(records.DOT(EVENTS), [0, 3.5, 0, 4, 0])


def test_wrong_keywords_are_refused(records):
    with pytest.raises(ValueError, match="nulls must be"):
        records.DOT(EVENTS, nulls="skip")
    with pytest.raises(TypeError, match="fields must be"):
        records.DOT(EVENTS, fields="xy")
    with pytest.raises(TypeError, match="a left and a right argument"):
        records.PICK(EVENTS)
