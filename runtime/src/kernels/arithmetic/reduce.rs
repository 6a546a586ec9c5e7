//! Reductions and scans of the scalar functions.
//!
//! - Booleans go a word at a time. Other numbers have typed loops for the functions of `closed`.
//!   Integers are summed in two halves, so a total that fits is exact whatever the partial sums do.
//! - A scan is linear for the associative functions, for any function on booleans, and for `-` on
//!   whole numbers. Any other scan reduces each prefix, as defined.
//! - Whatever goes wrong in a typed loop is done again by the definition, which finds the error.

use super::closed::{self, Steps};
use super::sum;
use crate::array::{Array, Builder, Cells};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::kernels::booleans::{self, Table};
use crate::language::error::Result;
use crate::language::number;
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
fn alternated(rows: Cells, kind: Kind) -> Option<Array> {
    let mut terms = (kind == Kind::Int).then(|| rows.array.widened(kind))?;
    terms.leaves::<i64>().iter().try_fold(0_i64, |total, term| total.checked_add(term.checked_abs()?))?;
    let leaves = terms.leaves_mut::<i64>();
    rows.rows().for_each(|row| leaves[row].iter_mut().skip(1).step_by(2).for_each(|term| *term = -*term));
    Some(terms)
}

fn typed_scan(primitive: Primitive, rows: Cells) -> Option<Array> {
    let kind = closed::kind(primitive, rows.array.kind())?;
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
        return typed_scan(Add, Cells { array: &alternated(rows, kind)?, ..rows });
    } else {
        let wide = primitive.is_associative().then(|| rows.array.widened(kind))?;
        closed::with_step(primitive, kind, Scan(Cells { array: &wide, ..rows }))?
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
    let table = number::truth_table(primitive);
    rows.each(|row| {
        let items = rows.items(row);
        let leaves = || items.clone().map(|at| array.leaf(at));
        match table {
            _ if primitive.is_associative() => from_left(primitive, leaves(), &mut out)?,
            Some(table) if leaves().all(|leaf| matches!(leaf, Scalar::Int(0 | 1))) => {
                by_table(table, leaves(), &mut out)
            }
            _ if primitive == Subtract && sums_exactly(leaves()) => {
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

fn from_left(primitive: Primitive, leaves: impl Iterator<Item = Scalar>, out: &mut Builder) -> Result<()> {
    let mut total = None;
    for leaf in leaves {
        let next = total.map_or(Ok(leaf), |total| number::dyadic(primitive, total, leaf))?;
        out.push(next);
        total = Some(next);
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

/// The items so far act on whatever follows them as one function from booleans to booleans.
fn by_table(table: [[bool; 2]; 2], leaves: impl Iterator<Item = Scalar>, out: &mut Builder) {
    let mut so_far = [false, true];
    for leaf in leaves {
        let leaf = usize::from(leaf == Scalar::Int(1));
        out.push(Scalar::Int(so_far[leaf].into()));
        so_far = table[leaf].map(|inner| so_far[usize::from(inner)]);
    }
}
