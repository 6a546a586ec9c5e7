//! Text, 64 bytes at a time, with a bit for each. The entry point is [`scan`].
//!
//! With AVX-512, one compress turns a block's bits into bytes or into places. With AVX2, a shuffle
//! closes up eight bytes at a time. Elsewhere a loop goes over the bits.

use crate::heap::Buffer;
use crate::process::cpu;
use std::ops::Range;

pub const BLOCK: usize = 64;

/// A bit for each place that holds the byte.
#[inline(always)]
pub fn places_of<const N: usize>(byte: u8, block: &[u8; N]) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};
        // SAFETY: every x86-64 has SSE2, and each load takes the 16 bytes of one chunk.
        let places = |chunk: &[u8; 16]| unsafe {
            _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128(chunk.as_ptr().cast()), _mm_set1_epi8(byte as i8)))
        };
        block.as_chunks().0.iter().rev().fold(0, |all, chunk| all << 16 | places(chunk) as u64)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        const LOW: u64 = u64::from_ne_bytes([0x7F; 8]);
        let places = |chunk: &[u8; 8]| {
            let other = u64::from_le_bytes(*chunk) ^ u64::from_ne_bytes([byte; 8]);
            (!(((other & LOW) + LOW) | other | LOW) >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        block.as_chunks().0.iter().rev().fold(0, |all, chunk| all << 8 | places(chunk))
    }
}

/// Visits each block with its start. The last is filled up with a byte that means nothing.
#[inline(always)]
pub fn each_block(text: &[u8], mut visit: impl FnMut(usize, &[u8; BLOCK])) {
    let ((blocks, rest), mut last) = (text.as_chunks(), [0xFF; BLOCK]);
    last[..rest.len()].copy_from_slice(rest);
    for number in 0..=blocks.len() {
        visit(number * BLOCK, blocks.get(number).unwrap_or(&last));
    }
}

/// So many of the lowest bits, or all.
#[inline(always)]
pub fn first_bits(count: usize) -> u64 {
    if count < BLOCK { (1 << count) - 1 } else { u64::MAX }
}

/// A bit for each place up to which there is an odd number of them.
#[inline(always)]
pub fn odd_so_far(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].iter().fold(bits, |odd, shift| odd ^ odd << shift)
}

/// The block that starts at a place in a text. Near the end that is `spare`, filled up with zeros.
#[inline(always)]
pub fn block_at<'a>(text: &'a [u8], start: usize, spare: &'a mut [u8; BLOCK]) -> &'a [u8; BLOCK] {
    if let Some(block) = text[start..].first_chunk() {
        return block;
    }
    *spare = [0; BLOCK];
    spare[..text.len() - start].copy_from_slice(&text[start..]);
    spare
}

#[inline(always)]
pub fn each_bit(mut bits: u64, mut visit: impl FnMut(u32)) {
    while bits != 0 {
        visit(bits.trailing_zeros());
        bits &= bits - 1;
    }
}

/// Knows which instructions the code around it is compiled for.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub struct Scanner {
    has_avx2: bool,
    has_avx512: bool,
}

/// Runs a closure, which should be marked `#[inline(always)]`, with the best instructions at hand.
#[inline(always)]
pub fn scan<T>(kernel: impl FnOnce(Scanner) -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the processor has what each call needs.
    unsafe {
        if cpu::has_avx512() {
            return cpu::with_avx512(
                #[inline(always)]
                || kernel(Scanner { has_avx2: true, has_avx512: true }),
            );
        }
        if cpu::has_avx2() {
            return cpu::with_avx2(
                #[inline(always)]
                || kernel(Scanner { has_avx2: true, has_avx512: false }),
            );
        }
    }
    kernel(Scanner { has_avx2: false, has_avx512: false })
}

/// Appends a number for each bit. They go in fours, so that the loop's end is easy to predict.
#[inline(always)]
fn push_bits(out: &mut Buffer<u32>, mut bits: u64, number: impl Fn(u64) -> u32) {
    out.reserve(BLOCK);
    let (count, mut to) = (out.len() + bits.count_ones() as usize, out.spare());
    // SAFETY: there is room for all the bits of a word, and those that count are written.
    unsafe {
        while bits != 0 {
            for _ in 0..4 {
                to.write(number(bits));
                (to, bits) = (to.add(1), bits & bits.wrapping_sub(1));
            }
        }
        out.set_len(count);
    }
}

