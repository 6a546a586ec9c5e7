"""What goes into a call, and what comes out."""

import random
import re

import awkward as ak
import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from conftest import ROWS, load

INTEGERS = [pa.int8(), pa.int16(), pa.int32(), pa.int64(), pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()]
FLOATS = [pa.float16(), pa.float32(), pa.float64()]
STRINGS = [pa.string(), pa.large_string(), pa.string_view()]


def check(result, expected, datatype=None):
    assert isinstance(result, pa.Array)
    result.validate(full=True)
    assert result.to_pylist() == expected
    assert datatype is None or result.type == datatype


def distinct(row):
    kept = [item for at, item in enumerate(row) if item not in row[:at]]
    return "".join(kept) if isinstance(row, str) else kept


def at_depth(depth, function, *values):
    return (
        [at_depth(depth - 1, function, *items) for items in zip(*values, strict=True)] if depth else function(*values)
    )


def scrambled(rng, values, datatype):
    """The values as a slice of a longer array, or as chunks that are such slices, some of them empty."""

    def sliced(part):
        before = rng.choices(values, k=rng.randrange(10)) if values else []
        return pa.array(before + part + before, datatype).slice(len(before), len(part))

    cuts = sorted(rng.randint(0, len(values)) for _ in range(rng.randrange(4)))
    chunks = [sliced(values[start:end]) for start, end in zip([0, *cuts], [*cuts, len(values)], strict=True)]
    return pa.chunked_array(chunks) if cuts else chunks[0]


@pytest.mark.parametrize("flags", [(), ("-O0",)])
def test_random_columns_give_what_python_does(build, flags):
    rows, rng = load(build(ROWS, *flags) / "rows.py"), random.Random(1)

    def make(depth, leaf, most=4):
        return [make(depth - 1, leaf) for _ in range(rng.choice([0, 1, rng.randrange(most)]))] if depth else leaf()

    for _ in range(1500):
        item = rng.choice([pa.bool_(), *INTEGERS, *FLOATS[1:], *STRINGS, *STRINGS])
        letters = rng.choice(["ab", "aé", "aж😀"])
        if item in STRINGS:
            leaf, result = lambda s=letters: "".join(rng.choices(s, k=rng.choice([0, 2, 15]))), pa.large_string()
        elif item in FLOATS:
            leaf, result = lambda: rng.randrange(4) / 2, pa.float64()
        elif item in INTEGERS:
            leaf, result = lambda: rng.randrange(4), pa.int64()
        else:
            leaf, result = lambda: rng.random() < 0.5, item
        carrier, datum = rng.randrange(4), rng.randrange(3)
        lists = carrier + datum - (item in STRINGS)
        if lists < 0:
            continue
        values = make(lists + 1, leaf, rng.choice([5, 2000]))
        for _ in range(lists):
            item, result = rng.choice([pa.list_, pa.large_list])(item), pa.large_list(result)
        left, right = scrambled(rng, values, item), scrambled(rng, values, item)
        check(rows.REMDUP(right, datum), at_depth(carrier, distinct, values), result)
        check(rows.JOIN(left, right, datum), at_depth(carrier, lambda row: row + row, values), result)
        check(rows.LENGTH(right, datum), at_depth(carrier, len, values) if carrier else [len(values)])


@pytest.mark.parametrize("item", INTEGERS + FLOATS, ids=str)
def test_each_width_keeps_its_extremes(rows, item):
    dtype = np.dtype(item.to_pandas_dtype() if item in FLOATS else str(item))
    if item in FLOATS:
        limits = np.finfo(dtype)
        values = np.array([limits.min, -limits.smallest_subnormal, 0, limits.eps, 1, limits.max], dtype)
    else:
        values = np.array([np.iinfo(dtype).min, 1, min(np.iinfo(dtype).max, 2**63 - 1)], dtype)
    check(rows.SAME(values), values.tolist())
    if item != pa.float16():
        check(rows.SAME(values, type=item), values.tolist(), item)


