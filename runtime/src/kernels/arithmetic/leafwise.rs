//! Arithmetic on whole levels of leaves. The common functions have typed loops that only note
//! whether anything went wrong. If it did, or for the rest, `number` takes the leaves one by one.

use super::closed::{self, finite};
use crate::array::pairs::Pairs;
use crate::array::{Array, Cells, PairedCells};
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::Kind;
use crate::language::settings::tolerance;
use crate::language::{bits, number};
use crate::process::cpu;

/// Applies a function to each pair of leaves. It also says whether its answer is wrong.
#[inline(always)]
pub(super) fn zip<T: Plain, U: Plain>(
    (left, right): (&Array, &Array),
    pairs: &Pairs,
    kind: Kind,
    function: impl Fn(T, T) -> (U, bool),
) -> Option<Array> {
    let (left, right) = (left.leaves::<T>(), right.leaves::<T>());
    let mut out = Buffer::with_capacity(pairs.count());
    let wrong = cpu::dispatch(
        #[inline(always)]
        || {
            let mut wrong = false;
            let mut apply = |a, b| {
                let (result, failed) = function(a, b);
                wrong |= failed;
                result
            };
            for run in pairs.runs.iter().filter(|run| run.len > 0) {
                let (a, b) = (&left[run.left..], &right[run.right..]);
                let (first_a, first_b) = (a[0], b[0]);
                match (run.left_moves, run.right_moves) {
                    (true, true) => out.extend(a[..run.len].iter().zip(&b[..run.len]).map(|(&a, &b)| apply(a, b))),
                    (true, false) => out.extend(a[..run.len].iter().map(|&a| apply(a, first_b))),
                    (false, _) => out.extend(b[..run.len].iter().map(|&b| apply(first_a, b))),
                }
            }
            wrong
        },
    );
    (!wrong).then(|| Array::vector(kind, out))
}

/// A function of integers. If any result overflows, all are floats, unless that would round one of the others.
#[inline(always)]
fn or_as_floats(
    both: (&Array, &Array),
    pairs: &Pairs,
    checked: impl Fn(i64, i64) -> (i64, bool),
    wide: impl Fn(i128, i128) -> i128,
) -> Option<Array> {
    zip(both, pairs, Kind::Int, &checked).or_else(|| {
        zip(both, pairs, Kind::Float, |a, b| match checked(a, b) {
            (exact, false) => (exact as f64, (exact as f64).abs() >= number::EXACT),
            _ => (number::from_wide(wide(a.into(), b.into())).float().unwrap_or_default(), false),
        })
    })
}

#[inline(always)]
fn map<T: Plain, U: Plain>(array: &Array, kind: Kind, function: impl Fn(T) -> (U, bool)) -> Option<Array> {
    let mut out = Buffer::new();
    let wrong = cpu::vectorised!({
        let mut wrong = false;
        out.extend(array.leaves::<T>().iter().map(|&leaf| {
            let (result, failed) = function(leaf);
            wrong |= failed;
            result
        }));
        wrong
    });
    (!wrong).then(|| Array::vector(kind, out))
}

pub fn monadic(primitive: Primitive, right: Cells) -> Result<Array> {
    let array = right.array;
    let floor = |x: f64, sign: f64, tolerance: f64| {
        let whole = sign * number::floor(sign * x, tolerance);
        (whole as i64, whole.abs() >= number::INTEGERS)
    };
    let tolerance = tolerance();
    let typed = match (primitive, array.kind()) {
        (Conjugate, Kind::Float)
        | (Conjugate | Floor | Ceiling | Magnitude, Kind::Bool)
        | (Conjugate | Floor | Ceiling, Kind::Int) => Some(crate::kernels::structure::basic::as_cells(right)),
        (Not, Kind::Bool) => map(array, Kind::Bool, |b: u8| (b ^ 1, false)),
        (Not, Kind::Int) => map(array, Kind::Bool, |n: i64| (n as u8 ^ 1, n as u64 > 1)),
        (Negate, Kind::Bool | Kind::Int) => map(&array.widened(Kind::Int), Kind::Int, i64::overflowing_neg),
        (Popcount, Kind::Int) => map(array, Kind::Int, |n: i64| (i64::from(n.count_ones()), false)),
        (Magnitude, Kind::Int) => map(array, Kind::Int, i64::overflowing_abs),
        (Floor, Kind::Float) => map(array, Kind::Int, |x| floor(x, 1.0, tolerance)),
        (Ceiling, Kind::Float) => map(array, Kind::Int, |x| floor(x, -1.0, tolerance)),
        (Signum, Kind::Int) => map(array, Kind::Int, |n: i64| (n.signum(), false)),
        (Signum, Kind::Float) => map(array, Kind::Int, |x: f64| (i64::from(x > 0.0) - i64::from(x < 0.0), false)),
        (Negate, Kind::Float) => map(array, Kind::Float, |x: f64| (-x, false)),
        (Magnitude, Kind::Float) => map(array, Kind::Float, |x: f64| (x.abs(), false)),
        (Reciprocal | PiTimes, kind) if kind.is_numeric() => {
            map(&array.widened(Kind::Float), Kind::Float, |x| finite(number::monadic_float(primitive, x)))
        }
        _ => None,
    };
    typed.map_or_else(|| right.map(Kind::Bool, |at| number::monadic(primitive, array.leaf(at))), Ok)
}

