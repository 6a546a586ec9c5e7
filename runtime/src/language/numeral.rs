//! A number as APL spells it. The entry points are [`write_number`], [`write_exact`] and [`parse_number`].

use super::number::is_small_whole;
use super::scalar::Scalar;
use std::io::Write;
use std::ops::Range;

const HIGH_MINUS: &[u8] = "¯".as_bytes();
/// `¯` in Latin-1.
const LATIN1_HIGH_MINUS: u8 = 0xAF;
const POWERS_OF_TEN: [f64; 15] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
/// These show their whole part and some decimals at any precision, as they are mostly amounts of money or times.
const LARGE: Range<f64> = 1e7..1e15;
const DECIMALS_OF_LARGE: usize = 3;
/// A float holds any numeral of so many digits.
const SURE_DIGITS: usize = 15;
/// A number below this power of ten gets an exponent.
const LEAST_PLAIN_POWER: i32 = -6;

pub fn number(number: Scalar, precision: usize) -> String {
    let mut out = Vec::new();
    write_number(&mut out, number, precision);
    String::from_utf8_lossy(&out).into_owned()
}

/// Appends a number as UTF-8, rounded as it prints.
pub fn write_number(out: &mut Vec<u8>, number: Scalar, precision: usize) {
    match number {
        Scalar::Int(n) => write_integer(out, n),
        Scalar::Float(x) if is_small_whole(x) => write_integer(out, x as i64),
        Scalar::Float(x) if LARGE.contains(&x.abs()) => {
            let whole_digits = (x.abs() as u64).ilog10() as usize + 1;
            let precision = precision.max((whole_digits + DECIMALS_OF_LARGE).min(SURE_DIGITS));
            write_digits(out, x < 0.0, &Digits::rounded(x.abs(), precision), false);
        }
        Scalar::Float(x) => {
            let digits = Digits::rounded(x.abs(), precision);
            write_digits(out, x < 0.0, &digits, !(LEAST_PLAIN_POWER..precision as i32).contains(&digits.exponent));
        }
        Scalar::Char(_) => unreachable!("a character is no number"),
    }
}

/// Appends a number as UTF-8, in the fewest digits that give it back.
pub fn write_exact(out: &mut Vec<u8>, number: Scalar) {
    match number {
        Scalar::Float(x) if !is_small_whole(x) => {
            // Without an exponent, the zeros that fill up a huge float would pass for its digits.
            let digits = Digits::of(x.abs(), None);
            write_digits(out, x < 0.0, &digits, digits.exponent < LEAST_PLAIN_POWER || x.trunc() == x);
        }
        whole => write_number(out, whole, SURE_DIGITS),
    }
}

fn write_integer(out: &mut Vec<u8>, n: i64) {
    if n < 0 {
        out.extend_from_slice(HIGH_MINUS);
    }
    out.extend_from_slice(itoa::Buffer::new().format(n.unsigned_abs()).as_bytes());
}

/// The digits of a positive float, and the power of ten of the first.
struct Digits {
    text: [u8; 64],
    len: usize,
    exponent: i32,
}

impl Digits {
    /// The shortest that read back as `x`, or else a given number of them.
    fn of(x: f64, count: Option<usize>) -> Self {
        let mut text = [0; 64];
        let mut cursor = &mut text[..];
        match count {
            Some(count) => write!(cursor, "{x:.*e}", count - 1),
            None => write!(cursor, "{x:e}"),
        }
        .expect("the digits fit");
        let end = 64 - cursor.len();
        let e = text.iter().position(|&byte| byte == b'e').expect("an exponent");
        let exponent =
            std::str::from_utf8(&text[e + 1..end]).ok().and_then(|text| text.parse().ok()).expect("an exponent");
        text.copy_within(2..e.max(2), 1);
        Self { text, len: (e - 1).max(1), exponent }
    }

    /// Rounded with ties away from zero, and without trailing zeros.
    fn rounded(x: f64, precision: usize) -> Self {
        let mut digits = Self::of(x, None);
        // The shortest digits round as the exact ones do, unless they end just at a tie.
        if precision > SURE_DIGITS || (digits.len == precision + 1 && digits.text[precision] == b'5') || !x.is_normal()
        {
            digits = Self::of(x, Some(precision + 30));
        }
        let up = digits.len > precision && digits.text[precision] >= b'5';
        let spent = if up { b'9' } else { b'0' };
        match digits.text[..digits.len.min(precision)].iter().rposition(|&digit| digit != spent) {
            Some(last) => (digits.text[last], digits.len) = (digits.text[last] + u8::from(up), last + 1),
            None => (digits.text[0], digits.len, digits.exponent) = (b'1', 1, digits.exponent + 1),
        }
        digits
    }
}

