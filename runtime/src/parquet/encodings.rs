//! Parquet's encodings of levels, of dictionary keys and of values. The entry points are [`hybrid`]
//! and [`to_plain`].
//!
//! No count in a page is trusted: a result grows only as the bytes bear it out.

use super::fault::{Fault, Read, damaged};
use crate::heap::{Buffer, Plain};
use parquet::basic::{Encoding, Type};

const CUT: &str = "a page has fewer values than it claims";

/// Splits off so many bytes.
pub fn take<'a>(data: &mut &'a [u8], len: usize) -> Read<&'a [u8]> {
    data.split_off(..len).ok_or_else(|| damaged(CUT))
}

/// Splits off some bytes that follow their count.
#[inline]
pub fn take_counted<'a>(data: &mut &'a [u8]) -> Read<&'a [u8]> {
    let (len, rest) = data.split_first_chunk().ok_or_else(|| damaged(CUT))?;
    *data = rest;
    take(data, u32::from_le_bytes(*len) as usize)
}

pub fn varint(data: &mut &[u8]) -> Read<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = take(data, 1)?[0];
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(damaged("a count has no end"))
}

pub fn zigzag(data: &mut &[u8]) -> Read<i64> {
    varint(data).map(|coded| (coded >> 1) as i64 ^ -((coded & 1) as i64))
}

/// The bytes from a place on, with zeros past the end.
#[inline(always)]
fn window<const LEN: usize>(data: &[u8], at: usize) -> [u8; LEN] {
    let rest = data.get(at..).unwrap_or_default();
    rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)))
}

/// A level or a key.
pub trait Small: Plain {
    fn from_low_bits(bits: u64) -> Self;
}

impl Small for u8 {
    fn from_low_bits(bits: u64) -> Self {
        bits as Self
    }
}

impl Small for u32 {
    fn from_low_bits(bits: u64) -> Self {
        bits as Self
    }
}

/// Appends integers of up to 32 bits each, which lie side by side.
fn unpack<T: Small>(data: &[u8], width: usize, count: usize, out: &mut Buffer<T>) -> Read<()> {
    if (count * width).div_ceil(8) > data.len() {
        return Err(damaged(CUT));
    }
    let (start, mask) = (out.len(), (1 << width) - 1);
    out.resize(start + count.next_multiple_of(8), T::from_low_bits(0));
    for (number, eight) in out[start..].as_chunks_mut::<8>().0.iter_mut().enumerate() {
        if width <= 8 {
            let bits = u64::from_le_bytes(window(data, number * width));
            *eight = std::array::from_fn(|at| T::from_low_bits(bits >> (at * width) & mask));
        } else {
            let bytes: [u8; 40] = window(data, number * width);
            let bits = |bit: usize| u64::from_le_bytes(window(&bytes, bit / 8 % 32)) >> (bit % 8);
            *eight = std::array::from_fn(|at| T::from_low_bits(bits(at * width) & mask));
        }
    }
    out.resize(start + count, T::from_low_bits(0));
    Ok(())
}

/// Runs of one integer, and of packed ones.
pub fn hybrid<T: Small>(mut data: &[u8], width: usize, count: usize) -> Read<Buffer<T>> {
    if width > 8 * size_of::<T>() {
        return Err(damaged("a page has keys of more than 32 bits"));
    }
    let mut out = Buffer::with_capacity(count.min(1 << 20) + 8);
    while out.len() < count {
        let (header, left) = (varint(&mut data)? as usize, count - out.len());
        if header & 1 == 1 {
            unpack(data, width, (header / 2).saturating_mul(8).min(left), &mut out)?;
            data = data.get((header / 2).saturating_mul(width)..).unwrap_or_default();
        } else {
            let value = u64::from_le_bytes(window(take(&mut data, width.div_ceil(8))?, 0));
            out.resize(out.len() + (header / 2).min(left), T::from_low_bits(value));
        }
    }
    Ok(out)
}

