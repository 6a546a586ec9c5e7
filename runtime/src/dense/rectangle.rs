//! [`Rectangle`]: the functions on each row of a matrix whose rows have one length, and on its columns.
//!
//! - Rows are rearranged by a shuffle if they are tiny, and else as runs. Long ones that are not in
//!   memory are pieces of their stream.
//! - Short rows are reduced by their columns, each a stream of its own, or summed as the differences
//!   of a running sum.
//! - A shift of each row is one of the whole stream, under a mask that repeats with the rows.
//! - The columns are reduced or scanned by combining whole rows in turn.

use super::arrange::{self, MOST_COLUMNS, Piece};
use super::lanes::{self, Lane, with_lane};
use super::room::Room;
use super::runs::{self, Run};
use super::shuffle::RowShuffle;
use super::stream::Stream;
use super::{bits, fold, running, scalar, tuning};
use crate::heap::{Bounds, Buffer, Width};
use crate::kernels::booleans::by_count;
use crate::language::primitive::Primitive::{self, *};
use std::ops::Range;

/// Rows up to this long are reduced by their columns.
const FEW_COLUMNS: usize = 12;

/// It has a row and a column.
#[derive(Clone)]
pub struct Rectangle {
    pub leaves: Stream,
    pub rows: usize,
    pub columns: usize,
}

impl Rectangle {
    pub fn new(leaves: Stream, columns: usize) -> Option<Self> {
        (leaves.len > 0).then(|| Self { rows: leaves.len / columns, columns, leaves })
    }

    fn has_long_rows(&self) -> bool {
        tuning::is_long_row(self.columns)
    }

    /// Whether a shuffle takes a row at once.
    fn has_tiny_rows(&self) -> bool {
        RowShuffle::takes(self.leaves.width.max(Width::I8).bytes(self.columns))
    }

    fn each_column(&self) -> impl DoubleEndedIterator<Item = Stream> {
        let (leaves, columns) = (self.leaves.in_lanes(), self.columns);
        (0..columns).map(move |column| arrange::columns(&leaves, columns, &[column]))
    }

    /// At these places, which are within a row.
    pub fn pick_columns(&self, picks: &[usize]) -> Option<Self> {
        let picks = Some(picks).filter(|picks| (1..=MOST_COLUMNS).contains(&picks.len()))?;
        Self::new(arrange::columns(&self.leaves, self.columns, picks), picks.len())
    }

    /// Some columns, as a part of each row of another.
    pub fn run(&self, places: Range<usize>) -> Run {
        Run { leaves: self.leaves.clone(), stride: self.columns, places }
    }

    /// At these places, which are within the rows.
    pub fn pick_rows(&self, picks: Buffer<i64>) -> Option<Self> {
        Self::of_runs(vec![self.run(0..self.columns)], picks.len(), Some(picks))
    }

    /// As [`arrange::window`], of each row.
    pub fn window(&self, start: i64, len: usize, fill: i64) -> Option<Self> {
        let before = (start.min(0).unsigned_abs() as usize).min(len);
        let first = (start.max(0) as usize).min(self.columns);
        let own = (self.columns - first).min(len - before);
        if own == len && (len == 1 || self.has_tiny_rows()) {
            return self.pick_columns(&(first..first + len).collect::<Vec<_>>());
        }
        let runs =
            vec![Run::of_fills(fill, before), self.run(first..first + own), Run::of_fills(fill, len - before - own)];
        Self::of_runs(runs, self.rows, None)
    }

    /// As [`runs::rows`]. Long rows that are not in memory, or are bits, stay so.
    pub fn of_runs(mut runs: Vec<Run>, rows: usize, picks: Option<Buffer<i64>>) -> Option<Self> {
        runs.retain(|run| !run.places.is_empty());
        let columns: usize = runs.iter().map(|run| run.places.len()).sum();
        let len = rows.checked_mul(columns).filter(|&len| len > 0)?;
        let is_ready = |run: &Run| run.stride == 0 || (run.leaves.is_stored() && run.leaves.width > Width::Bit);
        if columns < tuning::row_for_pieces() || runs.iter().all(is_ready) {
            return Self::new(runs::rows(&runs, len, picks)?, columns);
        }
        let sources: Vec<Stream> = runs.iter().map(|run| run.leaves.addressable()).collect();
        let layout: Vec<(usize, Range<usize>)> = runs.into_iter().map(|run| (run.stride, run.places)).collect();
        let locate = move |place: usize| {
            let (row, mut column, mut source) = (place / columns, place % columns, 0);
            while column >= layout[source].1.len() {
                (column, source) = (column - layout[source].1.len(), source + 1);
            }
            let ((stride, places), row) = (&layout[source], picks.as_ref().map_or(row, |picks| picks[row] as usize));
            Piece { source, start: row * stride + places.start + column, len: places.len() - column }
        };
        Self::new(arrange::pieces(len, &sources, locate), columns)
    }

