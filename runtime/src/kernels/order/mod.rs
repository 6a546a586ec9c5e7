//! Grades and sorts.

pub mod ends;
pub mod grade;
pub mod sort;
