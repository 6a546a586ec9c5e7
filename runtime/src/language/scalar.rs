//! Scalars, the kinds of leaves, and the tags by which generated code tells values apart.

use super::error::Result;
use super::number;
use crate::fail;
use std::fmt;

/// How the leaves of an array are stored. No program can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u16)]
pub enum Kind {
    /// A byte, 0 or 1.
    Bool,
    Int,
    Float,
    /// A byte: a code point below 256.
    Narrow,
    Wide,
    /// A [`Scalar`]: for numbers beside text, and for floats beside an integer that a float would round.
    Mixed,
}

impl Kind {
    pub const fn width(self) -> usize {
        match self {
            Self::Bool | Self::Narrow => 1,
            Self::Wide => 4,
            Self::Int | Self::Float => 8,
            Self::Mixed => size_of::<Scalar>(),
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Narrow | Self::Wide)
    }

    pub fn is_numeric(self) -> bool {
        self <= Self::Float
    }

    /// The narrowest kind of a type.
    pub fn least(text: bool) -> Self {
        if text { Self::Narrow } else { Self::Bool }
    }

    /// Whether a leaf of this kind can be the scalar, unchanged.
    #[inline]
    pub fn holds(self, scalar: Scalar) -> bool {
        self.join(scalar.kind()) == self && !(self == Self::Float && scalar.is_large_integer())
    }

    /// The narrowest kind that holds both, unless one is of floats and the other has a large integer.
    pub fn join(self, other: Self) -> Self {
        if self.is_numeric() == other.is_numeric() { self.max(other) } else { Self::Mixed }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Int(i64),
    /// Always finite.
    Float(f64),
    Char(u32),
}

impl Scalar {
    pub fn fill(text: bool) -> Self {
        if text { Self::Char(' '.into()) } else { Self::Int(0) }
    }

    /// The narrowest kind that holds it.
    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Self::Int(0 | 1) => Kind::Bool,
            Self::Int(_) => Kind::Int,
            Self::Float(_) => Kind::Float,
            Self::Char(..256) => Kind::Narrow,
            Self::Char(_) => Kind::Wide,
        }
    }

    /// Whether it is an integer that must not be stored as a float.
    #[inline]
    pub fn is_large_integer(self) -> bool {
        matches!(self, Self::Int(n) if number::is_large(n))
    }

    #[inline]
    pub fn float(self) -> Result<f64> {
        match self {
            Self::Int(n) => Ok(n as f64),
            Self::Float(x) => Ok(x),
            Self::Char(_) => fail!(Domain, "{self} is a character, not a number"),
        }
    }

    /// The whole number that it is as good as, saturated. `what` names it in an error.
    #[inline]
    pub fn whole(self, what: &str) -> Result<i64> {
        match self {
            Self::Int(n) => Ok(n),
            Self::Float(x) if let Some(n) = number::nearby_whole(x, crate::language::settings::tolerance()) => {
                Ok(n as i64)
            }
            _ => fail!(Domain, "{what} must be a whole number, not {self}"),
        }
    }

    #[inline]
    pub fn count(self, what: &str) -> Result<usize> {
        match usize::try_from(self.whole(what)?) {
            Ok(count) => Ok(count),
            Err(_) => fail!(Domain, "{what} must be 0 or more, not {self}"),
        }
    }

    #[inline]
    pub fn boolean(self) -> Result<bool> {
        match self.whole("") {
            Ok(n @ (0 | 1)) => Ok(n == 1),
            _ => fail!(Domain, "{self} is neither 0 nor 1"),
        }
    }
}

pub fn to_char(code: u32) -> char {
    char::from_u32(code).expect("a character is a Unicode scalar value")
}

/// As it would be written in a program.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Char(c) => write!(f, "'{}'", char::from_u32(c).unwrap_or_default().escape_debug()),
            number => f.write_str(&crate::language::numeral::number(number, 15)),
        }
    }
}

/// The tags of a value, as generated code tests them.
pub mod tag {
    pub const UNSET: u64 = 0;
    pub const INT: u64 = 1;
    pub const FLOAT: u64 = 2;
    pub const CHAR: u64 = 3;
    pub const ARRAY: u64 = 4;
}

/// A variable as two words, for those who need no more of it than a scalar.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Slot {
    pub tag: u64,
    pub word: u64,
}

impl Slot {
    pub const SIZE: usize = size_of::<Self>();
    /// Where the word after the tag is.
    pub const PAYLOAD: usize = std::mem::offset_of!(Self, word);
}
