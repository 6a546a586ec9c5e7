//! Compress and where, by a mask of bits, of bytes or of a test of bytes, 64 at a time.
//!
//! - A block that is all kept is copied.
//! - A sparse block is walked bit by bit, in a fixed number of steps.
//! - A dense one goes in eights, through a table of the places that each eight keeps: as byte or
//!   lane shuffles with AVX2, and else as stores without a branch.
//! - AVX-512 has an instruction that compresses a whole vector.
//!
//! When both sides of `M/V` have the same rows, the rows do not matter: one pass takes all the leaves.

use crate::array::leaves::with_leaves;
use crate::array::{Array, PairedCells};
use crate::heap::{Buffer, Plain};
use crate::language::scalar::Kind;
use crate::process::cpu;

const BLOCK: usize = 64;
/// How many elements the kernels may write past those that they keep.
pub const OVERSHOOT: usize = 8;

/// For each eight bits, the places of the ones, a byte each.
pub static PLACES: [[u8; 8]; 256] = {
    let (mut table, mut bits) = ([[0; 8]; 256], 0);
    while bits < 256 {
        let (mut rest, mut kept) = (bits as u8, 0);
        while rest != 0 {
            table[bits][kept] = rest.trailing_zeros() as u8;
            (rest, kept) = (rest & (rest - 1), kept + 1);
        }
        bits += 1;
    }
    table
};

pub trait Mask: Copy {
    fn count(self) -> usize;

    fn get(self, place: usize) -> bool;

    /// The bits of the block at a start. Those past the end may be anything.
    ///
    /// # Safety
    /// It is within the mask, and padding follows one of bytes.
    unsafe fn block(self, start: usize) -> u64;
}

impl Mask for &[u8] {
    fn count(self) -> usize {
        self.len()
    }

    fn get(self, place: usize) -> bool {
        self[place] == 1
    }

    #[inline(always)]
    unsafe fn block(self, start: usize) -> u64 {
        // SAFETY: the condition is the same.
        unsafe { Test::new(self, Test::TRUE).block(start) }
    }
}

/// The mask of those bytes that are equal to one, or unequal.
#[derive(Clone, Copy)]
pub struct Test<'a> {
    bytes: &'a [u8],
    byte: u8,
    /// All ones for unequal.
    flip: u64,
}

impl<'a> Test<'a> {
    /// A test's word is one of these two, with the byte in its lowest bits.
    pub const EQUAL: u64 = 0;
    pub const UNEQUAL: u64 = 1 << 8;
    /// Of booleans.
    pub const TRUE: u64 = Self::EQUAL | 1;

    pub fn new(bytes: &'a [u8], word: u64) -> Self {
        Self { bytes, byte: word as u8, flip: if word & Self::UNEQUAL == 0 { 0 } else { u64::MAX } }
    }
}

impl Mask for Test<'_> {
    fn count(self) -> usize {
        self.bytes.len()
    }

    fn get(self, place: usize) -> bool {
        (self.bytes[place] == self.byte) == (self.flip == 0)
    }

    #[inline(always)]
    unsafe fn block(self, start: usize) -> u64 {
        // SAFETY: the block starts within the bytes, so it ends within the padding.
        let block = unsafe { self.bytes.as_ptr().add(start).cast::<[[u8; 16]; 4]>().read() };
        block.iter().rev().fold(0, |bits, sixteen| bits << 16 | equal_bits(sixteen, self.byte)) ^ self.flip
    }
}

#[derive(Clone, Copy)]
pub struct Bits<'a> {
    pub words: &'a [u64],
    pub len: usize,
}

impl Mask for Bits<'_> {
    fn count(self) -> usize {
        self.len
    }

    fn get(self, place: usize) -> bool {
        self.words[place / BLOCK] >> (place % BLOCK) & 1 == 1
    }

    #[inline(always)]
    unsafe fn block(self, start: usize) -> u64 {
        self.words[start / BLOCK]
    }
}

