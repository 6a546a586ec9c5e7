//! Take, drop, rotate, replicate and expand: a simple left argument guides the items on the right.
//!
//! Take, drop and rotate copy runs. Replicate and expand of simple items go to `compress` and
//! `spread`. A mask on other items copies runs too; anything else, and any error, goes item by item.

use super::{compress, spread};
use crate::array::{Array, Builder, PairedCells};
use crate::fail;
use crate::kernels::booleans;
use crate::language::error::{Result, counted};
use crate::language::scalar::{Kind, Scalar};
use std::ops::Range;

/// The level of a builder at which a row's items go.
const ITEMS: usize = 2;

/// Builds one row for each pair, from the left cell and the items and type of the right one.
#[inline]
fn select(
    both: &PairedCells,
    mut row: impl FnMut(usize, Range<usize>, bool, &mut Builder) -> Result<()>,
) -> Result<Array> {
    let right = both.right;
    let mut out = Builder::like(right.rank() + 1, right.array);
    out.reserve(1, both.pairs.count());
    both.pairs.each(|i, j| {
        let text = right.is_text(j);
        row(i, right.items(j), text, &mut out)?;
        out.close(1, text);
        Ok(())
    })?;
    Ok(out.finish(right.array.is_text(0, 0)))
}

pub fn take(both: &PairedCells) -> Result<Array> {
    let (array, level) = (both.right.array, both.right.level + 1);
    select(both, |i, items, text, out| {
        let count = both.left.array.leaf(i).whole("the left argument of ↑")?;
        let kept = items.len().min(count.unsigned_abs() as usize);
        let fills = count.unsigned_abs() as usize - kept;
        if count >= 0 {
            out.copy(array, level, items.start..items.start + kept);
            out.fill(ITEMS, text, fills);
        } else {
            out.fill(ITEMS, text, fills);
            out.copy(array, level, items.end - kept..items.end);
        }
        Ok(())
    })
}

pub fn drop(both: &PairedCells) -> Result<Array> {
    select(both, |i, items, _, out| {
        let count = both.left.array.leaf(i).whole("the left argument of ↓")?;
        let dropped = items.len().min(count.unsigned_abs() as usize);
        let kept = if count >= 0 { items.start + dropped..items.end } else { items.start..items.end - dropped };
        out.copy(both.right.array, both.right.level + 1, kept);
        Ok(())
    })
}

pub fn rotate(both: &PairedCells) -> Result<Array> {
    let (array, level) = (both.right.array, both.right.level + 1);
    select(both, |i, items, _, out| {
        let (count, len) = (both.left.array.leaf(i), items.len().max(1));
        let count = match count {
            Scalar::Float(x) if x.abs() >= crate::language::number::EXACT => libm::fmod(x, len as f64) as i64,
            _ => count.whole("the left argument of ⌽")?,
        };
        let cut = items.start + count.rem_euclid(len as i64) as usize;
        out.reserve(ITEMS, items.len());
        out.copy(array, level, cut..items.end);
        out.copy(array, level, items.start..cut);
        Ok(())
    })
}

pub fn replicate(both: &PairedCells) -> Result<Array> {
    let (counts, array, level) = (both.left.array, both.right.array, both.right.level + 1);
    if let Some(rows) = compress::rows(both).or_else(|| spread::replicate(both)) {
        return Ok(rows);
    }
    select(both, |i, items, _, out| {
        let guide = both.left.items(i);
        let len = match (guide.len(), items.len()) {
            (1, len) | (len, 1) => len,
            (left, right) if left == right => left,
            (left, right) => {
                fail!(Length, "{} on the left, {} on the right", counted(left, "count"), counted(right, "item"))
            }
        };
        if counts.kind() == Kind::Bool && guide.len() == items.len() {
            let mut start = items.start;
            for run in counts.leaves::<u8>()[guide].chunk_by(u8::eq) {
                out.copy(array, level, start..start + run.len() * usize::from(run[0]));
                start += run.len();
            }
            return Ok(());
        }
        let (guide_step, item_step) = (usize::from(guide.len() > 1), usize::from(items.len() > 1));
        for n in 0..len {
            let count = counts.leaf(guide.start + n * guide_step).count("a count of /")?;
            let item = items.start + n * item_step;
            match count {
                0 => {}
                1 => out.copy(array, level, item..item + 1),
                _ => out.gather(array, level, (0..count).map(|_| item)),
            }
        }
        Ok(())
    })
}

pub fn expand(both: &PairedCells) -> Result<Array> {
    let (mask, array, level) = (both.left.array, both.right.array, both.right.level + 1);
    if let Some(rows) = spread::expand(both) {
        return Ok(rows);
    }
    select(both, |i, items, text, out| {
        let mut guide = both.left.items(i);
        let ones = match mask.kind() {
            Kind::Bool => booleans::count(&mask.leaves()[guide.clone()]),
            _ => guide.clone().map(|at| mask.leaf(at).boolean().map(usize::from)).sum::<Result<usize>>()?,
        };
        if ones != items.len() && items.len() != 1 {
            fail!(Length, "{} on the left, {} on the right", counted(ones, "one"), counted(items.len(), "item"));
        }
        let (mut item, step) = (items.start, usize::from(items.len() > 1));
        guide.try_for_each(|at| {
            if mask.leaf(at).boolean()? {
                out.copy(array, level, item..item + 1);
                item += step;
            } else {
                out.fill(ITEMS, text, 1);
            }
            Ok(())
        })
    })
}
