//! Streams that rearrange the leaves of others.
//!
//! - Long runs are **pieces**: each is written straight into the tile, and bits at any place.
//! - The columns of short rows are shuffled, and put together again leaf by leaf.
//! - A look-up in a table of a few small entries stays in registers. Any other is a gather.

use super::bits::{self, WORD};
use super::lanes::{self, Lane, Unit, with_lane};
use super::room::{Room, SLACK};
use super::shuffle::{ByteTable, RowShuffle};
use super::stream::Stream;
use super::tuning;
use crate::heap::{Bounds, Buffer, PADDING, Width};
use crate::process::cpu::vectorised;

/// The most leaves that a row of [`columns`] or [`interleave`] may have.
pub const MOST_COLUMNS: usize = 64;

/// The leaves from some place on: `len` of them, from `start` in one of the sources.
pub struct Piece {
    pub source: usize,
    pub start: usize,
    pub len: usize,
}

/// The width and the bounds that some streams share. There are some.
fn common(streams: &[Stream]) -> (Width, Bounds) {
    let bounds = streams.iter().map(|stream| stream.bounds).reduce(Bounds::union).expect("there is a stream");
    let varying = streams.iter().filter(|stream| stream.as_progression().is_none());
    (varying.max_by_key(|stream| stream.len).map_or(Width::Bit, |longest| longest.width).max(bounds.width()), bounds)
}

/// A sequential source must come in order, and once.
pub fn pieces(len: usize, sources: &[Stream], locate: impl Fn(usize) -> Piece + Sync + 'static) -> Stream {
    let (width, bounds) = common(sources);
    let sources: Vec<Stream> = sources.iter().map(|source| source.at(width)).collect();
    match width {
        Width::Bit => pieces_of(len, bounds, sources, Box::new(locate), |source, start, len, out, place| {
            bits::append(out, place, source.read(start, len, &mut Room::new()), len)
        }),
        // SAFETY: the source has this width.
        _ => with_lane!(width, |T| pieces_of::<T>(
            len,
            bounds,
            sources,
            Box::new(locate),
            |source, start, len, out, place| unsafe {
                source.write(start, len, out[place..place + len].as_mut_ptr().cast())
            }
        )),
    }
}

/// `put` writes a number of leaves from a start in a source to a place in the tile.
fn pieces_of<T: Unit>(
    len: usize,
    bounds: Bounds,
    sources: Vec<Stream>,
    locate: Box<dyn Fn(usize) -> Piece + Sync>,
    put: impl Fn(&Stream, usize, usize, &mut [T], usize) + Sync + 'static,
) -> Stream {
    let inputs = sources.clone();
    Stream::computed(len, bounds, &inputs.iter().collect::<Vec<_>>(), move |start, len, out| {
        let mut done = 0;
        while done < len {
            let piece = locate(start + done);
            let count = piece.len.min(len - done);
            put(&sources[piece.source], piece.start, count, out, done);
            done += count;
        }
    })
}

/// End to end. There are some.
pub fn join(parts: &[Stream]) -> Option<Stream> {
    let filled: Vec<Stream> = parts.iter().filter(|part| part.len > 0).cloned().collect();
    if filled.len() <= 1 {
        return filled.first().or(parts.first()).cloned();
    }
    let mut starts = vec![0_usize];
    for part in &filled {
        starts.push(starts.last()?.checked_add(part.len)?);
    }
    Some(pieces(*starts.last()?, &filled, move |place| {
        let source = starts.partition_point(|&start| start <= place) - 1;
        Piece { source, start: place - starts[source], len: starts[source + 1] - place }
    }))
}

/// `len` leaves from a place on, which may be outside the stream. Those that are outside are `fill`.
pub fn window(stream: &Stream, start: i64, len: usize, fill: i64) -> Option<Stream> {
    let before = (start.min(0).unsigned_abs() as usize).min(len);
    let first = (start.max(0) as usize).min(stream.len);
    let own = (stream.len - first).min(len - before);
    join(&[Stream::constant(fill, before), stream.slice(first, own), Stream::constant(fill, len - before - own)])
}

