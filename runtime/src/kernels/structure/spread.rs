//! Replicate by counts and expand, on simple items of one type, without a branch for each item.
//!
//! - Replicate writes a fixed few copies of every item, and moves on by its count.
//! - Expand reads the next item at every place, and keeps it or the fill.
//!
//! `None` leaves the work, and any error, to the definition.

use crate::array::leaves::{Leaf, with_leaves};
use crate::array::{Array, PairedCells};
use crate::heap::{Buffer, Plain};
use crate::kernels::booleans;
use crate::language::scalar::{Kind, Scalar};

const COPIES: usize = 4;

/// Appends each item as often as its count says, unless one is negative.
#[inline(always)]
pub fn repeat_each<T: Plain>(pairs: impl Iterator<Item = (i64, T)> + Clone, out: &mut Buffer<T>) -> Option<()> {
    let (total, signs) = pairs
        .clone()
        .fold((0_usize, 0), |(total, signs), (count, _)| (total.saturating_add(count as usize), signs | count));
    (signs >= 0).then(|| out.reserve(total.saturating_add(COPIES)))?;
    let mut next = out.spare();
    // SAFETY: there is room for all the copies, and for a few more.
    unsafe {
        for (count, item) in pairs {
            next.cast::<[T; COPIES]>().write([item; COPIES]);
            (COPIES..count as usize).for_each(|place| next.add(place).write(item));
            next = next.add(count as usize);
        }
        out.set_len(out.len() + total);
    }
    Some(())
}

/// One row for each pair, from the leaves of its two sides.
fn each_pair<G: Plain, T: Plain>(
    both: &PairedCells,
    (guides, items): (&[G], &[T]),
    mut row: impl FnMut(&[G], &[T], &mut Buffer<T>) -> Option<()>,
) -> Option<Array> {
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::new());
    for (i, j) in both.pairs.iter() {
        row(&guides[both.left.items(i)], &items[both.right.items(j)], &mut out)?;
        edges.push(out.len());
    }
    Some(Array::rows(both.right.array.kind(), edges, out))
}

fn has_simple_items(both: &PairedCells) -> bool {
    both.right.rank() == 1 && both.right.array.kind() != Kind::Mixed
}

pub fn replicate(both: &PairedCells) -> Option<Array> {
    let counts =
        (has_simple_items(both) && both.left.array.kind() <= Kind::Int).then(|| both.left.array.widened(Kind::Int))?;
    with_leaves!(both.right.array, |items| each_pair(both, (counts.leaves::<i64>(), items), |counts, items, out| {
        match (counts, items) {
            (&[count], _) => repeat_each(items.iter().map(|&item| (count, item)), out),
            (_, &[item]) => repeat_each(counts.iter().map(|&count| (count, item)), out),
            _ if counts.len() == items.len() => repeat_each(counts.iter().copied().zip(items.iter().copied()), out),
            _ => None,
        }
    }))
}

/// Writes an item for each 1 of the mask and the fill for each 0, if the items are as many, or one.
///
/// # Safety
/// `to` has room for as many as the mask has.
pub unsafe fn expand_row<T: Leaf>(mask: &[u8], items: &[T], is_text: bool, to: *mut T) -> bool {
    let (fill, moves, mut next) = (T::store(Scalar::fill(is_text)), usize::from(items.len() != 1), items.as_ptr());
    let conforms = items.len() == 1 || items.len() == booleans::count(mask);
    for (place, &bit) in mask.iter().enumerate().take_while(|_| conforms) {
        // SAFETY: an item is read only for a 1, and there are enough.
        unsafe {
            to.add(place).write(std::hint::select_unpredictable(bit == 1, next, &raw const fill).read());
            next = next.add(usize::from(bit) & moves);
        }
    }
    conforms
}

pub fn expand(both: &PairedCells) -> Option<Array> {
    let masks =
        (has_simple_items(both) && both.left.array.kind() == Kind::Bool).then(|| both.left.array.leaves::<u8>())?;
    let is_text = both.right.array.kind().is_text();
    with_leaves!(both.right.array, |items| each_pair(both, (masks, items), |mask, items, out| {
        out.reserve(mask.len());
        // SAFETY: there is room, and a row that conforms is written whole.
        unsafe { expand_row(mask, items, is_text, out.spare()).then(|| out.set_len(out.len() + mask.len())) }
    }))
}
