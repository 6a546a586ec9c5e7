//! [`Blocks`]: 64 bytes to the bits of a word and back, in each instruction set. A kernel is
//! written once on words, and [`with_blocks`] compiles it for each set.

pub const BLOCK: usize = 64;
pub type Block = [u8; BLOCK];

/// Byte `n` of a block is bit `n` of a word. A value proves that the processor has the instructions.
pub trait Blocks: Copy {
    /// The lowest bit of each byte.
    fn pack(self, block: &Block) -> u64;
    fn unpack(self, bits: u64) -> Block;
    fn equal(self, block: &Block, byte: u8) -> u64;
    /// For each byte, whether it is in the set.
    fn among(self, block: &Block, set: &ByteSet) -> Block;
}

/// Evaluates an expression with the best [`Blocks`] at hand.
macro_rules! with_blocks {
    (|$blocks:ident| $body:expr) => {
        match () {
            #[cfg(target_arch = "x86_64")]
            () if let Some($blocks) = $crate::kernels::booleans::blocks::x86::Avx512::new() => $blocks.run(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            () if let Some($blocks) = $crate::kernels::booleans::blocks::x86::Avx2::new() => $blocks.run(
                #[inline(always)]
                || $body,
            ),
            () => {
                let $blocks = $crate::kernels::booleans::blocks::Portable;
                $body
            }
        }
    };
}

pub(crate) use with_blocks;

/// The block at an address.
///
/// # Safety
/// It is within some data, or the padding after that.
#[inline(always)]
pub unsafe fn block_at<'a>(address: *const u8) -> &'a Block {
    // SAFETY: see above.
    unsafe { &*address.cast() }
}

/// The bits of the first `count` bytes of a block, which are at least one.
#[inline(always)]
pub fn first_bits(count: usize) -> u64 {
    u64::MAX >> BLOCK.saturating_sub(count)
}

/// A bit for each byte: its highest bit picks a table, its low half an entry, and the rest the bit.
pub struct ByteSet([[u8; 16]; 2]);

impl ByteSet {
    pub fn new(bytes: &[u8]) -> Self {
        let mut tables = [[0; 16]; 2];
        bytes.iter().for_each(|&byte| tables[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7));
        Self(tables)
    }

    #[inline(always)]
    pub fn has(&self, byte: u8) -> u8 {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1
    }
}

const LOWEST: u64 = 0x0101_0101_0101_0101;
/// Byte `n` has bit `n`.
const DIAGONAL: u64 = 0x8040_2010_0804_0201;

#[derive(Clone, Copy)]
pub struct Portable;

impl Blocks for Portable {
    #[inline(always)]
    fn pack(self, block: &Block) -> u64 {
        let gathered =
            |eight: &[u8; 8]| (u64::from_le_bytes(*eight) & LOWEST).wrapping_mul(DIAGONAL.swap_bytes()) >> 56;
        block.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gathered(eight))
    }

    #[inline(always)]
    fn unpack(self, bits: u64) -> Block {
        let mut block = [0; BLOCK];
        for (eight, byte) in block.as_chunks_mut().0.iter_mut().zip(bits.to_le_bytes()) {
            *eight = (((((u64::from(byte) * LOWEST) & DIAGONAL) + 0x7F * LOWEST) >> 7) & LOWEST).to_le_bytes();
        }
        block
    }

    #[inline(always)]
    fn equal(self, block: &Block, byte: u8) -> u64 {
        self.pack(&block.map(|other| u8::from(other == byte)))
    }

    #[inline(always)]
    fn among(self, block: &Block, set: &ByteSet) -> Block {
        block.map(|byte| set.has(byte))
    }
}

#[cfg(target_arch = "x86_64")]
pub mod x86 {
    use super::{Block, Blocks, ByteSet, DIAGONAL};
    use crate::process::cpu;
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[derive(Clone, Copy)]
    pub struct Avx2(());

    impl Avx2 {
        #[inline(always)]
        pub fn new() -> Option<Self> {
            cpu::has_avx2().then_some(Self(()))
        }

        #[inline(always)]
        pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
            // SAFETY: this value proves that the processor has the instructions.
            unsafe { cpu::with_avx2(kernel) }
        }

        #[inline(always)]
        fn halves(block: &Block) -> [__m256i; 2] {
            // SAFETY: any bytes are vectors.
            unsafe { transmute(*block) }
        }

        #[inline(always)]
        fn highest_bits(self, low: __m256i, high: __m256i) -> u64 {
            // SAFETY: as in `run`.
            unsafe { u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32 }
        }

