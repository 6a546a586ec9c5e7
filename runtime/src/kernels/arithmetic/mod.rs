//! The scalar functions on whole levels of leaves, their reductions, and random numbers.

pub mod closed;
pub mod columns;
pub mod compare;
pub mod floating;
pub mod leafwise;
pub mod radix;
pub mod random;
pub mod reduce;
pub mod windows;
