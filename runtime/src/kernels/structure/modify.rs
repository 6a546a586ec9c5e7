//! `H[I]F←X` on simple numbers, as one typed loop over the places. It only notes whether anything
//! went wrong. If it did, the old leaves come back, and the definition finds the error. They are
//! kept as a copy of H or as those that I selects, whichever is less.

use crate::array::Array;
use crate::heap::{Buffer, Plain};
use crate::language::number;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::Kind;

/// Modifies the leaves at some places, which may be out of range, by one new leaf or by one each.
/// Says whether it did; if not, the array is as it was.
pub fn modify(
    primitive: Primitive,
    array: &mut Array,
    places: impl ExactSizeIterator<Item = usize> + Clone,
    new: &Array,
) -> bool {
    let kind = match array.kind().join(new.kind()) {
        kind if !kind.is_numeric() || places.len() == 0 => return false,
        Kind::Bool if matches!(primitive, Add | Subtract) => Kind::Int,
        kind => kind,
    };
    let mut wider = (kind != array.kind()).then(|| array.widened(kind));
    let (target, new) = (wider.as_mut().unwrap_or(array), &new.widened(kind));
    let finite = |x: f64| (x, !x.is_finite());
    let is_done = match (kind, primitive) {
        (Kind::Int, Add) => each(target, places, new, i64::overflowing_add),
        (Kind::Int, Subtract) => each(target, places, new, i64::overflowing_sub),
        (Kind::Int, Multiply) => each(target, places, new, i64::overflowing_mul),
        (Kind::Int, Minimum) => each(target, places, new, |a: i64, b| (a.min(b), false)),
        (Kind::Int, Maximum) => each(target, places, new, |a: i64, b| (a.max(b), false)),
        (Kind::Float, Add) => each(target, places, new, |a: f64, b| finite(a + b)),
        (Kind::Float, Subtract) => each(target, places, new, |a: f64, b| finite(a - b)),
        (Kind::Float, Multiply) => each(target, places, new, |a: f64, b| finite(a * b)),
        (Kind::Float, Divide) => each(target, places, new, |a, b| finite(number::divide(a, b))),
        (Kind::Float, Minimum) => each(target, places, new, |a: f64, b| (a.min(b), false)),
        (Kind::Float, Maximum) => each(target, places, new, |a: f64, b| (a.max(b), false)),
        (Kind::Bool, _) if let Some(table) = number::truth_table(primitive) => {
            each(target, places, new, |a: u8, b| (table[usize::from(a & 1)][usize::from(b & 1)].into(), false))
        }
        _ => false,
    };
    if let Some(wider) = wider.filter(|_| is_done) {
        *array = wider;
    }
    is_done
}

#[inline(always)]
fn each<T: Plain>(
    array: &mut Array,
    places: impl ExactSizeIterator<Item = usize> + Clone,
    new: &Array,
    function: impl Fn(T, T) -> (T, bool),
) -> bool {
    let (leaves, new) = (array.leaves_mut::<T>(), new.leaves::<T>());
    let keeps_all = leaves.len() <= 4 * places.len();
    let old = if keeps_all {
        Buffer::from_slice(leaves)
    } else {
        places.clone().map_while(|place| leaves.get(place).copied()).collect()
    };
    let mut step = |place: usize, other: T| {
        let Some(leaf) = leaves.get_mut(place) else { return false };
        let (result, failed) = function(*leaf, other);
        *leaf = result;
        !failed
    };
    let is_done = match *new {
        [only] => places.clone().all(|place| step(place, only)),
        _ => places.clone().zip(new).all(|(place, &other)| step(place, other)),
    };
    match (is_done, keeps_all) {
        (true, _) => {}
        (false, true) => leaves.copy_from_slice(&old),
        (false, false) => places.zip(old.iter()).for_each(|(place, &leaf)| leaves[place] = leaf),
    }
    is_done
}