/// Of one that is not empty.
pub fn rotate(stream: &Stream, count: i64) -> Option<Stream> {
    let (stream, first) = (stream.addressable(), count.rem_euclid(stream.len as i64) as usize);
    join(&[stream.slice(first, stream.len - first), stream.slice(0, first)])
}

/// Of one that is not empty.
pub fn cycle(stream: &Stream, len: usize) -> Option<Stream> {
    /// In bits.
    const SHORTEST_PERIOD: usize = 1 << 14;
    if let Some(value) = stream.as_constant() {
        return Some(Stream::constant(value, len));
    }
    if len <= stream.len {
        return Some(stream.slice(0, len));
    }
    let mut period = stream.stored();
    while period.len < len && period.len * period.width.bits() < SHORTEST_PERIOD {
        period = join(&vec![period; 8])?.stored();
    }
    let size = period.len;
    Some(pieces(len, &[period], move |place| Piece { source: 0, start: place % size, len: size - place % size }))
}

/// Each leaf so many times.
pub fn stretch(stream: &Stream, times: usize) -> Option<Stream> {
    let (from, len) = (stream.in_lanes(), stream.len.checked_mul(times)?);
    if !tuning::is_long_row(times) {
        return interleave(&vec![from; times]);
    }
    Some(with_lane!(from.width, |T| Stream::computed(
        len,
        from.bounds,
        &[&from.clone()],
        move |start, _, out: &mut [T]| {
            let (leaves, (first, rest)) =
                (&from.leaves::<T>()[start / times..], out.split_at_mut(out.len().min(times - start % times)));
            vectorised!(move {
                for (run, &leaf) in [first].into_iter().chain(rest.chunks_mut(times)).zip(leaves) {
                    run.fill(leaf);
                }
            })
        }
    )))
}

pub fn reverse(stream: &Stream) -> Stream {
    let turned = |(first, step): (i64, i64)| {
        Stream::progression(
            first.checked_add(step.checked_mul(stream.len as i64 - 1)?)?,
            step.checked_neg()?,
            stream.len,
        )
    };
    if let Some(progression) = stream.as_progression().and_then(turned) {
        return progression;
    }
    let (from, all) = (stream.addressable(), stream.len);
    let (bounds, inputs) = (from.bounds, [&from.clone()]);
    match from.width {
        Width::Bit => Stream::computed(all, bounds, &inputs, move |start, len, out: &mut [u64]| {
            let (room, scratch) = (&mut Room::new(), &mut Room::new());
            bits::reverse(from.read(all - start - len, len, room), len, scratch.first(out.len()), out)
        }),
        width => with_lane!(width, |T| Stream::computed(all, bounds, &inputs, move |start, len, out| {
            lanes::reverse::<T>(from.read(all - start - len, len, &mut Room::new()), out)
        })),
    }
}

/// The leaves at some places in each row of a rectangle. It has been stored, unless it is in bits.
pub fn columns(stream: &Stream, row_len: usize, picks: &[usize]) -> Stream {
    assert!((1..=MOST_COLUMNS).contains(&picks.len()) && picks.iter().all(|&pick| pick < row_len));
    let len = stream.len / row_len * picks.len();
    if stream.width == Width::Bit && row_len > WORD {
        let (from, picks) = (stream.stored(), picks.to_vec());
        return Stream::computed(len, from.bounds, &[&from.clone()], move |start, _, out: &mut [i8]| {
            let place = |number: usize| number / picks.len() * row_len + picks[number % picks.len()];
            (start..).zip(out).for_each(|(number, out)| *out = bits::get(from.leaves(), place(number)).into());
        });
    }
    let from = stream.in_lanes();
    with_lane!(from.width, |T| columns_of::<T>(from, len, row_len, picks.to_vec()))
}