pub fn dyadic(primitive: Primitive, both: &PairedCells) -> Result<Array> {
    let (left, right) = (both.left.array, both.right.array);
    typed(primitive, left, right, both.pairs)
        .map_or_else(|| both.map(Kind::Bool, |i, j| number::dyadic(primitive, left.leaf(i), right.leaf(j))), Ok)
}

fn typed(primitive: Primitive, left: &Array, right: &Array, pairs: &Pairs) -> Option<Array> {
    let kind = match (primitive, left.kind().join(right.kind())) {
        (_, kind) if !kind.is_numeric() => return None,
        (Divide, _) => Kind::Float,
        (Minimum | Maximum | Residue | FloorQuotient | CeilingQuotient, Kind::Float)
            if left.kind_beside(right) == Kind::Mixed =>
        {
            return None;
        }
        (And | Or | Nand | Nor | Minimum | Maximum | Multiply, kind) => kind,
        (_, kind) => kind.max(Kind::Int),
    };
    let both = (&left.widened(kind), &right.widened(kind));
    let tolerance = tolerance();
    match (kind, primitive) {
        (Kind::Bool, And | Minimum | Multiply) => zip(both, pairs, kind, |a: u8, b| (a & b, false)),
        (Kind::Bool, Or | Maximum) => zip(both, pairs, kind, |a: u8, b| (a | b, false)),
        (Kind::Bool, Nand) => zip(both, pairs, kind, |a: u8, b| (a & b ^ 1, false)),
        (Kind::Bool, Nor) => zip(both, pairs, kind, |a: u8, b| ((a | b) ^ 1, false)),
        (Kind::Int, Add) => or_as_floats(both, pairs, closed::add, |a, b| a + b),
        (Kind::Int, Subtract) => or_as_floats(both, pairs, closed::subtract, |a, b| a - b),
        (Kind::Int, Multiply) => or_as_floats(both, pairs, i64::overflowing_mul, |a, b| a * b),
        (Kind::Int, Minimum) => zip(both, pairs, kind, |a: i64, b| (a.min(b), false)),
        (Kind::Int, Maximum) => zip(both, pairs, kind, |a: i64, b| (a.max(b), false)),
        (Kind::Int, Residue) => zip(both, pairs, kind, |a, b| (number::residue(a, b), false)),
        (Kind::Int, FloorQuotient | CeilingQuotient) => zip(both, pairs, kind, |a, b| {
            number::quotient(a, b, primitive == CeilingQuotient).map_or((0, true), |whole| (whole, false))
        }),
        (Kind::Float, FloorQuotient | CeilingQuotient) => zip(both, pairs, Kind::Int, |a, b| {
            let whole = number::dyadic_float(primitive, a, b, tolerance);
            (whole as i64, !number::is_small_whole(whole))
        }),
        (Kind::Int, _) if primitive.is_bitwise() => {
            zip(both, pairs, kind, |a, b| (bits::dyadic(primitive, a, b).unwrap_or_default(), false))
        }
        (Kind::Float, Add) => zip(both, pairs, kind, |a: f64, b| finite(a + b)),
        (Kind::Float, Subtract) => zip(both, pairs, kind, |a: f64, b| finite(a - b)),
        (Kind::Float, Multiply) => zip(both, pairs, kind, |a: f64, b| finite(a * b)),
        (Kind::Float, Divide) => zip(both, pairs, kind, |a: f64, b| finite(a / b)),
        (Kind::Int, And | Or) => zip(both, pairs, kind, |a: i64, b: i64| {
            let divisor = number::gcd(a, b) as i64;
            let (multiple, overflowed) = a.wrapping_div(divisor.max(1)).overflowing_mul(b);
            if primitive == Or { (divisor, divisor < 0) } else { (multiple, overflowed | (divisor < 0)) }
        }),
        (Kind::Float, Minimum) => zip(both, pairs, kind, |a: f64, b| (closed::least(a, b), false)),
        (Kind::Float, Maximum) => zip(both, pairs, kind, |a: f64, b| (closed::greatest(a, b), false)),
        (Kind::Float, Power | Log | Residue | Circle) => {
            zip(both, pairs, kind, |a, b| finite(number::dyadic_float(primitive, a, b, tolerance)))
        }
        _ => None,
    }
}
