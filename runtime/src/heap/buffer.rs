//! [`Buffer`]: a vector while it is being written, and the kernels' scratch space. It is a `Vec`
//! whose memory is recycled, counts towards WS FULL, and becomes a [`Vector`] without a copy.

use super::blocks::{Block, PADDING};
use super::{Head, Plain, Vector, exhausted, with_heap};
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

/// The bytes of a block that hold no element.
pub const OVERHEAD: usize = size_of::<Head>() + PADDING;
/// Fills the padding under stress. It makes no float, no boolean, no code point and no index.
const POISON: u8 = 0xFF;

#[repr(C)]
pub struct Buffer<T: Plain> {
    /// Just after a block's head; dangling while `capacity` is 0.
    data: NonNull<T>,
    capacity: usize,
    len: usize,
}

impl<T: Plain> Buffer<T> {
    pub const fn new() -> Self {
        Self { data: NonNull::<u128>::dangling().cast(), capacity: 0, len: 0 }
    }

    pub fn with_capacity(capacity: usize) -> Self {
        let mut buffer = Self::new();
        buffer.grow(capacity.max(1));
        buffer
    }

    pub fn from_slice(data: &[T]) -> Self {
        let mut buffer = Self::with_capacity(data.len());
        buffer.extend_from_slice(data);
        buffer
    }

    pub fn filled(len: usize, value: T) -> Self {
        let mut buffer = Self::with_capacity(len);
        buffer.resize(len, value);
        buffer
    }

    /// Reopens a vector, in place if nothing else holds it.
    pub(crate) fn from_vector(vector: Vector) -> Self {
        let head = vector.head();
        if head.holders > 1 || head.block == 0 {
            return Self::from_slice(vector.slice());
        }
        let (capacity, len) = ((head.block - OVERHEAD) / size_of::<T>(), head.bytes / size_of::<T>());
        // SAFETY: the data follows the head, and the buffer takes the block over.
        Self { data: unsafe { ManuallyDrop::new(vector).0.add(1).cast() }, capacity, len }
    }

    fn block(&self) -> Option<Block> {
        // SAFETY: with a capacity, a head that records the block's size stands before the data.
        (self.capacity > 0).then(|| unsafe { Head::block(self.data.cast::<Head>().sub(1)) })
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if more > self.capacity - self.len {
            self.grow(self.len.saturating_add(more).max(self.capacity + self.capacity / 2));
        }
    }

    #[inline(never)]
    fn grow(&mut self, capacity: usize) {
        let bytes = capacity.saturating_mul(size_of::<T>());
        if bytes > isize::MAX as usize / 2 {
            exhausted(bytes);
        }
        self.rewind();
        let (old, used) = (self.block(), size_of::<Head>() + self.len * size_of::<T>());
        let block = with_heap(|heap| match old {
            Some(old) if old.size >= bytes + OVERHEAD => old,
            Some(old) => heap.blocks.grow(old, used, bytes + OVERHEAD),
            None => heap.blocks.allocate(bytes + OVERHEAD),
        });
        crate::process::profile::note_allocation(bytes.saturating_sub(self.capacity * size_of::<T>()));
        // SAFETY: the block is ours, aligned, and longer than a head.
        unsafe {
            let head = NonNull::new_unchecked(block.start).cast::<Head>();
            head.write(Head { bytes: 0, holders: 1, block: block.size, forward: 0 });
            self.data = head.add(1).cast();
        }
        self.capacity = (block.size - OVERHEAD) / size_of::<T>();
    }

    /// If the front of its vector was dropped, moves the data back to the start of the block.
    #[inline]
    pub(super) fn rewind(&mut self) {
        let Some(block) = self.block() else { return };
        // SAFETY: the head and the data are in the block, which is this buffer's.
        unsafe {
            let (from, to) = (self.data.cast::<Head>().sub(1), NonNull::new_unchecked(block.start).cast::<Head>());
            if from != to {
                to.add(1).cast::<T>().copy_from(self.data, self.len);
                to.write(Head { bytes: 0, holders: 1, block: block.size, forward: 0 });
                (self.data, self.capacity) = (to.add(1).cast(), (block.size - OVERHEAD) / size_of::<T>());
            }
        }
    }

    #[inline]
    pub fn push(&mut self, value: T) {
        self.reserve(1);
        // SAFETY: there is room for one more.
        unsafe { self.data.add(self.len).write(value) };
        self.len += 1;
    }

    #[inline]
    pub fn extend_from_slice(&mut self, data: &[T]) {
        self.reserve(data.len());
        // SAFETY: there is room, and a borrowed slice cannot overlap this buffer.
        unsafe { self.data.add(self.len).as_ptr().copy_from_nonoverlapping(data.as_ptr(), data.len()) };
        self.len += data.len();
    }

