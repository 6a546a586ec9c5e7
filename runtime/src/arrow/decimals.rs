//! Arrow's decimals as numbers. The entry point is [`Decimal::read`].
//!
//! One with a fraction is the nearest float. A whole one keeps all its digits, or is refused.

use super::nodes::{Fault, Nodes, Read};
use crate::heap::{Buffer, Plain, Vector};
use crate::language::scalar::Scalar;

/// Integers up to the first and powers of ten up to the second are floats exactly.
const EXACT: u128 = 1 << 53;
const EXACT_SCALE: i32 = 22;

/// The number, or else what the decimal is.
type Number = Result<Scalar, &'static str>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Decimal {
    bits: u32,
    scale: i32,
}

impl Decimal {
    /// From what follows `d:` in a format: the precision, the scale, and perhaps the width.
    pub fn of_format(details: &str) -> Option<Self> {
        let mut numbers = details.split(',').skip(1);
        let (scale, bits) = (numbers.next()?.parse().ok()?, numbers.next().unwrap_or("128").parse().ok()?);
        matches!(bits, 32 | 64 | 128 | 256).then_some(Self { bits, scale })
    }

    pub fn is_whole(self) -> bool {
        self.scale <= 0
    }

    /// The leaves, or [`Fault::Mixed`] if `store` has no place for one of them.
    pub fn read<T: Plain>(self, nodes: Nodes, store: impl Fn(Scalar) -> Option<T>) -> Read<Vector> {
        let mut out = Buffer::with_capacity(nodes.picks.map_or(nodes.len, <[usize]>::len));
        let mut add = |number: Number| {
            let number = number.map_err(|thing| Fault::At(out.len(), thing))?;
            store(number).map(|leaf| out.push(leaf)).ok_or(Fault::Mixed)
        };
        match self.bits {
            32 => nodes.each(|digits: i32| add(self.narrow(digits.into()))),
            64 => nodes.each(|digits: i64| add(self.narrow(digits.into()))),
            128 => nodes.each(|digits: i128| add(self.narrow(digits))),
            _ => nodes.each(|[low, high]: [i128; 2]| {
                add(if high == low >> 127 { self.narrow(low) } else { self.spelled(&wide_numeral(low, high)) })
            }),
        }?;
        Ok(out.into_vector())
    }

    #[inline]
    fn narrow(self, digits: i128) -> Number {
        match self.scale {
            0 if let Ok(whole) = digits.try_into() => Ok(Scalar::Int(whole)),
            1..=EXACT_SCALE if digits.unsigned_abs() <= EXACT => {
                Ok(Scalar::Float(digits as i64 as f64 / 10_f64.powi(self.scale)))
            }
            _ => self.spelled(&digits.to_string()),
        }
    }

    /// `digits` may start with a minus sign.
    fn spelled(self, digits: &str) -> Number {
        let significant = digits.trim_end_matches('0');
        let (significant, exponent) = match significant {
            "" => ("0", 0),
            _ => (significant, (digits.len() - significant.len()) as i64 - i64::from(self.scale)),
        };
        let integer = || significant.parse::<i64>().ok()?.checked_mul(10_i64.checked_pow(exponent.try_into().ok()?)?);
        if let Some(whole) = integer() {
            let is_float = !self.is_whole() && u128::from(whole.unsigned_abs()) <= EXACT;
            return Ok(if is_float { Scalar::Float(whole as f64) } else { Scalar::Int(whole) });
        }
        let float: f64 = format!("{significant}e{exponent}").parse().expect("it is a numeral");
        let has_the_digits = |numeral: String| {
            numeral.split('e').next().is_some_and(|own| own.replace('.', "").trim_end_matches('0') == significant)
        };
        match () {
            () if !float.is_finite() => Err("a decimal that is too large for a float"),
            () if exponent < 0 || has_the_digits(format!("{float:e}")) || has_the_digits(format!("{float:.0}")) => {
                Ok(Scalar::Float(float))
            }
            () => Err("a whole decimal past int64 that would lose digits (cast it to strings or to floats)"),
        }
    }
}

/// The digits of an integer of 256 bits, which is not 0, from its two halves.
fn wide_numeral(low: i128, high: i128) -> String {
    const GROUP: u128 = 10_u128.pow(19);
    let (sign, low, high) = match high {
        0.. => ("", low, high),
        _ => ("-", low.wrapping_neg(), (!high).wrapping_add((low == 0).into())),
    };
    let (mut words, mut digits) = ([high >> 64, high, low >> 64, low].map(|word| word as u64), String::new());
    while words != [0; 4] {
        let mut rest = 0;
        for word in &mut words {
            let dividend = rest << 64 | u128::from(*word);
            (*word, rest) = ((dividend / GROUP) as u64, dividend % GROUP);
        }
        digits = format!("{rest:019}{digits}");
    }
    format!("{sign}{}", digits.trim_start_matches('0'))
}
