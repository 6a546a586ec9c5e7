//! `N+/`, `N⌈/` and `N⌊/` on one row, in time that does not depend on N.
//!
//! - A sum of integers adds the item that enters a window and subtracts the one that leaves.
//! - That would let a sum of floats drift, and no extreme can be undone. So the row is cut into
//!   blocks of N, and a window is a suffix of one block with a prefix of the next, as van Herk does.
//!   Each sum then has only its window's own terms.
//! - A few items are simply combined, in vectors.

use super::closed::{self, greatest, least};
use crate::heap::Plain;
use crate::language::primitive::Primitive;
use crate::process::cpu;

const FEW: usize = 8;
/// How many results of a narrow window are made at a time, so that they stay in the cache.
const TILE: usize = 1024;

/// `out` has a place for each window. Says whether every sum fits.
pub fn sum<T: Plain + Into<i64>>(row: &[T], width: usize, out: &mut [i64]) -> bool {
    let Some((first, rest)) = out.split_first_mut() else { return true };
    let Ok(mut total) = i64::try_from(row[..width].iter().map(|&leaf| i128::from(leaf.into())).sum::<i128>()) else {
        return false;
    };
    let mut wrong = false;
    *first = total;
    for ((sum, &leaving), &entering) in rest.iter_mut().zip(row).zip(&row[width..]) {
        let (change, too_far) = closed::subtract(entering.into(), leaving.into());
        let (next, overflowed) = total.overflowing_add(change);
        (*sum, total, wrong) = (next, next, wrong | too_far | overflowed);
    }
    !wrong
}

/// As [`sum`].
pub fn sum_floats(row: &[f64], width: usize, out: &mut [f64]) -> bool {
    match width {
        0 => out.fill(0.0),
        _ => combine(row, width, out, |a, b| a + b),
    }
    cpu::vectorised!(out.iter().fold(true, |all, sum| all & sum.is_finite()))
}

/// `Minimum` or `Maximum`, of windows that are not empty.
pub fn extreme<T: Plain + PartialOrd>(primitive: Primitive, row: &[T], width: usize, out: &mut [T]) {
    if primitive == Primitive::Minimum { combine(row, width, out, least) } else { combine(row, width, out, greatest) }
}

#[inline(always)]
fn combine<T: Plain>(row: &[T], width: usize, out: &mut [T], step: impl Fn(T, T) -> T) {
    if width <= FEW {
        return cpu::vectorised!(for (number, tile) in out.chunks_mut(TILE).enumerate() {
            let items = &row[number * TILE..];
            tile.copy_from_slice(&items[width - 1..][..tile.len()]);
            for place in (0..width - 1).rev() {
                tile.iter_mut().zip(&items[place..]).for_each(|(total, &leaf)| *total = step(leaf, *total));
            }
        });
    }
    for (number, results) in out.chunks_mut(width).enumerate() {
        let (block, next) = row[number * width..].split_at(width);
        let (starts, beyond) = block.split_at(results.len() - 1);
        let mut suffix = beyond.iter().copied().rev().reduce(&step).expect("a window starts in the block");
        results[starts.len()] = suffix;
        for (result, &leaf) in results.iter_mut().zip(starts).rev() {
            suffix = step(leaf, suffix);
            *result = suffix;
        }
        if let ([_, second, later @ ..], &[mut prefix, ref following @ ..]) = (results, next) {
            *second = step(*second, prefix);
            for (result, &leaf) in later.iter_mut().zip(following) {
                prefix = step(prefix, leaf);
                *result = step(*result, prefix);
            }
        }
    }
}
