//! The scalar functions on single scalars: the definition that every faster loop must agree with.
//! The entry points are [`monadic`], [`dyadic`] and [`order`].

use super::bits;
use super::elementary::{self, Elementary};
use super::error::Result;
use super::primitive::{Class, Primitive, not_dyadic_arithmetic, not_monadic_arithmetic, unless_arithmetic};
use super::scalar::Scalar::{self, Char, Float, Int};
use super::settings::tolerance;
use crate::fail;
use std::cmp::Ordering;

/// Below this, every whole number is a float.
pub const EXACT: f64 = (1_u64 << 53) as f64;
/// Below this, a whole float is an integer.
pub const INTEGERS: f64 = (1_u64 << 63) as f64;

/// Those that are integers.
pub const FACTORIALS: [i64; 21] = {
    let (mut table, mut n) = ([1; 21], 1);
    while n < table.len() {
        table[n] = table[n - 1] * n as i64;
        n += 1;
    }
    table
};

/// A multiple of this has so few digits that a float holds it exactly, and prints it so. Programs write
/// such a number, as in `1E18`, for infinity, and their floats should not be slow for it.
pub const ROUND: i64 = 10_i64.pow(15);

/// Whether floats of this size no longer tell all integers apart, and it is not a round one.
#[inline]
pub fn is_large(n: i64) -> bool {
    n.unsigned_abs() >= EXACT as u64 && n % ROUND != 0
}

#[inline]
pub fn is_small_whole(x: f64) -> bool {
    x.trunc() == x && x.abs() < EXACT
}

/// Up to this magnitude the tolerance grows with the numbers. Then it stays as it is, until it has
/// shrunk to this share of what it would have been, which by default is a unit or two in the last place.
pub const LEVEL_FROM: f64 = 4e6;
pub const LEAST_SHARE: f64 = 1.0 / 400.0;

/// How far apart two numbers may be and still be equal, if the larger has this magnitude.
#[inline]
pub fn slack(magnitude: f64, tolerance: f64) -> f64 {
    let levelled = if magnitude < LEVEL_FROM { magnitude } else { LEVEL_FROM };
    let least = magnitude * LEAST_SHARE;
    tolerance * if least > levelled { least } else { levelled }
}

#[inline]
pub fn tolerantly_equal(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || ((a - b).abs() <= slack(a.abs().max(b.abs()), tolerance) && !(is_small_whole(a) && is_small_whole(b)))
}

/// The whole number that `x` is as good as.
#[inline]
pub fn nearby_whole(x: f64, tolerance: f64) -> Option<f64> {
    let whole = x.round_ties_even();
    ((x - whole).abs() <= slack(whole.abs().max(1.0), tolerance)).then_some(whole)
}

#[inline]
pub fn floor(x: f64, tolerance: f64) -> f64 {
    nearby_whole(x, tolerance).unwrap_or(x.floor())
}

/// A whole float, as an integer if it fits.
#[inline]
pub fn from_whole(x: f64) -> Scalar {
    if x.abs() < INTEGERS { Int(x as i64) } else { Float(x) }
}

/// The integer that a number is exactly.
#[inline]
fn as_integer(number: Scalar) -> Option<i64> {
    match number {
        Int(n) => Some(n),
        Float(x) if x.trunc() == x && x.abs() < INTEGERS => Some(x as i64),
        _ => None,
    }
}

#[inline]
pub fn from_wide(n: i128) -> Scalar {
    // The conversion is a slow call, which must not be made before it is known to be needed.
    #[cold]
    #[inline(never)]
    fn rounded(n: i128) -> Scalar {
        Float(n as f64)
    }
    i64::try_from(n).map_or_else(|_| rounded(n), Int)
}

/// How two scalars compare. With a tolerance of 0 this is a total order.
#[inline]
pub fn order(a: Scalar, b: Scalar, tolerance: f64) -> Ordering {
    match (a, b) {
        (Int(a), Int(b)) => a.cmp(&b),
        (Char(a), Char(b)) => a.cmp(&b),
        (Char(_), _) => Ordering::Less,
        (_, Char(_)) => Ordering::Greater,
        (Float(a), Float(b)) => order_floats(a, b, tolerance),
        (Int(a), Float(b)) => order_beside_a_float(a, b, tolerance),
        (Float(a), Int(b)) => order_beside_a_float(b, a, tolerance).reverse(),
    }
}

