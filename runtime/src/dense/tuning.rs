//! The sizes at which one way beats another. Under stress they are tiny, so that short arrays take
//! every path.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static STRESS: AtomicBool = AtomicBool::new(false);

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
}

pub fn set_stress(stress: bool) {
    STRESS.store(stress, Relaxed);
}

#[inline]
pub fn is_stressed() -> bool {
    STRESS.load(Relaxed)
}

#[inline]
pub fn is_long(leaves: usize) -> bool {
    leaves >= if is_stressed() { 1 } else { super::recipe::LONG }
}

/// Whether a row repays a call of its own.
pub fn is_long_row(leaves: usize) -> bool {
    leaves >= if is_stressed() { 5 } else { 48 }
}

/// A row from this length on is cheaper to compute where it goes than to store and copy.
pub fn row_for_pieces() -> usize {
    if is_stressed() { 20 } else { 400 }
}

/// Whether some work on `leaves` repays a table with an entry for each value within a span.
pub fn is_worth_a_table(span: usize, leaves: usize) -> bool {
    span <= leaves.saturating_mul(4).clamp(1 << 12, 1 << 28)
}

#[inline]
pub fn tile(most: usize) -> usize {
    if is_stressed() { 128 } else { most }
}

/// `steps` are the tiles of all the streams.
pub fn is_worth_threads(steps: usize) -> bool {
    steps >= if is_stressed() { 4 } else { 4096 } && crate::process::threads::available() > 1
}

pub fn note_work(leaves: usize) {
    WORK.set(WORK.get().saturating_add(leaves));
}

/// How many leaves have been read or written since the last call.
pub fn take_work() -> usize {
    WORK.take()
}
