//! `+.×` on numeric arrays whose rows all have one length: each row on the left times each on the
//! right. Many rows are multiplied in tiles that stay in registers, with those on the right packed
//! into panels; a few are plain dot products. Integers go as floats when no sum can round, and
//! otherwise one by one.

use super::{row_length, table};
use crate::array::Array;
use crate::heap::Buffer;
use crate::language::number::EXACT;
use crate::language::scalar::Kind;
use crate::process::{cpu, threads};
use std::ops::Range;

/// A tile's rows from the left, and how much of their length one pass takes. Its width changes no sum.
const TALL: usize = 6;
const DEEP: usize = 256;
/// How many rows from the left stay in the cache together, and go to one thread.
const BAND: usize = 8 * TALL;
/// From this many multiplications, a product uses threads.
const THREADED_WORK: usize = 1 << 22;

/// `None` leaves the work, and any error, to the definition.
pub fn product(left: &Array, right: &Array) -> Option<Array> {
    let kind = left.kind().join(right.kind());
    let depth = row_length(left).filter(|&depth| kind.is_numeric() && Some(depth) == row_length(right))?;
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
        } else if cpu::vectorised!(out.iter().fold(true, |finite, x| finite & x.is_finite())) {
            Array::vector(Kind::Float, out)
        } else {
            return None;
        }
    };
    table(left, right, &cells)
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
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the processor has the features of each.
    if cpu::has_avx512() && columns.next_multiple_of(32) <= columns + columns / 4 {
        return in_tiles(a, b, depth, out, |left, right, out| unsafe { x86::add_wide_tile(left, right, out) });
    } else if cpu::has_avx2() {
        return in_tiles(a, b, depth, out, |left, right, out| unsafe { x86::add_tile(left, right, out) });
    }
    in_tiles(a, b, depth, out, add_tile)
}

/// Rows of the result, and the column at which a tile starts.
struct Corner<'a> {
    rows: &'a mut [f64],
    columns: usize,
    first: usize,
}

type AddTile<const WIDE: usize> = fn([&[f64]; TALL], &[[f64; WIDE]], Corner);

fn in_tiles<const WIDE: usize>(a: &[f64], b: &[f64], depth: usize, out: &mut [f64], add_tile: AddTile<WIDE>) {
    let (columns, mut right) = (b.len() / depth, Buffer::new());
    for start in (0..depth).step_by(DEEP) {
        let span = start..depth.min(start + DEEP);
        right.clear();
        b.chunks(WIDE * depth).for_each(|rows| pack::<WIDE>(part_of_each(rows, depth, span.clone()), &mut right));
        let (right, bands) = (right.as_chunks().0, a.chunks(BAND * depth).zip(out.chunks_mut(BAND * columns)));
        threads::each(a.len() * columns >= THREADED_WORK, bands, |(a, out)| {
            for (panel, right) in right.chunks(span.len()).enumerate() {
                for (left, rows) in a.chunks(TALL * depth).zip(out.chunks_mut(TALL * columns)) {
                    let corner = Corner { rows, columns, first: panel * WIDE };
                    add_tile(part_of_each(left, depth, span.clone()), right, corner);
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
fn pack<const WIDE: usize>(rows: [&[f64]; WIDE], out: &mut Buffer<f64>) {
    let (start, len) = (out.len(), rows[0].len());
    out.resize(start + WIDE * len, 0.0);
    let rows = rows.map(|row| &row[..len]);
    let groups = &mut out[start..].as_chunks_mut::<WIDE>().0[..len];
    (0..len).for_each(|at| groups[at] = std::array::from_fn(|lane| rows[lane][at]));
}

impl Corner<'_> {
    /// Adds the sums to the rows, as far as those go.
    #[inline(always)]
    fn add<const WIDE: usize>(self, sums: [[f64; WIDE]; TALL]) {
        let Self { rows, columns, first } = self;
        for (number, sums) in sums.into_iter().enumerate() {
            let Some(row) = rows.get_mut(number * columns + first..(number + 1) * columns) else { return };
            match row.first_chunk_mut::<WIDE>() {
                Some(whole) => *whole = std::array::from_fn(|lane| whole[lane] + sums[lane]),
                None => row.iter_mut().zip(sums).for_each(|(out, sum)| *out += sum),
            }
        }
    }
}

fn add_tile(left: [&[f64]; TALL], right: &[[f64; 8]], out: Corner) {
    let mut sums = [[0.0; 8]; TALL];
    for (at, b) in right.iter().enumerate() {
        for (sums, a) in sums.iter_mut().zip(left) {
            sums.iter_mut().zip(b).for_each(|(sum, b)| *sum += a[at] * b);
        }
    }
    out.add(sums);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Corner, TALL, cpu};
    use std::arch::x86_64::*;
    use std::mem::transmute;

    macro_rules! tile {
        ($name:ident, $features:literal, $wide:literal in [$vector:ty; $count:literal], $spread:ident, $fused:ident) => {
            #[target_feature(enable = $features)]
            pub fn $name(left: [&[f64]; TALL], right: &[[f64; $wide]], out: Corner) {
                assert!(left.iter().all(|row| row.len() == right.len()));
                for start in (0..TALL).map(|row| out.rows.as_ptr().wrapping_add(row * out.columns + out.first)) {
                    (7..$wide).step_by(8).for_each(|column| cpu::prefetch(start.wrapping_add(column)));
                }
                let mut sums = [[$spread(0.0); $count]; TALL];
                for (at, &b) in right.iter().enumerate() {
                    // SAFETY: a vector is its floats.
                    let b = unsafe { transmute::<[f64; $wide], [$vector; $count]>(b) };
                    for (sums, row) in sums.iter_mut().zip(left) {
                        // SAFETY: the rows are as long as the panel.
                        let a = $spread(unsafe { *row.get_unchecked(at) });
                        sums.iter_mut().zip(b).for_each(|(sum, b)| *sum = $fused(a, b, *sum));
                    }
                }
                // SAFETY: a vector is its floats.
                out.add(unsafe { transmute::<[[$vector; $count]; TALL], [[f64; $wide]; TALL]>(sums) });
            }
        };
    }

    tile!(add_tile, "avx2,fma", 8 in [__m256d; 2], _mm256_set1_pd, _mm256_fmadd_pd);
    tile!(add_wide_tile, "avx512f", 32 in [__m512d; 4], _mm512_set1_pd, _mm512_fmadd_pd);
}
