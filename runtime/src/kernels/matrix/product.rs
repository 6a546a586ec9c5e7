//! `+.×` on numeric arrays whose rows all have one length: each row on the left times each on the
//! right. Many rows are multiplied in tiles that stay in registers, with those on the right packed
//! into panels; a few are plain dot products. Integers go as floats when no sum can round, and
//! otherwise one by one.

use crate::array::Array;
use crate::array::pairs::Pairs;
use crate::heap::Buffer;
use crate::language::number::EXACT;
use crate::language::ranks::Axis;
use crate::language::scalar::Kind;
use crate::process::{cpu, threads};
use std::ops::Range;

/// A tile's rows from the left and from the right, and how much of their length one pass takes.
const TALL: usize = 6;
const WIDE: usize = 8;
const DEEP: usize = 256;
/// How many rows from the left stay in the cache together, and go to one thread.
const BAND: usize = 8 * TALL;
/// From this many multiplications, a product uses threads.
const THREADED_WORK: usize = 1 << 22;

/// `None` leaves the work, and any error, to the definition.
pub fn product(left: &Array, right: &Array) -> Option<Array> {
    let kind = left.kind().join(right.kind());
    let depth = row_length(left).filter(|&depth| kind.is_numeric() && Some(depth) == row_length(right))?;
    let axes = [vec![Axis::Left; left.rank() - 1], vec![Axis::Right; right.rank() - 1]].concat();
    crate::language::ranks::check_rank(axes.len()).ok()?;
    let (a, b) = (left.widened(Kind::Float), right.widened(Kind::Float));
    let (a, b) = (a.leaves::<f64>(), b.leaves::<f64>());
    let largest = |x: &[f64]| x.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let cells = if kind != Kind::Float && largest(a) * largest(b) * depth as f64 >= EXACT {
        Array::vector(Kind::Int, integers(left.widened(Kind::Int).leaves(), right.widened(Kind::Int).leaves(), depth)?)
    } else {
        let mut out = Buffer::filled((a.len() / depth).saturating_mul(b.len() / depth), 0.0);
        floats(a, b, depth, &mut out);
        if kind != Kind::Float {
            Array::vector(Kind::Int, out.iter().map(|&x| x as i64).collect())
        } else if out.iter().fold(true, |finite, x| finite & x.is_finite()) {
            Array::vector(Kind::Float, out)
        } else {
            return None;
        }
    };
    Some(Pairs::new(left, right, &axes).ok()?.frame.carry(&cells, None))
}

/// The length that all rows have, unless there are no leaves.
fn row_length(array: &Array) -> Option<usize> {
    let edges = array.edges(array.rank().checked_sub(1)?);
    let length = *edges.get(1).filter(|&&length| length > 0)?;
    edges.windows(2).all(|edge| edge[1] - edge[0] == length).then_some(length)
}

fn integers(a: &[i64], b: &[i64], depth: usize) -> Option<Buffer<i64>> {
    let dot = |a: &[i64], b: &[i64]| a.iter().zip(b).try_fold(0_i64, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?));
    a.chunks(depth).flat_map(|a| b.chunks(depth).map(move |b| dot(a, b))).collect()
}

