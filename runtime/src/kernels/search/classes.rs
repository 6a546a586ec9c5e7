//! [`Classes`]: the distinct items of a list, numbered in order of first appearance. Group sorts
//! places by them, and a reduction under key adds to a total for each, so that no group is built.
//!
//! Integers of a narrow range find their numbers in a direct table, in one pass. Any other items, and
//! those of a short list, are first searched for among themselves.

use super::index_of::{Exact, Searched, Span};
use super::lookup::{self, Items};
use crate::heap::{Buffer, exhausted};
use crate::language::scalar::Kind;

const UNSEEN: u32 = u32::MAX;
const SHORT: usize = 128;

#[derive(Default)]
pub struct Classes {
    /// For each class, the place of its first item.
    pub firsts: Buffer<usize>,
    /// For each class, how many items it has.
    pub sizes: Buffer<usize>,
    /// For each item, its class. It may be empty if it was not asked for.
    pub numbers: Buffer<u32>,
}

impl Classes {
    pub fn of(items: Items, wants_numbers: bool) -> Self {
        let mut classes = Self::default();
        match (items.offsets, items.kind) {
            (Some(_), _) => classes.search(items.count(), |this| lookup::find(items, items, false, this.noting())),
            (_, Kind::Float) => {
                classes.search(items.count(), |this| f64::find(items.leaves(), items.leaves(), this.noting()))
            }
            (_, Kind::Int) => classes.exact::<i64>(items.leaves(), wants_numbers),
            (_, Kind::Wide) => classes.exact::<u32>(items.leaves(), wants_numbers),
            _ => classes.exact::<u8>(items.leaves(), wants_numbers),
        }
        classes
    }

    /// From the first place of each item.
    pub fn from_places(places: impl ExactSizeIterator<Item = usize>) -> Self {
        let mut classes = Self::default();
        classes.search(places.len(), |this| {
            let mut note = this.noting();
            places.enumerate().for_each(|(place, first)| note(place, first));
        });
        classes
    }

    fn search(&mut self, count: usize, search: impl FnOnce(&mut Self)) {
        self.numbers.reserve(count);
        search(self);
    }

    /// Takes each place in its turn, with the first place of an equal item.
    #[inline(always)]
    fn noting(&mut self) -> impl FnMut(usize, usize) {
        |place, first| {
            let number = if place == first { self.start(place) } else { self.numbers[first] };
            self.sizes[number as usize] += 1;
            self.numbers.push(number);
        }
    }

    #[inline]
    fn start(&mut self, place: usize) -> u32 {
        if self.firsts.len() == UNSEEN as usize {
            exhausted(usize::MAX);
        }
        self.firsts.push(place);
        self.sizes.push(0);
        self.firsts.len() as u32 - 1
    }

    /// On the stack, and with no branch on whether an item is new.
    fn short<T: Exact>(&mut self, row: &[T]) {
        let ([mut firsts, mut sizes, mut numbers], mut count) = ([[0_u8; SHORT]; 3], 0);
        T::find(row, row, |place, first| {
            (numbers[place], firsts[usize::from(count)]) = (count, place as u8);
            numbers[place] = numbers[first];
            sizes[usize::from(numbers[first])] += 1;
            count += u8::from(place == first);
        });
        self.firsts.extend(firsts[..count.into()].iter().map(|&first| usize::from(first)));
        self.sizes.extend(sizes[..count.into()].iter().map(|&size| usize::from(size)));
        self.numbers.extend(numbers[..row.len()].iter().map(|&number| u32::from(number)));
    }

    fn exact<T: Exact>(&mut self, row: &[T], wants_numbers: bool) {
        if row.len() <= SHORT {
            return self.short(row);
        }
        let Some(span) = Span::of(row, 4 * row.len() + 64) else {
            return self.search(row.len(), |this| T::find(row, row, this.noting()));
        };
        let mut counts = Buffer::filled(span.len, 0_usize);
        let counts = &mut counts[..];
        for (place, &leaf) in row.iter().enumerate() {
            let count = &mut counts[span.place(leaf)];
            if *count == 0 {
                self.start(place);
            }
            *count += 1;
        }
        // The table now takes each class's number in place of its size.
        for (number, (&first, size)) in self.firsts.iter().zip(self.sizes.iter_mut()).enumerate() {
            *size = std::mem::replace(&mut counts[span.place(row[first])], number);
        }
        if wants_numbers {
            self.numbers.extend(row.iter().map(|&leaf| counts[span.place(leaf)] as u32));
        }
    }

    /// A counting sort: writes the indices class by class. Gives where each class ends.
    pub fn sort(mut self, origin: i64, out: &mut [i64]) -> Buffer<usize> {
        let next = &mut self.sizes[..];
        crate::kernels::order::sort::into_starts(next);
        for (index, &number) in (origin..).zip(self.numbers.iter()) {
            out[next[number as usize]] = index;
            next[number as usize] += 1;
        }
        self.sizes
    }
}
