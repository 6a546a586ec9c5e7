//! Reductions and scans of the scalar functions.
//!
//! - Booleans go a word at a time. Other numbers have typed loops for the functions of `closed`.
//!   Integers are summed in two halves, so a total that fits is exact whatever the partial sums do.
//! - A scan is linear for the associative functions, for any function on booleans however they are
//!   stored, for those that give only booleans, and for `-` on whole numbers. Any other scan
//!   reduces each prefix, as defined.
//! - Whatever goes wrong in a typed loop is done again by the definition, which finds the error.

use super::closed::{self, Steps};
use super::sum::{self, Total};
use crate::array::{Array, Builder, Cells};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::kernels::booleans::{self, Table};
use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::Class;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu;
use std::ops::Range;

#[inline(always)]
fn each_row<T: Plain, U: Plain>(rows: Cells, kind: Kind, reduce: impl Fn(&[T]) -> Option<U>) -> Option<Array> {
    let (leaves, mut out) = (rows.array.leaves::<T>(), Buffer::with_capacity(rows.count()));
    for row in rows.rows() {
        out.push(reduce(&leaves[row])?);
    }
    Some(Array::vector(kind, out))
}

/// The halves of fewer than 2*31 integers cannot overflow.
#[inline(always)]
fn exact_sum(row: &[i64]) -> Option<i64> {
    let mut total = 0;
    for part in row.chunks(1 << 30) {
        let (high, low) = part.iter().fold((0, 0), |(high, low), &n| (high + (n >> 32), low + i64::from(n as u32)));
        total += (i128::from(high) << 32) + i128::from(low);
    }
    total.try_into().ok()
}

/// Of rows that are not empty.
struct Reduction<'a>(Cells<'a>);

impl Steps for Reduction<'_> {
    type Output = Array;

    fn run<T: Plain>(self, step: impl Fn(T, T) -> (T, bool) + Copy) -> Option<Array> {
        each_row(self.0, self.0.array.kind(), |row: &[T]| {
            let (&last, earlier) = row.split_last()?;
            let (total, wrong) = earlier.iter().rfold((last, false), |(total, wrong), &leaf| {
                let (next, failed) = step(leaf, total);
                (next, wrong | failed)
            });
            (!wrong).then_some(total)
        })
    }
}

pub fn reduce(primitive: Primitive, rows: Cells) -> Result<Array> {
    let typed = match (primitive, rows.array.kind()) {
        (Add, Kind::Bool) => each_row(rows, Kind::Int, |row| Some(booleans::count(row) as i64)),
        (And | Or | Equal | NotEqual, Kind::Bool) => {
            each_row(rows, Kind::Bool, |row| Some(booleans::reduce(primitive, row) as u8))
        }
        (Add, Kind::Int) => cpu::vectorised!(each_row(rows, Kind::Int, exact_sum)),
        (Add, Kind::Float) => {
            each_row(rows, Kind::Float, |row| Some(sum::of_floats(row)).filter(|sum| sum.is_finite()))
        }
        (Minimum, Kind::Float) => {
            each_row(rows, Kind::Float, |row| Some(row.iter().copied().fold(f64::MAX, closed::least)))
        }
        (Maximum, Kind::Float) => {
            each_row(rows, Kind::Float, |row| Some(row.iter().copied().fold(f64::MIN, closed::greatest)))
        }
        (_, kind) => closed::kind(primitive, kind).and_then(|kind| {
            closed::with_step(primitive, kind, Reduction(Cells { array: &rows.array.widened(kind), ..rows }))
        }),
    };
    let kind = if rows.array.kind() == Kind::Float && matches!(primitive, Add | Subtract | Multiply | Divide) {
        Kind::Float
    } else {
        Kind::Bool
    };
    typed.map_or_else(|| rows.map(kind, |row| from_right(primitive, rows.array, rows.items(row))), Ok)
}

fn from_right(primitive: Primitive, array: &Array, mut items: Range<usize>) -> Result<Scalar> {
    match (items.next_back(), primitive.row().identity) {
        (Some(last), _) if primitive == Add => {
            let mut total = Total::new(array.leaf(last));
            items.try_rfold(array.leaf(last), |_, at| total.add(array.leaf(at)))
        }
        (Some(last), _) => {
            items.try_rfold(array.leaf(last), |total, at| number::dyadic(primitive, array.leaf(at), total))
        }
        (None, Some(identity)) => Ok(identity),
        (None, None) => fail!(Domain, "there is nothing to reduce, and {} has no identity", primitive.row().glyph),
    }
}

