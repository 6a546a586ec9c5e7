//! The exponential, the logarithm, sine, cosine, the hyperbolic functions and power, without a
//! branch or a table, so that they vectorise. Each is written once, on any [`Real`]: the runtime
//! computes it on floats, and the compiler emits it. No multiplication is fused with an addition, so
//! both tiers and all processors give the same bits. Those are within one unit of the last place; for
//! a power two, and for a hyperbolic function three.
//!
//! A formula holds for its *ordinary* arguments. The few others go to `libm`.
//! The coefficients are Chebyshev fits, from the constant term up.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};
use std::ops::{Add, Div, Mul, RangeInclusive, Sub};

/// A float, or code that computes one. The methods from `and` on work on its 64 bits.
pub trait Real: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    /// A constant, of the same sort as this.
    fn constant(self, x: f64) -> Self;
    fn root(self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn shift_left(self, places: u32) -> Self;
    /// The highest bit is 0.
    fn shift_right(self, places: u32) -> Self;

    #[inline(always)]
    fn bits(self, bits: u64) -> Self {
        self.constant(f64::from_bits(bits))
    }

    #[inline(always)]
    fn plus(self, x: f64) -> Self {
        self + self.constant(x)
    }

    #[inline(always)]
    fn times(self, x: f64) -> Self {
        self * self.constant(x)
    }

    /// Its first significant bits, so that products with it can be exact.
    #[inline(always)]
    fn leading(self, count: u32) -> Self {
        self.and(self.bits(u64::MAX << (f64::MANTISSA_DIGITS - count)))
    }
}

impl Real for f64 {
    #[inline(always)]
    fn constant(self, x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self::from_bits(self.to_bits() & other.to_bits())
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self::from_bits(self.to_bits() ^ other.to_bits())
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self::from_bits(self.to_bits().wrapping_add(other.to_bits()))
    }

    #[inline(always)]
    fn shift_left(self, places: u32) -> Self {
        Self::from_bits(self.to_bits() << places)
    }

    #[inline(always)]
    fn shift_right(self, places: u32) -> Self {
        Self::from_bits(self.to_bits() >> places)
    }
}

/// Adding it rounds a float below 2*51 to a whole number, and leaves that in the low bits.
pub const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
/// The exponential of anything up to this size is a normal float.
pub const LARGEST_EXPONENT: f64 = 708.0;
/// Up to this size, a whole or a half power is computed by multiplying.
pub const LARGEST_MULTIPLIED: f64 = 8.0;

