//! The transpose of a rectangle.
//!
//! - With few columns, each is a stream, and with few rows those are interleaved.
//! - Two, four or eight columns are parted in one pass, by rounds that take every other leaf.
//! - Any other goes in squares that fit the registers: of 64 bits a side, whose quarters are swapped
//!   in six rounds, or of 16 bytes a side, whose rows are interleaved.

use super::arrange;
use super::bits::{self, WORD};
use super::lanes::{Lane, unzip, with_lane};
use super::room::Room;
use super::stream::Stream;
use crate::heap::{Buffer, Width};
use crate::kernels::booleans::blocks::first_bits;
use crate::process::cpu::vectorised;
use std::slice::from_raw_parts_mut;

/// The bytes on a side of a square.
const SIDE: usize = 16;

pub fn transpose(stream: &Stream, rows: usize, columns: usize) -> Option<Stream> {
    if columns < SIDE {
        let stream = stream.in_lanes();
        if columns > 1 && columns.is_power_of_two() && stream.len >= columns * SIDE {
            let (len, bounds) = (stream.len, stream.bounds);
            return Some(with_lane!(stream.width, |T| Stream::from_buffer(
                parted::<T>(stream.leaves(), columns),
                len,
                bounds
            )));
        }
        return arrange::join(
            &(0..columns).map(|column| arrange::columns(&stream, columns, &[column])).collect::<Vec<_>>(),
        );
    }
    if rows < SIDE {
        let stream = stream.addressable();
        return arrange::interleave(&(0..rows).map(|row| stream.slice(row * columns, columns)).collect::<Vec<_>>());
    }
    let stream = stream.stored();
    Some(match stream.width {
        Width::Bit => Stream::from_buffer(of_bits(stream.leaves(), rows, columns), stream.len, stream.bounds),
        width => with_lane!(width, |T| Stream::from_buffer(
            of_lanes::<T>(stream.leaves(), rows, columns),
            stream.len,
            stream.bounds
        )),
    })
}

/// The columns are a power of two, from 2 up.
fn parted<T: Lane>(from: &[T], columns: usize) -> Buffer<T> {
    /// In bytes.
    const PIECE: usize = 8192;
    let (rows, mut all) = (from.len() / columns, Buffer::<T>::with_capacity(from.len()));
    let (height, to) = (PIECE / size_of::<T>() / columns, all.spare());
    // SAFETY: each piece writes its rows of every column.
    unsafe {
        for (top, piece) in (0..).step_by(height).zip(from.chunks(height * columns)) {
            part(piece, columns, to.add(top), rows);
        }
        all.set_len(from.len());
    }
    all
}

/// # Safety
/// The leaves fit a room, and each column has its place `stride` after the one before.
unsafe fn part<T: Lane>(leaves: &[T], columns: usize, to: *mut T, stride: usize) {
    let (half, room) = (leaves.len() / 2, &mut Room::new());
    // SAFETY: the odd columns lie between the even ones.
    unsafe {
        if columns == 2 {
            return unzip(leaves, from_raw_parts_mut(to, half), from_raw_parts_mut(to.add(stride), half));
        }
        let (even, odd) = room.first(leaves.len()).split_at_mut(half);
        unzip(leaves, even, odd);
        part(even, columns / 2, to, 2 * stride);
        part(odd, columns / 2, to.add(stride), 2 * stride);
    }
}

fn of_bits(from: &[u64], rows: usize, columns: usize) -> Buffer<u64> {
    let mut all = Buffer::filled(from.len() + 1, 0);
    let out = &mut *all;
    vectorised!(for top in (0..rows).step_by(WORD) {
        for left in (0..columns).step_by(WORD) {
            let mut square = [0; WORD];
            for (word, row) in square.iter_mut().zip(top..rows) {
                *word = bits::word_at(from, row * columns + left);
            }
            swap_quarters::<32>(&mut square);
            swap_quarters::<16>(&mut square);
            swap_quarters::<8>(&mut square);
            swap_quarters::<4>(&mut square);
            swap_quarters::<2>(&mut square);
            swap_quarters::<1>(&mut square);
            for (&word, column) in square.iter().zip(left..columns) {
                let place = column * rows + top;
                let shifted = u128::from(word & first_bits(rows - top)) << (place % WORD);
                out[place / WORD] |= shifted as u64;
                out[place / WORD + 1] |= (shifted >> WORD) as u64;
            }
        }
    });
    all.resize(from.len(), 0);
    all
}

/// In each square of `2×HALF` bits a side, swaps the two quarters that are off the diagonal.
#[inline(always)]
fn swap_quarters<const HALF: usize>(square: &mut [u64; WORD]) {
    let mask = u64::MAX / ((1 << HALF) + 1);
    for pair in 0..WORD / 2 {
        let upper = pair / HALF * 2 * HALF + pair % HALF;
        let difference = (square[upper] >> HALF ^ square[upper + HALF]) & mask;
        square[upper] ^= difference << HALF;
        square[upper + HALF] ^= difference;
    }
}

/// Both sides are at least those of a square. The last squares overlap those before them.
fn of_lanes<T: Lane>(from: &[T], rows: usize, columns: usize) -> Buffer<T> {
    /// So many rows are done together, to write whole lines of the cache.
    const BAND: usize = 64;
    let (side, mut out) = (SIDE / size_of::<T>(), Buffer::<T>::with_capacity(from.len()));
    assert!(rows.min(columns) >= side && from.len() == rows * columns);
    let to = out.spare();
    // SAFETY: each square is within both rectangles, and the squares cover them.
    unsafe {
        for band in (0..rows).step_by(BAND) {
            for left in (0..columns).step_by(side).map(|left| left.min(columns - side)) {
                for top in (band..rows.min(band + BAND)).step_by(side).map(|top| top.min(rows - side)) {
                    square(from.as_ptr().add(top * columns + left), columns, to.add(left * rows + top), rows);
                }
            }
        }
        out.set_len(from.len());
    }
    out
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
unsafe fn square<T: Lane>(from: *const T, from_stride: usize, to: *mut T, to_stride: usize) {
    let side = SIDE / size_of::<T>();
    for (row, column) in (0..side * side).map(|place| (place / side, place % side)) {
        // SAFETY: the caller has a square at both.
        unsafe { to.add(column * to_stride + row).write(from.add(row * from_stride + column).read()) };
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn square<T: Lane>(from: *const T, from_stride: usize, to: *mut T, to_stride: usize) {
    use std::arch::x86_64::*;
    let side = SIDE / size_of::<T>();
    // SAFETY: the caller has a square at both, and every x86-64 has SSE2.
    unsafe {
        let mut rows = [_mm_setzero_si128(); SIDE];
        (0..side).for_each(|row| rows[row] = _mm_loadu_si128(from.add(row * from_stride).cast()));
        for _ in 0..side.ilog2() {
            let before = rows;
            for row in 0..side / 2 {
                let (a, b) = (before[row], before[row + side / 2]);
                (rows[2 * row], rows[2 * row + 1]) = match size_of::<T>() {
                    1 => (_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)),
                    2 => (_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b)),
                    4 => (_mm_unpacklo_epi32(a, b), _mm_unpackhi_epi32(a, b)),
                    _ => (_mm_unpacklo_epi64(a, b), _mm_unpackhi_epi64(a, b)),
                };
            }
        }
        (0..side).for_each(|row| _mm_storeu_si128(to.add(row * to_stride).cast(), rows[row]));
    }
}
