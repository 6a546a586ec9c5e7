//! Reads a group of short numerals in vector lanes. The entry point is [`Numerals::read`].
//!
//! A short numeral is up to 15 digits with perhaps a decimal mark among them, and a minus before
//! them. Its digits and its power of ten are exact as floats, so one division rounds it correctly.

use crate::language::number::INTEGERS;
use crate::language::scalar::Scalar;
use crate::process::cpu;
use std::ops::Range;

pub const GROUP: usize = 128;
const LONGEST: u64 = 15;
/// A numeral is read from the bytes that end with it.
const WINDOW: usize = 16;

/// What is wrong with a numeral for which [`loses_digits`] holds.
pub const LOSES_DIGITS: &str = "is a whole number beyond 64 bits, and would lose digits";

/// Whether a numeral is whole, has no exponent, and is neither the exact value of the number that it
/// was read as, nor the shortest spelling of that.
#[inline]
pub fn loses_digits(numeral: &[u8], read: Scalar) -> bool {
    #[cold]
    fn differs(numeral: &[u8], read: f64) -> bool {
        let digits = &numeral[numeral.iter().position(|byte| matches!(byte, b'1'..=b'9')).unwrap_or(0)..];
        let (whole, rest) = digits.split_at(digits.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let is_whole = rest.iter().all(|byte| b".0".contains(byte));
        is_whole && whole != format!("{read}").as_bytes() && whole != format!("{read:.0}").as_bytes()
    }
    matches!(read, Scalar::Float(x) if x.abs() >= INTEGERS && differs(numeral, x.abs()))
}

const fn each(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// The value of a word of eight digits, of which the lowest byte is the first.
#[inline(always)]
pub fn value_of(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Up to eight bytes of a numeral.
struct Word {
    digits: f64,
    /// Ten to the number of digits after the mark, or 0 without one.
    scale: f64,
    is_wrong: bool,
}

impl Word {
    /// The last `len` bytes.
    #[inline(always)]
    fn new(bytes: u64, len: u64, mark: u8) -> Self {
        let own = if len == 0 { 0 } else { u64::MAX << (64_u64.wrapping_sub(8 * len) % 64) };
        let digits = (bytes ^ each(b'0')) & own;
        // A 1 in each byte that is no digit.
        let others = ((digits.wrapping_add(each(0x76)) | digits) & each(0x80)) >> 7;
        let (of_mark, before) = ((others << 8).wrapping_sub(others), others.saturating_sub(1));
        let closed_up = digits & !(of_mark | before) | (digits & before) << 8;
        Self {
            digits: f64::from(value_of(closed_up) as i32),
            scale: f64::from(value_of(others) as i32),
            is_wrong: others & before | (digits ^ each(mark ^ b'0')) & of_mark != 0,
        }
    }

    #[inline(always)]
    fn after(self, first: Self) -> Self {
        let has_mark = self.scale > 0.0;
        Self {
            digits: first.digits * if has_mark { 1e7 } else { 1e8 } + self.digits,
            scale: first.scale * 1e8 + self.scale,
            is_wrong: self.is_wrong | first.is_wrong | (has_mark & (first.scale > 0.0)),
        }
    }
}

pub struct Numerals {
    windows: [[u64; 2]; GROUP],
    /// Without the sign, which is the top bit.
    lengths: [u64; GROUP],
    values: [f64; GROUP],
}

pub struct Group<'a> {
    /// Not-a-number stands for a part that is no short numeral.
    pub values: &'a [f64],
    pub has_others: bool,
    /// Whether a short numeral has the mark.
    pub has_mark: bool,
}

impl Numerals {
    const SIGN: u64 = 1 << 63;

    pub fn new() -> Self {
        Self { windows: [[0; 2]; GROUP], lengths: [0; GROUP], values: [0.0; GROUP] }
    }

    /// Reads up to a [`GROUP`] of parts of a text.
    #[inline(always)]
    pub fn read(&mut self, text: &[u8], count: usize, part: impl Fn(usize) -> Range<usize>, mark: u8) -> Group<'_> {
        assert!(count <= GROUP);
        for at in 0..count {
            let Range { start, end } = part(at);
            self.lengths[at] = 0;
            if start < end && (WINDOW..=text.len()).contains(&end) {
                let both = u128::from_le_bytes(text[end - WINDOW..end].try_into().expect("it is that long"));
                self.windows[at] = [both as u64, (both >> 64) as u64];
                self.lengths[at] = (end - start) as u64 + u64::from(text[start] == b'-') * (Self::SIGN - 1);
            }
        }
        self.convert(count, mark)
    }

    #[inline(never)]
    fn convert(&mut self, count: usize, mark: u8) -> Group<'_> {
        let (has_others, has_mark) = cpu::vectorised!({
            let are_long = self.lengths[..count].iter().fold(0, |all, len| all | (len & !Self::SIGN).saturating_sub(8));
            if are_long == 0 { self.convert_words::<1>(count, mark) } else { self.convert_words::<2>(count, mark) }
        });
        Group { values: &self.values[..count], has_others, has_mark }
    }

    #[inline(always)]
    fn convert_words<const WORDS: usize>(&mut self, count: usize, mark: u8) -> (bool, bool) {
        let (done, mut others, mut marks) = match () {
            // SAFETY: the processor has AVX2.
            #[cfg(target_arch = "x86_64")]
            () if cpu::has_avx2() && !cpu::has_avx512() => unsafe { avx2::convert::<WORDS>(self, count, mark) },
            () => (0, 0, 0),
        };
        let inputs = self.windows[done..].iter().zip(&self.lengths[done..]);
        for (value, (&[first, last], &signed)) in self.values[done..count].iter_mut().zip(inputs) {
            let len = signed & !Self::SIGN;
            let mut word = Word::new(last, len.min(8), mark);
            if WORDS > 1 {
                word = word.after(Word::new(first, len.clamp(8, 16) - 8, mark));
            }
            let has_mark = word.scale > 0.0;
            let is_wrong = word.is_wrong | (len <= has_mark.into()) | (len > LONGEST);
            let digits = if signed & Self::SIGN == 0 { word.digits } else { 0.0 - word.digits };
            *value = digits
                / if is_wrong {
                    f64::NAN
                } else if has_mark {
                    word.scale
                } else {
                    1.0
                };
            others |= u64::from(is_wrong);
            marks |= u64::from(has_mark & !is_wrong);
        }
        (others != 0, marks != 0)
    }
}

