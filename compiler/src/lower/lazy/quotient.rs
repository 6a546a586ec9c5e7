//! `⌊A÷B` and `⌈A÷B` on atoms. The ceiling is minus the floor of `-A÷B`. What the code in line cannot
//! be sure of takes a rare call.

use super::{Atom, Cx, Res};
use crate::loops::emit::Nest;
use crate::loops::ir::{Binary, Cond, Unary, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::number::EXACT;
use carrier_runtime::language::primitive::Primitive::{self, CeilingQuotient};
use carrier_runtime::language::scalar::Kind;

/// Below this size, whole numbers are multiplied and divided exactly enough as floats.
const SMALL: i64 = EXACT as i64 / 4;

impl Cx<'_> {
    pub(super) fn integer_quotient(&mut self, primitive: Primitive, a: Atom, b: Atom) -> Atom {
        let rounds_up = primitive == CeilingQuotient;
        let dividend = if rounds_up { self.sub(Val::Int(0), a.val) } else { a.val };
        // In a loop over leaves, floats are divided in lanes, and integers only by a constant.
        let (floor, is_odd) = if b.val.as_int().map_or(!self.may_go_in_lanes(), |divisor| divisor > 0) {
            let is_not_positive = self.compare(Cond::Lt, b.val, Val::Int(1));
            let may_overflow = rounds_up && a.low == i64::MIN;
            let overflows = if may_overflow { self.compare(Cond::Eq, a.val, Val::Int(i64::MIN)) } else { Val::Int(0) };
            (self.floored_quotient(dividend, b.val, a.low >= 0 && !rounds_up), self.or(is_not_positive, overflows))
        } else {
            let [x, y] = [dividend, b.val].map(|side| self.unary(Unary::ToFloat, side));
            let quotient = self.binary(Binary::Div, x, y);
            let whole = self.unary(Unary::Round, quotient);
            let (nearest, is_above) = (self.unary(Unary::ToInt, whole), self.compare(Cond::Lt, quotient, whole));
            let (is_large, by_zero) = (self.is_past_small(a), self.compare(Cond::Eq, b.val, Val::Int(0)));
            (self.sub(nearest, is_above), self.or(is_large, by_zero))
        };
        let usual = if rounds_up { self.sub(Val::Int(0), floor) } else { floor };
        let result = self.variable_from(usual);
        self.when(is_odd, true, |cx| {
            let (whole, failed) = cx.exact(primitive, a, b);
            cx.give_up_if(failed);
            cx.set(result, whole);
        });
        let val = self.get(result);
        if b.low < 0 { Atom::new(Kind::Int, val) } else { Atom::integer(val, a.low.min(0), a.high.max(0)) }
    }

    fn is_past_small(&mut self, n: Atom) -> Val {
        if n.within(-SMALL, SMALL) {
            return Val::Int(0);
        }
        let biased = self.add(n.val, Val::Int(SMALL));
        self.compare(Cond::Outside, biased, Val::Int(2 * SMALL))
    }

    /// Some integer, if the divisor is not positive. `is_natural` says that the dividend is not negative.
    pub(super) fn floored_quotient(&mut self, dividend: Val, divisor: Val, is_natural: bool) -> Val {
        if let Some(power) = divisor.as_int().filter(|&divisor| divisor > 0 && divisor.count_ones() == 1) {
            return self.binary(Binary::ShiftRight, dividend, Val::Int(power.ilog2().into()));
        }
        let sign = if is_natural { Val::Int(0) } else { self.binary(Binary::ShiftRight, dividend, Val::Int(63)) };
        let divisor = self.max(divisor, Val::Int(1));
        let positive = self.xor(dividend, sign);
        let quotient = self.binary(Binary::Quot, positive, divisor);
        self.xor(quotient, sign)
    }

    /// The steps of `number::nearest_quotient`. While the slack is under 1, they are exact for whole numbers too.
    pub(super) fn float_quotient(&mut self, primitive: Primitive, a: Atom, b: Atom) -> Res<Atom> {
        let (x, y, rounds_up) = (self.exactly_real(a)?, self.exactly_real(b)?, primitive == CeilingQuotient);
        let dividend = if rounds_up { self.unary(Unary::Negate, x) } else { x };
        let quotient = self.binary(Binary::Div, dividend, y);
        let whole = self.unary(Unary::Round, quotient);
        let product = self.mul(whole, y);
        let [size, divisor, length] = [x, y, whole].map(|side| self.unary(Unary::Abs, side));
        let size = self.max(size, divisor);
        let (slack, excess) = (self.slack(size), self.sub(product, dividend));
        let (is_negative, opposite) = (self.compare(Cond::Lt, y, Val::float(0.0)), self.unary(Unary::Negate, excess));
        let excess = self.select(is_negative, opposite, excess);
        let (nearest, is_above) = (self.unary(Unary::ToInt, whole), self.compare(Cond::Lt, slack, excess));
        let floor = self.sub(nearest, is_above);
        let usual = if rounds_up { self.sub(Val::Int(0), floor) } else { floor };

        let is_short = self.compare(Cond::Lt, length, Val::float(SMALL as f64));
        let too_long = self.not(is_short);
        self.give_up_if(too_long);
        let limits =
            [(1.0, slack), (SMALL as f64, size)].map(|(limit, it)| self.compare(Cond::Le, Val::float(limit), it));
        let (result, is_odd) = (self.variable_from(usual), self.or(limits[0], limits[1]));
        self.when(is_odd, true, |cx| {
            let whole = cx.call(Entry::Dyadic, &[Val::Int(primitive as i64), x, y]);
            let whole = cx.unary(Unary::ToInt, whole);
            cx.set(result, whole);
        });
        Ok(Atom::integer(self.get(result), -2 * SMALL, 2 * SMALL))
    }
}
