//! [`Shelf`]: short vectors that have died, kept whole. A loop on small arrays frees one for each
//! that it makes, so it needs no new header, no room in the sliding space and no collection.
//!
//! A shelved array is still a root, with the shelf for its one holder.

use super::{Form, Head, Header, Stamp, Vector, with_heap};
use crate::language::scalar::Kind;
use std::ptr::NonNull;

/// The leaves of a class take this many times the alignment in the sliding space.
const CLASSES: usize = Vector::SHORT / Head::ALIGNMENT + 1;
const KEPT: usize = 7;

#[derive(Clone, Copy)]
struct Class {
    count: usize,
    headers: [*mut Header; KEPT],
}

pub(super) struct Shelf([Class; CLASSES]);

impl Shelf {
    pub const fn new() -> Self {
        Self([Class { count: 0, headers: [std::ptr::null_mut(); KEPT] }; CLASSES])
    }

    #[inline]
    fn class(&mut self, bytes: usize) -> Option<&mut Class> {
        self.0.get_mut(bytes.div_ceil(Head::ALIGNMENT))
    }

    /// How many arrays it holds.
    pub fn count(&self) -> usize {
        self.0.iter().map(|class| class.count).sum()
    }
}

/// Says whether it has taken the array.
///
/// # Safety
/// The header is live, and has lost its last holder.
#[inline]
pub(super) unsafe fn keep(header: *mut Header) -> bool {
    // SAFETY: nothing else refers to the header.
    let (levels, own) = unsafe { (&*Header::levels(header), &mut *header) };
    let is_private = |vector: &Vector| vector.head().holders == 1 && vector.head().block == 0;
    let [root, leaves] = levels else { return false };
    if own.stamp.kind == Kind::Mixed || own.compact.is_some() || !is_private(root) || !is_private(leaves) {
        return false;
    }
    with_heap(|heap| {
        let has_room = |class: &&mut Class| class.count < KEPT && !heap.is_transient;
        let Some(class) = heap.shelf.class(leaves.bytes()).filter(has_room) else { return false };
        (own.holders, class.headers[class.count]) = (1, header);
        class.count += 1;
        true
    })
}

/// A simple vector with these leaves, if the shelf has one of their size.
#[inline]
pub(crate) fn take(kind: Kind, count: usize, bytes: &[u8]) -> Option<NonNull<Header>> {
    let header = with_heap(|heap| {
        let class = heap.shelf.class(bytes.len())?;
        class.count = class.count.checked_sub(1)?;
        NonNull::new(class.headers[class.count])
    })?;
    crate::process::profile::note_allocation(bytes.len());
    // SAFETY: the array and its two vectors have no other holder, and the leaves keep their footprint.
    unsafe {
        let [root, leaves] = header.add(1).cast::<[Vector; 2]>().as_mut();
        root.0.add(1).cast::<usize>().add(1).write(count);
        leaves.0.as_mut().bytes = bytes.len();
        copy_short(bytes, leaves.0.add(1).cast().as_ptr());
        // As one word, which is how a guard reads it: a load that spans several stores has to wait.
        let stamp = Stamp { kind, rank: 1, implicit: 0, form: Form::Packed };
        (&raw mut (*header.as_ptr()).stamp).cast::<u64>().write_volatile(stamp.bits());
    }
    Some(header)
}

/// A few words cost less than a call. They go one by one, as they were written: a wider load would
/// wait for those stores to reach the cache.
#[inline]
unsafe fn copy_short(bytes: &[u8], to: *mut u8) {
    const FEW: usize = 8;
    // SAFETY: the caller has room for the bytes, aligned for words.
    unsafe {
        match bytes.as_chunks::<8>() {
            (words, []) if words.len() <= FEW => (0..)
                .zip(words)
                .for_each(|(at, &word)| to.cast::<u64>().add(at).write_volatile(u64::from_ne_bytes(word))),
            _ => to.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()),
        }
    }
}
