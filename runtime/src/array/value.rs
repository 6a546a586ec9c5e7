//! [`Value`]: what a variable holds.

use super::Array;
use super::leaves::{Leaf, with_type};
use crate::heap::Vector;
use crate::language::ranks::Rank;
use crate::language::scalar::{Scalar, Slot, tag};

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

const _: () = assert!(size_of::<Value>() == Slot::SIZE);

impl Value {
    #[inline]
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
                let leaf = with_type!(scalar.kind(), |T| Vector::from_slice(&[T::store(scalar)]));
                let edges = (0..axes).map(|_| Vector::from_slice(&[0_usize, 1]));
                Array::assemble(scalar.kind(), axes, edges.chain([leaf]))
            }
        }
    }

    /// The same data with another implicit datum rank.
    #[inline]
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
