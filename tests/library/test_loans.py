"""Fused loops and kernels on a host's own memory, which they may neither change nor stray from."""

import ctypes
import mmap

import numpy as np
import pyarrow as pa
import pytest
from conftest import load

PAGE = mmap.PAGESIZE
# The result's base rank, and the body.
BODIES = [
    *[(0, body) for body in ("+/V=⌽V", "+/V∊3↑V", "+/,V∘.=3↑V", "V≡⌽V", "⍴∪V", "⊃V⍳¯1↑V")],
    *[(1, body) for body in ("V", "⌽V", "3⌽V", "1↓V", "¯9↑V", "V,V", "V[⍋V]", "⍒V", "∪V", "≠V", "V⍳V", "V~2↑V")],
    *[(1, body) for body in ("(V≠⊃V)/V", "2/V", "⍸V=⊃V", "(2↑V)⍷V", "2=/V", "((V⍳V)=⍳⍴V)/V", "V⊣V[⍳1⌊⍴V]←⊃⌽V")],
    *[(2, body) for body in ("=V", "(V≠⊃V)⊆V", "⍉V (⌽V)", "∪{1}(V≠⊃V)⊆V", "W[⍋{1}W←(V=⊃V)⊂V]")],
]
NUMERIC = [(0, "+/(V>2)/V"), (0, "⌈/0,V"), (0, "V+.×V"), (1, "+\\V"), (1, "⌈\\⌽V"), (1, "V×V+1"), (1, "⌊V÷2")]


