//! Finds the ends of CSV fields, 64 bytes at a time. The entry points are [`Index::of`] and
//! [`Contents::of`].
//!
//! A quote opens a field only at its start, so `5" disk` is plain text. In an [`Index`], blanks may
//! stand before it. A doubled quote closes the field and opens it again.

use crate::formats::blocks::{BLOCK, Scanner, each_block, first_bits, odd_so_far, scan};
use crate::heap::Buffer;
use std::ops::Range;

/// What `⎕TABLE` drops around a field.
pub const BLANKS: [&[u8]; 4] = [b" ", b"\t", "\u{a0}".as_bytes(), "\u{feff}".as_bytes()];

/// The quote, and the first and last bytes of the blanks. A field with none at its ends says just what it spells.
pub static MAY_WRAP: [bool; 256] = {
    let (mut table, mut at) = ([false; 256], 0);
    while at < BLANKS.len() {
        table[BLANKS[at][0] as usize] = true;
        table[BLANKS[at][BLANKS[at].len() - 1] as usize] = true;
        at += 1;
    }
    table[b'"' as usize] = true;
    table
};

/// What one block leaves to the next.
struct Quoting<'a> {
    text: &'a [u8],
    separator: u8,
    /// Whether blanks may stand before a quote that opens a field.
    allows_blanks: bool,
    /// All ones inside quotes.
    inside: u64,
    /// 1 if a quote may open a field at the block's start.
    may_open: u64,
    /// 1 if the last block ended with a closing quote.
    has_closed: u64,
    /// How many line feeds there have been.
    lines: usize,
    misquoted: Option<Range<usize>>,
}

/// The places in a block that mean something.
struct Marks {
    /// Of fields, and those among them that end records.
    ends: u64,
    line_ends: u64,
    /// The quotes that are no part of what a field says.
    dropped: u64,
}

/// Whether only blanks stand between the start of a field and a place outside quotes.
#[inline(never)]
fn starts_a_field(mut before: &[u8], separator: u8) -> bool {
    while before.last().is_some_and(|last| ![separator, b'\n', b'\r'].contains(last)) {
        let Some(rest) = BLANKS.iter().find_map(|blank| before.strip_suffix(*blank)) else { return false };
        before = rest;
    }
    true
}

/// The quoted part of a field, if that spans lines and more than blanks follow it. It ends just before `end`.
fn misquoted(text: &[u8], end: usize, separator: u8) -> Option<Range<usize>> {
    let mut after = &text[end..];
    while ![separator, b'\n', b'\r'].contains(after.first()?) {
        if let Some(rest) = BLANKS.iter().find_map(|blank| after.strip_prefix(*blank)) {
            after = rest;
            continue;
        }
        let mut start = memchr::memrchr(b'"', &text[..end - 1])?;
        while text[..start].ends_with(b"\"") {
            start = memchr::memrchr(b'"', &text[..start - 1])?;
        }
        return memchr::memchr2(b'\n', b'\r', &text[start..end]).map(|_| start..end);
    }
    None
}

/// The first such part among those that end before the bits of a block.
#[cold]
fn first_misquoted(text: &[u8], base: usize, ends: u64, separator: u8) -> Option<Range<usize>> {
    (0..BLOCK).filter(|bit| ends >> bit & 1 == 1).find_map(|bit| misquoted(text, base + bit, separator))
}

impl<'a> Quoting<'a> {
    fn new(text: &'a [u8], separator: u8, allows_blanks: bool) -> Self {
        Self { text, separator, allows_blanks, inside: 0, may_open: 1, has_closed: 0, lines: 0, misquoted: None }
    }

