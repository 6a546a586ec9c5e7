//! Arithmetic progressions stay symbolic (Hassitt and Lyon): arithmetic on one, and the bounds of
//! one as a subscript, are checked at its two ends and not for each item.

use super::pair::Monadic;
use super::{Atom, Cx, List, Res, cost};
use crate::loops::ir::{Cond, Val};
use carrier_runtime::language::scalar::Kind;

#[derive(Clone, Copy)]
pub struct Progression {
    /// With the bounds of all the items.
    pub first: Atom,
    pub step: Val,
}

impl Progression {
    /// A stored vector of integers that is known to have this step.
    pub fn of_stored(cx: &mut Cx, list: &List, step: i64) -> Res<List> {
        let (len, at) = list.random_access(cx)?;
        let (first, any) = (at(cx, Val::Int(0))?.atom()?, cx.compare(Cond::Ne, len, Val::Int(0)));
        Ok(Self { first: Atom::new(Kind::Int, cx.select(any, first.val, Val::Int(0))), step: Val::Int(step) }.list(len))
    }

    pub fn at(self, cx: &mut Cx, place: Val) -> Atom {
        let distance = if self.step == Val::Int(-1) {
            cx.sub(self.first.val, place)
        } else {
            cx.advance_by(self.first.val, place, self.step)
        };
        Atom { val: distance, ..self.first }
    }

    /// From another place, and perhaps the other way.
    pub fn from(self, cx: &mut Cx, place: Val, backwards: bool) -> Self {
        Self { first: self.at(cx, place), step: if backwards { cx.sub(Val::Int(0), self.step) } else { self.step } }
    }

    /// The first and the last item. Of no items, the first twice.
    fn ends(self, cx: &mut Cx, len: Val) -> [Atom; 2] {
        let last = cx.sub(len, Val::Int(1));
        let last = cx.max(last, Val::Int(0));
        [self.first, self.at(cx, last)]
    }

    pub fn list(self, len: Val) -> List {
        let mut list =
            List::indexed(1, len, cost::VIEW, move |cx, place| Ok(self.at(cx, place).into())).with_kind(Kind::Int);
        list.progression = Some(self);
        list
    }

    /// The progression that a function with this slope makes of it.
    pub fn map(self, cx: &mut Cx, len: Val, slope: Val, function: &Monadic) -> Res<List> {
        let [first, last] = self.ends(cx, len);
        let (first, last) = (function(cx, first.into())?.atom()?, function(cx, last.into())?.atom()?);
        let first = Atom { kind: Kind::Int, low: first.low.min(last.low), high: first.high.max(last.high), ..first };
        Ok(Self { first, step: cx.mul(self.step, slope) }.list(len))
    }

    /// The places, from 0, that its `count` items name as indices into a list of length `len`.
    pub fn places(self, cx: &mut Cx, count: Val, len: Val) -> Res<Self> {
        let (any, [first, last]) = (cx.compare(Cond::Ne, count, Val::Int(0)), self.ends(cx, count));
        let first = cx.masked(Some(any), |cx| cx.place_of(last, len).and_then(|_| cx.place_of(first, len)))?;
        let first = cx.select(any, first, Val::Int(0));
        Ok(Self { first: Atom { val: first, ..Atom::length(len) }, step: self.step })
    }
}
