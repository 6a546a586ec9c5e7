//! [`Vector`]: a counted reference to the offsets or the leaves of one level.

use super::blocks::Block;
use super::{Buffer, with_heap};
use crate::language::scalar::Scalar;
use std::ptr::NonNull;

/// What a vector or a buffer may hold.
///
/// # Safety
/// The type is not empty, and is aligned to at most 16 bytes.
pub unsafe trait Plain: Copy + Send + Sync + 'static {
    /// Whether the leaves of any kind of this size may be read and written as this type. Only a
    /// [`Scalar`], or a number of up to 8 bytes, may say so.
    const IS_LEAF: bool = false;
}

macro_rules! plain_leaves {
    ($($type:ty),*) => {$(
        // SAFETY: any bits are a number, no other leaf has a scalar's size, and none is aligned to more than 8.
        unsafe impl Plain for $type {
            const IS_LEAF: bool = true;
        }
    )*};
}

plain_leaves!(u8, u16, u32, u64, usize, i8, i16, i32, i64, f64, Scalar);

// SAFETY: a pair is aligned as one of its parts is.
unsafe impl<A: Plain, B: Plain> Plain for (A, B) {}

// SAFETY: a buffer is the only holder of its block, which any thread's heap may grow or free.
unsafe impl<T: Plain> Send for Buffer<T> {}
// SAFETY: a shared buffer is only read.
unsafe impl<T: Plain> Sync for Buffer<T> {}

/// What stands before a vector's data. It may be at any address, as it moves with the first element.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Head {
    pub bytes: usize,
    pub holders: usize,
    /// The size of its own block from here on, 0 in the sliding space, or [`Head::LENT`].
    pub block: usize,
    /// In its own block, how much of that lies before the head. In the sliding space, the
    /// collector's mark, then the address that the vector moves to.
    pub(super) forward: usize,
}

impl Head {
    /// In place of its data, the vector has the address of a host's.
    pub const LENT: usize = 1;
    /// Of the data of a new vector.
    pub(super) const ALIGNMENT: usize = 16;

    /// The block that a head is in.
    ///
    /// # Safety
    /// It is live, and has a block of its own.
    #[inline]
    pub(super) unsafe fn block(head: NonNull<Self>) -> Block {
        // SAFETY: see above.
        let Self { block, forward, .. } = unsafe { head.read() };
        Block { start: head.as_ptr().cast::<u8>().wrapping_sub(forward), size: block + forward }
    }
}

#[derive(Debug)]
#[repr(transparent)]
pub struct Vector(pub(super) NonNull<Head>);

impl Vector {
    /// The longest vector that lives in the sliding space.
    pub(crate) const SHORT: usize = 1024;

    pub fn from_slice<T: Plain>(data: &[T]) -> Self {
        Self::short(data).unwrap_or_else(|| Buffer::from_slice(data).into_pinned())
    }

    /// A copy in the sliding space, if it belongs there and there is room.
    #[inline]
    pub(super) fn short<T: Plain>(data: &[T]) -> Option<Self> {
        let bytes = size_of_val(data);
        if bytes > Self::SHORT {
            return None;
        }
        let head = with_heap(|heap| heap.space.allocate(bytes))?;
        crate::process::profile::note_allocation(bytes);
        // SAFETY: the space gave room for a head and `bytes` of data.
        unsafe {
            head.write(Head { bytes, holders: 1, block: 0, forward: 0 });
            head.add(1).cast::<T>().as_ptr().copy_from_nonoverlapping(data.as_ptr(), data.len());
        }
        Some(Self(head))
    }

    #[inline]
    pub(super) fn head(&self) -> &Head {
        // SAFETY: a vector is live while it has a holder.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.head().bytes
    }

    pub fn same(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// The data, as the type that it was written with. [`super::PADDING`] readable bytes follow.
    #[inline]
    pub(crate) fn slice<T: Plain>(&self) -> &[T] {
        // SAFETY: the data or its address follows the head. It is aligned, and its first `bytes` are initialised.
        unsafe {
            let own = self.0.add(1).cast::<T>().as_ptr().cast_const();
            let data = if self.head().block == Head::LENT { own.cast::<*const T>().read() } else { own };
            std::slice::from_raw_parts(data, self.bytes() / size_of::<T>())
        }
    }

    /// The data for changing, after copying it if it has another holder.
    #[inline]
    pub(crate) fn slice_mut<T: Plain>(&mut self) -> &mut [T] {
        if self.head().holders > 1 {
            *self = Self::from_slice(self.slice::<T>());
        }
        // SAFETY: as in `slice`, and this is the only holder.
        unsafe { std::slice::from_raw_parts_mut(self.0.add(1).cast().as_ptr(), self.bytes() / size_of::<T>()) }
    }

    /// The same data where no collection moves it.
    pub fn pinned(&self) -> Self {
        if self.head().block > 0 { self.clone() } else { Buffer::from_slice(self.slice::<u8>()).into_pinned() }
    }
}

impl Clone for Vector {
    #[inline]
    fn clone(&self) -> Self {
        // SAFETY: the vector is live, and belongs to this thread.
        unsafe { (*self.0.as_ptr()).holders += 1 };
        Self(self.0)
    }
}

impl Drop for Vector {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: as in `clone`.
        let head = unsafe { self.0.as_mut() };
        head.holders -= 1;
        if head.holders == 0 && head.block > 0 {
            // SAFETY: it has a block of its own, as a lent vector keeps a holder.
            let block = unsafe { Head::block(self.0) };
            with_heap(|heap| heap.blocks.free(block));
        }
    }
}