/// From the left.
struct Scan<'a>(Cells<'a>);

impl Steps for Scan<'_> {
    type Output = Vector;

    fn run<T: Plain>(self, step: impl Fn(T, T) -> (T, bool) + Copy) -> Option<Vector> {
        let leaves = self.0.array.leaves::<T>();
        let mut out = Buffer::with_capacity(leaves.len());
        for row in self.0.rows() {
            let &[mut total, ref rest @ ..] = &leaves[row] else { continue };
            let mut wrong = false;
            out.push(total);
            out.extend(rest.iter().map(|&leaf| {
                let (next, failed) = step(total, leaf);
                (total, wrong) = (next, wrong | failed);
                next
            }));
            (!wrong).then_some(())?;
        }
        Some(out.into_vector())
    }
}

/// Integers with every second one of each row negated, if no sum of them can overflow.
fn alternated(rows: Cells) -> Option<Array> {
    let mut terms = (rows.array.kind() == Kind::Int).then(|| rows.array.clone())?;
    terms.leaves::<i64>().iter().try_fold(0_i64, |total, term| total.checked_add(term.checked_abs()?))?;
    let leaves = terms.leaves_mut::<i64>();
    rows.rows().for_each(|row| leaves[row].iter_mut().skip(1).step_by(2).for_each(|term| *term = -*term));
    Some(terms)
}

fn typed_scan(primitive: Primitive, rows: Cells) -> Option<Array> {
    let array = closed::stored(primitive, rows.array)?;
    let (kind, rows) = (array.kind(), Cells { array: &array, ..rows });
    let leaves = if kind == Kind::Bool {
        let (table, mask) = (Table::of(primitive)?, rows.array.leaves::<u8>());
        let mut out = Buffer::<u8>::with_capacity(mask.len());
        // SAFETY: both are padded, and the rows are all the leaves, in their order.
        unsafe {
            rows.rows().for_each(|row| booleans::scan(table, &mask[row.clone()], out.spare().wrapping_add(row.start)));
            out.set_len(mask.len());
        }
        out.into_vector()
    } else if primitive == Subtract {
        return typed_scan(Add, Cells { array: &alternated(rows)?, ..rows });
    } else {
        closed::with_step(primitive, kind, primitive.is_associative().then_some(Scan(rows))?)?
    };
    Some(rows.array.with_leaves(kind, leaves).regraft(rows.level, vec![Vector::from_slice(&[0, rows.count()])]))
}

pub fn scan(primitive: Primitive, rows: Cells) -> Result<Array> {
    if let Some(scanned) = typed_scan(primitive, rows) {
        return Ok(scanned);
    }
    let array = rows.array;
    let mut out = Builder::new(2, if array.kind() == Kind::Float { Kind::Float } else { Kind::Bool });
    out.reserve(2, array.leaf_count());
    rows.each(|row| {
        let items = rows.items(row);
        let leaves = || items.clone().map(|at| array.leaf(at));
        match primitive {
            _ if primitive.is_associative() => from_left(primitive, leaves(), &mut out)?,
            _ if gives_booleans(primitive, leaves()) => by_composition(primitive, leaves(), &mut out)?,
            Subtract if sums_exactly(leaves()) => {
                let signs = [Conjugate, Negate].into_iter().cycle();
                let terms = leaves().zip(signs).map(|(leaf, sign)| number::monadic(sign, leaf).unwrap_or(leaf));
                from_left(Add, terms, &mut out)?;
            }
            _ => {
                for last in items.clone() {
                    out.push(from_right(primitive, array, items.start..last + 1)?);
                }
            }
        }
        out.close(1, false);
        Ok(())
    })?;
    Ok(out.finish(false))
}

fn from_left(primitive: Primitive, mut leaves: impl Iterator<Item = Scalar>, out: &mut Builder) -> Result<()> {
    let Some(mut last) = leaves.next() else { return Ok(()) };
    let mut sum = Total::new(last);
    out.push(last);
    for leaf in leaves {
        last = if primitive == Add { sum.add(leaf) } else { number::dyadic(primitive, last, leaf) }?;
        out.push(last);
    }
    Ok(())
}

