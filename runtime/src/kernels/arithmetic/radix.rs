//! Encode and decode, with the scalar functions' own exactness.

use crate::array::{Array, PairedCells};
use crate::fail;
use crate::language::error::{Result, counted};
use crate::language::number;
use crate::language::primitive::Primitive::{Add, Multiply, Residue};
use crate::language::scalar::{Kind, Scalar};

pub fn encode(both: &PairedCells) -> Result<Array> {
    let mut digits = Vec::new();
    both.rows(|i, j, out| {
        let mut rest = both.right.array.leaf(j);
        rest.float()?;
        digits.clear();
        for at in both.left.items(i).rev() {
            let digit;
            (digit, rest) = last_digit(both.left.array.leaf(at), rest)?;
            digits.push(digit);
        }
        digits.iter().rev().for_each(|&digit| out.push(digit));
        Ok(())
    })
}

/// The residue, with no tolerance, and what is left for the digits before it.
fn last_digit(radix: Scalar, rest: Scalar) -> Result<(Scalar, Scalar)> {
    let (x, y) = (radix.float()?, rest.float()?);
    Ok(match (radix, rest) {
        _ if x == 0.0 => (rest, Scalar::Int(0)),
        (Scalar::Int(m), Scalar::Int(n)) => {
            let digit = number::residue(m, n);
            (Scalar::Int(digit), number::from_wide((i128::from(n) - i128::from(digit)) / i128::from(m)))
        }
        _ => {
            let digit = number::dyadic_float(Residue, x, y, 0.0);
            let quotient = ((y - digit) / x).round_ties_even();
            if !quotient.is_finite() {
                fail!(Domain, "{rest}÷{radix} is too large for a number");
            }
            (Scalar::Float(digit), Scalar::Float(quotient))
        }
    })
}

pub fn decode(both: &PairedCells) -> Result<Array> {
    both.map(Kind::Int, |i, j| {
        let (radices, digits) = (both.left.items(i), both.right.items(j));
        let len = match (radices.len(), digits.len()) {
            (1, len) | (len, 1) => len,
            (left, right) if left == right => left,
            (left, right) => fail!(Length, "{} on the left, {right} on the right", counted(left, "item")),
        };
        (0..len).try_fold(Scalar::Int(0), |total, n| {
            let radix = both.left.array.leaf(radices.start + n.min(radices.len() - 1));
            let digit = both.right.array.leaf(digits.start + n.min(digits.len() - 1));
            number::dyadic(Add, number::dyadic(Multiply, total, radix)?, digit)
        })
    })
}