/// What a place is written as. It wraps.
pub trait Place: Plain {
    fn after(first: i64, distance: u8) -> Self;
}

impl Place for i64 {
    #[inline(always)]
    fn after(first: i64, distance: u8) -> Self {
        first.wrapping_add(distance.into())
    }
}

impl Place for i32 {
    #[inline(always)]
    fn after(first: i64, distance: u8) -> Self {
        (first as i32).wrapping_add(distance.into())
    }
}

/// Visits the start of each block of a mask, with its bits.
///
/// # Safety
/// Padding follows the mask.
#[inline(always)]
pub(super) unsafe fn each_block(mask: impl Mask, mut visit: impl FnMut(usize, u64)) {
    for start in (0..mask.count()).step_by(BLOCK) {
        // SAFETY: see above.
        visit(start, unsafe { mask.block(start) } & u64::MAX >> BLOCK.saturating_sub(mask.count() - start));
    }
}

/// # Safety
/// Padding follows the mask.
pub unsafe fn count_ones(mask: impl Mask) -> usize {
    let mut ones = 0;
    // SAFETY: see above.
    unsafe { each_block(mask, |_, bits| ones += bits.count_ones() as usize) };
    ones
}

#[inline(always)]
fn equal_bits(bytes: &[u8; 16], byte: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE2.
    unsafe {
        use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
        _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(bytes.as_ptr().cast()), _mm_set1_epi8(byte as i8))) as u64
    }
    #[cfg(not(target_arch = "x86_64"))]
    bytes.iter().rev().fold(0, |bits, &own| bits << 1 | u64::from(own == byte))
}

/// Visits the places of the lowest `STEPS` ones; past the last, some place in the block.
#[inline(always)]
fn walk<const STEPS: usize>(mut bits: u64, mut visit: impl FnMut(usize, usize)) -> u64 {
    for step in 0..STEPS {
        visit(step, bits.trailing_zeros() as usize % BLOCK);
        bits &= bits.wrapping_sub(1);
    }
    bits
}

/// Writes `first` plus the place of each 1, and gives their number.
///
/// # Safety
/// Padding follows the mask, and `to` has room for the result and the [`OVERSHOOT`].
pub unsafe fn places<P: Place>(mask: impl Mask, first: i64, to: *mut P) -> usize {
    cpu::dispatch(
        #[inline(always)]
        // SAFETY: no step writes more than the overshoot past the ones before it.
        || unsafe {
            let mut next = to;
            each_block(
                mask,
                #[inline(always)]
                |start, bits| {
                    let (first, ones, block_start) =
                        (first.wrapping_add(start as i64), bits.count_ones() as usize, next);
                    if ones <= 16 {
                        let write = |skip: usize| {
                            move |step: usize, place: usize| {
                                block_start.add(skip + step).write(P::after(first, place as u8))
                            }
                        };
                        let rest = walk::<4>(bits, write(0));
                        if ones > 4 {
                            let rest = walk::<8>(rest, write(4));
                            if ones > 12 {
                                walk::<4>(rest, write(12));
                            }
                        }
                    } else {
                        for (group, eight) in bits.to_le_bytes().into_iter().enumerate() {
                            for (kept, place) in PLACES[usize::from(eight)].into_iter().enumerate() {
                                next.add(kept).write(P::after(first.wrapping_add(8 * group as i64), place));
                            }
                            next = next.add(eight.count_ones() as usize);
                        }
                    }
                    next = block_start.add(ones);
                },
            );
            next.offset_from_unsigned(to)
        },
    )
}

