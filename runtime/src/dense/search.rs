//! Searching and ordering, by a table with an entry for each value within the bounds. Each gives
//! `None` if that table would be too large: hashing and radix sorts are the other tiers'.
//!
//! - A few needles are each compared with the haystack, up to their first place.
//! - A sort is a count of each value, and a grade puts each index at its value's next place.

use super::bits::WORD;
use super::lanes::{Lane, with_lane};
use super::stream::Stream;
use super::{arrange, filter, fold, scalar, tuning};
use crate::heap::{Bounds, Buffer, Plain, Width};
use crate::language::primitive::Primitive::*;
use crate::language::settings;

const FEW_NEEDLES: usize = 4;
const LONGEST_PATTERN: usize = 8;

/// With an entry for each value that the stream may have. The places of `leaves` fit an entry.
fn table<T: Plain>(values: &Stream, leaves: usize, entry: T) -> Option<Buffer<T>> {
    let fits = values.bounds.width() <= Width::I32 && leaves < i32::MAX as usize;
    (fits && tuning::is_worth_a_table(values.bounds.span(), leaves))
        .then(|| Buffer::filled(values.bounds.span(), entry))
}

/// Visits the place of each leaf, and how far it is above `low`, which wraps if it is below.
fn each_entry<V: FnMut(usize, usize)>(stream: &Stream, low: i64, mut visit: V) {
    /// As a parameter, what `visit` has captured can stay in registers.
    #[inline(never)]
    fn of_tile<T: Lane, V: FnMut(usize, usize)>(start: usize, tile: &[T], low: i64, visit: &mut V) {
        (start..).zip(tile).for_each(|(place, leaf)| visit(place, leaf.get().wrapping_sub(low) as usize))
    }
    with_lane!(stream.width, |T| stream.each(|start, _, tile| of_tile::<T, V>(start, tile, low, &mut visit)))
}

/// With bounds that are worth a table.
fn measured(stream: &Stream) -> Stream {
    if stream.is_loose && stream.bounds.span() > 256 { stream.stored() } else { stream.clone() }
}

/// The first place of each needle, or the length of the haystack.
fn places_of_few(haystack: &Stream, needles: &Stream) -> Option<Stream> {
    let haystack = if needles.len > 1 { haystack.shareable() } else { haystack.clone() };
    let place = |&needle: &i64| {
        Some(fold::find(&scalar::with_constant(Equal, &haystack, needle)?, true).unwrap_or(haystack.len) as i64)
    };
    Some(Stream::of(&needles.to_buffer().iter().map(place).collect::<Option<Vec<i64>>>()?))
}

pub fn member(needles: &Stream, haystack: &Stream) -> Option<Stream> {
    if needles.len <= FEW_NEEDLES {
        return scalar::with_constant(Less, &places_of_few(haystack, needles)?, haystack.len as i64);
    }
    if haystack.len <= FEW_NEEDLES && needles.bounds.span() > 256 {
        let needles = needles.shareable();
        let tests: Option<Vec<Stream>> =
            haystack.to_buffer().iter().map(|&it| scalar::with_constant(Equal, &needles, it)).collect();
        return fold::between(Or, tests?.into_iter());
    }
    let needles = measured(needles);
    let (mut found, low) = (table(&needles, needles.len + haystack.len, 0_i8)?, needles.bounds.low);
    each_entry(haystack, low, |_, entry| found.get_mut(entry).into_iter().for_each(|found| *found = 1));
    let span = found.len();
    arrange::look_up(&Stream::from_buffer(found, span, Bounds::BOOLEAN), low, &needles)
}

pub fn index_of(haystack: &Stream, needles: &Stream) -> Option<Stream> {
    let (origin, len) = (settings::origin(), haystack.len);
    if needles.len <= FEW_NEEDLES {
        return scalar::with_constant(Add, &places_of_few(haystack, needles)?, origin);
    }
    let (needles, absent) = (measured(needles), origin + len as i64);
    let (mut indices, low) = (table(&needles, needles.len + len, absent as i32)?, needles.bounds.low);
    each_entry(&arrange::reverse(haystack), low, |place, entry| {
        indices.get_mut(entry).into_iter().for_each(|index| *index = (absent - 1 - place as i64) as i32)
    });
    let span = indices.len();
    arrange::look_up(&Stream::from_buffer(indices, span, Bounds { low: origin, high: absent }), low, &needles)
}