def test_each_kind_of_container(rows):
    lists, expected = [[], [1, 2, 1], [], [3, 3], []], [[], [1, 2], [], [3], []]
    pieces = pl.concat([pl.Series(lists[:2]), pl.Series(lists[2:])], rechunk=False)
    for column in (lists, tuple(lists), pl.Series(lists), pieces, ak.Array(lists), ak.Array([[9], *lists])[1:]):
        check(rows.REMDUP(column), expected, pa.large_list(pa.int64()))
    check(rows.REMDUP(ak.Array(lists)[[3, 1]]), [[3], [1, 2]])
    words = ["", "banana", "a string longer than a view holds", "çoço"]
    for column in (words, pl.Series(words), ak.Array(words), np.array(words), np.array(words, object)):
        check(rows.REMDUP(column), [distinct(word) for word in words], pa.large_string())
    grid = np.arange(12).reshape(4, 3)
    fixed = pa.array(grid.tolist(), pa.list_(pa.int16(), 3))
    for column in (grid, np.asfortranarray(grid), grid.astype(">i4"), fixed, pl.Series(grid), ak.Array(grid)):
        check(rows.SUM(column), [3, 12, 21, 30])
    check(rows.SUM(fixed[1:3]), [12, 21])
    check(rows.SUM(grid[::2, ::2].reshape(1, 2, 2)), [[2, 14]])
    check(rows.SUM(np.zeros((2, 0))), [0, 0])
    assert pl.Series(rows.REMDUP(lists)).to_list() == ak.from_arrow(rows.REMDUP(lists)).to_list() == expected


def test_a_scalar_meets_every_row(rows):
    for limit in (1, 1.5, True, np.int8(1), np.array(1), pa.scalar(1)):
        check(rows.ABOVE(limit, pa.chunked_array([[[1, 2]], [[], [3]]])), [[2], [], [3]])
    check(rows.ABOVE([1, 3], [[1, 2], [3]]), [[2], []])
    check(rows.ABOVE([1, 3], [2, 4]), [[2, 4], [4]])
    check(rows.JOIN(["a", ""], "!"), ["a!", "!"])
    check(rows.JOIN([[1], []], pa.scalar([8, 9])), [[1, 8, 9], [8, 9]])
    check(rows.REMDUP("banana"), ["ban"])
    check(rows.FIRST(["éa", "", "b"]), ["é", " ", "b"])
    check(rows.WORDS(["the cat is a pet", ""]), [["cat", "is", "pet"], []])
    check(rows.lambda_(1), [2])


def test_the_type_does_not_depend_on_the_values(rows):
    integers, floats = pa.list_(pa.int32()), pa.list_(pa.float32())
    for function, argument, result in [
        (rows.SUM, integers, pa.int64()),
        (rows.SUM, floats, pa.float64()),
        (rows.MEAN, integers, pa.float64()),
        (rows.MOST, integers, pa.float64()),
        (rows.REMDUP, floats, pa.large_list(pa.float64())),
        (rows.POSITIVE, integers, pa.large_list(pa.bool_())),
    ]:
        for values in ([], [[]], [[0]], [[1, 1]], [[1, 2], []]):
            if function is rows.MEAN and [] in values:
                with pytest.raises(rows.CarrierError, match="0÷0"):
                    function(pa.array(values, argument))
            else:
                assert function(pa.array(values, argument)).type == result
        assert function(pa.chunked_array([], argument)).type == result
    for values in ([], [""], ["é"]):
        check(rows.UPPER(pa.array(values, pa.string())), [value.upper() for value in values], pa.large_string())
        assert rows.WORDS(pa.array(values, pa.string())).type == pa.large_list(pa.large_string())


