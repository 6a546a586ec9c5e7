//! Products and inverses of numeric matrices. `product` multiplies many rows in tiles that stay in
//! registers, and a few as dot products, for which packing would not pay. `solve` eliminates, after
//! reflections if the system is taller than wide: those are stable, but keep no simple answer exact.
//! `logic` multiplies booleans as bits.

pub mod logic;
pub mod product;
pub mod solve;

use crate::array::Array;
use crate::array::pairs::Pairs;
use crate::language::ranks::{Axis, check_rank};

/// The length that all rows have, unless there are no leaves.
fn row_length(array: &Array) -> Option<usize> {
    let edges = array.edges(array.rank().checked_sub(1)?);
    let length = *edges.get(1).filter(|&&length| length > 0)?;
    edges.windows(2).all(|edge| edge[1] - edge[0] == length).then_some(length)
}

/// Gives its shape to a vector with a result for each row on the left and each on the right.
fn table(left: &Array, right: &Array, cells: &Array) -> Option<Array> {
    let axes = [vec![Axis::Left; left.rank() - 1], vec![Axis::Right; right.rank() - 1]].concat();
    check_rank(axes.len()).ok()?;
    Some(Pairs::new(left, right, &axes).ok()?.frame.carry(cells, None))
}
