//! [`Atom`]: one leaf in a register, with what is known about it, and its conversions.

use super::{Cx, Declined, Res};
use crate::loops::emit::{Emit, Nest};
use crate::loops::ir::{Binary, Cell, Cond, Type, Unary, Val};
use carrier_runtime::language::number::{self, EXACT, LEAST_SHARE, LEVEL_FROM};
use carrier_runtime::language::scalar::{Kind, Scalar};

/// No list is longer than this, so sums of lengths cannot overflow.
pub const MAX_LENGTH: i64 = 1 << 47;
/// Floats below this convert to integers.
pub const CONVERTIBLE: f64 = (1_u64 << 63) as f64;

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub kind: Kind,
    pub val: Val,
    /// The bounds of anything but a float.
    pub low: i64,
    pub high: i64,
    /// A float that may be infinite or not a number. Sums and products keep that property, so the
    /// check waits until something would hide it.
    pub unchecked: bool,
}

pub fn cell(kind: Kind) -> Cell {
    match kind {
        Kind::Bool => Cell::Truth,
        Kind::Narrow => Cell::U8,
        Kind::Wide => Cell::U32,
        Kind::Int => Cell::I64,
        Kind::Float => Cell::F64,
        Kind::Mixed => unreachable!("mixed arrays are not streamed"),
    }
}

impl Atom {
    /// Any leaf of a kind.
    pub fn new(kind: Kind, val: Val) -> Self {
        let (low, high) = match (kind, val) {
            (_, Val::Int(n)) => (n, n),
            (Kind::Bool, _) => (0, 1),
            (Kind::Narrow, _) => (0, 255),
            (Kind::Wide, _) => (0, char::MAX as i64),
            _ => (i64::MIN, i64::MAX),
        };
        Self { kind, val, low, high, unchecked: false }
    }

    pub fn integer(val: Val, low: i64, high: i64) -> Self {
        let any = Self::new(Kind::Int, val);
        if val.as_int().is_some() { any } else { Self { low, high, ..any } }
    }

    pub fn length(val: Val) -> Self {
        Self::integer(val, 0, MAX_LENGTH)
    }

    pub fn truth(val: Val) -> Self {
        Self::new(Kind::Bool, val)
    }

    pub fn float(val: Val, unchecked: bool) -> Self {
        Self { unchecked, ..Self::new(Kind::Float, val) }
    }

    /// A constant, as a kind that holds it.
    pub fn constant(kind: Kind, scalar: Scalar) -> Self {
        let val = match scalar {
            Scalar::Int(n) if kind == Kind::Float => Val::float(n as f64),
            Scalar::Int(n) => Val::Int(n),
            Scalar::Float(x) => Val::float(x),
            Scalar::Char(c) => Val::Int(c.into()),
        };
        Self::new(kind, val)
    }

    pub fn as_constant(self) -> Option<Scalar> {
        match self.val {
            Val::Int(n) if self.kind.is_text() => Some(Scalar::Char(n as u32)),
            Val::Int(n) => Some(Scalar::Int(n)),
            val => val.as_float().filter(|x| x.is_finite()).map(Scalar::Float),
        }
    }

    /// The same leaf, which is known to lie within some bounds if it is an integer.
    pub fn confined(self, (low, high): (i64, i64)) -> Self {
        let (low, high) = (self.low.max(low), self.high.min(high));
        if self.kind == Kind::Int && low <= high { Self { low, high, ..self } } else { self }
    }

    pub fn within(self, low: i64, high: i64) -> bool {
        self.kind != Kind::Float && self.low >= low && self.high <= high
    }

    /// The one at a place among some of one kind, without a branch.
    pub fn choose(cx: &mut Cx, atoms: &[Self], place: Val) -> Self {
        if let Some(&known) = place.as_int().and_then(|place| atoms.get(place as usize)) {
            return known;
        }
        (1..).zip(&atoms[1..]).fold(atoms[0], |so_far, (number, &atom)| {
            let is_this = cx.compare(Cond::Eq, place, Val::Int(number));
            atom.or_else(cx, is_this, so_far)
        })
    }

