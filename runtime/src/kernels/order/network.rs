//! Sorts 32 keys in two AVX-512 registers, by Batcher's bitonic network, which has no branch.

use std::arch::x86_64::*;
use std::mem::transmute;

const LANES: usize = 16;

#[target_feature(enable = "avx512f")]
#[inline]
pub fn sort(keys: [i32; 2 * LANES]) -> [i32; 2 * LANES] {
    // SAFETY: any integers are vectors.
    let [low, high]: [__m512i; 2] = unsafe { transmute(keys) };
    let (rising, falling) = (sort_one(low), exchange::<15>(sort_one(high)));
    // SAFETY: any vectors are integers.
    unsafe { transmute([merge(_mm512_min_epi32(rising, falling)), merge(_mm512_max_epi32(rising, falling))]) }
}

/// Each lane gets that whose number differs from its own in these bits.
#[target_feature(enable = "avx512f")]
#[inline]
fn exchange<const BITS: i32>(keys: __m512i) -> __m512i {
    let lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    _mm512_permutexvar_epi32(_mm512_xor_si512(lanes, _mm512_set1_epi32(BITS)), keys)
}

/// Puts each such pair of lanes in order.
#[target_feature(enable = "avx512f")]
#[inline]
fn order<const BITS: i32>(keys: __m512i) -> __m512i {
    let (others, is_later) = (exchange::<BITS>(keys), [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00][BITS.ilog2() as usize]);
    _mm512_mask_max_epi32(_mm512_min_epi32(keys, others), is_later, keys, others)
}

#[target_feature(enable = "avx512f")]
#[inline]
fn sort_one(keys: __m512i) -> __m512i {
    let fours = order::<1>(order::<3>(order::<1>(keys)));
    let eights = order::<1>(order::<2>(order::<7>(fours)));
    order::<1>(order::<2>(order::<4>(order::<15>(eights))))
}

/// Of keys that rise and then fall, or would if they were rotated.
#[target_feature(enable = "avx512f")]
#[inline]
fn merge(keys: __m512i) -> __m512i {
    order::<1>(order::<2>(order::<4>(order::<8>(keys))))
}
