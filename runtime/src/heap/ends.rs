//! A vector in a block of its own grows and shrinks at both ends. Its head moves with its first
//! element, so that the data always follows the head and no reader need know.

use super::{Buffer, Head, PADDING, Plain, Vector};
use std::ops::Range;

/// A vector gives up its block when it has shrunk to this fraction of it.
const WASTEFUL: usize = 8;

impl Vector {
    #[inline]
    pub(crate) fn is_shared(&self) -> bool {
        self.head().holders > 1
    }

    /// A lent vector is always shared.
    #[inline]
    fn has_own_block(&self) -> bool {
        !self.is_shared() && self.head().block > 0
    }

    /// Makes it the only holder of a block that is not mostly waste.
    #[inline]
    pub(crate) fn own(&mut self) {
        let Head { bytes, block, forward, .. } = *self.head();
        if !self.has_own_block() || (block + forward) / WASTEFUL > bytes + Self::SHORT {
            *self = Buffer::from_slice(self.slice::<u8>()).into_pinned();
        }
    }

    /// Appends an element if its own block has room.
    #[inline]
    pub(crate) fn push_within<T: Plain>(&mut self, element: T) -> bool {
        let Head { bytes, block, .. } = *self.head();
        let has_room = self.has_own_block() && size_of::<Head>() + bytes + size_of::<T>() + PADDING <= block;
        if has_room {
            // SAFETY: this is the only holder, and the block has room after the data.
            unsafe {
                self.0.add(1).byte_add(bytes).cast().write(element);
                self.0.as_mut().bytes += size_of::<T>();
            }
        }
        has_room
    }

    /// Keeps some of its bytes, which are whole elements. If they are none, they start at 0.
    #[inline]
    pub(crate) fn keep(&mut self, bytes: Range<usize>) {
        assert!(self.has_own_block() && bytes.end <= self.bytes() && (bytes.start < bytes.end || bytes.start == 0));
        // SAFETY: the head moves within the data, over what is dropped.
        unsafe { self.move_head(bytes.start as isize, bytes.len()) };
    }

    /// Puts elements first. When it has to move, it leaves room at both ends.
    #[inline]
    pub(crate) fn prepend<T: Plain>(&mut self, elements: &[T]) {
        let (more, bytes) = (size_of_val(elements), self.bytes());
        if !self.has_own_block() || self.head().forward < more {
            let room = (more + bytes / 2 + PADDING).next_multiple_of(Head::ALIGNMENT);
            let mut moved = Buffer::with_capacity(2 * room + bytes);
            moved.resize(room, 0_u8);
            moved.extend_from_slice(self.slice());
            *self = moved.into_pinned();
            // SAFETY: the head moves within the data.
            unsafe { self.move_head(room as isize, bytes) };
        }
        // SAFETY: the block has that much room before the head, and the elements then fill the gap.
        unsafe {
            self.move_head(-(more as isize), more + bytes);
            self.0.add(1).cast::<T>().as_ptr().copy_from_nonoverlapping(elements.as_ptr(), elements.len());
        }
    }

    /// # Safety
    /// It has its own block, and the head and `bytes` of data stay within that, before its padding.
    #[inline]
    unsafe fn move_head(&mut self, by: isize, bytes: usize) {
        let Head { block, forward, .. } = *self.head();
        let (block, forward) = (block.wrapping_sub(by as usize), forward.wrapping_add_signed(by));
        // SAFETY: see above. A head needs no alignment.
        unsafe {
            self.0 = self.0.byte_offset(by);
            self.0.write(Head { bytes, holders: 1, block, forward });
        }
    }
}
