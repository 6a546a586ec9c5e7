//! The numbers in rows of text: `⎕NUM` and `⎕NUMS`.

use super::blocks::{BLOCK, Scanner, block_at, each_bit, first_bits, scan};
use super::numerals::{GROUP, LOSES_DIGITS, Numerals, loses_digits};
use super::parts::{each_part, for_each_cell};
use super::records::Column;
use super::text::{QUOTED, quoted, to_str};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::numeral::parse_number;
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu::vectorised;
use std::ops::Range;

/// Fewer characters than this are not worth reading in groups, or a thread.
const SHORTEST_IN_GROUPS: usize = 256;
const SMALLEST_PART: usize = 1 << 17;
const NO_BREAK_SPACE: u8 = 0xA0;
const BLANKS: [u8; 5] = [b' ', b'\t', b'\n', b'\r', NO_BREAK_SPACE];
const ROWS_AT_ONCE: usize = 256;

/// A row as Latin-1, with a stand-in for each character that no number has.
#[inline]
fn latin1<'a>(rows: Cells<'a>, row: usize, scratch: &'a mut Buffer<u8>) -> Result<&'a [u8]> {
    if rows.array.kind() == Kind::Narrow {
        return Ok(&rows.array.leaves()[rows.items(row)]);
    }
    scratch.clear();
    scratch.reserve(rows.items(row).len());
    for c in to_str(rows, row, "the argument")?.chars() {
        scratch.push(if c == '−' { b'-' } else { u8::try_from(c).unwrap_or(b'?') });
    }
    Ok(scratch)
}

fn is_blank(byte: &u8) -> bool {
    BLANKS.contains(byte)
}

fn not_a_number<T>(rows: Cells, row: usize, span: std::ops::Range<usize>) -> Result<T> {
    let text: String =
        to_str(rows, row, "the argument")?.chars().skip(span.start).take(span.len().min(QUOTED)).collect();
    let more = if span.len() > QUOTED { "…" } else { "" };
    let comma = text.contains(',') && parse_number(text.trim().replace(',', ".").as_bytes()).is_some();
    let hint = if comma { " (a fraction takes a point, and thousands take no comma)" } else { "" };
    fail!(Domain, "'{}{more}' is not a number{hint}", text.escape_debug())
}

/// The number that a word of Latin-1 spells, if any. One that would lose digits is an error, whatever the default.
#[inline]
fn parse_word(word: &[u8]) -> Result<Option<Scalar>> {
    match parse_number(word) {
        Some(number) if loses_digits(word, number) => {
            fail!(Domain, "{} {LOSES_DIGITS}; keep it as text", quoted(&encoding_rs::mem::decode_latin1(word)))
        }
        number => Ok(number),
    }
}

#[inline]
fn parse_row(rows: Cells, row: usize) -> Result<Option<Scalar>> {
    let mut scratch = Buffer::new();
    let text = latin1(rows, row, &mut scratch)?;
    let start = text.iter().position(|byte| !is_blank(byte)).unwrap_or(0);
    let end = text.iter().rposition(|byte| !is_blank(byte)).map_or(0, |last| last + 1);
    parse_word(&text[start..end])
}

fn number_in(rows: Cells, row: usize, default: Option<Scalar>) -> Result<Scalar> {
    parse_row(rows, row)?.or(default).map_or_else(|| not_a_number(rows, row, 0..rows.items(row).len()), Ok)
}

/// The leaves of a text as bytes. A character beyond Latin-1 becomes one that no numeral has.
fn narrowed<'a>(array: &'a Array, room: &'a mut Buffer<u8>) -> &'a [u8] {
    if array.kind() == Kind::Narrow {
        return array.leaves();
    }
    vectorised!(room.extend(array.leaves::<u32>().iter().map(|&code| code.min(u8::MAX.into()) as u8)));
    room
}

/// Adds the number in each of some parts of a text. `otherwise` gives one that is no short numeral, by its count.
#[inline(always)]
fn push_parts(
    column: &mut Column,
    (text, count): (&[u8], usize),
    part: impl Fn(usize) -> Range<usize>,
    otherwise: impl Fn(usize) -> Result<Scalar>,
) -> Result<()> {
    let mut numerals = Numerals::new();
    column.reserve(count, 0);
    for start in (0..count).step_by(GROUP) {
        let group = numerals.read(text, GROUP.min(count - start), |at| part(start + at), b'.');
        if !group.has_others {
            column.push_all_small(group.values);
            continue;
        }
        for (at, &value) in (start..).zip(group.values) {
            if value.is_nan() { column.push_number(otherwise(at)?) } else { column.push_small(value) }
        }
    }
    Ok(())
}