/// The same, four at a time. The compiler leaves it scalar, as AVX2 has no product of 64-bit lanes.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{LONGEST, Numerals, each};
    use std::arch::x86_64::*;

    /// As [`super::Word`], but `wrong` is any bits.
    struct Words {
        digits: __m256d,
        scale: __m256d,
        wrong: __m256i,
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn all(word: u64) -> __m256i {
        _mm256_set1_epi64x(word as i64)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn value_of(digits: __m256i) -> __m256d {
        const TWO_TO_THE_52: f64 = (1_u64 << 52) as f64;
        let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
        let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
        let eight = _mm256_add_epi64(_mm256_mul_epu32(fours, all(10_000)), _mm256_srli_epi64::<32>(fours));
        let biased = _mm256_castsi256_pd(_mm256_or_si256(eight, all(TWO_TO_THE_52.to_bits())));
        _mm256_sub_pd(biased, _mm256_set1_pd(TWO_TO_THE_52))
    }

    /// `lens` are at most 8.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn words(bytes: __m256i, lens: __m256i, mark: u8) -> Words {
        let own = _mm256_sllv_epi64(all(u64::MAX), _mm256_sub_epi64(all(64), _mm256_slli_epi64::<3>(lens)));
        let digits = _mm256_and_si256(_mm256_xor_si256(bytes, all(each(b'0'))), own);
        let are_digits = _mm256_cmpeq_epi8(_mm256_min_epu8(digits, all(each(9))), digits);
        let others = _mm256_andnot_si256(are_digits, all(each(1)));
        let before = _mm256_andnot_si256(_mm256_cmpeq_epi64(others, all(0)), _mm256_sub_epi64(others, all(1)));
        let after = _mm256_andnot_si256(before, _mm256_and_si256(digits, are_digits));
        let closed_up = _mm256_or_si256(after, _mm256_slli_epi64::<8>(_mm256_and_si256(digits, before)));
        let strays = _mm256_andnot_si256(are_digits, _mm256_xor_si256(digits, all(each(mark ^ b'0'))));
        let wrong = _mm256_or_si256(_mm256_and_si256(others, before), strays);
        Words { digits: value_of(closed_up), scale: value_of(others), wrong }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn have_marks(words: &Words) -> __m256d {
        _mm256_cmp_pd::<_CMP_GT_OQ>(words.scale, _mm256_setzero_pd())
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn joined(first: Words, last: Words) -> Words {
        let shift = _mm256_blendv_pd(_mm256_set1_pd(1e8), _mm256_set1_pd(1e7), have_marks(&last));
        let two_marks = _mm256_castpd_si256(_mm256_and_pd(have_marks(&first), have_marks(&last)));
        Words {
            digits: _mm256_add_pd(_mm256_mul_pd(first.digits, shift), last.digits),
            scale: _mm256_add_pd(_mm256_mul_pd(first.scale, _mm256_set1_pd(1e8)), last.scale),
            wrong: _mm256_or_si256(_mm256_or_si256(first.wrong, last.wrong), two_marks),
        }
    }

    /// Gives how many it has converted, and bits for those that are no short numerals, and that have the mark.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn convert<const WORDS: usize>(numerals: &mut Numerals, count: usize, mark: u8) -> (usize, u64, u64) {
        let (mut others, mut marks) = (0, 0);
        let inputs = numerals.windows.as_chunks::<4>().0.iter().zip(numerals.lengths.as_chunks::<4>().0);
        for (values, (windows, lengths)) in numerals.values[..count].as_chunks_mut::<4>().0.iter_mut().zip(inputs) {
            // SAFETY: a vector is any four words.
            let vector = |four: [u64; 4]| unsafe { std::mem::transmute::<[u64; 4], __m256i>(four) };
            let (signed, halves) = (vector(*lengths), |half: usize| vector(windows.map(|window| window[half])));
            let lens = _mm256_andnot_si256(all(Numerals::SIGN), signed);
            let last_lens = _mm256_min_epu32(lens, all(8));
            let mut word = words(halves(1), last_lens, mark);
            if WORDS > 1 {
                word =
                    joined(words(halves(0), _mm256_min_epu32(_mm256_sub_epi64(lens, last_lens), all(8)), mark), word);
            }
            // A mark counts as -1, and is no numeral by itself.
            let has_mark = have_marks(&word);
            let has_digits = _mm256_cmpgt_epi64(_mm256_add_epi64(lens, _mm256_castpd_si256(has_mark)), all(0));
            let fits = _mm256_andnot_si256(_mm256_cmpgt_epi64(lens, all(LONGEST)), has_digits);
            let is_right = _mm256_castsi256_pd(_mm256_and_si256(fits, _mm256_cmpeq_epi64(word.wrong, all(0))));
            let negated = _mm256_sub_pd(_mm256_setzero_pd(), word.digits);
            let digits = _mm256_blendv_pd(word.digits, negated, _mm256_castsi256_pd(signed));
            let scale = _mm256_max_pd(word.scale, _mm256_set1_pd(1.0));
            let quotients = _mm256_div_pd(digits, _mm256_blendv_pd(_mm256_set1_pd(f64::NAN), scale, is_right));
            // SAFETY: a vector is four floats.
            *values = unsafe { std::mem::transmute::<__m256d, [f64; 4]>(quotients) };
            others |= _mm256_movemask_pd(is_right) ^ 0b1111;
            marks |= _mm256_movemask_pd(_mm256_and_pd(has_mark, is_right));
        }
        (count / 4 * 4, others as u64, marks as u64)
    }
}
