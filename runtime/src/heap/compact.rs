//! [`Compact`]: an array of booleans, integers or narrow text, in the least room.

use super::Vector;

/// What one leaf takes. The integers are signed, and a character is the integer with its byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Width {
    /// Leaf `n` is bit `n % 64` of word `n / 64`. The bits past the last leaf may be anything.
    Bit,
    I8,
    I16,
    I32,
    I64,
}

impl Width {
    pub const fn bits(self) -> usize {
        match self {
            Self::Bit => 1,
            Self::I8 => 8,
            Self::I16 => 16,
            Self::I32 => 32,
            Self::I64 => 64,
        }
    }

    /// The room for some leaves. Bits take whole words.
    #[inline]
    pub fn bytes(self, count: usize) -> usize {
        if self == Self::Bit { count.div_ceil(64) * 8 } else { count.saturating_mul(self.bits() / 8) }
    }

    pub fn bounds(self) -> Bounds {
        let high = i64::MAX >> (64 - self.bits());
        if self == Self::Bit { Bounds::BOOLEAN } else { Bounds { low: !high, high } }
    }
}

/// No leaf is below `low` or above `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub const BOOLEAN: Self = Self { low: 0, high: 1 };

    pub fn of(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// How many integers there are between them, saturated.
    pub fn span(self) -> usize {
        (self.high.abs_diff(self.low) as usize).saturating_add(1)
    }

    pub fn magnitude(self) -> u64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    /// The narrowest that holds them.
    pub fn width(self) -> Width {
        let narrow = [Width::Bit, Width::I8, Width::I16, Width::I32];
        narrow.into_iter().find(|width| self.within(width.bounds())).unwrap_or(Width::I64)
    }

    /// The same, of whole bytes.
    pub fn bytewise(self) -> Width {
        self.width().max(Width::I8)
    }
}

/// Generated code reads and writes it through `offset_of!`.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Compact {
    /// How many major cells it has, and how many leaves.
    pub cells: usize,
    pub count: usize,
    pub width: Width,
    /// It is a rectangle with rows, and has strides in place of offsets.
    pub is_strided: bool,
    pub bounds: Bounds,
    pub leaves: Vector,
    /// For the nodes at each depth from 1.
    pub strides: [usize; Self::MAX_RANK - 1],
    pub offsets: [Option<Vector>; Self::MAX_RANK - 1],
}

impl Compact {
    pub const MAX_RANK: usize = 4;

    pub(crate) fn vector(count: usize, width: Width, bounds: Bounds, leaves: Vector) -> Self {
        let (strides, offsets) = Default::default();
        Self { cells: count, count, width, is_strided: false, bounds, leaves, strides, offsets }
    }

    pub(super) fn vectors(&mut self) -> impl Iterator<Item = &mut Vector> {
        self.offsets.iter_mut().flatten().chain([&mut self.leaves])
    }
}
