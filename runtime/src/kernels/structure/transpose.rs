//! Transpose and diagonal, which cut rows to the shortest, and dyadic transpose as a series of
//! them (thesis §3.3.8.3). Simple items move in tiles that stay in the cache, and bytes eight by
//! eight within words.

use crate::array::leaves::with_leaves;
use crate::array::{Array, Builder, Cells, Frame};
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::ranks::check_rank;
use crate::language::scalar::Kind;
use crate::language::settings::origin;

const TILE: usize = 16;

/// The offsets of one matrix's rows, and the length of the shortest.
fn shape(matrices: Cells<'_>, matrix: usize) -> (&[usize], usize) {
    let rows = matrices.items(matrix);
    let offsets = &matrices.array.edges(matrices.level + 1)[rows.start..=rows.end];
    (&offsets[..rows.len()], offsets.windows(2).map(|edge| edge[1] - edge[0]).min().unwrap_or(0))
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

fn transpose_simple<T: Plain>(matrices: Cells, leaves: &[T]) -> Array {
    let (mut planes, mut rows) = (Buffer::from_slice(&[0]), Buffer::from_slice(&[0]));
    let mut out = Buffer::<T>::with_capacity(leaves.len());
    for matrix in 0..matrices.count() {
        let (starts, width) = shape(matrices, matrix);
        let (height, before) = (starts.len(), out.len());
        let to = out.spare();
        for first_row in (0..height).step_by(TILE) {
            let band = &starts[first_row..height.min(first_row + TILE)];
            let in_words = if size_of::<T>() == 1 && band.len() == TILE { width / 8 * 8 } else { 0 };
            for column in (0..in_words).step_by(8) {
                for (row, starts) in (first_row..).step_by(8).zip(band.as_chunks::<8>().0) {
                    // SAFETY: the leaves are bytes, and these rows and columns are all in the cut matrix.
                    unsafe {
                        let words = starts.map(|start| leaves.as_ptr().add(start + column).cast::<[u8; 8]>().read());
                        for (column, word) in (column..).zip(transposed_bytes(words)) {
                            to.add(column * height + row).cast::<[u8; 8]>().write(word);
                        }
                    }
                }
            }
            for column in in_words..width {
                for (row, &start) in (first_row..).zip(band) {
                    // SAFETY: the cut matrices have no more leaves than the argument has.
                    unsafe { to.add(column * height + row).write(leaves[start + column]) };
                }
            }
        }
        // SAFETY: every place of this matrix was written.
        unsafe { out.set_len(before + width * height) };
        rows.extend((0..width).map(|column| before + (column + 1) * height));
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
