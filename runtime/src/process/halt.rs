//! Requests from outside a program that it stop: Ctrl-C at the REPL, or a fault in the runtime on
//! any thread. The general tier checks for one at each call, and the REPL's code in each loop.

use crate::language::error::{Error, ErrorKind, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const INTERRUPT: u64 = 1;
const BUG: u64 = 2;

/// Not 0 while there is a request.
pub static REQUESTS: AtomicU64 = AtomicU64::new(0);

/// A signal handler may call it.
pub fn interrupt() {
    REQUESTS.fetch_or(INTERRUPT, Relaxed);
}

/// Nothing runs after this.
#[cold]
pub fn note_bug() -> Error {
    REQUESTS.fetch_or(BUG, Relaxed);
    requested()
}

pub fn clear_interrupt() {
    REQUESTS.fetch_and(!INTERRUPT, Relaxed);
}

#[inline]
pub fn check() -> Result<()> {
    if REQUESTS.load(Relaxed) == 0 { Ok(()) } else { Err(requested()) }
}

#[cold]
pub fn requested() -> Error {
    if REQUESTS.load(Relaxed) & BUG == 0 {
        return Error::new(ErrorKind::Interrupt, "stopped by Ctrl-C".into());
    }
    let facts = "this is a bug in Carrier's runtime, not in your program. Please report it, with the program.";
    Error::new(ErrorKind::Bug, facts.into())
}
