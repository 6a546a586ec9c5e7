//! Roll and deal. The generator is SplitMix64, whose whole state is the integer `⎕RL`.

use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::number;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::{origin, with_seed};
use std::collections::HashMap;

/// The state stays below 2*53, so that a saved `⎕RL` survives any array or arithmetic.
const STATE_MASK: u64 = (1 << 53) - 1;

fn next(seed: &mut u64) -> u64 {
    *seed = seed.wrapping_add(0x9E37_79B9_7F4A_7C15) & STATE_MASK;
    let z = (*seed ^ *seed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// Uniform below the bound, by rejecting the few products that would favour some numbers.
fn below(bound: u64, seed: &mut u64) -> u64 {
    loop {
        let product = u128::from(next(seed)) * u128::from(bound);
        if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
            return (product >> 64) as u64;
        }
    }
}

fn bound(scalar: Scalar, what: &str) -> Result<usize> {
    if matches!(scalar, Scalar::Float(x) if x >= number::INTEGERS) {
        fail!(Domain, "{what} must be below 2*63, not {scalar}");
    }
    scalar.count(what)
}

pub fn roll(bounds: Cells) -> Result<Array> {
    let origin = origin();
    with_seed(|seed| {
        bounds.map(Kind::Int, |at| {
            Ok(match bound(bounds.array.leaf(at), "the argument of ?")? {
                0 => Scalar::Float(((next(seed) >> 12) as f64 + 0.5) / (1_u64 << 52) as f64),
                bound => Scalar::Int(below(bound as u64, seed) as i64 + origin),
            })
        })
    })
}

/// The first steps of a Fisher-Yates shuffle. A deck much larger than the hand is kept sparse.
pub fn deal(both: &PairedCells) -> Result<Array> {
    let origin = origin();
    both.rows(|i, j, out| {
        let hand = both.left.array.leaf(i).count("the left argument of ?")?;
        let size = bound(both.right.array.leaf(j), "the right argument of ?")?;
        if hand > size {
            fail!(Domain, "cannot deal {hand} different numbers from {size}");
        }
        out.reserve(2, hand);
        let mut deck: Buffer<usize> = (0..if size / 16 > hand { 0 } else { size }).collect();
        let mut moved = HashMap::new();
        with_seed(|seed| {
            for top in 0..hand {
                let picked = top + below((size - top) as u64, seed) as usize;
                let card = if deck.is_empty() {
                    moved.insert(picked, moved.get(&top).copied().unwrap_or(top)).unwrap_or(picked)
                } else {
                    deck.swap(top, picked);
                    deck[top]
                };
                out.push(Scalar::Int(card as i64 + origin));
            }
        });
        Ok(())
    })
}