/// Integers as blocks of packed differences.
fn deltas(data: &mut &[u8], count: usize) -> Read<Buffer<i64>> {
    let (block, parts, total) = (varint(data)? as usize, varint(data)? as usize, varint(data)? as usize);
    let (mut last, mut out) = (zigzag(data)?, Buffer::new());
    let each = block.checked_div(parts).filter(|&each| each > 0 && each % 8 == 0 && total == count);
    let each = each.ok_or_else(|| damaged("a page of differences has a wrong header"))?;
    out.resize(count.min(1), last);
    while out.len() < count {
        let least = zigzag(data)?;
        for width in take(data, parts)?.iter().map(|&width| usize::from(width)) {
            let wanted = each.min(count - out.len());
            if wanted > 0 && (width > 64 || (wanted * width).div_ceil(8) > data.len()) {
                return Err(damaged(CUT));
            }
            out.extend((0..wanted).map(|at| {
                let bits = u128::from_le_bytes(window(data, at * width / 8)) >> (at * width % 8);
                last = last.wrapping_add(least).wrapping_add((bits & ((1 << width) - 1)) as i64);
                last
            }));
            if wanted > 0 {
                *data = data.get((each / 8).saturating_mul(width)..).unwrap_or_default();
            }
        }
    }
    Ok(out)
}

/// Strings as their lengths and then their bytes. Each starts with some of the one before it, if `are_shared`.
fn strings(mut data: &[u8], count: usize, are_shared: bool, width: Option<usize>) -> Read<Buffer<u8>> {
    let shared = if are_shared { deltas(&mut data, count)? } else { Buffer::new() };
    let (lengths, mut out, mut last) = (deltas(&mut data, count)?, Buffer::new(), 0..0);
    for (number, &len) in lengths.iter().enumerate() {
        let (kept, rest) =
            (shared.get(number).map_or(0, |&kept| kept as u32 as usize), take(&mut data, len as u32 as usize)?);
        if kept > last.len() || width.is_some_and(|width| width != kept + rest.len()) {
            return Err(damaged("a string has a wrong length"));
        }
        if width.is_none() {
            out.extend_from_slice(&((kept + rest.len()) as u32).to_le_bytes());
        }
        let start = out.len();
        out.resize(start + kept, 0);
        out.copy_within(last.start..last.start + kept, start);
        out.extend_from_slice(rest);
        last = start..out.len();
    }
    Ok(out)
}

/// So many values in the plain encoding, but with a byte for each boolean. `width` is that of each, if they have one.
pub fn to_plain(
    mut data: &[u8],
    encoding: Encoding,
    (physical, width): (Type, Option<usize>),
    count: usize,
) -> Read<Buffer<u8>> {
    let mut out = Buffer::new();
    match (encoding, physical, width) {
        (Encoding::PLAIN, Type::BOOLEAN, _) => unpack(data, 1, count, &mut out)?,
        (Encoding::RLE, Type::BOOLEAN, _) => out = hybrid(take_counted(&mut data)?, 1, count)?,
        (Encoding::DELTA_BINARY_PACKED, Type::INT32 | Type::INT64, Some(width)) => {
            deltas(&mut data, count)?.iter().for_each(|value| out.extend_from_slice(&value.to_le_bytes()[..width]));
        }
        (
            Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY,
            Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY,
            _,
        ) => {
            out = strings(data, count, encoding == Encoding::DELTA_BYTE_ARRAY, width)?;
        }
        (Encoding::BYTE_STREAM_SPLIT, _, Some(width)) if data.len() == count * width => {
            out.resize(data.len(), 0);
            for (place, stream) in data.chunks(count.max(1)).enumerate() {
                out[place..].iter_mut().step_by(width).zip(stream).for_each(|(to, &byte)| *to = byte);
            }
        }
        (Encoding::BYTE_STREAM_SPLIT, ..) => return Err(damaged(CUT)),
        _ => return Err(Fault::Unread(format!("values of the type {physical} in the encoding {encoding}"))),
    }
    Ok(out)
}
