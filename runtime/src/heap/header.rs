//! [`Header`]: the root of one array, which generated code reads through `offset_of!`.

use super::{Compact, Vector, exhausted, with_heap};
use crate::language::scalar::Kind;
use std::cell::Cell;
use std::ptr::NonNull;

/// How the rows of the first axis are laid out. Deeper levels are always packed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Form {
    /// Each row ends where the next starts, and there are no gaps: Arrow's list layout.
    Packed,
    /// Rows have their ends apart, so that one can be replaced or left out without moving the others.
    Sliced,
    /// It has only its compact form so far, and each level is an empty vector.
    Compact,
}

/// All that a streamed loop's guard tests, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Stamp {
    pub kind: Kind,
    pub rank: u16,
    pub implicit: u16,
    pub form: Form,
}

impl Stamp {
    pub fn bits(self) -> u64 {
        // SAFETY: four 16-bit fields fill the word, with no padding.
        unsafe { std::mem::transmute(self) }
    }
}

/// `rank + 1` vectors follow the header: the edge vector of each level, then the leaves.
#[repr(C)]
pub struct Header {
    pub stamp: Stamp,
    pub holders: usize,
    /// When sliced: where each row of the first axis ends.
    pub ends: Option<Vector>,
    /// When sliced: how many leaves and edges belong to no row.
    pub(crate) waste: usize,
    /// When mixed: for each level, a byte for each node, which is 1 if the node is empty text.
    pub(crate) marks: Vec<Vector>,
    /// The same value in less room. While it has one, nothing may change the levels in place.
    pub compact: Option<Box<Compact>>,
    /// How often the dense tier has met it.
    pub(crate) uses: Cell<i32>,
    /// It has been found to be packed, with one length of nodes along each axis. Any change to its shape clears this.
    pub is_rectangle: Cell<bool>,
    /// Its place among the roots.
    root: usize,
}

impl Header {
    /// Where the vector of a level is, from the start of the header.
    pub const fn level_offset(level: usize) -> usize {
        size_of::<Self>() + level * size_of::<Vector>()
    }

    /// A header with one holder. There are `stamp.rank + 1` levels.
    #[inline]
    pub(crate) fn create(stamp: Stamp, levels: impl IntoIterator<Item = Vector>) -> NonNull<Self> {
        let count = usize::from(stamp.rank) + 1;
        let size = Self::level_offset(count);
        // SAFETY: the allocation has room for the header and its vectors, and all are written
        // before the header becomes a root.
        unsafe {
            let spare = with_heap(|heap| heap.spare_headers.take(stamp.rank));
            let header = spare.or_else(|| NonNull::new(libc::malloc(size).cast())).unwrap_or_else(|| exhausted(size));
            let mut levels = levels.into_iter();
            for level in 0..count {
                header.add(1).cast().add(level).write(levels.next().expect("a vector for each level"));
            }
            assert!(levels.next().is_none(), "no more vectors than levels");
            with_heap(|heap| {
                header.write(Self {
                    stamp,
                    holders: 1,
                    ends: None,
                    waste: 0,
                    marks: Vec::new(),
                    compact: None,
                    uses: Cell::new(0),
                    is_rectangle: Cell::new(false),
                    root: heap.roots.len(),
                });
                heap.roots.push(header.as_ptr());
            });
            header
        }
    }

    /// # Safety
    /// The header is live.
    #[inline]
    pub(crate) unsafe fn levels(header: *mut Self) -> *mut [Vector] {
        // SAFETY: `create` put the vectors after the header.
        unsafe { std::ptr::slice_from_raw_parts_mut(header.add(1).cast(), usize::from((*header).stamp.rank) + 1) }
    }

    /// # Safety
    /// The header is live, and has lost its last holder.
    #[inline(never)]
    pub(crate) unsafe fn destroy(header: *mut Self) {
        // SAFETY: see above.
        unsafe {
            if !super::shelf::keep(header) {
                Self::take_apart(header);
            }
        }
    }

    #[inline(never)]
    unsafe fn take_apart(header: *mut Self) {
        // SAFETY: the roots are live headers, and nothing else refers to this one.
        unsafe {
            with_heap(|heap| {
                let root = (*header).root;
                heap.roots.swap_remove(root);
                if let Some(&moved) = heap.roots.get(root) {
                    (*moved).root = root;
                }
            });
            let rank = (*header).stamp.rank;
            Self::levels(header).drop_in_place();
            header.drop_in_place();
            if !with_heap(|heap| heap.spare_headers.keep(rank, header)) {
                libc::free(header.cast());
            }
        }
    }
}

/// The memory of a few dead headers of each low rank. A loop on small arrays takes one for each result.
pub(super) struct Spare([(usize, [*mut Header; Self::KEPT]); Self::RANKS]);

impl Spare {
    const RANKS: usize = 4;
    const KEPT: usize = 16;

    pub const fn new() -> Self {
        Self([(0, [std::ptr::null_mut(); Self::KEPT]); Self::RANKS])
    }

    #[inline]
    fn take(&mut self, rank: u16) -> Option<NonNull<Header>> {
        let (count, headers) = self.0.get_mut(usize::from(rank))?;
        *count = count.checked_sub(1)?;
        NonNull::new(headers[*count])
    }

    /// Says whether there was room for it.
    #[inline]
    fn keep(&mut self, rank: u16, header: *mut Header) -> bool {
        let Some((count @ ..Self::KEPT, headers)) = self.0.get_mut(usize::from(rank)) else { return false };
        headers[*count] = header;
        *count += 1;
        true
    }
}
