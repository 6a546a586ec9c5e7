//! [`Deferred`]: lets the command tidy up before Ctrl-C ends it.

use carrier_runtime::process::descriptor::ENDING_SIGNALS;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

static CAUGHT: AtomicI32 = AtomicI32::new(0);

extern "C" fn note(signal: i32) {
    CAUGHT.store(signal, Relaxed);
}

/// A signal that would end this process does so only when this is dropped. A child still gets it at
/// once, as it would not if the signal were blocked.
pub struct Deferred([libc::sighandler_t; ENDING_SIGNALS.len()]);

impl Deferred {
    pub fn new() -> Self {
        // SAFETY: the handler only stores a word. A signal that was ignored stays so.
        Self(ENDING_SIGNALS.map(|signal| unsafe {
            let before = libc::signal(signal, note as extern "C" fn(i32) as libc::sighandler_t);
            if before == libc::SIG_IGN {
                libc::signal(signal, before);
            }
            before
        }))
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        // SAFETY: each signal gets back the action that it had.
        unsafe {
            ENDING_SIGNALS.into_iter().zip(self.0).for_each(|(signal, before)| _ = libc::signal(signal, before));
            if let caught @ 1.. = CAUGHT.swap(0, Relaxed) {
                libc::raise(caught);
            }
        }
    }
}
