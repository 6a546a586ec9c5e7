//! The base definitions of the primitives (thesis §3.3). A kernel takes all the base arguments of
//! an application at once, and gives all the base results as the major cells of one array.

pub mod arithmetic;
pub mod booleans;
pub mod fields;
pub mod matrix;
pub mod order;
pub mod search;
pub mod structure;
