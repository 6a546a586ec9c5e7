//! The first occurrences in a row.
//!
//! - A short row keeps what it has seen in the bits of one word, or else in a fixed table.
//! - Integers of a narrow range have a byte each. `∪` stops once it has seen them all.
//! - Any other row is searched for its own items.

use super::index_of::{Exact, Searched, Span};
use super::table::scramble;
use crate::heap::{Buffer, PADDING, Plain};
use crate::kernels::structure::compress::compress;
use crate::process::cpu;
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;

const SLOT_BITS: u32 = 10;
/// Up to this many items, a row uses the fixed table, and a list is scanned rather than sorted.
const SHORT: usize = 128;

/// A slot holds a key only while it has the current row's number, so nothing is ever cleared.
struct Seen {
    row: u64,
    slots: [(u64, u64); 1 << SLOT_BITS],
}

thread_local! {
    static SEEN: UnsafeCell<Seen> = const { UnsafeCell::new(Seen { row: 0, slots: [(0, 0); 1 << SLOT_BITS] }) };
}

pub trait Distinct: Searched + Copy {
    /// Calls `visit` with each place and whether its item equals none before it. If it visits a
    /// place twice, the second time counts.
    fn firsts(row: &[Self], visit: impl FnMut(usize, bool));

    /// Writes the first occurrences of a short row in one pass, if it can, and gives their number.
    fn in_one_pass(_row: &[Self], _to: &mut [MaybeUninit<Self>]) -> Option<usize> {
        None
    }

    /// The start of a long row, which has all its distinct items.
    fn enough(row: &[Self]) -> &[Self] {
        row
    }
}

fn by_search<T: Searched>(row: &[T], mut visit: impl FnMut(usize, bool)) {
    T::find(row, row, |place, first| visit(place, place == first));
}

#[inline(always)]
fn in_short_row(keys: impl Iterator<Item = u64>, mut visit: impl FnMut(usize, bool)) {
    // SAFETY: the table belongs to this thread, and `visit` does not come back here.
    let seen = unsafe { &mut *SEEN.with(UnsafeCell::get) };
    seen.row += 1;
    let row = seen.row;
    for (place, key) in keys.enumerate() {
        let mut slot = (scramble(key) >> (64 - SLOT_BITS)) as usize;
        while (seen.slots[slot].0 == row) & (seen.slots[slot].1 != key) {
            std::hint::cold_path();
            slot = (slot + 1) % seen.slots.len();
        }
        visit(place, std::mem::replace(&mut seen.slots[slot], (row, key)).0 != row);
    }
}

/// Keeps the items seen as the bits of one word, and says whether their range allowed that.
#[inline(always)]
fn in_small_range<T: Exact>(row: &[T], mut visit: impl FnMut(usize, bool)) -> bool {
    let [Some(first), Some(last)] = [row.first(), row.last()].map(|leaf| leaf.map(|leaf| leaf.bits() as i64)) else {
        return true;
    };
    if first.abs_diff(last) >= 64 {
        return false;
    }
    let (mut seen, mut low, mut high) = (0_u64, first, first);
    for (place, n) in row.iter().map(|leaf| leaf.bits() as i64).enumerate() {
        visit(place, seen >> (n & 63) & 1 == 0);
        (seen, low, high) = (seen | 1 << (n & 63), low.min(n), high.max(n));
    }
    high.abs_diff(low) < 64
}

impl<T: Exact> Distinct for T {
    #[inline(always)]
    fn firsts(row: &[T], mut visit: impl FnMut(usize, bool)) {
        match row.len() {
            ..=SHORT if in_small_range(row, &mut visit) => {}
            ..=SHORT => in_short_row(row.iter().map(|leaf| leaf.bits()), visit),
            _ => in_long_row(row, visit),
        }
    }

    /// It can if they differ only in their lowest six bits.
    #[inline(always)]
    fn in_one_pass(row: &[T], to: &mut [MaybeUninit<T>]) -> Option<usize> {
        assert!(to.len() >= row.len());
        let (Some(first), Some(last)) = (row.first(), row.last()) else { return Some(0) };
        if first.bits() ^ last.bits() >= 64 {
            return None;
        }
        let (mut seen, mut differing) = (0_u64, 0);
        for &leaf in row {
            // SAFETY: no more are distinct than came before, and there is room for the row.
            unsafe { to.get_unchecked_mut(seen.count_ones() as usize) }.write(leaf);
            (seen, differing) = (seen | 1 << (leaf.bits() % 64), differing | (leaf.bits() ^ first.bits()));
        }
        (differing < 64).then_some(seen.count_ones() as usize)
    }

    fn enough(row: &[T]) -> &[T] {
        let Some(span) = Span::of(row, row.len() / 16) else { return row };
        let (mut seen, mut missing, mut end) = (Buffer::filled(span.len, 0_u8), span.len, 0);
        let seen = &mut seen[..];
        for (place, &leaf) in row.iter().enumerate() {
            if seen[span.place(leaf)] == 0 {
                (seen[span.place(leaf)], missing, end) = (1, missing - 1, place + 1);
                if missing == 0 {
                    break;
                }
            }
        }
        &row[..end]
    }
}

#[inline(never)]
fn in_long_row<T: Exact>(row: &[T], mut visit: impl FnMut(usize, bool)) {
    let Some(span) = Span::of(row, 16 * row.len()) else { return by_search(row, visit) };
    let mut seen = Buffer::filled(span.len, 0_u8);
    let seen = &mut seen[..];
    for (place, &leaf) in row.iter().enumerate() {
        visit(place, std::mem::replace(&mut seen[span.place(leaf)], 1) == 0);
    }
}

impl Distinct for f64 {
    #[inline(always)]
    fn firsts(row: &[f64], visit: impl FnMut(usize, bool)) {
        if row.len() <= SHORT && crate::kernels::search::index_of::are_far_apart(row) {
            in_short_row(row.iter().map(|x| (x + 0.0).to_bits()), visit);
        } else {
            by_search(row, visit);
        }
    }
}

/// Writes the first occurrences, and gives their number.
///
/// # Safety
/// As for [`compress`], and `to` has room for the whole row.
#[inline(always)]
pub unsafe fn distinct<T: Distinct + Plain>(row: &[T], to: *mut T) -> usize {
    if row.len() <= SHORT {
        // SAFETY: see above.
        let room = unsafe { std::slice::from_raw_parts_mut(to.cast(), row.len()) };
        if let Some(count) = cpu::vectorised!(T::in_one_pass(row, room)) {
            return count;
        }
    }
    // SAFETY: see above.
    unsafe { by_a_mask(row, to) }
}

/// The mask comes first, as a store whose place waits for the table would hold up every later load.
#[inline(never)]
unsafe fn by_a_mask<T: Distinct + Plain>(row: &[T], to: *mut T) -> usize {
    let row = if row.len() > SHORT { T::enough(row) } else { row };
    let (mut short, mut long) = ([MaybeUninit::<u8>::uninit(); SHORT + PADDING], Buffer::new());
    long.reserve(if row.len() > SHORT { row.len() } else { 0 });
    let mask: *mut u8 = if row.len() > SHORT { long.spare() } else { short.as_mut_ptr().cast() };
    // SAFETY: the mask has room for the row and its padding. `firsts` writes every place of the row.
    unsafe {
        mask.add(row.len()).write_bytes(0, PADDING);
        cpu::dispatch(
            #[inline(always)]
            || T::firsts(row, |place, is_first| mask.add(place).write(is_first.into())),
        );
        compress(std::slice::from_raw_parts(mask, row.len()), row, to)
    }
}
