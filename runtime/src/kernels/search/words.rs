//! [`Words`]: rows of leaves seen as strings of bytes, for searching and grading them.

use super::table::hash;
use crate::array::Cells;
use crate::heap::{Buffer, PADDING};
use crate::language::scalar::Kind;

/// How many bytes of a word a key holds. The eighth is the length.
pub const PREFIX: usize = 7;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    edges: &'a [usize],
    /// Padding follows these, so a load of 16 bytes may start at any of them.
    bytes: &'a [u8],
    /// A leaf has two to this power bytes.
    shift: u32,
}

impl<'a> Words<'a> {
    /// Rows that are equal exactly when their bytes are.
    pub fn new(rows: Cells<'a>) -> Self {
        let array = rows.array;
        assert!(rows.rank() == 1 && !matches!(array.kind(), Kind::Float | Kind::Mixed) && PADDING >= 16);
        Self {
            edges: array.edges(rows.level),
            bytes: array.levels()[array.rank()].slice(),
            shift: array.kind().width().ilog2(),
        }
    }

    /// Padding follows the bytes.
    pub(super) fn from_padded(edges: &'a [usize], bytes: &'a [u8], kind: Kind) -> Self {
        Self { edges, bytes, shift: kind.width().ilog2() }
    }

    pub fn from_buffers(edges: &'a [usize], bytes: &'a Buffer<u8>) -> Self {
        assert!(bytes.capacity() > 0, "an allocated buffer is padded");
        Self { edges, bytes, shift: 0 }
    }

    #[inline(always)]
    pub fn get(self, word: usize) -> &'a [u8] {
        &self.bytes[self.edges[word] << self.shift..self.edges[word + 1] << self.shift]
    }

    /// The next bytes of a word after `skip`, and how many remain, up to one more than the key
    /// holds. Keys order as the words' bytes do.
    #[inline(always)]
    pub fn prefix(self, word: usize, skip: usize) -> u64 {
        let rest = &self.get(word)[skip..];
        // SAFETY: the bytes are a vector's or a buffer's, which padding follows.
        let loaded = u64::from_be(unsafe { rest.as_ptr().cast::<u64>().read_unaligned() });
        loaded & !(u64::MAX >> (8 * rest.len().min(PREFIX))) | rest.len().min(PREFIX + 1) as u64
    }

    #[inline(always)]
    pub fn is_whole(key: u64) -> bool {
        key as u8 as usize <= PREFIX
    }

    /// A key that is the word itself if it has at most 15 bytes, and otherwise a hash.
    #[inline(always)]
    pub fn key(self, word: usize) -> (u64, u64) {
        let bytes = self.get(word);
        if bytes.len() < 16 {
            // SAFETY: as in `prefix`.
            let loaded = u128::from_le(unsafe { bytes.as_ptr().cast::<u128>().read_unaligned() });
            let key = loaded & KEPT[bytes.len()] | (bytes.len() as u128) << 120;
            return (key as u64, (key >> 64) as u64);
        }
        (hash(bytes), HASHED)
    }

    #[inline(always)]
    pub fn is_hashed(key: (u64, u64)) -> bool {
        key.1 == HASHED
    }

    /// Whether a word with this key is a word of `other` with the same key.
    #[inline(always)]
    pub fn same(self, key: (u64, u64), word: usize, other: Self, other_word: usize) -> bool {
        !Self::is_hashed(key) || self.get(word) == other.get(other_word)
    }
}

/// The second half of a key that is a hash.
const HASHED: u64 = u64::MAX;

/// For each length, the bits of that many bytes.
static KEPT: [u128; 16] = {
    let (mut masks, mut len) = ([0; 16], 0);
    while len < 16 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};
