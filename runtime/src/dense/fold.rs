//! Reductions and scans along a stream.
//!
//! - Booleans are counted by words. `∧/` and `∨/` stop at the first item that settles them.
//! - A scan is a sequential stream, so what reduces it needs no memory for it.
//! - A running extreme passes over each block that cannot change it.

use super::arrange;
use super::bits::{self, WORD, spread};
use super::lanes::{self, Lane, with_lane};
use super::room::Room;
use super::running;
use super::scalar;
use super::stream::Stream;
use crate::heap::{Bounds, Width};
use crate::kernels::booleans::{Table, by_count};
use crate::language::primitive::Primitive::{self, *};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU8};

/// Wider windows are not worth a stream for each of their items.
const NARROW_WINDOW: usize = 8;

/// The place of the first that is `bit`, among booleans.
pub fn find(booleans: &Stream, bit: bool) -> Option<usize> {
    booleans.find_map(|start, len, words| Some(start + bits::find(words, len, bit)?))
}

pub fn count(booleans: &Stream) -> usize {
    let own = booleans.at(Width::Bit);
    own.reduce(&|start, len| bits::count(own.read(start, len, &mut Room::new()), 0, len), |a, b| a + b).unwrap_or(0)
}

/// Those of the sums of up to `count` leaves.
pub fn sum_bounds(leaves: Bounds, count: usize) -> Option<Bounds> {
    scalar::bounds(Multiply, leaves, Bounds { low: 0, high: count.try_into().ok()? })
}

/// `+/`, `⌊/` or `⌈/` of some leaves, if there are any. A sum fits.
pub fn total<T: Lane>(primitive: Primitive, leaves: &[T]) -> Option<i64> {
    match primitive {
        Add => Some(lanes::sum(leaves)),
        _ if leaves.is_empty() => None,
        Minimum => Some(lanes::measure(leaves).low),
        Maximum => Some(lanes::measure(leaves).high),
        _ => None,
    }
}

/// `⌊/+\` or `⌈/+\`, if the terms are so small that long runs of them stay in bytes.
fn extreme_of_sums(primitive: Primitive, terms: &Stream) -> Option<i64> {
    let fits = |&run: &usize| sum_bounds(terms.bounds, run).is_some_and(|bounds| bounds.width() <= Width::I8);
    let (run, is_greatest) = ([64, 32, 16, 8].into_iter().find(fits)?, primitive == Maximum);
    let (mut total, mut least, mut greatest) = (0, i64::MAX, i64::MIN);
    terms.each(|_, _, tile| {
        running::each_run(is_greatest, tile, run, |sum, peak| {
            (least, greatest) = (least.min(total + peak.get()), greatest.max(total + peak.get()));
            total += sum.get();
        })
    });
    Some(if is_greatest { greatest } else { least })
}

pub fn reduce(primitive: Primitive, stream: &Stream) -> Option<i64> {
    if let (Minimum | Maximum, Some(terms)) = (primitive, stream.terms())
        && let Some(extreme) = extreme_of_sums(primitive, terms)
    {
        return Some(extreme);
    }
    let combine: fn(i64, i64) -> i64 = match (primitive, stream.is_boolean()) {
        (And, true) => return Some(find(stream, false).is_none().into()),
        (Or, true) => return Some(find(stream, true).is_some().into()),
        (_, true) => return by_count(primitive, 0, 1).and_then(|_| by_count(primitive, count(stream), stream.len)),
        (Add, _) if stream.len == 0 => return Some(0),
        (Add, _) => sum_bounds(stream.bounds, stream.len).and(Some(i64::wrapping_add))?,
        (Minimum, _) => i64::min,
        (Maximum, _) => i64::max,
        _ => return None,
    };
    with_lane!(stream.width, |T| {
        let tile = |start, len| total::<T>(primitive, stream.read(start, len, &mut Room::new())).unwrap_or_default();
        stream.reduce(&tile, combine)
    })
}

/// The scan of each row, if each tile that is read lies within one.
pub fn scan(primitive: Primitive, stream: &Stream, row_len: usize) -> Option<Stream> {
    let mut scanned = match scalar::truth_table(primitive).filter(|_| stream.is_boolean()) {
        Some(table) => scan_booleans(table, stream.at(Width::Bit), row_len),
        None if primitive == Add => {
            let bounds = sum_bounds(stream.bounds, row_len)?;
            let sums = with_lane!(bounds.width().max(Width::I32), |T| scan_lanes::<T>(Add, stream, row_len, bounds));
            let sums = if row_len == stream.len { sums.summing(stream) } else { sums };
            if bounds.low < 0 { sums.loose() } else { sums }
        }
        None if matches!(primitive, Minimum | Maximum) => {
            with_lane!(stream.bounds.width(), |T| scan_lanes::<T>(primitive, stream, row_len, stream.bounds))
        }
        None => return None,
    };
    scanned.is_sequential = true;
    Some(scanned)
}

