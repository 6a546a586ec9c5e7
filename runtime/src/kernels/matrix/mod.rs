//! Products and inverses of numeric matrices. `product` multiplies many rows in tiles that stay in
//! registers, and a few as dot products, for which packing would not pay. `solve` eliminates, after
//! reflections if the system is taller than wide: those are stable, but keep no simple answer exact.

pub mod product;
pub mod solve;
