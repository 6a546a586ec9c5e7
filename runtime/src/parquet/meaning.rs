//! [`Meaning`]: what the stored values of a column stand for, and each of them as a number or as text.

use super::stored::Stored;
use crate::formats::to_json::write_number;
use crate::formats::utf8::TextBuffer;
use crate::language::fields;
use crate::language::scalar::Scalar;
use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;
use std::fmt::Write;

const MICROS: i64 = 1_000_000;
const SECONDS_IN_A_DAY: i64 = 86_400;
/// Integers up to the first and powers of ten up to the second are floats exactly.
const EXACT: u64 = 1 << 53;
const EXACT_SCALE: u32 = 22;
/// No writer's decimals have more digits, or more bytes.
const MAX_DIGITS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// Every value is null.
    Null,
    Boolean,
    Integer,
    /// With its bits.
    Unsigned(u32),
    /// With its bits.
    Float(u32),
    /// With its scale.
    Decimal(u32),
    Day,
    /// These two have so many ticks to a second.
    Timestamp(i64),
    TimeOfDay(i64),
    Text,
    Uuid,
    /// An interval, a geometry and the like.
    Other,
}

fn ticks(unit: &TimeUnit) -> i64 {
    match unit {
        TimeUnit::MILLIS => 1000,
        TimeUnit::MICROS => MICROS,
        TimeUnit::NANOS => 1000 * MICROS,
    }
}

/// Cut to the microsecond, and below the next second, as from `⎕DATE`.
#[inline]
fn seconds(ticks: i64, per_second: i64) -> f64 {
    let (ticks, per_second) = if per_second > MICROS { (ticks.div_euclid(1000), MICROS) } else { (ticks, per_second) };
    if ticks.unsigned_abs() <= EXACT / 2 {
        return ticks as f64 / per_second as f64;
    }
    let whole = ticks.div_euclid(per_second) as f64;
    (whole + ticks.rem_euclid(per_second) as f64 / per_second as f64).min((whole + 1.0).next_down().max(whole))
}

