//! [`Room`]: scratch space for one tile.
//!
//! Clearing it for each tile would cost as much as a kernel does. So each thread keeps its rooms,
//! which are cleared once and then hold what the last user left.

use super::lanes::Unit;
use std::cell::Cell;
use std::slice::from_raw_parts_mut;

/// In bytes.
pub const TILE: usize = 8192;
/// What a room has beyond a tile, in bytes.
pub const SLACK: usize = 640;

#[repr(C, align(64))]
struct Space {
    bytes: [u8; TILE + SLACK],
    /// While it is spare: the next that is.
    next: Option<Box<Self>>,
}

thread_local! {
    static SPARE: Cell<Option<Box<Space>>> = const { Cell::new(None) };
}

/// It takes its space at the first use, as most tiles are read where they lie.
pub struct Room(Option<Box<Space>>);

impl Room {
    #[inline(always)]
    pub fn new() -> Self {
        Self(None)
    }

    /// They have any values.
    #[inline(always)]
    pub fn first<T: Unit>(&mut self, count: usize) -> &mut [T] {
        assert!(T::IS_LEAF && size_of::<T>() <= size_of::<u64>() && count <= (TILE + SLACK) / size_of::<T>());
        // SAFETY: they fit, are aligned, and are numbers, which any bytes make.
        unsafe { from_raw_parts_mut(self.0.get_or_insert_with(take).bytes.as_mut_ptr().cast(), count) }
    }
}

#[inline(never)]
fn take() -> Box<Space> {
    let reuse = |spare: &Cell<Option<Box<Space>>>| {
        let mut space = spare.take()?;
        spare.set(space.next.take());
        Some(space)
    };
    SPARE.try_with(reuse).ok().flatten().unwrap_or_else(cleared)
}

#[cold]
#[inline(never)]
fn cleared() -> Box<Space> {
    Box::new(Space { bytes: [0; TILE + SLACK], next: None })
}

/// A thread that is ending keeps nothing.
#[inline(never)]
fn give_back(mut space: Box<Space>) {
    let _ = SPARE.try_with(|spare| {
        space.next = spare.take();
        spare.set(Some(space));
    });
}

impl Drop for Room {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(space) = self.0.take() {
            give_back(space);
        }
    }
}
