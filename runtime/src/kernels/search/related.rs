//! How many items of a list stand in a relation to each of some probes. They are counted in a sorted
//! copy of the list, unless one side is short.

use super::index_of::Exact;
use crate::heap::{Buffer, Plain};
use crate::language::number::{holds, order_floats};
use crate::language::primitive::Primitive;
use std::cmp::Ordering;

/// For each probe, how many items make `probe relation item` true.
pub fn count_related<T: Exact + Ord>(relation: Primitive, probes: &[T], items: &[T], out: &mut [i64]) {
    count_with(relation, probes, items, out, T::cmp, |a, b| a.cmp(&b), |probe| (probe, probe));
}

pub fn count_related_floats(relation: Primitive, probes: &[f64], items: &[f64], out: &mut [i64], tolerance: f64) {
    let reach = |x: f64| x.abs() * 2.0 * tolerance;
    let exact = |a: &f64, b: &f64| order_floats(*a, *b, 0.0);
    count_with(
        relation,
        probes,
        items,
        out,
        exact,
        |a, b| order_floats(a, b, tolerance),
        |x| (x - reach(x), x + reach(x)),
    );
}

/// Only items within a probe's `zone` can be tolerantly equal to it.
fn count_with<T: Plain>(
    relation: Primitive,
    probes: &[T],
    items: &[T],
    out: &mut [i64],
    exact: impl Fn(&T, &T) -> Ordering,
    tolerant: impl Fn(T, T) -> Ordering,
    zone: impl Fn(T) -> (T, T),
) {
    let worth = |order: Ordering, count: usize| i64::from(holds(relation, order)) * count as i64;
    if probes.len() <= 4 || items.len() <= 8 {
        let count = |probe| items.iter().map(|&item| worth(tolerant(probe, item), 1)).sum();
        return out.iter_mut().zip(probes).for_each(|(out, &probe)| *out = count(probe));
    }
    let mut sorted = Buffer::from_slice(items);
    sorted.sort_unstable_by(&exact);
    // The distinct items, and how many items come before each.
    let (mut values, mut before) = (Buffer::new(), Buffer::from_slice(&[0]));
    for run in sorted.chunk_by(|a, b| exact(a, b).is_eq()) {
        values.push(run[0]);
        before.push(before[before.len() - 1] + run.len());
    }
    for (out, &probe) in out.iter_mut().zip(probes) {
        let (low, high) = zone(probe);
        let start = values.partition_point(|value| exact(value, &low).is_lt());
        let end = start + values[start..].iter().take_while(|value| exact(value, &high).is_le()).count();
        let near: i64 = (start..end).map(|at| worth(tolerant(probe, values[at]), before[at + 1] - before[at])).sum();
        *out = worth(Ordering::Greater, before[start]) + near + worth(Ordering::Less, items.len() - before[end]);
    }
}
