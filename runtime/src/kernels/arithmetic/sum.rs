//! Sums whose error does not grow with their count. [`Sum`] keeps what each addition of floats rounds away, as in
//! Neumaier's compensated summation. [`Total`] keeps a sum of integers exact, even while it does not fit.

use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::Primitive;
use crate::language::scalar::Scalar;

/// So many floats are simply added up. The sums of such blocks are compensated.
const BLOCK: usize = 32;

/// A number as a float and what that float lacks.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
#[repr(C)]
pub struct Sum {
    pub rounded: f64,
    pub lost: f64,
}

// SAFETY: it is two floats.
unsafe impl crate::heap::Plain for Sum {}

impl From<f64> for Sum {
    #[inline(always)]
    fn from(rounded: f64) -> Self {
        Self { rounded, lost: 0.0 }
    }
}

impl From<i64> for Sum {
    #[inline(always)]
    fn from(n: i64) -> Self {
        let rounded = n as f64;
        Self { rounded, lost: (i128::from(n) - rounded as i128) as f64 }
    }
}

impl Sum {
    /// Knuth's two-sum, which needs no branch.
    #[inline(always)]
    pub fn plus(self, x: f64) -> Self {
        let rounded = self.rounded + x;
        let taken = rounded - self.rounded;
        Self { rounded, lost: self.lost + ((self.rounded - (rounded - taken)) + (x - taken)) }
    }

    /// It is not finite if any addition has overflowed.
    #[inline(always)]
    pub fn value(self) -> f64 {
        self.rounded + self.lost
    }
}

#[inline(always)]
pub fn of_floats(floats: &[f64]) -> f64 {
    // The library's `sum` starts from minus zero.
    let of_block = |block: &[f64]| block.iter().fold(0.0, |sum, x| sum + x);
    if floats.len() <= BLOCK {
        return of_block(floats);
    }
    floats.chunks(BLOCK).map(of_block).fold(Sum::default(), Sum::plus).value()
}

/// A running sum of any leaves.
#[derive(Clone, Copy)]
pub enum Total {
    Integers(i128),
    Other(Scalar),
}

impl Total {
    pub fn new(first: Scalar) -> Self {
        if let Scalar::Int(n) = first { Self::Integers(n.into()) } else { Self::Other(first) }
    }

    fn value(self) -> Scalar {
        match self {
            Self::Integers(sum) => number::from_wide(sum),
            Self::Other(sum) => sum,
        }
    }

    /// Gives the sum so far.
    pub fn add(&mut self, leaf: Scalar) -> Result<Scalar> {
        *self = match (*self, leaf) {
            (Self::Integers(sum), Scalar::Int(n)) => Self::Integers(sum + i128::from(n)),
            (total, _) => Self::Other(number::dyadic(Primitive::Add, leaf, total.value())?),
        };
        Ok(self.value())
    }
}
