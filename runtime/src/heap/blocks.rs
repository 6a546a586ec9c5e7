//! Memory for vectors that do not move. Fresh pages cost several times what warm ones do, so
//! freed blocks are kept: small ones in lists by size, mappings in a short cache.

use super::exhausted;
use std::ptr;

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

#[derive(Clone, Copy)]
pub struct Block {
    pub start: *mut u8,
    pub size: usize,
}

pub struct Blocks {
    lists: [Vec<*mut u8>; CLASSES],
    /// Free mappings, oldest first.
    mappings: Vec<Block>,
    in_use: usize,
    pub peak: usize,
    /// Zero until first needed.
    limit: usize,
}

impl Blocks {
    pub const fn new() -> Self {
        Self { lists: [const { Vec::new() }; CLASSES], mappings: Vec::new(), in_use: 0, peak: 0, limit: 0 }
    }

    pub fn note_peak(&mut self, elsewhere: usize) {
        self.peak = self.peak.max(self.in_use + elsewhere);
    }

    #[inline]
    pub fn allocate(&mut self, size: usize) -> Block {
        let block = if size <= LARGEST_LISTED {
            let size = size.max(SMALLEST).next_power_of_two();
            let start = self.lists[class(size)].pop().unwrap_or_else(|| self.fresh(size));
            Block { start, size }
        } else {
            self.cached(size).unwrap_or_else(|| self.map(None, size))
        };
        self.in_use += block.size;
        self.note_peak(0);
        block
    }

    /// A block of at least `size` bytes that starts with the first `used` bytes of `old`.
    pub fn grow(&mut self, old: Block, used: usize, size: usize) -> Block {
        if old.size > LARGEST_LISTED && !self.mappings.iter().any(|block| suits(block, size)) {
            let block = self.map(Some(old), size);
            self.in_use += block.size - old.size;
            self.note_peak(0);
            return block;
        }
        let block = self.allocate(size);
        // SAFETY: both blocks are live, distinct and at least `used` bytes long.
        unsafe { ptr::copy_nonoverlapping(old.start, block.start, used) };
        self.free(old);
        block
    }

    #[inline]
    pub fn free(&mut self, block: Block) {
        self.in_use -= block.size;
        if block.size > LARGEST_LISTED {
            self.mappings.push(block);
            if self.mappings.len() > KEPT_MAPPINGS {
                unmap(self.mappings.remove(0));
            }
        } else if self.lists[class(block.size)].len() < KEPT_IN_A_LIST {
            self.lists[class(block.size)].push(block.start);
        } else {
            // SAFETY: the block came from `malloc`, and its holder has given it up.
            unsafe { libc::free(block.start.cast()) };
        }
    }

    fn fresh(&mut self, size: usize) -> *mut u8 {
        self.check_limit(size);
        // SAFETY: `malloc` has no precondition.
        let start = unsafe { libc::malloc(size) };
        if start.is_null() {
            exhausted(size);
        }
        start.cast()
    }

    fn cached(&mut self, size: usize) -> Option<Block> {
        let fitting = self.mappings.iter().enumerate().rev().filter(|(_, block)| suits(block, size));
        let (at, _) = fitting.min_by_key(|(_, block)| block.size)?;
        Some(self.mappings.remove(at))
    }

    fn check_limit(&mut self, more: usize) {
        if self.limit == 0 {
            // SAFETY: `sysconf` has no precondition.
            self.limit = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) * libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        }
        if more > self.limit.saturating_sub(self.in_use) {
            exhausted(more);
        }
    }

    /// Maps fresh pages, or extends `old` with them.
    fn map(&mut self, old: Option<Block>, size: usize) -> Block {
        let more = size - old.map_or(0, |old| old.size);
        self.check_limit(more);
        let size = size.next_multiple_of(if size >= 2 * HUGE_PAGE { HUGE_PAGE } else { GRAIN });
        // The cache may not lift the process far above what the program has needed at one time.
        let needed = self.in_use + more;
        let spare = (self.peak.max(needed) / 4 * 5).min(self.limit).saturating_sub(needed);
        while self.mappings.iter().map(|block| block.size).sum::<usize>() > spare {
            unmap(self.mappings.remove(0));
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
                return Block { start: start.cast(), size };
            }
            unmap(self.mappings.pop().unwrap_or_else(|| exhausted(size)));
        }
    }
}

fn suits(block: &Block, size: usize) -> bool {
    block.size >= size && block.size / 2 <= size
}

fn class(size: usize) -> usize {
    (size / SMALLEST).ilog2() as usize
}

fn unmap(block: Block) {
    // SAFETY: the block is a whole mapping of ours that nothing holds.
    unsafe { libc::munmap(block.start.cast(), block.size) };
}