fn columns_of<T: Lane>(from: Stream, len: usize, row_len: usize, picks: Vec<usize>) -> Stream {
    let size = size_of::<T>();
    let bytes: Vec<usize> = picks.iter().flat_map(|pick| pick * size..(pick + 1) * size).collect();
    let shuffle = RowShuffle::new(row_len * size, &bytes);
    Stream::computed(len, from.bounds, &[&from.clone()], move |start, len, out: &mut [T]| {
        let (first, skipped) = (start / picks.len(), start % picks.len());
        let count = (skipped + len).div_ceil(picks.len());
        let rows = &from.leaves::<T>()[first * row_len..][..count * row_len];
        if let Some(shuffle) = &shuffle {
            const { assert!(3 * PADDING <= SLACK) };
            let room = &mut Room::new();
            let picked = room.first::<T>(count * picks.len() + PADDING / size);
            // SAFETY: padding follows stored leaves, and the room has it too.
            unsafe { shuffle.apply(rows.as_ptr().cast(), count, picked.as_mut_ptr().cast()) };
            return out.copy_from_slice(&picked[skipped..skipped + len]);
        }
        for (column, &pick) in picks.iter().enumerate() {
            let (row, place) = (usize::from(column < skipped), (column + picks.len() - skipped) % picks.len());
            let places = out.iter_mut().skip(place).step_by(picks.len());
            places.zip(rows.chunks_exact(row_len).skip(row)).for_each(|(out, row)| *out = row[pick]);
        }
    })
}

/// A leaf of each in turn. They are equally long.
pub fn interleave(parts: &[Stream]) -> Option<Stream> {
    let ((width, bounds), count) = (common(parts), parts.len());
    let len = parts[0].len.checked_mul(count)?;
    Some(with_lane!(width, |T| {
        let parts: Vec<Stream> = parts.iter().map(|part| part.addressable().at(T::WIDTH)).collect();
        let inputs = parts.clone();
        Stream::computed(len, bounds, &inputs.iter().collect::<Vec<_>>(), move |start, len, out: &mut [T]| {
            let room = &mut Room::new();
            for place in 0..count.min(len) {
                let leaves =
                    parts[(start + place) % count].read((start + place) / count, (len - place).div_ceil(count), room);
                out[place..].chunks_mut(count).zip(leaves).for_each(|(row, &leaf)| row[0] = leaf);
            }
        })
    }))
}

/// The entries of a table whose first has the index `origin`. `None` if an index may be outside it.
pub fn look_up(table: &Stream, origin: i64, indices: &Stream) -> Option<Stream> {
    let valid = Bounds { low: origin, high: origin.checked_add(table.len as i64 - 1)? };
    let indices = if indices.bounds.within(valid) { indices.clone() } else { indices.stored() };
    let Bounds { low, high } = Some(indices.bounds).filter(|bounds| bounds.within(valid))?;
    let used = table.slice((low - origin) as usize, indices.bounds.span());
    // The bounds of no indices still span an entry.
    match indices.as_progression().filter(|_| indices.len > 0) {
        Some((_, 1)) => return Some(used),
        Some((_, -1)) => return Some(reverse(&used)),
        _ => {}
    }
    if used.len <= 256 && used.bounds.width() <= Width::I8 {
        let entries: Buffer<i8> = used.to_buffer();
        let (bytes, bounds) = (ByteTable::new((low..=high).zip(entries.iter().copied())), lanes::measure(&entries));
        return Some(indices.map(bounds, move |indices, out| bytes.look_up(indices, out)));
    }
    if indices.bounds.width() > Width::I32 {
        return None;
    }
    Some(match table.bounds.width() {
        Width::Bit => {
            let table = table.stored();
            indices.map(table.bounds, move |indices: &[i32], out: &mut [i8]| {
                let words = table.leaves();
                out.iter_mut()
                    .zip(indices)
                    .for_each(|(out, &at)| *out = bits::get(words, (at.get() - origin) as usize).into());
            })
        }
        _ => {
            let used = used.in_lanes();
            with_lane!(used.width, |T| indices
                .map(used.bounds, move |indices: &[i32], out: &mut [T]| { gather(used.leaves(), low, indices, out) }))
        }
    })
}

/// The indices are within the entries, whose first has the index `low`.
fn gather<T: Lane>(entries: &[T], low: i64, indices: &[i32], out: &mut [T]) {
    for (out, &index) in out.iter_mut().zip(indices) {
        *out = entries[(i64::from(index) - low) as usize];
    }
}
