//! Running sums and extremes of one tile. In 32-bit lanes, a register is scanned in a few shifts.
//! An extreme of the running sum needs no scan: runs of leaves are joined in pairs, round by round.

use super::lanes::{self, Lane};
use super::room::Room;
use crate::language::primitive::Primitive;
use crate::process::cpu::vectorised;

/// A running extreme looks at this many bytes together.
const BLOCK: usize = 512;

/// `+\`, `⌊\` or `⌈\`, after `last`.
pub fn scan<T: Lane>(primitive: Primitive, mut last: T, leaves: &[T], out: &mut [T]) {
    if primitive == Primitive::Add {
        return each_leaf(primitive, last, leaves, out);
    }
    let size = BLOCK / size_of::<T>();
    for (out, leaves) in out.chunks_mut(size).zip(leaves.chunks(size)) {
        let bounds = lanes::measure(leaves);
        let stays = if primitive == Primitive::Minimum { last.get() <= bounds.low } else { last.get() >= bounds.high };
        if stays {
            out.fill(last);
        } else {
            each_leaf(primitive, last, leaves, out);
            last = out[out.len() - 1];
        }
    }
}

/// For the leaves of a tile, of which so many make a **run**: the sum of each run, and the least or
/// the greatest of its running sums. `run` is a power of two from 2 up, and its sums fit a byte.
pub fn each_run(is_greatest: bool, leaves: &[i8], run: usize, mut visit: impl FnMut(i8, i8)) {
    let (whole, rest) = leaves.split_at(leaves.len() / run * run);
    let (mut before, mut after) = (&mut Room::new(), &mut Room::new());
    let mut count = whole.len();
    for round in 0..run.ilog2() {
        let (sums, peaks) = if round == 0 { (whole, whole) } else { before.first(2 * count).split_at(count) };
        let (joined_sums, joined_peaks) = after.first(count).split_at_mut(count / 2);
        match is_greatest {
            true => join_pairs([sums, peaks], [joined_sums, joined_peaks], i8::max),
            false => join_pairs([sums, peaks], [joined_sums, joined_peaks], i8::min),
        }
        count /= 2;
        std::mem::swap(&mut before, &mut after);
    }
    let (sums, peaks) = before.first::<i8>(2 * count).split_at(count);
    sums.iter().zip(peaks).chain(rest.iter().zip(rest)).for_each(|(&sum, &peak)| visit(sum, peak));
}

#[inline(always)]
fn join_pairs([sums, peaks]: [&[i8]; 2], [joined_sums, joined_peaks]: [&mut [i8]; 2], extreme: impl Fn(i8, i8) -> i8) {
    vectorised!(move {
        let pairs = sums.as_chunks::<2>().0.iter().zip(peaks.as_chunks::<2>().0);
        for ((sum, peak), (sums, peaks)) in joined_sums.iter_mut().zip(joined_peaks).zip(pairs) {
            (*sum, *peak) = (sums[0].wrapping_add(sums[1]), extreme(peaks[0], sums[0].wrapping_add(peaks[1])));
        }
    })
}

fn each_leaf<T: Lane>(primitive: Primitive, last: T, leaves: &[T], out: &mut [T]) {
    #[inline(always)]
    fn with<T: Lane>(mut last: T, leaves: &[T], out: &mut [T], step: impl Fn(T, T) -> T) {
        for (out, &leaf) in out.iter_mut().zip(leaves) {
            last = step(last, leaf);
            *out = last;
        }
    }
    let done = match () {
        #[cfg(target_arch = "x86_64")]
        () if size_of::<T>() == 4 && crate::process::cpu::has_avx2() => {
            let (from, to, len) = (leaves.as_ptr().cast(), out.as_mut_ptr().cast(), leaves.len().min(out.len()));
            // SAFETY: the processor has AVX2, and both slices have so many 32-bit integers.
            unsafe { x86::scan(primitive, last.get() as i32, from, to, len) }
        }
        () => 0,
    };
    let last = out[..done].last().copied().unwrap_or(last);
    let (leaves, out) = (&leaves[done..], &mut out[done..]);
    match primitive {
        Primitive::Add => with(last, leaves, out, |a, b| T::of(a.get().wrapping_add(b.get()))),
        Primitive::Minimum => with(last, leaves, out, T::min),
        _ => with(last, leaves, out, T::max),
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::Primitive;
    use std::arch::x86_64::*;

    /// Does the whole vectors, and says how many leaves they have.
    #[target_feature(enable = "avx2")]
    pub unsafe fn scan(primitive: Primitive, last: i32, from: *const i32, to: *mut i32, len: usize) -> usize {
        // SAFETY: it is this function's own condition.
        unsafe {
            match primitive {
                Primitive::Add => with([0, last], from, to, len, |a, b| _mm256_add_epi32(a, b)),
                Primitive::Minimum => with([i32::MAX, last], from, to, len, |a, b| _mm256_min_epi32(a, b)),
                _ => with([i32::MIN, last], from, to, len, |a, b| _mm256_max_epi32(a, b)),
            }
        }
        len / 8 * 8
    }

    #[target_feature(enable = "avx2")]
    unsafe fn with(
        [neutral, last]: [i32; 2],
        from: *const i32,
        to: *mut i32,
        len: usize,
        step: impl Fn(__m256i, __m256i) -> __m256i,
    ) {
        let (neutral, mut last) = (_mm256_set1_epi32(neutral), _mm256_set1_epi32(last));
        for start in (0..len / 8).map(|vector| 8 * vector) {
            // SAFETY: the vector is within the leaves.
            let mut own = unsafe { _mm256_loadu_si256(from.add(start).cast()) };
            own = step(own, _mm256_alignr_epi8::<12>(own, neutral));
            own = step(own, _mm256_alignr_epi8::<8>(own, neutral));
            own = step(own, _mm256_permute2x128_si256::<0x20>(neutral, _mm256_shuffle_epi32::<0xFF>(own)));
            // SAFETY: as above.
            unsafe { _mm256_storeu_si256(to.add(start).cast(), step(own, last)) };
            last = step(last, _mm256_permutevar8x32_epi32(own, _mm256_set1_epi32(7)));
        }
    }
}