fn floats(a: &[f64], b: &[f64], depth: usize, out: &mut [f64]) {
    let columns = b.len() / depth;
    if a.len() / depth < 4 || columns < 4 {
        return cpu::dispatch(
            #[inline(always)]
            || {
                for (a, out) in a.chunks(depth).zip(out.chunks_mut(columns)) {
                    for (b, out) in b.chunks(depth).zip(out) {
                        *out = dot(a, b);
                    }
                }
            },
        );
    }
    let mut right = Buffer::new();
    for start in (0..depth).step_by(DEEP) {
        let span = start..depth.min(start + DEEP);
        right.clear();
        b.chunks(WIDE * depth).for_each(|rows| pack(part_of_each(rows, depth, span.clone()), &mut right));
        let (right, bands) = (right.as_chunks().0, a.chunks(BAND * depth).zip(out.chunks_mut(BAND * columns)));
        threads::each(a.len() * columns >= THREADED_WORK, bands, |(a, out)| {
            for (panel, right) in right.chunks(span.len()).enumerate() {
                for (left, out) in a.chunks(TALL * depth).zip(out.chunks_mut(TALL * columns)) {
                    add_tile(part_of_each(left, depth, span.clone()), right, out, columns, panel * WIDE);
                }
            }
        });
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_groups.iter().zip(b_groups) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The same part of up to `N` rows. The last stands in for those that are missing.
#[inline(always)]
fn part_of_each<const N: usize>(rows: &[f64], depth: usize, span: Range<usize>) -> [&[f64]; N] {
    std::array::from_fn(|row| &rows[(row * depth).min(rows.len() - depth)..][span.clone()])
}

/// Appends rows, interleaved.
fn pack(rows: [&[f64]; WIDE], out: &mut Buffer<f64>) {
    let (start, len) = (out.len(), rows[0].len());
    out.resize(start + WIDE * len, 0.0);
    let rows = rows.map(|row| &row[..len]);
    let groups = &mut out[start..].as_chunks_mut::<WIDE>().0[..len];
    (0..len).for_each(|at| groups[at] = std::array::from_fn(|lane| rows[lane][at]));
}

/// Adds the products to the rows of `out`, from a column on, as far as those go.
#[inline(always)]
fn add_sums(sums: [[f64; WIDE]; TALL], out: &mut [f64], columns: usize, first: usize) {
    for (number, sums) in sums.into_iter().enumerate() {
        let Some(row) = out.get_mut(number * columns + first..(number + 1) * columns) else { return };
        match row.first_chunk_mut::<WIDE>() {
            Some(whole) => *whole = std::array::from_fn(|lane| whole[lane] + sums[lane]),
            None => row.iter_mut().zip(sums).for_each(|(out, sum)| *out += sum),
        }
    }
}

fn add_tile(left: [&[f64]; TALL], right: &[[f64; WIDE]], out: &mut [f64], columns: usize, first: usize) {
    #[cfg(target_arch = "x86_64")]
    if cpu::has_avx2() {
        // SAFETY: the processor has these features.
        return unsafe { add_tile_avx2(left, right, out, columns, first) };
    }
    let mut sums = [[0.0; WIDE]; TALL];
    for (at, b) in right.iter().enumerate() {
        for (sums, a) in sums.iter_mut().zip(left) {
            sums.iter_mut().zip(b).for_each(|(sum, b)| *sum += a[at] * b);
        }
    }
    add_sums(sums, out, columns, first);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn add_tile_avx2(left: [&[f64]; TALL], right: &[[f64; WIDE]], out: &mut [f64], columns: usize, first: usize) {
    use std::arch::x86_64::{__m256d, _mm256_fmadd_pd, _mm256_loadu_pd, _mm256_set1_pd, _mm256_setzero_pd};
    assert!(left.iter().all(|row| row.len() == right.len()));
    (0..TALL).for_each(|row| cpu::prefetch(out.as_ptr().wrapping_add(row * columns + first + WIDE - 1)));
    let mut sums = [[_mm256_setzero_pd(); WIDE / 4]; TALL];
    for (at, b) in right.iter().enumerate() {
        // SAFETY: each load is of four of the eight floats.
        let b = unsafe { [_mm256_loadu_pd(b.as_ptr()), _mm256_loadu_pd(b.as_ptr().add(4))] };
        for (sums, row) in sums.iter_mut().zip(left) {
            // SAFETY: the rows are as long as the panel.
            let a = _mm256_set1_pd(unsafe { *row.get_unchecked(at) });
            sums.iter_mut().zip(b).for_each(|(sum, b)| *sum = _mm256_fmadd_pd(a, b, *sum));
        }
    }
    // SAFETY: a vector is four floats.
    let sums = unsafe { std::mem::transmute::<[[__m256d; WIDE / 4]; TALL], [[f64; WIDE]; TALL]>(sums) };
    add_sums(sums, out, columns, first);
}
