//! [`Range`]: where the numbers of an array lie, and what each primitive makes of that.

use crate::flow::Constant;
use carrier_runtime::language::number::EXACT;
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::scalar::Scalar;

/// No list is longer than this.
const LONGEST: f64 = (1_u64 << 47) as f64;
const ENDLESS: f64 = f64::INFINITY;

/// A limit is infinite, or small enough for a float to hold every integer up to it. Rounding keeps the order of
/// numbers, so limits that are computed in floats hold for integers and floats alike.
#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    low: f64,
    high: f64,
    is_whole: bool,
}

impl Range {
    pub const ANY: Self = Self { low: -ENDLESS, high: ENDLESS, is_whole: false };
    const WHOLE: Self = Self { is_whole: true, ..Self::ANY };
    pub const ZERO: Self = Self { low: 0.0, high: 0.0, is_whole: true };
    const TRUTH: Self = Self { high: 1.0, ..Self::ZERO };
    const PLACE: Self = Self { high: LONGEST, ..Self::ZERO };

    fn new(low: f64, high: f64, is_whole: bool) -> Self {
        let low = if low > -EXACT { low.min(EXACT / 2.0) } else { -ENDLESS };
        let high = if high < EXACT { high.max(-EXACT / 2.0) } else { ENDLESS };
        Self { low, high, is_whole }
    }