/// Reads many rows of text into a column of some rank, on all cores.
fn in_columns(
    rows: Cells,
    rank: usize,
    fill: impl Fn(&mut Column, &[u8], Cells, Range<usize>) -> Result<()> + Sync,
) -> Result<Array> {
    let mut room = Buffer::new();
    let text = narrowed(rows.array, &mut room);
    let columns = each_part(rows, text.len() / SMALLEST_PART, |rows, some| {
        let mut column = Column::new(rank, false);
        fill(&mut column, text, rows, some)?;
        column.seal();
        Ok(column)
    });
    if columns.len() == 1 {
        return columns.into_iter().next().expect("there is one").map(Column::into_array);
    }
    let mut whole = Builder::new(rank, Kind::Int);
    for column in columns {
        let part = column?.into_array();
        whole.copy(&part, 1, 0..part.count(1));
    }
    Ok(whole.finish(false))
}

fn is_long_text(rows: Cells) -> bool {
    rows.array.kind().is_text() && rows.array.leaf_count() >= SHORTEST_IN_GROUPS
}

/// The number in each row, or else the default.
pub fn number(rows: Cells, default: Option<Scalar>) -> Result<Array> {
    if !is_long_text(rows) || matches!(default, Some(Scalar::Char(_))) {
        return for_each_cell(rows, (1, Kind::Int), |rows, row, out| {
            number_in(rows, row, default).map(|number| out.push(number))
        });
    }
    in_columns(rows, 1, |column, text, rows, some| {
        let edges = &rows.array.edges(rows.level)[some.start..=some.end];
        let otherwise = |at| number_in(rows, some.start + at, default).map_err(|error| error.in_cell(some.start + at));
        push_parts(column, (text, some.len()), |at| edges[at]..edges[at + 1], otherwise)
    })
}

pub fn number_or(both: &PairedCells) -> Result<Array> {
    if both.left.count() == 1 && both.pairs.count() == both.right.count() && both.pairs.count() > 0 {
        return number(both.right, Some(both.left.array.leaf(0)));
    }
    both.map(Kind::Int, |i, j| Ok(parse_row(both.right, j)?.unwrap_or(both.left.array.leaf(i))))
}

/// The words of some rows.
#[derive(Default)]
struct Words {
    /// Where each starts and ends in turn.
    bounds: Buffer<usize>,
    /// How many there are up to the end of each row.
    counts: Buffer<usize>,
}

impl Words {
    #[inline(always)]
    fn find(&mut self, scanner: Scanner, text: &[u8], edges: &[usize]) {
        let mut spare = [0; BLOCK];
        self.bounds.clear();
        self.counts.clear();
        for edge in edges.windows(2) {
            let mut is_open = 0;
            for start in (edge[0]..=edge[1]).step_by(BLOCK) {
                let block = block_at(text, start, &mut spare);
                let blanks = BLANKS.iter().fold(0, |all, &blank| all | scanner.places_of(blank, block));
                let inside = !blanks & first_bits(edge[1] - start);
                each_bit(inside ^ (inside << 1 | is_open), |bit| self.bounds.push(start + bit as usize));
                is_open = inside >> 63;
            }
            self.counts.push(self.bounds.len() / 2);
        }
    }
}

/// Adds the numbers in each of some rows.
fn push_rows(column: &mut Column, text: &[u8], rows: Cells, some: Range<usize>) -> Result<()> {
    let (mut words, mut before) = (Words::default(), 0);
    for first in some.clone().step_by(ROWS_AT_ONCE) {
        let edges = &rows.array.edges(rows.level)[first..=some.end.min(first + ROWS_AT_ONCE)];
        scan(
            #[inline(always)]
            |scanner| words.find(scanner, text, edges),
        );
        let (bounds, counts) = (words.bounds.as_chunks::<2>().0, &words.counts);
        let otherwise = |at: usize| {
            let ([start, end], row) = (bounds[at], counts.partition_point(|&count| count <= at));
            let fault = || not_a_number(rows, first + row, start - edges[row]..end - edges[row]);
            let number = parse_word(&text[start..end]).and_then(|number| number.map_or_else(fault, Ok));
            number.map_err(|error| error.in_cell(first + row))
        };
        push_parts(column, (text, bounds.len()), |at| bounds[at][0]..bounds[at][1], otherwise)?;
        column.close_all(0, counts.iter().map(|count| before + count));
        before += bounds.len();
    }
    Ok(())
}

pub fn numbers(rows: Cells) -> Result<Array> {
    if is_long_text(rows) && rows.array.kind() == Kind::Narrow && rows.rows().all(|row| row.len() <= SMALLEST_PART) {
        return in_columns(rows, 2, push_rows);
    }
    for_each_cell(rows, (2, Kind::Int), |rows, row, out| {
        let mut at = 0;
        for word in latin1(rows, row, &mut Buffer::new())?.split(is_blank) {
            match parse_word(word)? {
                Some(number) => out.push(number),
                None if word.is_empty() => {}
                None => return not_a_number(rows, row, at..at + word.len()),
            }
            at += word.len() + 1;
        }
        out.close(1, false);
        Ok(())
    })
}
