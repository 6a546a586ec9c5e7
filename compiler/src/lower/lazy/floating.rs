//! The elementary functions and power on atoms. The formulas are the runtime's own, in
//! `language::elementary`, emitted in line so that they vectorise. An argument that is not
//! ordinary takes a rare call.

use super::atom::Atom;
use super::{Cx, Res};
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Address, Binary, Cell, Cond, Type, Unary, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::elementary::{self, Elementary, LARGEST_MULTIPLIED, Real};
use carrier_runtime::language::number;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, RangeInclusive, Sub};

/// A float whose operations are written as code. Its register has the type that was last needed.
#[derive(Clone, Copy)]
struct Written<'a, 'e> {
    emit: &'a RefCell<&'e mut Emit>,
    val: Val,
}

impl Written<'_, '_> {
    fn held_as(self, holds: Type) -> Val {
        let mut emit = self.emit.borrow_mut();
        if emit.type_of(self.val) == holds { self.val } else { emit.unary(Unary::Reinterpret, self.val) }
    }

    fn binary(self, op: Binary, holds: Type, other: Self) -> Self {
        let (a, b) = (self.held_as(holds), other.held_as(holds));
        Self { val: self.emit.borrow_mut().binary(op, a, b), ..self }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident)*) => {$(
        impl $operator for Written<'_, '_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.binary(Binary::$operator, Type::Float, other)
            }
        }
    )*};
}
operators!(Add add Sub sub Mul mul Div div);

impl Real for Written<'_, '_> {
    fn constant(self, x: f64) -> Self {
        Self { val: Val::float(x), ..self }
    }

    fn root(self) -> Self {
        let x = self.held_as(Type::Float);
        Self { val: self.emit.borrow_mut().unary(Unary::Sqrt, x), ..self }
    }

    fn and(self, other: Self) -> Self {
        self.binary(Binary::And, Type::Int, other)
    }

    fn xor(self, other: Self) -> Self {
        self.binary(Binary::Xor, Type::Int, other)
    }

    fn wrapping_add(self, other: Self) -> Self {
        self.binary(Binary::Add, Type::Int, other)
    }

    fn shift_left(self, places: u32) -> Self {
        self.binary(Binary::Mul, Type::Int, self.bits(1 << places))
    }

    fn shift_right(self, places: u32) -> Self {
        self.binary(Binary::ShiftRight, Type::Int, self.bits(places.into()))
    }
}

