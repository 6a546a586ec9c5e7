//! What follows from searching: first occurrences, groups, union, intersection and without.
//!
//! Simple items of one type have kernels of their own. Others are searched for, and then kept by a mask.

use super::classes::Classes;
use super::distinct::{self, Distinct};
use super::index_of::search;
use super::lookup::Items;
use crate::array::leaves::with_simple_type;
use crate::array::pairs::Pairs;
use crate::array::{Array, Cells, PairedCells};
use crate::heap::{Buffer, Vector};
use crate::kernels::structure::{basic, compress, select};
use crate::language::error::Result;
use crate::language::primitive::Primitive;
use crate::language::ranks::Axis;
use crate::language::scalar::Kind;
use crate::language::settings::origin;

/// Runs a dyadic kernel on the rows of two sides that have one carrier.
fn in_step<T>(left: Cells, right: Cells, kernel: impl FnOnce(&PairedCells) -> T) -> T {
    let [left, right] = [left, right].map(basic::as_cells);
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

fn are_simple(rows: Cells) -> bool {
    rows.rank() == 1 && rows.array.kind() != Kind::Mixed
}

pub fn firsts(rows: Cells) -> Array {
    let (mut mask, origin) = (Buffer::filled(rows.below().count(), 0), origin());
    if are_simple(rows) {
        with_simple_type!(rows.array.kind(), |T| for row in rows.rows() {
            let mask = &mut mask[row.clone()];
            T::firsts(&rows.array.leaves()[row], |place, is_first| mask[place] = is_first.into());
        });
    } else {
        let places = first_places(rows);
        for row in rows.rows() {
            let pairs = mask[row.clone()].iter_mut().zip(&places.leaves::<i64>()[row]);
            pairs.zip(origin..).for_each(|((bit, &first), index)| *bit = u8::from(first == index));
        }
    }
    let edges = vec![Vector::from_slice(&[0, rows.count()]), rows.array.levels()[rows.level].clone()];
    Array::vector(Kind::Bool, mask).regraft(1, edges)
}

pub fn distinct(rows: Cells) -> Result<Array> {
    if !are_simple(rows) {
        return in_step(Cells { array: &firsts(rows), level: 1 }, rows, select::replicate);
    }
    with_simple_type!(rows.array.kind(), |T| {
        let (leaves, mut edges) = (rows.array.leaves::<T>(), Buffer::from_slice(&[0]));
        let mut out = Buffer::with_capacity(leaves.len() + compress::OVERSHOOT);
        for row in rows.rows() {
            // SAFETY: a vector is padded, there is room, and `distinct` initialises what it counts.
            unsafe {
                let count = distinct::distinct(&leaves[row], out.spare());
                out.set_len(out.len() + count);
            }
            edges.push(out.len());
        }
        Ok(Array::rows(rows.array.kind(), edges, out))
    })
}

pub fn group(rows: Cells) -> Array {
    let (kind, origin) = (rows.array.kind(), origin());
    let places = (!are_simple(rows)).then(|| first_places(rows));
    let (mut lists, mut groups) = (Buffer::from_slice(&[0]), Buffer::from_slice(&[0]));
    let mut out = Buffer::filled(rows.below().count(), 0);
    for row in rows.rows() {
        let classes = match &places {
            Some(places) => {
                Classes::from_places(places.leaves::<i64>()[row.clone()].iter().map(|first| (first - origin) as usize))
            }
            None => {
                let bytes =
                    &rows.array.levels()[rows.array.rank()].slice()[row.start * kind.width()..row.end * kind.width()];
                Classes::of(Items { kind, offsets: None, bytes }, true)
            }
        };
        groups.extend(classes.sort(origin, &mut out[row.clone()]).iter().map(|end| row.start + end));
        lists.push(groups.len() - 1);
    }
    Array::rows(Kind::Int, groups, out).regraft(1, vec![Vector::from_slice(&[0, rows.count()]), lists.into_vector()])
}

/// One side's row for each pair.
fn for_each_pair(side: Cells, rows: impl Iterator<Item = usize> + Clone) -> Array {
    if rows.clone().eq(0..side.count()) {
        return basic::as_cells(side);
    }
    let mut out = crate::array::Builder::like(side.rank() + 1, side.array);
    rows.for_each(|row| out.copy(side.array, side.level, row..row + 1));
    out.finish(side.array.is_text(0, 0))
}

/// `A∪B`, `A∩B` or `A~B`.
pub fn combine(primitive: Primitive, both: &PairedCells) -> Result<Array> {
    fn rows(array: &Array) -> Cells<'_> {
        Cells { array, level: 1 }
    }
    let left = for_each_pair(both.left, both.pairs.iter().map(|(i, _)| i));
    if primitive != Primitive::Union {
        let mut mask = search(both, true);
        if primitive == Primitive::Without {
            mask.leaves_mut::<u8>().iter_mut().for_each(|bit| *bit ^= 1);
        }
        return in_step(rows(&mask), rows(&left), select::replicate);
    }
    let (places, right) = (search(both, false), for_each_pair(both.right, both.pairs.iter().map(|(_, j)| j)));
    let (mut is_new, origin) = (Buffer::with_capacity(places.leaf_count()), origin());
    for (row, haystack) in rows(&places).rows().zip(rows(&left).rows()) {
        is_new
            .extend(places.leaves::<i64>()[row].iter().map(|place| u8::from(place - origin == haystack.len() as i64)));
    }
    let mask = places.with_leaves(Kind::Bool, is_new.into_vector());
    in_step(rows(&left), rows(&in_step(rows(&mask), rows(&right), select::replicate)?), basic::catenate)
}
