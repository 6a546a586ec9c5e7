//! Memory that crosses into or out of the heap without a copy: [`Loans`] of a host's buffers,
//! [`Aliases`] of another thread's vectors, and [`Detached`] vectors, which a host holds.

use super::blocks::{self, Block, PADDING};
use super::collector::each_reference;
use super::{Buffer, Head, Plain, Vector, with_heap};
use std::ptr::NonNull;

/// A shorter buffer is copied, which costs less than a loan.
const SHORTEST_LOAN: usize = 4096;

/// A vector whose data is elsewhere.
#[repr(C)]
struct Loan {
    head: Head,
    data: *const u8,
}

/// The vectors that are lent for one call. Each counts a holder for the lender, so that nothing
/// changes it in place or frees it.
#[derive(Default)]
pub struct Loans(Vec<NonNull<Loan>>);

impl Loans {
    /// A vector with this data, which `after` more bytes of its buffer follow. Loops read past the
    /// end of their data, so it is a copy if those are too few to be its padding.
    ///
    /// # Safety
    /// The data stays as it is until [`Loans::end`].
    pub unsafe fn lend<T: Plain>(&mut self, data: &[T], after: usize) -> Vector {
        if size_of_val(data) < SHORTEST_LOAN || after < PADDING {
            return Vector::from_slice(data);
        }
        self.alias(data)
    }

    /// The caller vouches for the data and its padding.
    fn alias<T: Plain>(&mut self, data: &[T]) -> Vector {
        let head = Head { bytes: size_of_val(data), holders: 2, block: Head::LENT, forward: 0 };
        let loan = NonNull::from(Box::leak(Box::new(Loan { head, data: data.as_ptr().cast() })));
        self.0.push(loan);
        Vector(loan.cast())
    }

    /// Gives a copy to each array that still has a lent vector.
    ///
    /// # Safety
    /// As for a safepoint, and only arrays hold lent vectors. If it runs out of memory, no array may be used again.
    pub unsafe fn end(&mut self) {
        // SAFETY: the loans are live until the last line, and nothing borrows the roots' vectors.
        unsafe {
            super::destroy_retired();
            if self.0.iter().any(|loan| loan.as_ref().head.holders > 1) {
                each_reference(&with_heap(|heap| heap.roots.clone()), |vector| {
                    if vector.head().block == Head::LENT {
                        *vector = Vector::from_slice(vector.slice::<u8>());
                    }
                });
            }
            self.0.drain(..).for_each(|loan| drop(Box::from_raw(loan.as_ptr())));
        }
    }
}

/// Vectors with the data of others, but with counts of their own, so that another thread may hold them.
#[derive(Default)]
pub(crate) struct Aliases(Loans);

impl Aliases {
    /// # Safety
    /// The data is a vector's, which stays as it is until this is dropped, and this is not leaked.
    pub unsafe fn of(&mut self, data: &[u8]) -> Vector {
        self.0.alias(data)
    }
}

impl Drop for Aliases {
    fn drop(&mut self) {
        for loan in self.0.0.drain(..) {
            // SAFETY: it came from a box, and the process ends if anything else still refers to it.
            if unsafe { Box::from_raw(loan.as_ptr()) }.head.holders > 1 {
                crate::process::console::complain("a bug in Carrier: a thread has kept another's array\n");
                std::process::abort();
            }
        }
    }
}

/// Data that has left its heap. It never moves, and any thread may drop it.
pub struct Detached(Block);

impl Detached {
    pub fn new<T: Plain>(mut buffer: Buffer<T>) -> Self {
        buffer.rewind();
        let vector = std::mem::ManuallyDrop::new(buffer.into_pinned());
        Self(Block { start: vector.0.as_ptr().cast(), size: vector.head().block })
    }

    pub fn data(&self) -> *const u8 {
        self.0.start.wrapping_add(size_of::<Head>())
    }
}

impl Drop for Detached {
    fn drop(&mut self) {
        // SAFETY: a buffer's block has one owner, and this is it.
        unsafe { blocks::discard(self.0) };
    }
}
