//! Sorts 32 keys in four AVX2 registers, by Batcher's bitonic network, which has no branch.
//!
//! Key `n` of the result is in lane `n / 4` of register `n % 4`. Most steps of the network compare
//! near neighbours, and those then need no shuffle.

use std::arch::x86_64::*;
use std::mem::transmute;

const KEYS: usize = 32;
/// A key is a place in its lowest bits, and above them a distance that leaves room for the sign.
const PLACE_BITS: i32 = 5;
const DISTANCE_BITS: i32 = 31 - PLACE_BITS;

type Keys = [__m256i; 4];

#[target_feature(enable = "avx2")]
#[inline]
pub fn sort(keys: [i32; KEYS]) -> [i32; KEYS] {
    // SAFETY: any integers are vectors.
    let [a, b, c, d]: Keys = unsafe { transmute(keys) };
    let ([a, b], [c, d]) = (ordered(a, b), ordered(c, d));
    let ([a, d], [b, c]) = (ordered(a, d), ordered(b, c));
    let ([a, b], [c, d]) = (ordered(a, b), ordered(c, d));
    let eights = neighbours(mirror::<1, 0xAA>([a, b, c, d]));
    let sixteens = neighbours(within::<1, 0xAA>(mirror::<3, 0xCC>(eights)));
    let all = neighbours(within::<1, 0xAA>(within::<2, 0xCC>(mirror::<7, 0xF0>(sixteens))));
    // SAFETY: any vectors are integers.
    let lanes: [[i32; 8]; 4] = unsafe { transmute(all) };
    std::array::from_fn(|n| lanes[n % 4][n / 4])
}

#[target_feature(enable = "avx2")]
#[inline]
fn ordered(a: __m256i, b: __m256i) -> [__m256i; 2] {
    [_mm256_min_epi32(a, b), _mm256_max_epi32(a, b)]
}

/// Each lane gets that whose number differs from its own in these bits.
#[target_feature(enable = "avx2")]
#[inline]
fn exchange<const BITS: i32>(keys: __m256i) -> __m256i {
    let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    _mm256_permutevar8x32_epi32(keys, _mm256_xor_si256(lanes, _mm256_set1_epi32(BITS)))
}

/// The first step of a merge: orders each key with its mirror image in the other sorted run.
/// `LATER` has a bit for each lane of the second run.
#[target_feature(enable = "avx2")]
#[inline]
fn mirror<const BITS: i32, const LATER: i32>([a, b, c, d]: Keys) -> Keys {
    let pair = |own, other| {
        let [low, high] = ordered(own, exchange::<BITS>(other));
        (_mm256_blend_epi32::<LATER>(low, high), exchange::<BITS>(_mm256_blend_epi32::<LATER>(high, low)))
    };
    let ((a, d), (b, c)) = (pair(a, d), pair(b, c));
    [a, b, c, d]
}

/// Orders pairs of lanes in each register.
#[target_feature(enable = "avx2")]
#[inline]
fn within<const BITS: i32, const LATER: i32>([a, b, c, d]: Keys) -> Keys {
    let step = |own| {
        let [low, high] = ordered(own, exchange::<BITS>(own));
        _mm256_blend_epi32::<LATER>(low, high)
    };
    [step(a), step(b), step(c), step(d)]
}

/// The last two steps of a merge.
#[target_feature(enable = "avx2")]
#[inline]
fn neighbours([a, b, c, d]: Keys) -> Keys {
    let ([a, c], [b, d]) = (ordered(a, c), ordered(b, d));
    let ([a, b], [c, d]) = (ordered(a, b), ordered(c, d));
    [a, b, c, d]
}

/// The keys of a row of 1 to [`KEYS`] integers, in some order, and then the greatest key for each that
/// is missing. `None` if one is too far from the first. No branch depends on the row's length.
#[target_feature(enable = "avx2")]
#[inline]
pub fn keys_of_integers(row: &[i64], down: bool) -> Option<[i32; KEYS]> {
    // From such a one, no distance wraps round to a small one.
    let first = Some(row[0]).filter(|first| first.unsigned_abs() < 1 << 62)?;
    let (flip, len) = (-i64::from(down), _mm256_set1_epi64x(row.len() as i64));
    let bias = _mm256_set1_epi64x((1 << (DISTANCE_BITS - 1)) - (first ^ flip));
    let distances = |start: usize| {
        let places = _mm256_add_epi64(_mm256_setr_epi64x(0, 1, 2, 3), _mm256_set1_epi64x(start as i64));
        let is_item = _mm256_cmpgt_epi64(len, places);
        // SAFETY: only lanes within the row are read.
        let leaves = unsafe { _mm256_maskload_epi64(row.as_ptr().wrapping_add(start), is_item) };
        _mm256_and_si256(_mm256_add_epi64(_mm256_xor_si256(leaves, _mm256_set1_epi64x(flip)), bias), is_item)
    };
    let (mut keys, mut spread) = ([_mm256_setzero_si256(); 4], _mm256_setzero_si256());
    for (start, keys) in (0..).step_by(8).zip(&mut keys) {
        let (a, b) = (distances(start), distances(start + 4));
        spread = _mm256_or_si256(spread, _mm256_or_si256(a, b));
        let lows = _mm256_castps_si256(_mm256_shuffle_ps::<0x88>(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b)));
        let places = _mm256_add_epi32(_mm256_setr_epi32(0, 1, 4, 5, 2, 3, 6, 7), _mm256_set1_epi32(start as i32));
        let missing = _mm256_srli_epi32::<1>(_mm256_cmpgt_epi32(places, _mm256_set1_epi32(row.len() as i32 - 1)));
        *keys = _mm256_or_si256(_mm256_slli_epi32::<PLACE_BITS>(lows), _mm256_or_si256(places, missing));
    }
    // SAFETY: any vectors are integers.
    (_mm256_testz_si256(spread, _mm256_set1_epi64x(-1 << DISTANCE_BITS)) == 1).then(|| unsafe { transmute(keys) })
}