fn half_float(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => [f64::INFINITY, f64::NAN][usize::from(fraction > 0.0)],
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

/// An integer in two's complement, from its highest byte, if it has 64 bits or fewer.
#[inline]
fn narrow(bytes: &[u8]) -> Option<i64> {
    let sign = -i64::from(*bytes.first()? >> 7);
    let (high, low) = bytes.split_at(bytes.len().saturating_sub(8));
    let value = low.iter().fold(sign, |value, &byte| value << 8 | i64::from(byte));
    (value >> 63 == sign && high.iter().all(|&byte| byte == sign as u8)).then_some(value)
}

/// The numeral of a decimal, whose digits are such an integer of any length.
fn write_decimal(out: &mut TextBuffer, bytes: &[u8], scale: usize) {
    let is_negative = bytes.first().is_some_and(|&first| first >= 0x80);
    // The lowest digit comes first. A negative number's magnitude is its complement plus 1.
    let mut digits = vec![0_u8; scale + 1];
    let mut multiply_add = |factor: u32, mut carry: u32| {
        for digit in &mut digits {
            carry += u32::from(*digit) * factor;
            (*digit, carry) = ((carry % 10) as u8, carry / 10);
        }
        while carry > 0 {
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
    };
    bytes.iter().for_each(|&byte| multiply_add(256, u32::from(if is_negative { !byte } else { byte })));
    multiply_add(1, is_negative.into());
    out.push_str(if is_negative { "-" } else { "" });
    for (place, &digit) in digits.iter().enumerate().rev() {
        out.push(char::from(b'0' + digit));
        out.push_str(if place == scale && scale > 0 { "." } else { "" });
    }
}

impl Meaning {
    pub fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType::*;
        let is_integer = matches!(column.physical_type(), Type::INT32 | Type::INT64);
        match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
            (Some(LogicalType::Unknown), ..) => Self::Null,
            (Some(LogicalType::Timestamp(time)), ..) if is_integer => Self::Timestamp(ticks(&time.unit)),
            (Some(LogicalType::Time(time)), ..) if is_integer => Self::TimeOfDay(ticks(&time.unit)),
            (Some(LogicalType::Uuid), ..) => Self::Uuid,
            (Some(LogicalType::Float16), ..) if column.type_length() == 2 => Self::Float(16),
            (Some(LogicalType::Geometry(_) | LogicalType::Geography(_)), ..) | (_, INTERVAL | BSON, _) => Self::Other,
            (_, DECIMAL, _) if (0..=MAX_DIGITS as i32).contains(&column.type_scale()) => {
                Self::Decimal(column.type_scale() as u32)
            }
            (_, DECIMAL, _) => Self::Other,
            (_, DATE, Type::INT32) => Self::Day,
            (_, TIMESTAMP_MILLIS, Type::INT64) => Self::Timestamp(1000),
            (_, TIMESTAMP_MICROS, Type::INT64) | (.., Type::INT96) => Self::Timestamp(MICROS),
            (_, TIME_MILLIS, Type::INT32) => Self::TimeOfDay(1000),
            (_, TIME_MICROS, Type::INT64) => Self::TimeOfDay(MICROS),
            (_, UINT_8 | UINT_16 | UINT_32, Type::INT32) => Self::Unsigned(32),
            (_, UINT_64, Type::INT64) => Self::Unsigned(64),
            (.., Type::BOOLEAN) => Self::Boolean,
            (.., Type::INT32 | Type::INT64) => Self::Integer,
            (.., Type::FLOAT) => Self::Float(32),
            (.., Type::DOUBLE) => Self::Float(64),
            (.., Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => Self::Text,
        }
    }

    /// Fails if no value of the column could be read as a type.
    pub fn check(self, wanted: &fields::Type) -> Result<(), String> {
        match (self, wanted) {
            (Self::Other, _) => Err("its column holds neither numbers, times nor text".into()),
            (Self::Uuid, fields::Type::Number(_) | fields::Type::Date(_)) => {
                Err("it is a UUID; read it as text".into())
            }
            _ => Ok(()),
        }
    }

    pub fn is_a_time(self) -> bool {
        matches!(self, Self::Day | Self::Timestamp(_) | Self::TimeOfDay(_))
    }

    /// The number, which may be infinite or NaN, unless it takes its numeral to find that.
    #[inline(always)]
    pub fn number(self, stored: &Stored, at: usize) -> Option<Scalar> {
        let word = || stored.words[at];
        Some(match self {
            Self::Boolean | Self::Integer => Scalar::Int(word()),
            Self::Unsigned(32) => Scalar::Int((word() as u32).into()),
            Self::Unsigned(_) => Scalar::Int(Some(word()).filter(|&word| word >= 0)?),
            Self::Float(16) => Scalar::Float(half_float(u16::from_le_bytes(*stored.string(at).first_chunk()?)) + 0.0),
            Self::Float(_) => Scalar::Float(f64::from_bits(word() as u64) + 0.0),
            Self::Day => Scalar::Int(word() * SECONDS_IN_A_DAY),
            Self::Timestamp(per_second) | Self::TimeOfDay(per_second) => Scalar::Float(seconds(word(), per_second)),
            Self::Decimal(scale) => match if stored.has_strings() { narrow(stored.string(at))? } else { word() } {
                digits if scale == 0 => Scalar::Int(digits),
                digits if scale > EXACT_SCALE || digits.unsigned_abs() > EXACT => return None,
                digits => Scalar::Float(digits as f64 / 10_f64.powi(scale as i32)),
            },
            Self::Null | Self::Text | Self::Uuid | Self::Other => return None,
        })
    }

    /// Writes a value as text. Fails with what is wrong with it.
    pub fn write(self, stored: &Stored, at: usize, out: &mut TextBuffer) -> Result<(), String> {
        let word = || stored.words[at];
        let time = |seconds: i64, nanos: i64| {
            let since = SignedDuration::new(seconds, nanos as i32 / 1000 * 1000);
            DateTime::constant(1970, 1, 1, 0, 0, 0, 0).checked_add(since).map_err(|_| "it lies beyond the year 9999")
        };
        let of_ticks = |per_second: i64| {
            time(word().div_euclid(per_second), word().rem_euclid(per_second) * (1000 * MICROS / per_second))
        };
        let _ = match self {
            Self::Boolean => write!(out, "{}", word() != 0),
            Self::Unsigned(64) => write!(out, "{}", word() as u64),
            Self::Day => write!(out, "{}", time(word() * SECONDS_IN_A_DAY, 0)?.date()),
            Self::Timestamp(per_second) => write!(out, "{}Z", of_ticks(per_second)?),
            Self::TimeOfDay(per_second) => write!(out, "{}", Time::from(of_ticks(per_second)?)),
            Self::Decimal(scale) => {
                let own = if stored.has_strings() { stored.string(at) } else { &word().to_be_bytes() };
                if own.len() > MAX_DIGITS {
                    return Err("the decimal has too many digits".into());
                }
                write_decimal(out, own, scale as usize);
                Ok(())
            }
            Self::Uuid => stored.string(at).iter().enumerate().try_for_each(|(place, byte)| {
                write!(out, "{}{byte:02x}", if [4, 6, 8, 10].contains(&place) { "-" } else { "" })
            }),
            Self::Text => out.write_str(str::from_utf8(stored.string(at)).map_err(|_| "its bytes are not UTF-8")?),
            _ => match self.number(stored, at) {
                Some(Scalar::Float(x)) if self == Self::Float(32) && x.fract() != 0.0 => write!(out, "{:?}", x as f32),
                Some(number) => {
                    write_number(out, number);
                    Ok(())
                }
                None => return Err("it has a value, but its column has no type".into()),
            },
        };
        Ok(())
    }
}
