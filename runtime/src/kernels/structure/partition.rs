//! Cutting rows into pieces: partition, cut, and the windows of a reduction.
//!
//! With a boolean for each item, the pieces' offsets are read off the mask, 64 items at a time, and
//! the items are compressed or copied whole. With an integer for each, `⊆` is a compress by
//! their signs, under offsets from one pass. Any other left argument goes item by item. The
//! long pieces of one list share its leaves.

use super::compress::{self, Mask};
use super::select;
use crate::array::selection::{LEAST_SHARED, LONG_ROW};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::{Buffer, Vector};
use crate::kernels::booleans;
use crate::language::error::{Result, counted};
use crate::language::scalar::Kind;
use crate::process::cpu;

/// For each run of ones, writes `before` plus the number of ones up to its end. Gives how many runs.
///
/// # Safety
/// Padding follows the mask, and `to` has room for every run and the [`compress::OVERSHOOT`].
pub unsafe fn run_ends(mask: impl Mask, mut before: usize, to: *mut usize) -> usize {
    cpu::dispatch(
        #[inline(always)]
        // SAFETY: a step writes at most seven places past the runs so far.
        || unsafe {
            let mut runs = 0;
            compress::each_block(mask, |start, bits| {
                let follows = u64::from(start + 64 < mask.count() && mask.get(start + 64)) << 63;
                let mut ends = bits & !(bits >> 1 | follows);
                let (mut written, count) = (runs, ends.count_ones() as usize);
                while ends != 0 {
                    for _ in 0..8 {
                        to.add(written).write(before + (bits & (ends ^ ends.wrapping_sub(1))).count_ones() as usize);
                        (ends, written) = (ends & ends.wrapping_sub(1), written + 1);
                    }
                }
                (runs, before) = (runs + count, before + bits.count_ones() as usize);
            });
            runs
        },
    )
}

fn has_a_mark_for_each_item(both: &PairedCells) -> bool {
    let is_aligned = |(i, j)| both.left.items(i).len() == both.right.items(j).len();
    both.right.array.kind() != Kind::Mixed && both.pairs.iter().all(is_aligned)
}

/// `M⊆V` for integers, unless one is negative.
fn by_numbers(both: &PairedCells) -> Option<Array> {
    let all =
        Some(both.left.array.leaves::<i64>()).filter(|all| all.iter().fold(0, |signs, mark| signs | mark) >= 0)?;
    let (mut lists, mut starts, mut kept) = (Buffer::from_slice(&[0]), Buffer::<usize>::new(), 0);
    for (i, _) in both.pairs.iter() {
        let (marks, mut count, mut last) = (&all[both.left.items(i)], starts.len(), 0);
        starts.resize(count + marks.len(), 0);
        for &mark in marks {
            starts[count] = kept;
            (count, kept, last) = (count + usize::from(mark > last), kept + usize::from(mark > 0), mark);
        }
        starts.resize(count, 0);
        lists.push(count);
    }
    starts.push(kept);
    let mut signs = Buffer::new();
    signs.extend(all.iter().map(|&mark| u8::from(mark > 0)));
    let mask = both.left.array.with_leaves(Kind::Bool, signs.into_vector());
    let items = select::replicate(&PairedCells { left: Cells { array: &mask, ..both.left }, ..*both }).ok()?;
    Some(items.regraft(2, vec![Vector::from_slice(&[0, lists.len() - 1]), lists.into_vector(), starts.into_vector()]))
}

/// `M⊂V` for a boolean mask: each row from its first 1, under new offsets.
fn cut_by_mask(both: &PairedCells) -> Array {
    let PairedCells { left, right, pairs } = *both;
    let (mut lists, mut pieces) = (Buffer::from_slice(&[0]), Buffer::<usize>::new());
    let mut kept = Builder::like(right.rank(), right.array);
    kept.reserve(kept.rank(), right.array.leaf_count());
    for (i, j) in pairs.iter() {
        let (mask, items) = (&left.array.leaves::<u8>()[left.items(i)], right.items(j));
        let skipped = mask.iter().take_while(|&&bit| bit == 0).count();
        pieces.reserve(booleans::count(mask) + compress::OVERSHOOT);
        // SAFETY: a vector is padded, there is room, and `places` initialises what it counts.
        unsafe {
            let ones = compress::places::<i64>(&mask[skipped..], kept.count(1) as i64, pieces.spare().cast());
            pieces.set_len(pieces.len() + ones);
        }
        kept.copy(right.array, right.level + 1, items.start + skipped..items.end);
        lists.push(pieces.len());
    }
    pieces.push(kept.count(1));
    let root = Vector::from_slice(&[0, lists.len() - 1]);
    kept.finish(right.array.is_text(0, 0)).regraft(1, vec![root, lists.into_vector(), pieces.into_vector()])
}