impl Scanner {
    #[inline(always)]
    pub fn places_of(self, byte: u8, block: &[u8; BLOCK]) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx512 {
            // SAFETY: the processor has AVX-512.
            return unsafe { avx512::places_of(byte, block) };
        }
        places_of(byte, block)
    }

    /// Appends `first` plus the place of each bit.
    #[inline(always)]
    pub fn push_places(self, out: &mut Buffer<u32>, bits: u64, first: u32) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx512 {
            out.reserve(BLOCK);
            // SAFETY: the processor has AVX-512, and there is room for all the bits of a word.
            return unsafe {
                avx512::write_places(out.spare(), bits, first);
                out.set_len(out.len() + bits.count_ones() as usize);
            };
        }
        push_bits(out, bits, |bits| first + bits.trailing_zeros());
    }

    /// For each of some among all the bits, appends `before` plus how many there are up to it.
    #[inline(always)]
    pub fn push_counts(self, out: &mut Buffer<u32>, [some, all]: [u64; 2], before: u32) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx512 {
            // SAFETY: a processor with AVX-512 has BMI2.
            return self.push_places(out, unsafe { std::arch::x86_64::_pext_u64(some, all) }, before + 1);
        }
        push_bits(out, some, |bits| before + (all & (bits ^ bits.wrapping_sub(1))).count_ones());
    }

    /// Writes the bytes that have a bit to the start of `to`, perhaps with others after them. Gives how many.
    #[inline(always)]
    pub fn write_kept(self, to: &mut [u8], block: &[u8; BLOCK], mut kept: u64) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let (true, Some(to)) = (self.has_avx2, to.first_chunk_mut()) {
            // SAFETY: the processor has what each call needs.
            unsafe {
                if self.has_avx512 { avx512::write_kept(to, block, kept) } else { shuffle_kept(to, block, kept) }
            };
            return kept.count_ones() as usize;
        }
        let mut len = 0;
        while kept != 0 {
            let start = kept.trailing_zeros() as usize;
            let run = (kept >> start).trailing_ones() as usize;
            to[len..len + run].copy_from_slice(&block[start..start + run]);
            (len, kept) = (len + run, kept & kept.wrapping_add(1 << start));
        }
        len
    }

    /// For each cut, writes `before` plus the number of kept places below it, perhaps with others after them.
    #[inline(always)]
    pub fn write_ends(self, to: &mut [usize], [cuts, kept]: [u64; 2], before: usize) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx512 && to.len() >= cuts.count_ones() as usize + 8 {
            // SAFETY: the processor has AVX-512 and so BMI2, and there is room.
            return unsafe {
                avx512::write_gaps(to.as_mut_ptr(), std::arch::x86_64::_pext_u64(cuts, cuts | kept), before)
            };
        }
        let (count, mut rest) = (cuts.count_ones() as usize, cuts);
        let mut write = |end: &mut usize| {
            *end = before + (kept & !rest & rest.wrapping_sub(1)).count_ones() as usize;
            rest &= rest.wrapping_sub(1);
        };
        // In fours, the loop's end is easier to predict.
        match to.get_mut(..count.next_multiple_of(4)) {
            Some(room) => room.as_chunks_mut::<4>().0.iter_mut().for_each(|four| four.iter_mut().for_each(&mut write)),
            None => to[..count].iter_mut().for_each(write),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn shuffle_kept(to: &mut [u8; BLOCK], block: &[u8; BLOCK], kept: u64) {
    use crate::kernels::structure::compress::PLACES;
    use std::arch::x86_64::{_mm_cvtsi64_si128, _mm_shuffle_epi8, _mm_storel_epi64};
    if kept == u64::MAX {
        return *to = *block;
    }
    let (vector, mut len) = (|eight: [u8; 8]| _mm_cvtsi64_si128(i64::from_le_bytes(eight)), 0);
    for (&eight, bits) in block.as_chunks().0.iter().zip(kept.to_le_bytes()) {
        let closed_up = _mm_shuffle_epi8(vector(eight), vector(PLACES[usize::from(bits)]));
        // SAFETY: at most seven eights come before these eight bytes.
        unsafe { _mm_storel_epi64(to.as_mut_ptr().add(len).cast(), closed_up) };
        len += bits.count_ones() as usize;
    }
}

/// Text that is closed up over its separators, in room that a count of those has fixed.
pub struct Pieces<'a> {
    ends: &'a mut [usize],
    bytes: &'a mut [u8],
    /// How many bytes the ends count before the first.
    before: usize,
    /// How many pieces have ended, and how many bytes there are.
    pub count: usize,
    len: usize,
    spare: [u8; BLOCK],
}

