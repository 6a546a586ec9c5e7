//! Finds the ends of CSV fields, 64 bytes at a time. The entry points are [`Index::of`] and
//! [`Contents::of`].
//!
//! A quote opens a field only at its start, so `5" disk` is plain text. A doubled quote closes the
//! field and opens it again.

use crate::formats::blocks::{BLOCK, Scanner, each_block, first_bits, odd_so_far, scan};
use crate::heap::Buffer;
use std::ops::Range;

/// What one block leaves to the next.
struct Quoting {
    separator: u8,
    /// All ones inside quotes.
    inside: u64,
    /// 1 if a quote may open a field at the block's start.
    may_open: u64,
    /// How many line feeds there have been.
    lines: usize,
}

/// The places in a block that mean something.
struct Marks {
    /// Of fields, and those among them that end records.
    ends: u64,
    line_ends: u64,
    opening: u64,
    closing: u64,
}

impl Quoting {
    fn new(separator: u8) -> Self {
        Self { separator, inside: 0, may_open: 1, lines: 0 }
    }

    #[inline(always)]
    fn next(&mut self, scanner: Scanner, block: &[u8; BLOCK]) -> Marks {
        let (feeds, mut quotes) = (scanner.places_of(b'\n', block), scanner.places_of(b'"', block));
        let line_ends = feeds | scanner.places_of(b'\r', block);
        let ends = line_ends | scanner.places_of(self.separator, block);
        self.lines += feeds.count_ones() as usize;
        loop {
            let inside = odd_so_far(quotes) ^ self.inside;
            let stray = quotes & inside & !((ends | quotes) << 1 | self.may_open);
            if stray == 0 {
                (self.inside, self.may_open) = ((inside as i64 >> 63) as u64, (ends | quotes) >> 63);
                let (opening, closing) = (quotes & inside, quotes & !inside);
                return Marks { ends: ends & !inside, line_ends: line_ends & !inside, opening, closing };
            }
            quotes ^= stray & stray.wrapping_neg();
        }
    }
}

/// What the fields of the whole records say, in a text of less than 4 GB. An empty line is no record.
pub struct Contents {
    /// The offsets of the records among the fields, and of those among the bytes.
    pub records: Buffer<u32>,
    pub fields: Buffer<usize>,
    pub bytes: Buffer<u8>,
    /// Where the record starts whose quote is still open at the end, or else the text's length.
    pub used: usize,
    /// How many line feeds the whole text has.
    pub lines: usize,
}

impl Contents {
    pub fn of(text: &[u8], separator: u8) -> Self {
        scan(
            #[inline(always)]
            |scanner| Self::scanned(scanner, text, separator),
        )
    }

    #[inline(always)]
    fn scanned(scanner: Scanner, text: &[u8], separator: u8) -> Self {
        const MORE_FIELDS: usize = 1024;
        let (mut records, mut fields) =
            (Buffer::from_slice(&[0]), Buffer::with_capacity((text.len() / 4).min(1 << 16)));
        let (mut bytes, mut quoting) = (Buffer::filled(text.len(), 0), Quoting::new(separator));
        let (mut count, mut len, mut used, mut has_closed, mut has_ended) = (0, 0, 0, 0, 1);
        each_block(
            text,
            #[inline(always)]
            |base, block| {
                let Marks { ends, line_ends, opening, closing } = quoting.next(scanner, block);
                let (doubled, empty) =
                    (opening & (closing << 1 | has_closed), line_ends & (line_ends << 1 | has_ended));
                let kept = first_bits(text.len() - base) & !(ends | opening | closing) | doubled;
                (has_closed, has_ended) = (closing >> 63, line_ends >> 63);
                used = if line_ends == 0 { used } else { base + BLOCK - line_ends.leading_zeros() as usize };
                if fields.len() < count + 2 * BLOCK {
                    fields.resize(count + MORE_FIELDS, 0);
                }
                scanner.push_counts(&mut records, [line_ends ^ empty, ends ^ empty], count as u32);
                scanner.write_ends(&mut fields[count + 1..], [ends ^ empty, kept], len);
                count += (ends ^ empty).count_ones() as usize;
                len += scanner.write_kept(&mut bytes[len..], block, kept);
            },
        );
        if quoting.inside == 0 && used < text.len() {
            (fields[count + 1], used) = (len, text.len());
            records.push(count as u32 + 1);
        }
        fields.resize(records[records.len() - 1] as usize + 1, 0);
        bytes.resize(fields[fields.len() - 1], 0);
        Self { records, fields, bytes, used, lines: quoting.lines }
    }
}

/// The fields of the whole records in a text of less than 4 GB. An empty line has one empty field.
pub struct Index {
    /// Where each field ends, after a -1.
    ends: Buffer<u32>,
    /// How many fields come before each record, and then how many there are.
    records: Buffer<u32>,
    /// How many line feeds the whole text has.
    pub lines: usize,
}

impl Index {
    pub fn of(text: &[u8], separator: u8) -> Self {
        scan(
            #[inline(always)]
            |scanner| {
                let mut ends = Buffer::with_capacity((text.len() / 4).min(1 << 16));
                let mut records = Buffer::with_capacity((text.len() / 12).min(1 << 15));
                let mut quoting = Quoting::new(separator);
                ends.push(u32::MAX);
                records.push(0);
                each_block(
                    text,
                    #[inline(always)]
                    |base, block| {
                        let marks = quoting.next(scanner, block);
                        scanner.push_counts(&mut records, [marks.line_ends, marks.ends], ends.len() as u32 - 1);
                        scanner.push_places(&mut ends, marks.ends, base as u32);
                    },
                );
                if quoting.inside == 0 && text.last().is_some_and(|last| !b"\r\n".contains(last)) {
                    ends.push(text.len() as u32);
                    records.push(ends.len() as u32 - 1);
                }
                Self { ends, records, lines: quoting.lines }
            },
        )
    }

    /// The numbers of each record's fields.
    #[inline(always)]
    pub fn records(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.records.windows(2).map(|edge| edge[0] as usize..edge[1] as usize)
    }

    /// With its quotes.
    #[inline(always)]
    pub fn field(&self, number: usize) -> Range<usize> {
        let end = self.ends[number + 1];
        self.start(number)..end as usize
    }

    /// The field at a place in one of the records. It is empty if the record ends before it.
    ///
    /// # Safety
    /// The record is one of [`Self::records`].
    #[inline(always)]
    pub unsafe fn field_in(&self, record: Range<usize>, place: usize) -> Range<usize> {
        if place >= record.end - record.start {
            return 0..0;
        }
        // SAFETY: each field of a record has an end, and one before it.
        let [before, end] = unsafe { self.ends.as_ptr().add(record.start + place).cast::<[u32; 2]>().read() };
        before.wrapping_add(1) as usize..end as usize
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