    /// Each leaf becomes the one so many rows down and columns to the right, or 0 if there is none.
    pub fn shift(&self, down: i64, right: i64) -> Option<Self> {
        let distance = down.checked_mul(self.columns as i64)?.checked_add(right)?;
        let moved = arrange::window(&self.leaves, distance, self.leaves.len, 0)?;
        if right == 0 {
            return Self::new(moved, self.columns);
        }
        let is_inside = arrange::window(&Stream::constant(1, self.columns), right, self.columns, 0)?;
        Self::new(scalar::dyadic(Multiply, &moved, &arrange::cycle(&is_inside, moved.len)?)?, self.columns)
    }

    pub fn rotate(&self, count: i64) -> Option<Self> {
        let (columns, first) = (self.columns, count.rem_euclid(self.columns as i64) as usize);
        let this = Self { leaves: self.leaves.addressable(), ..*self };
        if self.leaves.width == Width::Bit {
            let [ahead, wrapped] = [first as i64, first as i64 - columns as i64].map(|right| this.shift(0, right));
            return Self::new(scalar::dyadic(Or, &ahead?.leaves, &wrapped?.leaves)?, columns);
        }
        match self.has_tiny_rows() {
            true => this.pick_columns(&(first..columns).chain(0..first).collect::<Vec<_>>()),
            false => {
                let this = Self { leaves: self.leaves.shareable(), ..*self };
                Self::of_runs(vec![this.run(first..columns), this.run(0..first)], self.rows, None)
            }
        }
    }

    /// With a count for each row.
    pub fn rotate_each(&self, counts: &Stream) -> Option<Self> {
        let columns = self.columns;
        if counts.len != self.rows || !self.has_long_rows() {
            return None;
        }
        let firsts: Buffer<usize> =
            counts.to_buffer::<i64>().iter().map(|n| n.rem_euclid(columns as i64) as usize).collect();
        let locate = move |place: usize| {
            let (row, column) = (place / columns, place % columns);
            let from = (column + firsts[row]) % columns;
            Piece { source: 0, start: row * columns + from, len: columns - from.max(column) }
        };
        Self::new(arrange::pieces(self.leaves.len, &[self.leaves.addressable()], locate), columns)
    }

    pub fn reverse(&self) -> Option<Self> {
        match self.has_tiny_rows() {
            true => self.pick_columns(&(0..self.columns).rev().collect::<Vec<_>>()),
            false => Self { leaves: arrange::reverse(&self.leaves), ..*self }
                .pick_rows((0..self.rows as i64).rev().collect()),
        }
    }

    pub fn reduce(&self, primitive: Primitive) -> Option<Stream> {
        if self.columns <= FEW_COLUMNS {
            return fold::between(primitive, self.each_column());
        }
        let bounds = fold::sum_bounds(self.leaves.bounds, self.columns).filter(|it| it.width() <= Width::I32);
        if let (Add, Some(bounds), false) = (primitive, bounds, self.has_long_rows()) {
            return Some(self.short_sums(bounds));
        }
        reduce_rows(primitive, &self.leaves, (0..self.rows).map(|row| row * self.columns..(row + 1) * self.columns))
    }

    /// The running sum may wrap, as each difference fits.
    fn short_sums(&self, bounds: Bounds) -> Stream {
        let (mut sums, room, columns) = (Buffer::<i32>::with_capacity(self.rows), &mut Room::new(), self.columns);
        let (mut total, mut before) = (0, 0_i32);
        self.leaves.each(|start, len, tile: &[i32]| {
            let totals = room.first(len);
            running::scan(Add, total, tile, totals);
            let ends = totals.iter().skip(columns - 1 - start % columns).step_by(columns);
            sums.extend(ends.map(|&end| end.wrapping_sub(std::mem::replace(&mut before, end))));
            total = totals[len - 1];
        });
        Stream::from_buffer(sums, self.rows, bounds)
    }

