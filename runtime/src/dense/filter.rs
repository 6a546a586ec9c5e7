//! Replicate, where and expand.
//!
//! - A mask is read as bits, by the kernels of `compress`. Indices are written without being read.
//! - A small count writes a fixed number of copies, of which the next item overwrites the spare ones.
//! - A reduction of a filter takes a part at a time, and so needs no memory for the whole.

use super::bits::{self, WORD};
use super::lanes::{Lane, Unit, with_lane};
use super::room::Room;
use super::stream::Stream;
use super::{arrange, fold, scalar, tuning};
use crate::heap::{Bounds, Buffer, Width};
use crate::kernels::structure::compress::{self, Bits, OVERSHOOT};
use crate::language::primitive::Primitive;
use crate::process::cpu::vectorised;

/// How many copies are written at a time.
const COPIES: usize = 16;

/// They are equally long.
pub fn replicate(counts: &Stream, items: &Stream) -> Option<Stream> {
    let counts = counts.stored();
    if counts.bounds.low < 0 || counts.bounds.width() > Width::I32 {
        return None;
    }
    let total = fold::reduce(Primitive::Add, &counts)? as usize;
    let kept = match (counts.is_boolean(), items.as_progression()) {
        (_, Some((value, 0))) => Stream::constant(value, total),
        (true, Some((first, 1))) if items.bounds.width() <= Width::I32 => {
            places(&counts.stored(), total, first, items.bounds)
        }
        (true, _) if items.width == Width::Bit => compress_bits(&counts.stored(), total, items),
        (true, _) => with_lane!(items.width, |T| compress_lanes::<T>(&counts.stored(), total, items)),
        (false, _) => with_lane!(items.width, |T| copies::<T>(&counts, total, items)),
    };
    Some(if items.is_loose { kept.loose() } else { kept })
}

fn places(mask: &Stream, total: usize, first: i64, bounds: Bounds) -> Stream {
    let mut out = Buffer::<i32>::with_capacity(total + OVERSHOOT);
    // SAFETY: there is room, and `places` initialises what it counts.
    unsafe {
        let kept = compress::places(Bits { words: mask.leaves(), len: mask.len }, first, out.spare());
        out.set_len(kept);
    }
    tuning::note_work(mask.len);
    Stream::from_buffer(out, total, bounds)
}

fn compress_bits(mask: &Stream, total: usize, items: &Stream) -> Stream {
    let (mut out, mut kept) = (Buffer::filled(total / WORD + 1, 0), 0);
    items.each(|start, len, words| kept = bits::compress(&mask.leaves()[start / WORD..], words, len, &mut out, kept));
    out.resize(total.div_ceil(WORD), 0);
    Stream::from_buffer(out, total, items.bounds)
}

fn compress_lanes<T: Lane>(mask: &Stream, total: usize, items: &Stream) -> Stream {
    let mut out = Buffer::<T>::with_capacity(total + OVERSHOOT);
    // SAFETY: padding follows a tile, there is room, and `compress` initialises what it counts.
    items.each(|start, len, tile| unsafe {
        let kept = compress::compress(Bits { words: &mask.leaves()[start / WORD..], len }, tile, out.spare());
        out.set_len(out.len() + kept);
    });
    Stream::from_buffer(out, total, items.bounds)
}

fn copies<T: Lane>(counts: &Stream, total: usize, items: &Stream) -> Stream {
    let (mut out, room) = (Buffer::<T>::with_capacity(total.saturating_add(COPIES)), &mut Room::new());
    let (counts, mut next) = (counts.at(i32::WIDTH), out.spare());
    items.each(|start, len, tile: &[T]| {
        for (first, len) in counts.tiles(start..start + len) {
            let counts = counts.read::<i32>(first, len, room);
            // SAFETY: the counts are not negative and add up to the total, past which there is room for one write.
            next = vectorised!(unsafe {
                let mut next = next;
                for (&count, &item) in counts.iter().zip(&tile[first - start..]) {
                    next.cast::<[T; COPIES]>().write([item; COPIES]);
                    for done in (COPIES..count as usize).step_by(COPIES) {
                        next.add(done).cast::<[T; COPIES]>().write([item; COPIES]);
                    }
                    next = next.add(count as usize);
                }
                next
            });
        }
    });
    // SAFETY: they have been written.
    unsafe { out.set_len(total) };
    Stream::from_buffer(out, total, items.bounds)
}

/// `F/MASK/ITEMS`.
pub fn reduce(primitive: Primitive, mask: &Stream, items: &Stream) -> Option<i64> {
    use Primitive::*;
    let size = tuning::tile(1 << 17);
    if !matches!(primitive, Add | Minimum | Maximum) {
        return fold::reduce(primitive, &replicate(mask, items)?);
    }
    let (mask, items, mut totals) = (mask.addressable(), items.addressable(), Vec::new());
    for start in (0..mask.len).step_by(size) {
        let len = size.min(mask.len - start);
        let kept = replicate(&mask.slice(start, len), &items.slice(start, len))?;
        if kept.len > 0 {
            totals.push(fold::reduce(primitive, &kept)?);
        }
    }
    fold::reduce(primitive, &Stream::of(&totals))
}

pub fn expand(mask: &Stream, items: &Stream, fill: i64) -> Option<Stream> {
    let mask = Some(mask.stored()).filter(|mask| mask.is_boolean() && fold::count(mask) == items.len)?;
    let numbers = scalar::dyadic(Primitive::Multiply, &mask, &fold::scan(Primitive::Add, &mask, mask.len)?)?;
    let numbers = numbers.bounded(Bounds { low: 0, high: items.len as i64 });
    arrange::look_up(&arrange::join(&[Stream::constant(fill, 1), items.clone()])?, 0, &numbers)
}
