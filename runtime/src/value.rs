//! Scalars, the kinds of leaves, and [`Value`], which is what a variable holds.

use crate::array::{Array, Builder};
use crate::error::Result;
use crate::fail;
use crate::kernels::number;
use crate::ranks::Rank;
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
    /// A [`Scalar`].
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

    /// The narrowest kind that holds both.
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
            Self::Float(x) if let Some(n) = number::nearby_whole(x, crate::settings::tolerance()) => Ok(n as i64),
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

/// As it would be written in a program.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Char(c) => write!(f, "'{}'", char::from_u32(c).unwrap_or_default().escape_debug()),
            number => f.write_str(&crate::io::format::number(number, 15)),
        }
    }
}

/// The tags of [`Value`], as generated code tests them.
pub mod tag {
    pub const UNSET: u64 = 0;
    pub const INT: u64 = 1;
    pub const FLOAT: u64 = 2;
    pub const CHAR: u64 = 3;
    pub const ARRAY: u64 = 4;
}

/// A tag and a word. A value of rank 0 is never an `Array`.
#[derive(Clone, Debug, Default)]
#[repr(C, u64)]
pub enum Value {
    #[default]
    Unset = tag::UNSET,
    Int(i64) = tag::INT,
    Float(f64) = tag::FLOAT,
    Char(u64) = tag::CHAR,
    Array(Array) = tag::ARRAY,
}

impl Value {
    /// Where the word after the tag is.
    pub const PAYLOAD: usize = size_of::<u64>();

    pub fn rank(&self) -> Rank {
        match self {
            Self::Array(array) => Rank { axes: array.rank(), implicit: array.implicit() },
            _ => Rank::default(),
        }
    }

    #[inline]
    pub fn scalar(&self) -> Option<Scalar> {
        match *self {
            Self::Int(n) => Some(Scalar::Int(n)),
            Self::Float(x) => Some(Scalar::Float(x)),
            Self::Char(c) => Some(Scalar::Char(c as u32)),
            _ => None,
        }
    }

    /// The value as a packed array, with leading axes of length one up to the given rank.
    pub fn to_array(&self, axes: usize) -> Array {
        let array = self.unpacked(axes);
        array.pack();
        array
    }

    pub fn pack(&self) {
        if let Self::Array(array) = self {
            array.pack();
        }
    }

    /// Like [`Value::to_array`], for the few kernels that read sliced arrays too.
    pub fn unpacked(&self, axes: usize) -> Array {
        match self {
            Self::Array(array) => array.promoted(axes),
            _ => {
                let scalar = self.scalar().expect("generated code checks that an argument has a value");
                let mut out = Builder::new(axes, scalar.kind());
                out.push_singleton(0, scalar);
                out.into_array()
            }
        }
    }

    /// The same data with another implicit datum rank.
    pub fn with_implicit(self, implicit: usize) -> Self {
        match self {
            Self::Array(array) => Self::Array(array.with_implicit(implicit)),
            scalar => scalar,
        }
    }
}

impl From<Scalar> for Value {
    #[inline]
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Int(n) => Self::Int(n),
            Scalar::Float(x) => Self::Float(x),
            Scalar::Char(c) => Self::Char(c.into()),
        }
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        if array.rank() == 0 { array.leaf(0).into() } else { Self::Array(array) }
    }
}