impl<'a> Pieces<'a> {
    pub fn new(ends: &'a mut [usize], bytes: &'a mut [u8], before: usize) -> Self {
        Self { ends, bytes, before, count: 0, len: 0, spare: [0; BLOCK] }
    }

    /// Adds those of a part of a text. The rest only lets it be read in whole blocks.
    #[inline(always)]
    pub fn add(&mut self, scanner: Scanner, separator: u8, text: &[u8], Range { mut start, end }: Range<usize>) {
        while start < end {
            let block = block_at(text, start, &mut self.spare);
            let inside = first_bits(end - start);
            let cuts = scanner.places_of(separator, block) & inside;
            scanner.write_ends(&mut self.ends[self.count..], [cuts, inside ^ cuts], self.before + self.len);
            self.count += cuts.count_ones() as usize;
            self.len += scanner.write_kept(&mut self.bytes[self.len..], block, inside ^ cuts);
            start += BLOCK;
        }
        self.ends[self.count] = self.before + self.len;
        self.count += 1;
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use super::BLOCK;
    use std::arch::x86_64::*;

    const PLACES: __m512i = {
        let (mut places, mut at) = ([0; BLOCK], 0);
        while at < BLOCK {
            places[at] = at as u8;
            at += 1;
        }
        vector(places)
    };

    #[inline(always)]
    const fn vector(block: [u8; BLOCK]) -> __m512i {
        // SAFETY: any bits are a vector.
        unsafe { std::mem::transmute(block) }
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    pub fn places_of(byte: u8, block: &[u8; BLOCK]) -> u64 {
        _mm512_cmpeq_epi8_mask(vector(*block), _mm512_set1_epi8(byte as i8))
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2")]
    pub fn write_kept(to: &mut [u8; BLOCK], block: &[u8; BLOCK], kept: u64) {
        // Zeroing the other lanes would make some processors wait for the register's last value.
        let kept = _mm512_mask_compress_epi8(vector(*block), kept, vector(*block));
        // SAFETY: it fills the array.
        unsafe { _mm512_storeu_si512(to.as_mut_ptr().cast(), kept) }
    }

    /// # Safety
    /// There is room for 64.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    pub unsafe fn write_places(to: *mut u32, bits: u64, first: u32) {
        let mut places = _mm512_mask_compress_epi8(PLACES, bits, PLACES);
        for done in (0..BLOCK).step_by(16) {
            let some = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(places));
            // SAFETY: see above.
            unsafe {
                _mm512_storeu_si512(to.add(done).cast(), _mm512_add_epi32(some, _mm512_set1_epi32(first as i32)))
            };
            if done + 16 >= bits.count_ones() as usize {
                return;
            }
            places = _mm512_alignr_epi32::<4>(places, places);
        }
    }

    /// For each bit, writes `before` plus the number of zeros below it.
    ///
    /// # Safety
    /// There is room for eight more than there are bits.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    pub unsafe fn write_gaps(to: *mut usize, bits: u64, before: usize) {
        let mut gaps = _mm512_sub_epi8(_mm512_mask_compress_epi8(PLACES, bits, PLACES), PLACES);
        for done in (0..BLOCK).step_by(8) {
            let some = _mm512_cvtepu8_epi64(_mm512_castsi512_si128(gaps));
            // SAFETY: see above.
            unsafe {
                _mm512_storeu_si512(to.add(done).cast(), _mm512_add_epi64(some, _mm512_set1_epi64(before as i64)))
            };
            if done + 8 >= bits.count_ones() as usize {
                return;
            }
            gaps = _mm512_alignr_epi32::<2>(gaps, gaps);
        }
    }
}