def test_the_caller_may_give_the_type(rows):
    check(rows.SAME([[1, 2], [3, 4]], type=pa.uint8()), [[1, 2], [3, 4]], pa.large_list(pa.uint8()))
    named = pa.list_(pa.field("element", pa.float32(), nullable=False))
    for datatype in (pa.list_(pa.int16()), pa.list_(pa.float64(), 2), named):
        check(rows.SAME([[1, 2], [3, 4]], type=datatype), [[1, 2], [3, 4]], datatype)
    check(rows.EITHER([1, 2], type=pa.string()), ["yes", "yes"], pa.string())
    check(rows.SUM([[2**62, 2**62]], type=pa.float64()), [2.0**63])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("SUM([[1], [], [2, None]])", "the argument has a null at [2][1]"),
        ("SUM(pa.chunked_array([[[1]], [None, [2, None]]]))", "a null at [2][1],"),
        ("REMDUP(pa.array([None, 'a', None], pa.string_view())[1:], 1)", "a null at [1],"),
        ("SUM(np.ma.array([1, 2], mask=[0, 1]))", "a null at [1],"),
        ("SUM(np.append(np.ones(999_999), np.inf))", "infinite or not a number at [999999],"),
        ("SUM(np.array([[1], [np.nan]], 'float16'))", "not a number at [1][0],"),
        ("SUM(np.array([1, 2**63], 'uint64'))", "above the range of int64 at [1],"),
        ("SUM([[{'a': 1}]])", "the type struct (format '+s') at [*][*]"),
        ("UPPER([b'a'])", "the type binary"),
        ("UPPER(pa.array([b'a', b'\\xff']).view(pa.string()))", "not UTF-8 at [1],"),
        ("SUM([1, 'a'])", "this list is no array"),
        ("SUM(object())", "this object is no array"),
        ("SUM([[1]], 1)", "simple items only"),
        ("REMDUP([1], 2**70)", "a datum rank is from 0"),
        ("ABOVE([1, 2, 3], [[1], [2]])", "3 rows on the left, 2 on the right"),
        ("JOIN([[[1]], []], [[[1]], [[2]]])", "LENGTH ERROR"),
        ("ABOVE([[1]], [[1]])", "RANK ERROR"),
        ("INVERSE(pa.chunked_array([[[1]], [[], [4, 0]]]))", "at [2][1], counting from 0\n  at rows.apl:"),
        ("WRONG([[1]])", "RANK ERROR: the result has base rank 1"),
        ("DEPTH(-1)", "LIMIT ERROR"),
        ("HUGE(10**13)", "WS FULL"),
        ("QUIT(0)", "cannot end its host"),
        ("SUM([[], [2**62, 2**62]])", "at [1], counting from 0, which does not fit int64"),
        ("SAME([[1, 128]], type=pa.int8())", "128 at [0][1]"),
        ("SAME([0.5], type=pa.int64())", "does not fit int64"),
        ("SAME([2], type=pa.bool_())", "does not fit bool"),
        ("SAME([2**53 + 1], type=pa.float64())", "does not fit float64"),
        ("SAME([1e300], type=pa.float32())", "does not fit float32"),
        ("SAME([[1], [1, 2]], type=pa.list_(pa.int8(), 1))", "2 items at [1]"),
        ("SUM([[1]], type=pa.list_(pa.int8()))", "RANK ERROR"),
        ("EITHER([1])", "must give its type"),
        ("EITHER([1, 0], type=pa.string())", "0 at [1][0]"),
    ],
)
def test_an_error_says_what_and_where(rows, call, words):
    with pytest.raises(rows.CarrierError, match=re.escape(words)):
        eval(f"rows.{call}")
    check(rows.SUM([[1, 2]]), [3])


@pytest.mark.parametrize("flags", [(), ("-O0",)])
def test_the_sum_of_no_floats_is_plus_zero(build, flags):
    rows = load(build(ROWS, *flags) / "rows.py")
    assert str(rows.SUM([[], [0.5], []]).to_pylist()) == "[0.0, 0.5, 0.0]"
