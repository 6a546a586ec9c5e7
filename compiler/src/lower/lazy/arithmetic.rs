//! The arithmetic functions on atoms. Each agrees with `kernels::number` or gives up. The bounds
//! of integers are tracked, so that a check that cannot fail is not emitted.

use super::atom::{Atom, CONVERTIBLE, MAX_LENGTH};
use super::{Cx, Declined, Res};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Binary, Cell, Cond, Unary, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::elementary::Elementary;
use carrier_runtime::language::number::{self, EXACT, FACTORIALS};
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::{Kind, Scalar};

const SURROGATES: std::ops::Range<i64> = 0xD800..0xE000;

impl Cx<'_> {
    pub fn monadic(&mut self, primitive: Primitive, x: Atom) -> Res<Atom> {
        if primitive == Unicode {
            return self.unicode(x);
        }
        let float = x.numeric()?.kind == Kind::Float;
        Ok(match primitive {
            Conjugate => x,
            Popcount => self.popcount(x)?,
            Floor | Ceiling if !float => x,
            Floor => self.floor(x),
            Ceiling => {
                let negated = Atom::float(self.unary(Unary::Negate, x.val), x.unchecked);
                let floor = self.floor(negated);
                Atom { val: self.sub(Val::Int(0), floor.val), ..floor }
            }
            Negate if float => Atom::float(self.unary(Unary::Negate, x.val), x.unchecked),
            Negate => self.integers(Binary::Sub, Atom::new(Kind::Int, Val::Int(0)), x),
            Magnitude if float => Atom::float(self.unary(Unary::Abs, x.val), x.unchecked),
            Magnitude if x.low >= 0 => x,
            Magnitude => {
                let negated = self.monadic(Negate, x)?;
                Atom::integer(self.max(x.val, negated.val), 0, x.high.max(negated.high))
            }
            Signum => {
                let (x, zero) = (self.finite(x).val, Atom::constant(x.kind, Scalar::Int(0)).val);
                let (above, below) = (self.compare(Cond::Lt, zero, x), self.compare(Cond::Lt, x, zero));
                Atom::integer(self.sub(above, below), -1, 1)
            }
            Not => {
                let truth = self.boolean(x)?;
                Atom::truth(self.not(truth))
            }
            Reciprocal => self.dyadic(Divide, Atom::new(Kind::Int, Val::Int(1)), x)?,
            PiTimes => self.dyadic(Multiply, Atom::float(Val::float(std::f64::consts::PI), false), x)?,
            Exponential => self.elementary(Elementary::Exp, x)?,
            NaturalLog => self.elementary(Elementary::Log, x)?,
            Factorial => self.factorial(x)?,
            _ => return Err(Declined),
        })
    }

    /// The region retries with floats if it is no integer.
    fn factorial(&mut self, x: Atom) -> Res<Atom> {
        if x.kind == Kind::Float || self.is_wide() {
            self.stand_ins = true;
            let x = self.real(x)?;
            let product = self.call(Entry::Monadic, &[Val::Int(Factorial as i64), x]);
            return Ok(self.unrounded(product));
        }
        let is_float = self.compare(Cond::Outside, x.val, Val::size(FACTORIALS.len()));
        self.retry_if(is_float);
        // An item that is being dropped may be anything.
        let (table, place) =
            (self.constants.leaves(Kind::Int, &FACTORIALS.map(Scalar::Int)), self.select(is_float, Val::Int(0), x.val));
        Ok(Atom::integer(self.read(Address::element(Cell::I64, table, place)), 1, i64::MAX))
    }

    fn unicode(&mut self, x: Atom) -> Res<Atom> {
        if x.kind.is_text() {
            return Ok(Atom { kind: Kind::Int, ..x });
        }
        let x = self.whole(x)?;
        if !self.is_wide() || x.within(0, 255) {
            let wide = if x.within(0, 255) { Val::Int(0) } else { self.compare(Cond::Outside, x.val, Val::Int(256)) };
            self.retry_if(wide);
            return Ok(Atom::new(Kind::Narrow, x.val));
        }
        let code = self.bounded(x, 0, char::MAX as i64)?.val;
        let offset = self.sub(code, Val::Int(SURROGATES.start));
        let valid = self.compare(Cond::Outside, offset, Val::Int(SURROGATES.end - SURROGATES.start));
        let invalid = self.not(valid);
        self.give_up_if(invalid);
        Ok(Atom::new(Kind::Wide, code))
    }

    fn floor(&mut self, x: Atom) -> Atom {
        let huge = self.is_huge(x.val);
        self.give_up_if(huge);
        let (whole, slack) = self.nearest(x.val);
        let excess = self.sub(whole, x.val);
        let (nearest, above) = (self.unary(Unary::ToInt, whole), self.compare(Cond::Lt, slack, excess));
        Atom::integer(self.sub(nearest, above), -i64::MAX, i64::MAX)
    }

    pub fn dyadic(&mut self, primitive: Primitive, a: Atom, b: Atom) -> Res<Atom> {
        if primitive.class() == Class::Relation {
            return self.relation(primitive, a, b).map(Atom::truth);
        }
        let kind = a.numeric()?.kind.max(b.numeric()?.kind);
        let op = match primitive {
            Add => Binary::Add,
            Subtract => Binary::Sub,
            Multiply => Binary::Mul,
            Minimum => Binary::Min,
            _ => Binary::Max,
        };
        let are_truths = a.within(0, 1) && b.within(0, 1);
        Ok(match (primitive, kind) {
            (Multiply | Minimum | And, Kind::Bool) => Atom::truth(self.and(a.val, b.val)),
            (Maximum | Or, Kind::Bool) => Atom::truth(self.or(a.val, b.val)),
            (And, _) if are_truths => Atom::truth(self.and(a.val, b.val)),
            (Or, _) if are_truths => Atom::truth(self.or(a.val, b.val)),
            (Multiply, Kind::Float) if a.kind == Kind::Bool || b.kind == Kind::Bool => {
                let (truth, x) = if a.kind == Kind::Bool { (a.val, self.real(b)?) } else { (b.val, self.real(a)?) };
                Atom::float(self.select(truth, x, Val::float(0.0)), false)
            }
            (Add | Subtract | Multiply, Kind::Float) => {
                let (a, b) = (self.rounded(a)?, self.rounded(b)?);
                let result = self.binary(op, a.val, b.val);
                self.unrounded(result)
            }
            (Add | Subtract | Multiply, _) => self.integers(op, a, b),
            (Minimum | Maximum, Kind::Float) => {
                let (x, y) = (self.exactly_real(a)?, self.exactly_real(b)?);
                Atom::float(self.binary(op, x, y), false)
            }
            (Minimum, _) => Atom::integer(self.min(a.val, b.val), a.low.min(b.low), a.high.min(b.high)),
            (Maximum, _) => Atom::integer(self.max(a.val, b.val), a.low.max(b.low), a.high.max(b.high)),
            (Nand | Nor, _) => {
                let (x, y) = (self.boolean(a)?, self.boolean(b)?);
                let both = self.binary(if primitive == Nand { Binary::And } else { Binary::Or }, x, y);
                Atom::truth(self.not(both))
            }
            _ if primitive.is_bitwise() => self.bits(primitive, a, b)?,
            (And | Or, _) => self.divisors(primitive, a, b)?,
            (Divide, _) => self.divide(a, b)?,
            (FloorQuotient | CeilingQuotient, Kind::Float) => self.float_quotient(primitive, a, b)?,
            (FloorQuotient | CeilingQuotient, _) => self.integer_quotient(primitive, a, b),
            (Residue, Kind::Bool | Kind::Int) => self.residue(a, b),
            (Power, _) => self.power(a, b)?,
            (Circle, _) if let Some(function) = a.as_constant().and_then(|a| Elementary::circular(a.float().ok()?)) => {
                self.elementary(function, b)?
            }
            (Residue, _) => self.float_residue(a, b)?,
            (Binomial, Kind::Bool | Kind::Int) if !self.is_wide() => {
                let (ways, is_float) = self.exact(primitive, a, b);
                self.retry_if(is_float);
                Atom::new(Kind::Int, ways)
            }
            (Binomial, _) => {
                self.stand_ins |= kind != Kind::Float;
                let (x, y) = (self.real(a)?, self.real(b)?);
                let ways = self.call(Entry::Dyadic, &[Val::Int(primitive as i64), x, y]);
                self.unrounded(ways)
            }
            (Log | Circle, _) => {
                let (x, y) = (self.real(a)?, self.real(b)?);
                Atom::float(self.call(Entry::Dyadic, &[Val::Int(primitive as i64), x, y]), true)
            }
            _ => return Err(Declined),
        })
    }

    /// A float result. If it may stand in for an integer, it must not be one that a float rounds.
    pub(super) fn unrounded(&mut self, x: Val) -> Atom {
        if self.stand_ins {
            let size = self.unary(Unary::Abs, x);
            let (above, below) = (
                self.compare(Cond::Le, Val::float(EXACT), size),
                self.compare(Cond::Le, size, Val::float(CONVERTIBLE)),
            );
            let rounded = self.and(above, below);
            self.give_up_if(rounded);
        }
        Atom::float(x, true)
    }

    /// A sum, difference or product, which is checked unless the bounds show that it fits.
    pub(super) fn integers(&mut self, op: Binary, a: Atom, b: Atom) -> Atom {
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)].map(|(m, n)| match op {
            Binary::Add => i128::from(m) + i128::from(n),
            Binary::Sub => i128::from(m) - i128::from(n),
            _ => i128::from(m) * i128::from(n),
        });
        let (low, high) = corners.iter().fold((i128::MAX, i128::MIN), |(low, high), &n| (low.min(n), high.max(n)));
        if let (Ok(low), Ok(high)) = (i64::try_from(low), i64::try_from(high)) {
            return Atom::integer(self.binary(op, a.val, b.val), low, high);
        }
        let (result, overflow) = self.checked(op, a.val, b.val);
        self.give_up_if(overflow);
        let [low, high] = [low, high].map(|n| n.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Atom::integer(result, low, high)
    }

    fn divide(&mut self, a: Atom, b: Atom) -> Res<Atom> {
        let (x, y) = (self.rounded(a)?, self.real(b)?);
        let constant = y.as_float().filter(|&y| y != 0.0);
        let quotient = match constant {
            // The reciprocal of a power of two is exact.
            Some(y) if y.to_bits() << 12 == 0 && (1.0 / y).is_normal() => self.mul(x.val, Val::float(1.0 / y)),
            _ => self.binary(Binary::Div, x.val, y),
        };
        let shrinks = constant.is_some_and(|y| y.abs() >= 1.0) || b.within(1, i64::MAX);
        Ok(Atom::float(quotient, x.unchecked || !shrinks))
    }

    fn residue(&mut self, m: Atom, n: Atom) -> Atom {
        // The bounds of an item that is being dropped may be wrong, and a division may not trap.
        let positive = m.low > 0 && (self.mask.is_none() || m.val.as_int().is_some());
        let val = match (m.val, n.val) {
            (Val::Int(m), Val::Int(n)) => Val::Int(number::residue(m, n)),
            (Val::Int(modulus), _) if modulus > 0 && modulus.count_ones() == 1 => {
                self.and(n.val, Val::Int(modulus - 1))
            }
            // What is at most one period away needs no division.
            (Val::Int(modulus @ 1..MAX_LENGTH), _)
                if n.within(-modulus, modulus - 1) || n.within(0, 2 * modulus - 1) =>
            {
                let lowered = if n.low < 0 { n.val } else { self.sub(n.val, m.val) };
                let (is_negative, raised) = (self.compare(Cond::Lt, lowered, Val::Int(0)), self.add(lowered, m.val));
                self.select(is_negative, raised, lowered)
            }
            _ if positive && n.low >= 0 => self.binary(Binary::Mod, n.val, m.val),
            // Some whole periods take away the sign.
            (Val::Int(modulus @ 1..MAX_LENGTH), _) if n.within(-MAX_LENGTH, MAX_LENGTH) => {
                let raised = self.add(n.val, Val::Int(-n.low.div_euclid(modulus) * modulus));
                self.binary(Binary::Mod, raised, m.val)
            }
            _ if positive => self.binary(Binary::Residue, n.val, m.val),
            _ => {
                let divisor = self.max(m.val, Val::Int(1));
                let rest = self.binary(Binary::Residue, n.val, divisor);
                let (result, is_other) = (self.variable_from(rest), self.compare(Cond::Lt, m.val, Val::Int(1)));
                self.when(is_other, true, |cx| {
                    let rest = cx.residue_by_other(m.val, n.val);
                    cx.set(result, rest);
                });
                self.get(result)
            }
        };
        match m.val {
            Val::Int(2) => Atom::truth(val),
            _ if m.low > 0 => Atom::integer(val, 0, m.high - 1),
            _ => Atom::new(Kind::Int, val),
        }
    }

    /// The modulus is 0 or less.
    fn residue_by_other(&mut self, modulus: Val, number: Val) -> Val {
        let is_ordinary = self.compare(Cond::Lt, modulus, Val::Int(-1));
        let divisor = self.select(is_ordinary, modulus, Val::Int(1));
        let rest = self.binary(Binary::Rem, number, divisor);
        let (is_on_wrong_side, moved) = (self.compare(Cond::Lt, Val::Int(0), rest), self.add(rest, modulus));
        let (rest, by_zero) =
            (self.select(is_on_wrong_side, moved, rest), self.compare(Cond::Eq, modulus, Val::Int(0)));
        self.select(by_zero, number, rest)
    }

    /// A function of two integers, from the runtime, and whether its result is no integer.
    pub(super) fn exact(&mut self, primitive: Primitive, a: Atom, b: Atom) -> (Val, Val) {
        let result = self.call(Entry::Exact, &[Val::Int(primitive as i64), a.val, b.val]);
        (result, self.compare(Cond::Eq, result, Val::Int(i64::MIN)))
    }

    /// `∧` and `∨` on numbers that are often booleans.
    fn divisors(&mut self, primitive: Primitive, a: Atom, b: Atom) -> Res<Atom> {
        let (a, b) = (self.whole(a)?, self.whole(b)?);
        let either = self.or(a.val, b.val);
        let logical = if primitive == Or { either } else { self.and(a.val, b.val) };
        let (result, larger) = (self.variable_from(logical), self.compare(Cond::Outside, either, Val::Int(2)));
        self.when(larger, true, |cx| {
            let (divisor, failed) = cx.exact(primitive, a, b);
            cx.give_up_if(failed);
            cx.set(result, divisor);
        });
        Ok(Atom::new(Kind::Int, self.get(result)))
    }
}
