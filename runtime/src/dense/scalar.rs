//! The scalar functions on streams.
//!
//! - Booleans go through a truth table, as words.
//! - Integers take the narrowest lanes that the bounds allow. For `+ - ×` only the result must fit,
//!   as the arguments may wrap.
//! - A division is done in floats that are wide enough to be exact, or by a shift.
//!
//! Each gives `None` where a leaf might overflow, fail or be a float.

use super::bits;
use super::compare::compare;
use super::lanes::{self, Division, with_lane};
use super::stream::Stream;
use crate::heap::Bounds;
use crate::kernels::booleans::Table;
use crate::language::primitive::Primitive::{self, *};

/// The function that it is on booleans.
pub fn truth_table(primitive: Primitive) -> Option<Table> {
    Table::of(match primitive {
        BitAnd => And,
        BitOr => Or,
        BitXor => NotEqual,
        _ => primitive,
    })
}

pub fn with_constant(primitive: Primitive, a: &Stream, b: i64) -> Option<Stream> {
    dyadic(primitive, a, &Stream::constant(b, a.len))
}

pub fn not(b: &Stream) -> Stream {
    with_constant(Equal, b, 0).expect("any two can be compared")
}

pub fn monadic(primitive: Primitive, b: &Stream) -> Option<Stream> {
    match primitive {
        Conjugate | Floor | Ceiling => Some(b.clone()),
        Not if b.is_boolean() => Some(not(b)),
        Negate => dyadic(Subtract, &Stream::constant(0, b.len), b),
        Signum => with_constant(Maximum, &with_constant(Minimum, b, 1)?, -1),
        Magnitude if b.bounds.low >= 0 => Some(b.clone()),
        Magnitude => {
            let b = b.shareable();
            let size = dyadic(Maximum, &b, &monadic(Negate, &b)?)?;
            let bounds = Bounds { low: 0, ..size.bounds };
            Some(size.bounded(bounds))
        }
        _ => None,
    }
}

pub fn dyadic(primitive: Primitive, a: &Stream, b: &Stream) -> Option<Stream> {
    if let Some(table) = truth_table(primitive).filter(|_| a.is_boolean() && b.is_boolean()) {
        return Some(a.zip(b, Bounds::BOOLEAN, move |a, b, out| bits::logic(table, a, b, out)));
    }
    let both = a.bounds.union(b.bounds);
    match primitive {
        Greater => dyadic(Less, b, a),
        LessOrEqual => dyadic(GreaterOrEqual, b, a),
        Less | GreaterOrEqual | Equal | NotEqual => Some(with_lane!(both.width(), |T| {
            let kernel = if matches!(primitive, Equal | NotEqual) { compare::<T, false> } else { compare::<T, true> };
            a.zip(b, Bounds::BOOLEAN, move |a, b, out| {
                kernel(a, b, matches!(primitive, GreaterOrEqual | NotEqual), out)
            })
        })),
        Add | Subtract | BitOr if b.as_constant() == Some(0) => Some(a.clone()),
        Multiply if b.bounds == Bounds::BOOLEAN => dyadic(Multiply, b, a),
        Multiply if a.bounds == Bounds::BOOLEAN => {
            Some(with_lane!(b.bounds.width(), |T| a.zip(b, b.bounds.union(Bounds::of(0)), lanes::keep::<T>)))
        }
        Residue => residue(a, b),
        FloorQuotient => divide(a, b, false),
        CeilingQuotient => monadic(Negate, &divide(&monadic(Negate, a)?, b, false)?),
        Power if b.as_constant() == Some(2) => {
            let a = a.shareable();
            dyadic(Multiply, &a, &a)
        }
        Shift => match a.as_constant()? {
            places @ 0..63 => with_constant(Multiply, b, 1 << places),
            places @ -62..0 if b.bounds.low >= 0 => divide(b, &Stream::constant(1 << -places, b.len), false),
            _ => None,
        },
        _ if let Some(progression) = linear(primitive, a, b) => Some(progression),
        _ => {
            let bounds = bounds(primitive, a.bounds, b.bounds)?;
            let lanes = if matches!(primitive, Minimum | Maximum) { both } else { bounds };
            Some(with_lane!(lanes.width(), |T| a.zip(b, bounds, lanes::arithmetic::<T>(primitive))).loose())
        }
    }
}

/// Of two progressions.
fn linear(primitive: Primitive, a: &Stream, b: &Stream) -> Option<Stream> {
    let ((x, dx), (y, dy)) = (a.as_progression()?, b.as_progression()?);
    let (first, step) = match primitive {
        Add => (x.checked_add(y)?, dx.checked_add(dy)?),
        Subtract => (x.checked_sub(y)?, dx.checked_sub(dy)?),
        Multiply if dx == 0 => (x.checked_mul(y)?, x.checked_mul(dy)?),
        Multiply if dy == 0 => (x.checked_mul(y)?, dx.checked_mul(y)?),
        _ => return None,
    };
    Stream::progression(first, step, a.len)
}

/// Of the results of a function that has a kernel in lanes.
pub fn bounds(primitive: Primitive, x: Bounds, y: Bounds) -> Option<Bounds> {
    let (low, high) = match primitive {
        Add => (x.low.checked_add(y.low)?, x.high.checked_add(y.high)?),
        Subtract => (x.low.checked_sub(y.high)?, x.high.checked_sub(y.low)?),
        Multiply => {
            let by = |n: i64| Some(Bounds::of(n.checked_mul(y.low)?).union(Bounds::of(n.checked_mul(y.high)?)));
            return Some(by(x.low)?.union(by(x.high)?));
        }
        Minimum => (x.low.min(y.low), x.high.min(y.high)),
        Maximum => (x.low.max(y.low), x.high.max(y.high)),
        BitAnd if x.low >= 0 || y.low >= 0 => (0, [x, y].iter().filter(|it| it.low >= 0).map(|it| it.high).min()?),
        BitOr | BitXor if x.low >= 0 && y.low >= 0 => (0, i64::MAX >> ((x.high | y.high | 1).leading_zeros() - 1)),
        BitAnd | BitOr | BitXor => return Some(x.union(y).width().bounds()),
        _ => return None,
    };
    Some(Bounds { low, high })
}

fn residue(modulus: &Stream, b: &Stream) -> Option<Stream> {
    match modulus.as_constant() {
        Some(power @ 1..) if power.count_ones() == 1 => with_constant(BitAnd, b, power - 1),
        _ => divide(b, modulus, true),
    }
}

fn divide(a: &Stream, divisor: &Stream, gives_rest: bool) -> Option<Stream> {
    let (x, y, size) = (a.bounds, divisor.bounds, a.bounds.union(divisor.bounds).magnitude());
    if y.low < 1 || size > i64::LIMIT {
        return None;
    }
    let by = |divisor: i64| Bounds { low: x.low.div_euclid(divisor), high: x.high.div_euclid(divisor) };
    let bounds = if gives_rest { Bounds { low: 0, high: y.high - 1 } } else { by(y.low).union(by(y.high)) };
    if let Some(power) = divisor.as_constant().filter(|power| power.count_ones() == 1 && !gives_rest) {
        let places = power.ilog2();
        return Some(with_lane!(x.width(), |T| a.map(bounds, move |a, out| lanes::shift_right::<T>(a, places, out))));
    }
    Some(match size <= i32::LIMIT {
        true => a.zip(divisor, bounds, lanes::division::<i32>(gives_rest)),
        false => a.zip(divisor, bounds, lanes::division::<i64>(gives_rest)),
    })
}
