//! [`Levels`]: Parquet's levels of repetition and of definition, and the edge vectors that they stand for.
//!
//! Each entry of a column starts an item of the list that its repetition level names, or a record
//! for 0, and a first item of each list below that as deep as its definition level reaches. An item
//! of the innermost list is a *slot*, which has a value or is null.

use super::fault::{Read, damaged};
use crate::heap::Buffer;
use std::ops::Range;

/// A column that has no use for one kind of level leaves it empty.
#[derive(Default)]
pub struct Levels {
    pub count: usize,
    pub repetitions: Buffer<u8>,
    pub definitions: Buffer<u8>,
}

impl Levels {
    pub fn add(&mut self, from: &Self, entries: Range<usize>) {
        self.count += entries.len();
        self.repetitions.extend_from_slice(from.repetitions.get(entries.clone()).unwrap_or_default());
        self.definitions.extend_from_slice(from.definitions.get(entries).unwrap_or_default());
    }

    /// An edge vector for each list, from the outermost. `lists` has the definition level at which each has an item.
    pub fn edges(&self, lists: &[u8]) -> Read<Vec<Buffer<usize>>> {
        let (mut all, mut filled_above) = (Vec::new(), 0);
        for (depth, &filled) in (0..).zip(lists) {
            let mut edges = Buffer::filled(self.count + 1, 0);
            let (out, mut nodes, mut items, mut is_open, mut is_sound) = (&mut *edges, 0, 0, false, true);
            for (&repetition, &definition) in self.repetitions.iter().zip(&*self.definitions) {
                let has_item = definition >= filled;
                is_sound &= (repetition <= depth) | (is_open & has_item);
                out[nodes] = items;
                nodes += usize::from((repetition <= depth) & (definition >= filled_above));
                items += usize::from((repetition <= depth + 1) & has_item);
                is_open = has_item;
            }
            if !is_sound {
                return Err(damaged("a list goes on that has not begun"));
            }
            out[nodes] = items;
            edges.resize(nodes + 1, 0);
            all.push(edges);
            filled_above = filled;
        }
        Ok(all)
    }

    /// The offsets of the slots among the values. An entry is a slot from one definition level on, and has a value at the other.
    pub fn slots(&self, is_a_slot: u8, has_a_value: u8) -> Buffer<usize> {
        let mut edges = Buffer::filled(self.count + 1, 0);
        let (out, mut slots, mut values) = (&mut *edges, 0, 0);
        for &definition in self.definitions.iter() {
            slots += usize::from(definition >= is_a_slot);
            values += usize::from(definition == has_a_value);
            out[slots] = values;
        }
        edges.resize(slots + 1, 0);
        edges
    }
}
