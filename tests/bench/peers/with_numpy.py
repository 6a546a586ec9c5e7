#!/usr/bin/env python3
"""The benchmark's workloads in NumPy and Awkward Array: with_numpy.py WORKLOAD DATA_DIR.

Each workload loads its input and returns the kernel to time. `ak.str` needs PyArrow.
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeAlias

import awkward as ak
import numpy as np
from timing import ABSENT, best_of_rounds

Result: TypeAlias = np.ndarray | np.integer | int | ak.Array
Kernel = Callable[[], Result]
WORKLOADS: dict[str, Callable[[Path], Kernel]] = {}


def workload(load: Callable[[Path], Kernel]) -> Callable[[Path], Kernel]:
    WORKLOADS[load.__name__] = load
    return load


def read_numbers(path: Path, dtype: type) -> tuple[np.ndarray, np.ndarray]:
    """Flat values, and the offsets of the lines."""
    raw = path.read_bytes()
    text = np.frombuffer(raw, np.uint8)
    inside = text > ord(" ")
    offsets = np.searchsorted(np.flatnonzero(inside[:-1] > inside[1:]), np.flatnonzero(text == ord("\n")))
    return np.fromstring(raw, dtype, sep=" "), np.append(0, offsets)


def read_size(data: Path, which: int) -> int:
    return int((data / "sizes.txt").read_text().split()[which])


def read_text(data: Path) -> ak.Array:
    return ak.Array([(data / "text.txt").read_text()[:-1]])


def split(text: ak.Array) -> ak.Array:
    return ak.str.split_pattern(ak.str.split_pattern(text, "\n")[0], " ")


def eighths(count: int, modulus: int) -> np.ndarray:
    return np.arange(1, count + 1) % modulus / 8


def ragged(values: np.ndarray, offsets: np.ndarray) -> ak.Array:
    return ak.Array(ak.contents.ListOffsetArray(ak.index.Index64(offsets), ak.contents.NumpyArray(values)))


def reduce_rows(ufunc: np.ufunc, values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """`reduceat`, with zero for an empty row."""
    result, filled = np.zeros(len(offsets) - 1, values.dtype), offsets[:-1] < offsets[1:]
    result[filled] = ufunc.reduceat(values, offsets[:-1][filled])
    return result


def by_length(lengths: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each length and its rows, which together are a rectangle."""
    return ((int(n), np.flatnonzero(lengths == n)) for n in np.flatnonzero(np.bincount(lengths)))


def classify(words: ak.Array) -> tuple[ak.Array, np.ndarray]:
    """The distinct words in order of first appearance, and each word's place among them."""
    encoded = ak.str.to_categorical(words)
    return ak.categories(encoded), encoded.layout.index.data


@workload
def collatz(data: Path) -> Kernel:
    n = read_size(data, 1)

    def kernel() -> Result:  # all paths advance together; 3x+1 is h+5h+4 for h=x>>1
        x, steps = np.arange(2, n + 1), 0
        while len(x):
            steps += len(x)
            odd = x & 1
            x >>= 1
            odd *= 5 * x + 4
            x += odd
            x = x[x != 1]
        return steps

    return kernel


@workload
def distinct_words(data: Path) -> Kernel:
    words = ak.to_packed(ak.flatten(split(read_text(data))))
    return lambda: classify(words)[0]


@workload
def event_cut(data: Path) -> Kernel:
    pt, offsets = read_numbers(data / "events.txt", np.float64)
    return lambda: ak.sum(ragged(pt * (pt > 20), offsets), axis=1)


@workload
def event_pairs(data: Path) -> Kernel:
    pt, offsets = read_numbers(data / "events.txt", np.float64)

    def kernel() -> Result:
        lengths = np.diff(offsets)
        pairs = lengths.copy()
        for n, events in by_length(lengths):
            columns = pt[np.arange(n)[:, None] + offsets[events]]
            pairs[events] += 2 * sum((np.abs(columns[:i] - columns[i]) < 1).sum(axis=0) for i in range(1, n))
        return pairs

    return kernel


