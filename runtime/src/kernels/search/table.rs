//! [`Table`]: a hash table from keys to places, for the searches. It starts small and grows, so
//! that few distinct keys stay in the cache; it grows by leaps while nearly all keys are new.
//! A key may be a mere hash, and occur several times.

use crate::heap::{Buffer, Plain};
use foldhash::quality::RandomState;
use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

/// Each process has its own seed, so that no data can be chosen to collide. No result depends on it.
static SEED: LazyLock<RandomState> = LazyLock::new(RandomState::default);

pub trait Key: Plain + PartialEq + Default + Hash {}

impl Key for u64 {}

impl Key for (u64, u64) {}

#[inline(always)]
pub fn hash(key: impl Hash) -> u64 {
    SEED.hash_one(key)
}

/// A quicker hash with no seed, for tables so small that any number of collisions does no harm.
/// The high bits depend on all the bits of the key.
#[inline(always)]
pub fn scramble(key: u64) -> u64 {
    (key ^ key >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[derive(Clone, Copy)]
pub struct Entry<K = u64> {
    pub key: K,
    pub place: usize,
}

// SAFETY: it is aligned as its key or a word is.
unsafe impl<K: Key> Plain for Entry<K> {}

const FREE: usize = usize::MAX;

pub struct Table<K: Key> {
    slots: Buffer<Entry<K>>,
    seed: RandomState,
    shift: u32,
    room: usize,
    /// How many keys may be offered in all, and how many have been.
    awaited: usize,
    offered: usize,
}

impl<K: Key> Table<K> {
    /// A table for at most `count` keys.
    pub fn new(count: usize) -> Self {
        Self {
            awaited: count,
            ..Self::with_slots((4 * count).clamp(16, 4096).max(count.min(1 << 13) * 2).next_power_of_two())
        }
    }

    fn with_slots(slots: usize) -> Self {
        let entries = Buffer::filled(slots, Entry { key: K::default(), place: FREE });
        Self {
            slots: entries,
            seed: SEED.clone(),
            shift: 64 - slots.ilog2(),
            room: Self::room(slots),
            awaited: 0,
            offered: 0,
        }
    }

    /// While it fits the cache, a sparse table is cheaper than a mispredicted second probe.
    fn room(slots: usize) -> usize {
        if slots <= 1 << 16 { slots / 4 } else { slots / 2 }
    }

    /// Where the search for a key starts.
    #[inline(always)]
    fn home(&self, key: K) -> usize {
        (self.seed.hash_one(key) >> self.shift) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, key: K) {
        crate::process::cpu::prefetch(self.slots.as_ptr().wrapping_add(self.home(key)));
    }

    /// The first place under this key that `accept` takes, or else the free slot that ends the search.
    #[inline(always)]
    fn probe(&self, key: K, mut accept: impl FnMut(usize) -> bool) -> Result<usize, usize> {
        let mut slot = self.home(key);
        loop {
            // SAFETY: the shift and the mask keep the slot below the table's size, a power of two.
            let entry = unsafe { self.slots.get_unchecked(slot) };
            if entry.place == FREE {
                return Err(slot);
            }
            if entry.key == key && accept(entry.place) {
                return Ok(entry.place);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub fn find(&self, key: K, accept: impl FnMut(usize) -> bool) -> Option<usize> {
        self.probe(key, accept).ok()
    }

    /// The place that `find` would give, or else `place`, which is added.
    #[inline(always)]
    pub fn find_or_add(&mut self, key: K, place: usize, accept: impl FnMut(usize) -> bool) -> usize {
        self.offered += 1;
        self.probe(key, accept).unwrap_or_else(|slot| {
            self.slots[slot] = Entry { key, place };
            match self.room.checked_sub(1) {
                Some(room) => self.room = room,
                None => self.grow(),
            }
            place
        })
    }

    /// Whether it is likely to be in the cache.
    pub fn is_small(&self) -> bool {
        self.slots.len() <= 1 << 14
    }

    /// Writes the places of some items, up to the first that has none. Gives how many it has written.
    #[inline(always)]
    pub fn find_while_present(
        &mut self,
        places: &mut [usize],
        key: impl Fn(usize) -> K,
        accept: impl Fn(usize, K, usize) -> bool,
    ) -> usize {
        let mut count = 0;
        for place in places {
            let key = key(count);
            let Some(found) = self.find(key, |place| accept(count, key, place)) else { break };
            (*place, count) = (found, count + 1);
        }
        self.offered += count;
        count
    }

    /// Visits some items with their keys. Keys are computed, and their slots fetched, well ahead.
    #[inline(always)]
    pub fn each_key(
        &mut self,
        items: std::ops::Range<usize>,
        key: impl Fn(usize) -> K,
        mut visit: impl FnMut(&mut Self, usize, K),
    ) {
        const BATCH: usize = 32;
        let mut keys = [K::default(); BATCH];
        for start in items.clone().step_by(BATCH) {
            let batch = start..items.end.min(start + BATCH);
            for (slot, item) in keys.iter_mut().zip(batch.clone()) {
                *slot = key(item);
                self.prefetch(*slot);
            }
            keys.iter().zip(batch).for_each(|(&key, item)| visit(self, item, key));
        }
    }

    #[cold]
    fn grow(&mut self) {
        let (slots, held) = (self.slots.len(), Self::room(self.slots.len()));
        let usual = slots * if slots < 1 << 18 { 4 } else { 2 };
        let leap = if 8 * held > 7 * self.offered { 16 * slots } else { usual };
        let enough = (2 * (held + self.awaited.saturating_sub(self.offered))).next_power_of_two();
        let old = std::mem::replace(self, Self::with_slots(leap.min(enough).max(usual)));
        for entry in old.slots.iter().filter(|entry| entry.place != FREE) {
            self.find_or_add(entry.key, entry.place, |_| false);
        }
        (self.awaited, self.offered) = (old.awaited, old.offered);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// These keys all have the same high bits under `scramble`, as one who knows a fixed hash could arrange.
    #[test]
    fn keys_that_are_chosen_against_a_fixed_hash_do_not_collide() {
        let inverse = (0..6).fold(1_u64, |x, _| x.wrapping_mul(2_u64.wrapping_sub(x.wrapping_mul(scramble(1)))));
        let keys: Vec<u64> = (0..20_000_u64).map(|n| n.wrapping_mul(inverse)).map(|key| key ^ key >> 32).collect();
        assert!(keys.iter().all(|&key| scramble(key) < 20_000));
        let mut table = Table::new(keys.len());
        keys.iter().enumerate().for_each(|(place, &key)| _ = table.find_or_add(key, place, |_| true));
        let taken = table.slots.iter().enumerate().filter(|(_, entry)| entry.place != FREE);
        let steps = taken.map(|(slot, entry)| slot.wrapping_sub(table.home(entry.key)) % table.slots.len());
        assert!(steps.sum::<usize>() < 2 * keys.len());
    }
}
