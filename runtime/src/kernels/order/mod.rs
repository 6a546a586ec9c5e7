//! Grades and sorts.

pub mod grade;
pub mod sort;