@workload
def fused_sum(data: Path) -> Kernel:
    a, _ = read_numbers(data / "events.txt", np.float64)
    b = a[::-1].copy()
    c, d = np.roll(a, -1), np.roll(b, -2)
    return lambda: int((a @ b + c @ d) // 1024)


@workload
def kwic(data: Path) -> Kernel:
    lines = split(read_text(data))
    lines = ak.to_packed(lines[: len(lines) // 10])

    def kernel() -> Result:  # spell each line twice over, so that every rotation is a slice
        words, counts = ak.flatten(lines), ak.num(lines).to_numpy()
        distinct, classes = classify(words)
        ranks = np.argsort(ak.argsort(distinct).to_numpy()).astype(np.min_scalar_type(len(distinct)))
        order = np.argsort(ranks[classes], kind="stable")
        spelled = ak.str.replace_slice(ak.str.join(lines, " "), sys.maxsize, sys.maxsize, " | ")
        doubled = ak.to_packed(ak.str.repeat(spelled, 2)).layout
        sizes, steps = ak.str.length(spelled).to_numpy(), ak.str.length(words).to_numpy() + 1
        line = np.repeat(np.arange(len(lines)), counts)
        starts = (np.cumsum(steps) - steps + 2 * line + (np.cumsum(sizes) - sizes)[line])[order]
        bounds = map(ak.index.Index64, (starts, starts + sizes[line[order]]))
        return ak.to_packed(ak.contents.ListArray(*bounds, doubled.content, parameters=doubled.parameters))

    return kernel


@workload
def matrix_product(data: Path) -> Kernel:
    n = read_size(data, 3)
    a, b = (eighths(n * n, modulus).reshape(n, n) for modulus in (101, 103))
    return lambda: a @ b.T


@workload
def nesting(data: Path) -> Kernel:
    text = np.fromfile(data / "text.txt", np.uint8)

    def kernel() -> Result:
        brackets = text[np.flatnonzero((text == ord("(")) | (text == ord(")")))]
        return np.cumsum(np.where(brackets == ord("("), 1, -1)).max(initial=-int(text[0] == ord(")")))

    return kernel


@workload
def peak_rows(data: Path) -> Kernel:
    v, offsets = read_numbers(data / "rows.txt", np.int64)

    def kernel() -> Result:  # one running total; each row's peak is taken from where the row starts
        totals = v - 20
        np.cumsum(totals, out=totals)
        before = np.where(offsets > 0, totals[offsets - 1], 0)[:-1]
        return np.maximum(reduce_rows(np.maximum, totals, offsets) - before, 0) * (np.diff(offsets) > 0)

    return kernel


@workload
def primes(data: Path) -> Kernel:
    n = read_size(data, 0)

    def kernel() -> Result:  # the triangle, one divisor at a time: // by a scalar is vectorized
        numbers, divisors = np.arange(1, n + 1, dtype=np.min_scalar_type(n)), np.zeros(n, np.min_scalar_type(n))
        for d in range(1, n + 1):
            rest = numbers[d - 1 :]
            divisors[d - 1 :] += rest // d * d == rest
        return np.count_nonzero(divisors == 2)

    return kernel


@workload
def remdup_rows(data: Path) -> Kernel:
    v, offsets = read_numbers(data / "rows.txt", np.int64)

    def kernel() -> Result:  # the first place of each (row, value): by table if the range is small
        rows, low = len(offsets) - 1, int(v.min())
        span, codes = int(v.max()) - low + 1, v
        if not (small := rows * span <= 8 * len(v)):
            low, span, codes = 0, len(v), np.unique_inverse(v).inverse_indices
        keys = np.repeat(np.arange(rows) * span - low, np.diff(offsets))
        keys += codes
        if small:
            places = np.arange(len(v), dtype=np.min_scalar_type(len(v)))
            first = np.full(rows * span, len(v), places.dtype)
            np.minimum.at(first, keys, places)
            kept = np.flatnonzero(first[keys] == places)
        else:
            kept = np.sort(np.unique(keys, return_index=True)[1])
        return ragged(v[kept], np.searchsorted(kept, offsets))

    return kernel


@workload
def sort_rows(data: Path) -> Kernel:
    v, offsets = read_numbers(data / "rows.txt", np.int64)

    def kernel() -> Result:
        result = np.empty_like(v)
        for n, rows in by_length(np.diff(offsets)):
            places = offsets[rows, None] + np.arange(n)
            result[places] = np.sort(v[places], axis=1)
        return ragged(result, offsets)

    return kernel


@workload
def sort_words(data: Path) -> Kernel:
    words = ak.flatten(split(read_text(data)))
    words = ak.to_packed(words[: len(words) // 4])

    def kernel() -> Result:  # sort the distinct words, and repeat each
        distinct, classes = classify(words)
        order = ak.argsort(distinct).to_numpy()
        return ak.to_packed(distinct[np.repeat(order, np.bincount(classes)[order])])

    return kernel


@workload
def sparse_product(data: Path) -> Kernel:
    v, offsets = read_numbers(data / "rows.txt", np.int64)
    columns = read_numbers(data / "columns.txt", np.int64)[0] - 1
    w, x = v / 8, eighths(len(offsets) - 1, 101)
    return lambda: reduce_rows(np.add, w * x.take(columns), offsets)


@workload
def subscripts(data: Path) -> Kernel:
    n = read_size(data, 2)
    a, i = (np.arange(1, n**3 + 1) % 1009).reshape(n, n, n), 7 * np.arange(1, n + 1) % n
    return lambda: a[:, ::-1, 1::2][..., ::-1][..., 1:][i]


@workload
def tokenize(data: Path) -> Kernel:
    text = read_text(data)
    return lambda: split(text)


def weigh(values: np.ndarray) -> int:
    return int(values.astype(np.int64) @ (1 + np.arange(1, len(values) + 1) % 97))


def digest(result: Result) -> tuple[int, int, int]:
    if isinstance(result, ak.Array):
        result = ak.without_parameters(result)  # strings become rows of bytes
        leaves = ak.ravel(result).to_numpy()
        lengths = ak.ravel(ak.num(result, axis=-1)).to_numpy() if result.ndim > 1 else np.array([len(result)])
    else:
        result = np.atleast_1d(result)
        lengths, leaves = np.full(result.shape[:-1], result.shape[-1]).ravel(), result.ravel()
    return len(leaves), weigh(lengths), weigh(np.floor(64.0 * leaves))


def main() -> None:
    name, folder = sys.argv[1:]
    if name not in WORKLOADS:
        sys.exit(ABSENT)
    result, seconds = best_of_rounds(WORKLOADS[name](Path(folder)))
    print(*digest(result), seconds)


if __name__ == "__main__":
    main()
