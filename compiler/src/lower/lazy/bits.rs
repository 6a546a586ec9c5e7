//! The bit functions on atoms. Each agrees with `language::bits`. Bounds are kept where they are
//! plain, so that a masked number needs no check as an index or in a sum.

use super::atom::Atom;
use super::{Cx, Declined, Res};
use crate::loops::ir::{Binary, Cond, Unary, Val};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Kind;

impl Cx<'_> {
    pub(super) fn popcount(&mut self, x: Atom) -> Res<Atom> {
        let word = self.whole(x)?.val;
        let count = match word {
            Val::Int(n) => Val::Int(n.count_ones().into()),
            _ => self.unary(Unary::Popcount, word),
        };
        Ok(Atom::integer(count, 0, 64))
    }

    pub(super) fn bits(&mut self, primitive: Primitive, a: Atom, b: Atom) -> Res<Atom> {
        let (a, b) = (self.whole(a)?, self.whole(b)?);
        let op = match primitive {
            BitAnd => Binary::And,
            BitOr => Binary::Or,
            BitXor => Binary::Xor,
            WrappingAdd => Binary::Add,
            WrappingMultiply => Binary::Mul,
            Shift => return Ok(self.shift(a, b)),
            _ => return Err(Declined),
        };
        let high = match op {
            Binary::And => [a, b].iter().filter(|side| side.low >= 0).map(|side| side.high).min(),
            Binary::Or | Binary::Xor if a.low.min(b.low) >= 0 => {
                Some(((a.high.max(b.high) as u64 + 1).next_power_of_two() - 1) as i64)
            }
            _ => None,
        };
        let val = self.binary(op, a.val, b.val);
        Ok(high.map_or(Atom::new(Kind::Int, val), |high| Atom::integer(val, 0, high)))
    }

    fn shift(&mut self, places: Atom, word: Atom) -> Atom {
        if places.within(0, 63) {
            return Atom::new(Kind::Int, self.binary(Binary::ShiftLeft, word.val, places.val));
        }
        let back = self.sub(Val::Int(0), places.val);
        let right = self.binary(Binary::ShiftRightUnsigned, word.val, back);
        if places.within(-63, -1) {
            let largest = if word.low >= 0 { word.high as u64 } else { u64::MAX };
            return Atom::integer(right, 0, (largest >> -places.high) as i64);
        }
        let left = self.binary(Binary::ShiftLeft, word.val, places.val);
        let [not_left, not_right] = [places.val, back].map(|count| self.compare(Cond::Outside, count, Val::Int(64)));
        let otherwise = self.select(not_right, Val::Int(0), right);
        Atom::new(Kind::Int, self.select(not_left, otherwise, left))
    }
}
