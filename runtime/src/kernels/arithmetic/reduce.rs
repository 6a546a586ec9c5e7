//! Reductions and scans of the scalar functions.
//!
//! - Sums and extremes of numbers have typed loops. Integers are summed in 128 bits, so a total
//!   that fits is exact whatever the partial sums do.
//! - A scan is linear for the associative functions, for any function on booleans, and for `-` on
//!   whole numbers. Any other scan reduces each prefix, as defined.

use crate::array::{Array, Builder, Cells};
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::{Kind, Scalar};
use std::ops::Range;

#[inline(always)]
fn each_row<T: Plain, U: Plain>(rows: Cells, kind: Kind, reduce: impl Fn(&[T]) -> Option<U>) -> Option<Array> {
    let (leaves, mut out) = (rows.array.leaves::<T>(), Buffer::with_capacity(rows.count()));
    for row in rows.rows() {
        out.push(reduce(&leaves[row])?);
    }
    Some(Array::vector(kind, out))
}

pub fn reduce(primitive: Primitive, rows: Cells) -> Result<Array> {
    let typed = match (primitive, rows.array.kind()) {
        (Add, Kind::Bool) => {
            each_row(rows, Kind::Int, |row: &[u8]| Some(row.iter().map(|&b| i64::from(b)).sum::<i64>()))
        }
        (Add, Kind::Int) => each_row(rows, Kind::Int, |row: &[i64]| {
            i64::try_from(row.iter().map(|&n| i128::from(n)).sum::<i128>()).ok()
        }),
        (Add, Kind::Float) => {
            // The library's `sum` starts from minus zero.
            let sum = |row: &[f64]| row.iter().fold(0.0, |sum, x| sum + x);
            each_row(rows, Kind::Float, |row| Some(sum(row)).filter(|sum| sum.is_finite()))
        }
        (And, Kind::Bool) => each_row(rows, Kind::Bool, |row: &[u8]| Some(u8::from(!row.contains(&0)))),
        (Or, Kind::Bool) => each_row(rows, Kind::Bool, |row: &[u8]| Some(u8::from(row.contains(&1)))),
        (Minimum, Kind::Int) => each_row(rows, Kind::Int, |row: &[i64]| row.iter().copied().min()),
        (Maximum, Kind::Int) => each_row(rows, Kind::Int, |row: &[i64]| row.iter().copied().max()),
        (Minimum, Kind::Float) => {
            each_row(rows, Kind::Float, |row: &[f64]| Some(row.iter().fold(f64::MAX, |a, &b| a.min(b))))
        }
        (Maximum, Kind::Float) => {
            each_row(rows, Kind::Float, |row: &[f64]| Some(row.iter().fold(f64::MIN, |a, &b| a.max(b))))
        }
        _ => None,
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

pub fn scan(primitive: Primitive, rows: Cells) -> Result<Array> {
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
                booleans(table, leaves(), &mut out)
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
fn booleans(table: [[bool; 2]; 2], leaves: impl Iterator<Item = Scalar>, out: &mut Builder) {
    let mut so_far = [false, true];
    for leaf in leaves {
        let leaf = usize::from(leaf == Scalar::Int(1));
        out.push(Scalar::Int(so_far[leaf].into()));
        so_far = table[leaf].map(|inner| so_far[usize::from(inner)]);
    }
}

/// `F/{1}` over rows of numbers that all have one length, without building each item.
/// `None` leaves the work, and any error, to the definition.
pub fn reduce_items(primitive: Primitive, lists: Cells, datum: usize) -> Option<Array> {
    fn columns<T: Plain>(lists: Cells, kind: Kind, step: impl Fn(T, T) -> (T, bool)) -> Option<Array> {
        let (leaves, items) = (lists.array.leaves::<T>(), lists.below());
        let (mut edges, mut out, mut wrong) = (Buffer::from_slice(&[0]), Buffer::new(), false);
        for mut list in lists.rows() {
            let start = out.len();
            out.extend_from_slice(&leaves[items.items(list.next_back()?)]);
            for item in list.rev() {
                let item = &leaves[items.items(item)];
                wrong |= item.len() != out.len() - start;
                for (total, &leaf) in out[start..].iter_mut().zip(item) {
                    let (next, failed) = step(leaf, *total);
                    (*total, wrong) = (next, wrong | failed);
                }
            }
            edges.push(out.len());
        }
        (!wrong).then(|| Array::rows(kind, edges, out))
    }
    if datum != 1 || !matches!(primitive, Add | Minimum | Maximum) || !lists.array.kind().is_numeric() {
        return None;
    }
    let kind = lists.array.kind().max(if primitive == Add { Kind::Int } else { Kind::Bool });
    let lists = Cells { array: &lists.array.widened(kind), level: lists.level };
    match (primitive, kind) {
        (Add, Kind::Int) => columns(lists, kind, i64::overflowing_add),
        (Add, _) => columns(lists, kind, |a: f64, b| (a + b, !(a + b).is_finite())),
        (Minimum, Kind::Bool) => columns(lists, kind, |a: u8, b| (a & b, false)),
        (Minimum, Kind::Int) => columns(lists, kind, |a: i64, b| (a.min(b), false)),
        (Minimum, _) => columns(lists, kind, |a: f64, b| (a.min(b), false)),
        (_, Kind::Bool) => columns(lists, kind, |a: u8, b| (a | b, false)),
        (_, Kind::Int) => columns(lists, kind, |a: i64, b| (a.max(b), false)),
        _ => columns(lists, kind, |a: f64, b| (a.max(b), false)),
    }
}
