//! Transpose and diagonal, which cut rows to the shortest, and dyadic transpose as a series of
//! them (thesis §3.3.8.3), or of a rectangle in one pass. Simple items move in tiles that stay in the cache: bytes eight by
//! eight within words, and words four by four within vectors.

use crate::array::leaves::with_leaves;
use crate::array::{Array, Builder, Cells, Frame};
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::ranks::check_rank;
use crate::language::scalar::Kind;
use crate::language::settings::origin;
use crate::process::cpu;

/// A tile has this many rows, and a strip of tiles this many columns.
const TILE: usize = 16;
const STRIP: usize = 256;

/// The starts of some rows, and the length of the shortest.
fn cut(offsets: &[usize]) -> (&[usize], usize) {
    let lengths = offsets.iter().zip(&offsets[1..]).map(|(start, end)| end - start);
    let width = cpu::vectorised!(lengths.fold(usize::MAX, usize::min));
    (&offsets[..offsets.len() - 1], if width == usize::MAX { 0 } else { width })
}

fn shape(matrices: Cells<'_>, matrix: usize) -> (&[usize], usize) {
    let rows = matrices.items(matrix);
    cut(&matrices.array.edges(matrices.level + 1)[rows.start..=rows.end])
}

pub fn transpose(matrices: Cells) -> Array {
    let array = matrices.array;
    if matrices.rank() == 2 && array.kind() != Kind::Mixed {
        return with_leaves!(array, |leaves| transpose_simple(matrices, leaves));
    }
    let mut out = Builder::like(matrices.rank() + 1, array);
    for matrix in 0..matrices.count() {
        let (starts, width) = shape(matrices, matrix);
        for column in 0..width {
            out.gather(array, matrices.level + 2, starts.iter().map(|start| start + column));
            out.close(2, false);
        }
        out.close(1, matrices.is_text(matrix));
    }
    out.finish(array.is_text(0, 0))
}

/// Swaps the corners of squares of eight, then of four, then of two.
#[inline(always)]
fn transposed_bytes(rows: [[u8; 8]; 8]) -> [[u8; 8]; 8] {
    let mut words = rows.map(u64::from_le_bytes);
    for (half, mask) in [(4, 0x0000_0000_FFFF_FFFF), (2, 0x0000_FFFF_0000_FFFF), (1, 0x00FF_00FF_00FF_00FF_u64)] {
        for pair in 0..4 {
            let row = pair / half * 2 * half + pair % half;
            let differences = (words[row] >> (8 * half) ^ words[row + half]) & mask;
            words[row] ^= differences << (8 * half);
            words[row + half] ^= differences;
        }
    }
    words.map(u64::to_le_bytes)
}

/// Writes the columns of the rows with these offsets, and gives their number.
///
/// # Safety
/// `to` has room for as many leaves as the rows have.
pub unsafe fn columns<T: Plain>(offsets: &[usize], leaves: &[T], to: *mut T) -> usize {
    let (starts, width) = cut(offsets);
    assert!(offsets[starts.len()] <= leaves.len());
    // SAFETY: the rows are within the leaves, and the caller has made room.
    unsafe { write_columns(starts, width, leaves.as_ptr(), to) };
    width
}

/// # Safety
/// There are `width` leaves from each start, and `to` has room for them all.
unsafe fn write_columns<T: Plain>(starts: &[usize], width: usize, from: *const T, to: *mut T) {
    let height = starts.len();
    #[cfg(target_arch = "x86_64")]
    if size_of::<T>() == 8 && width.min(height) >= 4 && cpu::has_avx2() {
        // SAFETY: these are the rows of the cut matrix, and the processor has AVX2.
        return unsafe { in_squares(starts, width, from.cast(), to.cast()) };
    }
    // A narrow matrix has so few columns that long bands of it stay in the cache.
    let rows = if width < 8 { 16 * TILE } else { TILE };
    for first_column in (0..width).step_by(STRIP) {
        let strip = first_column..width.min(first_column + STRIP);
        for (first_row, band) in (0..).step_by(rows).zip(starts.chunks(rows)) {
            let in_words = if size_of::<T>() == 1 && band.len() == TILE { strip.len() / 8 * 8 } else { 0 };
            // SAFETY: these rows and columns are all in the cut matrix, and words are read only of bytes.
            unsafe {
                for column in (first_column..first_column + in_words).step_by(8) {
                    for (row, starts) in (first_row..).step_by(8).zip(band.as_chunks::<8>().0) {
                        let words = starts.map(|start| from.add(start + column).cast::<[u8; 8]>().read());
                        for (column, word) in (column..).zip(transposed_bytes(words)) {
                            to.add(column * height + row).cast::<[u8; 8]>().write(word);
                        }
                    }
                }
                for column in first_column + in_words..strip.end {
                    let (from, to) = (from.add(column), to.add(column * height + first_row));
                    cpu::prefetch(to.wrapping_add(TILE));
                    cpu::prefetch(to.wrapping_add(TILE + TILE / 2));
                    band.iter().enumerate().for_each(|(row, &start)| to.add(row).write(from.add(start).read()));
                }
            }
        }
    }
}

