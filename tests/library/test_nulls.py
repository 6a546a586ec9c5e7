"""Columns of Arrow's null type, and nulls in parallel lists."""

import random
from pathlib import Path

import awkward as ak
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import load
from test_columns import RECORDS
from test_values import check, scrambled


@pytest.fixture(scope="module")
def records(build):
    return load(build(RECORDS) / "records.py")


@pytest.fixture(scope="module")
def pairs(build):
    return load(build(Path(__file__).with_name("pairs.apl")) / "pairs.py")


@pytest.mark.parametrize("count", [0, 1, 3])
def test_a_column_without_a_type_keeps_its_rows(rows, records, count):
    nulls = [None] * count
    for column in (
        pd.Series(nulls, dtype=object),
        pa.nulls(count).dictionary_encode(),
        pl.Series(nulls),
        np.array(nulls, object),
        pa.nulls(count),
        pa.chunked_array([pa.nulls(0), pa.nulls(count), pa.nulls(0)]),
    ):
        for function in (rows.SCALED, rows.SUM, rows.REMDUP, rows.UPPER, rows.WORDS, records.NORM, records.DOT):
            check(function(column), nulls)
            check(function(column, nulls="drop"), nulls)
        check(rows.REMDUP(column, 2), nulls)
        check(rows.REMDUP(column, type=pa.string()), nulls, pa.string())
        check(rows.ABOVE(1, column), nulls)
        check(rows.JOIN("a", column, type=pa.string()), nulls)
        check(rows.JOIN(column, column), nulls)
        check(rows.JOIN(column, pa.array([[[1]]] * count, pa.list_(pa.list_(pa.int8())))), nulls)
        check(records.DOT(column, fields=["a", "b"]), nulls)
        check(records.DOT({"x": column, "y": column}, nulls="drop"), nulls)
        check(records.BADGE({"name": column, "age": np.ones(count)}, type=pa.string(), nulls="drop"), nulls)


def test_a_table_of_no_rows_gives_no_rows(records):
    frame = pd.DataFrame({"x": [[1]], "y": [[2]]})
    check(records.DOT(frame), [2])
    check(records.DOT(frame[:0]), [])
    check(records.DOT([]), [])


def test_lists_that_are_all_empty_give_one_result_each(rows, records):
    for count in (1, 2, 3):
        lists = [[]] * count
        for column in (lists, pd.Series(lists), pl.Series(lists), ak.Array(lists)):
            check(records.DOT(column), [0] * count)
            check(records.TOTAL(column), [0] * count)
            check(records.NORM(column), lists)
            check(records.PICK(0, column), lists)
            check(records.CLOSE(column, column), [0] * count)
            check(records.DOT({"x": column, "y": column}), [0] * count)
            check(rows.SUM(column), [0] * count)
            check(rows.REMDUP(column, 1), lists)
    check(records.DOT([None, [], [None]], nulls="drop"), [None, 0, 0])
    check(records.DOT(pa.scalar([])), [0])
    check(records.DOT([[[], []]] * 3), [0] * 3)


def test_an_empty_list_is_still_an_empty_vector(rows):
    check(rows.SUM([]), [0])
    check(rows.JOIN([1, 2], []), [1, 2])
    for nothing in ([], pa.array([])):
        check(rows.JOIN([[1], [2]], nothing), [[1], [2]])


def test_parallel_fields_lose_the_same_places(records):
    x, y = [[], [1, None, 3, 5], [None], [2], []], [[], [10, 20, None, 40], [7], [2], []]
    for points in ({"x": x, "y": y}, pl.DataFrame({"x": x, "y": y}), [list(pair) for pair in zip(x, y, strict=True)]):
        check(records.DOT(points, nulls="drop"), [0, 210, 0, 4, 0])
    check(records.DOT({"x": x[1], "y": y[1]}, nulls="drop"), [210])
    check(records.DOT([x[1], y[1]], nulls="drop"), [210])
    nested = {"x": [[[1, None], None, [3]]], "y": [[[1, 2], [9], [3]]]}
    check(records.BOTH(nested, 1, nulls="drop"), [[[1], [3]]])


def test_other_fields_lose_only_their_own_nulls(records):
    check(records.BOTH({"x": [[1, None, 2]], "y": [[1, 2]]}, nulls="drop"), [[1, 2]])
    check(records.BADGE({"name": ["Al"], "age": [[None, 7]]}, type=pa.string(), nulls="drop"), ["Al 7"])


def test_a_place_in_an_error_counts_what_was_dropped(records):
    with pytest.raises(records.CarrierError, match=r"field y of the argument has a float .* at \[1\]\[2\],"):
        records.DOT({"x": [[None], [None, 1, 1]], "y": [[1], [1, 1, np.inf]]}, nulls="drop")


