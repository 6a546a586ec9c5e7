//! Finds the ends of lines and of CSV fields, 64 bytes at a time. The entry points are [`Index::of`]
//! and [`each_line`].
//!
//! A quote opens a field only at its start, so `5" disk` is plain text. A doubled quote closes the
//! field and opens it again.

use crate::formats::blocks::{BLOCK, each_bit, each_block, places_of};
use crate::heap::Buffer;
use crate::process::cpu;
use std::ops::Range;

/// Visits each line, without its line feed.
#[inline(always)]
pub fn each_line(text: &[u8], mut visit: impl FnMut(Range<usize>)) {
    let mut start = 0;
    each_block(text, |base, block| {
        each_bit(places_of(b'\n', block), |bit| {
            visit(start..base + bit as usize);
            start = base + bit as usize + 1;
        });
    });
    if start < text.len() {
        visit(start..text.len());
    }
}

/// Appends a number for each bit. They go in fours, so that the loop's end is easy to predict.
#[inline(always)]
fn push_bits(out: &mut Buffer<u32>, mut bits: u64, number: impl Fn(u64) -> u32) {
    out.reserve(BLOCK);
    let (count, mut to) = (out.len() + bits.count_ones() as usize, out.spare());
    // SAFETY: there is room for all the bits of a word, and those that count are written.
    unsafe {
        while bits != 0 {
            for _ in 0..4 {
                to.write(number(bits));
                (to, bits) = (to.add(1), bits & bits.wrapping_sub(1));
            }
        }
        out.set_len(count);
    }
}

/// The fields of the whole records in a text of less than 4 GB. An empty line has one empty field.
pub struct Index {
    /// Where each field ends, after a -1.
    ends: Buffer<u32>,
    /// How many fields come before each record, and then how many there are.
    records: Buffer<u32>,
}

impl Index {
    pub fn of(text: &[u8], separator: u8) -> Self {
        let (mut ends, mut records) = (Buffer::with_capacity((text.len() / 6).min(1 << 16)), Buffer::from_slice(&[0]));
        ends.push(u32::MAX);
        let (mut is_quoted, mut closed_before) = (false, 0);
        cpu::dispatch(
            #[inline(always)]
            || {
                each_block(
                    text,
                    #[inline(always)]
                    |base, block| {
                        let mut quoted = if is_quoted { u64::MAX } else { 0 };
                        each_bit(places_of(b'"', block), |bit| {
                            let at = base + bit as usize;
                            if is_quoted || at == closed_before || [separator, b'\n', b'\r'].contains(&text[at - 1]) {
                                (quoted, is_quoted, closed_before) = (quoted ^ (u64::MAX << bit), !is_quoted, at + 1);
                            }
                        });
                        let line_ends = (places_of(b'\n', block) | places_of(b'\r', block)) & !quoted;
                        let (all, before) = (line_ends | places_of(separator, block) & !quoted, ends.len() as u32 - 1);
                        push_bits(&mut ends, all, |bits| base as u32 + bits.trailing_zeros());
                        push_bits(&mut records, line_ends, |bits| {
                            before + (all & (bits ^ bits.wrapping_sub(1))).count_ones()
                        });
                    },
                )
            },
        );
        if !is_quoted && text.last().is_some_and(|last| !b"\r\n".contains(last)) {
            ends.push(text.len() as u32);
            records.push(ends.len() as u32 - 1);
        }
        Self { ends, records }
    }

    /// The numbers of each record's fields.
    #[inline(always)]
    pub fn records(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.records.windows(2).map(|edge| edge[0] as usize..edge[1] as usize)
    }

    /// With its quotes.
    #[inline(always)]
    pub fn field(&self, number: usize) -> Range<usize> {
        self.start(number)..self.ends[number + 1] as usize
    }

    #[inline(always)]
    pub fn start(&self, field: usize) -> usize {
        self.ends[field].wrapping_add(1) as usize
    }

    /// Where the record starts whose quote is still open at the end, or else the text's length.
    pub fn used(&self, text: &[u8]) -> usize {
        self.start(self.records[self.records.len() - 1] as usize).min(text.len())
    }
}

/// What a field says. `scratch` holds that if it is not a part of the field.
#[inline]
pub fn unquoted<'a>(field: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let [b'"', ref inside @ ..] = *field else { return field };
    let mut rest = inside;
    scratch.clear();
    while let Some(at) = rest.iter().position(|&byte| byte == b'"') {
        if at + 1 == inside.len() {
            return &inside[..at];
        }
        let is_doubled = rest.get(at + 1) == Some(&b'"');
        scratch.extend_from_slice(&rest[..at + usize::from(is_doubled)]);
        rest = &rest[at + 1 + usize::from(is_doubled)..];
        if !is_doubled {
            break;
        }
    }
    scratch.extend_from_slice(rest);
    scratch
}
