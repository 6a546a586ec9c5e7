//! Grades and sorts, on keys that order as the items do. `grade` picks the algorithm by the length
//! of a row and the range of its keys, `sort` is the radix sort, and `ends` finds only a few items.

pub mod ends;
pub mod grade;
#[cfg(target_arch = "x86_64")]
mod network;
pub mod sort;