/// Without a tolerance, an integer is not equal to the float that it would round to.
#[inline]
fn order_beside_a_float(n: i64, x: f64, tolerance: f64) -> Ordering {
    match order_floats(n as f64, x, tolerance) {
        Ordering::Equal if tolerance == 0.0 && is_large(n) => i128::from(n).cmp(&(x as i128)),
        order => order,
    }
}

#[inline]
pub fn order_floats(a: f64, b: f64, tolerance: f64) -> Ordering {
    match () {
        () if tolerantly_equal(a, b, tolerance) => Ordering::Equal,
        () if a < b => Ordering::Less,
        () => Ordering::Greater,
    }
}

/// Whether a relation holds between two things in this order.
#[inline]
pub fn holds(relation: Primitive, order: Ordering) -> bool {
    match relation {
        Primitive::Less => order.is_lt(),
        Primitive::LessOrEqual => order.is_le(),
        Primitive::Equal => order.is_eq(),
        Primitive::GreaterOrEqual => order.is_ge(),
        Primitive::Greater => order.is_gt(),
        _ => order.is_ne(),
    }
}

pub fn monadic(primitive: Primitive, b: Scalar) -> Result<Scalar> {
    use Primitive::*;
    let x = b.float()?;
    let result = match (primitive, b) {
        (Conjugate, _) | (Floor | Ceiling, Int(_)) => b,
        (Negate, Int(n)) => from_wide(-i128::from(n)),
        (Magnitude, Int(n)) => from_wide(i128::from(n).abs()),
        (Signum, _) => Int(i64::from(x > 0.0) - i64::from(x < 0.0)),
        (Floor, _) => from_whole(floor(x, tolerance())),
        (Ceiling, _) => from_whole(-floor(-x, tolerance())),
        (Popcount, _) => Int(bits::word(primitive, b)?.count_ones().into()),
        (Not, _) => Int((!b.boolean()?).into()),
        (Factorial, _) if x.trunc() == x && (0.0..=20.0).contains(&x) => Int(FACTORIALS[x as usize]),
        (Negate | Magnitude | Reciprocal | Exponential | NaturalLog | PiTimes | Factorial, _) => {
            Float(monadic_float(primitive, x))
        }
        #[expect(unreachable_patterns, reason = "the pattern repeats its stand-in")]
        (not_monadic_arithmetic!(), _) => unreachable!("{primitive:?} is no monadic arithmetic"),
    };
    match result {
        Float(x) if !x.is_finite() => fail!(Domain, "{}{b} {}", primitive.row().glyph, undefined(x, b == Int(0))),
        _ => Ok(result),
    }
}

/// The functions from a float to a float. Where there is no answer, the result is not finite.
#[inline]
pub fn monadic_float(primitive: Primitive, x: f64) -> f64 {
    use Primitive::*;
    match primitive {
        Negate => -x,
        Magnitude => x.abs(),
        Reciprocal => 1.0 / x,
        Exponential => Elementary::Exp.of(x),
        NaturalLog => Elementary::Log.of(x),
        PiTimes => std::f64::consts::PI * x,
        Factorial if x.trunc() == x && (0.0..=170.0).contains(&x) => (1..=x as u32).map(f64::from).product(),
        Factorial if x.trunc() == x && x < 0.0 => f64::NAN,
        Factorial => libm::tgamma(x + 1.0),
        _ => unreachable!("{primitive:?} is no float function"),
    }
}

fn undefined(result: f64, at_a_pole: bool) -> &'static str {
    if result.is_nan() || at_a_pole { "has no value" } else { "is too large for a number" }
}

