//! Rows that are made of runs of stored rows. A run is copied in whole vectors, whose excess the next
//! run overwrites, so a short row costs a few instructions and no call.

use super::lanes::{Lane, with_lane};
use super::stream::Stream;
use crate::heap::{Bounds, Buffer, PADDING, Width};
use crate::process::cpu::vectorised;
use std::ops::Range;

/// The most that a row may have.
const MOST_RUNS: usize = 3;

type Step = std::mem::MaybeUninit<[u8; PADDING]>;

/// The same places in each row of some leaves. With a stride of 0, it is the same run for all rows.
#[derive(Clone)]
pub struct Run {
    pub leaves: Stream,
    pub stride: usize,
    pub places: Range<usize>,
}

impl Run {
    pub fn of_fills(fill: i64, count: usize) -> Self {
        Self { leaves: Stream::constant(fill, count), stride: 0, places: 0..count }
    }
}

/// Each row has these runs in turn, none of which is empty. With `picks`, they are of those rows of the leaves.
pub fn rows(runs: &[Run], len: usize, picks: Option<Buffer<i64>>) -> Option<Stream> {
    let bounds = runs.iter().map(|run| run.leaves.bounds).reduce(Bounds::union).filter(|_| runs.len() <= MOST_RUNS)?;
    let as_stored = runs.iter().filter(|run| run.leaves.is_stored() && run.stride > 0).map(|run| run.leaves.width);
    let width = as_stored.fold(bounds.width().max(Width::I8), Width::max);
    let stored = |run: &Run| {
        let is_ready = run.leaves.is_stored() && run.leaves.width == width;
        Run { leaves: if is_ready { run.leaves.clone() } else { run.leaves.stored_at(width) }, ..run.clone() }
    };
    let runs: Vec<Run> = runs.iter().map(stored).collect();
    let bounds = runs.iter().map(|run| run.leaves.bounds).reduce(Bounds::union)?;
    let first = runs[0].leaves.clone();
    Some(with_lane!(width, |T| {
        Stream::computed(len, bounds, &[&first], move |start, _, out| fill::<T>(&runs, picks.as_deref(), start, out))
    }))
}

fn fill<T: Lane>(runs: &[Run], picks: Option<&[i64]>, start: usize, out: &mut [T]) {
    let (columns, step) = (runs.iter().map(|run| run.places.len()).sum::<usize>(), PADDING / size_of::<T>());
    let source = move |row: usize| picks.map_or(row, |picks| picks[row] as usize);
    // Only rows that are whole, and are followed by room for a step, go the quick way.
    let first = start.div_ceil(columns);
    let quick = first..((start + out.len()).saturating_sub(step) / columns).max(first);
    let (mut parts, rows): ([(&[T], usize, usize); MOST_RUNS], _) = (Default::default(), quick.clone());
    for (part, run) in parts.iter_mut().zip(runs) {
        *part = (&run.leaves.leaves()[run.places.start..], run.stride, run.places.len());
    }
    let mut to = out.as_mut_ptr().wrapping_add(first * columns - start);
    vectorised!(move {
        for row in rows.map(source) {
            for &(from, stride, len) in &parts[..runs.len()] {
                let (from, mut done) = (from[row * stride..][..len].as_ptr(), 0);
                while done < len {
                    // SAFETY: padding follows the leaves, and room for a step follows the row.
                    unsafe { to.add(done).cast::<Step>().write(from.add(done).cast::<Step>().read()) };
                    done += step;
                }
                to = to.wrapping_add(len);
            }
        }
    });
    let end = start + out.len();
    for row in (start / columns..quick.start).chain(quick.end..end.div_ceil(columns)) {
        let mut place = row * columns;
        for run in runs {
            let own = place.max(start)..(place + run.places.len()).min(end);
            if !own.is_empty() {
                let from = &run.leaves.leaves::<T>()[source(row) * run.stride + run.places.start + own.start - place..];
                out[own.start - start..own.end - start].copy_from_slice(&from[..own.len()]);
            }
            place += run.places.len();
        }
    }
}