        /// 1 where a byte has the one bit that is picked.
        #[inline(always)]
        fn has_bit(self, bytes: __m256i, picked: __m256i) -> __m256i {
            // SAFETY: as in `run`.
            unsafe { _mm256_min_epu8(_mm256_and_si256(bytes, picked), _mm256_set1_epi8(1)) }
        }
    }

    impl Blocks for Avx2 {
        #[inline(always)]
        fn pack(self, block: &Block) -> u64 {
            let [low, high] = Self::halves(block);
            // SAFETY: as in `run`.
            unsafe { self.highest_bits(_mm256_slli_epi16::<7>(low), _mm256_slli_epi16::<7>(high)) }
        }

        #[inline(always)]
        fn unpack(self, bits: u64) -> Block {
            const EACH: i64 = super::LOWEST as i64;
            // SAFETY: as in `run`; and any vectors are bytes.
            unsafe {
                let (all, diagonal) = (_mm256_set1_epi64x(bits as i64), _mm256_set1_epi64x(DIAGONAL as i64));
                let low = _mm256_shuffle_epi8(all, _mm256_setr_epi64x(0, EACH, 2 * EACH, 3 * EACH));
                let high = _mm256_shuffle_epi8(all, _mm256_setr_epi64x(4 * EACH, 5 * EACH, 6 * EACH, 7 * EACH));
                transmute([self.has_bit(low, diagonal), self.has_bit(high, diagonal)])
            }
        }

        #[inline(always)]
        fn equal(self, block: &Block, byte: u8) -> u64 {
            let [low, high] = Self::halves(block);
            // SAFETY: as in `run`.
            unsafe {
                let byte = _mm256_set1_epi8(byte as i8);
                self.highest_bits(_mm256_cmpeq_epi8(low, byte), _mm256_cmpeq_epi8(high, byte))
            }
        }

        #[inline(always)]
        fn among(self, block: &Block, set: &ByteSet) -> Block {
            let mut halves = Self::halves(block);
            // SAFETY: as in `unpack`.
            unsafe {
                let [below, above]: [__m256i; 2] = transmute([set.0[0], set.0[0], set.0[1], set.0[1]]);
                for bytes in &mut halves {
                    // A shuffle gives 0 for a byte whose highest bit is set.
                    let flipped = _mm256_xor_si256(*bytes, _mm256_set1_epi8(i8::MIN));
                    let entry =
                        _mm256_or_si256(_mm256_shuffle_epi8(below, *bytes), _mm256_shuffle_epi8(above, flipped));
                    let place = _mm256_and_si256(_mm256_srli_epi16::<4>(*bytes), _mm256_set1_epi8(7));
                    *bytes = self.has_bit(entry, _mm256_shuffle_epi8(_mm256_set1_epi64x(DIAGONAL as i64), place));
                }
                transmute(halves)
            }
        }
    }

    #[derive(Clone, Copy)]
    pub struct Avx512(Avx2);

    impl Avx512 {
        #[inline(always)]
        pub fn new() -> Option<Self> {
            cpu::has_avx512().then_some(Self(Avx2(())))
        }

        #[inline(always)]
        pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
            // SAFETY: this value proves that the processor has the instructions.
            unsafe { cpu::with_avx512(kernel) }
        }
    }

    impl Blocks for Avx512 {
        #[inline(always)]
        fn pack(self, block: &Block) -> u64 {
            // SAFETY: as in `run`; and a block is as long as a vector.
            unsafe { _mm512_test_epi8_mask(_mm512_loadu_si512(block.as_ptr().cast()), _mm512_set1_epi8(1)) }
        }

        #[inline(always)]
        fn unpack(self, bits: u64) -> Block {
            // SAFETY: as in `pack`.
            unsafe { transmute(_mm512_maskz_set1_epi8(bits, 1)) }
        }

        #[inline(always)]
        fn equal(self, block: &Block, byte: u8) -> u64 {
            // SAFETY: as in `pack`.
            unsafe { _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(block.as_ptr().cast()), _mm512_set1_epi8(byte as i8)) }
        }

        #[inline(always)]
        fn among(self, block: &Block, set: &ByteSet) -> Block {
            self.0.among(block, set)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(blocks: impl Blocks) {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..500 {
            let block: Block = std::array::from_fn(|_| random.u8(..) >> (round % 8));
            let bits = |holds: &dyn Fn(u8) -> bool| (0..BLOCK).map(|n| u64::from(holds(block[n])) << n).sum::<u64>();
            assert_eq!(blocks.pack(&block), bits(&|byte| byte % 2 == 1));
            assert_eq!(blocks.unpack(blocks.pack(&block)), block.map(|byte| byte % 2));
            assert_eq!(blocks.equal(&block, block[7]), bits(&|byte| byte == block[7]));
            let some = &block[..round % 40];
            assert_eq!(blocks.among(&block, &ByteSet::new(some)), block.map(|byte| u8::from(some.contains(&byte))));
        }
    }

    #[test]
    fn each_instruction_set_gives_the_bits_of_the_bytes() {
        crate::process::cpu::detect(true);
        check(Portable);
        #[cfg(target_arch = "x86_64")]
        {
            x86::Avx2::new().into_iter().for_each(check);
            x86::Avx512::new().into_iter().for_each(check);
        }
    }
}