#[inline]
pub fn dyadic(primitive: Primitive, a: Scalar, b: Scalar) -> Result<Scalar> {
    use Primitive::*;
    if primitive.class() == Class::Relation {
        return Ok(Int(holds(primitive, order(a, b, tolerance())).into()));
    }
    if let (Int(m), Int(n)) = (a, b)
        && let Some(exact) = dyadic_integer(primitive, m, n)
    {
        return Ok(exact);
    }
    let (x, y) = (a.float()?, b.float()?);
    let result = match primitive {
        FloorQuotient | CeilingQuotient => {
            dyadic(Divide, a, b)?;
            match (as_integer(a), as_integer(b)) {
                (Some(m), Some(n)) => dyadic_integer(primitive, m, n).expect("the divisor is not 0"),
                _ => from_whole(dyadic_float(primitive, x, y, tolerance())),
            }
        }
        Residue
            if (a.is_large_integer() || b.is_large_integer())
                && let (Some(m), Some(n)) = (as_integer(a), as_integer(b)) =>
        {
            Int(residue(m, n))
        }
        Minimum | Maximum if a.is_large_integer() || b.is_large_integer() => {
            if order(a, b, 0.0).is_lt() == (primitive == Minimum) { a } else { b }
        }
        Nand => Int((!(a.boolean()? & b.boolean()?)).into()),
        Nor => Int((!(a.boolean()? | b.boolean()?)).into()),
        BitAnd | BitOr | BitXor | Shift | WrappingAdd | WrappingMultiply => {
            Int(bits::dyadic(primitive, bits::word(primitive, a)?, bits::word(primitive, b)?).expect("it is bitwise"))
        }
        And | Or => divisors(primitive, a, b)?,
        Circle => match a.whole("the left argument of ○")? {
            which @ -7..=7 => Float(circle(which, y)),
            _ => fail!(Domain, "the left argument of ○ must be from ¯7 to 7, not {a}"),
        },
        Add | Subtract | Multiply | Divide | Minimum | Maximum | Power | Log | Residue | Binomial => {
            Float(dyadic_float(primitive, x, y, tolerance()))
        }
        #[expect(unreachable_patterns, reason = "the pattern repeats its stand-in")]
        not_dyadic_arithmetic!() => unreachable!("{primitive:?} is no dyadic arithmetic"),
    };
    match result {
        Float(_) if primitive == Divide && y == 0.0 => {
            let cause = if x == 0.0 { "; the usual cause is a mean or a rate of nothing" } else { "" };
            fail!(Domain, "{a}÷0 is a division by zero{cause}")
        }
        Float(r) if !r.is_finite() => {
            let at_a_pole = matches!(primitive, Log | Circle) && y.abs() <= 1.0 || x == 0.0;
            fail!(Domain, "{a}{}{b} {}", primitive.row().glyph, undefined(r, at_a_pole))
        }
        _ => Ok(result),
    }
}

/// The answer for two integers, where it needs no float function.
#[inline]
fn dyadic_integer(primitive: Primitive, m: i64, n: i64) -> Option<Scalar> {
    use Primitive::*;
    Some(match primitive {
        Add => from_wide(i128::from(m) + i128::from(n)),
        Subtract => from_wide(i128::from(m) - i128::from(n)),
        Multiply => from_wide(i128::from(m) * i128::from(n)),
        Minimum => Int(m.min(n)),
        Maximum => Int(m.max(n)),
        Residue => Int(residue(m, n)),
        FloorQuotient | CeilingQuotient if n == -1 => from_wide(-i128::from(m)),
        FloorQuotient | CeilingQuotient => Int(quotient(m, n, primitive == CeilingQuotient)?),
        And | Or => whole_divisors(primitive, m, n),
        Power => Int(power(m, n)?),
        Binomial => Int(binomial_integer(m, n)?),
        _ => Int(bits::dyadic(primitive, m, n)?),
    })
}

/// The functions from two floats to a float. Where there is no answer, the result is not finite.
#[inline]
pub fn dyadic_float(primitive: Primitive, x: f64, y: f64, tolerance: f64) -> f64 {
    use Primitive::*;
    match primitive {
        Add => x + y,
        Subtract => x - y,
        Multiply => x * y,
        Divide => x / y,
        Minimum => x.min(y),
        Maximum => x.max(y),
        Power => elementary::power(x, y),
        Log if x <= 0.0 => f64::NAN,
        Log if x == 10.0 => libm::log10(y),
        Log if x == 2.0 => libm::log2(y),
        Log if x == 1.0 && y == 1.0 => 1.0,
        Log => libm::log(y) / libm::log(x),
        Residue => residue_float(x, y, tolerance),
        FloorQuotient => floor_of_quotient(x, y, tolerance),
        CeilingQuotient => -floor_of_quotient(-x, y, tolerance),
        Binomial => binomial_float(x, y),
        Circle => nearby_whole(x, tolerance).map_or(f64::NAN, |which| circle(which as i64, y)),
        _ => unreachable!("{primitive:?} is no float function"),
    }
}

/// `⌊m÷n`, or with `rounds_up`, `⌈m÷n`, if that is an integer.
#[inline]
pub fn quotient(m: i64, n: i64, rounds_up: bool) -> Option<i64> {
    let (truncated, rest) = (m.checked_div(n)?, m.checked_rem(n)?);
    let side = if rest == 0 { 0 } else { rest.signum() * n.signum() };
    Some(truncated + if rounds_up { side.max(0) } else { side.min(0) })
}

