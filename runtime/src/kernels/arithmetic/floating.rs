//! The costly functions of floats on whole levels.
//!
//! - The elementary functions and power run their formulas in vectors, a tile at a time. A tile with
//!   an argument that is not ordinary is done again, one number at a time.
//! - A whole or a half power of all the leaves is a few passes of multiplication over each tile.
//! - Integer powers are exact while they fit. Anything else, and any error, is left to `leafwise`.

use super::leafwise;
use crate::array::{Array, Cells, PairedCells};
use crate::heap::Buffer;
use crate::language::elementary::{self, Elementary};
use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::Primitive;
use crate::language::scalar::Kind;
use crate::process::cpu;

const TILE: usize = 256;

/// `quick` says whether its answer is wrong, and then `sure` has the last word.
#[inline(always)]
fn in_tiles(array: &Array, quick: impl Fn(f64) -> (f64, bool), sure: impl Fn(f64) -> f64) -> Option<Array> {
    let floats = array.widened(Kind::Float);
    let mut out = Buffer::with_capacity(floats.leaf_count());
    for tile in floats.leaves::<f64>().chunks(TILE) {
        let (start, mut wrong) = (out.len(), false);
        cpu::dispatch(
            #[inline(always)]
            || {
                let mut doubts = false;
                out.extend(tile.iter().map(
                    #[inline(always)]
                    |&x| {
                        let (result, doubt) = quick(x);
                        doubts |= doubt;
                        result
                    },
                ));
                wrong = doubts;
            },
        );
        if wrong {
            for (result, &x) in out[start..].iter_mut().zip(tile) {
                *result = Some(sure(x)).filter(|result| result.is_finite())?;
            }
        }
    }
    Some(Array::vector(Kind::Float, out))
}

fn elementary(function: Elementary, array: &Array) -> Option<Array> {
    /// Each function gets a loop of its own.
    macro_rules! loops {
        ($($name:ident)*) => {
            match function {$(
                Elementary::$name => in_tiles(
                    array,
                    #[inline(always)]
                    |x| (Elementary::$name.formula(x), !Elementary::$name.ordinary().contains(&x)),
                    |x| function.of(x),
                ),
            )*}
        };
    }
    loops!(Exp Log Sine Cosine Sinh Cosh Tanh)
}

/// `*` or `⍟`.
pub fn monadic(primitive: Primitive, right: Cells) -> Result<Array> {
    let function = if primitive == Primitive::Exponential { Elementary::Exp } else { Elementary::Log };
    let typed = right.array.kind().is_numeric().then(|| elementary(function, right.array)).flatten();
    typed.map_or_else(|| leafwise::monadic(primitive, right), Ok)
}

/// `*` or `○`.
pub fn dyadic(primitive: Primitive, both: &PairedCells) -> Result<Array> {
    typed(primitive, both).map_or_else(|| leafwise::dyadic(primitive, both), Ok)
}

fn typed(primitive: Primitive, both: &PairedCells) -> Option<Array> {
    let (left, right) = (both.left.array, both.right.array);
    let kind = Some(left.kind().join(right.kind())).filter(|kind| kind.is_numeric())?;
    // The one number that meets each leaf of the other side, once.
    let lone = |side: &Array, other: &Array| {
        (side.leaf_count() == 1 && other.leaf_count() == both.pairs.count()).then(|| side.leaf(0).float().ok())?
    };
    match (primitive, lone(left, right), lone(right, left)) {
        (Primitive::Circle, which, _) => elementary(Elementary::circular(which?)?, right),
        _ if kind != Kind::Float => {
            let sides = (&left.widened(Kind::Int), &right.widened(Kind::Int));
            leafwise::zip(sides, both.pairs, Kind::Int, |m, n| number::power(m, n).map_or((0, true), |p| (p, false)))
        }
        (_, _, Some(y)) if elementary::is_multiplied(y) => multiplied(left, y),
        (_, _, Some(y)) => in_tiles(
            left,
            #[inline(always)]
            |x| elementary::ordinary_power(x, y),
            |x| elementary::power(x, y),
        ),
        (_, Some(x), _) => in_tiles(
            right,
            #[inline(always)]
            |y| elementary::ordinary_power(x, y),
            |y| elementary::power(x, y),
        ),
        _ => None,
    }
}

/// The steps of [`elementary::multiplied`], each on a whole tile.
fn multiplied(array: &Array, y: f64) -> Option<Array> {
    let (floats, halves) = (array.widened(Kind::Float), (y + y).abs() as u32);
    let (whole, mut out) = (halves / 2, Buffer::with_capacity(floats.leaf_count()));
    for tile in floats.leaves::<f64>().chunks(TILE) {
        let start = out.len();
        out.extend(tile.iter().map(|&x| if whole == 0 { 1.0 } else { x }));
        let powers = &mut out[start..];
        for bit in (0..whole.max(1).ilog2()).rev() {
            powers.iter_mut().for_each(|power| *power *= *power);
            if whole >> bit & 1 == 1 {
                powers.iter_mut().zip(tile).for_each(|(power, x)| *power *= x);
            }
        }
        if halves % 2 == 1 {
            powers.iter_mut().zip(tile).for_each(|(power, x)| *power *= x.sqrt());
        }
        if y < 0.0 {
            powers.iter_mut().for_each(|power| *power = 1.0 / *power);
        }
        powers.iter().fold(true, |finite, power| finite & power.is_finite()).then_some(())?;
    }
    Some(Array::vector(Kind::Float, out))
}
