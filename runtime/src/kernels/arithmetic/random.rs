//! Roll and deal. The generator is SplitMix64, whose whole state is the integer `⎕RL`.
//!
//! Its state only counts, so any draw can be found without those before it. Rolls of all zeros, or
//! of bounds below 2*32, are drawn that way, in vectors and on threads. That is wrong from the first
//! draw that is rejected, and then they are drawn in turn, as any others are.

use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::number;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::{origin, with_seed};
use crate::process::{cpu, threads};
use std::collections::HashMap;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The state stays below 2*53, so that a saved `⎕RL` survives any array or arithmetic.
const STATE_MASK: u64 = (1 << 53) - 1;

/// How many draws go to a thread at a time.
const SHARE: usize = 1 << 16;

#[inline(always)]
fn advanced(seed: u64, draws: usize) -> u64 {
    seed.wrapping_add(0x9E37_79B9_7F4A_7C15_u64.wrapping_mul(draws as u64)) & STATE_MASK
}

#[inline(always)]
fn next(seed: &mut u64) -> u64 {
    *seed = advanced(*seed, 1);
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

/// Between 0 and 1, and neither: an odd multiple of 2*¯53.
#[inline(always)]
fn fraction(draw: u64) -> f64 {
    f64::from_bits(1_f64.to_bits() | draw >> 12) - (1.0 - f64::EPSILON / 2.0)
}

#[inline]
fn roll_with(scalar: Scalar, origin: i64, seed: &mut u64) -> Result<Scalar> {
    Ok(match bound(scalar, "the argument of ?")? {
        0 => Scalar::Float(fraction(next(seed))),
        bound => Scalar::Int(below(bound as u64, seed) as i64 + origin),
    })
}

#[inline]
pub fn roll_one(bound: Scalar) -> Result<Scalar> {
    with_seed(|seed| roll_with(bound, origin(), seed))
}

pub fn roll(bounds: Cells) -> Result<Array> {
    let (array, origin) = (bounds.array, origin());
    let below_small = move |bound: i64, draw: u64| {
        let (small, is_small) = (u64::from(bound as u32), (bound as u64).wrapping_sub(1) < u32::MAX.into());
        let high = ((draw >> 32) * small + ((u64::from(draw as u32) * small) >> 32)) >> 32;
        (high as i64 + origin, !is_small | (draw.wrapping_mul(small) < small))
    };
    with_seed(|seed| {
        let at_once = match array.kind() {
            Kind::Bool => at_once(array, Kind::Float, seed, |bound: u8, draw| (fraction(draw), bound != 0)),
            Kind::Int if array.leaves::<i64>().first() == Some(&0) => {
                at_once(array, Kind::Float, seed, |bound: i64, draw| (fraction(draw), bound != 0))
            }
            Kind::Int => at_once(array, Kind::Int, seed, below_small),
            _ => None,
        };
        at_once.map_or_else(|| bounds.map(Kind::Int, |at| roll_with(array.leaf(at), origin, seed)), Ok)
    })
}

/// One draw for each bound, unless `roll` doubts any.
#[inline(always)]
fn at_once<T: Plain + Sync, U: Plain + Send>(
    bounds: &Array,
    kind: Kind,
    seed: &mut u64,
    roll: impl Fn(T, u64) -> (U, bool) + Sync,
) -> Option<Array> {
    let (bounds, first, is_wrong) = (bounds.leaves::<T>(), *seed, AtomicBool::new(false));
    let mut out = Buffer::<U>::with_capacity(bounds.len());
    // SAFETY: there is room for a result for each bound.
    let room = unsafe { std::slice::from_raw_parts_mut(out.spare().cast::<MaybeUninit<U>>(), bounds.len()) };
    let shares = bounds.chunks(SHARE).zip(room.chunks_mut(SHARE)).enumerate();
    threads::each(bounds.len() >= 8 * SHARE, shares, |(number, (bounds, room))| {
        let has_doubt = cpu::dispatch(
            #[inline(always)]
            || {
                let (mut count, mut has_doubt) = (advanced(first, number * SHARE), false);
                for (&bound, result) in bounds.iter().zip(room) {
                    let (rolled, doubt) = roll(bound, next(&mut { count }));
                    result.write(rolled);
                    (count, has_doubt) = (count.wrapping_add(advanced(0, 1)), has_doubt | doubt);
                }
                has_doubt
            },
        );
        is_wrong.fetch_or(has_doubt, Relaxed);
    });
    (!is_wrong.into_inner() && !bounds.is_empty()).then(|| {
        *seed = advanced(first, bounds.len());
        // SAFETY: every share has written its results.
        unsafe { out.set_len(bounds.len()) };
        Array::vector(kind, out)
    })
}

/// The first steps of a Fisher-Yates shuffle. A deck much larger than the hand is kept sparse.
pub fn deal(both: &PairedCells) -> Result<Array> {
    let origin = origin();
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::<i64>::new());
    both.pairs.each(|i, j| {
        let hand = both.left.array.leaf(i).count("the left argument of ?")?;
        let size = bound(both.right.array.leaf(j), "the right argument of ?")?;
        if hand > size {
            fail!(Domain, "cannot deal {hand} different numbers from {size}");
        }
        // All the places are drawn first, so that the swaps can wait for memory together.
        let start = out.len();
        with_seed(|seed| out.extend((0..hand).map(|top| (top as u64 + below((size - top) as u64, seed)) as i64)));
        let picks = out[start..].iter_mut().enumerate();
        if size / 16 > hand {
            let mut moved = HashMap::new();
            for (top, pick) in picks {
                let top = top as i64;
                *pick = origin + moved.insert(*pick, moved.get(&top).copied().unwrap_or(top)).unwrap_or(*pick);
            }
        } else {
            let mut deck = Buffer::new();
            deck.extend((0..size).map(|card| origin + card as i64));
            for (top, pick) in picks {
                let displaced = deck[top];
                *pick = std::mem::replace(&mut deck[*pick as usize], displaced);
            }
        }
        edges.push(out.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, out))
}
