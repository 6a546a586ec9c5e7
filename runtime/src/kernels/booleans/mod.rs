//! Reductions and scans of booleans, 64 at a time as the bits of a word.
//!
//! - A sum or a parity counts bits. `∧` and `∨` stop at the first item that settles them.
//! - In a scan, an item acts on what follows it as a constant, the identity or negation. If no item
//!   is a constant, as for `≠` and `=`, the scan is a running parity. Otherwise the first constant
//!   settles all after it, and those before it are all alike.

pub mod blocks;

use crate::language::number;
use crate::language::primitive::Primitive;
use blocks::{BLOCK, Blocks, block_at, with_blocks};

/// A function of booleans: bit `2×a+b` is its result on a and b.
#[derive(Clone, Copy)]
pub struct Table(pub u8);

impl Table {
    pub fn of(primitive: Primitive) -> Option<Self> {
        let entries = number::truth_table(primitive)?;
        Some(Self(entries.as_flattened().iter().rev().fold(0, |bits, &entry| bits << 1 | u8::from(entry))))
    }

    /// On booleans in bytes, without a branch.
    #[inline(always)]
    pub fn apply(self, a: u8, b: u8) -> u8 {
        let [neither, right, left, both] = [self.0 & 1, self.0 >> 1 & 1, self.0 >> 2 & 1, self.0 >> 3];
        neither ^ (a & (left ^ neither)) ^ (b & (right ^ neither)) ^ (a & b & (neither ^ left ^ right ^ both))
    }
}

#[inline]
pub fn count(mask: &[u8]) -> usize {
    #[inline(never)]
    fn in_blocks(whole: &[blocks::Block]) -> usize {
        with_blocks!(|blocks| {
            let mut ones = 0;
            for block in whole {
                ones += blocks.pack(block).count_ones() as usize;
            }
            ones
        })
    }
    let (whole, rest) = mask.as_chunks();
    let (eights, rest) = rest.as_chunks();
    // No byte of the sum of seven words can carry.
    let bytes: u64 = eights.iter().map(|&eight| u64::from_ne_bytes(eight)).sum();
    let few = (bytes.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize + usize::from(rest.iter().sum::<u8>());
    if whole.is_empty() { few } else { few + in_blocks(whole) }
}

/// The reduction of `len` booleans, of which `ones` are 1. An extreme of none is not one.
#[inline]
pub fn by_count(primitive: Primitive, ones: usize, len: usize) -> Option<i64> {
    use Primitive::*;
    Some(match primitive {
        Add => ones as i64,
        Minimum | Maximum if len == 0 => return None,
        And | Minimum | Multiply => (ones == len).into(),
        Or | Maximum => (ones > 0).into(),
        NotEqual | BitXor => ones as i64 % 2,
        Equal => (len - ones + 1) as i64 % 2,
        _ => return None,
    })
}

/// `+/`, `∧/`, `∨/`, `≠/` or `=/`.
#[inline]
pub fn reduce(primitive: Primitive, mask: &[u8]) -> usize {
    match primitive {
        Primitive::And => memchr::memchr(0, mask).is_none().into(),
        Primitive::Or => memchr::memchr(1, mask).is_some().into(),
        Primitive::NotEqual => count(mask) % 2,
        Primitive::Equal => (mask.len() - count(mask) + 1) % 2,
        _ => count(mask),
    }
}

/// # Safety
/// Padding follows the mask, and `to` has room for as many bytes and padding.
pub unsafe fn scan(table: Table, mask: &[u8], to: *mut u8) {
    let word = |bit: u8| u64::from(bit).wrapping_neg();
    // Of an item that is 0, and of one that is 1: what it makes of 0, and whether it is a constant.
    let of_zero = [0, 1].map(|item| word(table.apply(item, 0)));
    let is_constant = [0, 1].map(|item| word(1 ^ table.apply(item, 0) ^ table.apply(item, 1)));
    let by_item = |bits: u64, [zero, one]: [u64; 2]| !bits & zero | bits & one;
    let alternation = of_zero[usize::from(is_constant[0] != 0)] & 0xAAAA_AAAA_AAAA_AAAA;
    let mut carry = 0;
    // SAFETY: each block starts within the mask, so it ends within the padding.
    unsafe {
        with_blocks!(|blocks| for start in (0..mask.len()).step_by(BLOCK) {
            let (bits, here) = (blocks.pack(block_at(mask.as_ptr().add(start))), to.add(start).cast::<blocks::Block>());
            if is_constant == [0, 0] {
                let mut parity = by_item(bits, of_zero);
                for distance in [1, 2, 4, 8, 16, 32] {
                    parity ^= parity << distance;
                }
                here.write(blocks.unpack(bits ^ parity << 1 ^ carry));
                carry ^= (parity as i64 >> 63) as u64;
                continue;
            }
            here.write(blocks.unpack(bits ^ alternation));
            let place = by_item(bits, is_constant).trailing_zeros() as usize;
            if place < BLOCK {
                let (settled, next) = ((by_item(bits, of_zero) ^ alternation) >> place & 1, start + place + 1);
                to.add(next).write_bytes(settled as u8, mask.len().saturating_sub(next));
                break;
            }
        })
    }
}
