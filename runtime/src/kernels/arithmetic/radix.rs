//! Encode and decode, with the scalar functions' own exactness.
//!
//! Integers have typed loops, in which a radix that is a power of two is a shift. Floats, negative
//! radices and overflows take the definition, one scalar at a time.

use crate::array::{Array, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::{Result, counted};
use crate::language::number;
use crate::language::primitive::Primitive::{Add, Multiply, Residue};
use crate::language::scalar::{Kind, Scalar};

/// Both sides as integers, if they are such.
fn integers(both: &PairedCells) -> Option<[Array; 2]> {
    let sides = [both.left.array, both.right.array];
    sides.iter().all(|side| side.kind() <= Kind::Int).then(|| sides.map(|side| side.widened(Kind::Int)))
}

fn encode_integers(both: &PairedCells) -> Option<Array> {
    let [radices, numbers] = integers(both)?;
    let (radices, numbers) = (radices.leaves::<i64>(), numbers.leaves::<i64>());
    if radices.iter().any(|&radix| radix < 0) {
        return None;
    }
    let (mut edges, mut total) = (Buffer::from_slice(&[0]), 0_usize);
    for (i, _) in both.pairs.iter() {
        total = total.saturating_add(both.left.items(i).len());
        edges.push(total);
    }
    let mut digits = Buffer::filled(total, 0);
    for ((i, j), &start) in both.pairs.iter().zip(edges.iter()) {
        let (radices, mut rest) = (&radices[both.left.items(i)], numbers[j]);
        for (digit, &radix) in digits[start..start + radices.len()].iter_mut().zip(radices).rev() {
            (*digit, rest) = match radix {
                0 => (rest, 0),
                _ if radix & (radix - 1) == 0 => (rest & (radix - 1), rest >> radix.trailing_zeros()),
                _ => (rest.rem_euclid(radix), rest.div_euclid(radix)),
            };
        }
    }
    Some(Array::rows(Kind::Int, edges, digits))
}

pub fn encode(both: &PairedCells) -> Result<Array> {
    if let Some(digits) = encode_integers(both) {
        return Ok(digits);
    }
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

fn decode_integers(both: &PairedCells) -> Option<Array> {
    let [radices, digits] = integers(both)?;
    let step = |total: i64, (&radix, &digit): (&i64, &i64)| total.checked_mul(radix)?.checked_add(digit);
    let decoded = |(i, j)| {
        let digits = &digits.leaves::<i64>()[both.right.items(j)];
        match &radices.leaves::<i64>()[both.left.items(i)] {
            [radix] => std::iter::repeat(radix).zip(digits).try_fold(0, step),
            radices if radices.len() == digits.len() => radices.iter().zip(digits).try_fold(0, step),
            _ => None,
        }
    };
    Some(Array::vector(Kind::Int, both.pairs.iter().map(decoded).collect::<Option<Buffer<i64>>>()?))
}

pub fn decode(both: &PairedCells) -> Result<Array> {
    if let Some(numbers) = decode_integers(both) {
        return Ok(numbers);
    }
    both.map(Kind::Int, |i, j| {
        let (radices, digits) = (both.left.items(i), both.right.items(j));
        let len = match (radices.len(), digits.len()) {
            (1, len) | (len, 1) => len,
            (left, right) if left == right => left,
            (left, right) => fail!(Length, "{} on the left, {right} on the right", counted(left, "item")),
        };
        let radix = |n: usize| both.left.array.leaf(radices.start + n.min(radices.len() - 1));
        let mut pairs = (0..len).map(|n| (radix(n), both.right.array.leaf(digits.start + n.min(digits.len() - 1))));
        // A result that fits is exact, even if the total of its first digits does not.
        let exact = pairs.clone().try_fold(0_i128, |total, pair| match pair {
            (Scalar::Int(radix), Scalar::Int(digit)) => total.checked_mul(radix.into())?.checked_add(digit.into()),
            _ => None,
        });
        let step = |total, (radix, digit)| number::dyadic(Add, number::dyadic(Multiply, total, radix)?, digit);
        match exact.map(i64::try_from) {
            Some(Ok(whole)) => Ok(Scalar::Int(whole)),
            _ => pairs.try_fold(Scalar::Int(0), step),
        }
    })
}

/// What `⊤` needs on its left to be `⊥⍣¯1`: a lone radix as often as the number has digits, and any others as they are.
pub fn radices(both: &PairedCells) -> Result<Array> {
    both.rows(|radices, number, out| {
        let (radices, number) = (both.left.items(radices), both.right.array.leaf(number));
        if radices.len() != 1 {
            radices.for_each(|at| out.push(both.left.array.leaf(at)));
            return Ok(());
        }
        let radix = both.left.array.leaf(radices.start).whole("a lone radix of ⊥⍣¯1")?;
        if radix < 2 || number.float()? < 0.0 {
            fail!(Domain, "⊥⍣¯1 takes a radix from 2 up and a number from 0 up, not {radix} and {number}");
        }
        let count = match number {
            Scalar::Int(whole) => whole.checked_ilog(radix).map_or(0, |last| last as usize + 1),
            _ => {
                let (number, higher) = (number.float()?, |power: &f64| Some(power * radix as f64));
                std::iter::successors(Some(1.0), higher)
                    .take_while(|&power| power <= number)
                    .count()
                    .max(usize::from(number > 0.0))
            }
        };
        out.repeat(Scalar::Int(radix), count);
        Ok(())
    })
}