/// Sums whose leading parts are short, so that their products with small whole numbers are exact.
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/// `((*R)-1+R)÷R*2`.
const EXP: [f64; 10] = [
    0.5000000000000001,
    0.16666666666666669,
    0.041666666666623824,
    0.008333333333330039,
    0.0013888888917367081,
    0.00019841269863171557,
    2.4801521057868204e-5,
    2.7557268276905696e-6,
    2.7620201591031547e-7,
    2.5100472505694996e-8,
];
/// `2×¯7○S` from its cubic term on, in `S*2`; and from its quintic term on.
const LOG: [f64; 7] = [
    0.666666666666667,
    0.3999999999989889,
    0.28571428626253836,
    0.22222211089379496,
    0.1818289243253687,
    0.15331611722055008,
    0.14617807153417325,
];
const LONG_LOG: [f64; 8] = [
    0.4,
    0.2857142857142937,
    0.22222222221652765,
    0.18181818336099848,
    0.1538459488700718,
    0.1333480879881234,
    0.11706126464563398,
    0.11724327060846747,
];
/// The sine from its cubic term on, and the cosine from its quartic one, in `R*2`.
const SINE: [f64; 7] = [
    -0.16666666666666666,
    0.008333333333333331,
    -0.0001984126984126504,
    2.755731921932058e-6,
    -2.50521062259944e-8,
    1.6058530596645953e-10,
    -7.586636882825159e-13,
];
const COSINE: [f64; 6] = [
    0.041666666666666664,
    -0.0013888888888887389,
    2.48015872987544e-5,
    -2.755731726587808e-7,
    2.087614504941318e-9,
    -1.138254464534925e-11,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elementary {
    Exp,
    Log,
    Sine,
    Cosine,
    Sinh,
    Cosh,
    Tanh,
}

impl Elementary {
    /// Each with the left argument of `○` that names it.
    const CIRCULAR: [(f64, Self); 5] =
        [(1.0, Self::Sine), (2.0, Self::Cosine), (5.0, Self::Sinh), (6.0, Self::Cosh), (7.0, Self::Tanh)];

    pub fn circular(which: f64) -> Option<Self> {
        Self::CIRCULAR.into_iter().find(|named| named.0 == which).map(|named| named.1)
    }

    /// The left argument of `○`, if it is one of that function's.
    pub fn which(self) -> Option<f64> {
        Self::CIRCULAR.into_iter().find(|named| named.1 == self).map(|named| named.0)
    }

    /// Here the formula holds, and gives a finite result.
    #[inline(always)]
    pub fn ordinary(self) -> RangeInclusive<f64> {
        match self {
            Self::Exp | Self::Sinh | Self::Cosh => -LARGEST_EXPONENT..=LARGEST_EXPONENT,
            Self::Tanh => -LARGEST_EXPONENT / 2.0..=LARGEST_EXPONENT / 2.0,
            Self::Log => f64::MIN_POSITIVE..=f64::MAX,
            Self::Sine | Self::Cosine => -4e5..=4e5,
        }
    }

    #[inline(always)]
    pub fn formula<T: Real>(self, x: T) -> T {
        match self {
            Self::Exp => exp(x, None),
            Self::Log => log(x),
            Self::Sine => sine(x, 0),
            Self::Cosine => sine(x, 1),
            Self::Sinh => sinh(x),
            Self::Cosh => cosh(x),
            Self::Tanh => tanh(x),
        }
    }

    /// Of any float. Where there is no answer, the result is not finite.
    #[inline]
    pub fn of(self, x: f64) -> f64 {
        match self {
            _ if self.ordinary().contains(&x) => self.formula(x),
            Self::Exp => libm::exp(x),
            Self::Log => libm::log(x),
            Self::Sine => libm::sin(x),
            Self::Cosine => libm::cos(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
        }
    }
}

/// Neighbouring terms are paired, level by level, so that few operations wait for others.
#[inline(always)]
fn polynomial<T: Real, const N: usize>(x: T, coefficients: [f64; N]) -> T {
    let (mut terms, mut power) = ([x; N], x);
    for (term, coefficient) in terms.iter_mut().zip(coefficients) {
        *term = x.constant(coefficient);
    }
    for level in 0..N.next_power_of_two().ilog2() {
        for at in 0..N {
            if at % (2 << level) == 0 && at + (1 << level) < N {
                terms[at] = terms[at] + terms[at + (1 << level)] * power;
            }
        }
        power = power * power;
    }
    terms[0]
}

/// The exponential of `x` plus a small `tail`, as `(2*K)×1+P`: K in the place of a float's exponent, and P.
#[inline(always)]
fn exp_parts<T: Real>(x: T, tail: Option<T>) -> (T, T) {
    let rounded = x.times(LOG2_E).plus(ROUNDER);
    let k = rounded.plus(-ROUNDER);
    let (high, mut excess) = (x - k.times(LN_2[0]), k.times(LN_2[1]));
    if let Some(tail) = tail {
        excess = excess - tail;
    }
    let r = high - excess;
    (rounded.shift_left(52), high + (r * r * polynomial(r, EXP) - excess))
}

#[inline(always)]
fn exp<T: Real>(x: T, tail: Option<T>) -> T {
    let (k, p) = exp_parts(x, tail);
    p.plus(1.0).wrapping_add(k)
}

/// `¯1+*x`, which keeps its digits near 0.
#[inline(always)]
fn exp_less_one<T: Real>(x: T) -> T {
    let (k, p) = exp_parts(x, None);
    let scale = x.constant(1.0).wrapping_add(k);
    scale * p + scale.plus(-1.0)
}

/// The sign's bit, and the magnitude.
#[inline(always)]
fn sign_and_size<T: Real>(x: T) -> (T, T) {
    let sign = x.and(x.constant(-0.0));
    (sign, x.xor(sign))
}

#[inline(always)]
fn sinh<T: Real>(x: T) -> T {
    let (sign, size) = sign_and_size(x);
    let t = exp_less_one(size);
    (t + t / t.plus(1.0)).times(0.5).xor(sign)
}

#[inline(always)]
fn cosh<T: Real>(x: T) -> T {
    let e = exp(sign_and_size(x).1, None);
    e.times(0.5) + x.constant(0.5) / e
}

#[inline(always)]
fn tanh<T: Real>(x: T) -> T {
    let (sign, size) = sign_and_size(x);
    let t = exp_less_one(size + size);
    (t / t.plus(2.0)).xor(sign)
}

/// K and F such that `x` is `(2*K)×1+F`, with `1+F` within a factor of `2*0.5` from 1.
#[inline(always)]
fn split<T: Real>(x: T) -> (T, T) {
    const WHOLE: f64 = (1_u64 << 52) as f64;
    let moved = x.wrapping_add(x.bits(1_f64.to_bits() - FRAC_1_SQRT_2.to_bits()));
    let k = moved.shift_right(52).xor(x.constant(WHOLE)).plus(-WHOLE - 1023.0);
    (k, moved.and(x.bits((1 << 52) - 1)).wrapping_add(x.constant(FRAC_1_SQRT_2)).plus(-1.0))
}

/// `⍟1+F` is `2×¯7○S`, where S is `F÷2+F`. The exact F leads, so that S's error counts for little.
#[inline(always)]
fn log<T: Real>(x: T) -> T {
    let (k, f) = split(x);
    let (s, half_square) = (f / f.plus(2.0), f.times(0.5) * f);
    let small = s * (half_square + s * s * polynomial(s * s, LOG)) + k.times(LN_2[1]);
    k.times(LN_2[0]) + (f - (half_square - small))
}

/// The logarithm as a sum, good to about 64 bits. The first part has 26.
#[inline(always)]
fn long_log<T: Real>(x: T) -> (T, T) {
    let (k, f) = split(x);
    let (divisor, two) = (f.plus(2.0).leading(26), x.constant(2.0));
    let inverse = x.constant(1.0) / (f + two);
    // The cube of 17 bits is exact.
    let high = (f * inverse).leading(17);
    let low = (f - high * divisor - high * (f - (divisor - two))) * inverse;
    let (s, cube) = (high + low, high * high * high);
    let cubic = cube.times(2.0 / 3.0).leading(26);
    let cubic_rest = (cube * two - cubic.times(3.0) + low * two * (s * s + s * high + high * high)).times(1.0 / 3.0);
    let quintic = s * s * (s * s) * s * polynomial(s * s, LONG_LOG);
    let rest = quintic + (cubic_rest + low * two + k.times(LN_2[1]));
    let first = (k.times(LN_2[0]) + high * two + cubic + rest).leading(26);
    (first, k.times(LN_2[0]) - first + high * two + cubic + rest)
}

/// The sine, some quarter turns further on. The nearest quarter turn picks a polynomial and a sign.
#[inline(always)]
fn sine<T: Real>(x: T, quarters: u64) -> T {
    let rounded = x.times(FRAC_2_PI).plus(ROUNDER);
    let k = rounded.plus(-ROUNDER);
    let (first, second) = (x - k.times(HALF_PI[0]), k.times(HALF_PI[1]));
    let r = first - second;
    let (tail, square) = (first - r - second - k.times(HALF_PI[2]), r * r);
    let (half_square, one) = (square.times(0.5), x.constant(1.0));
    let near = one - half_square;
    let sine = r + (r * square * polynomial(square, SINE) + tail * near);
    let cosine = near + (one - near - half_square + (square * square * polynomial(square, COSINE) - r * tail));
    let quarter = rounded.wrapping_add(x.bits(quarters));
    let if_even = quarter.and(x.bits(1)).wrapping_add(x.bits(u64::MAX));
    cosine.xor(cosine.xor(sine).and(if_even)).xor(quarter.and(x.bits(2)).shift_left(62))
}

/// `x*y`, and its logarithm. It holds if the logarithm and the exponential have ordinary
/// arguments, and [`is_special_power`] does not say otherwise.
#[inline(always)]
pub fn power_formula<T: Real>(x: T, y: T) -> (T, T) {
    let ((high, low), leading) = (long_log(x), y.leading(26));
    let (exponent, tail) = (leading * high, (y - leading) * high + y * low);
    (exp(exponent, Some(tail)), exponent)
}

#[inline(always)]
pub fn is_multiplied(y: f64) -> bool {
    ((y + y).round_ties_even() == y + y) & (y.abs() <= LARGEST_MULTIPLIED)
}

/// Whether a power is found by multiplying, or may be a whole number, which must be exact.
#[inline(always)]
pub fn is_special_power(x: f64, y: f64) -> bool {
    ((y + y).round_ties_even() == y + y) & ((y.abs() <= LARGEST_MULTIPLIED) | (x.round_ties_even() == x))
}

/// The power by the formula, and whether that is wrong.
#[inline(always)]
pub fn ordinary_power(x: f64, y: f64) -> (f64, bool) {
    let (power, exponent) = power_formula(x, y);
    let is_in_range = Elementary::Log.ordinary().contains(&x) & (exponent.abs() <= LARGEST_EXPONENT);
    (power, !is_in_range | is_special_power(x, y))
}

/// `x` to a power from 1 up, by squaring. No step is larger than the result.
#[inline(always)]
pub fn by_squaring<T: Copy>(x: T, exponent: u32, mut multiply: impl FnMut(T, T) -> T) -> T {
    let mut power = x;
    for bit in (0..exponent.ilog2()).rev() {
        power = multiply(power, power);
        if exponent >> bit & 1 == 1 {
            power = multiply(power, x);
        }
    }
    power
}

/// `x*y`, for a `y` that [`is_multiplied`].
#[inline(always)]
pub fn multiplied<T: Real>(x: T, y: f64) -> T {
    let halves = (y + y).abs() as u32;
    let power = match (halves / 2, halves % 2) {
        (0, 0) => x.constant(1.0),
        (0, _) => x.root(),
        (whole, 0) => by_squaring(x, whole, T::mul),
        (whole, _) => by_squaring(x, whole, T::mul) * x.root(),
    };
    if y < 0.0 { x.constant(1.0) / power } else { power }
}

/// Of any floats. Where there is no answer, the result is not finite.
pub fn power(x: f64, y: f64) -> f64 {
    if is_multiplied(y) {
        return multiplied(x, y);
    }
    match ordinary_power(x, y) {
        (power, false) => power,
        _ => libm::pow(x, y),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distance(a: f64, b: f64) -> u64 {
        a.to_bits().abs_diff(b.to_bits())
    }

    #[test]
    fn the_formulas_are_within_a_unit_of_the_last_place() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let x = (random.f64() - 0.5) * 2_f64.powi(random.i32(-12..21));
            let (positive, turn) = (f64::from_bits(random.u64(1..f64::MAX.to_bits())), x.round() / FRAC_2_PI);
            for (function, x, expected) in [
                (Elementary::Exp, x, x.exp()),
                (Elementary::Log, x.abs(), x.abs().ln()),
                (Elementary::Log, 1.0 + x.abs(), (1.0 + x.abs()).ln()),
                (Elementary::Log, positive, positive.ln()),
                (Elementary::Sine, x, x.sin()),
                (Elementary::Cosine, x, x.cos()),
                (Elementary::Sine, turn.abs(), turn.abs().sin()),
                (Elementary::Cosine, turn, turn.cos()),
            ] {
                assert!(distance(function.of(x), expected) <= 1, "{function:?} {x:e}");
            }
        }
    }

    #[test]
    fn hyperbolic_functions_are_within_three_units() {
        use Elementary::*;
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200_000 {
            let x = (random.f64() - 0.5) * 2_f64.powi(random.i32(-30..12) * random.i32(0..2) + random.i32(0..2));
            for (function, expected) in [(Sinh, x.sinh()), (Cosh, x.cosh()), (Tanh, x.tanh())] {
                assert!(distance(function.of(x), expected) <= 3, "{function:?} {x:e}");
            }
            assert!(Cosh.of(x) >= 1.0 && Tanh.of(x).abs() <= 1.0, "{x:e}");
        }
        assert_eq!([Sinh.of(0.0), Cosh.of(0.0), Tanh.of(0.0), Tanh.of(-40.0)], [0.0, 1.0, 0.0, -1.0]);
    }

    #[test]
    fn powers_are_within_two_units() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..200_000 {
            let x = (0.5 + random.f64()) * 2_f64.powi(random.i32(-30..30) * random.i32(0..2));
            let y = (random.f64() - 0.5) * 2_f64.powi(random.i32(-4..13));
            assert!(distance(power(x, y), x.powf(y)) <= 2, "{x:e} {y:e}");
        }
    }

    #[test]
    fn simple_answers_are_exact() {
        use Elementary::*;
        assert_eq!([Exp.of(0.0), Log.of(1.0), Sine.of(0.0), Cosine.of(0.0)], [1.0, 0.0, 0.0, 1.0]);
        assert_eq!([power(4.0, 1.5), power(-2.0, -3.0), power(0.0, 0.0), power(1.0, 0.3)], [8.0, -0.125, 1.0, 1.0]);
        assert_eq!(
            [power(3.0, 33.0), power(0.5, 40.0), power(16.0, 0.25)],
            [5559060566555523.0, 0.5_f64.powi(40), 2.0]
        );
    }
}
