//! Search on the items that a fused loop has in hand. The entry point is [`find`].
//!
//! A haystack that is the same for every row, such as a variable that a bounded function searches,
//! is indexed once on each thread, and known by its address until the loop ends.

use super::index_of::{Buckets, Direct, Exact, Searcher};
use super::table::Table;
use super::word_search::find_words;
use super::words::Words;
use crate::array::leaves::with_type;
use crate::array::{Array, Cells};
use crate::heap::{Buffer, Plain};
use crate::language::number::INTEGERS;
use crate::language::scalar::Kind;
use crate::language::settings::tolerance;
use std::cell::RefCell;

/// Some leaves, or some rows of leaves. Padding follows the leaves.
#[derive(Clone, Copy)]
pub struct Items<'a> {
    pub kind: Kind,
    pub offsets: Option<&'a [usize]>,
    pub bytes: &'a [u8],
}

impl<'a> Items<'a> {
    pub fn count(self) -> usize {
        self.offsets.map_or(self.bytes.len() >> self.kind.width().ilog2(), |offsets| offsets.len() - 1)
    }

    pub(crate) fn leaves<T: Plain>(self) -> &'a [T] {
        assert_eq!(size_of::<T>(), self.kind.width());
        // SAFETY: the bytes were written as this type.
        unsafe { std::slice::from_raw_parts(self.bytes.as_ptr().cast(), self.bytes.len() / size_of::<T>()) }
    }

    pub(crate) fn words(self) -> Words<'a> {
        Words::from_padded(self.offsets.expect("the items are rows"), self.bytes, self.kind)
    }

    pub(crate) fn to_array(self) -> Array {
        with_type!(self.kind, |T| match self.offsets {
            None => Array::vector(self.kind, Buffer::from_slice(self.leaves::<T>())),
            Some(offsets @ [first, ..]) => Array::rows(
                self.kind,
                offsets.iter().map(|offset| offset - first).collect(),
                Buffer::from_slice(&self.leaves::<T>()[*first..])
            ),
            Some([]) => unreachable!("rows have a first offset"),
        })
    }
}

enum Index {
    Direct(Direct),
    Hashed(Table<u64>),
    Tolerant(Buckets),
    Words(Table<(u64, u64)>),
}

struct Known {
    /// Its addresses and its count, and the kind of the needles.
    identity: ([usize; 3], Kind),
    haystack: Array,
    index: Index,
}

thread_local! {
    static KNOWN: RefCell<Vec<Known>> = const { RefCell::new(Vec::new()) };
    /// The addresses of fixed bounds that have been found to ascend.
    static ASCENDING: RefCell<Vec<(usize, usize)>> = const { RefCell::new(Vec::new()) };
}

/// Ends a fused loop on this thread.
#[inline]
pub fn forget() {
    let _ = KNOWN.try_with(|known| known.borrow_mut().clear());
    let _ = ASCENDING.try_with(|known| known.borrow_mut().clear());
}

/// Whether bounds that are the same for the whole loop ascend. They are read only the first time.
pub fn fixed_bounds_ascend<T: Plain + PartialOrd>(bounds: &[T]) -> bool {
    let identity = (bounds.as_ptr().addr(), size_of_val(bounds));
    ASCENDING.with_borrow_mut(|known| {
        known.contains(&identity) || super::interval::ascends(bounds).then(|| known.push(identity)).is_some()
    })
}

fn exact_index<T: Exact>(haystack: &[T]) -> Index {
    Direct::new(haystack, 4 * haystack.len() + 256).map_or_else(
        || {
            let mut table = Table::new(haystack.len());
            haystack.iter().enumerate().for_each(|(place, leaf)| _ = table.find_or_add(leaf.bits(), place, |_| true));
            Index::Hashed(table)
        },
        Index::Direct,
    )
}