/// Both sides are at least 4. The last squares overlap those before them.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
unsafe fn in_squares(starts: &[usize], width: usize, from: *const f64, to: *mut f64) {
    use std::arch::x86_64::{_mm256_loadu2_m128d, _mm256_storeu_pd, _mm256_unpackhi_pd, _mm256_unpacklo_pd};
    /// A line of the cache for each of so many rows stays there until its next columns are due.
    const BAND: usize = 256;
    let height = starts.len();
    for band in (0..height).step_by(BAND) {
        for left in (0..width).step_by(4).map(|left| left.min(width - 4)) {
            for top in (band..height.min(band + BAND)).step_by(4).map(|top| top.min(height - 4)) {
                let rows = &starts[top..top + 4];
                for column in [left, left + 2] {
                    // SAFETY: the square is within both matrices.
                    unsafe {
                        let pairs = |row: usize| {
                            _mm256_loadu2_m128d(from.add(rows[row + 2] + column), from.add(rows[row] + column))
                        };
                        let (even, odd, to) = (pairs(0), pairs(1), to.add(column * height + top));
                        _mm256_storeu_pd(to, _mm256_unpacklo_pd(even, odd));
                        _mm256_storeu_pd(to.add(height), _mm256_unpackhi_pd(even, odd));
                    }
                }
            }
        }
    }
}

fn transpose_simple<T: Plain>(matrices: Cells, leaves: &[T]) -> Array {
    let (mut planes, mut rows) = (Buffer::from_slice(&[0]), Buffer::from_slice(&[0]));
    let mut out = Buffer::<T>::with_capacity(leaves.len());
    for matrix in matrices.rows() {
        let (height, before) = (matrix.len(), out.len());
        // SAFETY: the cut matrices have no more leaves than the argument has, and each is written whole.
        unsafe {
            let width =
                columns(&matrices.array.edges(matrices.level + 1)[matrix.start..=matrix.end], leaves, out.spare());
            out.set_len(before + width * height);
            rows.extend((0..width).map(|column| before + (column + 1) * height));
        }
        planes.push(rows.len() - 1);
    }
    let root = Buffer::from_slice(&[0, matrices.count()]).into_vector();
    Array::rows(matrices.array.kind(), rows, out).regraft(1, vec![root, planes.into_vector()])
}

pub fn diagonal(matrices: Cells) -> Array {
    let mut out = Builder::like(matrices.rank(), matrices.array);
    for matrix in 0..matrices.count() {
        let (starts, width) = shape(matrices, matrix);
        out.gather(
            matrices.array,
            matrices.level + 2,
            starts.iter().take(width).enumerate().map(|(n, start)| start + n),
        );
        out.close(1, matrices.is_text(matrix));
    }
    out.finish(matrices.array.is_text(0, 0))
}

/// A rectangle with some leaves. `order` has the axis that each of the result's comes from.
fn permuted<T: Plain>(array: &Array, leaves: &[T], order: &[usize]) -> Array {
    let (last, length) = (order.len() - 1, |axis: usize| array.edges(axis)[1]);
    let (mut starts, mut levels, mut nodes) = (Buffer::from_slice(&[0]), Vec::new(), 1);
    for &axis in order {
        levels.push((0..nodes + 1).map(|node| node * length(axis)).collect::<Buffer<_>>().into_vector());
        nodes *= length(axis);
        if axis != last {
            let stride = leaves.len() / array.count(axis + 1);
            let mut longer = Buffer::with_capacity(starts.len() * length(axis));
            starts.iter().for_each(|start| longer.extend((0..length(axis)).map(|place| start + place * stride)));
            starts = longer;
        }
    }
    let (width, mut out) = (length(last), Buffer::<T>::with_capacity(leaves.len()));
    let height: usize = order.iter().rev().take_while(|&&axis| axis != last).map(|&axis| length(axis)).product();
    for rows in starts.chunks(height) {
        if let &[start] = rows {
            out.extend_from_slice(&leaves[start..start + width]);
            continue;
        }
        // SAFETY: each row of the argument has its turn once, and is written whole.
        unsafe {
            write_columns(rows, width, leaves.as_ptr(), out.spare());
            out.set_len(out.len() + height * width);
        }
    }
    Array::from_levels(array.kind(), levels, out.into_vector()).known_as_rectangle(true)
}

pub fn reorder(vector: &Array, array: &Array, datum: usize) -> Result<Array> {
    if vector.rank() != 1 {
        fail!(Rank, "the left argument of ⍉ must be a vector, but has rank {}", vector.rank());
    }
    check_rank(vector.leaf_count() + datum)?;
    let mut axes: Vec<i64> =
        (0..vector.leaf_count()).map(|at| vector.leaf(at).whole("an axis of ⍉")).collect::<Result<_>>()?;
    if let Some(axis) = axes.iter().find(|&&axis| axis < origin() || (axis > origin() && !axes.contains(&(axis - 1)))) {
        fail!(
            Domain,
            "the left argument of ⍉ must hold every axis from {} to its largest, so {axis} is out of place",
            origin()
        );
    }
    let mut array = array.promoted(axes.len() + datum).with_implicit(0);
    let first = array.rank() - datum - axes.len();
    array.pack();
    let merges_none = (1..axes.len()).all(|at| !axes[..at].contains(&axes[at]));
    if merges_none
        && !axes.is_sorted()
        && array.kind() != Kind::Mixed
        && array.leaf_count() > 0
        && array.test_rectangle()
    {
        let mut order = Vec::from_iter(0..array.rank());
        order[first..first + axes.len()].sort_by_key(|axis| axes[axis - first]);
        return Ok(with_leaves!(&array, |leaves| permuted(&array, leaves, &order)));
    }
    let apply = |array: &Array, kernel: fn(Cells) -> Array, axis: usize| {
        Frame::of(array, first + axis).carry(&kernel(Cells { array, level: first + axis }), Some(array))
    };
    while !axes.is_sorted() {
        for axis in 0..axes.len() - 1 {
            if axes[axis] > axes[axis + 1] {
                axes.swap(axis, axis + 1);
                array = apply(&array, transpose, axis);
            }
        }
    }
    while let Some(axis) = axes.windows(2).position(|pair| pair[0] == pair[1]) {
        axes.remove(axis);
        array = apply(&array, diagonal, axis);
    }
    Ok(array)
}