def guarded(values, spare):
    """A read-only copy between two pages that cannot be read: at the start, or with `spare` bytes after it."""
    size = -(-(values.nbytes + 128) // PAGE) * PAGE
    pages = np.frombuffer(mmap.mmap(-1, size + 2 * PAGE), np.uint8)
    start = PAGE if spare is None else PAGE + size - spare - values.nbytes
    copy = pages[start : start + values.nbytes]
    copy[:] = values.view(np.uint8)
    for first, length, access in ((0, len(pages), 0), (PAGE, size, mmap.PROT_READ)):
        assert (
            ctypes.CDLL(None).mprotect(ctypes.c_void_p(pages.ctypes.data + first), ctypes.c_size_t(length), access) == 0
        )
    return pa.py_buffer(copy)


@pytest.mark.parametrize("flags", [(), ("-O0",)])
def test_lent_and_copied_arguments_give_the_same(build, tmp_path, flags):
    bodies = BODIES + NUMERIC
    source = "".join(f"∇R:{rank}:0←F{n} V:1:0;W\nR←{body}\n∇\n" for n, (rank, body) in enumerate(bodies))
    (tmp_path / "loans.apl").write_text(source, "utf-8")
    loans, rng = load(build(tmp_path / "loans.apl", *flags) / "loans.py"), np.random.default_rng(1)
    for lengths in ([0, *rng.integers(0, 20, 700), 1, 0], [5001], [1, 2500, 2503]):
        offsets = np.append(0, np.cumsum(lengths))
        rows, numbers = len(lengths), rng.integers(0, 6, offsets[-1])
        for leaves in (numbers, numbers / 2, (97 + numbers).astype(np.uint8)):
            is_text = leaves.dtype == np.uint8
            # Only a slice is lent, as the rows after it are its padding. An odd address is copied.
            for spare, after in ((None, 0), (0, 0), (None, 8), (0, 8), (3, 8)):
                step = 8 // leaves.itemsize
                edges = guarded(np.append(offsets, offsets[-1] + step * np.arange(1, after + 1)), spare)
                padded = np.append(leaves, np.full(after * step, 120, leaves.dtype))
                data = guarded(padded, spare)
                if is_text:
                    lent = pa.Array.from_buffers(pa.large_string(), rows + after, [None, edges, data])[:rows]
                    copied = lent.cast(pa.string_view())
                else:
                    items = pa.Array.from_buffers(pa.from_numpy_dtype(leaves.dtype), len(padded), [None, data])
                    kind = pa.large_list(items.type)
                    lent = pa.Array.from_buffers(kind, rows + after, [None, edges], children=[items])[:rows]
                    copied = lent.cast(pa.list_(pa.int8() if leaves is numbers else pa.float32()))
                for number in range(len(BODIES if is_text else bodies)):
                    function = getattr(loans, f"F{number}")
                    assert function(lent).equals(function(copied)), bodies[number]


def test_a_large_column_without_padding_is_cut_before_its_last_rows(rows):
    lengths = np.array([0, *[3, 0, 1] * 50_000, 0])
    offsets, leaves = np.append(0, np.cumsum(lengths)), np.arange(lengths.sum())
    items = pa.Array.from_buffers(pa.int64(), len(leaves), [None, guarded(leaves, 0)])
    column = pa.LargeListArray.from_arrays(offsets, items)
    assert rows.SCALED(items).equals(pa.array(10 * leaves))
    assert rows.SUM(column).to_pylist() == [sum(row) for row in column.to_pylist()]
    assert rows.REMDUP(column).equals(column)


def shifted(array, shift):
    """The same array, with each of its buffers that many bytes past an aligned address."""
    own = array.buffers()[: None if array.type.num_fields == 0 else 2]
    buffers = [buffer and pa.py_buffer(np.frombuffer(bytes(shift) + buffer, np.uint8, offset=shift)) for buffer in own]
    children = [shifted(array.values, shift)] if array.type.num_fields else None
    return pa.Array.from_buffers(array.type, len(array), buffers, children=children)


@pytest.mark.parametrize("shift", [1, 4])
def test_buffers_need_not_be_aligned(rows, shift):
    numbers, words = [[], [1, 2, 1], [], [3] * 700, []] * 200, ["", "banana", "é" * 20, ""] * 200
    items = (pa.int16(), pa.int32(), pa.int64(), pa.uint64(), pa.float32(), pa.float64())
    columns = [pa.array(numbers, kind(item)) for item in items for kind in (pa.list_, pa.large_list)]
    for column in columns + [pa.array(words, kind) for kind in (pa.string(), pa.large_string(), pa.string_view())]:
        assert rows.REMDUP(shifted(column, shift)[:-20]).equals(rows.REMDUP(column[:-20])), column.type
    assert rows.SUM(np.frombuffer(bytes(shift) + np.arange(9.0).tobytes(), offset=shift)).to_pylist() == [36]


@pytest.mark.parametrize("kind", ["bool", "int8", "int16", "int32", "uint8", "uint32"])
def test_a_narrow_flat_column_is_read_where_it_lies(build, tmp_path, kind):
    source = "∇R:0:0←F X:0:0\nR←X+3×X\n∇\n∇R:0:0←A:0:0 G X:0:0\nR←A≠X\n∇\n∇R:0:0←H X:0:0\nR←X÷2\n∇\n"
    (tmp_path / "narrow.apl").write_text(source, "utf-8")
    narrow, rng = load(build(tmp_path / "narrow.apl") / "narrow.py"), np.random.default_rng(1)
    low, high = (0, 1) if kind == "bool" else (np.iinfo(kind).min, np.iinfo(kind).max)
    values = rng.integers(low, high, 200_000, endpoint=True)
    stored = np.packbits(values, bitorder="little") if kind == "bool" else values.astype(kind)
    whole = pa.Array.from_buffers(pa.from_numpy_dtype(np.dtype(kind)), len(values), [None, guarded(stored, 0)])
    for part in (slice(None), slice(64, 9000), slice(3, 9000), slice(8, None), slice(0, 199_999)):
        column, own = whole[part], values[part]
        assert np.array_equal(narrow.F(column), 4 * own)
        assert np.array_equal(narrow.G(column, whole[: len(own)]), own != values[: len(own)])
        assert np.array_equal(narrow.H(column), own / 2)


@pytest.mark.parametrize("kind", ["bool", "int8", "uint8", "uint16", "int32"])
def test_narrow_rows_are_read_where_they_lie(rows, kind):
    rng = np.random.default_rng(1)
    for high in [1] if kind == "bool" else [np.iinfo(kind).max // 2, np.iinfo(kind).max]:
        values = rng.integers(0, high, 240_000, endpoint=True)
        stored = np.packbits(values, bitorder="little") if kind == "bool" else values.astype(kind)
        items = pa.Array.from_buffers(pa.from_numpy_dtype(np.dtype(kind)), len(values), [None, guarded(stored, 0)])
        long = [0, 0, 8000, 8000, 8003, 100_001, 239_000, 240_000, 240_000]
        columns = [pa.FixedSizeListArray.from_arrays(items, size) for size in (3, 4000)]
        for offsets in (long, np.arange(0, 240_001, 8), np.append(0, np.sort(rng.integers(0, 240_001, 30_000)))):
            columns += [lists.from_arrays(offsets, items) for lists in (pa.ListArray, pa.LargeListArray)]
        for column in columns:
            for part in (column, column[2:], column[4:-1]):
                expected = [[int(leaf) for leaf in row] for row in part.to_pylist()]
                assert rows.SUM(part).to_pylist() == list(map(sum, expected))
                assert rows.SAME(part).to_pylist() == expected