    pub fn scan(&self, primitive: Primitive) -> Option<Self> {
        let columns = self.columns;
        if !self.has_long_rows() {
            let (mut rest, mut totals) = (self.each_column(), Vec::new());
            totals.push(rest.next().filter(|_| primitive.is_associative())?);
            for column in rest {
                totals.push(scalar::dyadic(primitive, totals.last()?, &column)?.stored());
            }
            return Self::new(arrange::interleave(&totals)?, columns);
        }
        let scanned = fold::scan(primitive, &self.leaves, columns)?;
        let locate = move |place: usize| Piece { source: 0, start: place, len: columns - place % columns };
        Self::new(arrange::pieces(scanned.len, &[scanned], locate), columns)
    }

    /// `N F/`, if a row has a window.
    pub fn windows(&self, primitive: Primitive, size: i64) -> Option<Self> {
        let count = self.columns.checked_sub(size.unsigned_abs() as usize)? + 1;
        let across_rows = arrange::window(&fold::windows(primitive, size, &self.leaves)?, 0, self.leaves.len, 0)?;
        Self::new(across_rows, self.columns)?.window(0, count, 0)
    }

    /// `RADIX⊥`.
    pub fn decode(&self, radix: i64) -> Option<Stream> {
        let mut digits = self.each_column().take_while(|_| self.columns <= MOST_COLUMNS);
        let first = digits.next()?;
        digits.try_fold(first, |total, digit| {
            scalar::dyadic(Add, &scalar::with_constant(Multiply, &total, radix)?, &digit).map(Stream::shallow)
        })
    }

    /// `F⌿`, or with `scans`, `F⍀`.
    pub fn fold_columns(&self, primitive: Primitive, scans: bool) -> Option<Stream> {
        if !self.has_long_rows() {
            let each = self.each_column();
            return match scans {
                true => {
                    arrange::interleave(&each.map(|it| fold::scan(primitive, &it, it.len)).collect::<Option<Vec<_>>>()?)
                }
                false => Some(Stream::of(&each.map(|it| fold::reduce(primitive, &it)).collect::<Option<Vec<_>>>()?)),
            };
        }
        let own = self.leaves.bounds;
        let (kernel, bounds) = match (primitive, self.leaves.is_boolean()) {
            (Add, _) => (Add, fold::sum_bounds(own, self.rows)?),
            (Minimum, _) | (And, true) => (Minimum, own),
            (Maximum, _) | (Or, true) => (Maximum, own),
            (NotEqual, true) => (BitXor, Bounds::BOOLEAN),
            _ => return None,
        };
        let totals = with_lane!(bounds.width(), |T| self.combine_rows::<T>(kernel, scans, bounds));
        Some(if primitive == Add && !scans { totals.loose() } else { totals })
    }

    fn combine_rows<T: Lane>(&self, primitive: Primitive, keeps_all: bool, bounds: Bounds) -> Stream {
        let (from, kernel, room) = (self.leaves.at(T::WIDTH), lanes::arithmetic::<T>(primitive), &mut Room::new());
        let (columns, len) = (self.columns, if keeps_all { self.leaves.len } else { self.columns });
        let mut all = Buffer::<T>::with_capacity(len);
        let (mut last, mut next) = (Buffer::filled(columns, T::of(0)), Buffer::filled(columns, T::of(0)));
        for first in (0..from.len).step_by(columns) {
            for (start, len) in from.tiles(first..first + columns) {
                let (tile, own) = (from.read(start, len, room), start - first..start - first + len);
                if first == 0 {
                    next[own].copy_from_slice(tile)
                } else {
                    kernel(&last[own.clone()], tile, &mut next[own])
                }
            }
            std::mem::swap(&mut last, &mut next);
            if keeps_all || first + columns == from.len {
                all.extend_from_slice(&last);
            }
        }
        tuning::note_work(from.len);
        Stream::from_buffer(all, len, bounds)
    }
}

/// Of rows that may be ragged, and start at any bit.
pub fn reduce_rows(primitive: Primitive, leaves: &Stream, rows: impl Iterator<Item = Range<usize>>) -> Option<Stream> {
    let (stored, mut totals) = (leaves.stored(), Buffer::<i64>::new());
    fold::sum_bounds(stored.bounds, stored.len)?;
    for row in rows {
        totals.push(match stored.width {
            Width::Bit => by_count(primitive, bits::count(stored.leaves(), row.start, row.len()), row.len())?,
            width => with_lane!(width, |T| fold::total(primitive, &stored.leaves::<T>()[row]))?,
        });
    }
    tuning::note_work(stored.len);
    Some(Stream::of(&totals))
}
