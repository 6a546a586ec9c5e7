//! The scalar functions on whole levels of leaves, their reductions, and random numbers.
//!
//! The common cases have typed loops that only note whether anything went wrong. If it did, or for
//! mixed leaves, `language::number` takes one scalar at a time, and so finds the exact error.

pub mod closed;
pub mod columns;
pub mod compare;
pub mod floating;
pub mod leafwise;
pub mod radix;
pub mod random;
pub mod reduce;
pub mod sum;
pub mod windows;
