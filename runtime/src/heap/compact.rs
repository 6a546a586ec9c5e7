//! [`Compact`]: a long vector or matrix of booleans, integers or narrow text, in the least room.

use super::Vector;

/// What one leaf takes. The integers are signed, and a character is the integer with its byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
}

#[derive(Clone, Debug)]
pub enum Shape {
    Vector,
    /// It has a stride in place of offsets. Neither number is 0.
    Rectangle {
        rows: usize,
        columns: usize,
    },
    /// With the offsets of the rows.
    Ragged(Vector),
}

#[derive(Clone, Debug)]
pub struct Compact {
    pub shape: Shape,
    pub count: usize,
    pub width: Width,
    pub bounds: Bounds,
    pub leaves: Vector,
}

impl Compact {
    pub(super) fn vectors(&mut self) -> impl Iterator<Item = &mut Vector> {
        let edges = if let Shape::Ragged(edges) = &mut self.shape { Some(edges) } else { None };
        edges.into_iter().chain([&mut self.leaves])
    }
}