/// `M⊆V` for a boolean mask: a compress, under new offsets.
fn by_mask(both: &PairedCells) -> Option<Array> {
    let (mut lists, mut pieces) = (Buffer::from_slice(&[0]), Buffer::from_slice(&[0]));
    for (i, _) in both.pairs.iter() {
        let mask = &both.left.array.leaves::<u8>()[both.left.items(i)];
        pieces.reserve(mask.len() / 2 + 1 + compress::OVERSHOOT);
        // SAFETY: a vector is padded, there is room, and `run_ends` initialises what it counts.
        unsafe {
            let runs = run_ends(mask, pieces[pieces.len() - 1], pieces.spare());
            pieces.set_len(pieces.len() + runs);
        }
        lists.push(pieces.len() - 1);
    }
    let root = Vector::from_slice(&[0, lists.len() - 1]);
    Some(select::replicate(both).ok()?.regraft(2, vec![root, lists.into_vector(), pieces.into_vector()]))
}

/// `M⊆V` of one long list and its boolean mask, if the pieces are so long that they may stay where they lie.
pub fn sharing(mask: &Array, items: &Array) -> Option<Array> {
    let fits = mask.rank() == 1 && mask.kind() == Kind::Bool && items.kind() != Kind::Mixed && items.rank() > 0;
    let bytes = items.leaf_count() * items.kind().width();
    if !fits || bytes < LEAST_SHARED || mask.count(1) != items.count(1) {
        return None;
    }
    let mask = mask.leaves::<u8>();
    let next = |from: usize, bit: u8| memchr::memchr(bit, &mask[from..]).map(|distance| from + distance);
    let (mut pieces, mut end) = (Buffer::<usize>::new(), 0);
    while let Some(start) = next(end, 1) {
        end = next(start, 0).unwrap_or(mask.len());
        pieces.extend_from_slice(&[start, end]);
        if pieces.len() / 2 > bytes / LONG_ROW {
            return None;
        }
    }
    Some(Array::of_spans(items.kind(), pieces.as_chunks().0, &items.levels()[1..]))
}

/// `M⊆V`, or with `cuts`, `M⊂V`.
pub fn partition(both: &PairedCells, cuts: bool) -> Result<Array> {
    let typed = match (both.left.array.kind(), cuts) {
        _ if !has_a_mark_for_each_item(both) => None,
        (Kind::Bool, true) => Some(cut_by_mask(both)),
        (Kind::Bool, false) => by_mask(both),
        (Kind::Int, false) => by_numbers(both),
        _ => None,
    };
    if let Some(pieces) = typed {
        return Ok(pieces);
    }
    let PairedCells { left, right, pairs } = *both;
    let mut out = Builder::like(right.rank() + 2, right.array);
    pairs.each(|i, j| {
        let (marks, items) = (left.items(i), right.items(j));
        let len = match (marks.len(), items.len()) {
            (1, len) | (len, 1) => len,
            (left, right) if left == right => left,
            (left, right) => fail!(Length, "{} on the left, {right} on the right", counted(left, "item")),
        };
        let (mut last, mut is_open) = (0, false);
        for n in 0..len {
            let (mark, item) =
                (left.array.leaf(marks.start + n.min(marks.len() - 1)), items.start + n.min(items.len() - 1));
            let mark = if cuts { mark.boolean()?.into() } else { mark.count("the left argument of ⊆")? };
            let (starts, is_kept) = if cuts { (mark == 1, is_open || mark == 1) } else { (mark > last, mark > 0) };
            if is_open && (starts || !is_kept) {
                out.close(2, false);
            }
            if is_kept {
                out.copy(right.array, right.level + 1, item..item + 1);
            }
            (last, is_open) = (mark, is_kept);
        }
        if is_open {
            out.close(2, false);
        }
        out.close(1, right.is_text(j));
        Ok(())
    })?;
    Ok(out.finish(right.array.is_text(0, 0)))
}

/// The windows that `N F/B` reduces.
pub fn windows(both: &PairedCells) -> Result<Array> {
    let PairedCells { left, right, pairs } = *both;
    let mut out = Builder::like(right.rank() + 2, right.array);
    pairs.each(|i, j| {
        let (width, items) = (left.array.leaf(i).whole("the width of a window")?, right.items(j));
        let len = width.unsigned_abs() as usize;
        for start in items.start..(items.end + 1).saturating_sub(len) {
            if width < 0 {
                out.gather(right.array, right.level + 1, (start..start + len).rev());
            } else {
                out.copy(right.array, right.level + 1, start..start + len);
            }
            out.close(2, right.is_text(j));
        }
        out.close(1, right.is_text(j));
        Ok(())
    })?;
    Ok(out.finish(right.array.is_text(0, 0)))
}
