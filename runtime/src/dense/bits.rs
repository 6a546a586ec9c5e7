//! The loops on booleans as bits, a word at a time. The bits past the last may be anything.

use super::lanes::zip;
use crate::kernels::booleans::Table;
use crate::kernels::booleans::blocks::{BLOCK, Block, Blocks, first_bits, with_blocks};
use crate::process::cpu::vectorised;

pub const WORD: usize = u64::BITS as usize;

/// All ones or all zeros.
#[inline(always)]
pub fn spread(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

#[inline(always)]
pub fn get(words: &[u64], place: usize) -> bool {
    words[place / WORD] >> (place % WORD) & 1 == 1
}

pub fn pack(booleans: &[i8], out: &mut [u64]) {
    let (whole, rest) = booleans.as_chunks::<BLOCK>();
    let mut last = [0; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let bytes = |block: &[i8; BLOCK]| -> Block { block.map(i8::cast_unsigned) };
    with_blocks!(|blocks| {
        for (out, block) in out.iter_mut().zip(whole) {
            *out = blocks.pack(&bytes(block));
        }
        if let Some(out) = out.get_mut(whole.len()) {
            *out = blocks.pack(&bytes(&last));
        }
    })
}

pub fn unpack(words: &[u64], out: &mut [i8]) {
    let (whole, rest) = out.as_chunks_mut::<BLOCK>();
    with_blocks!(|blocks| {
        for (out, &word) in whole.iter_mut().zip(words) {
            *out = blocks.unpack(word).map(u8::cast_signed);
        }
        if let Some(&word) = words.get(whole.len()) {
            rest.copy_from_slice(&blocks.unpack(word).map(u8::cast_signed)[..rest.len()]);
        }
    })
}

/// Fills `out` with the bits from a place on. Past the words they are 0.
pub fn extract(words: &[u64], place: usize, out: &mut [u64]) {
    let (words, shift) = (&words[place / WORD..], place % WORD);
    if shift == 0 {
        return out.copy_from_slice(&words[..out.len()]);
    }
    zip(words, &words[1..], out, move |low, high| low >> shift | high << (WORD - shift));
    if let Some(last) = out.get_mut(words.len() - 1) {
        *last = words[words.len() - 1] >> shift;
    }
}

/// The word of bits from a place on.
#[inline(always)]
pub fn word_at(words: &[u64], place: usize) -> u64 {
    let (low, high) = (words[place / WORD], words.get(place / WORD + 1).copied().unwrap_or(0));
    ((u128::from(high) << WORD | u128::from(low)) >> (place % WORD)) as u64
}

/// Writes `len` bits from a place on, and keeps those before it.
pub fn append(out: &mut [u64], place: usize, words: &[u64], len: usize) {
    let (out, shift) = (&mut out[place / WORD..(place + len).div_ceil(WORD)], place % WORD);
    if shift == 0 {
        return out.copy_from_slice(&words[..out.len()]);
    }
    out[0] = out[0] & first_bits(shift) | words[0] << shift;
    extract(words, WORD - shift, &mut out[1..]);
}

pub fn logic(table: Table, a: &[u64], b: &[u64], out: &mut [u64]) {
    let [neither, right, left, both] = [0, 1, 2, 3].map(|entry| spread(table.0 >> entry & 1 == 1));
    zip(a, b, out, move |a, b| a & (b & both | !b & left) | !a & (b & right | !b & neither));
}

/// Of the first `len` bits, which fill all but the last word.
pub fn reverse(words: &[u64], len: usize, scratch: &mut [u64], out: &mut [u64]) {
    vectorised!(for (to, word) in scratch.iter_mut().zip(words.iter().rev()) {
        *to = word.reverse_bits();
    });
    extract(scratch, words.len() * WORD - len, out);
}

/// The ones among `len` bits from a place on.
pub fn count(words: &[u64], place: usize, len: usize) -> usize {
    let end = place + len;
    let whole = &words[place / WORD..end / WORD];
    let before = |place: usize| match place % WORD {
        0 => 0,
        bits => (words[place / WORD] & first_bits(bits)).count_ones() as usize,
    };
    let ones = vectorised!({
        let mut ones = 0;
        for word in whole {
            ones += word.count_ones() as usize;
        }
        ones
    });
    ones + before(end) - before(place)
}

/// The place of the first that is `bit`, among `len`.
pub fn find(words: &[u64], len: usize, bit: bool) -> Option<usize> {
    const STEP: usize = 32;
    let other = spread(!bit);
    let has_one = |part: &[u64]| part.iter().fold(0, |any, word| any | word ^ other) != 0;
    let start = STEP * vectorised!(words.chunks(STEP).position(has_one))?;
    let number = start + words[start..].iter().position(|&word| word != other)?;
    Some(number * WORD + (words[number] ^ other).trailing_zeros() as usize).filter(|&place| place < len)
}

#[inline(always)]
fn parities(mut word: u64) -> u64 {
    for distance in [1, 2, 4, 8, 16, 32] {
        word ^= word << distance;
    }
    word
}

/// Each bit becomes the parity of those up to it, and of `carry`.
pub fn running_parity(words: &[u64], mut carry: bool, out: &mut [u64]) {
    vectorised!(for (out, words) in out.chunks_mut(WORD).zip(words.chunks(WORD)) {
        // The parities of 64 words are the bits of one, which is scanned in the same way.
        let mut totals = 0;
        for (number, (out, &word)) in out.iter_mut().zip(words).enumerate() {
            *out = parities(word);
            totals |= *out >> (WORD - 1) << number;
        }
        let after = parities(totals) ^ spread(carry);
        let before = after << 1 | u64::from(carry);
        for (number, out) in out.iter_mut().enumerate() {
            *out ^= (before >> number & 1).wrapping_neg();
        }
        carry = after >> (WORD - 1) == 1;
    })
}

/// Appends the items under the ones of a mask, and gives the new number of bits. There is room for a word more.
pub fn compress(mask: &[u64], items: &[u64], len: usize, out: &mut [u64], place: usize) -> usize {
    #[inline(always)]
    fn with(
        keep: impl Fn(u64, u64) -> u64,
        [mask, items]: [&[u64]; 2],
        len: usize,
        out: &mut [u64],
        mut place: usize,
    ) -> usize {
        let mut pending = out[place / WORD] & !(u64::MAX << (place % WORD));
        for (number, (&mask, &items)) in mask.iter().zip(items).enumerate() {
            let (mask, shift) = (mask & first_bits(len - number * WORD), place % WORD);
            let (kept, count) = (keep(items, mask), mask.count_ones() as usize);
            pending |= kept << shift;
            out[place / WORD] = pending;
            pending = if shift + count >= WORD { kept >> 1 >> (WORD - 1 - shift) } else { pending };
            place += count;
        }
        out[place / WORD] = pending;
        place
    }
    #[cfg(target_arch = "x86_64")]
    if crate::process::cpu::has_avx2() {
        // SAFETY: a processor at that level has BMI2.
        let keep = |items, mask| unsafe { std::arch::x86_64::_pext_u64(items, mask) };
        return vectorised!(with(keep, [mask, items], len, out, place));
    }
    let keep = |items: u64, mut mask: u64| {
        (0..mask.count_ones()).fold(0, |kept, number| {
            let bit = items >> mask.trailing_zeros() & 1;
            mask &= mask - 1;
            kept | bit << number
        })
    };
    with(keep, [mask, items], len, out, place)
}
