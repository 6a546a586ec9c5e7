//! [`Leaf`]: the types of an argument's leaves. Times become seconds, as from `⎕DATE`.

use super::decimals::Decimal;
use super::nodes::{Nodes, Read};
use super::schema::{Element, Item};
use crate::heap::{Loans, Vector, Width};
use crate::language::scalar::{Kind, Scalar};

const SECONDS_IN_A_DAY: i64 = 86_400;
/// Integers up to this are floats exactly.
const EXACT: u64 = 1 << 53;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    Plain(Item),
    /// A boolean in a byte, which is true unless it is 0.
    Bool8,
    Days,
    /// Whole days, in milliseconds.
    Milliseconds,
    /// A time in 32 or 64 bits, with this many ticks to a second.
    Ticks {
        is_wide: bool,
        per_second: i64,
    },
    Decimal(Decimal),
}

impl Leaf {
    pub fn of_format(format: &str) -> Option<Self> {
        let ticks = |unit: u8, is_wide: bool| {
            let per_second = 1000_i64.pow(b"smun".iter().position(|&own| own == unit)? as u32);
            Some(Self::Ticks { is_wide, per_second })
        };
        match format.as_bytes() {
            b"tdD" => Some(Self::Days),
            b"tdm" => Some(Self::Milliseconds),
            &[b't', b's', unit, b':', ..] | &[b't', b'D', unit] => ticks(unit, true),
            &[b't', b't', unit] => ticks(unit, b"un".contains(&unit)),
            [b'd', b':', ..] => Decimal::of_format(&format[2..]).map(Self::Decimal),
            _ => Item::of_format(format).map(Self::Plain),
        }
    }

    pub fn element(self) -> Element {
        match self {
            Self::Plain(item) => item.element(),
            Self::Bool8 => Element::Bool,
            Self::Days | Self::Milliseconds | Self::Ticks { per_second: 1, .. } => Element::Int,
            Self::Decimal(decimal) if decimal.is_whole() => Element::Int,
            Self::Ticks { .. } | Self::Decimal(_) => Element::Float,
        }
    }

    /// The kind of an array that has none.
    pub fn kind(self) -> Kind {
        [Kind::Bool, Kind::Int, Kind::Float, Kind::Narrow][self.element() as usize]
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Self::Plain(Item::U8 | Item::U16 | Item::U32))
    }

    /// That of the compact form which it has already, unless it is unsigned and uses its top bit.
    pub fn width(self) -> Option<Width> {
        match self {
            Self::Plain(Item::Bool) => Some(Width::Bit),
            Self::Plain(Item::I8 | Item::U8) => Some(Width::I8),
            Self::Plain(Item::I16 | Item::U16) => Some(Width::I16),
            Self::Plain(Item::I32 | Item::U32) => Some(Width::I32),
            _ => None,
        }
    }

    /// Of a type that is not text.
    pub fn numbers(self, nodes: Nodes, loans: &mut Loans) -> Read<Vector> {
        match self {
            Self::Plain(item) => nodes.numbers(item, loans),
            Self::Bool8 => nodes.converted(|byte: u8| u8::from(byte != 0)),
            Self::Days => nodes.converted(|days: i32| i64::from(days) * SECONDS_IN_A_DAY),
            Self::Milliseconds => nodes.converted(|ticks: i64| ticks.div_euclid(1000)),
            Self::Ticks { is_wide, per_second: 1 } => nodes.numbers(if is_wide { Item::I64 } else { Item::I32 }, loans),
            Self::Ticks { is_wide: true, per_second } => nodes.converted(|ticks: i64| seconds(ticks, per_second)),
            Self::Ticks { per_second, .. } => nodes.converted(|ticks: i32| seconds(ticks.into(), per_second)),
            Self::Decimal(decimal) if decimal.is_whole() => {
                decimal.read(nodes, |number| if let Scalar::Int(n) = number { Some(n) } else { None })
            }
            Self::Decimal(decimal) => {
                decimal.read(nodes, |number| if let Scalar::Float(x) = number { Some(x) } else { None })
            }
        }
    }
}

fn seconds(ticks: i64, per_second: i64) -> f64 {
    if ticks.unsigned_abs() <= EXACT {
        return ticks as f64 / per_second as f64;
    }
    (ticks / per_second) as f64 + (ticks % per_second) as f64 / per_second as f64
}