    /// This one if `cond` holds, and else the other, which has the same kind.
    pub fn or_else(self, emit: &mut Emit, cond: Val, other: Self) -> Self {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        let unchecked = self.unchecked || other.unchecked;
        Self { kind: self.kind, val: emit.select(cond, self.val, other.val), low, high, unchecked }
    }

    pub fn numeric(self) -> Res<Self> {
        if self.kind.is_numeric() { Ok(self) } else { Err(Declined) }
    }
}

impl Cx<'_> {
    /// A leaf about which nothing is known, for probing.
    pub fn any_atom(&mut self, kind: Kind) -> Atom {
        Atom::new(kind, Val::Reg(self.register(cell(kind).holds())))
    }

    pub fn finite(&mut self, atom: Atom) -> Atom {
        if atom.unchecked {
            let zero_or_nan = self.sub(atom.val, atom.val);
            let not_finite = self.compare(Cond::Unordered, zero_or_nan, zero_or_nan);
            self.give_up_if(not_finite);
        }
        Atom { unchecked: false, ..atom }
    }

    /// The same leaf as a kind that is at least as wide. It gives up on an integer that a float would round.
    pub fn widen(&mut self, atom: Atom, kind: Kind) -> Res<Atom> {
        match kind {
            _ if atom.kind.join(kind) != kind => Err(Declined),
            Kind::Float if atom.kind != kind => {
                self.give_up_if_large(atom);
                Ok(Atom::float(self.unary(Unary::ToFloat, atom.val), false))
            }
            _ => Ok(Atom { kind, ..atom }),
        }
    }

    /// As `number::is_large`.
    fn give_up_if_large(&mut self, integer: Atom) {
        const MOST: i64 = EXACT as i64 - 1;
        if let Some(constant) = integer.val.as_int() {
            return self.give_up_if(Val::Int(number::is_large(constant).into()));
        }
        if integer.within(-MOST, MOST) {
            return;
        }
        let offset = self.add(integer.val, Val::Int(MOST));
        let is_outside = self.compare(Cond::Outside, offset, Val::Int(2 * MOST + 1));
        self.when(is_outside, true, |cx| {
            let rest = cx.binary(Binary::Rem, integer.val, Val::Int(number::ROUND));
            cx.give_up_unless_equal(rest, Val::Int(0));
        });
    }

    /// A number as the argument of a function of floats, which may round it.
    pub(super) fn rounded(&mut self, atom: Atom) -> Res<Atom> {
        // Beside a stand-in, the general tier might have no need to round it.
        if atom.numeric()?.kind == Kind::Float {
            return Ok(atom);
        }
        let atom = if self.stand_ins { self.bounded(atom, -(EXACT as i64), EXACT as i64)? } else { atom };
        Ok(Atom::float(self.unary(Unary::ToFloat, atom.val), false))
    }

    /// The same as a finite float.
    pub(super) fn real(&mut self, atom: Atom) -> Res<Val> {
        let atom = self.rounded(atom)?;
        Ok(self.finite(atom).val)
    }

    /// A number as a finite float, where it matters that an integer is not rounded.
    pub(super) fn exactly_real(&mut self, atom: Atom) -> Res<Val> {
        let atom = self.widen(atom, Kind::Float)?;
        Ok(self.finite(atom).val)
    }

    /// The nearest whole float, and how far from it a number that is as good as it may be.
    pub(super) fn nearest(&mut self, x: Val) -> (Val, Val) {
        let whole = self.unary(Unary::Round, x);
        let size = self.unary(Unary::Abs, whole);
        let magnitude = self.max(size, Val::float(1.0));
        (whole, self.slack(magnitude))
    }

    /// As `number::slack`.
    pub(super) fn slack(&mut self, magnitude: Val) -> Val {
        let (levelled, least) =
            (self.min(magnitude, Val::float(LEVEL_FROM)), self.mul(magnitude, Val::float(LEAST_SHARE)));
        let (scale, tolerance) = (self.max(levelled, least), self.tolerance);
        self.mul(scale, tolerance)
    }

    /// Whether a float is too large for an integer, or is not a number.
    pub(super) fn is_huge(&mut self, x: Val) -> Val {
        let size = self.unary(Unary::Abs, x);
        let fits = self.compare(Cond::Lt, size, Val::float(CONVERTIBLE));
        self.not(fits)
    }

    /// The integer that a number is as good as.
    pub fn whole(&mut self, atom: Atom) -> Res<Atom> {
        if self.type_of(atom.numeric()?.val) == Type::Int {
            return Ok(atom);
        }
        let huge = self.is_huge(atom.val);
        self.give_up_if(huge);
        let (whole, slack) = self.nearest(atom.val);
        let error = self.sub(atom.val, whole);
        let error = self.unary(Unary::Abs, error);
        let fractional = self.compare(Cond::Lt, slack, error);
        self.give_up_if(fractional);
        Ok(Atom::new(Kind::Int, self.unary(Unary::ToInt, whole)))
    }

    /// The same, but a float too large for an integer may give the least or the greatest one, so only
    /// a check of its range may follow.
    /// Nearly all floats that stand for integers are exact, so the test of tolerance is rare.
    fn whole_or_extreme(&mut self, atom: Atom) -> Res<Atom> {
        if !matches!(atom.val, Val::Reg(_)) || self.type_of(atom.numeric()?.val) == Type::Int {
            return self.whole(atom);
        }
        let guess = self.unary(Unary::ToInt, atom.val);
        let (back, result) = (self.unary(Unary::ToFloat, guess), self.variable_from(guess));
        let is_inexact = self.compare(Cond::Ne, back, atom.val);
        self.when(is_inexact, true, |cx| cx.whole(atom).map(|whole| cx.set(result, whole.val)))?;
        Ok(Atom::new(Kind::Int, self.get(result)))
    }

    /// A number that must be whole, and from `low` to `high`.
    pub(super) fn bounded(&mut self, atom: Atom, low: i64, high: i64) -> Res<Atom> {
        let atom = self.whole(atom)?;
        if atom.within(low, high) {
            return Ok(atom);
        }
        let offset = self.sub(atom.val, Val::Int(low));
        let outside = self.compare(Cond::Outside, offset, Val::Int(high - low + 1));
        self.give_up_if(outside);
        // A constant out of bounds stays out of the code that can no longer be reached.
        let val = atom.val.as_int().map_or(atom.val, |n| Val::Int(n.clamp(low, high)));
        Ok(Atom::integer(val, atom.low.clamp(low, high), atom.high.clamp(low, high)))
    }

    pub fn count(&mut self, atom: Atom) -> Res<Atom> {
        self.bounded(atom, 0, MAX_LENGTH)
    }

    pub fn boolean(&mut self, atom: Atom) -> Res<Val> {
        if atom.kind != Kind::Float {
            return Ok(self.bounded(atom, 0, 1)?.val);
        }
        // The test of its tolerance stays off the way to a branch.
        let (truth, zero) = (self.compare(Cond::Lt, Val::float(0.5), atom.val), Val::float(0.0));
        let others = [zero, Val::float(1.0)].map(|exact| self.compare(Cond::Ne, atom.val, exact));
        let is_neither = self.and(others[0], others[1]);
        self.when(is_neither, true, |cx| cx.bounded(atom, 0, 1)).map(|_| truth)
    }

    /// The place, from 0, that an index names in a list of this length.
    pub fn place_of(&mut self, index: Atom, len: Val) -> Res<Val> {
        let (index, origin) = (self.whole_or_extreme(index)?, self.origin);
        let place = self.sub(index.val, origin);
        if origin.as_int().zip(len.as_int()).is_some_and(|(origin, len)| index.within(origin, origin + len - 1))
            && self.mask.is_none()
        {
            return Ok(place);
        }
        let outside = self.compare(Cond::Outside, place, len);
        self.give_up_if(outside);
        Ok(place)
    }

    /// The index of a place.
    pub(super) fn index_of(&mut self, place: Val, most: i64) -> Atom {
        let origin = self.origin;
        Atom::integer(self.add(place, origin), origin.as_int().unwrap_or(0), most)
    }
}
