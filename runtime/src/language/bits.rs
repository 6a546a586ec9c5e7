//! The bit functions, on whole numbers of 64 bits as two's complement.

use super::error::Result;
use super::number::INTEGERS;
use super::primitive::Primitive::{self, *};
use super::scalar::Scalar;
use crate::fail;

/// An argument of a bit function, as its word.
pub fn word(primitive: Primitive, argument: Scalar) -> Result<i64> {
    let name = primitive.row().glyph;
    match argument {
        Scalar::Int(n) => Ok(n),
        Scalar::Float(x) if !(-INTEGERS..INTEGERS).contains(&x) => {
            fail!(Domain, "an argument of {name} must fit in 64 bits with its sign, and {argument} does not")
        }
        Scalar::Float(x) if x.trunc() == x => Ok(x as i64),
        _ => argument.whole(&format!("an argument of {name}")),
    }
}

/// `None` if it is no bit function.
#[inline(always)]
pub fn dyadic(primitive: Primitive, a: i64, b: i64) -> Option<i64> {
    Some(match primitive {
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        WrappingAdd => a.wrapping_add(b),
        WrappingMultiply => a.wrapping_mul(b),
        Shift => match a {
            0..64 => b << a,
            -63..0 => (b as u64 >> -a) as i64,
            _ => 0,
        },
        _ => return None,
    })
}
