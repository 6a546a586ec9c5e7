//! The scalar functions whose result is stored as their arguments are, as typed steps. Loops that
//! feed results back in are written once on such a step: scans, first-axis reductions and `H[I]F←X`.

use crate::array::Array;
use crate::heap::Plain;
use crate::kernels::booleans::Table;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::Kind;

/// Work that is compiled for each step. A step also says whether its answer is wrong.
pub trait Steps {
    type Output;

    fn run<T: Plain>(self, step: impl Fn(T, T) -> (T, bool) + Copy) -> Option<Self::Output>;
}

/// The narrowest kind that holds some numbers and what the function makes of them, short of overflow.
pub fn kind(primitive: Primitive, numbers: Kind) -> Option<Kind> {
    match (primitive, numbers) {
        (Add | Subtract, Kind::Bool) => Some(Kind::Int),
        (_, Kind::Bool) => Table::of(primitive).map(|_| numbers),
        (Add | Subtract | Multiply | Minimum | Maximum, Kind::Int | Kind::Float) | (Divide, Kind::Float) => {
            Some(numbers)
        }
        _ => None,
    }
}

/// Numbers stored as the function has a step for: as [`kind`] says, or else as booleans if they are such.
pub fn stored(primitive: Primitive, numbers: &Array) -> Option<Array> {
    match kind(primitive, numbers.kind()) {
        Some(kind) => Some(numbers.widened(kind)),
        None => Table::of(primitive).and_then(|_| numbers.as_booleans()),
    }
}

#[inline(always)]
pub fn add(a: i64, b: i64) -> (i64, bool) {
    let sum = a.wrapping_add(b);
    (sum, (sum ^ a) & (sum ^ b) < 0)
}

#[inline(always)]
pub fn subtract(a: i64, b: i64) -> (i64, bool) {
    let difference = a.wrapping_sub(b);
    (difference, (a ^ b) & (a ^ difference) < 0)
}

#[inline(always)]
pub fn finite(x: f64) -> (f64, bool) {
    (x, !x.is_finite())
}

/// No leaf is a NaN, so this can be one instruction.
#[inline(always)]
pub fn least<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greatest<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// Does the work with a function's step on the kind that [`kind`] gave.
pub fn with_step<S: Steps>(primitive: Primitive, kind: Kind, work: S) -> Option<S::Output> {
    match (kind, primitive) {
        (Kind::Bool, _) => Table::of(primitive).and_then(|table| work.run(move |a, b| (table.apply(a, b), false))),
        (Kind::Int, Add) => work.run(add),
        (Kind::Int, Subtract) => work.run(subtract),
        (Kind::Int, Multiply) => work.run(i64::overflowing_mul),
        (Kind::Int, Minimum) => work.run(|a: i64, b| (least(a, b), false)),
        (Kind::Int, Maximum) => work.run(|a: i64, b| (greatest(a, b), false)),
        (Kind::Float, Add) => work.run(|a: f64, b| finite(a + b)),
        (Kind::Float, Subtract) => work.run(|a: f64, b| finite(a - b)),
        (Kind::Float, Multiply) => work.run(|a: f64, b| finite(a * b)),
        (Kind::Float, Divide) => work.run(|a: f64, b| finite(a / b)),
        (Kind::Float, Minimum) => work.run(|a: f64, b| (least(a, b), false)),
        (Kind::Float, Maximum) => work.run(|a: f64, b| (greatest(a, b), false)),
        _ => None,
    }
}
