//! The relations (thesis §3.3.3, §3.3.4): typed loops on simple items, and the lexicographic
//! order of larger ones.

use super::leafwise::zip;
use crate::array::{Array, Cells, PairedCells};
use crate::heap::Plain;
use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::Primitive;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::tolerance;
use std::cmp::Ordering;

pub fn relation(primitive: Primitive, both: &PairedCells) -> Result<Array> {
    let tolerance = tolerance();
    // Only without a tolerance does it matter that an integer is rounded.
    let (left, right) = (both.left.array, both.right.array);
    let typed = match if tolerance == 0.0 { left.kind_beside(right) } else { left.kind().join(right.kind()) } {
        _ if both.left.rank() > 0 => None,
        kind @ (Kind::Bool | Kind::Narrow) => simple(primitive, both, kind, |a: u8, b| (a < b, a == b)),
        Kind::Wide => simple(primitive, both, Kind::Wide, |a: u32, b| (a < b, a == b)),
        Kind::Int => simple(primitive, both, Kind::Int, |a: i64, b| (a < b, a == b)),
        Kind::Float => {
            simple(primitive, both, Kind::Float, |a: f64, b| (a < b, number::tolerantly_equal(a, b, tolerance)))
        }
        Kind::Mixed => None,
    };
    let holds = |i, j| Ok(Scalar::Int(number::holds(primitive, order(both.left, i, both.right, j, tolerance)).into()));
    typed.map_or_else(|| both.map(Kind::Bool, holds), Ok)
}

/// `compare` says whether the left is less, and whether the two are equal, which overrides.
#[inline(always)]
fn simple<T: Plain>(
    primitive: Primitive,
    both: &PairedCells,
    kind: Kind,
    compare: impl Fn(T, T) -> (bool, bool),
) -> Option<Array> {
    let [if_less, if_equal, if_greater] =
        [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|order| u8::from(number::holds(primitive, order)));
    zip((&both.left.array.widened(kind), &both.right.array.widened(kind)), both.pairs, Kind::Bool, move |a, b| {
        let (less, equal) = compare(a, b);
        let unequal = if less { if_less } else { if_greater };
        (if equal { if_equal } else { unequal }, false)
    })
}

/// How item `i` of `a` compares with item `j` of `b`, which has the same rank.
pub fn order(a: Cells, i: usize, b: Cells, j: usize, tolerance: f64) -> Ordering {
    if a.rank() == 0 {
        return number::order(a.array.leaf(i), b.array.leaf(j), tolerance);
    }
    let (left, right) = (a.items(i), b.items(j));
    match (a.rank(), a.array.kind(), b.array.kind()) {
        (1, Kind::Narrow, Kind::Narrow) => a.array.leaves::<u8>()[left].cmp(&b.array.leaves()[right]),
        (1, Kind::Wide, Kind::Wide) => a.array.leaves::<u32>()[left].cmp(&b.array.leaves()[right]),
        (1, Kind::Int, Kind::Int) => a.array.leaves::<i64>()[left].cmp(&b.array.leaves()[right]),
        _ => {
            let lengths = left.len().cmp(&right.len());
            let mut orders = left.zip(right).map(|(i, j)| order(a.below(), i, b.below(), j, tolerance));
            orders.find(|order| order.is_ne()).unwrap_or(lengths)
        }
    }
}