/// Whether no order of adding the leaves rounds.
fn sums_exactly(mut leaves: impl Iterator<Item = Scalar>) -> bool {
    let mut total = 0.0;
    leaves.all(|leaf| {
        // Multiples of 2*¯10 are whole numbers in other units.
        let (units, limit) = match leaf {
            Scalar::Int(n) => (n as f64, number::INTEGERS / 2.0),
            Scalar::Float(x) => (x * 1024.0, number::EXACT),
            Scalar::Char(_) => return false,
        };
        total += units.abs();
        units.trunc() == units && total < limit
    })
}

/// Whether each step of a reduction of the leaves gives a boolean, if it gives anything.
fn gives_booleans(primitive: Primitive, mut leaves: impl Iterator<Item = Scalar>) -> bool {
    let is_boolean = |leaf| matches!(leaf, Scalar::Int(0 | 1) | Scalar::Float(0.0 | 1.0));
    primitive.class() == Class::Relation
        || matches!(primitive, Nand | Nor)
        || (Table::of(primitive).is_some() && leaves.all(is_boolean))
}

/// The last two items of a prefix give a boolean, on which those before them act as one function.
fn by_composition(primitive: Primitive, mut leaves: impl Iterator<Item = Scalar>, out: &mut Builder) -> Result<()> {
    let Some(mut previous) = leaves.next() else { return Ok(()) };
    out.push(previous);
    let mut so_far = [0, 1];
    for leaf in leaves {
        let step = |right| Ok(so_far[usize::from(number::dyadic(primitive, previous, right)?.boolean()?)]);
        out.push(step(leaf).map(Scalar::Int)?);
        (so_far, previous) = ([step(Scalar::Int(0))?, step(Scalar::Int(1))?], leaf);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::arithmetic::columns;
    use crate::language::primitive::TABLE;

    fn leaves(array: &Array) -> impl Iterator<Item = Scalar> {
        (0..array.leaf_count()).map(|at| array.leaf(at))
    }

    fn values(array: &Array) -> Vec<f64> {
        leaves(array).map(|leaf| leaf.float().unwrap()).collect()
    }

    fn by_definition(primitive: Primitive, vector: &Array) -> Vec<f64> {
        (1..=vector.leaf_count()).map(|end| from_right(primitive, vector, 0..end).unwrap().float().unwrap()).collect()
    }

    /// A kernel that gives `None` leaves the scan to the definition, which is quadratic.
    #[test]
    fn a_linear_kernel_scans_booleans_however_they_are_stored() {
        for primitive in TABLE.iter().map(|row| row.primitive).filter(|&it| Table::of(it).is_some()) {
            for (bits, kind) in (0..32).flat_map(|bits| [Kind::Bool, Kind::Int, Kind::Float].map(|kind| (bits, kind))) {
                let items = || (0..5).map(|place| bits >> place & 1_u8);
                let vector = Array::vector(Kind::Bool, items().collect()).widened(kind);
                let expected = by_definition(primitive, &vector);
                let along = typed_scan(primitive, Cells { array: &vector, level: 0 });
                assert_eq!(along.as_ref().map(values), Some(expected.clone()), "{primitive:?} {kind:?}");

                let twice = items().flat_map(|item| [item; 2]).collect();
                let matrix = Array::rows(Kind::Bool, (0..=5).map(|row| 2 * row).collect(), twice).widened(kind);
                let down = columns::scan(primitive, Cells { array: &matrix, level: 0 });
                let expected = expected.iter().flat_map(|&item| [item; 2]).collect();
                assert_eq!(down.as_ref().map(values), Some(expected), "{primitive:?} {kind:?}");
            }
        }
    }

    #[test]
    fn a_relation_scans_any_numbers_by_composition() {
        for row in TABLE.iter().filter(|row| row.class == Class::Relation) {
            for digits in 0..4_i64.pow(4) {
                let vector = Array::vector(Kind::Int, (0..4).map(|place| (digits >> (2 * place) & 3) - 1).collect());
                let mut out = Builder::new(1, Kind::Bool);
                assert!(gives_booleans(row.primitive, leaves(&vector)));
                by_composition(row.primitive, leaves(&vector), &mut out).unwrap();
                assert_eq!(values(&out.finish(false)), by_definition(row.primitive, &vector), "{}", row.glyph);
            }
        }
    }
}