def test_random_parallel_lists_give_what_python_does(records, pairs):
    rng, lists = random.Random(3), pa.list_(pa.int32())
    for _ in range(200):
        lengths = rng.choices([0, 1, 2, 5], k=rng.randrange(6))
        x, y = ([rng.choices([None, 1, 2, 3, 5], k=length) for length in lengths] for _ in range(2))
        x, y = ([None if rng.random() < 0.1 else row for row in side] for side in (x, y))
        expected = [
            None if None in rows else sum(a * b for a, b in zip(*rows, strict=True) if None not in (a, b))
            for rows in zip(x, y, strict=True)
        ]
        x, y = scrambled(rng, x, lists), scrambled(rng, y, lists)
        check(records.DOT({"x": x, "y": y}, nulls="drop"), expected)
        check(pairs.WEIGH(x, y, nulls="drop"), expected)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, 390) for name in ("WEIGH", "INNER", "CALLED", "EACH", "STRANDED", "LOOPED")),
        ("KEEP", [40, 60]),
        ("ORDER", [40, 60, 10]),
        ("BEST", 40),
        ("TOTALS", [10, 40, 60]),
    ],
)
def test_arguments_that_are_paired_lose_the_same_places(pairs, name, expected):
    left, right, function = [1, None, 3, 5, 3], [10, 20, None, 40, 60], getattr(pairs, name)
    check(function([left, None], [right, [1]], nulls="drop"), [expected, None])
    check(function(left, right, nulls="drop"), expected if isinstance(expected, list) else [expected])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("BOTH", [0, 1, 0, 2]),
        ("OTHERS", [5, 7]),
        ("OVER", [5, 7]),
        ("AT", [5, 7]),
        ("CROSS", 36),
        ("REUSED", 12),
        ("MEANS", 3.5),
        ("LEAST", 6),
        ("BELOW", [2, 2]),
        ("POOLED", 7),
    ],
)
def test_other_arguments_lose_only_their_own_nulls(pairs, name, expected):
    check(getattr(pairs, name)([[1, None, 2]], [[None, 5, 7]], nulls="drop"), [expected])


def test_a_null_that_every_row_is_paired_with_is_refused(pairs):
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[1\].*paired with each row"):
        pairs.WEIGH([1, None, 2], [[None, 5, 7]], nulls="drop")
    check(pairs.CROSS([1, None, 2], [[None, 5, 7]], nulls="drop"), [36])


@pytest.mark.parametrize(
    "name", ["PADDED", "RESHAPED", "HALVES", "REVERSED", "COPIED", "STEERED", "PLACED", "ASIDE", "RECURSIVE"]
)
def test_nulls_at_different_places_are_refused_where_pairing_is_in_doubt(pairs, name):
    function = getattr(pairs, name)
    with pytest.raises(
        pairs.CarrierError, match=r"left argument has a null at \[1\]\[1\].*cannot tell.*fill the nulls"
    ):
        function([[3], [1, None, 3]], [[1], [None, 20, 30]], nulls="drop")
    with pytest.raises(pairs.CarrierError, match=r"right argument has a null at \[0\].*cannot tell"):
        function([1, 3], [None, 30], nulls="drop")
    check(function([[None, 3], None], [[None, 30], [None]], nulls="drop"), [90, None])
    check(function([[None, 3]], [[30]], nulls="drop"), [90])


def test_a_row_is_not_shifted_against_a_list_that_meets_every_row(pairs):
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\]\[0\].*gives to every row"):
        pairs.ORDER([[None, 1, 2]], [10, 20, 30], nulls="drop")
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\]\[0\].*cannot tell"):
        pairs.PLACED([[None, 3]], [10, 30], nulls="drop")
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\].*may be paired with each row"):
        pairs.PLACED([None, 3], [[10, 30]], nulls="drop")
    check(pairs.PADDED([[None, 3]], [30], nulls="drop"), [90])
    check(pairs.CROSS([[1, None, 2]], [3, 4, 5], nulls="drop"), [36])


def test_a_list_is_not_shifted_against_the_rows_of_a_matrix(pairs):
    with pytest.raises(pairs.CarrierError, match=r"right argument has a null at \[1\]\[0\].*cannot tell"):
        pairs.APPLIED([[[1]], [[1, None, 3]]], [[1], [None, 20, 30]], nulls="drop")
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\]\[1\]\[1\].*cannot tell"):
        pairs.APPLIED([[[1, 2, 3], [1, None, 3]]], [[10, 20, 30]], nulls="drop")
    check(pairs.APPLIED([None, [[None, 2, 3], [None, 0, 1]]], [[1], [None, 20, 30]], nulls="drop"), [None, [130, 30]])


@pytest.mark.parametrize("text", ["abcd", "aβc😀"])
def test_text_loses_the_places_of_a_list_that_it_is_paired_with(pairs, text):
    keys, (a, _, c, d) = [1, None, 3, 2], text
    check(pairs.ORDER([keys, [1, 2]], [text, "xy"], nulls="drop"), [c + d + a, "yx"])
    check(pairs.ORDER(keys, text, nulls="drop"), [c + d + a])
    check(pairs.KEEP([keys], [text], nulls="drop"), [c + d])
    check(pairs.AT([[2, None, 1, 4]], [text], nulls="drop"), [text[1] + a + d])


