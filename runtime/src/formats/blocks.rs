//! Text, 64 bytes at a time, with a bit for each.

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

#[inline(always)]
pub fn each_bit(mut bits: u64, mut visit: impl FnMut(u32)) {
    while bits != 0 {
        visit(bits.trailing_zeros());
        bits &= bits - 1;
    }
}
