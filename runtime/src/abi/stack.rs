//! [`Stack`]: room for deep recursion, whatever the calling thread's own stack is.
//!
//! It is mapped as a stack, which `ulimit -d` does not count, above a guard that cannot be touched.

use super::guarded;
use crate::fail;
use crate::language::error::{Result, reason};
use corosensei::stack::StackPointer;
use corosensei::stack::valgrind::ValgrindStackRegistration;
use std::cell::Cell;
use std::{io, ptr};

const SIZE: usize = 512 << 20;
/// What the deepest call leaves for its own frame and for the kernels.
const RESERVE: usize = 2 << 20;
/// A whole number of pages, whatever their size.
const GUARD: usize = 64 << 10;

/// How deep recursion may go within a fused loop: on the program's own stack, and on a worker's.
/// Past that, the general tier takes over, which makes tail calls and reports endless recursion.
const FUSED_DEPTH: usize = 64 << 20;
const WORKER_DEPTH: usize = 1 << 20;

thread_local! {
    /// That of the stack which this thread runs a program on, or 0 on a worker.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn floor_below(frame: usize) -> usize {
    match FLOOR.get() {
        0 => frame - WORKER_DEPTH,
        floor => floor.max(frame.saturating_sub(FUSED_DEPTH)),
    }
}

pub struct Stack {
    start: *mut u8,
    size: usize,
    _known_to_valgrind: ValgrindStackRegistration,
}

/// The lowest address that a frame of generated code may have.
#[derive(Clone, Copy)]
pub struct Floor(pub(super) usize);

impl Stack {
    pub fn new() -> Result<Self> {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call writes only to `limit`.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
        let mut size = SIZE.min(limit.rlim_cur as usize / 4).max(2 * RESERVE);
        loop {
            match Self::map(size.next_multiple_of(GUARD)) {
                Ok(stack) => return Ok(stack),
                Err(_) if size >= 4 * RESERVE => size /= 2,
                Err(error) => fail!(WsFull, "cannot make a stack: {}", reason(&error)),
            }
        }
    }

    fn map(size: usize) -> io::Result<Self> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_STACK | libc::MAP_GROWSDOWN;
        // SAFETY: the mapping is a new one, and only its own pages change their access.
        unsafe {
            let start = libc::mmap(ptr::null_mut(), size, libc::PROT_NONE, flags, -1, 0);
            if start == libc::MAP_FAILED {
                return Err(io::Error::last_os_error());
            }
            let stack = Self {
                start: start.cast(),
                size,
                _known_to_valgrind: ValgrindStackRegistration::new(start.cast(), size),
            };
            match libc::mprotect(start.byte_add(GUARD), size - GUARD, libc::PROT_READ | libc::PROT_WRITE) {
                0 => Ok(stack),
                _ => Err(io::Error::last_os_error()),
            }
        }
    }

    /// Running out of memory, and a panic, come back as errors.
    pub fn run<T>(&mut self, work: impl FnOnce(Floor) -> Result<T>) -> Result<T> {
        let floor = Floor(self.start.addr() + RESERVE);
        let outer = FLOOR.replace(floor.0);
        let outcome = corosensei::on_stack(self, || guarded(|| work(floor)));
        FLOOR.set(outer);
        outcome
    }
}

// SAFETY: the two ends are those of a live mapping, which is aligned to pages and starts with a guard.
unsafe impl corosensei::stack::Stack for Stack {
    fn base(&self) -> StackPointer {
        self.limit().saturating_add(self.size)
    }

    fn limit(&self) -> StackPointer {
        StackPointer::new(self.start.expose_provenance()).expect("no mapping is at 0")
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and nothing runs on it.
        unsafe { libc::munmap(self.start.cast(), self.size) };
    }
}
