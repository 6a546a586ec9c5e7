//! Picking items: first, index, select and pick; and putting arrays side by side.
//!
//! The nodes are all found first and then gathered in one loop, in which misses of the cache overlap.

use crate::array::{Array, Builder, Cells, Frame, PairedCells, Value};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::{Result, counted};
use crate::language::ranks;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::origin;
use std::ops::Range;

#[inline]
fn child(index: Scalar, children: Range<usize>, origin: i64) -> Result<usize> {
    let len = children.len();
    match usize::try_from(index.whole("an index")?.saturating_sub(origin)) {
        Ok(place) if place < len => Ok(children.start + place),
        _ => fail!(Index, "index {index} is outside a row of {} (⎕IO is {origin})", counted(len, "item")),
    }
}

pub fn first(rows: Cells) -> Array {
    let mut out = Builder::like(rows.rank(), rows.array);
    for (row, items) in rows.rows().enumerate() {
        if items.is_empty() {
            out.fill(1, rows.is_text(row), 1)
        } else {
            out.copy(rows.array, rows.level + 1, items.start..items.start + 1)
        }
    }
    out.finish(rows.array.is_text(0, 0))
}

pub fn item(both: &PairedCells) -> Result<Array> {
    let (PairedCells { left, right, pairs }, origin) = (both, origin());
    let (mut out, mut nodes) = (Builder::like(right.rank(), right.array), Buffer::with_capacity(pairs.count()));
    pairs.each(|i, j| child(left.array.leaf(i), right.items(j), origin).map(|node| nodes.push(node)))?;
    out.gather(right.array, right.level + 1, nodes.iter().copied());
    Ok(out.finish(right.array.is_text(0, 0)))
}

pub fn select(both: &PairedCells) -> Result<Array> {
    let (PairedCells { left, right, pairs }, origin) = (both, origin());
    let (mut out, mut nodes) = (Builder::like(right.rank() + 1, right.array), Buffer::new());
    pairs.each(|i, j| {
        nodes.clear();
        left.items(i)
            .try_for_each(|at| child(left.array.leaf(at), right.items(j), origin).map(|node| nodes.push(node)))?;
        out.gather(right.array, right.level + 1, nodes.iter().copied());
        out.close(1, right.is_text(j));
        Ok(())
    })?;
    Ok(out.finish(right.array.is_text(0, 0)))
}

/// The item of `array` at each of the paths, which are the rows of `paths`.
pub fn pick(paths: &Array, array: &Array, datum: usize) -> Result<Array> {
    let (rows, depth, origin) = (Cells { array: paths, level: paths.rank() - 1 }, array.rank() - datum, origin());
    let (frame, mut out) = (Frame::of(paths, rows.level), Builder::like(datum + 1, array));
    let mut nodes = Buffer::with_capacity(rows.count());
    let picked = rows.each(|row| {
        let path = rows.items(row);
        if path.len() != depth {
            fail!(Rank, "the path has length {}, but the array has rank {depth} above its items", path.len());
        }
        let node = path
            .enumerate()
            .try_fold(0, |node, (level, at)| child(paths.leaf(at), array.children(level, node), origin))?;
        nodes.push(node);
        Ok(())
    });
    picked.map_err(|error| frame.locate(error, "path"))?;
    out.gather(array, depth, nodes.iter().copied());
    Ok(frame.carry(&out.finish(array.is_text(0, 0)), Some(array)))
}

pub fn strand(items: &[&Value]) -> Result<Value> {
    let rank = ranks::strand(items.iter().map(|item| item.rank()))?;
    let mut out = Builder::new(rank.axes, Kind::Bool);
    for item in items {
        match item.scalar() {
            Some(scalar) => out.push_singleton(1, scalar),
            None => out.copy(&item.unpacked(rank.axes - 1), 0, 0..1),
        }
    }
    Ok(Value::from(out.finish(false)).with_implicit(rank.implicit))
}

/// For `(A B)←C`: C, once it is known to have a major cell for each name. One item serves them all.
pub fn unpack(names: &Array, array: &Array, datum: usize) -> Result<Array> {
    let count = names.leaf(0).count("a count")?;
    if array.rank() == datum {
        return crate::kernels::structure::reshape::reshape(names, array, datum);
    }
    if array.count(1) != count {
        fail!(Length, "{} on the left, {} on the right", counted(count, "item"), array.count(1));
    }
    Ok(array.clone())
}

/// The array's shape, with the number of each leaf from 1. A selection of it says which it selects.
pub fn leaf_numbers(leaves: Cells) -> Array {
    Array::vector(Kind::Int, (1..=leaves.count() as i64).collect())
}

/// The ravel of the mask that the right operand of `@` gives for an array.
pub fn mask(mask: &Array, array: &Array) -> Result<Array> {
    if mask.rank() != array.rank() {
        fail!(Rank, "the right operand of @ gives rank {}, but the array has rank {}", mask.rank(), array.rank());
    }
    if (0..mask.rank()).any(|level| mask.edges(level) != array.edges(level)) {
        fail!(Length, "the right operand of @ must give a boolean for each leaf, in the array's shape");
    }
    if mask.kind() == Kind::Bool && mask.rank() > 0 {
        return Ok(mask.regraft(mask.rank(), vec![Buffer::from_slice(&[0, mask.leaf_count()]).into_vector()]));
    }
    let leaves = Cells { array: mask, level: mask.rank() };
    leaves.map(Kind::Bool, |at| Ok(Scalar::Int(mask.leaf(at).boolean()?.into())))
}
