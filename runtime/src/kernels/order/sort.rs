//! A stable radix sort of keys, alone or with their places, from the highest bits that differ. A large one
//! splits its first pass, and then its groups, among the threads.

use crate::heap::{Buffer, Plain};
use crate::kernels::search::table::Entry;
use crate::process::cpu;
use crate::process::threads::{self, Shared};

/// A group of at most this many is finished by insertion.
const TINY: usize = 16;
const MAX_BITS: u32 = 11;
/// From this many entries, a sort uses threads.
pub const LARGE: usize = 1 << 16;

/// What is sorted. The smaller it is, the less there is to move.
pub trait Keyed: Plain + Send + Sync {
    fn key(&self) -> u64;
}

impl Keyed for Entry {
    #[inline(always)]
    fn key(&self) -> u64 {
        self.key
    }
}

impl Keyed for u64 {
    #[inline(always)]
    fn key(&self) -> u64 {
        *self
    }
}

impl Keyed for u32 {
    #[inline(always)]
    fn key(&self) -> u64 {
        (*self).into()
    }
}

#[derive(Clone, Copy)]
pub struct SmallEntry {
    pub key: u32,
    pub place: u32,
}

// SAFETY: it is two integers.
unsafe impl Plain for SmallEntry {}

impl Keyed for SmallEntry {
    #[inline(always)]
    fn key(&self) -> u64 {
        self.key.into()
    }
}

/// Turns counts into the places where each group starts.
pub fn into_starts(counts: &mut [usize]) {
    let mut total = 0;
    counts.iter_mut().for_each(|count| (*count, total) = (total, total + *count));
}

fn insertion_sort<E: Keyed>(entries: &mut [E]) {
    for next in 1..entries.len() {
        let (entry, mut at) = (entries[next], next);
        while at > 0 && entries[at - 1].key() > entry.key() {
            entries[at] = entries[at - 1];
            at -= 1;
        }
        entries[at] = entry;
    }
}

/// Which group of one pass a key belongs to.
#[derive(Clone, Copy)]
struct Digit {
    low: u64,
    shift: u32,
    groups: usize,
}

fn bounds<E: Keyed>(entries: &[E]) -> (u64, u64) {
    cpu::vectorised!(
        entries.iter().fold((u64::MAX, 0), |(low, high), entry| (low.min(entry.key()), high.max(entry.key())))
    )
}

impl Digit {
    /// `None` if all the keys are equal.
    fn new((low, high): (u64, u64), count: usize) -> Option<Self> {
        let shift = ((high - low).checked_ilog2()? + 1).saturating_sub((count.ilog2() + 1).min(MAX_BITS));
        Some(Self { low, shift, groups: ((high - low) >> shift) as usize + 1 })
    }

    #[inline(always)]
    fn of<E: Keyed>(self, entry: &E) -> usize {
        ((entry.key() - self.low) >> self.shift) as usize
    }
}

pub fn sorted<E: Keyed>(entries: impl ExactSizeIterator<Item = E>) -> Buffer<E> {
    let mut sorted = Buffer::new();
    sorted.extend(entries);
    if let Some(&any) = sorted.first() {
        let mut spare = Buffer::filled(sorted.len(), any);
        sort(&mut sorted, &mut spare);
    }
    sorted
}

/// `spare` is as long as `entries`.
pub fn sort<E: Keyed>(entries: &mut [E], spare: &mut [E]) {
    if entries.len() <= TINY {
        return insertion_sort(entries);
    }
    if entries.len() >= LARGE && threads::available() > 1 {
        return sort_on_threads(entries, spare);
    }
    let Some(digit) = Digit::new(bounds(entries), entries.len()) else { return };
    let mut next = Buffer::filled(digit.groups, 0);
    let next = &mut next[..];
    entries.iter().for_each(|entry| next[digit.of(entry)] += 1);
    into_starts(next);
    for entry in entries.iter() {
        spare[next[digit.of(entry)]] = *entry;
        next[digit.of(entry)] += 1;
    }
    finish_groups(entries, spare, digit, next.iter().copied());
}

/// Takes the groups back from `spare`, where they end at the given places, and sorts each.
fn finish_groups<E: Keyed>(entries: &mut [E], spare: &mut [E], digit: Digit, ends: impl Iterator<Item = usize>) {
    if digit.shift == 0 {
        return entries.copy_from_slice(spare);
    }
    // Neighbouring tiny groups are finished by one pass of insertion.
    let (mut start, mut unsorted) = (0, 0);
    for end in ends {
        if end - start > TINY {
            entries[unsorted..end].copy_from_slice(&spare[unsorted..end]);
            insertion_sort(&mut entries[unsorted..start]);
            sort(&mut entries[start..end], &mut spare[start..end]);
            unsorted = end;
        }
        start = end;
    }
    entries[unsorted..].copy_from_slice(&spare[unsorted..]);
    insertion_sort(&mut entries[unsorted..]);
}

fn sort_on_threads<E: Keyed>(entries: &mut [E], spare: &mut [E]) {
    let (count, share) = (entries.len(), entries.len().div_ceil(4 * threads::available()));
    let mut all_bounds = vec![(0, 0); count.div_ceil(share)];
    threads::each(true, entries.chunks(share).zip(&mut all_bounds), |(part, out)| *out = bounds(part));
    let whole = all_bounds.iter().fold((u64::MAX, 0), |(low, high), part| (low.min(part.0), high.max(part.1)));
    let Some(digit) = Digit::new(whole, count) else { return };

    // Within each group, every part of the entries gets a range of its own, in their order.
    let mut next = vec![vec![0; digit.groups]; all_bounds.len()];
    threads::each(true, entries.chunks(share).zip(&mut next), |(part, counts)| {
        part.iter().for_each(|entry| counts[digit.of(entry)] += 1)
    });
    let (mut ends, mut total) = (Vec::new(), 0);
    for group in 0..digit.groups {
        next.iter_mut().for_each(|counts| (counts[group], total) = (total, total + counts[group]));
        ends.push(total);
    }
    let to = Shared::new(spare[..count].as_mut_ptr());
    threads::each(true, entries.chunks(share).zip(&mut next), |(part, next)| {
        for entry in part {
            // SAFETY: the ranges are disjoint, and together they are the spare entries.
            unsafe { to.at(next[digit.of(entry)]).write(*entry) };
            next[digit.of(entry)] += 1;
        }
    });

    // A group that is a large share of the whole gets all the threads in its turn.
    let (mut rest, mut start, mut tasks) = ((entries, spare), 0, Vec::new());
    for end in ends {
        let (group, group_spare) = (rest.0.split_off_mut(..end - start), rest.1.split_off_mut(..end - start));
        tasks.extend(group.zip(group_spare));
        start = end;
    }
    let finish = |(group, spare): (&mut [E], &mut [E])| finish_groups(group, spare, digit, [spare.len()].into_iter());
    let (large, small): (Vec<_>, Vec<_>) = tasks.into_iter().partition(|(group, _)| group.len() > share.max(LARGE));
    large.into_iter().for_each(finish);
    threads::each(true, small.into_iter(), finish);
}