def test_words_lose_no_characters(pairs):
    check(pairs.RANKED([[1, None, 3]], [["one", "two", "six"]], 1, nulls="drop"), [["six", "one"]])
    check(pairs.RANKED([[1, None, 3]], [["one", "two"]], 1, nulls="drop"), [["two", "one"]])
    check(pairs.RANKED([[1, None, 3]], ["one", "two"], 1, nulls="drop"), [["two", "one"]])


def test_text_is_not_shifted_where_it_cannot_lose_a_place(pairs):
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\]\[0\].*gives to every row"):
        pairs.ORDER([[None, 1, 2]], "abc", nulls="drop")
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\]\[0\].*cannot tell"):
        pairs.MIRRORED([[None, 1, 2]], ["abc"], nulls="drop")
    with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[0\]\[0\].*cannot tell"):
        pairs.COLUMNS([[None, 1, 2]], [["abc", "def"]], nulls="drop")
    check(pairs.ORDER([[None, 1, 2]], "ab", nulls="drop"), ["ba"])


def test_a_field_of_text_loses_places_only_if_it_is_paired(records):
    letters = {"k": [[1, None, 3]], "t": ["abc"], "title": ["is "]}
    check(records.SPELLED(letters, type=pa.string(), nulls="drop"), ["is ca"])


@pytest.mark.parametrize("name", ["MIRRORED", "WHOLE"])
@pytest.mark.parametrize("text", ["abc", "aβ😀"])
def test_a_field_of_text_is_not_shifted_where_pairing_is_in_doubt(records, name, text):
    def call(keys, texts):
        return getattr(records, name)({"k": keys, "t": texts}, type=pa.string(), nulls="drop")

    with pytest.raises(records.CarrierError, match=r"field k .* null at \[1\]\[0\].*field t .*cannot tell.*fill the"):
        call([[], [None, 1, 2], []], ["", text, ""])
    check(
        call([[], [None, 1, 2], [3, 1, 2], []], ["", text[:2], text, ""]),
        ["", text[1::-1], "".join(text[i] for i in (1, 0, 2)), ""],
    )


def test_a_field_of_text_is_not_shifted_against_a_list_that_loses_the_place_of_another(records):
    with pytest.raises(records.CarrierError, match=r"field w .* null at \[0\]\[0\].*field t .*cannot tell"):
        records.BESIDE({"k": [[3, 1, 2]], "t": ["abc"], "w": [[None, 1, 1]]}, type=pa.string(), nulls="drop")
    with pytest.raises(records.CarrierError, match=r"field k .* null at \[0\]\[0\].*field u .*cannot tell"):
        records.COPIED({"k": [[None, 1, 2]], "t": ["abc"], "u": ["cba"]}, type=pa.string(), nulls="drop")
    with pytest.raises(records.CarrierError, match=r"left argument has a null at \[0\]\[0\].*cannot tell"):
        records.KEYED([[None, 1, 2]], {"w": [[None, 1, 1]], "t": ["abc"]}, type=pa.string(), nulls="drop")
    check(records.BESIDE({"k": [[1, 2]], "t": ["ab"], "w": [[None, 1, 1]]}, type=pa.string(), nulls="drop"), ["ba2"])


def test_a_field_of_text_that_is_apart_keeps_its_characters(records):
    check(records.BADGE({"name": ["Al"], "age": [[7, None]]}, type=pa.string(), nulls="drop"), ["Al 7"])
    person = {"name": ["Ann"], "k": [[None, 2, 3]], "w": [[1, 10, 100]]}
    check(records.INITIALS(person, type=pa.string(), nulls="drop"), ["An320"])


def test_a_field_is_not_shifted_against_the_rows_of_another(records):
    with pytest.raises(records.CarrierError, match=r"field v .* null at \[0\]\[0\].*field m .*cannot tell"):
        records.APPLIED({"m": [[[1, None, 3]]], "v": [[None, 20, 30]]}, nulls="drop")
    check(records.APPLIED({"m": [[[None, 2, 3]]], "v": [[None, 20, 30]]}, nulls="drop"), [[130]])


def test_a_row_is_not_shifted_against_the_rows_of_a_matrix_that_meets_every_row(pairs):
    for matrix in ([[10, 20, 30], [40, 50, 60]], [[10, 20], [40, 50, 60]], ["abc", "def"]):
        with pytest.raises(pairs.CarrierError, match=r"left argument has a null at \[1\]\[0\].*gives to every row"):
            pairs.COLUMNS([[1], [None, 1, 2]], matrix, nulls="drop")
    check(pairs.COLUMNS([[None, 1, 2]], [[10, 20], [40, 50]], nulls="drop"), [[[20, 10], [50, 40]]])