/// The whole number nearest to `a÷b`, and what is left of `a`, which is 0 if it is within the tolerance.
#[inline]
fn nearest_quotient(a: f64, b: f64, tolerance: f64) -> (f64, f64) {
    let whole = (a / b).round_ties_even();
    let rest = a - whole * b;
    (whole, if rest.abs() <= slack(a.abs().max(b.abs()), tolerance) { 0.0 } else { rest })
}

fn floor_of_quotient(a: f64, b: f64, tolerance: f64) -> f64 {
    if let (Some(m), Some(n)) = (as_integer(Float(a)), as_integer(Float(b))) {
        return quotient(m, n, false).map_or(f64::NAN, |floor| floor as f64);
    }
    let are_whole = a.trunc() == a && b.trunc() == b;
    let (whole, rest) = nearest_quotient(a, b, if are_whole { 0.0 } else { tolerance });
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { whole - 1.0 } else { whole }
}

#[inline]
pub fn residue(m: i64, n: i64) -> i64 {
    if m == 0 {
        return n;
    }
    let rest = n.wrapping_rem(m);
    if rest != 0 && (rest ^ m) < 0 { rest + m } else { rest }
}

pub fn residue_float(x: f64, y: f64, tolerance: f64) -> f64 {
    if x == 0.0 {
        return y;
    }
    if is_small_whole(x) && is_small_whole(y) {
        return residue(x as i64, y as i64) as f64;
    }
    if (x.trunc() != x || y.trunc() != y) && nearest_quotient(y, x, tolerance).1 == 0.0 {
        return 0.0;
    }
    let rest = remainder(y, x);
    let rest = if rest != 0.0 && (rest < 0.0) != (x < 0.0) { rest + x } else { rest };
    if rest == x { 0.0 } else { rest }
}

/// As `fmod`, which takes a step for each bit of the quotient. Rounding can only make a quotient
/// that a float holds too large by one, and with the right one the difference is exact.
#[inline]
fn remainder(y: f64, x: f64) -> f64 {
    let (size, step) = (y.abs(), x.abs());
    let quotient = (size / step).trunc();
    if quotient >= EXACT / 2.0 {
        return libm::fmod(y, x);
    }
    let rest = (-quotient).mul_add(step, size);
    (if rest < 0.0 { (1.0 - quotient).mul_add(step, size) } else { rest }).copysign(y)
}

/// An integer power, if it is an integer that fits.
#[inline]
pub fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        1 | -1 => Some(if exponent % 2 == 0 { 1 } else { base }),
        _ => base.checked_pow(u32::try_from(exponent.min(64)).ok()?),
    }
}

pub fn gcd(a: i64, b: i64) -> u64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

fn whole_divisors(primitive: Primitive, m: i64, n: i64) -> Scalar {
    let divisor = gcd(m, n);
    let multiple = || i128::from(m.unsigned_abs() / divisor.max(1)) * i128::from(m.signum()) * i128::from(n);
    from_wide(if primitive == Primitive::Or { divisor.into() } else { multiple() })
}

fn divisors(primitive: Primitive, a: Scalar, b: Scalar) -> Result<Scalar> {
    let what = if primitive == Primitive::Or { "an argument of ∨" } else { "an argument of ∧" };
    let (m, n) = (a.whole(what)?, b.whole(what)?);
    if ![a, b].iter().any(|scalar| matches!(scalar, Float(x) if x.abs() >= INTEGERS)) {
        return Ok(whole_divisors(primitive, m, n));
    }
    let (x, y) = (a.float()?.round_ties_even(), b.float()?.round_ties_even());
    let (mut divisor, mut rest) = (x.abs(), y.abs());
    while rest != 0.0 {
        (divisor, rest) = (rest, libm::fmod(divisor, rest));
    }
    Ok(Float(if primitive == Primitive::Or { divisor } else { x / divisor * y }))
}

/// Rewrites `k!n` on whole numbers as a sign and a pair with `0≤k≤n÷2`, or `None` for 0.
fn plain_binomial(k: i128, n: i128) -> Option<(i8, i128, i128)> {
    let sign = |exponent: i128| if exponent % 2 == 0 { 1 } else { -1 };
    let (sign, k, n) = match (k < 0, n < 0, n < k) {
        (false, false, false) => (1, k, n),
        (false, true, _) => (sign(k), k, k - n - 1),
        (true, true, false) => (sign(n - k), -n - 1, -k - 1),
        _ => return None,
    };
    Some((sign, k.min(n - k), n))
}

