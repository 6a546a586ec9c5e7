//! [`Words`]: rows of leaves seen as strings of bytes, for searching and grading them.

use super::Cells;
use super::table::scramble;
use crate::heap::{Buffer, PADDING};
use crate::value::Kind;

/// How many bytes of a word a key holds. The eighth is the length.
pub const PREFIX: usize = 7;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    edges: &'a [usize],
    /// Padding follows these, so a load of eight bytes may start at any of them.
    bytes: &'a [u8],
    /// A leaf has two to this power bytes.
    shift: u32,
}

impl<'a> Words<'a> {
    /// Rows that are equal exactly when their bytes are.
    pub fn new(rows: Cells<'a>) -> Self {
        let array = rows.array;
        assert!(rows.rank() == 1 && !matches!(array.kind(), Kind::Float | Kind::Mixed) && PADDING >= 8);
        Self {
            edges: array.edges(rows.level),
            bytes: array.levels()[array.rank()].slice(),
            shift: array.kind().width().ilog2(),
        }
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

    /// A key that is the word itself if it is whole, and otherwise a hash.
    #[inline(always)]
    pub fn key(self, word: usize) -> u64 {
        let key = self.prefix(word, 0);
        if Self::is_whole(key) {
            return key;
        }
        let bytes = self.get(word);
        let (groups, last) = (bytes.as_chunks::<8>().0, bytes.last_chunk::<8>().expect("the word is long"));
        groups.iter().chain([last]).fold(bytes.len() as u64, |hash, group| scramble(hash ^ u64::from_ne_bytes(*group)))
            | 0xFF
    }
}
