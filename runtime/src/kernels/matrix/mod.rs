//! Products and inverses of numeric matrices.

pub mod product;
pub mod solve;
