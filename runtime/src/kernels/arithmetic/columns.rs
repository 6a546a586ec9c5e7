//! Reductions and scans down the columns of rectangles of numbers: `F⌿M`, `F⍀M`, and `F/{1}`.
//!
//! Rows are combined whole, in vectors. Where the order does not matter, short rows are first taken
//! many at a time as one long row. A sum of booleans is kept in bytes for 255 rows at a time.
//! A scan is linear for the associative functions, and for any function on booleans, however stored.
//! `None` leaves the work, and any error, to the definition.

use super::closed::{self, Steps};
use super::sum::Total;
use crate::array::{Array, Builder, Cells};
use crate::heap::{Buffer, Plain, Vector};
use crate::kernels::booleans::Table;
use crate::language::primitive::Primitive::{self, *};
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu;
use std::ops::Range;

/// Short rows are joined up to about this many leaves.
const JOINED: usize = 256;
/// So many rows, or joined ones, are combined one after another.
const BAND: usize = 128;

/// The leaves of a list of rows and the length of each, if they have one.
fn rectangle(lists: Cells, list: Range<usize>) -> Option<(Range<usize>, usize)> {
    let edges = &lists.array.edges(lists.level + 1)[list.start..=list.end];
    let width = edges.get(1)? - edges[0];
    let differences = cpu::vectorised!(edges.iter().zip(&edges[1..]).fold(0, |all, (a, b)| all | ((b - a) ^ width)));
    (differences == 0).then(|| (edges[0]..edges[list.len()], width))
}

/// `lists` are matrices of numbers.
pub fn reduce(primitive: Primitive, lists: Cells) -> Option<Array> {
    if (primitive, lists.array.kind()) == (Add, Kind::Bool) {
        return count(lists);
    }
    let kind = closed::kind(primitive, lists.array.kind())?;
    let regroups = matches!((primitive, kind), (Add | Minimum | Maximum, _) | (And | Or | NotEqual, Kind::Bool));
    let reduction = Reduction { lists: Cells { array: &lists.array.widened(kind), ..lists }, regroups };
    closed::with_step(primitive, kind, reduction)
}

/// `+⌿` or `+⍀` of integers that overflow, or that stand beside floats. A sum of integers that fits is exact, even if
/// some partial sum does not.
pub fn wide_sums(lists: Cells, scans: bool) -> Option<Array> {
    let mut out = Builder::new(2 + usize::from(scans), Kind::Int);
    for list in lists.rows() {
        if !(scans && list.is_empty()) {
            let (leaves, width) = rectangle(lists, list.clone())?;
            let mut totals = vec![Total::new(Scalar::Int(0)); width];
            for row in 0..list.len() {
                let is_shown = scans || row + 1 == list.len();
                for (total, at) in totals.iter_mut().zip(leaves.start + row * width..) {
                    let sum = total.add(lists.array.leaf(at)).ok()?;
                    is_shown.then(|| out.push(sum));
                }
                scans.then(|| out.close(2, false));
            }
        }
        out.close(1, false);
    }
    Some(out.finish(false))
}

/// A reduction or a scan along the first axis of a higher rank, if all the major cells have one shape.
pub fn on_ravelled_cells(array: &Array, scans: bool, fold: impl FnOnce(Cells) -> Option<Array>) -> Option<Array> {
    let (count, rank) = (array.count(1), array.rank());
    if count == 0 || array.leaf_count() == 0 || array.kind().is_text() {
        return None;
    }
    let mut levels = vec![Vector::from_slice(&[0_usize, 1])];
    for level in 1..rank {
        let (edges, nodes) = (array.edges(level), array.count(level) / count);
        let repeats = edges.iter().zip(&edges[nodes..]).all(|(edge, later)| later - edge == edges[nodes]);
        levels.push(repeats.then(|| Vector::from_slice(&edges[..=nodes]))?);
    }
    let rows: Buffer<usize> = (0..=count).map(|row| row * (array.leaf_count() / count)).collect();
    let matrix = array.regraft(rank, vec![array.levels()[0].clone(), rows.into_vector()]);
    let folded = fold(Cells { array: &matrix, level: 0 })?;
    if scans {
        levels.splice(1.., array.levels()[..rank].iter().cloned());
    }
    Some(folded.regraft(folded.rank(), levels))
}

/// A row of totals for each list, which `totals` appends given its leaves and their width.
fn each_list<S: Plain, T: Plain>(
    lists: Cells,
    kind: Kind,
    mut totals: impl FnMut(&[S], usize, &mut Buffer<T>) -> Option<()>,
) -> Option<Array> {
    let (mut edges, mut out) = (Buffer::from_slice(&[0]), Buffer::new());
    for list in lists.rows() {
        let (leaves, width) = rectangle(lists, list)?;
        if width > 0 {
            totals(&lists.array.leaves()[leaves], width, &mut out)?;
        }
        edges.push(out.len());
    }
    Some(Array::rows(kind, edges, out))
}