pub fn interval(edges: &Stream, needles: &Stream) -> Option<Stream> {
    let (edges, needles, below) = (edges.to_buffer::<i64>(), measured(needles), settings::origin() - 1);
    let mut indices = table(&needles, needles.len + edges.len(), 0_i32).filter(|_| edges.is_sorted())?;
    let (span, low, mut done) = (indices.len(), needles.bounds.low, 0);
    for (index, edge) in (below..).zip(edges.iter().chain(&[i64::MAX])) {
        let end = edge.saturating_sub(low).clamp(0, span as i64) as usize;
        indices[done..end].fill(index as i32);
        done = end;
    }
    let bounds = Bounds { low: below, high: below + edges.len() as i64 };
    arrange::look_up(&Stream::from_buffer(indices, span, bounds), low, &needles)
}

/// The mask of first occurrences, as far as the last of them may be.
fn leading_firsts(stream: &Stream) -> Option<Stream> {
    let (mut is_new, low) = (table(stream, stream.len, 1_u8)?, stream.bounds.low);
    let (mut mask, mut unseen, mut done) = (Buffer::<u64>::new(), is_new.len(), 0);
    with_lane!(stream.width, |T| stream.find_map(|_, len, tile: &[T]| {
        mask.extend(tile.chunks(WORD).map(|leaves| {
            let take = |leaf: &T| u64::from(std::mem::take(&mut is_new[(leaf.get() - low) as usize]));
            let word: u64 = leaves.iter().map(take).zip(0..).map(|(bit, place)| bit << place).sum();
            unseen -= word.count_ones() as usize;
            word
        }));
        done += len;
        (unseen == 0).then_some(())
    }));
    Some(Stream::from_buffer(mask, done, Bounds::BOOLEAN))
}

pub fn firsts(stream: &Stream) -> Option<Stream> {
    arrange::window(&leading_firsts(&measured(stream))?, 0, stream.len, 0)
}

pub fn distinct(stream: &Stream) -> Option<Stream> {
    let stream = stream.shareable();
    let mask = leading_firsts(&stream)?;
    filter::replicate(&mask, &stream.slice(0, mask.len))
}

fn histogram(stream: &Stream) -> Option<Buffer<i32>> {
    let mut counts = table(stream, stream.len, 0_i32)?;
    if stream.bounds == Bounds::BOOLEAN {
        let ones = fold::count(stream);
        counts.copy_from_slice(&[(stream.len - ones) as i32, ones as i32]);
    } else {
        let counts = &mut *counts;
        each_entry(stream, stream.bounds.low, move |_, entry| counts[entry] += 1);
    }
    Some(counts)
}

pub fn sort(stream: &Stream, down: bool) -> Option<Stream> {
    let stream = measured(stream);
    let (counts, span) = (histogram(&stream)?, stream.bounds.span());
    let counts = Stream::from_buffer(counts, span, Bounds { low: 0, high: stream.len as i64 });
    let values = Stream::progression(stream.bounds.low, 1, span)?;
    match down {
        true => filter::replicate(&arrange::reverse(&counts), &arrange::reverse(&values)),
        false => filter::replicate(&counts, &values),
    }
}

pub fn grade(stream: &Stream, down: bool) -> Option<Stream> {
    let (stream, origin) = (stream.shareable(), settings::origin());
    let indices = Stream::progression(origin, 1, stream.len)?;
    if stream.is_boolean() {
        let places = |bit: bool| filter::replicate(&scalar::with_constant(Equal, &stream, bit.into())?, &indices);
        return arrange::join(&[places(down)?, places(!down)?]);
    }
    let (mut next, mut total) = (histogram(&stream)?, 0);
    let start = |count: &mut i32| total += std::mem::replace(count, total);
    if down {
        next.iter_mut().rev().for_each(start)
    } else {
        next.iter_mut().for_each(start)
    }
    let mut grade = Buffer::<i32>::with_capacity(stream.len);
    let (next, out) = (&mut *next, grade.spare());
    // SAFETY: each value has as many places as it has leaves, and all of them fill the room.
    unsafe {
        each_entry(&stream, stream.bounds.low, move |place, entry| {
            let at = next[entry];
            next[entry] = at + 1;
            out.add(at as usize).write((origin + place as i64) as i32);
        });
        grade.set_len(stream.len);
    }
    Some(Stream::from_buffer(grade, stream.len, indices.bounds))
}

/// `P⍷V`, for a short pattern that fits.
pub fn find(pattern: &Stream, stream: &Stream) -> Option<Stream> {
    let count = stream.len.checked_sub(pattern.len).filter(|_| pattern.len <= LONGEST_PATTERN)? + 1;
    let stream = stream.shareable();
    let test = |(place, &leaf): (usize, &i64)| scalar::with_constant(Equal, &stream.slice(place, count), leaf);
    let tests: Option<Vec<Stream>> = pattern.to_buffer().iter().enumerate().map(test).collect();
    arrange::window(&fold::between(And, tests?.into_iter())?, 0, stream.len, 0)
}