/// Writes the items whose mask is 1, and gives their number.
///
/// # Safety
/// Padding follows the mask and the items, and `to` has room for the result, the [`OVERSHOOT`] and padding.
pub unsafe fn compress<T: Plain>(mask: impl Mask, items: &[T], to: *mut T) -> usize {
    assert_eq!(mask.count(), items.len());
    #[cfg(target_arch = "x86_64")]
    if cpu::has_avx512() && size_of::<T>() <= 8 {
        // SAFETY: the processor has AVX-512, and the rest is this function's own condition.
        return unsafe { x86::compress_whole_vectors(mask, items, to) };
    }
    #[cfg(target_arch = "x86_64")]
    if cpu::has_avx2() && size_of::<T>() <= 8 {
        // SAFETY: the processor has AVX2, and the rest is this function's own condition.
        return unsafe { x86::compress(mask, items, to) };
    }
    // SAFETY: only items within the slice are read.
    unsafe {
        compress_with(mask, items, to, |from, eight, to| {
            PLACES[usize::from(eight)]
                .iter()
                .enumerate()
                .for_each(|(kept, &place)| to.add(kept).write(from.add(place.into()).read()));
        })
    }
}

/// `squeeze` writes the kept ones of eight items, and may fill the rest of eight places.
#[inline(always)]
unsafe fn compress_with<T: Plain>(
    mask: impl Mask,
    items: &[T],
    to: *mut T,
    squeeze: impl Fn(*const T, u8, *mut T),
) -> usize {
    let mut next = to;
    // SAFETY: a group is read only if it starts within the items.
    unsafe {
        each_block(mask, |start, bits| {
            let (from, ones) = (items.as_ptr().add(start), bits.count_ones() as usize);
            if ones == BLOCK {
                next.copy_from_nonoverlapping(from, BLOCK);
            } else if ones <= 4 {
                walk::<4>(bits, |step, place| next.add(step).write(from.add(place).read()));
            } else {
                // Bytes stay within the padding to the end of the block, and so need no count.
                let groups = if size_of::<T>() == 1 { 8 } else { (items.len() - start).div_ceil(8).min(8) };
                let mut kept = 0;
                for (group, eight) in bits.to_le_bytes().into_iter().enumerate().take(groups) {
                    squeeze(from.add(8 * group), eight, next.add(kept));
                    kept += eight.count_ones() as usize;
                }
            }
            next = next.add(ones);
        });
        next.offset_from_unsigned(to)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{BLOCK, Mask, PLACES, Plain, compress_with, walk};
    use crate::kernels::booleans::blocks::first_bits;
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi1,bmi2,popcnt")]
    pub unsafe fn compress_whole_vectors<T: Plain>(mask: impl Mask, items: &[T], to: *mut T) -> usize {
        let (lanes, mut next) = (BLOCK / size_of::<T>(), to);
        // SAFETY: a vector is read only if it starts within the items, and is as long as the padding.
        // It is written within the result and the padding of its buffer.
        unsafe {
            for start in (0..mask.count()).step_by(BLOCK) {
                let rest = mask.count() - start;
                let bits = mask.block(start) & first_bits(rest);
                let (from, ones) = (items.as_ptr().add(start), bits.count_ones() as usize);
                if lanes < BLOCK && ones <= 4 {
                    walk::<4>(bits, |step, place| next.add(step).write(from.add(place).read()));
                    next = next.add(ones);
                    continue;
                }
                for first in (0..BLOCK).step_by(lanes).take_while(|&first| first < rest) {
                    let (vector, kept) =
                        (_mm512_loadu_si512(from.add(first).cast()), bits >> first & first_bits(lanes));
                    let squeezed = match size_of::<T>() {
                        1 => _mm512_maskz_compress_epi8(kept, vector),
                        2 => _mm512_maskz_compress_epi16(kept as u32, vector),
                        4 => _mm512_maskz_compress_epi32(kept as u16, vector),
                        _ => _mm512_maskz_compress_epi64(kept as u8, vector),
                    };
                    _mm512_storeu_si512(next.cast(), squeezed);
                    next = next.add(kept.count_ones() as usize);
                }
            }
            next.offset_from_unsigned(to)
        }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub unsafe fn compress<T: Plain>(mask: impl Mask, items: &[T], to: *mut T) -> usize {
        // SAFETY: eight items are at most as long as the padding, and the caller has made room.
        unsafe {
            let places = |bits: u8| _mm_loadl_epi64(PLACES[usize::from(bits)].as_ptr().cast());
            let lanes = |from: *const T, bits: u8, to: *mut T| {
                _mm256_storeu_si256(
                    to.cast(),
                    _mm256_permutevar8x32_epi32(_mm256_loadu_si256(from.cast()), _mm256_cvtepu8_epi32(places(bits))),
                );
            };
            // A wide item is two lanes, so each of four bits counts twice.
            const DOUBLED: [u8; 16] = [0, 3, 12, 15, 48, 51, 60, 63, 192, 195, 204, 207, 240, 243, 252, 255];
            compress_with(mask, items, to, |from, eight, to| match size_of::<T>() {
                1 => _mm_storel_epi64(to.cast(), _mm_shuffle_epi8(_mm_loadl_epi64(from.cast()), places(eight))),
                2 => {
                    let wide = _mm256_cvtepu16_epi32(_mm_loadu_si128(from.cast()));
                    let kept = _mm256_permutevar8x32_epi32(wide, _mm256_cvtepu8_epi32(places(eight)));
                    let (low, high) = (_mm256_castsi256_si128(kept), _mm256_extracti128_si256::<1>(kept));
                    _mm_storeu_si128(to.cast(), _mm_packus_epi32(low, high))
                }
                4 => lanes(from, eight, to),
                _ => {
                    lanes(from, DOUBLED[usize::from(eight & 15)], to);
                    lanes(from.add(4), DOUBLED[usize::from(eight >> 4)], to.add((eight & 15).count_ones() as usize));
                }
            })
        }
    }
}

/// How many ones a mask has before each of some places. No branch depends on how far apart those are.
///
/// # Safety
/// Padding follows the mask.
unsafe fn ones_before(mask: &[u8], places: &[usize]) -> Buffer<usize> {
    let (mut blocks, mut ones) = (Buffer::with_capacity(2 * (mask.len() / BLOCK + 2)), 0);
    // SAFETY: see above.
    unsafe {
        each_block(mask, |_, bits| {
            blocks.extend_from_slice(&[ones, bits]);
            ones += u64::from(bits.count_ones());
        });
    }
    blocks.extend_from_slice(&[ones, 0]);
    let (blocks, mut counts) = (blocks.as_chunks().0, Buffer::new());
    counts.extend(places.iter().map(|&place| {
        let [before, bits] = blocks[place / BLOCK];
        before as usize + (bits & ((1 << (place % BLOCK)) - 1)).count_ones() as usize
    }));
    counts
}

/// `M/V` for simple items of one type and a boolean mask of the same shape.
pub fn rows(both: &PairedCells) -> Option<Array> {
    let PairedCells { left, right, pairs } = *both;
    let in_step = matches!(&*pairs.runs, [run] if run.left_moves && run.right_moves && run.len == left.count());
    if !in_step || left.array.kind() != Kind::Bool || right.array.kind() == Kind::Mixed || right.rank() != 1 {
        return None;
    }
    if left.array.edges(left.level) != right.array.edges(right.level) {
        return None;
    }
    let mask = left.array.leaves::<u8>();
    // SAFETY: vectors are padded.
    let edges = unsafe { ones_before(mask, left.array.edges(left.level)) };
    let total = edges[edges.len() - 1];
    with_leaves!(right.array, |items| {
        let mut out = Buffer::with_capacity(total + OVERSHOOT);
        // SAFETY: vectors are padded, there is room, and `compress` initialises what it counts.
        unsafe {
            let kept = compress(mask, items, out.spare());
            out.set_len(kept);
        }
        Some(Array::rows(right.array.kind(), edges, out))
    })
}
