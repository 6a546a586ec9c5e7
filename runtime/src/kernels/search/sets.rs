//! What follows from searching: first occurrences, groups, union, intersection and without.

use super::index_of::search;
use crate::array::pairs::Pairs;
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::heap::{Buffer, Vector};
use crate::kernels::order::sort::into_starts;
use crate::kernels::structure::select;
use crate::language::error::Result;
use crate::language::primitive::Primitive;
use crate::language::ranks::Axis;
use crate::language::scalar::Kind;
use crate::language::settings::origin;

/// Runs a dyadic kernel on the rows of two sides that have one carrier.
fn in_step<T>(left: Cells, right: Cells, kernel: impl FnOnce(&PairedCells) -> T) -> T {
    let [left, right] = [left, right].map(crate::kernels::structure::basic::as_cells);
    let pairs = Pairs::new(&left, &right, &[Axis::Matched]).expect("the sides have as many rows");
    kernel(&PairedCells {
        left: Cells { array: &left, level: 1 },
        right: Cells { array: &right, level: 1 },
        pairs: &pairs,
    })
}

/// `V⍳V` for each row.
fn first_places(rows: Cells) -> Array {
    in_step(rows, rows, |both| search(both, false))
}

pub fn firsts(rows: Cells) -> Array {
    let (places, origin, mut mask) = (first_places(rows), origin(), Buffer::with_capacity(rows.below().count()));
    for row in rows.rows() {
        mask.extend(
            places.leaves::<i64>()[row]
                .iter()
                .enumerate()
                .map(|(place, &first)| u8::from(first - origin == place as i64)),
        );
    }
    places.with_leaves(Kind::Bool, mask.into_vector())
}

pub fn distinct(rows: Cells) -> Result<Array> {
    in_step(Cells { array: &firsts(rows), level: 1 }, rows, select::replicate)
}

/// A counting sort of each row's places, by the number of their item in order of appearance.
pub fn group(rows: Cells) -> Array {
    let (places, origin) = (first_places(rows), origin());
    let (mut lists, mut groups) = (Buffer::from_slice(&[0]), Buffer::from_slice(&[0]));
    let (mut out, mut classes, mut next) =
        (Buffer::filled(places.leaf_count(), 0), Buffer::<usize>::new(), Buffer::<usize>::new());
    for row in rows.rows() {
        classes.clear();
        classes.reserve(row.len());
        next.clear();
        for (place, &first) in places.leaves::<i64>()[row.clone()].iter().enumerate() {
            let first = (first - origin) as usize;
            let class = if first == place { next.len() } else { classes[first] };
            if first == place {
                next.push(0);
            }
            classes.push(class);
        }
        classes.iter().for_each(|&class| next[class] += 1);
        into_starts(&mut next);
        for (index, &class) in (origin..).zip(classes.iter()) {
            out[row.start + next[class]] = index;
            next[class] += 1;
        }
        groups.extend(next.iter().map(|end| row.start + end));
        lists.push(groups.len() - 1);
    }
    Array::rows(Kind::Int, groups, out).regraft(1, vec![Vector::from_slice(&[0, rows.count()]), lists.into_vector()])
}

/// `A∪B`, `A∩B` or `A~B`.
pub fn combine(primitive: Primitive, both: &PairedCells) -> Result<Array> {
    let PairedCells { left, right, pairs } = *both;
    let is_union = primitive == Primitive::Union;
    let (found, tested) = if is_union { (search(both, false), right) } else { (search(both, true), left) };
    let mut out = Builder::new(
        left.rank() + 1,
        if is_union { left.array.needed_kind().join(right.array.needed_kind()) } else { left.array.kind() },
    );
    let (mut next, origin) = (0, origin());
    pairs.each(|i, j| {
        if is_union {
            out.copy(left.array, left.level + 1, left.items(i));
        }
        for item in tested.items(if is_union { j } else { i }) {
            let keep = match primitive {
                Primitive::Union => found.leaves::<i64>()[next] - origin == left.items(i).len() as i64,
                _ => (found.leaves::<u8>()[next] == 1) == (primitive == Primitive::Intersection),
            };
            if keep {
                out.copy(tested.array, tested.level + 1, item..item + 1);
            }
            next += 1;
        }
        out.close(1, left.is_text(i));
        Ok(())
    })?;
    Ok(out.finish(left.array.is_text(0, 0)))
}