    #[inline(always)]
    fn next(&mut self, scanner: Scanner, base: usize, block: &[u8; BLOCK]) -> Marks {
        let (feeds, mut quotes) = (scanner.places_of(b'\n', block), scanner.places_of(b'"', block));
        let line_ends = feeds | scanner.places_of(b'\r', block);
        let ends = line_ends | scanner.places_of(self.separator, block);
        self.lines += feeds.count_ones() as usize;
        let (mut may_open, mut inside) = (self.may_open, odd_so_far(quotes) ^ self.inside);
        while let stray @ 1.. = quotes & inside & !((ends | quotes) << 1 | may_open) {
            let first = stray.trailing_zeros() as usize;
            if self.allows_blanks && starts_a_field(&self.text[..base + first], self.separator) {
                may_open |= 1 << first;
            } else {
                quotes ^= 1 << first;
                inside ^= u64::MAX << first;
            }
        }
        let (opening, closing) = (quotes & inside, quotes & !inside);
        let after_closing = closing << 1 | self.has_closed;
        if after_closing & !(ends | quotes) != 0 && self.misquoted.is_none() {
            self.misquoted = first_misquoted(self.text, base, after_closing & !(ends | quotes), self.separator);
        }
        (self.inside, self.may_open) = ((inside as i64 >> 63) as u64, (ends | quotes) >> 63);
        self.has_closed = closing >> 63;
        let doubled = opening & after_closing;
        Marks { ends: ends & !inside, line_ends: line_ends & !inside, dropped: (opening | closing) ^ doubled }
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
    /// The first quoted part of a field that spans lines and has text after it.
    pub misquoted: Option<Range<usize>>,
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
        let (mut bytes, mut quoting) = (Buffer::filled(text.len(), 0), Quoting::new(text, separator, false));
        let (mut count, mut len, mut used, mut has_ended) = (0, 0, 0, 1);
        each_block(
            text,
            #[inline(always)]
            |base, block| {
                let Marks { ends, line_ends, dropped } = quoting.next(scanner, base, block);
                let empty = line_ends & (line_ends << 1 | has_ended);
                let kept = first_bits(text.len() - base) & !(ends | dropped);
                has_ended = line_ends >> 63;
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
        Self { records, fields, bytes, used, lines: quoting.lines, misquoted: quoting.misquoted }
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
    /// The first quoted part of a field that spans lines and has text after it.
    pub misquoted: Option<Range<usize>>,
}

impl Index {
    pub fn of(text: &[u8], separator: u8) -> Self {
        scan(
            #[inline(always)]
            |scanner| {
                let mut ends = Buffer::with_capacity((text.len() / 4).min(1 << 16));
                let mut records = Buffer::with_capacity((text.len() / 12).min(1 << 15));
                let mut quoting = Quoting::new(text, separator, true);
                ends.push(u32::MAX);
                records.push(0);
                each_block(
                    text,
                    #[inline(always)]
                    |base, block| {
                        let marks = quoting.next(scanner, base, block);
                        scanner.push_counts(&mut records, [marks.line_ends, marks.ends], ends.len() as u32 - 1);
                        scanner.push_places(&mut ends, marks.ends, base as u32);
                    },
                );
                if quoting.inside == 0 && text.last().is_some_and(|last| !b"\r\n".contains(last)) {
                    ends.push(text.len() as u32);
                    records.push(ends.len() as u32 - 1);
                }
                Self { ends, records, lines: quoting.lines, misquoted: quoting.misquoted }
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

#[inline]
pub fn without_blanks(mut field: &[u8]) -> &[u8] {
    let may_wrap = |byte: Option<&u8>| byte.is_some_and(|&byte| byte != b'"' && MAY_WRAP[usize::from(byte)]);
    while may_wrap(field.first())
        && let Some(rest) = BLANKS.iter().find_map(|blank| field.strip_prefix(*blank))
    {
        field = rest;
    }
    while may_wrap(field.last())
        && let Some(rest) = BLANKS.iter().find_map(|blank| field.strip_suffix(*blank))
    {
        field = rest;
    }
    field
}

/// What a field of `⎕TABLE` says. `scratch` holds that if it is not a part of the field.
#[inline]
pub fn unquoted<'a>(field: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let field = without_blanks(field);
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