fn scan_lanes<T: Lane>(primitive: Primitive, stream: &Stream, row_len: usize, bounds: Bounds) -> Stream {
    let (from, last) = (stream.at(T::WIDTH), AtomicI64::new(0));
    Stream::computed(from.len, bounds, &[&from.clone()], move |start, len, out: &mut [T]| {
        let room = &mut Room::new();
        let leaves = from.read::<T>(start, len, room);
        let neutral = if primitive == Add { T::of(0) } else { leaves[0] };
        running::scan(primitive, if start % row_len == 0 { neutral } else { T::of(last.load(Relaxed)) }, leaves, out);
        last.store(out[len - 1].get(), Relaxed);
    })
}

/// What a tile of a boolean scan leaves for the next.
#[derive(Default)]
struct Carry(AtomicU8);

impl Carry {
    fn get(&self) -> Option<bool> {
        self.0.load(Relaxed).checked_sub(1).map(|bit| bit == 1)
    }

    fn set(&self, bit: Option<bool>) {
        self.0.store(bit.map_or(0, |bit| 1 + u8::from(bit)), Relaxed);
    }
}

/// An item acts on what follows it as a constant, the identity or negation. See `kernels::booleans`.
fn scan_booleans(table: Table, from: Stream, row_len: usize) -> Stream {
    let of_zero = [0, 1].map(|item| table.apply(item, 0) == 1);
    let constant = [false, true].into_iter().find(|&item| table.apply(item.into(), 0) == table.apply(item.into(), 1));
    // The parity so far, or the value that the first constant has settled.
    let state = Carry::default();
    Stream::computed(from.len, Bounds::BOOLEAN, &[&from.clone()], move |start, len, out: &mut [u64]| {
        let (room, place) = (&mut Room::new(), start % row_len);
        let (words, so_far) = (from.read::<u64>(start, len, room), state.get().filter(|_| place > 0));
        // Ones at the odd places of the row.
        let odd = 0xAAAA_AAAA_AAAA_AAAA ^ spread(place % 2 == 1);
        let Some(constant) = constant else {
            bits::running_parity(words, so_far == Some(true), out);
            state.set(Some(bits::get(out, len - 1)));
            return out.iter_mut().filter(|_| of_zero[0]).for_each(|word| *word ^= odd);
        };
        if let Some(settled) = so_far {
            return out.fill(spread(settled));
        }
        let (alternation, first) = (odd & spread(of_zero[usize::from(!constant)]), bits::find(words, len, constant));
        out.iter_mut().zip(words).for_each(|(out, word)| *out = word ^ alternation);
        state.set(first.map(|first| {
            let (settled, after) =
                (of_zero[usize::from(constant)] ^ bits::get(&[alternation], first % WORD), !1 << (first % WORD));
            out[first / WORD] = out[first / WORD] & !after | spread(settled) & after;
            out[first / WORD + 1..].fill(spread(settled));
            settled
        }));
    })
}

/// Puts a function between some streams of one length, from the right.
pub fn between(primitive: Primitive, items: impl DoubleEndedIterator<Item = Stream>) -> Option<Stream> {
    let mut items = items.rev();
    let last = items.next()?;
    items.try_fold(last, |total, item| scalar::dyadic(primitive, &item, &total).map(Stream::shallow))
}

/// `N F/V`, if V has a window.
pub fn windows(primitive: Primitive, size: i64, stream: &Stream) -> Option<Stream> {
    let width = Some(size.unsigned_abs() as usize).filter(|width| (1..=stream.len).contains(width))?;
    let count = stream.len - width + 1;
    if width <= NARROW_WINDOW {
        let stream = stream.shareable();
        let item = |place: usize| stream.slice(if size < 0 { width - 1 - place } else { place }, count);
        return between(primitive, (0..width).map(item));
    }
    let bounds = sum_bounds(stream.bounds, width).filter(|_| primitive == Add)?;
    // Each sum is the one before it, with one leaf more and one less.
    let stream = stream.shareable();
    let changes = scalar::dyadic(Subtract, &stream.slice(width, count - 1), &stream.slice(0, count - 1))?;
    let changes = arrange::join(&[Stream::constant(reduce(Add, &stream.slice(0, width))?, 1), changes])?;
    Some(scan(Add, &changes, count)?.bounded(bounds))
}
