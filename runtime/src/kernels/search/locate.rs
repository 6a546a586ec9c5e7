//! Where things are: where, interval index and find; and whether two arrays match.

use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::kernels::arithmetic::compare;
use crate::kernels::structure::compress;
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::language::settings::{origin, tolerance};

pub fn places(rows: Cells) -> Result<Array> {
    let (array, origin) = (rows.array, origin());
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::<i64>::new());
    rows.each(|row| {
        if array.kind() == Kind::Bool {
            let mask = &array.leaves::<u8>()[rows.items(row)];
            out.reserve(compress::count(mask) + compress::OVERSHOOT);
            // SAFETY: a vector is padded, there is room, and `places` initialises what it counts.
            unsafe {
                let ones = compress::places(mask, origin, out.spare());
                out.set_len(out.len() + ones);
            }
        } else {
            for (index, at) in (origin..).zip(rows.items(row)) {
                out.extend((0..array.leaf(at).count("a count of ⍸")?).map(|_| index));
            }
        }
        edges.push(out.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, out))
}

pub fn intervals(both: &PairedCells) -> Result<Array> {
    let (bounds, items, origin) = (both.left.below(), both.right.below(), origin());
    let (mut edges, mut out, mut checked) = (Buffer::from_slice(&[0]), Buffer::<i64>::new(), None);
    both.pairs.each(|i, j| {
        let (row, probes) = (both.left.items(i), both.right.items(j));
        if checked.replace(i) != Some(i)
            && let Some(at) = row.clone().skip(1).position(|at| compare::order(bounds, at - 1, bounds, at, 0.0).is_gt())
        {
            fail!(
                Domain,
                "the left argument of ⍸ must ascend, but item {} is less than the one before",
                at as i64 + 1 + origin
            );
        }
        let index = |before: usize| before as i64 + origin - 1;
        match (bounds.rank(), bounds.array.kind(), items.array.kind()) {
            (0, Kind::Int, Kind::Int) => {
                let sorted = &bounds.array.leaves::<i64>()[row];
                out.extend(
                    items.array.leaves::<i64>()[probes]
                        .iter()
                        .map(|probe| index(sorted.partition_point(|bound| bound <= probe))),
                );
            }
            _ => out.extend(probes.map(|probe| {
                let (mut low, mut high) = (row.start, row.end);
                while low < high {
                    let middle = low.midpoint(high);
                    if compare::order(bounds, middle, items, probe, 0.0).is_le() {
                        low = middle + 1
                    } else {
                        high = middle
                    }
                }
                index(low - row.start)
            })),
        }
        edges.push(out.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, out))
}

/// Exact items are found in linear time, as Knuth, Morris and Pratt do. Tolerant equality is not
/// transitive, so floats are tried at each place.
pub fn find(both: &PairedCells) -> Result<Array> {
    let (patterns, items, tolerance) = (both.left.below(), both.right.below(), tolerance());
    let kinds = [patterns.array.kind(), items.array.kind()];
    let (mut edges, mut out, mut borders) = (Buffer::from_slice(&[0]), Buffer::<u8>::new(), Buffer::<usize>::new());
    both.pairs.each(|i, j| {
        let (pattern, row, start) = (both.left.items(i), both.right.items(j), out.len());
        out.resize(start + row.len(), pattern.is_empty().into());
        edges.push(out.len());
        let found = &mut out[start..];
        if pattern.is_empty() || pattern.len() > row.len() {
            return Ok(());
        }
        if patterns.rank() == 0 && kinds == [Kind::Narrow; 2] {
            let (pattern, row) = (&patterns.array.leaves::<u8>()[pattern], &items.array.leaves::<u8>()[row]);
            scan(pattern.len(), |a, b| pattern[a] == pattern[b], |a, b| pattern[a] == row[b], &mut borders, found);
            return Ok(());
        }
        let matches =
            |a: usize, b: usize| compare::order(patterns, pattern.start + a, items, row.start + b, tolerance).is_eq();
        if kinds.iter().any(|kind| matches!(kind, Kind::Float | Kind::Mixed)) {
            (0..=row.len() - pattern.len())
                .for_each(|at| found[at] = (0..pattern.len()).all(|n| matches(n, at + n)).into());
        } else {
            let repeats = |a: usize, b: usize| {
                compare::order(patterns, pattern.start + a, patterns, pattern.start + b, 0.0).is_eq()
            };
            scan(pattern.len(), repeats, matches, &mut borders, found);
        }
        Ok(())
    })?;
    Ok(Array::rows(Kind::Bool, edges, out))
}

/// `repeats` compares two places of the pattern, and `matches` one of it with one of the row.
#[inline(always)]
fn scan(
    len: usize,
    repeats: impl Fn(usize, usize) -> bool,
    matches: impl Fn(usize, usize) -> bool,
    borders: &mut Buffer<usize>,
    found: &mut [u8],
) {
    fn advance(mut matched: usize, borders: &[usize], fits: impl Fn(usize) -> bool) -> usize {
        while !fits(matched) {
            let Some(last) = matched.checked_sub(1) else { return 0 };
            matched = borders[last];
        }
        matched + 1
    }
    borders.clear();
    borders.push(0);
    for at in 1..len {
        borders.push(advance(borders[at - 1], borders, |place| repeats(place, at)));
    }
    let mut matched = 0;
    for at in 0..found.len() {
        matched = advance(matched, borders, |place| matches(place, at));
        if matched == len {
            found[at + 1 - len] = 1;
            matched = borders[len - 1];
        }
    }
}

pub fn arrays_match(a: &Array, b: &Array) -> bool {
    a.rank() == b.rank()
        && compare::order(Cells { array: a, level: 0 }, 0, Cells { array: b, level: 0 }, 0, tolerance()).is_eq()
}