    /// Appends the values in a loop that has no check of the capacity, so that it can vectorise.
    #[inline(always)]
    pub fn extend(&mut self, values: impl ExactSizeIterator<Item = T>) {
        let count = values.len();
        self.reserve(count);
        let (end, mut written) = (self.spare(), 0);
        for (at, value) in (0..count).zip(values) {
            // SAFETY: there is room for `count` more.
            unsafe { end.add(at).write(value) };
            written += 1;
        }
        self.len += written;
    }

    /// Cuts the buffer, or extends it with `value`.
    pub fn resize(&mut self, len: usize, value: T) {
        self.len = self.len.min(len);
        self.extend((self.len..len).map(|_| value));
    }

    /// Extends the buffer to `len` by repeating what it holds, which must be something.
    pub fn cycle(&mut self, len: usize) {
        assert!(self.len > 0);
        self.reserve(len.saturating_sub(self.len));
        while self.len < len {
            let more = self.len.min(len - self.len);
            // SAFETY: there is room up to `len`, and the two ranges are disjoint.
            unsafe { self.spare().copy_from_nonoverlapping(self.data.as_ptr(), more) };
            self.len += more;
        }
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Where the next element goes. What `reserve` asked for, and the padding, may be written.
    #[inline]
    pub fn spare(&mut self) -> *mut T {
        self.data.as_ptr().wrapping_add(self.len)
    }

    /// # Safety
    /// The first `len` elements are initialised, and within the capacity.
    #[inline]
    pub unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    /// The same bytes as another type.
    ///
    /// # Safety
    /// They are valid values of that type.
    pub unsafe fn cast<U: Plain>(self) -> Buffer<U> {
        let this = ManuallyDrop::new(self);
        let scaled = |count: usize| count * size_of::<T>() / size_of::<U>();
        Buffer { data: this.data.cast(), capacity: scaled(this.capacity), len: scaled(this.len) }
    }

    /// The finished vector. It is copied if it is short, or would waste most of its block.
    pub fn into_vector(self) -> Vector {
        if size_of_val(&*self) <= Vector::SHORT || self.len < self.capacity / 4 {
            Vector::from_slice(&self)
        } else {
            self.into_pinned()
        }
    }

    /// The finished vector, in its own block with any room to grow.
    pub fn into_pinned(mut self) -> Vector {
        if self.capacity == 0 {
            self.grow(1);
        }
        let this = ManuallyDrop::new(self);
        // SAFETY: a head with one holder stands before the data, and the vector takes it over. Padding follows.
        unsafe {
            let head = this.data.cast::<Head>().sub(1);
            (*head.as_ptr()).bytes = this.len * size_of::<T>();
            if with_heap(|heap| heap.stress) {
                this.data.add(this.len).cast::<u8>().write_bytes(POISON, PADDING);
            }
            Vector(head)
        }
    }
}

impl<T: Plain> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Plain> FromIterator<T> for Buffer<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let values = values.into_iter();
        let mut buffer = Self::with_capacity(values.size_hint().0);
        values.for_each(|value| buffer.push(value));
        buffer
    }
}

impl<T: Plain> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` elements are initialised.
        unsafe { std::slice::from_raw_parts(self.data.as_ptr(), self.len) }
    }
}

impl<T: Plain> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and a buffer has one holder.
        unsafe { std::slice::from_raw_parts_mut(self.data.as_ptr(), self.len) }
    }
}

impl<T: Plain> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(block) = self.block() {
            with_heap(|heap| heap.blocks.free(block));
        }
    }
}

impl Buffer<u8> {
    /// Appends the first `len` of some bytes. If they are few, it copies a whole block, which takes no call.
    #[inline(always)]
    pub fn extend_from_start(&mut self, bytes: &[u8], len: usize) {
        match bytes.first_chunk::<64>() {
            Some(block) if len <= block.len() => {
                self.extend_from_slice(block);
                self.len -= block.len() - len;
            }
            _ => self.extend_from_slice(&bytes[..len]),
        }
    }

    /// Appends bytes that are likely to be few, by two copies of a fixed length.
    #[inline(always)]
    pub fn extend_from_short(&mut self, bytes: &[u8]) {
        fn by_ends<const LEN: usize>(from: &[u8], to: &mut [u8]) {
            to[..LEN].copy_from_slice(&from[..LEN]);
            to[from.len() - LEN..].copy_from_slice(&from[from.len() - LEN..]);
        }
        self.reserve(bytes.len());
        self.len += bytes.len();
        let start = self.len - bytes.len();
        match (bytes.len(), &mut self[start..]) {
            (0, _) => {}
            (1, to) => to[0] = bytes[0],
            (2..4, to) => by_ends::<2>(bytes, to),
            (4..8, to) => by_ends::<4>(bytes, to),
            (8..=16, to) => by_ends::<8>(bytes, to),
            (_, to) => to.copy_from_slice(bytes),
        }
    }
}