impl Known {
    #[cold]
    fn new(identity: ([usize; 3], Kind), haystack: Array) -> Self {
        // Only without a tolerance does it matter that an integer is rounded.
        let stays_integers = (haystack.kind(), identity.1) == (Kind::Int, Kind::Float) && tolerance() == 0.0;
        let haystack = if stays_integers { haystack } else { haystack.widened(identity.1) };
        let index = match (haystack.rank(), haystack.kind()) {
            (1, Kind::Float) => Index::Tolerant(Buckets::new(haystack.leaves(), tolerance())),
            (1, Kind::Int) => exact_index::<i64>(haystack.leaves()),
            (1, Kind::Wide) => exact_index::<u32>(haystack.leaves()),
            (1, _) => exact_index::<u8>(haystack.leaves()),
            _ => {
                let (words, mut table) =
                    (Words::new(Cells { array: &haystack, level: 1 }), Table::new(haystack.count(1)));
                for word in 0..haystack.count(1) {
                    let key = words.key(word);
                    table.find_or_add(key, word, |other| words.same(key, word, words, other));
                }
                Index::Words(table)
            }
        };
        Self { identity, haystack, index }
    }

    #[inline(always)]
    fn find_exact<T: Exact>(&self, needles: &[T], mut found: impl FnMut(usize, usize)) {
        let absent = self.haystack.count(1);
        match &self.index {
            Index::Direct(direct) => direct.find(needles, found),
            Index::Hashed(table) => needles
                .iter()
                .enumerate()
                .for_each(|(n, needle)| found(n, table.find(needle.bits(), |_| true).unwrap_or(absent))),
            _ => unreachable!("these leaves are exact"),
        }
    }

    /// Floats among integers, without a tolerance.
    fn find_whole(&self, needles: &[f64], mut found: impl FnMut(usize, usize)) {
        for (n, &needle) in needles.iter().enumerate() {
            if needle.trunc() == needle && (-INTEGERS..INTEGERS).contains(&needle) {
                self.find_exact(&[needle as i64], |_, place| found(n, place));
            } else {
                found(n, self.haystack.count(1));
            }
        }
    }

    #[inline(always)]
    fn find(&self, needles: Items, mut found: impl FnMut(usize, usize)) {
        match (&self.index, needles.kind) {
            (Index::Words(table), _) => {
                let (haystack, words) = (Words::new(Cells { array: &self.haystack, level: 1 }), needles.words());
                for word in 0..needles.count() {
                    let key = words.key(word);
                    let place = table.find(key, |other| words.same(key, word, haystack, other));
                    found(word, place.unwrap_or(self.haystack.count(1)));
                }
            }
            (Index::Tolerant(buckets), _) => buckets.find(self.haystack.leaves(), needles.leaves(), found),
            (_, Kind::Float) => self.find_whole(needles.leaves(), found),
            (_, Kind::Int) => self.find_exact::<i64>(needles.leaves(), found),
            (_, Kind::Wide) => self.find_exact::<u32>(needles.leaves(), found),
            _ => self.find_exact::<u8>(needles.leaves(), found),
        }
    }
}

/// Calls `found` with each needle's number and its first place in the haystack, or else the
/// haystack's count. Both are rows of one kind; or the haystack `is_fixed`, and its kind fits the needles'.
#[inline(always)]
pub fn find(haystack: Items, needles: Items, is_fixed: bool, found: impl FnMut(usize, usize)) {
    let offsets = haystack.offsets.map_or(0, |offsets| offsets.as_ptr().addr());
    let (places, numbers) = (0..haystack.count(), 0..needles.count());
    if needles.offsets.is_some() && needles.kind == Kind::Float {
        let (haystack, needles) = (haystack.to_array(), needles.to_array());
        let is_rounded = haystack.kind_beside(&needles) == Kind::Mixed;
        let haystack = if is_rounded { haystack } else { haystack.widened(Kind::Float) };
        return Searcher::new(Cells { array: &haystack, level: 1 }, Cells { array: &needles, level: 1 })
            .find(places, numbers, found);
    }
    if !is_fixed {
        let same = std::ptr::eq(haystack.bytes, needles.bytes)
            && haystack.offsets.zip(needles.offsets).is_some_and(|(a, b)| std::ptr::eq(a, b));
        return find_words((haystack.words(), places), (needles.words(), numbers), same, found);
    }
    let identity = ([haystack.bytes.as_ptr().addr(), offsets, places.end], needles.kind);
    KNOWN.with_borrow_mut(|known| {
        let at = known.iter().position(|known| known.identity == identity).unwrap_or_else(|| {
            known.push(Known::new(identity, haystack.to_array()));
            known.len() - 1
        });
        known[at].find(needles, found);
    });
}
