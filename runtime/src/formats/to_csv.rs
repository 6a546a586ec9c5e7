//! `⎕TOCSV` and `⎕RAWCSV`. The entry point is [`to_csv`].

use super::text::from_str;
use super::to_json::write_number;
use crate::array::Array;
use crate::fail;
use crate::language::error::Result;
use crate::language::numeral::parse_number;
use crate::language::scalar::{Scalar, to_char};
use std::ops::Range;

/// Whether a spreadsheet would run the text.
fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.len() > 1 && parse_number(text.as_bytes()).is_none()
}

/// The leaves as text, with a blank on each side of a number that has a neighbour.
fn spell(field: &mut String, array: &Array, leaves: Range<usize>) {
    let mut after_number = false;
    for leaf in leaves.map(|at| array.leaf(at)) {
        let is_number = !matches!(leaf, Scalar::Char(_));
        field.extend(
            (std::mem::replace(&mut after_number, is_number) || (is_number && !field.is_empty())).then_some(' '),
        );
        match leaf {
            Scalar::Char(code) => field.push(to_char(code)),
            number => write_number(field, number),
        }
    }
}

/// Records end with LF, but for the last. With `guards`, a formula gets a leading quote.
pub fn to_csv(separator: Option<&Array>, table: &Array, guards: bool) -> Result<Array> {
    let separator = match separator {
        None => ',',
        Some(one) if one.leaf_count() == 1 => crate::formats::csv::separator(one.leaf(0))?.into(),
        Some(other) => fail!(Length, "the separator of a CSV text is one character, not {}", other.leaf_count()),
    };
    if table.rank() > 3 {
        fail!(Rank, "a CSV text holds records of fields, of rank 3 at most, but this array has rank {}", table.rank());
    }
    let by_number =
        table.rank() < 3 && (0..table.leaf_count()).all(|at| !table.is_text(table.rank(), at)) && !table.is_text(0, 0);
    let (table, mut out, mut field) = (table.promoted(if by_number { 2 } else { 3 }), String::new(), String::new());
    for record in 0..table.count(1) {
        let fields = table.children(1, record);
        out.extend((record > 0).then_some('\n'));
        for at in fields.clone() {
            out.extend((at > fields.start).then_some(separator));
            field.clear();
            spell(&mut field, &table, table.leaves_below(2, at..at + 1));
            if guards && is_formula(&field) {
                field.insert(0, '\'');
            }
            // Any of these could mislead a reader that has to find the separator, or that skips empty lines.
            let is_unclear = field.contains([separator, ',', ';', '\t', '"', '\r', '\n'])
                || (out.is_empty() && (field.starts_with("sep=") || field.starts_with('\u{feff}')))
                || (field.is_empty() && fields.len() == 1);
            if is_unclear {
                out.extend(["\"", &field.replace('"', "\"\""), "\""]);
            } else {
                out += &field;
            }
        }
    }
    Ok(from_str(&out))
}
