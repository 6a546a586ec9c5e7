//! Reads a group of short numerals in vector lanes. The entry point is [`Numerals::read`].
//!
//! A short numeral is up to 15 digits with perhaps a decimal mark among them, and a minus before
//! them. Its digits and its power of ten are exact as floats, so one division rounds it correctly.

use crate::process::cpu;
use std::ops::Range;

pub const GROUP: usize = 128;
const LONGEST: u64 = 15;
/// A numeral is read from the bytes that end with it.
const WINDOW: usize = 16;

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
            let longest = self.lengths[..count].iter().fold(0, |longest, len| longest.max(len & !Self::SIGN));
            if longest <= 8 { self.convert_words::<1>(count, mark) } else { self.convert_words::<2>(count, mark) }
        });
        Group { values: &self.values[..count], has_others, has_mark }
    }

    #[inline(always)]
    fn convert_words<const WORDS: usize>(&mut self, count: usize, mark: u8) -> (bool, bool) {
        let (mut others, mut marks) = (0, 0);
        for ((value, &[first, last]), &signed) in self.values[..count].iter_mut().zip(&self.windows).zip(&self.lengths)
        {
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
