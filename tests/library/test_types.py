"""Values that must keep their meaning on the way in and out: decimals, large integers and extension types."""

import random
import re
from collections import OrderedDict
from decimal import Decimal
from types import MappingProxyType

import awkward as ak
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import load
from test_columns import RECORDS
from test_values import check

ID = 2**53 + 1
WIDTHS = [(pa.decimal32, 9), (pa.decimal64, 18), (pa.decimal128, 38), (pa.decimal256, 76)]
MONTHS = pd.Series(pd.period_range("2026-01", periods=2, freq="M"))


@pytest.fixture(scope="module")
def records(build):
    return load(build(RECORDS) / "records.py")


@pytest.mark.parametrize(("decimal", "precision"), WIDTHS)
def test_decimals_without_a_fraction_are_integers(rows, decimal, precision):
    most = min(10**precision - 1, 2**63 - 1)
    values = [0, -most, most, most - 1, -(2**63) if precision > 18 else 1]
    column = pa.array([[Decimal(value) for value in values], None], pa.list_(decimal(precision, 0)))
    check(rows.SAME(column), [values, None], pa.large_list(pa.int64()))
    check(rows.REMDUP(column[:1]), [values])
    hundreds = [most // 100 * 100, 0, -100]
    check(rows.SAME(pa.array([Decimal(n // 100).scaleb(2) for n in hundreds], decimal(precision, -2))), hundreds)


@pytest.mark.parametrize(("decimal", "precision"), WIDTHS)
def test_a_decimal_with_a_fraction_is_the_nearest_float(rows, decimal, precision):
    rng = random.Random(precision)
    for scale in range(1, precision + 1):
        digits = [rng.randrange(10 ** rng.randrange(precision)) * 10 + rng.randint(1, 9) for _ in range(50)]
        digits += [2**power for power in (64, 127, 128, 192) if 2**power < 10**precision]
        values = [Decimal(f"{sign}{number}e-{scale}") for number in digits for sign in "+-"]
        check(rows.SAME(pa.array(values, decimal(precision, scale))), list(map(float, values)), pa.float64())


@pytest.mark.parametrize("datatype", [pa.decimal64(18, 1), pa.decimal128(38, 2), pa.decimal256(76, 40)], ids=str)
def test_a_whole_decimal_stays_exact_beside_fractions(rows, datatype):
    def column(*values):
        return pa.array([[Decimal(value) for value in row] for row in values], pa.list_(datatype))

    mixed = column([ID, "0.5", ID - 1, ID], [-ID], [7])
    check(rows.FIRST(mixed, type=pa.int64()), [ID, -ID, 7])
    check(rows.FIRST(pa.chunked_array([mixed[2:], mixed[:0], mixed]), type=pa.int64()), [7, ID, -ID, 7])
    check(rows.FIRST(pa.scalar([Decimal(ID), Decimal("0.5")], pa.list_(datatype)), type=pa.int64()), [ID])
    check(rows.FIRST(column([], ["0.5", ID], [])), [0, 0.5, 0], pa.float64())
    with pytest.raises(rows.CarrierError, match=rf"{ID} at \[0\]\[0\].* never rounded"):
        rows.SAME(mixed)


@pytest.mark.parametrize("datatype", [pa.decimal128(38, 0), pa.decimal128(38, 2), pa.decimal256(76, 0)], ids=str)
def test_a_whole_decimal_past_int64_keeps_its_digits_or_is_refused(rows, datatype):
    kept = [1, 10**30, -(2**70)]
    check(rows.SAME(pa.array(map(Decimal, kept), datatype), type=pa.float64()), list(map(float, kept)))
    for lost in (2**63 + 1, -(10**30) - 1):
        with pytest.raises(rows.CarrierError, match=r"would lose digits.* at \[2\],"):
            rows.SAME(pa.chunked_array([[Decimal(1)], [Decimal(10**30), Decimal(lost)]], datatype))


@pytest.mark.parametrize("flags", [(), ("-O0",)])
def test_an_integer_beside_floats_leaves_unchanged_or_not_at_all(build, tmp_path, flags):
    source = """
∇R:1:0←A:1:0 JOIN B:1:0 ⋄ R←A,B ⋄ ∇
∇R:0:0←A:1:0 HEAD B:1:0 ⋄ R←⊃A,B ⋄ ∇
∇R:0:0←A:1:0 COUNT B:1:0 ⋄ R←≢∪A,B ⋄ ∇
∇R:0:0←A:0:0 CHOOSE B:0:0 ⋄ :If B>0 ⋄ R←A ⋄ :Else ⋄ R←B ⋄ :EndIf ⋄ ∇
∇R:0:0←KEY P:1:0;K;X ⋄ (K X)←P ⋄ R←P[1] ⋄ ∇
"""
    (tmp_path / "ids.apl").write_text(source.replace(" ⋄ ", "\n"), "utf-8")
    ids = load(build(tmp_path / "ids.apl", *flags) / "ids.py")
    check(ids.HEAD([[ID], [], [-ID]], [[0.5], [2.0], []], type=pa.int64()), [ID, 2, -ID])
    check(ids.COUNT([[ID, ID + 1, ID]], [[0.5]]), [3])
    check(ids.KEY({"k": [ID, 1], "x": [0.5, 0.5]}, type=pa.int64()), [ID, 1])
    check(ids.JOIN([[ID - 1]], [[0.5]]), [[ID - 1, 0.5]], pa.large_list(pa.float64()))
    for choices in ([1.0, -2.0, None], pa.chunked_array([[1.0], [-2.0], [None]])):
        check(ids.CHOOSE([ID] * 3, choices, type=pa.int64()), [ID, -2, None])
        with pytest.raises(ids.CarrierError, match=f"the result has {ID} at"):
            ids.CHOOSE([ID] * 3, choices)
    for datatype in (pa.float64(), pa.float32(), pa.int64()):
        with pytest.raises(ids.CarrierError, match="does not fit"):
            ids.JOIN([[ID]], [[0.5]], type=datatype)
    with pytest.raises(ids.CarrierError, match=str(ID)):
        ids.JOIN([0.5, ID], [1])


def test_extension_types_that_are_known(rows):
    flags = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([0, 1, 2, -1] * 2000, pa.int8()))
    check(rows.SAME(flags), [False, True, True, True] * 2000, pa.bool_())
    check(rows.SUM(pa.ListArray.from_arrays([0, 4, 4], flags, mask=pa.array([False, True]))), [3, None])
    check(rows.SUM(flags, nulls="drop"), [6000])
    check(rows.UPPER(pa.array(['"a"'], pa.json_())), ['"A"'])
    check(rows.SUM(ak.to_arrow(ak.Array([[1, 2], []]))), [3, 0])
    check(rows.SAME(MONTHS.dt.to_timestamp()), [1767225600, 1769904000])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("rows.SAME(MONTHS)", "extension type pandas.period at [*], whose meaning is not known here; convert it, as"),
        ("rows.SAME(MONTHS, nulls='drop')", "pandas.period"),
        ("rows.SAME(MONTHS.astype('category'))", "pandas.period"),
        ("rows.SAME(pl.Series(pa.array(MONTHS)))", "pandas.period"),
        ("rows.SAME(pa.ListArray.from_arrays([0, 2], pa.array(MONTHS)))", "pandas.period at [*][*]"),
        ("records.NORM(pd.DataFrame({'x': 1, 'y': MONTHS}))", "the field y of the argument has the extension type"),
        ("rows.SAME(pa.array([1], pa.opaque(pa.int64(), 'money', 'a')))", "arrow.opaque"),
        ("rows.SAME(pl.Series([1]).ext.to(pl.Extension('own.unit', pl.Int64)))", "extension type own.unit"),
        (
            "records.NORM(pa.table([[1], [1]], schema=pa.schema([('x', 'i8'), UNKNOWN])))",
            "the field y of the argument has the extension type own.unit",
        ),
        ("rows.POSITIVE([1], type=pa.bool8())", "no result has the extension type arrow.bool8"),
        ("rows.SUM({1: 10, 2: 20})", "the type struct"),
        ("rows.UPPER({'a': 'b'})", "the type struct"),
        ("rows.UPPER(OrderedDict(a='b'))", "the type struct"),
        ("rows.UPPER(MappingProxyType({'a': 'b'}))", "the type struct"),
        ("records.NORM({'x': {3: 0}, 'y': {4: 0}})", "the field x of the argument has the type struct"),
        ("rows.SUM(b'ab')", "the type binary"),
        ("records.NORM(pd.DataFrame([[1, 2, 3]], columns=['x', 'y', 'y']))", "the fields y and y"),
    ],
)
def test_what_would_be_misread_is_refused(rows, records, call, words):
    unknown = pa.field("y", pa.int64(), metadata={"ARROW:extension:name": "own.unit"})
    names = {"rows": rows, "records": records, "UNKNOWN": unknown}
    with pytest.raises((rows.CarrierError, records.CarrierError), match=re.escape(words)):
        eval(call, globals() | names | {"OrderedDict": OrderedDict, "MappingProxyType": MappingProxyType})


def test_fields_that_are_not_used_may_have_any_type(records):
    check(records.NORM(pd.DataFrame({"x": 3, "y": 4, "month": MONTHS})), [25, 25])
    others = {"big": pl.Series([2**127 - 1] * 2, dtype=pl.Int128), "hash": pl.Series([2**128 - 1, 0], dtype=pl.UInt128)}
    frame = pl.DataFrame({"x": [3, 5], "y": [4, 12], **others}).with_columns(many=pl.concat_list("big"))
    check(records.NORM(frame.with_columns(pl.Series("thing", [object()] * 2, pl.Object))), [25, 169])
    check(records.NORM(frame.to_struct().extend_constant(None, 1)), [25, 169, None])
    check(records.DOT(frame.to_struct().implode()), [72])
    check(records.DOT(frame.to_struct().reshape((1, 2))), [72])
    with pytest.raises(records.CarrierError, match=re.escape("no field z, only (x y big hash many)")):
        records.NORM(frame.to_struct(), fields=["x", "z"])


def test_integers_of_128_bits_are_read_if_they_fit(rows):
    check(rows.SAME(pl.Series([[ID, -1], None], dtype=pl.List(pl.Int128))), [[ID, -1], None])
    for large in (2**63 + 1, 2**127 - 1):
        with pytest.raises(rows.CarrierError, match="DOMAIN ERROR"):
            rows.SAME(pl.Series([large], dtype=pl.Int128))
