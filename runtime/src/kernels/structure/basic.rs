//! Length, indices, reverse, catenate, laminate, and the functions that only merge axes.
//!
//! Merging axes shares the leaves, and only maps offsets. The rest copy runs of items.

use crate::array::{Array, Builder, Cells, PairedCells};
use crate::heap::{Buffer, Vector};
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::language::settings::origin;

fn root(count: usize) -> Vector {
    Vector::from_slice(&[0, count])
}

/// The cells, unchanged and shared, as major cells.
pub fn as_cells(cells: Cells) -> Array {
    cells.array.regraft(cells.level, vec![root(cells.count())])
}

/// A whole array as the only base result.
pub fn as_one_cell(array: &Array) -> Array {
    as_cells(Cells { array, level: 0 })
}

pub fn length(rows: Cells) -> Array {
    let mut out = Buffer::new();
    out.extend(rows.rows().map(|row| row.len() as i64));
    Array::vector(Kind::Int, out)
}

pub fn indices(counts: Cells) -> Result<Array> {
    let (mut edges, mut total) = (Buffer::from_slice(&[0]), 0_usize);
    counts.each(|at| {
        total = total.saturating_add(counts.array.leaf(at).count("the argument of ⍳")?);
        edges.push(total);
        Ok(())
    })?;
    let (mut out, origin) = (Buffer::with_capacity(total), origin());
    edges.windows(2).for_each(|edge| out.extend((0..edge[1] - edge[0]).map(|n| n as i64 + origin)));
    Ok(Array::rows(Kind::Int, edges, out))
}

/// Makes one axis of each cell's first `axes`, sharing all below: ravel, flatten and `,/`.
pub fn merge_axes(cells: Cells, axes: usize) -> Array {
    let (array, below) = (cells.array, cells.level + axes);
    if array.kind() == Kind::Mixed {
        let mut out = Builder::like(array.rank() - below + 2, array);
        for cell in 0..cells.count() {
            let nodes =
                (cells.level..below).fold(cell..cell + 1, |n, at| array.edges(at)[n.start]..array.edges(at)[n.end]);
            out.copy(array, below, nodes);
            out.close(1, cells.is_text(cell));
        }
        return out.finish(array.is_text(0, 0));
    }
    let edges = if axes == 1 {
        array.levels()[cells.level].clone()
    } else {
        let mut edges: Buffer<usize> = (0..=cells.count()).collect();
        for level in cells.level..below {
            let offsets = array.edges(level);
            edges.iter_mut().for_each(|node| *node = offsets[*node]);
        }
        edges.into_vector()
    };
    array.regraft(below, vec![root(cells.count()), edges])
}

pub fn reverse(rows: Cells) -> Array {
    let mut out = Builder::like(rows.rank() + 1, rows.array);
    out.reserve(out.rank(), rows.array.leaf_count());
    for (row, items) in rows.rows().enumerate() {
        out.gather(rows.array, rows.level + 1, items.rev());
        out.close(1, rows.is_text(row));
    }
    out.finish(rows.array.is_text(0, 0))
}

/// A builder for rows made from both sides, with room for each side once.
fn joint_builder(both: &PairedCells, rank: usize) -> Builder {
    let (left, right) = (both.left.array, both.right.array);
    let mut out = Builder::new(rank, left.needed_kind().join(right.needed_kind()));
    out.reserve(rank, left.leaf_count() + right.leaf_count());
    out
}

pub fn catenate(both: &PairedCells) -> Result<Array> {
    let PairedCells { left, right, pairs } = *both;
    let mut out = joint_builder(both, left.rank() + 1);
    pairs.each(|i, j| {
        out.copy(left.array, left.level + 1, left.items(i));
        out.copy(right.array, right.level + 1, right.items(j));
        out.close(1, left.is_text(i));
        Ok(())
    })?;
    Ok(out.finish(left.array.is_text(0, 0)))
}

pub fn laminate(both: &PairedCells) -> Result<Array> {
    let PairedCells { left, right, pairs } = *both;
    let mut out = joint_builder(both, left.rank() + 2);
    pairs.each(|i, j| {
        out.copy(left.array, left.level, i..i + 1);
        out.copy(right.array, right.level, j..j + 1);
        out.close(1, false);
        Ok(())
    })?;
    Ok(out.finish(left.array.is_text(0, 0)))
}

/// `,\`: each prefix of a list of vectors is one run of the level below them.
pub fn catenate_scan(lists: Cells) -> Array {
    let (array, vectors) = (lists.array, lists.below());
    let mut out = Builder::like(lists.rank() + 1, array);
    for (list, items) in lists.rows().enumerate() {
        for last in items.clone() {
            out.copy(array, vectors.level + 1, vectors.items(items.start).start..vectors.items(last).end);
            out.close(2, vectors.is_text(items.start));
        }
        out.close(1, lists.is_text(list));
    }
    out.finish(array.is_text(0, 0))
}
