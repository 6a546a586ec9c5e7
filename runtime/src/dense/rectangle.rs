//! [`Rectangle`]: the functions on each row of a matrix whose rows have one length, and on its columns.
//!
//! - Long rows are pieces of the stream. Short ones go by their columns, each a stream of its own.
//! - A shift of each row is one of the whole stream, under a mask that repeats with the rows.
//! - The columns are reduced or scanned by combining whole rows in turn.

use super::arrange::{self, MOST_COLUMNS, Piece};
use super::lanes::{self, Lane, with_lane};
use super::stream::{Room, Stream};
use super::{bits, fold, scalar, tuning};
use crate::heap::{Bounds, Buffer, Width};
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

    fn each_column(&self) -> impl DoubleEndedIterator<Item = Stream> {
        let (leaves, columns) = (self.leaves.in_lanes(), self.columns);
        (0..columns).map(move |column| arrange::columns(&leaves, columns, &[column]))
    }

    /// At these places, which are within a row.
    pub fn pick_columns(&self, picks: &[usize]) -> Option<Self> {
        let picks = Some(picks).filter(|picks| (1..=MOST_COLUMNS).contains(&picks.len()))?;
        Self::new(arrange::columns(&self.leaves, self.columns, picks), picks.len())
    }

    /// At these places, which are within the rows.
    pub fn pick_rows(&self, picks: Buffer<i64>) -> Option<Self> {
        let (columns, len) = (self.columns, picks.len().checked_mul(self.columns)?);
        if self.has_long_rows() {
            let locate = move |place: usize| {
                let (row, column) = (place / columns, place % columns);
                Piece { source: 0, start: picks[row] as usize * columns + column, len: columns - column }
            };
            return Self::new(arrange::pieces(len, &[self.leaves.addressable()], locate), columns);
        }
        let from = self.leaves.in_lanes();
        with_lane!(from.width, |T| {
            let (mut out, leaves) = (Buffer::<T>::with_capacity(len.saturating_add(16)), from.leaves::<T>());
            picks.iter().for_each(|&row| out.extend_with_run(leaves, row as usize * columns, columns));
            Self::new(Stream::from_buffer(out, len, from.bounds), columns)
        })
    }

    /// As [`arrange::window`], of each row.
    pub fn window(&self, start: i64, len: usize, fill: i64) -> Option<Self> {
        let before = (start.min(0).unsigned_abs() as usize).min(len);
        let first = (start.max(0) as usize).min(self.columns);
        let own = (self.columns - first).min(len - before);
        let fills = |count: usize| Self::new(Stream::constant(fill, self.rows.checked_mul(count)?), count);
        if own == len && !tuning::is_long_row(len) {
            return self.pick_columns(&(first..first + len).collect::<Vec<_>>());
        }
        let mut parts = vec![(self.clone(), first..first + own)];
        if before > 0 {
            parts.insert(0, (fills(before)?, 0..before));
        }
        if before + own < len {
            parts.push((fills(len - before - own)?, 0..len - before - own));
        }
        Self::side_by_side(parts)
    }

    /// Some columns of each, which have the same number of rows.
    pub fn side_by_side(mut parts: Vec<(Self, Range<usize>)>) -> Option<Self> {
        parts.retain(|(_, columns)| !columns.is_empty());
        let columns: usize = parts.iter().map(|(_, columns)| columns.len()).sum();
        let len = parts.first()?.0.rows.checked_mul(columns)?;
        if !tuning::is_long_row(columns) {
            let split = |(part, picks): &(Self, Range<usize>)| match part.leaves.as_constant() {
                Some(value) => vec![Stream::constant(value, part.rows); picks.len()],
                None => part.each_column().skip(picks.start).take(picks.len()).collect(),
            };
            return Self::new(arrange::interleave(&parts.iter().flat_map(split).collect::<Vec<_>>())?, columns);
        }
        let sources: Vec<Stream> = parts.iter().map(|(part, _)| part.leaves.addressable()).collect();
        let layout: Vec<(usize, Range<usize>)> = parts.into_iter().map(|(part, picks)| (part.columns, picks)).collect();
        let locate = move |place: usize| {
            let (row, mut column, mut source) = (place / columns, place % columns, 0);
            while column >= layout[source].1.len() {
                (column, source) = (column - layout[source].1.len(), source + 1);
            }
            let (stride, picks) = &layout[source];
            Piece { source, start: row * stride + picks.start + column, len: picks.len() - column }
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
        match self.has_long_rows() {
            true => Self::side_by_side(vec![(this.clone(), first..columns), (this, 0..first)]),
            false => this.pick_columns(&(first..columns).chain(0..first).collect::<Vec<_>>()),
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

    pub fn reverse_rows(&self) -> Option<Self> {
        self.pick_rows((0..self.rows as i64).rev().collect())
    }

    pub fn reverse(&self) -> Option<Self> {
        match self.has_long_rows() {
            true => Self { leaves: arrange::reverse(&self.leaves), ..*self }.reverse_rows(),
            false => self.pick_columns(&(0..self.columns).rev().collect::<Vec<_>>()),
        }
    }

    pub fn reduce(&self, primitive: Primitive) -> Option<Stream> {
        if self.columns <= FEW_COLUMNS {
            return fold::between(primitive, self.each_column());
        }
        reduce_rows(primitive, &self.leaves, (0..self.rows).map(|row| row * self.columns..(row + 1) * self.columns))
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
            Width::Bit => fold::by_count(primitive, bits::count(stored.leaves(), row.start, row.len()), row.len())?,
            width => with_lane!(width, |T| fold::total(primitive, &stored.leaves::<T>()[row]))?,
        });
    }
    tuning::note_work(stored.len);
    Some(Stream::of(&totals))
}
