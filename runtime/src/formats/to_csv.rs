//! `⎕TOCSV` and `⎕RAWCSV`. The entry point is [`to_csv`].

use super::print::has_only_numbers;
use super::spell::is_identity;
use super::text::from_buffer;
use super::to_json::write_number;
use super::utf8::TextBuffer;
use crate::array::Array;
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::numeral::parse_number;
use crate::language::scalar::{Scalar, to_char};
use std::ops::Range;

/// A spreadsheet takes what follows it for text.
const GUARD: char = '\'';
/// What may stand between groups of digits.
const GROUP_MARKS: [char; 7] = [',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}'];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Digits, alone or in groups: of three, or of two before the last, as in India.
fn is_grouped(text: &str) -> bool {
    let with_mark = |mark: char| {
        let Some((start, last)) = text.rsplit_once(mark) else { return false };
        let fits =
            |(number, group): (usize, &str)| is_digits(group) && group.len() <= 3 && (number == 0 || group.len() > 1);
        is_digits(last) && last.len() == 3 && start.split(mark).enumerate().all(fits)
    };
    is_digits(text) || GROUP_MARKS.into_iter().any(with_mark)
}

/// A number as people write it: perhaps with a sign, digit groups, a decimal comma or a percent sign.
fn is_amount(text: &str) -> bool {
    let text = text.strip_suffix('%').map_or(text, |number| number.trim_end_matches([' ', '\u{a0}', '\u{202f}']));
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let has_fraction = |mark: char| {
        unsigned.split_once(mark).is_some_and(|(whole, fraction)| is_grouped(whole) && is_digits(fraction))
    };
    let with_point = || text.bytes().map(|byte| if byte == b',' { b'.' } else { byte }).collect::<Buffer<u8>>();
    is_grouped(unsigned) || has_fraction('.') || has_fraction(',') || parse_number(&with_point()).is_some()
}

/// Whether a spreadsheet would run the text.
fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.len() > 1 && !is_amount(text)
}

/// Spells a field that is wholly a number, as `⍕` gives it, for other programs.
fn lower_minus(field: &mut TextBuffer) {
    if field.contains('¯') && !field.contains(['-', '+', 'e']) {
        let mut lowered = TextBuffer::with_capacity(field.len());
        field.chars().for_each(|c| lowered.push(if c == '¯' { '-' } else { c }));
        if parse_number(lowered.trim_matches(' ').as_bytes()).is_some() {
            *field = lowered;
        }
    }
}

/// Writes the leaves of a field. If they are neither a text nor one number, says what they are.
fn spell(field: &mut TextBuffer, array: &Array, leaves: Range<usize>) -> std::result::Result<(), String> {
    for leaf in leaves.clone().map(|at| array.leaf(at)) {
        match leaf {
            Scalar::Char(code) => field.push(to_char(code)),
            _ if leaves.len() > 1 && leaves.clone().any(|at| array.is_text(array.rank(), at)) => {
                return Err("numbers and characters".into());
            }
            _ if leaves.len() > 1 => return Err(format!("{} numbers", leaves.len())),
            number if is_identity(number) => {}
            number => write_number(field, number),
        }
    }
    Ok(())
}

/// The separator that a left argument states.
pub fn stated_separator(argument: &Array) -> Result<u8> {
    match argument.leaf_count() {
        1 => crate::formats::csv::separator(argument.leaf(0)),
        count => fail!(Length, "the separator of a CSV text is one character, not {count}"),
    }
}

/// Records end with LF, but for the last. With `guards`, a formula gets a leading quote.
pub fn to_csv(separator: Option<&Array>, table: &Array, guards: bool) -> Result<Array> {
    records(separator.map_or(Ok(b','), stated_separator)?.into(), table, guards, 0)
}

/// They go on from `before` others.
pub fn records(separator: char, table: &Array, guards: bool, before: usize) -> Result<Array> {
    if table.rank() > 3 {
        fail!(Rank, "a CSV text holds records of fields, of rank 3 at most, but this array has rank {}", table.rank());
    }
    let by_number = table.rank() < 3 && has_only_numbers(table) && !table.is_text(0, 0);
    let table = table.promoted(if by_number { 2 } else { 3 });
    let (mut out, mut field) = (TextBuffer::default(), TextBuffer::default());
    for record in 0..table.count(1) {
        let fields = table.children(1, record);
        if before + record > 0 {
            out.push('\n');
        }
        for at in fields.clone() {
            if at > fields.start {
                out.push(separator);
            }
            field.clear();
            if let Err(held) = spell(&mut field, &table, table.leaves_below(2, at..at + 1)) {
                let (field, record) = (at - fields.start + 1, before + record + 1);
                fail!(
                    Domain,
                    "a CSV field holds one value, but field {field} of record {record} has {held}; \
                     give each number a field of its own with ⎕TONUM, or make one text of them with ⍕"
                );
            }
            let place = Place {
                separator,
                guards,
                is_alone: fields.len() == 1,
                starts_the_text: out.is_empty(),
                keeps_blanks: false,
            };
            push_field(&mut out, &mut field, place);
        }
    }
    Ok(from_buffer(out))
}

/// Where a field stands, and how it is written there.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub separator: char,
    pub guards: bool,
    /// It is its record's only field.
    pub is_alone: bool,
    pub starts_the_text: bool,
    /// It is a table's, whose reader drops the blanks around a field that has no quotes.
    pub keeps_blanks: bool,
}

/// Adds a field, with the quotes and the guard that it needs.
pub(super) fn push_field(out: &mut TextBuffer, field: &mut TextBuffer, place: Place) {
    let Place { separator, guards, is_alone, starts_the_text, keeps_blanks } = place;
    lower_minus(field);
    let is_guarded = guards && is_formula(field);
    let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
    // Any of these could mislead a reader that has to find the separator, or that skips empty lines.
    let is_unclear = field.contains([separator, ';', '\t', '"', '\r', '\n'])
        || (is_guarded && separator == GUARD)
        || (field.contains(',') && (is_alone || !is_amount(field)))
        || (starts_the_text && (field.starts_with("sep=") || field.starts_with('\u{feff}')))
        || (keeps_blanks && (field.starts_with(is_blank) || field.ends_with(is_blank)))
        || (field.is_empty() && is_alone);
    write_field(out, field, is_guarded, is_unclear);
}

fn write_field(out: &mut TextBuffer, field: &str, is_guarded: bool, is_quoted: bool) {
    if is_quoted {
        out.push('"');
    }
    if is_guarded {
        out.push(GUARD);
    }
    if !is_quoted {
        return out.push_str(field);
    }
    for (quotes_before, piece) in field.split('"').enumerate() {
        out.push_str(if quotes_before > 0 { "\"\"" } else { "" });
        out.push_str(piece);
    }
    out.push('"');
}
