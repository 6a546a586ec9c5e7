//! The relations on atoms. Tolerance against a constant costs nothing: the constant is replaced by
//! the least or the greatest float that equals it.

use super::pair::{Dyadic, Traits, zip};
use super::{Atom, Cx, Form, List, Res, cost, fold};
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Unary, Val};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::number::{self, EXACT, tolerantly_equal};
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::Axis;
use carrier_runtime::language::scalar::Kind;
use std::rc::Rc;

/// The floats that equal `x`, if they form an interval.
fn equals(x: f64, tolerance: f64) -> Option<(f64, f64)> {
    let edge = |step: i64| {
        let at = |distance: i64| f64::from_bits(x.to_bits().wrapping_add_signed(step * distance));
        let reach = (0..40)
            .rev()
            .fold(0, |reach, bit| reach + (i64::from(tolerantly_equal(x, at(reach + (1 << bit)), tolerance)) << bit));
        at(reach)
    };
    let (inner, outer) = if x == 0.0 { (x, x) } else { (edge(-1), edge(1)) };
    (number::slack(x.abs(), tolerance) < 0.25 && (x == 0.0 || x.abs() > 1e-290) && x.abs() < 1e300)
        .then_some((inner.min(outer), inner.max(outer)))
}

impl Cx<'_> {
    pub(super) fn relation(&mut self, primitive: Primitive, a: Atom, b: Atom) -> Res<Val> {
        let kind = a.kind.join(b.kind);
        if kind == Kind::Mixed {
            self.finite(a);
            self.finite(b);
            return Ok(Val::Int(number::holds(primitive, b.kind.is_text().cmp(&a.kind.is_text())).into()));
        }
        let (cond, a, b) = match primitive {
            Equal => (Cond::Eq, a, b),
            NotEqual => (Cond::Ne, a, b),
            Less => (Cond::Lt, a, b),
            LessOrEqual => (Cond::Le, a, b),
            Greater => (Cond::Lt, b, a),
            _ => (Cond::Le, b, a),
        };
        // A total can keep this form of it in lanes.
        if (kind, cond) == (Kind::Bool, Cond::Ne) {
            return Ok(self.xor(a.val, b.val));
        }
        if kind != Kind::Float {
            return Ok(self.compare(cond, a.val, b.val));
        }
        // Only without a tolerance does it matter that an integer is rounded.
        let real = if self.tolerance.as_float().is_some_and(|it| it > 0.0) { Self::real } else { Self::exactly_real };
        let (x, y) = (real(self, a)?, real(self, b)?);
        let interval = |side: Val| equals(side.as_float()?, self.tolerance.as_float()?);
        let (x_low, x_high, y_low, y_high) = match (interval(x), interval(y)) {
            (_, Some((low, high))) => (x, x, Val::float(low), Val::float(high)),
            (Some((low, high)), _) => (Val::float(low), Val::float(high), y, y),
            _ => return Ok(self.tolerant(cond, x, y)),
        };
        Ok(match cond {
            Cond::Lt => self.compare(cond, x_high, y_low),
            Cond::Le => self.compare(cond, x_low, y_high),
            Cond::Eq => {
                let sides = [self.compare(Cond::Le, x_low, y_high), self.compare(Cond::Le, y_low, x_high)];
                self.and(sides[0], sides[1])
            }
            _ => {
                let sides = [self.compare(Cond::Lt, x_high, y_low), self.compare(Cond::Lt, y_high, x_low)];
                self.or(sides[0], sides[1])
            }
        })
    }

    fn tolerant(&mut self, cond: Cond, x: Val, y: Val) -> Val {
        let sizes = [x, y].map(|side| self.unary(Unary::Abs, side));
        let size = self.max(sizes[0], sizes[1]);
        let slack = self.slack(size);
        // Only a slack of 1 or more could make two different whole numbers equal.
        let (allowed, large) = (self.variable_from(slack), self.compare(Cond::Le, Val::float(1.0), slack));
        self.when(large, true, |cx| {
            let mut exact = cx.compare(Cond::Lt, size, Val::float(EXACT));
            for side in [x, y] {
                let rounded = cx.unary(Unary::Round, side);
                let whole = cx.compare(Cond::Eq, rounded, side);
                exact = cx.and(exact, whole);
            }
            let slack = cx.select(exact, Val::float(0.0), slack);
            cx.set(allowed, slack);
        });
        let slack = self.get(allowed);
        let gap = if cond == Cond::Lt { self.sub(y, x) } else { self.sub(x, y) };
        let gap = if matches!(cond, Cond::Eq | Cond::Ne) { self.unary(Unary::Abs, gap) } else { gap };
        if matches!(cond, Cond::Lt | Cond::Ne) {
            self.compare(Cond::Lt, slack, gap)
        } else {
            self.compare(Cond::Le, gap, slack)
        }
    }
}

/// Whether two vectors are equal. Stored ones are first compared as bytes.
pub fn rows_match(cx: &mut Cx, a: &List, b: &List) -> Res<Val> {
    let (a, b) = (a.sliceable(cx)?, b.sliceable(cx)?);
    let (len, other) = (a.len(cx)?, b.len(cx)?);
    let (same, as_long) = (cx.variable_from(Val::Int(0)), cx.compare(Cond::Eq, len, other));
    let by_leaf = |cx: &mut Cx| {
        let equal: Dyadic = Rc::new(|cx, a, b| Ok(cx.dyadic(Equal, a.atom()?, b.atom()?)?.into()));
        let pairs = zip(cx, a.clone().into(), b.clone().into(), &[Axis::Matched], Traits::new(0, cost::STEP), &equal)?
            .list()?;
        fold::reduce(cx, And, &pairs).map(|all| cx.set(same, all.val))
    };
    cx.when(as_long, false, |cx| match (&a.form, &b.form) {
        (Form::Indexed { run: Some(left), .. }, Form::Indexed { run: Some(right), .. })
            if left.store.kind == right.store.kind =>
        {
            let (kind, left, right) = (left.store.kind, left.address(cx), right.address(cx));
            let bytes = cx.mul(len, Val::size(kind.width()));
            let differ = cx.call(Entry::Differ, &[left, right, bytes]);
            cx.either(
                differ,
                |cx| if kind == Kind::Float { by_leaf(cx) } else { Ok(()) },
                |cx| {
                    cx.set(same, Val::Int(1));
                    Ok(())
                },
            )
        }
        _ => by_leaf(cx),
    })?;
    Ok(cx.get(same))
}