    pub fn of_scalar(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Int(n) => Self::new(n as f64, n as f64, true),
            Scalar::Float(x) => Self::new(x, x, x.fract() == 0.0),
            Scalar::Char(_) => Self::ANY,
        }
    }

    pub fn of(constant: &Constant) -> Self {
        constant.leaves().iter().copied().map(Self::of_scalar).reduce(Self::join).unwrap_or(Self::ZERO)
    }

    /// The least and the greatest of its integers.
    pub fn integers(self) -> (i64, i64) {
        (self.low.floor() as i64, self.high.ceil() as i64)
    }

    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high), self.is_whole && other.is_whole)
    }

    /// The join, without a limit on any side where it has grown.
    pub fn widened(self, other: Self) -> Self {
        let low = if other.low < self.low { if other.low < 0.0 { -ENDLESS } else { 0.0 } } else { self.low };
        Self { low, high: if other.high > self.high { ENDLESS } else { self.high }, ..self.join(other) }
    }

    /// The part of it that the counter of a loop can reach.
    pub fn of_a_counter(self) -> Self {
        Self { low: self.low.max(-1.0), high: self.high.min(LONGEST + 2.0), ..self }
    }

    /// With all that comes of combining its numbers by a function, any number of times.
    pub fn closed_under(self, primitive: Primitive) -> Self {
        let more = self.widened(Self::applied(primitive, self, self));
        if more == self { self } else { more.closed_under(primitive) }
    }

    fn size(self) -> f64 {
        self.high.max(-self.low)
    }

    fn rounded(self) -> Self {
        Self::new(self.low.floor(), self.high.ceil(), true)
    }

    /// Of a function that has its extremes where both arguments have theirs.
    fn by_corners(a: Self, b: Self, function: fn(f64, f64) -> f64) -> Self {
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
        // No number is infinite, so a product with 0 is 0, as is a quotient by ever larger numbers.
        let values = corners.map(|(x, y)| Some(function(x, y)).filter(|it| !it.is_nan()).unwrap_or(0.0));
        let (low, high) = (values.into_iter().fold(ENDLESS, f64::min), values.into_iter().fold(-ENDLESS, f64::max));
        Self::new(low, high, a.is_whole && b.is_whole)
    }

    fn quotient(a: Self, b: Self) -> Self {
        let keeps_its_sign = b.low > 0.0 || b.high < 0.0;
        if keeps_its_sign { Self { is_whole: false, ..Self::by_corners(a, b, |x, y| x / y) } } else { Self::ANY }
    }

    fn residue(modulus: Self, number: Self) -> Self {
        let is_whole = modulus.is_whole && number.is_whole;
        let below = Self::new(0.0, (modulus.high - f64::from(u8::from(is_whole))).max(0.0), is_whole);
        match modulus.low {
            low if low > 0.0 => below,
            0.0 => below.join(number),
            _ => Self { is_whole, ..Self::ANY },
        }
    }

    fn bits(primitive: Primitive, a: Self, b: Self) -> Self {
        let [a, b] = [a, b].map(Self::rounded);
        // The greatest word of each side, if none has a sign bit.
        let [left, right] = [a, b].map(|side| if side.low >= 0.0 { side.high } else { ENDLESS });
        let high = match primitive {
            BitAnd => left.min(right),
            BitOr | BitXor => left + right,
            Shift if a.high < 0.0 => {
                (right * a.high.max(-64.0).exp2()).floor().min((64.0 + a.high).exp2().ceil() - 1.0)
            }
            _ => ENDLESS,
        };
        if high < ENDLESS { Self::new(0.0, high.max(0.0), true) } else { Self::WHOLE }
    }

    /// A monadic function ignores `a`.
    pub fn applied(primitive: Primitive, a: Self, b: Self) -> Self {
        let is_whole = a.is_whole && b.is_whole;
        let are_truths = is_whole && a.join(b).join(Self::TRUTH) == Self::TRUTH;
        match primitive {
            Negate => Self::new(-b.high, -b.low, b.is_whole),
            Signum => Self::new(-1.0, 1.0, true),
            Floor | Ceiling => b.rounded(),
            Magnitude => Self::new(0.0, b.size(), b.is_whole),
            Add => Self::new(a.low + b.low, a.high + b.high, is_whole),
            Subtract => Self::new(a.low - b.high, a.high - b.low, is_whole),
            Multiply => Self::by_corners(a, b, |x, y| x * y),
            Power if b == Self::of_scalar(Scalar::Int(2)) => Self::new(0.0, a.size() * a.size(), a.is_whole),
            Divide => Self::quotient(a, b),
            FloorQuotient | CeilingQuotient if is_whole => Self::quotient(a, b).rounded(),
            // No float comes between, so the rounding of a quotient may not count.
            FloorQuotient | CeilingQuotient => {
                Self::applied(Add, Self::quotient(a, b), Self::new(-1.0, 1.0, true)).rounded()
            }
            Minimum => Self::new(a.low.min(b.low), a.high.min(b.high), is_whole),
            Maximum => Self::new(a.low.max(b.low), a.high.max(b.high), is_whole),
            Residue => Self::residue(a, b),
            // The formulas of sine and cosine may pass 1 by a rounding error.
            Circle if a.is_whole && a.low >= 1.0 && a.high <= 2.0 => Self::new(-1.5, 1.5, false),
            Roll => Self::new(0.0, b.high.ceil().max(1.0), b.low >= 1.0),
            Popcount => Self::new(0.0, 64.0, true),
            Unicode => Self::new(0.0, f64::from(u32::from(char::MAX)), true),
            _ if primitive.is_bitwise() => Self::bits(primitive, a, b),
            And | Or if are_truths => Self::TRUTH,
            Not | Nand | Nor | Member | Match | NotMatch | Firsts | Find | IsLetter => Self::TRUTH,
            _ if primitive.class() == Class::Relation => Self::TRUTH,
            Indices => Self::new(0.0, b.high.ceil().clamp(0.0, LONGEST), true),
            IndexOf => Self { high: LONGEST + 1.0, ..Self::PLACE },
            GradeUp | GradeDown | Length | Tally | Rank | Where | Group => Self::PLACE,
            Encode if a.low > 0.0 => Self::residue(a, b),
            Conjugate | Ravel | Flatten | Reverse | Rotate | Transpose | Reorder | Drop | Item | Select | Distinct
            | Partition | Cut | Windows | Unpack => b,
            // These may add fills.
            Reshape | Take | Replicate | Expand | First | Diagonal | Border | Tiles => b.join(Self::ZERO),
            Catenate | Laminate | Union | Intersection | Without => a.join(b),
            _ => Self::ANY,
        }
    }
}
