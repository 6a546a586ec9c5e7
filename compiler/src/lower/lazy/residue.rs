//! The residue of floats. It is in line where the modulus times the nearest quotient is exact, and
//! tolerance cannot matter. Anything else takes a rare call.
//!
//! That product is exact for a power of two, and for a whole modulus while it stays small. Any other
//! modulus is split in two halves, each of which a short quotient multiplies exactly.

use super::{Atom, Cx, Res};
use crate::loops::emit::Nest;
use crate::loops::ir::{Binary, Cond, Unary, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::number::EXACT;
use carrier_runtime::language::primitive::Primitive::Residue;

/// The bits of a float that make its first half.
const LEADING: i64 = -1 << 27;
const SHORT_QUOTIENT: f64 = (1 << 20) as f64;
/// The second half of a modulus from this size up is a normal float.
const LEAST_SPLIT: f64 = 1e-200;

impl Cx<'_> {
    pub(super) fn float_residue(&mut self, modulus: Atom, number: Atom) -> Res<Atom> {
        let (x, y) = (self.exactly_real(modulus)?, self.exactly_real(number)?);
        let constant = x.as_float().filter(|x| (1.0..EXACT / 4.0).contains(x));
        let quotient = match constant {
            Some(x) => self.mul(y, Val::float(1.0 / x)),
            None => self.binary(Binary::Div, y, x),
        };
        let quotient = self.unary(Unary::Round, quotient);
        let is_split = constant.is_none_or(|x| x.fract() != 0.0);
        let parts = if is_split { self.halves(x).to_vec() } else { vec![x] };
        let rest = parts.into_iter().fold(y, |rest, part| {
            let product = self.mul(quotient, part);
            self.sub(rest, product)
        });

        let size = self.unary(Unary::Abs, y);
        let size = self.add(size, x);
        let mut doubt = self.is_nearly_zero(rest, size);
        if constant.is_none_or(|x| x.to_bits() << 12 != 0) {
            let mut is_small_and_whole = self.compare(Cond::Le, size, Val::float(EXACT / 4.0));
            let mut is_exact = is_small_and_whole;
            if is_split {
                let (is_whole, is_positive) = (self.is_whole(x), self.compare(Cond::Le, Val::float(LEAST_SPLIT), x));
                let length = self.unary(Unary::Abs, quotient);
                let is_short = self.compare(Cond::Le, length, Val::float(SHORT_QUOTIENT));
                is_small_and_whole = self.and(is_small_and_whole, is_whole);
                let either = self.or(is_small_and_whole, is_short);
                is_exact = self.and(either, is_positive);
            }
            // Small whole numbers have no tolerance.
            let is_whole = self.is_whole(y);
            let are_whole = self.and(is_small_and_whole, is_whole);
            let (is_tolerant, is_inexact) = (self.not(are_whole), self.not(is_exact));
            doubt = self.and(doubt, is_tolerant);
            doubt = self.or(doubt, is_inexact);
        }

        let (is_negative, moved) = (self.compare(Cond::Lt, rest, Val::float(0.0)), self.add(rest, x));
        let rest = self.select(is_negative, moved, rest);
        let result = self.variable_from(rest);
        self.when(doubt, true, |cx| {
            let rest = cx.call(Entry::Dyadic, &[Val::Int(Residue as i64), x, y]);
            cx.set(result, rest);
        });
        Ok(Atom::float(self.get(result), false))
    }

    fn halves(&mut self, x: Val) -> [Val; 2] {
        let bits = self.unary(Unary::Reinterpret, x);
        let leading = self.and(bits, Val::Int(LEADING));
        let leading = self.unary(Unary::Reinterpret, leading);
        [leading, self.sub(x, leading)]
    }

    fn is_whole(&mut self, x: Val) -> Val {
        let whole = self.unary(Unary::Round, x);
        self.compare(Cond::Eq, whole, x)
    }

    /// Whether it is not 0, but tolerance or rounding at this size might make it so.
    fn is_nearly_zero(&mut self, rest: Val, size: Val) -> Val {
        let tolerance = self.tolerance;
        let tolerance = self.add(tolerance, Val::float(2.0 * f64::EPSILON));
        let (slack, distance) = (self.mul(size, tolerance), self.unary(Unary::Abs, rest));
        let sides = [self.compare(Cond::Le, distance, slack), self.compare(Cond::Ne, rest, Val::float(0.0))];
        self.and(sides[0], sides[1])
    }
}
