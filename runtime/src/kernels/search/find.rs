//! Find, `P⍷V`.
//!
//! - Among simple items, the places where the pattern's first and last item both fit are picked out
//!   64 at a time, and only those are compared whole.
//! - If that compares too much, as in a row that repeats itself, the rest is searched in linear time,
//!   as Knuth, Morris and Pratt do. So are larger items that are exact.
//! - Tolerant equality is not transitive, so floats are tried at each place.

use super::index_of::Exact;
use crate::array::leaves::with_simple_type;
use crate::array::{Array, PairedCells};
use crate::heap::Buffer;
use crate::kernels::arithmetic::compare;
use crate::kernels::booleans::blocks::{BLOCK, Blocks, block_at, first_bits, with_blocks};
use crate::language::error::Result;
use crate::language::number::tolerantly_equal;
use crate::language::scalar::Kind;
use crate::language::settings::tolerance;
use std::ops::ControlFlow::{self, Break, Continue};

/// How many items may be compared for each that has been passed.
const PATIENCE: usize = 16;

type Visit<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;

pub trait Found: Sized {
    /// Visits the places of a pattern that is neither empty nor longer than the row.
    ///
    /// # Safety
    /// Padding follows the row.
    unsafe fn each_place(pattern: &[Self], row: &[Self], visit: Visit) -> ControlFlow<()>;
}

impl<T: Exact> Found for T {
    unsafe fn each_place(pattern: &[T], row: &[T], visit: Visit) -> ControlFlow<()> {
        let (last, places, mut compared) = (pattern.len() - 1, row.len() - pattern.len() + 1, 0);
        let (head, tail) = (pattern[0], pattern[last]);
        with_blocks!(|blocks| {
            for start in (0..places).step_by(BLOCK) {
                if compared > PATIENCE * (start + pattern.len()) {
                    let (repeats, matches) = (|a, b| pattern[a] == pattern[b], |a, b| pattern[a] == row[b]);
                    return by_borders(pattern.len(), start..row.len(), repeats, matches, visit);
                }
                let mut candidates = if size_of::<T>() == 1 {
                    // SAFETY: the items are bytes, and each block starts within the row.
                    let [heads, tails] =
                        [start, start + last].map(|at| unsafe { block_at(row.as_ptr().add(at).cast()) });
                    blocks.equal(heads, head.bits() as u8)
                        & blocks.equal(tails, tail.bits() as u8)
                        & first_bits(places - start)
                } else {
                    let mut fits = [0; BLOCK];
                    for ((fit, &a), &b) in fits.iter_mut().zip(&row[start..]).zip(&row[start + last..]) {
                        *fit = u8::from((a == head) & (b == tail));
                    }
                    blocks.pack(&fits)
                };
                while candidates != 0 {
                    let place = start + candidates.trailing_zeros() as usize;
                    if last < 2 || row[place + 1..place + last] == pattern[1..last] {
                        visit(place)?;
                    }
                    (candidates, compared) = (candidates & (candidates - 1), compared + last);
                }
            }
            Continue(())
        })
    }
}

impl Found for f64 {
    unsafe fn each_place(pattern: &[f64], row: &[f64], visit: Visit) -> ControlFlow<()> {
        let tolerance = tolerance();
        let fits = |window: &[f64]| pattern.iter().zip(window).all(|(&a, &b)| tolerantly_equal(a, b, tolerance));
        row.windows(pattern.len())
            .enumerate()
            .filter(|(_, window)| fits(window))
            .try_for_each(|(place, _)| visit(place))
    }
}

/// Whether the pattern is anywhere.
///
/// # Safety
/// Padding follows the row.
pub unsafe fn contains<T: Found>(pattern: &[T], row: &[T]) -> bool {
    match pattern.len() {
        0 => !row.is_empty(),
        // SAFETY: see above.
        len => len <= row.len() && unsafe { T::each_place(pattern, row, &mut |_| Break(())) }.is_break(),
    }
}

/// Writes a boolean for each item.
///
/// # Safety
/// Padding follows the row.
pub unsafe fn mark<T: Found>(pattern: &[T], row: &[T], out: &mut [u8]) {
    out.fill(pattern.is_empty().into());
    if (1..=row.len()).contains(&pattern.len()) {
        // SAFETY: see above.
        _ = unsafe { T::each_place(pattern, row, &mut marker(out)) };
    }
}

fn marker(out: &mut [u8]) -> impl FnMut(usize) -> ControlFlow<()> {
    |place| {
        out[place] = 1;
        Continue(())
    }
}

pub fn find(both: &PairedCells) -> Result<Array> {
    let (patterns, items, tolerance) = (both.left.below(), both.right.below(), tolerance());
    let kind = patterns.array.kind_beside(items.array);
    let simple =
        (items.rank() == 0 && kind != Kind::Mixed).then(|| [patterns, items].map(|side| side.array.widened(kind)));
    let is_exact = [patterns, items].iter().all(|side| !matches!(side.array.kind(), Kind::Float | Kind::Mixed));
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::<u8>::with_capacity(items.count()));
    both.pairs.each(|i, j| {
        let (pattern, row, start) = (both.left.items(i), both.right.items(j), out.len());
        out.resize(start + row.len(), pattern.is_empty().into());
        edges.push(out.len());
        let found = &mut out[start..];
        let repeats = |a, b| compare::order(patterns, pattern.start + a, patterns, pattern.start + b, 0.0).is_eq();
        let matches = |a, b| compare::order(patterns, pattern.start + a, items, row.start + b, tolerance).is_eq();
        match &simple {
            _ if pattern.is_empty() || pattern.len() > row.len() => {}
            // SAFETY: a vector is padded.
            Some([patterns, items]) => with_simple_type!(kind, |T| unsafe {
                _ = T::each_place(&patterns.leaves()[pattern], &items.leaves()[row], &mut marker(found));
            }),
            None if is_exact => _ = by_borders(pattern.len(), 0..row.len(), repeats, matches, &mut marker(found)),
            None => (0..=row.len() - pattern.len())
                .for_each(|at| found[at] = (0..pattern.len()).all(|n| matches(n, at + n)).into()),
        }
        Ok(())
    })?;
    Ok(Array::rows(Kind::Bool, edges, out))
}

/// `repeats` compares two places of the pattern, and `matches` one of it with one of the row.
#[inline(never)]
fn by_borders(
    len: usize,
    places: std::ops::Range<usize>,
    repeats: impl Fn(usize, usize) -> bool,
    matches: impl Fn(usize, usize) -> bool,
    visit: Visit,
) -> ControlFlow<()> {
    fn advance(mut matched: usize, borders: &[usize], fits: impl Fn(usize) -> bool) -> usize {
        while !fits(matched) {
            let Some(last) = matched.checked_sub(1) else { return 0 };
            matched = borders[last];
        }
        matched + 1
    }
    let mut borders = Buffer::from_slice(&[0]);
    for at in 1..len {
        borders.push(advance(borders[at - 1], &borders, |place| repeats(place, at)));
    }
    let mut matched = 0;
    for at in places {
        matched = advance(matched, &borders, |place| matches(place, at));
        if matched == len {
            visit(at + 1 - len)?;
            matched = borders[len - 1];
        }
    }
    Continue(())
}
