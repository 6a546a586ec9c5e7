//! Arithmetic on integers in lanes, with the bounds of each result. The entry points are
//! [`Translator::integer_binary`] and [`Translator::checked`].

use super::{ANY, Bounds, Class, FLOAT_BITS, SMALL, Translator, bits};
use crate::loops::ir::{Binary, Cond, Expr, Type, Unary, Val};
use crate::loops::vector::{Op, V};

impl Translator<'_> {
    /// A divisor in floats, the estimate of a quotient by it, and the largest remainder.
    fn estimate(&mut self, x: V, divisor: Class) -> Option<(V, V, i64)> {
        use Binary::*;
        let limit = 1_i64 << FLOAT_BITS;
        let Class::Invariant(divisor) = divisor else {
            let (divisor, (low, high)) = self.number(divisor)?;
            if low < 1 || high > limit.into() {
                let largest_rest = self.with_constant(Sub, divisor, Val::Int(1));
                let excess = self.with_constant(And, largest_rest, Val::Int(-limit));
                self.out.doubts.push(excess);
            }
            let divisor = self.as_float(divisor);
            return Some((
                divisor,
                self.op(Op::Binary(Div, x, divisor)),
                (high - 1).clamp(0, (limit - 1).into()) as i64,
            ));
        };
        let largest_rest = match divisor.as_int() {
            Some(divisor) => Val::Int(divisor.wrapping_sub(1)),
            None => self.hoist(Type::Int, Expr::Binary(Sub, divisor, Val::Int(1))),
        };
        self.require_below(largest_rest, limit);
        let divisor = self.hoist(Type::Float, Expr::Unary(Unary::ToFloat, divisor));
        let reciprocal = self.hoist(Type::Float, Expr::Binary(Div, Val::float(1.0), divisor));
        let high = largest_rest.as_int().unwrap_or(limit - 1).clamp(0, limit - 1);
        Some((self.op(Op::Splat(divisor)), self.with_constant(Mul, x, reciprocal), high))
    }

    /// The quotient or the remainder of integers, in floats. The estimate rounds to the floor of the quotient or to
    /// one more, which the remainder's sign tells. Only a residue may have a negative dividend.
    fn divide(&mut self, op: Binary, dividend: Class, divisor: Class) -> Option<Class> {
        use Binary::*;
        let ((value, (low, high)), limit) = (self.number(dividend)?, 1_i64 << FLOAT_BITS);
        if op == Residue {
            self.confine(value, (low, high), FLOAT_BITS);
        } else if low < 0 || high >= limit.into() {
            let excess = self.with_constant(And, value, Val::Int(-limit));
            self.out.doubts.push(excess);
        }
        let x = self.as_float(value);
        let (divisor, estimate, largest_rest) = self.estimate(x, divisor)?;
        let quotient = self.op(Op::Unary(Unary::Round, estimate));
        let product = self.op(Op::Binary(Mul, quotient, divisor));
        let is_over = self.op(Op::Compare { cond: Cond::Lt, unsigned: false, left: x, right: product });
        if matches!(op, Div | Quot) {
            let quotient = self.nearest_integer(quotient);
            return Some(Class::Number(self.op(Op::Binary(Add, quotient, is_over)), (0, i128::from(limit) - 1)));
        }
        let zero = self.op(Op::Splat(Val::float(0.0)));
        let (rest, correction) = (self.op(Op::Binary(Sub, x, product)), self.op(Op::Blend(is_over, divisor, zero)));
        let rest = self.op(Op::Binary(Add, rest, correction));
        Some(Class::Number(self.nearest_integer(rest), (0, largest_rest.into())))
    }

    /// A product in wide lanes. Factors that might overflow it are doubted.
    fn small_product(&mut self, a: (V, Bounds), b: (V, Bounds)) -> Class {
        const BITS: i64 = 62;
        let (small, large) = if bits(a.1) <= bits(b.1) { (a, b) } else { (b, a) };
        let share = if bits(small.1) <= FLOAT_BITS - 10 { bits(small.1) } else { BITS / 2 };
        self.confine(small.0, small.1, share);
        self.confine(large.0, large.1, BITS - share);
        let most = 1 << (share + bits(large.1)).min(BITS);
        let least = if small.1.0.min(large.1.0) >= 0 { 0 } else { -most };
        Class::Number(self.op(Op::Binary(Binary::Mul, a.0, b.0)), (least, most))
    }

    /// Narrow lanes shift only by constants, and only where no bit is lost or comes in.
    fn shift(&mut self, op: Binary, word: Class, places: Val) -> Option<Class> {
        let (value, (low, high)) = self.number(word)?;
        let bounds = match places.as_int().filter(|places| (0..8 * self.out.lane_bytes as i64).contains(places)) {
            Some(places) if op == Binary::ShiftLeft && bits((low, high)) + places < 64 => {
                (low << places, high << places)
            }
            Some(places) if op == Binary::ShiftRightUnsigned && low >= 0 => (low >> places, high >> places),
            _ if self.is_narrow() => return None,
            Some(places @ 1..) if op == Binary::ShiftRightUnsigned => (0, (u64::MAX >> places).into()),
            _ => ANY,
        };
        Some(Class::Number(self.with_constant(op, value, places), bounds))
    }

    pub(super) fn integer_binary(&mut self, op: Binary, a: Class, b: Class) -> Option<Class> {
        use {Binary::*, Class::*};
        let mut linear =
            |left, right, step| Some(Linear { first: self.hoist(Type::Int, Expr::Binary(op, left, right)), step });
        match (op, a, b) {
            (Add | Sub, Linear { first, step }, Invariant(other)) | (Add, Invariant(other), Linear { first, step }) => {
                return linear(first, other, step);
            }
            (Sub, Invariant(other), Linear { first, step }) => return linear(other, first, step.checked_neg()?),
            (Mul, Linear { first, step }, Invariant(Val::Int(factor))) => {
                return linear(first, Val::Int(factor), step.checked_mul(factor)?);
            }
            (And | Or | Xor, Mask(a), Mask(b)) => return Some(Mask(self.op(Op::Binary(op, a, b)))),
            (Xor, Mask(mask), Invariant(Val::Int(1))) => {
                return Some(Mask(self.with_constant(Xor, mask, Val::Int(-1))));
            }
            (And, Invariant(Val::Int(0)), _) | (And, _, Invariant(Val::Int(0))) => return Some(Invariant(Val::Int(0))),
            (ShiftLeft | ShiftRightUnsigned, _, Invariant(places)) => return self.shift(op, a, places),
            (Div | Quot | Rem | Mod | Residue, ..) if !self.is_narrow() => return self.divide(op, a, b),
            // A mask is minus its truth value.
            (Sub, Mask(a), Mask(b)) => return Some(Number(self.op(Op::Binary(Sub, b, a)), (-1, 1))),
            _ => {}
        }
        let ((left, (a_low, a_high)), (right, (b_low, b_high))) = (self.number(a)?, self.number(b)?);
        let both_signed = self.is_signed((a_low, a_high)) && self.is_signed((b_low, b_high));
        let bounds = match (op, self.out.lane_bytes) {
            (Add, _) => (a_low + b_low, a_high + b_high),
            (Sub, _) => (a_low - b_high, a_high - b_low),
            (Mul, 2 | 4 | 8) => {
                let corners = [a_low * b_low, a_low * b_high, a_high * b_low, a_high * b_high];
                (corners.into_iter().min()?, corners.into_iter().max()?)
            }
            (Mod, 4) if a_high.max(b_high) < (2 * SMALL).into() => (0, b_high - 1),
            (Min, _) if both_signed => (a_low.min(b_low), a_high.min(b_high)),
            (Max, _) if both_signed => (a_low.max(b_low), a_high.max(b_high)),
            (And, _) if b_low >= 0 => (0, b_high),
            (And | Or | Xor, _) if a_low.min(b_low) >= 0 => {
                (0, (a_high.max(b_high) as u128 + 1).next_power_of_two() as i128 - 1)
            }
            (And | Or | Xor, 8) => ANY,
            (ShiftRight, 2 | 4 | 8) if both_signed && b_low == b_high => (a_low >> b_low, a_high >> b_low),
            _ => return None,
        };
        let wraps = !self.is_narrow() && (bounds.0 < ANY.0 || bounds.1 > ANY.1);
        Some(Number(self.op(Op::Binary(op, left, right)), if wraps { ANY } else { bounds }))
    }

    /// The result, and whether it overflowed.
    pub(super) fn checked(&mut self, op: Binary, a: Class, b: Class) -> Option<(Class, Class)> {
        const NEVER: Class = Class::Invariant(Val::Int(0));
        if let Class::Before(var) = a {
            return Some((self.total(var, op, b, Type::Int, true)?, NEVER));
        }
        let ((left, a), (right, b)) = (self.number(a)?, self.number(b)?);
        if op == Binary::Mul && !self.is_narrow() {
            return Some((self.small_product((left, a), (right, b)), NEVER));
        }
        let result = self.integer_binary(op, Class::Number(left, a), Class::Number(right, b))?;
        let (value, bounds) = self.number(result)?;
        if bounds != ANY {
            return Some((result, NEVER));
        }
        let first = self.op(Op::Binary(Binary::Xor, left, value));
        let second = self.op(if op == Binary::Add {
            Op::Binary(Binary::Xor, right, value)
        } else {
            Op::Binary(Binary::Xor, left, right)
        });
        let (left, right) = (self.op(Op::Binary(Binary::And, first, second)), self.op(Op::Splat(Val::Int(0))));
        Some((result, Class::Mask(self.op(Op::Compare { cond: Cond::Lt, unsigned: false, left, right }))))
    }
}
