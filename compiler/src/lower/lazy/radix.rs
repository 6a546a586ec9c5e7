//! Encode, of one integer. With one power of two as every radix, any digit is a shift and a mask.
//! Otherwise the digits are found from the right: a few in registers, and more in memory.

use super::{Atom, Cx, Declined, Form, List, Res, cost};
use crate::loops::ir::{Address, Binary, Cell, Cond, Val};
use carrier_runtime::language::scalar::Kind;

const FEW_DIGITS: i64 = 8;

pub fn encode(cx: &mut Cx, radices: &List, number: Atom) -> Res<List> {
    if radices.kind(cx)?.join(number.kind) > Kind::Int {
        return Err(Declined);
    }
    let radices = if matches!(radices.form, Form::Indexed { .. }) { radices.clone() } else { radices.stored(cx)? };
    let (len, at) = radices.random_access(cx)?;
    let last = cx.sub(len, Val::Int(1));
    let any = cx.probe(|cx| {
        let anywhere = cx.any_atom(Kind::Int).val;
        at(cx, anywhere)?.atom()
    })?;
    let only = (any.low == any.high && any.low > 1).then_some(any.low);
    if let Some(radix) = only.filter(|radix| radix.count_ones() == 1) {
        return Ok(List::indexed(1, len, 2 * cost::STEP, move |cx, place| {
            at(cx, place)?;
            let after = cx.sub(last, place);
            let bits = cx.mul(after, Val::Int(radix.ilog2().into()));
            let bits = cx.min(bits, Val::Int(63));
            let shifted = cx.binary(Binary::ShiftRight, number.val, bits);
            let digit = cx.and(shifted, Val::Int(radix - 1));
            Ok(if radix == 2 { Atom::truth(digit) } else { Atom::integer(digit, 0, radix - 1) }.into())
        }));
    }
    if let Val::Int(count @ 1..=FEW_DIGITS) = len {
        let (mut digits, mut rest) = (Vec::new(), number.val);
        for place in (0..count).rev() {
            let digit;
            let radix = at(cx, Val::Int(place))?.atom()?;
            (digit, rest) = last_digit(cx, radix.val, rest, number.low >= 0);
            digits.insert(
                0,
                if radix.low > 0 { Atom::integer(digit, 0, radix.high - 1) } else { Atom::new(Kind::Int, digit) },
            );
        }
        return Ok(List::indexed(1, len, cost::STEP, move |cx, place| Ok(Atom::choose(cx, &digits, place).into())));
    }
    // With one radix, the digits of a negative number are the opposites of those of its complement.
    let sign = only.map_or(Val::Int(0), |_| cx.binary(Binary::ShiftRight, number.val, Val::Int(63)));
    let first = cx.xor(number.val, sign);
    let (sink, rest) = (cx.sink(Cell::I64), cx.variable_from(first));
    let digits = cx.reserve(sink, Val::Int(0), len);
    cx.each_index(len, true, |cx, back| {
        let place = cx.sub(last, back);
        let (radix, so_far) = (at(cx, place)?.atom()?.val, cx.get(rest));
        let (digit, next) = match only.map(Val::Int) {
            Some(radix) => {
                let [digit, next] = [Binary::Mod, Binary::Quot].map(|op| cx.binary(op, so_far, radix));
                let (flipped, offset) = (cx.xor(digit, sign), cx.and(sign, radix));
                (cx.add(flipped, offset), next)
            }
            None => last_digit(cx, radix, so_far, number.low >= 0),
        };
        cx.store(Address::element(Cell::I64, digits, place), digit);
        cx.set(rest, next);
        Ok(())
    })?;
    let digits = cx.sunk(sink, Kind::Int, len);
    let (Some(radix), (_, at)) = (only, digits.random_access(cx)?) else { return Ok(digits) };
    let digit = move |cx: &mut Cx, place| Ok(Atom::integer(at(cx, place)?.atom()?.val, 0, radix - 1).into());
    Ok(List::indexed(1, len, cost::VIEW, digit))
}

/// The residue, and what is left for the digits before it. A radix of 0 takes all.
fn last_digit(cx: &mut Cx, radix: Val, rest: Val, is_natural: bool) -> (Val, Val) {
    let is_negative = cx.compare(Cond::Lt, radix, Val::Int(0));
    cx.give_up_if(is_negative);
    let floor = cx.floored_quotient(rest, radix, is_natural);
    let (taken, takes_all) = (cx.mul(floor, radix), cx.compare(Cond::Eq, radix, Val::Int(0)));
    (cx.sub(rest, taken), cx.select(takes_all, Val::Int(0), floor))
}