impl Cx<'_> {
    fn formula<const N: usize, const M: usize>(
        &mut self,
        arguments: [Val; N],
        formula: impl for<'a, 'e> FnOnce([Written<'a, 'e>; N]) -> [Written<'a, 'e>; M],
    ) -> [Val; M] {
        let emit = RefCell::new(&mut *self.emit);
        formula(arguments.map(|val| Written { emit: &emit, val })).map(|result| result.held_as(Type::Float))
    }

    /// It is 0 for what is not a number.
    fn is_within(&mut self, x: Val, range: RangeInclusive<f64>) -> Val {
        let (low, high) = range.into_inner();
        if low == -high {
            let size = self.unary(Unary::Abs, x);
            return self.compare(Cond::Le, size, Val::float(high));
        }
        let sides = [self.compare(Cond::Le, Val::float(low), x), self.compare(Cond::Le, x, Val::float(high))];
        self.and(sides[0], sides[1])
    }

    /// A formula's result if its arguments were ordinary, and else the runtime's.
    fn or_call(&mut self, result: Val, is_ordinary: Val, primitive: Primitive, arguments: &[Atom]) -> Atom {
        let (result, is_odd) = (self.variable_from(result), self.not(is_ordinary));
        self.when(is_odd, true, |cx| {
            let mut words = vec![Val::Int(primitive as i64)];
            words.extend(arguments.iter().map(|&argument| cx.finite(argument).val));
            let called = cx.call(if arguments.len() == 1 { Entry::Monadic } else { Entry::Dyadic }, &words);
            let called = cx.finite(Atom::float(called, true));
            cx.set(result, called.val);
        });
        Atom::float(self.get(result), false)
    }

    pub(super) fn elementary(&mut self, function: Elementary, x: Atom) -> Res<Atom> {
        let x = self.rounded(x)?;
        if let Some(constant) = x.val.as_float().filter(|x| function.ordinary().contains(x)) {
            return Ok(Atom::float(Val::float(function.of(constant)), false));
        }
        let [result] = self.formula([x.val], |[x]| [function.formula(x)]);
        let is_ordinary = self.is_within(x.val, function.ordinary());
        Ok(match function.which().map(|which| Atom::float(Val::float(which), false)) {
            Some(which) => self.or_call(result, is_ordinary, Primitive::Circle, &[which, x]),
            None if function == Elementary::Exp => self.or_call(result, is_ordinary, Primitive::Exponential, &[x]),
            None => self.or_call(result, is_ordinary, Primitive::NaturalLog, &[x]),
        })
    }

    pub(super) fn power(&mut self, base: Atom, exponent: Atom) -> Res<Atom> {
        if exponent.as_constant() == Some(Scalar::Int(2)) {
            return self.dyadic(Primitive::Multiply, base, base);
        }
        let are_integers = base.kind.max(exponent.kind) != Kind::Float;
        if are_integers && !self.is_wide() && exponent.high >= 0 {
            return Ok(self.integer_power(base, exponent));
        }
        self.stand_ins |= are_integers;
        let (x, y) = (self.rounded(base)?, self.rounded(exponent)?);
        let power = match y.val.as_float().filter(|&y| elementary::is_multiplied(y)) {
            Some(y) => {
                // Only a positive power keeps what is not finite so.
                let x = if y > 0.0 { x } else { self.finite(x) };
                self.formula([x.val], |[x]| [elementary::multiplied(x, y)])[0]
            }
            None if are_integers => self.call(Entry::Dyadic, &[Val::Int(Primitive::Power as i64), x.val, y.val]),
            None => self.any_power(x, y).val,
        };
        Ok(self.unrounded(power))
    }

    fn any_power(&mut self, x: Atom, y: Atom) -> Atom {
        let [power, logarithm] = self.formula([x.val, y.val], |[x, y]| elementary::power_formula(x, y).into());
        let twice = self.add(y.val, y.val);
        let [is_half, has_whole_base] = [twice, x.val].map(|number| {
            let rounded = self.unary(Unary::Round, number);
            self.compare(Cond::Eq, rounded, number)
        });
        let is_small = self.is_within(y.val, -LARGEST_MULTIPLIED..=LARGEST_MULTIPLIED);
        let may_be_exact = self.or(is_small, has_whole_base);
        let is_special = self.and(is_half, may_be_exact);
        let mut is_ordinary = self.not(is_special);
        for (argument, function) in [(x.val, Elementary::Log), (logarithm, Elementary::Exp)] {
            let fits = self.is_within(argument, function.ordinary());
            is_ordinary = self.and(is_ordinary, fits);
        }
        self.or_call(power, is_ordinary, Primitive::Power, &[x, y])
    }

    /// The region retries with floats if the power is no integer.
    fn integer_power(&mut self, base: Atom, exponent: Atom) -> Atom {
        let power = match (base.val, exponent.val) {
            (_, Val::Int(0)) => Val::Int(1),
            (_, Val::Int(exponent @ 1..64)) => elementary::by_squaring(base.val, exponent as u32, |a, b| {
                let (product, overflow) = self.checked(Binary::Mul, a, b);
                self.retry_if(overflow);
                product
            }),
            (Val::Int(-1), _) => {
                let is_odd = self.and(exponent.val, Val::Int(1));
                return Atom::integer(self.select(is_odd, Val::Int(-1), Val::Int(1)), -1, 1);
            }
            (Val::Int(base @ (..-1 | 2..)), _) => {
                let powers: Vec<Scalar> = (0..).map_while(|n| number::power(base, n)).map(Scalar::Int).collect();
                let outside = self.compare(Cond::Outside, exponent.val, Val::size(powers.len()));
                self.retry_if(outside);
                // An item that is being dropped goes on, whatever its exponent.
                let place = self.select(outside, Val::Int(0), exponent.val);
                let table = self.constants.leaves(Kind::Int, &powers);
                let power = self.read(Address::element(Cell::I64, table, place));
                return Atom::integer(power, if base > 0 { 1 } else { i64::MIN }, i64::MAX);
            }
            _ => {
                let (power, failed) = self.exact(Primitive::Power, base, exponent);
                self.retry_if(failed);
                power
            }
        };
        Atom::new(Kind::Int, power)
    }
}
