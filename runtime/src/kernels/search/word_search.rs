//! Index of and membership among rows that are equal when their bytes are. A few needles are found
//! by scanning, a few words go in a table on the stack, and more are hashed. The entry point is [`find_words`].

use super::index_of::{FEW_NEEDLES, find_hashed};
use super::table::scramble;
use super::words::Words;
use std::ops::Range;

const FEW_WORDS: usize = 32;

/// With `same`, the needles are the haystack.
pub(super) fn find_words(
    (a, haystack): (Words, Range<usize>),
    (b, needles): (Words, Range<usize>),
    same: bool,
    mut found: impl FnMut(usize, usize),
) {
    if needles.len() <= FEW_NEEDLES {
        let scan = |needle| haystack.clone().position(|word| a.get(word) == b.get(needle));
        return needles.enumerate().for_each(|(n, needle)| found(n, scan(needle).unwrap_or(haystack.len())));
    }
    let repeats = |key, word, other| a.same(key, word, a, other);
    let matches = |key, word, other| b.same(key, word, a, other);
    if haystack.len() > FEW_WORDS {
        return find_hashed(
            (haystack, needles),
            same,
            (|word| a.key(word), |word| b.key(word)),
            (repeats, matches),
            found,
        );
    }
    let mut few = FewWords {
        words: a,
        first: haystack.start,
        absent: haystack.len() as u8,
        keys: [(0, 0); FEW_WORDS],
        slots: [haystack.len() as u8; 256],
    };
    for (place, word) in haystack.enumerate() {
        let key = a.key(word);
        let (slot, earlier) = few.probe(key, a, word);
        (few.keys[place], few.slots[slot]) = (key, earlier.min(place) as u8);
        if same {
            found(place, earlier.min(place));
        }
    }
    if !same {
        needles.enumerate().for_each(|(n, word)| found(n, few.probe(b.key(word), b, word).1));
    }
}

struct FewWords<'a> {
    words: Words<'a>,
    first: usize,
    /// What a free slot holds: the number of words, so that a probe ends on its answer either way.
    absent: u8,
    keys: [(u64, u64); FEW_WORDS],
    slots: [u8; 256],
}

impl FewWords<'_> {
    /// The slot and the place of a word of `words` that has this key.
    #[inline(always)]
    fn probe(&self, key: (u64, u64), words: Words, word: usize) -> (usize, usize) {
        let mut slot = (scramble(key.0.wrapping_add(scramble(key.1).rotate_left(29))) >> 56) as u8;
        loop {
            let place = usize::from(self.slots[usize::from(slot)]);
            if place == usize::from(self.absent)
                || (self.keys[place] == key && words.same(key, word, self.words, self.first + place))
            {
                return (slot.into(), place);
            }
            slot = slot.wrapping_add(1);
        }
    }
}
