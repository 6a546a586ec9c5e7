//! How many items of a list stand in a relation to each of some probes, as in `+/A∘.=V`.
//!
//! - Integers of a narrow range are tallied in a direct table.
//! - If one side is short, each pair is compared.
//! - Otherwise the shorter side is sorted, and each of the other is placed in it.

use super::index_of::{Exact, Span};
use crate::heap::{Buffer, Plain};
use crate::language::number::{holds, order_floats, slack};
use crate::language::primitive::Primitive;
use std::cmp::Ordering;
use std::ops::Range;

/// With fewer items, a table costs more than it saves.
const LEAST_TALLIED: usize = 64;

/// Exact leaves are compared without a branch, which beats a sort of up to this many.
const MOST_PAIRED: usize = 48;

/// What some items add to the count of a probe that is in this order to them.
fn worth(relation: Primitive, order: Ordering, items: usize) -> i64 {
    i64::from(holds(relation, order)) * items as i64
}

/// For each probe, how many items make `probe relation item` true.
pub fn count_related<T: Exact + Ord>(relation: Primitive, probes: &[T], items: &[T], out: &mut [i64]) {
    let wants_table = probes.len() > 1 && items.len() >= LEAST_TALLIED;
    match wants_table.then(|| Span::of(items, items.len() + probes.len())).flatten() {
        Some(span) => count_in_a_table(relation, probes, items, span, out),
        None if probes.len().min(items.len()) <= MOST_PAIRED => count_by_pairs(relation, probes, items, out),
        None => {
            let order = |a: T, b: T| a.cmp(&b);
            Counting { relation, exact: order, tolerant: order, zone: |leaf| (leaf, leaf) }.count(probes, items, out)
        }
    }
}

pub fn count_related_floats(relation: Primitive, probes: &[f64], items: &[f64], out: &mut [i64], tolerance: f64) {
    let reach = |x: f64| 2.0 * slack(x.abs(), tolerance);
    let (exact, tolerant) = (|a, b| order_floats(a, b, 0.0), |a, b| order_floats(a, b, tolerance));
    Counting { relation, exact, tolerant, zone: |x| (x - reach(x), x + reach(x)) }.count(probes, items, out);
}

fn count_by_pairs<T: Exact + Ord>(relation: Primitive, probes: &[T], items: &[T], out: &mut [i64]) {
    let [less, equal, greater] = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|it| worth(relation, it, 1));
    for (out, &probe) in out.iter_mut().zip(probes) {
        let tally = |(below, same), &item: &T| (below + i64::from(item < probe), same + i64::from(item == probe));
        let (below, same) = items.iter().fold((0, 0), tally);
        *out = greater * below + equal * same + less * (items.len() as i64 - below - same);
    }
}

fn count_in_a_table<T: Exact + Ord>(relation: Primitive, probes: &[T], items: &[T], span: Span, out: &mut [i64]) {
    let mut before = Buffer::filled(span.len + 1, 0_usize);
    let before = &mut before[..];
    items.iter().for_each(|&item| before[span.place(item)] += 1);
    crate::kernels::order::sort::into_starts(before);
    for (out, &probe) in out.iter_mut().zip(probes) {
        let (less, at_most) = match span.place(probe) {
            place if place < span.len => (before[place], before[place + 1]),
            _ if probe < items[0] => (0, 0),
            _ => (items.len(), items.len()),
        };
        *out = worth(relation, Ordering::Greater, less)
            + worth(relation, Ordering::Equal, at_most - less)
            + worth(relation, Ordering::Less, items.len() - at_most);
    }
}

struct Counting<E, O, Z> {
    relation: Primitive,
    exact: E,
    tolerant: O,
    /// The bounds of what can be tolerantly equal to a leaf.
    zone: Z,
}

impl<E, O, Z> Counting<E, O, Z> {
    fn count<T: Plain>(&self, probes: &[T], items: &[T], out: &mut [i64])
    where
        E: Fn(T, T) -> Ordering,
        O: Fn(T, T) -> Ordering,
        Z: Fn(T) -> (T, T),
    {
        let worth = |order, items| worth(self.relation, order, items);
        if probes.len() <= 4 || items.len() <= 8 {
            let count = |probe| items.iter().map(|&item| worth((self.tolerant)(probe, item), 1)).sum();
            return out.iter_mut().zip(probes).for_each(|(out, &probe)| *out = count(probe));
        }
        let sorts_probes = probes.len() < items.len() / 4;
        let (values, before) = tally(if sorts_probes { probes } else { items }, &self.exact);
        let place = |leaf: T| values.partition_point(|&value| (self.exact)(value, leaf).is_lt());
        let near = |leaf: T| -> Range<usize> {
            let (low, high) = (self.zone)(leaf);
            let start = place(low);
            start..start + values[start..].iter().take_while(|&&value| (self.exact)(value, high).is_le()).count()
        };
        if sorts_probes {
            // For each distinct probe, its count less that of the one before it.
            let mut steps = Buffer::filled(values.len() + 1, 0_i64);
            let (steps, [lesser, greater]) =
                (&mut steps[..], [Ordering::Less, Ordering::Greater].map(|it| worth(it, 1)));
            for &item in items {
                let (near, mut last) = (near(item), lesser);
                for at in near.clone() {
                    let own = worth((self.tolerant)(values[at], item), 1);
                    steps[at] += own - std::mem::replace(&mut last, own);
                }
                steps[near.end] += greater - last;
            }
            let mut count = lesser * items.len() as i64;
            for step in steps.iter_mut() {
                count += *step;
                *step = count;
            }
            return out.iter_mut().zip(probes).for_each(|(out, &probe)| *out = steps[place(probe)]);
        }
        for (out, &probe) in out.iter_mut().zip(probes) {
            let near = near(probe);
            let far =
                worth(Ordering::Greater, before[near.start]) + worth(Ordering::Less, items.len() - before[near.end]);
            *out = far
                + near.map(|at| worth((self.tolerant)(probe, values[at]), before[at + 1] - before[at])).sum::<i64>();
        }
    }
}

/// The distinct leaves in their order, and how many leaves come before each and before the end.
fn tally<T: Plain>(leaves: &[T], order: impl Fn(T, T) -> Ordering) -> (Buffer<T>, Buffer<usize>) {
    let mut sorted = Buffer::from_slice(leaves);
    sorted.sort_unstable_by(|&a, &b| order(a, b));
    let (mut values, mut before) = (Buffer::new(), Buffer::from_slice(&[0]));
    for run in sorted.chunk_by(|&a, &b| order(a, b).is_eq()) {
        values.push(run[0]);
        before.push(before[before.len() - 1] + run.len());
    }
    (values, before)
}
