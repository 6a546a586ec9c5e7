//! [`Table`]: a hash table from 64-bit keys to places, for the searches. It starts small and grows,
//! so that few distinct keys stay in the cache. A key may be a mere hash, and occur several times.

use crate::heap::{Buffer, Plain};

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: u64,
    pub place: usize,
}

impl Plain for Entry {}

const FREE: Entry = Entry { key: 0, place: usize::MAX };

/// The high bits of the result depend on all the bits of the key.
#[inline(always)]
pub fn scramble(key: u64) -> u64 {
    (key ^ key >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

pub struct Table {
    slots: Buffer<Entry>,
    shift: u32,
    room: usize,
}

impl Table {
    /// A table for at most `count` keys.
    pub fn new(count: usize) -> Self {
        Self::with_slots((4 * count).clamp(16, 4096).next_power_of_two())
    }

    fn with_slots(slots: usize) -> Self {
        // While it fits the cache, a sparse table is cheaper than a mispredicted second probe.
        let room = if slots <= 1 << 16 { slots / 4 } else { slots / 2 };
        Self { slots: Buffer::filled(slots, FREE), shift: 64 - slots.ilog2(), room }
    }

    /// The first place under this key that `accept` takes, or else the free slot that ends the search.
    #[inline(always)]
    fn probe(&self, key: u64, mut accept: impl FnMut(usize) -> bool) -> Result<usize, usize> {
        let mut slot = (scramble(key) >> self.shift) as usize;
        loop {
            // SAFETY: the shift and the mask keep the slot below the table's size, a power of two.
            let entry = unsafe { self.slots.get_unchecked(slot) };
            if entry.place == FREE.place {
                return Err(slot);
            }
            if entry.key == key && accept(entry.place) {
                return Ok(entry.place);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub fn find(&self, key: u64, accept: impl FnMut(usize) -> bool) -> Option<usize> {
        self.probe(key, accept).ok()
    }

    /// The place that `find` would give, or else `place`, which is added.
    #[inline(always)]
    pub fn find_or_add(&mut self, key: u64, place: usize, accept: impl FnMut(usize) -> bool) -> usize {
        self.probe(key, accept).unwrap_or_else(|slot| {
            self.slots[slot] = Entry { key, place };
            match self.room.checked_sub(1) {
                Some(room) => self.room = room,
                None => self.grow(),
            }
            place
        })
    }

    /// Starts to fetch the slot of a key that will be looked up soon.
    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        super::cpu::prefetch(self.slots.as_ptr().wrapping_add((scramble(key) >> self.shift) as usize));
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() < 1 << 18 { 4 } else { 2 };
        let old = std::mem::replace(self, Self::with_slots(factor * self.slots.len()));
        for entry in old.slots.iter().filter(|entry| entry.place != FREE.place) {
            self.find_or_add(entry.key, entry.place, |_| false);
        }
    }
}
