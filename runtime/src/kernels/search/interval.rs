//! Interval index. Simple items of one type are sought several at a time, by halving without a
//! branch, so that their loads overlap. Any others are compared by the definition.

use crate::array::leaves::with_simple_type;
use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::kernels::arithmetic::compare;
use crate::language::error::Result;
use crate::language::scalar::Kind;
use crate::language::settings::origin;
use crate::process::cpu;
use std::ops::Range;

const TOGETHER: usize = 8;

pub fn ascends<T: Plain + PartialOrd>(bounds: &[T]) -> bool {
    let later = bounds.get(1..).unwrap_or_default();
    cpu::vectorised!(bounds.iter().zip(later).fold(true, |all, (a, b)| all & (a <= b)))
}

/// For each probe, writes `first` plus the number of bounds that are not above it.
pub fn locate<T: Plain + PartialOrd>(bounds: &[T], probes: &[T], first: i64, out: &mut [i64]) {
    #[inline(always)]
    fn together<T: Plain + PartialOrd, const N: usize>(bounds: &[T], probes: &[T; N], first: i64) -> [i64; N] {
        let (mut starts, mut len) = ([0; N], bounds.len());
        while len > 1 {
            for (start, probe) in starts.iter_mut().zip(probes) {
                // SAFETY: `len` bounds follow each start.
                let is_past = unsafe { bounds.get_unchecked(*start + len / 2) } <= probe;
                *start = std::hint::select_unpredictable(is_past, *start + len / 2, *start);
            }
            len -= len / 2;
        }
        std::array::from_fn(|n| first + starts[n] as i64 + i64::from(bounds[starts[n]] <= probes[n]))
    }
    if bounds.is_empty() {
        return out.fill(first);
    }
    let ((groups, rest), (out_groups, out_rest)) = (probes.as_chunks::<TOGETHER>(), out.as_chunks_mut());
    out_groups.iter_mut().zip(groups).for_each(|(out, group)| *out = together(bounds, group, first));
    out_rest.iter_mut().zip(rest).for_each(|(out, &probe)| [*out] = together(bounds, &[probe], first));
}

fn check_order(bounds: Cells, row: Range<usize>) -> Result<()> {
    let is_simple = bounds.rank() == 0 && bounds.array.kind() != Kind::Mixed;
    if is_simple && with_simple_type!(bounds.array.kind(), |T| ascends(&bounds.array.leaves::<T>()[row.clone()])) {
        return Ok(());
    }
    match row.skip(1).position(|at| compare::order(bounds, at - 1, bounds, at, 0.0).is_gt()) {
        Some(at) => fail!(
            Domain,
            "the left argument of ⍸ must ascend, but item {} is less than the one before",
            at as i64 + 1 + origin()
        ),
        None => Ok(()),
    }
}

pub fn intervals(both: &PairedCells) -> Result<Array> {
    let (bounds, items, first) = (both.left.below(), both.right.below(), origin() - 1);
    let kind = bounds.array.kind_beside(items.array);
    let simple =
        (bounds.rank() == 0 && kind != Kind::Mixed).then(|| [bounds, items].map(|side| side.array.widened(kind)));
    let (mut edges, mut out, mut checked) = (Buffer::from_slice(&[0]), Buffer::<i64>::new(), None);
    both.pairs.each(|i, j| {
        let (row, probes, start) = (both.left.items(i), both.right.items(j), out.len());
        if checked.replace(i) != Some(i) {
            check_order(bounds, row.clone())?;
        }
        if let Some([bounds, items]) = &simple {
            out.resize(start + probes.len(), 0);
            with_simple_type!(kind, |T| locate::<T>(
                &bounds.leaves()[row],
                &items.leaves()[probes],
                first,
                &mut out[start..]
            ));
        } else {
            out.extend(probes.map(|probe| {
                let (mut low, mut high) = (row.start, row.end);
                while low < high {
                    let middle = low.midpoint(high);
                    if compare::order(bounds, middle, items, probe, 0.0).is_le() {
                        low = middle + 1
                    } else {
                        high = middle
                    }
                }
                first + (low - row.start) as i64
            }));
        }
        edges.push(out.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, out))
}
