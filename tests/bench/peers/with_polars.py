#!/usr/bin/env python3
"""The benchmark's list and string workloads in Polars: with_polars.py WORKLOAD DATA_DIR.

Each workload loads its input and returns the query to time.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import polars as pl
from timing import ABSENT, best_of_rounds

WORKLOADS: dict[str, Callable[[Path], pl.LazyFrame]] = {}
X, ITEM = pl.col("x"), pl.element()


def workload(load: Callable[[Path], pl.LazyFrame]) -> Callable[[Path], pl.LazyFrame]:
    WORKLOADS[load.__name__] = load
    return load


def frame(**columns: pl.Series) -> pl.LazyFrame:
    return pl.DataFrame(columns).rechunk().lazy()


def read_lines(path: Path) -> pl.Series:
    """The words of each line."""
    return pl.Series(path.read_text().splitlines()).str.split(" ").list.filter(ITEM != "")


def read_numbers(path: Path, dtype: type[pl.DataType]) -> pl.Series:
    return read_lines(path).cast(pl.List(dtype))


def flat(lists: pl.Series) -> pl.Series:
    return lists.explode(empty_as_null=False)


@workload
def distinct_words(data: Path) -> pl.LazyFrame:
    return frame(x=flat(read_lines(data / "text.txt"))).select(X.unique(maintain_order=True))


@workload
def event_cut(data: Path) -> pl.LazyFrame:
    return frame(x=read_numbers(data / "events.txt", pl.Float64)).select(X.list.eval(ITEM * (ITEM > 20)).list.sum())


@workload
def event_pairs(data: Path) -> pl.LazyFrame:
    events = frame(x=read_numbers(data / "events.txt", pl.Float64)).with_row_index()
    values = events.explode("x", empty_as_null=True)
    near = (X - pl.col("x_right")).abs() < 1
    return values.join(values, on="index").group_by("index").agg(near.sum()).sort("index").select(X)


@workload
def fused_sum(data: Path) -> pl.LazyFrame:
    a = flat(read_numbers(data / "events.txt", pl.Float64))
    b = a.reverse()
    vectors = frame(a=a, b=b, c=pl.concat([a[1:], a[:1]]), d=pl.concat([b[2:], b[:2]]))
    return vectors.select((pl.col("a") * pl.col("b") + pl.col("c") * pl.col("d")).sum() // 1024)


@workload
def kwic(data: Path) -> pl.LazyFrame:
    lines, word, line = read_lines(data / "text.txt"), pl.col("word"), pl.col("line")
    step = word.str.len_bytes() + 1
    at = (step.cum_sum() - step).over("index")
    return (
        frame(x=lines[: len(lines) // 10])
        .select(word=X, line=X.list.join(" ") + " | ")
        .with_row_index()
        .explode("word", empty_as_null=False)
        .select(word, x=line.str.slice(at) + line.str.head(at))
        .select(X.sort_by(word, maintain_order=True))
    )


@workload
def nesting(data: Path) -> pl.LazyFrame:
    brackets = X.str.extract_all("[()]").explode(empty_as_null=False)
    deepest = (2 * (brackets == "(").cast(pl.Int64) - 1).cum_sum().max()
    text = frame(x=pl.Series([(data / "text.txt").read_text()]))
    return text.select(pl.max_horizontal(deepest, -X.str.starts_with(")").cast(pl.Int64)))


@workload
def peak_rows(data: Path) -> pl.LazyFrame:
    peak = X.list.eval((ITEM - 20).cum_sum()).list.max()
    return frame(x=read_numbers(data / "rows.txt", pl.Int64)).select(peak.fill_null(0).clip(0))


@workload
def remdup_rows(data: Path) -> pl.LazyFrame:
    return frame(x=read_numbers(data / "rows.txt", pl.Int64)).select(X.list.unique(maintain_order=True))


@workload
def sort_rows(data: Path) -> pl.LazyFrame:
    return frame(x=read_numbers(data / "rows.txt", pl.Int64)).select(X.list.sort())


@workload
def sort_words(data: Path) -> pl.LazyFrame:
    words = flat(read_lines(data / "text.txt"))
    return frame(x=words[: len(words) // 4]).select(X.sort())


@workload
def sparse_product(data: Path) -> pl.LazyFrame:
    w = read_numbers(data / "rows.txt", pl.Float64).list.eval(ITEM / 8)
    columns = read_numbers(data / "columns.txt", pl.Int64).list.eval(ITEM - 1)
    x = pl.int_range(1, len(w) + 1, eager=True) % 101 / 8
    entries = frame(w=w, column=columns).with_row_index().explode("w", "column", empty_as_null=True)
    products = entries.select("index", x=pl.col("w") * pl.lit(x).gather(pl.col("column")))
    return products.group_by("index", maintain_order=True).agg(X.sum()).select(X)


@workload
def tokenize(data: Path) -> pl.LazyFrame:
    text = frame(x=pl.Series([(data / "text.txt").read_text()[:-1]]))
    return text.select(X.str.split("\n").explode(empty_as_null=False).str.split(" "))


def weigh(values: pl.Series) -> int:
    return int((values.cast(pl.Int64) * (1 + pl.int_range(1, len(values) + 1, eager=True) % 97)).sum())


def digest(result: pl.Series) -> tuple[int, int, int]:
    lengths = pl.Series([len(result)])
    while result.dtype == pl.List:
        lengths, result = result.list.len(), flat(result)
    if result.dtype == pl.String:
        lengths, result = result.str.len_bytes(), flat(result.cast(pl.Binary).cast(pl.List(pl.UInt8)))
    return len(result), weigh(lengths), weigh((64 * result.cast(pl.Float64)).floor())


def main() -> None:
    name, folder = sys.argv[1:]
    if name not in WORKLOADS:
        sys.exit(ABSENT)
    result, seconds = best_of_rounds(WORKLOADS[name](Path(folder)).collect)
    print(*digest(result.to_series()), seconds)


if __name__ == "__main__":
    main()
