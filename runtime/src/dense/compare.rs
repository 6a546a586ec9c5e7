//! Compares two tiles of integers, 64 at a time, into the bits of a word.

use super::bits::{WORD, spread};
use super::lanes::Lane;
#[cfg(target_arch = "x86_64")]
use crate::process::cpu;

type Block<T> = [T; WORD];

/// `=`, or with `IS_LESS`, `<`; or with `negates`, the opposite.
pub fn compare<T: Lane, const IS_LESS: bool>(a: &[T], b: &[T], negates: bool, out: &mut [u64]) {
    let (flip, blocks) = (spread(negates), [a, b].map(|leaves| leaves.as_chunks().0));
    let done = match () {
        // SAFETY: the processor has the instructions.
        #[cfg(target_arch = "x86_64")]
        () if cpu::has_avx512() => unsafe { x86::in_512_bits::<T, IS_LESS>(blocks, flip, out) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        () if cpu::has_avx2() => unsafe { x86::in_256_bits::<T, IS_LESS>(blocks, flip, out) },
        () => each_block(blocks, flip, out, |a, b| one_by_one::<T, IS_LESS>(a, b)),
    };
    if let Some(last) = out.get_mut(done) {
        *last = one_by_one::<T, IS_LESS>(&a[done * WORD..], &b[done * WORD..]) ^ flip;
    }
}

#[inline(always)]
fn one_by_one<T: Lane, const IS_LESS: bool>(a: &[T], b: &[T]) -> u64 {
    a.iter().zip(b).rev().fold(0, |word, (a, b)| word << 1 | u64::from(if IS_LESS { a < b } else { a == b }))
}

#[inline(always)]
fn each_block<T>(
    [a, b]: [&[Block<T>]; 2],
    flip: u64,
    out: &mut [u64],
    word: impl Fn(&Block<T>, &Block<T>) -> u64,
) -> usize {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = word(a, b) ^ flip;
    }
    a.len()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Block, Lane, WORD, each_block};
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f,avx512bw")]
    pub fn in_512_bits<T: Lane, const IS_LESS: bool>(blocks: [&[Block<T>]; 2], flip: u64, out: &mut [u64]) -> usize {
        each_block(blocks, flip, out, |a, b| {
            let mut word = 0;
            for vector in 0..size_of::<T>() {
                // SAFETY: a block has so many vectors.
                let (a, b) = unsafe {
                    let load = |block: &Block<T>| block.as_ptr().cast::<__m512i>().add(vector);
                    (_mm512_loadu_si512(load(a)), _mm512_loadu_si512(load(b)))
                };
                let bits: u64 = match (size_of::<T>(), IS_LESS) {
                    (1, true) => _mm512_cmplt_epi8_mask(a, b),
                    (1, false) => _mm512_cmpeq_epi8_mask(a, b),
                    (2, true) => _mm512_cmplt_epi16_mask(a, b).into(),
                    (2, false) => _mm512_cmpeq_epi16_mask(a, b).into(),
                    (4, true) => _mm512_cmplt_epi32_mask(a, b).into(),
                    (4, false) => _mm512_cmpeq_epi32_mask(a, b).into(),
                    (_, true) => _mm512_cmplt_epi64_mask(a, b).into(),
                    (_, false) => _mm512_cmpeq_epi64_mask(a, b).into(),
                };
                word |= bits << (vector * WORD / size_of::<T>());
            }
            word
        })
    }

    #[target_feature(enable = "avx2")]
    pub fn in_256_bits<T: Lane, const IS_LESS: bool>(blocks: [&[Block<T>]; 2], flip: u64, out: &mut [u64]) -> usize {
        each_block(blocks, flip, out, |a, b| {
            let mut word = 0;
            for vector in 0..2 * size_of::<T>() {
                // SAFETY: a block has so many vectors.
                let (a, b) = unsafe {
                    let load = |block: &Block<T>| block.as_ptr().cast::<__m256i>().add(vector);
                    (_mm256_loadu_si256(load(a)), _mm256_loadu_si256(load(b)))
                };
                let holds = match (size_of::<T>(), IS_LESS) {
                    (1, true) => _mm256_cmpgt_epi8(b, a),
                    (1, false) => _mm256_cmpeq_epi8(a, b),
                    (2, true) => _mm256_cmpgt_epi16(b, a),
                    (2, false) => _mm256_cmpeq_epi16(a, b),
                    (4, true) => _mm256_cmpgt_epi32(b, a),
                    (4, false) => _mm256_cmpeq_epi32(a, b),
                    (_, true) => _mm256_cmpgt_epi64(b, a),
                    (_, false) => _mm256_cmpeq_epi64(a, b),
                };
                let bits = match size_of::<T>() {
                    1 => _mm256_movemask_epi8(holds),
                    2 => _mm_movemask_epi8(_mm_packs_epi16(
                        _mm256_castsi256_si128(holds),
                        _mm256_extracti128_si256::<1>(holds),
                    )),
                    4 => _mm256_movemask_ps(_mm256_castsi256_ps(holds)),
                    _ => _mm256_movemask_pd(_mm256_castsi256_pd(holds)),
                };
                word |= u64::from(bits as u32) << (vector * WORD / 2 / size_of::<T>());
            }
            word
        })
    }
}