fn binomial_integer(k: i64, n: i64) -> Option<i64> {
    let Some((sign, k, n)) = plain_binomial(k.into(), n.into()) else { return Some(0) };
    let ways = (1..=k).try_fold(1_i64, |ways, i| {
        let product = i128::from(ways).checked_mul(n - k + i)?;
        i64::try_from(product).map_or_else(|_| i64::try_from(product / i).ok(), |product| Some(product / i as i64))
    })?;
    Some(ways * i64::from(sign))
}

fn binomial_float(k: f64, n: f64) -> f64 {
    if k.trunc() == k && n.trunc() == n && k.abs().max(n.abs()) < 1e30 {
        if let (true, Some(ways)) = (k.abs().max(n.abs()) < INTEGERS, binomial_integer(k as i64, n as i64)) {
            return ways as f64;
        }
        let Some((sign, k, n)) = plain_binomial(k as i128, n as i128) else { return 0.0 };
        // Each step at least doubles the product, so 1100 of them pass the largest float.
        return (1..=k.min(1100)).fold(f64::from(sign), |ways, i| ways / i as f64 * (n - k + i) as f64);
    }
    let is_pole = |x: f64| x.trunc() == x && x < 0.0;
    if is_pole(n) {
        return f64::NAN;
    }
    if is_pole(k) || is_pole(n - k) {
        return 0.0;
    }
    if k.trunc() == k && k <= 64.0 {
        return (1..=k as u32).map(f64::from).fold(1.0, |ways, i| ways * (n - k + i) / i);
    }
    let [(a, s), (b, t), (c, u)] = [n, k, n - k].map(|x| libm::lgamma_r(x + 1.0));
    f64::from(s * t * u) * libm::exp(a - b - c)
}

pub fn circle(which: i64, x: f64) -> f64 {
    match which {
        0 => ((1.0 - x) * (1.0 + x)).sqrt(),
        1 => Elementary::Sine.of(x),
        2 => Elementary::Cosine.of(x),
        3 => libm::tan(x),
        4 => libm::hypot(1.0, x),
        5 => Elementary::Sinh.of(x),
        6 => Elementary::Cosh.of(x),
        7 => Elementary::Tanh.of(x),
        -1 => libm::asin(x),
        -2 => libm::acos(x),
        -3 => libm::atan(x),
        -4 if x.abs() > 1e150 => x,
        -4 => ((x - 1.0) * (x + 1.0)).sqrt().copysign(x),
        -5 => libm::asinh(x),
        -6 if x >= 1.0 => libm::acosh(x),
        -7 => libm::atanh(x),
        _ => f64::NAN,
    }
}

/// What a function gives on each pair of booleans, if that is always a boolean.
pub fn truth_table(primitive: Primitive) -> Option<[[bool; 2]; 2]> {
    use Primitive::*;
    let results = match primitive {
        And | Multiply | Minimum => [0, 0, 0, 1],
        Or | Maximum => [0, 1, 1, 1],
        Nand => [1, 1, 1, 0],
        Nor => [1, 0, 0, 0],
        Less | Residue => [0, 1, 0, 0],
        LessOrEqual | Binomial => [1, 1, 0, 1],
        Equal => [1, 0, 0, 1],
        GreaterOrEqual | Power => [1, 0, 1, 1],
        Greater => [0, 0, 1, 0],
        NotEqual => [0, 1, 1, 0],
        _ => return None,
    };
    Some([0, 2].map(|row| [results[row] == 1, results[row + 1] == 1]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn truth_tables_are_what_the_functions_give() {
        for row in crate::language::primitive::TABLE {
            let Some(table) = truth_table(row.primitive) else { continue };
            for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let result = dyadic(row.primitive, Int(a as i64), Int(b as i64)).ok();
                assert_eq!(result, Some(Int(table[a][b].into())), "{a}{}{b}", row.glyph);
            }
        }
    }

    #[test]
    fn remainders_are_exact() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let x = (random.f64() - 0.5) * 2_f64.powi(random.i32(-40..40));
            let near_multiple = x * random.i64(-1 << 54..1 << 54).wrapping_shr(random.u32(..54)) as f64;
            for y in [near_multiple, near_multiple.next_up(), near_multiple.next_down(), random.f64() * 1e6] {
                assert_eq!(remainder(y, x), libm::fmod(y, x), "{x}|{y}");
            }
        }
    }
}
