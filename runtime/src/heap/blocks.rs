//! Memory for vectors that do not move. Fresh pages cost several times what warm ones do, so
//! freed blocks are kept: small ones in each thread's lists by size, and mappings in a short cache
//! that all threads share. A block may be freed by another thread than the one that took it.

use super::exhausted;
use super::limit::LIMIT;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Spare bytes after the data of every vector, so that fixed-size steps may overshoot.
pub const PADDING: usize = 64;

const SMALLEST: usize = 256;
/// Blocks above this size are mappings of their own.
const LARGEST_LISTED: usize = 128 << 10;
const CLASSES: usize = (LARGEST_LISTED / SMALLEST).ilog2() as usize + 1;
const KEPT_IN_A_LIST: usize = 32;
const KEPT_MAPPINGS: usize = 32;
const GRAIN: usize = 64 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// The bytes that are in use or in a thread's lists, and the most that they have been.
static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// Free mappings, oldest first.
static CACHE: Mutex<Vec<Block>> = Mutex::new(Vec::new());

#[derive(Clone, Copy)]
pub struct Block {
    pub start: *mut u8,
    pub size: usize,
}

// SAFETY: a block is plain memory with one owner.
unsafe impl Send for Block {}

pub fn peak() -> usize {
    PEAK.load(Relaxed)
}

fn check_limit(more: usize) {
    if more > LIMIT.saturating_sub(HELD.load(Relaxed)) {
        exhausted(more);
    }
}

fn hold(bytes: usize) {
    PEAK.fetch_max(HELD.fetch_add(bytes, Relaxed) + bytes, Relaxed);
}

/// Memory from the C library, which counts towards the limit. It is zeroed, as loops read padding.
pub fn take(size: usize) -> *mut u8 {
    check_limit(size);
    // SAFETY: `calloc` has no precondition.
    let start = unsafe { libc::calloc(size, 1) };
    if start.is_null() {
        exhausted(size);
    }
    hold(size);
    start.cast()
}

/// # Safety
/// The block came from [`take`], and its holder has given it up.
pub unsafe fn give_back(block: Block) {
    HELD.fetch_sub(block.size, Relaxed);
    // SAFETY: see above.
    unsafe { libc::free(block.start.cast()) };
}

/// Frees a block on a thread that may have no heap.
///
/// # Safety
/// The block came from [`Blocks::allocate`], and its holder has given it up.
pub unsafe fn discard(block: Block) {
    // SAFETY: a listed size comes from `take`.
    if block.size > LARGEST_LISTED { retire(block) } else { unsafe { give_back(block) } }
}

pub struct Blocks {
    lists: [Vec<*mut u8>; CLASSES],
}

impl Blocks {
    pub const fn new() -> Self {
        Self { lists: [const { Vec::new() }; CLASSES] }
    }

    #[inline]
    pub fn allocate(&mut self, size: usize) -> Block {
        if size > LARGEST_LISTED {
            return cached(size).unwrap_or_else(|| map(None, size));
        }
        let size = size.max(SMALLEST).next_power_of_two();
        Block { start: self.lists[class(size)].pop().unwrap_or_else(|| take(size)), size }
    }

    /// A block of at least `size` bytes that starts with the first `used` bytes of `old`.
    pub fn grow(&mut self, old: Block, used: usize, size: usize) -> Block {
        let block = match old.size > LARGEST_LISTED {
            true if let Some(warm) = cached(size) => warm,
            true => return map(Some(old), size),
            false => self.allocate(size),
        };
        // SAFETY: both blocks are live, distinct and at least `used` bytes long.
        unsafe { ptr::copy_nonoverlapping(old.start, block.start, used) };
        self.free(old);
        block
    }

    #[inline]
    pub fn free(&mut self, block: Block) {
        if block.size > LARGEST_LISTED {
            retire(block);
        } else if self.lists[class(block.size)].len() < KEPT_IN_A_LIST {
            self.lists[class(block.size)].push(block.start);
        } else {
            // SAFETY: a listed size comes from `take`.
            unsafe { give_back(block) };
        }
    }
}

fn class(size: usize) -> usize {
    (size / SMALLEST).ilog2() as usize
}

fn cache() -> MutexGuard<'static, Vec<Block>> {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[inline(never)]
fn retire(block: Block) {
    HELD.fetch_sub(block.size, Relaxed);
    let mut cache = cache();
    cache.push(block);
    if cache.len() > KEPT_MAPPINGS {
        unmap(cache.remove(0));
    }
}

#[inline(never)]
fn cached(size: usize) -> Option<Block> {
    let mut cache = cache();
    let fitting = cache.iter().enumerate().rev().filter(|(_, block)| block.size >= size && block.size / 2 <= size);
    let (at, block) = fitting.min_by_key(|(_, block)| block.size)?;
    hold(block.size);
    Some(cache.remove(at))
}

/// Maps fresh pages, or extends `old` with them.
fn map(old: Option<Block>, size: usize) -> Block {
    let had = old.map_or(0, |old| old.size);
    check_limit(size - had);
    let size = size.next_multiple_of(if size >= 2 * HUGE_PAGE { HUGE_PAGE } else { GRAIN });
    // The cache may not lift the process far above what the program has needed at one time.
    let needed = HELD.load(Relaxed) + size - had;
    let spare = (peak().max(needed) / 4 * 7).min(*LIMIT / 4 * 3).saturating_sub(needed);
    let mut cache = cache();
    while cache.iter().map(|block| block.size).sum::<usize>() > spare {
        unmap(cache.remove(0));
    }
    loop {
        let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: `old` is a whole mapping of ours, and its only holder takes the new address.
        let start = unsafe {
            match old {
                Some(old) => libc::mremap(old.start.cast(), old.size, size, libc::MREMAP_MAYMOVE),
                None => libc::mmap(ptr::null_mut(), size, access, flags, -1, 0),
            }
        };
        if start != libc::MAP_FAILED {
            if size >= 2 * HUGE_PAGE {
                // SAFETY: advice on a mapping of ours changes none of its contents.
                unsafe { libc::madvise(start, size, libc::MADV_HUGEPAGE) };
            }
            hold(size - had);
            return Block { start: start.cast(), size };
        }
        unmap(cache.pop().unwrap_or_else(|| exhausted(size)));
    }
}

fn unmap(block: Block) {
    // SAFETY: the block is a whole mapping of ours that nothing holds.
    unsafe { libc::munmap(block.start.cast(), block.size) };
}