fn count(lists: Cells) -> Option<Array> {
    each_list(lists, Kind::Int, |leaves: &[u8], width, out: &mut Buffer<i64>| {
        let (start, joined) = (out.len(), (JOINED.div_ceil(width) * width).min(leaves.len()));
        out.resize(start + width, 0);
        let mut bytes = Buffer::filled(joined, 0_u8);
        cpu::vectorised!(for band in leaves.chunks(255 * joined) {
            bytes.fill(0);
            for row in band.chunks(joined) {
                bytes.iter_mut().zip(row).for_each(|(sum, bit)| *sum += bit);
            }
            for sums in bytes.chunks(width) {
                out[start..].iter_mut().zip(sums).for_each(|(total, &sum)| *total += i64::from(sum));
            }
        });
        Some(())
    })
}

struct Reduction<'a> {
    lists: Cells<'a>,
    regroups: bool,
}

/// Appends the reduction of rows of a width, from the last. The first may be shorter.
#[inline(never)]
fn from_last<T: Plain>(
    leaves: &[T],
    width: usize,
    out: &mut Buffer<T>,
    step: impl Fn(T, T) -> (T, bool),
) -> Option<()> {
    let (start, (earlier, last)) = (out.len(), leaves.split_at(leaves.len() - width));
    out.extend_from_slice(last);
    let totals = &mut out[start..];
    cpu::vectorised!({
        let mut wrong = false;
        for row in earlier.rchunks(width) {
            for (total, &leaf) in totals.iter_mut().zip(row) {
                let (next, failed) = step(leaf, *total);
                (*total, wrong) = (next, wrong | failed);
            }
        }
        (!wrong).then_some(())
    })
}

impl Steps for Reduction<'_> {
    type Output = Array;

    fn run<T: Plain>(self, step: impl Fn(T, T) -> (T, bool) + Copy) -> Option<Array> {
        each_list(self.lists, self.lists.array.kind(), |leaves: &[T], width, out| {
            if self.regroups { as_a_tree(leaves, width, out, step) } else { from_last(leaves, width, out, step) }
        })
    }
}

/// The same in any order. Bands of rows are reduced, and then their totals, so that a sum's error stays small.
fn as_a_tree<T: Plain>(
    leaves: &[T],
    width: usize,
    out: &mut Buffer<T>,
    step: impl Fn(T, T) -> (T, bool) + Copy,
) -> Option<()> {
    let joined = (JOINED / width).max(1) * width;
    if leaves.len() < 4 * joined || (joined == width && leaves.len() <= BAND * width) {
        return from_last(leaves, width, out, step);
    }
    let mut totals = Buffer::new();
    for band in leaves.chunks(BAND * joined) {
        from_last(band, joined.min(band.len()), &mut totals, step)?;
    }
    as_a_tree(&totals, width, out, step)
}

/// `lists` are matrices of numbers.
pub fn scan(primitive: Primitive, lists: Cells) -> Option<Array> {
    let array = closed::stored(primitive, lists.array)?;
    let (kind, lists) = (array.kind(), Cells { array: &array, ..lists });
    let leaves = if primitive.is_associative() || matches!(primitive, Equal | NotEqual) {
        closed::with_step(primitive, kind, Scan(lists))?
    } else {
        scan_booleans(Table::of(primitive).filter(|_| kind == Kind::Bool)?, lists)?
    };
    Some(array.with_leaves(kind, leaves).regraft(lists.level, vec![Vector::from_slice(&[0, lists.count()])]))
}

/// In each column, the items so far act on whatever follows them as one function from booleans to
/// booleans. That is kept as two bits: what it makes of 0, and of 1.
fn scan_booleans(table: Table, lists: Cells) -> Option<Vector> {
    const IDENTITY: u8 = 0b10;
    let leaves = lists.array.leaves::<u8>();
    let mut out = Buffer::<u8>::with_capacity(leaves.len());
    for list in lists.rows().filter(|list| !list.is_empty()) {
        let (places, width) = rectangle(lists, list)?;
        let mut columns = Buffer::filled(width, IDENTITY);
        for row in leaves[places].chunks(width.max(1)) {
            out.extend(row.iter().zip(columns.iter_mut()).map(|(&leaf, so_far)| {
                let [result, of_zero, of_one] =
                    [leaf, table.apply(leaf, 0), table.apply(leaf, 1)].map(|inner| *so_far >> inner & 1);
                *so_far = of_zero | of_one << 1;
                result
            }));
        }
    }
    Some(out.into_vector())
}

struct Scan<'a>(Cells<'a>);

impl Steps for Scan<'_> {
    type Output = Vector;

    fn run<T: Plain>(self, step: impl Fn(T, T) -> (T, bool) + Copy) -> Option<Vector> {
        let (lists, leaves) = (self.0, self.0.array.leaves::<T>());
        let mut out = Buffer::<T>::with_capacity(leaves.len());
        for list in lists.rows().filter(|list| !list.is_empty()) {
            let (places, width) = rectangle(lists, list)?;
            let (first, rest) = leaves[places].split_at(width);
            out.extend_from_slice(first);
            let to = out.spare();
            let wrong = cpu::vectorised!({
                let mut wrong = false;
                for (place, &leaf) in rest.iter().enumerate() {
                    // SAFETY: there is room for all the leaves, and the row above is written.
                    unsafe {
                        let (next, failed) = step(to.add(place).sub(width).read(), leaf);
                        to.add(place).write(next);
                        wrong |= failed;
                    }
                }
                wrong
            });
            // SAFETY: these are written now.
            unsafe { out.set_len(out.len() + rest.len()) };
            (!wrong).then_some(())?;
        }
        Some(out.into_vector())
    }
}
