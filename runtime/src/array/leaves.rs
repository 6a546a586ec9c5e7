//! Typed access to leaves, and [`Leaves`], a buffer of them whose kind the run decides.

use super::Array;
use crate::heap::{Buffer, Plain, Vector};
use crate::language::number;
use crate::language::scalar::{Kind, Scalar};
use std::ops::Range;

/// The storage of one leaf.
pub trait Leaf: Plain {
    /// A byte is a boolean or a character, by the kind.
    fn scalar(self, kind: Kind) -> Scalar;
    /// The scalar fits the kind.
    fn store(scalar: Scalar) -> Self;
}

macro_rules! integer_leaf {
    ($($type:ty: |$leaf:ident, $kind:ident| $scalar:expr;)*) => {$(
        impl Leaf for $type {
            #[inline]
            fn scalar(self, $kind: Kind) -> Scalar {
                let $leaf = self;
                $scalar
            }

            #[inline]
            fn store(scalar: Scalar) -> Self {
                match scalar {
                    Scalar::Int(n) => n as Self,
                    Scalar::Float(x) => x as Self,
                    Scalar::Char(c) => c as Self,
                }
            }
        }
    )*};
}

integer_leaf! {
    u8: |leaf, kind| if kind == Kind::Bool { Scalar::Int(leaf.into()) } else { Scalar::Char(leaf.into()) };
    u32: |leaf, _kind| Scalar::Char(leaf);
    i64: |leaf, _kind| Scalar::Int(leaf);
    f64: |leaf, _kind| Scalar::Float(leaf);
}

impl Leaf for Scalar {
    fn scalar(self, _: Kind) -> Scalar {
        self
    }

    fn store(scalar: Scalar) -> Self {
        scalar
    }
}

/// Evaluates an expression with a name for the type that stores a kind.
macro_rules! with_type {
    ($kind:expr, |$type:ident| $body:expr) => {
        $crate::array::leaves::with_type!(@arms $kind, $type, $body,
            Bool | Narrow => u8, Wide => u32, Int => i64, Float => f64, Mixed => $crate::language::scalar::Scalar)
    };
    (@arms $kind:expr, $type:ident, $body:expr, $($($name:ident)|+ => $stored:ty),*) => {
        match $kind {
            $($($crate::language::scalar::Kind::$name)|+ => {
                type $type = $stored;
                $body
            })*
        }
    };
}

/// Evaluates an expression with an array's leaves as a typed slice.
macro_rules! with_leaves {
    ($array:expr, |$leaves:ident| $body:expr) => {
        $crate::array::leaves::with_type!($array.kind(), |Stored| {
            let $leaves = $array.leaves::<Stored>();
            $body
        })
    };
}

/// Evaluates an expression with a name for the type of a kind that is not mixed.
macro_rules! with_simple_type {
    ($kind:expr, |$type:ident| $body:expr) => {
        $crate::array::leaves::with_simple_type!(@arms $kind, $type, $body,
            Kind::Int => i64, Kind::Float => f64, Kind::Wide => u32, _ => u8)
    };
    (@arms $kind:expr, $type:ident, $body:expr, $($pattern:pat => $stored:ty),*) => {
        match $kind {
            $($pattern => {
                type $type = $stored;
                $body
            })*
        }
    };
}

pub(crate) use {with_leaves, with_simple_type, with_type};

pub fn has_large_integer(integers: &[i64]) -> bool {
    let may_have = integers.iter().fold(false, |has, &n| has | (n.unsigned_abs() >= number::EXACT as u64));
    may_have && integers.iter().any(|&n| number::is_large(n))
}

pub struct Leaves {
    kind: Kind,
    bytes: Buffer<u8>,
}

impl Leaves {
    pub fn new(kind: Kind) -> Self {
        Self { kind, bytes: Buffer::new() }
    }

    pub fn reopen(kind: Kind, vector: Vector) -> Self {
        Self { kind, bytes: Buffer::from_vector(vector) }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.kind
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.bytes.len() >> self.kind.width().trailing_zeros()
    }

    pub fn reserve(&mut self, more: usize) {
        self.bytes.reserve(more.saturating_mul(self.kind.width()));
    }

    /// Lends the buffer out as the type that the kind stores.
    #[inline(always)]
    pub fn typed<T: Plain, R>(&mut self, work: impl FnOnce(&mut Buffer<T>) -> R) -> R {
        assert!(super::stores::<T>(self.kind));
        // SAFETY: the bytes were written as this type.
        let mut typed = unsafe { std::mem::take(&mut self.bytes).cast() };
        let result = work(&mut typed);
        // SAFETY: bytes are only counted and copied.
        self.bytes = unsafe { typed.cast() };
        result
    }

    /// The scalar fits the kind.
    #[inline]
    pub fn push(&mut self, scalar: Scalar) {
        with_type!(self.kind, |T| self.typed(|leaves| leaves.push(T::store(scalar))));
    }

    pub fn repeat(&mut self, scalar: Scalar, count: usize) {
        with_type!(self.kind, |T| self.typed(|leaves| leaves.extend((0..count).map(|_| T::store(scalar)))));
    }

    /// Appends some leaves of an array, whose kind fits this one.
    #[inline]
    pub fn copy(&mut self, from: &Array, range: Range<usize>) {
        if from.kind() == self.kind && range.len() == 1 {
            with_leaves!(from, |leaves| self.typed(|own| own.push(leaves[range.start])));
        } else if from.kind() == self.kind {
            let width = self.kind.width();
            self.bytes.extend_from_slice(&from.levels()[from.rank()].slice()[range.start * width..range.end * width]);
        } else {
            with_leaves!(from, |leaves| self.convert(&leaves[range], from.kind()));
        }
    }

    fn convert<S: Leaf>(&mut self, from: &[S], kind: Kind) {
        with_type!(self.kind, |T| self.typed(|leaves| leaves.extend(from.iter().map(|x| T::store(x.scalar(kind))))));
    }

    /// Changes to a kind that holds all the leaves so far.
    #[cold]
    pub fn widen(&mut self, kind: Kind) {
        let mut old = std::mem::replace(self, Self::new(kind));
        let (from, room) = (old.kind, old.bytes.capacity() / old.kind.width());
        self.reserve(room.min(2 * old.count()));
        with_type!(from, |S| old.typed::<S, _>(|leaves| self.convert(leaves, from)));
    }

    pub fn into_buffer(self) -> Buffer<u8> {
        self.bytes
    }
}
