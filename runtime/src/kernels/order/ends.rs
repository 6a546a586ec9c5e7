//! One end of a grade, in linear time: `⊃⍋V`, `10↑⍒V`, `¯3↑⍋V`.
//!
//! - One item is the extreme key, found in vectors, and then its place.
//! - A few are kept among twice as many candidates. When those are full the better half stays, and
//!   its worst is a bar that most later items fail at once.
//! - Many are a whole grade.

use super::grade::{self, Ordered};
use crate::heap::Buffer;
use crate::kernels::search::table::Entry;

/// Up to this share of a row is a few.
const SHARE: usize = 16;

/// Fills `out`, which is no longer than the row, with the start of its grade, or with `at_end` the end.
pub fn grade_end<T: Ordered>(row: &[T], down: bool, at_end: bool, origin: i64, out: &mut [i64]) {
    // The end of a grade is the start of the opposite grade of the reversed row.
    let (flip, last) = (if down != at_end { u64::MAX } else { 0 }, row.len().wrapping_sub(1));
    let key = |leaf: &T| leaf.key() ^ flip;
    match out {
        [] => {}
        [only] => {
            let (least, _) = grade::range(row, flip);
            let is_least = |leaf| key(leaf) == least;
            let place = if at_end { row.iter().rposition(is_least) } else { row.iter().position(is_least) };
            *only = origin + place.expect("some leaf has the least key") as i64;
        }
        _ if out.len() > row.len() / SHARE => {
            let mut whole = Buffer::filled(row.len(), 0);
            grade::grade_row(row, down, origin, &mut whole);
            out.copy_from_slice(&whole[if at_end { row.len() - out.len() } else { 0 }..][..out.len()]);
        }
        _ if at_end => {
            let best = least_few(row.iter().rev().map(key), out.len());
            out.iter_mut().rev().zip(best.iter()).for_each(|(out, entry)| *out = origin + (last - entry.place) as i64);
        }
        _ => {
            let best = least_few(row.iter().map(key), out.len());
            out.iter_mut().zip(best.iter()).for_each(|(out, entry)| *out = origin + entry.place as i64);
        }
    }
}

/// At least the `count` least keys, in order.
#[inline(always)]
fn least_few(keys: impl Iterator<Item = u64>, count: usize) -> Buffer<Entry> {
    let (room, mut bar) = (2 * count + 64, None);
    let mut candidates = Buffer::with_capacity(room);
    for (place, key) in keys.enumerate() {
        if bar.is_none_or(|bar| key < bar) {
            std::hint::cold_path();
            candidates.push(Entry { key, place });
            if candidates.len() == room {
                bar = Some(keep_least(&mut candidates, count));
            }
        }
    }
    candidates.sort_unstable_by_key(|entry| (entry.key, entry.place));
    candidates
}

/// Gives the greatest key that stays.
#[inline(never)]
fn keep_least(candidates: &mut Buffer<Entry>, count: usize) -> u64 {
    let worst = *candidates.select_nth_unstable_by_key(count - 1, |entry| (entry.key, entry.place)).1;
    candidates.resize(count, worst);
    worst.key
}
