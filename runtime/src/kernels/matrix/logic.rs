//! Inner products of booleans whose rows all have one length, such as `∨.∧`, `∧.=` and `+.∧`. Rows
//! become bits, and each result follows from a count of ones.

use super::{row_length, table};
use crate::array::Array;
use crate::heap::{Buffer, Plain};
use crate::kernels::booleans::blocks::{BLOCK, Blocks, with_blocks};
use crate::kernels::booleans::{Table, by_count};
use crate::language::primitive::Primitive;
use crate::language::scalar::Kind;
use crate::process::{cpu, threads};

/// So many rows from the right stay in the cache together, and so many from the left go to one thread.
const PANEL: usize = 512;
const BAND: usize = 64;
/// From this many words, a product uses threads.
const THREADED_WORK: usize = 1 << 20;

/// Rows as words: the first word of each, then the second of each, and so on. Bits past their ends are 0.
struct Rows {
    words: Buffer<u64>,
    ones: Buffer<i64>,
}

impl Rows {
    fn of(array: &Array, depth: usize) -> Option<Self> {
        if array.kind() == Kind::Float {
            return None;
        }
        let (truths, count) = (array.as_booleans()?, array.leaf_count() / depth);
        let (mut words, mut ones) = (Buffer::filled(count * depth.div_ceil(BLOCK), 0), Buffer::filled(count, 0));
        with_blocks!(|blocks| for (number, row) in truths.leaves::<u8>().chunks(depth).enumerate() {
            for (place, part) in row.chunks(BLOCK).enumerate() {
                let mut block = [0; BLOCK];
                block[..part.len()].copy_from_slice(part);
                words[place * count + number] = blocks.pack(&block);
                ones[number] += i64::from(words[place * count + number].count_ones());
            }
        });
        Some(Self { words, ones })
    }
}

/// `None` leaves the work, and any error, to the definition.
pub fn product(reducer: Primitive, function: Primitive, left: &Array, right: &Array) -> Option<Array> {
    let (function, depth) = (Table::of(function)?, row_length(left).filter(|&it| Some(it) == row_length(right))?);
    let results: Buffer<i64> = (0..=depth).map(|ones| by_count(reducer, ones, depth)).collect::<Option<_>>()?;
    let rows = [&Rows::of(left, depth)?, &Rows::of(right, depth)?];
    let cells = match reducer {
        Primitive::Add => Array::vector(Kind::Int, each_pair(function, rows, &results)),
        _ => {
            let truths: Buffer<u8> = results.iter().map(|&truth| truth as u8).collect();
            Array::vector(Kind::Bool, each_pair(function, rows, &truths))
        }
    };
    table(left, right, &cells)
}

/// `results` has an entry for each number of ones that the function may give on two rows.
fn each_pair<T: Plain + Send + Sync>(function: Table, [left, right]: [&Rows; 2], results: &[T]) -> Buffer<T> {
    // The function is a sum of 1, each argument and their product, with these weights.
    let [neither, only_right, only_left, both] = [0, 1, 2, 3].map(|entry| i64::from(function.0 >> entry & 1));
    let (of_left, of_right) = (only_left - neither, only_right - neither);
    let (constant, of_both) = (neither * (results.len() as i64 - 1), both - only_left - of_right);
    let (a, a_ones, b, b_ones) = (&*left.words, &*left.ones, &*right.words, &*right.ones);
    let (rows, columns) = (a_ones.len(), b_ones.len());
    let mut out = Buffer::filled(rows.saturating_mul(columns), results[0]);
    let bands = (0..).step_by(BAND).zip(out.chunks_mut(BAND * columns));
    threads::each(a.len() * columns >= THREADED_WORK, bands, |(top, out)| {
        let mut common = [0; PANEL];
        cpu::vectorised!(for first in (0..columns).step_by(PANEL) {
            let common = &mut common[..PANEL.min(columns - first)];
            for (row, out) in (top..).zip(out.chunks_mut(columns)) {
                common.fill(0);
                for (own, others) in a[row..].iter().step_by(rows).zip(b.chunks(columns)) {
                    for (common, other) in common.iter_mut().zip(&others[first..]) {
                        *common += i64::from((own & other).count_ones());
                    }
                }
                let start = constant + of_left * a_ones[row];
                for ((out, common), ones) in out[first..].iter_mut().zip(&*common).zip(&b_ones[first..]) {
                    *out = results[(start + of_right * ones + of_both * common) as usize];
                }
            }
        })
    });
    out
}
