//! The edge-vector heap.
//!
//! An array is a [`Header`] over a few [`Vector`]s, which arrays share. Headers never move, and the
//! live ones are the collector's roots. A short vector lives in the sliding space, which the
//! collector compacts at safepoints. A long one has a block of its own, which is never copied and
//! is recycled as soon as its last holder lets go. The count of holders also tells when an array
//! may be changed in place.
//!
//! A safepoint is the start of a call from generated code. So a kernel may hold raw pointers, and
//! only code that calls a defined function must hold nothing but arrays and pinned vectors.

mod blocks;
mod buffer;
mod collector;
mod compact;
mod ends;
mod foreign;
mod header;
pub mod limit;
pub(crate) mod shelf;
mod vector;

pub use blocks::PADDING;
pub use buffer::{Buffer, OVERHEAD};
pub use compact::{Bounds, Compact, Width};
pub(crate) use foreign::Aliases;
pub use foreign::{Detached, Loans};
pub use header::{Form, Header, Stamp};
pub use vector::{Head, Plain, Vector};

use std::cell::UnsafeCell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

/// What the heap unwinds with when memory runs out. `abi` turns it into WS FULL.
pub struct Exhausted {
    pub bytes: usize,
}

#[cold]
pub fn exhausted(bytes: usize) -> ! {
    std::panic::resume_unwind(Box::new(Exhausted { bytes }))
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub collections: u64,
    /// The most bytes that the process has held for vectors at one time.
    pub peak: usize,
    pub live_arrays: usize,
}

struct Heap {
    blocks: blocks::Blocks,
    space: collector::Space,
    roots: Vec<*mut Header>,
    spare_headers: header::Spare,
    shelf: shelf::Shelf,
    /// Arrays that die at the next safepoint.
    retired: Vec<NonNull<Header>>,
    stress: bool,
    /// The short vectors that are made now will all be forgotten at once, so none may go on the shelf.
    is_transient: bool,
}

impl Heap {
    const fn new() -> Self {
        Self {
            blocks: blocks::Blocks::new(),
            space: collector::Space::new(),
            roots: Vec::new(),
            spare_headers: header::Spare::new(),
            shelf: shelf::Shelf::new(),
            retired: Vec::new(),
            stress: false,
            is_transient: false,
        }
    }
}

thread_local! {
    static HEAP: UnsafeCell<ManuallyDrop<Heap>> = const { UnsafeCell::new(ManuallyDrop::new(Heap::new())) };
}

/// A heap that is no thread's, but that any one may borrow.
pub(crate) struct Parked(Heap);

impl Parked {
    pub const fn new() -> Self {
        Self(Heap::new())
    }

    /// Makes it this thread's heap for some work.
    ///
    /// # Safety
    /// The work does not unwind, touches no other heap's arrays, and lets none of this heap's out.
    pub unsafe fn enter<T>(&mut self, work: impl FnOnce() -> T) -> T {
        with_heap(|heap| std::mem::swap(heap, &mut self.0));
        let result = work();
        with_heap(|heap| std::mem::swap(heap, &mut self.0));
        result
    }
}

#[inline(always)]
fn with_heap<T>(work: impl FnOnce(&mut Heap) -> T) -> T {
    // `with` would not be inlined if it had the work in it.
    let heap = HEAP.with(UnsafeCell::get);
    // SAFETY: the heap belongs to this thread and is never dropped, and no `work` in this module calls `with_heap`.
    work(unsafe { &mut *heap })
}

/// With `stress`, every safepoint collects and audits.
pub fn set_stress(stress: bool) {
    with_heap(|heap| heap.stress = stress);
}

/// Keeps an array's vectors until the next safepoint, where no slice of them can be live.
///
/// # Safety
/// The header is live, and the caller gives up its only holder.
pub(crate) unsafe fn retire(header: NonNull<Header>) {
    with_heap(|heap| heap.retired.push(header));
}

/// # Safety
/// No slice of an array is live.
#[cold]
unsafe fn destroy_retired() {
    for header in with_heap(|heap| std::mem::take(&mut heap.retired)) {
        // SAFETY: the list was its only holder.
        unsafe { Header::destroy(header.as_ptr()) };
    }
}

/// Runs some work, and then takes back the room of its short vectors with no collection.
///
/// # Safety
/// The work does not unwind, has no safepoint, and touches only arrays that it makes and drops.
pub(crate) unsafe fn without_a_trace<T>(work: impl FnOnce() -> T) -> T {
    let (used, retired) = with_heap(|heap| {
        heap.is_transient = true;
        (heap.space.used, heap.retired.len())
    });
    let result = work();
    while let Some(header) = with_heap(|heap| (heap.retired.len() > retired).then(|| heap.retired.pop())?) {
        // SAFETY: the list was its only holder, and the work is over.
        unsafe { Header::destroy(header.as_ptr()) };
    }
    with_heap(|heap| (heap.space.used, heap.is_transient) = (used, false));
    result
}

/// Collects if it is time to.
///
/// # Safety
/// Short vectors move: no slice of an array, and no unpinned [`Vector`] outside a header, is live.
#[inline]
pub unsafe fn safepoint() {
    if with_heap(|heap| !heap.retired.is_empty()) {
        // SAFETY: see above.
        unsafe { destroy_retired() };
    }
    with_heap(|heap| {
        if heap.stress || heap.space.is_crowded() {
            // SAFETY: the roots are all the live headers, and the caller holds no other pointer.
            unsafe { heap.space.collect(&heap.roots, heap.stress) };
        }
    });
}

pub fn statistics() -> Statistics {
    with_heap(|heap| Statistics {
        collections: heap.space.collections,
        peak: blocks::peak(),
        live_arrays: heap.roots.len() - heap.shelf.count() - heap.retired.len(),
    })
}
