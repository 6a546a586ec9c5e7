//! The numbers in rows of text: `⎕NUM` and `⎕NUMS`.

use super::parts::for_each_cell;
use super::text::{QUOTED, to_str, to_string};
use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::language::error::Result;
use crate::language::numeral::parse_number;
use crate::language::scalar::{Kind, Scalar};

const NO_BREAK_SPACE: u8 = 0xA0;

/// A row as Latin-1, with a stand-in for each character that no number has.
#[inline]
fn latin1<'a>(rows: Cells<'a>, row: usize, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
    if rows.array.kind() == Kind::Narrow {
        return Ok(&rows.array.leaves()[rows.items(row)]);
    }
    scratch.clear();
    scratch.extend(to_str(rows, row, "the argument")?.chars().map(|c| match c {
        '−' => b'-',
        _ => u8::try_from(c).unwrap_or(b'?'),
    }));
    Ok(scratch)
}

fn is_blank(byte: &u8) -> bool {
    matches!(*byte, b' ' | b'\t' | b'\n' | b'\r' | NO_BREAK_SPACE)
}

fn not_a_number<T>(rows: Cells, row: usize, span: std::ops::Range<usize>) -> Result<T> {
    let text: String =
        to_string(rows, row, "the argument")?.chars().skip(span.start).take(span.len().min(QUOTED)).collect();
    let more = if span.len() > QUOTED { "…" } else { "" };
    let comma = text.contains(',') && parse_number(text.trim().replace(',', ".").as_bytes()).is_some();
    let hint = if comma { " (a fraction takes a point, and thousands take no comma)" } else { "" };
    fail!(Domain, "'{}{more}' is not a number{hint}", text.escape_debug())
}

#[inline]
fn parse_row(rows: Cells, row: usize) -> Result<Option<Scalar>> {
    let mut scratch = Vec::new();
    let text = latin1(rows, row, &mut scratch)?;
    let start = text.iter().position(|byte| !is_blank(byte)).unwrap_or(0);
    let end = text.iter().rposition(|byte| !is_blank(byte)).map_or(0, |last| last + 1);
    Ok(parse_number(&text[start..end]))
}

/// The number in each row, or else the default.
pub fn number(rows: Cells, default: Option<Scalar>) -> Result<Array> {
    for_each_cell(rows, (1, Kind::Int), |rows, row, out| {
        let number = parse_row(rows, row)?.or(default);
        number.map_or_else(|| not_a_number(rows, row, 0..rows.items(row).len()), Ok).map(|number| out.push(number))
    })
}

pub fn number_or(both: &PairedCells) -> Result<Array> {
    if both.left.count() == 1 && both.pairs.count() == both.right.count() && both.pairs.count() > 0 {
        return number(both.right, Some(both.left.array.leaf(0)));
    }
    both.map(Kind::Int, |i, j| Ok(parse_row(both.right, j)?.unwrap_or(both.left.array.leaf(i))))
}

pub fn numbers(rows: Cells) -> Result<Array> {
    for_each_cell(rows, (2, Kind::Int), |rows, row, out| {
        let mut at = 0;
        for word in latin1(rows, row, &mut Vec::new())?.split(is_blank) {
            match parse_number(word) {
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