/// With `scaled`, one digit stands before the point, and an exponent follows.
fn write_digits(out: &mut Vec<u8>, negative: bool, &Digits { ref text, len, exponent }: &Digits, scaled: bool) {
    if negative {
        out.extend_from_slice(HIGH_MINUS);
    }
    let digits = &text[..len];
    let before_point = if scaled { 1 } else { exponent + 1 };
    if before_point <= 0 {
        out.extend_from_slice(b"0.");
        out.resize(out.len() + before_point.unsigned_abs() as usize, b'0');
        return out.extend_from_slice(digits);
    }
    let (whole, fraction) = digits.split_at(len.min(before_point as usize));
    out.extend_from_slice(whole);
    out.resize(out.len() + before_point as usize - whole.len(), b'0');
    if !fraction.is_empty() {
        out.push(b'.');
        out.extend_from_slice(fraction);
    }
    if scaled {
        out.push(b'E');
        write_integer(out, exponent.into());
    }
}

/// Appends a number with so many decimals, ties away from zero.
pub fn write_fixed(out: &mut Vec<u8>, number: Scalar, decimals: usize) {
    let (negative, digits) = match number {
        Scalar::Int(n) => {
            (n < 0, format!("{}{}{}", n.unsigned_abs(), if decimals > 0 { "." } else { "" }, "0".repeat(decimals)))
        }
        Scalar::Float(x) => {
            // The library rounds an exact tie to even. A tie has one binary place more than the decimals.
            let doubled = libm::scalbn(x.abs(), decimals as i32 + 1);
            let is_tie = doubled.trunc() == doubled && (doubled / 2.0).trunc() != doubled / 2.0;
            if is_tie {
                (x < 0.0, round_up(format!("{:.*}", decimals + 1, x.abs())))
            } else {
                (x < 0.0, format!("{:.decimals$}", x.abs()))
            }
        }
        Scalar::Char(_) => unreachable!("a character is no number"),
    };
    if negative && digits.bytes().any(|digit| digit > b'0') {
        out.extend_from_slice(HIGH_MINUS);
    }
    out.extend_from_slice(digits.as_bytes());
}

/// Drops the last digit, and adds one to the digit before it.
fn round_up(mut digits: String) -> String {
    digits.pop();
    let digits = digits.trim_end_matches('.');
    let (kept, carried) = digits.split_at(digits.rfind(|c| !matches!(c, '9' | '.')).map_or(0, |at| at + 1));
    let (before, last) = kept.split_at(kept.len().saturating_sub(1));
    format!("{before}{}{}", last.parse::<u8>().unwrap_or(0) + 1, carried.replace('9', "0"))
}

/// Reads Latin-1 text that is one finite number. A whole number that fits is an integer.
#[inline]
pub fn parse_number(text: &[u8]) -> Option<Scalar> {
    let (negative, rest) = match text {
        [b'-' | LATIN1_HIGH_MINUS, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    };
    // Up to 15 digits and a point are exact as one division.
    let (mut digits, mut point) = (0_i64, None);
    for (at, &byte) in rest.iter().enumerate() {
        match byte {
            b'0'..=b'9' if at < 15 => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() && rest.len() > 1 => point = Some(at),
            _ => return parse_long(negative, rest),
        }
    }
    let digits = if negative { -digits } else { digits };
    let Some(point) = point else { return (!rest.is_empty()).then_some(Scalar::Int(digits)) };
    let x = digits as f64 / POWERS_OF_TEN[rest.len() - point - 1];
    Some(if x.trunc() == x { Scalar::Int(x as i64) } else { Scalar::Float(x) })
}

fn parse_long(negative: bool, text: &[u8]) -> Option<Scalar> {
    if !matches!(text.first(), Some(b'0'..=b'9' | b'.')) {
        return None;
    }
    let ascii: Vec<u8>;
    let text = if text.contains(&LATIN1_HIGH_MINUS) {
        ascii = text.iter().map(|&byte| if byte == LATIN1_HIGH_MINUS { b'-' } else { byte }).collect();
        &ascii
    } else {
        text
    };
    let x = fast_float2::parse::<f64, _>(text).ok().filter(|x| x.is_finite())?;
    let sign = if negative { -1 } else { 1 };
    let whole = (x.trunc() == x).then(|| exact_whole(text)).flatten().and_then(|n| i64::try_from(sign * n).ok());
    Some(whole.map_or(Scalar::Float(sign as f64 * x), Scalar::Int))
}

/// The value of a valid unsigned number, if it is whole and not huge.
fn exact_whole(text: &[u8]) -> Option<i128> {
    let text = std::str::from_utf8(text).ok()?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let digits = all.trim_end_matches('0');
    if digits.is_empty() {
        return Some(0);
    }
    let zeros = i64::from(exponent.parse::<i32>().ok()?) + whole.len() as i64 - digits.len() as i64;
    digits.parse::<i128>().ok()?.checked_mul(10_i128.checked_pow(zeros.try_into().ok()?)?)
}
