//! Stored values as the type that a field asks for. The entry point is [`convert`].
//!
//! Text, integers and finite floats are taken in bulk. Any other batch goes value by value through
//! the reader of CSV fields, which knows the numerals, the dates and the words for a missing value.

use super::meaning::Meaning;
use super::stored::Stored;
use crate::formats::records::{Column, Values};
use crate::formats::utf8::TextBuffer;
use crate::heap::Buffer;
use crate::language::fields::{Field, Type};
use crate::language::number::EXACT;
use crate::language::scalar::Scalar;
use crate::process::cpu::vectorised;

pub struct Converted {
    /// It has a major cell for each value, or if `is_optional` one that may be empty.
    pub column: Column,
    pub is_optional: bool,
}

fn is_utf8(Stored { edges, bytes, .. }: &Stored) -> bool {
    let starts_a_character = |&edge: &usize| bytes.get(edge).is_none_or(|&byte| byte & 0xC0 != 0x80);
    bytes.is_ascii()
        || (encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len() && edges.iter().all(starts_a_character))
}

/// Floats whose whole values would all be exact as integers.
fn small_floats(numbers: impl ExactSizeIterator<Item = f64>) -> Option<Column> {
    let mut floats = Buffer::new();
    floats.extend(numbers);
    vectorised!(floats.iter().fold(true, |all, x| all & (x.abs() < EXACT))).then(|| Column::of_small(floats))
}

fn in_bulk(meaning: Meaning, stored: &mut Stored, is_text: bool) -> Option<Column> {
    let float =
        |meaning: Meaning, at| meaning.number(stored, at).and_then(|number| number.float().ok()).unwrap_or(f64::NAN);
    let all = 0..stored.count();
    match meaning {
        Meaning::Text if is_text && is_utf8(stored) => {
            Some(Column::of_text(vec![std::mem::take(&mut stored.edges)], std::mem::take(&mut stored.bytes)))
        }
        Meaning::Text | Meaning::Null => None,
        _ if is_text => None,
        Meaning::Boolean | Meaning::Integer => Some(Column::of_integers(std::mem::take(&mut stored.words))),
        Meaning::Float(32 | 64) => small_floats(stored.words.iter().map(|&bits| f64::from_bits(bits as u64) + 0.0)),
        Meaning::Timestamp(ticks) => small_floats(all.map(|at| float(Meaning::Timestamp(ticks), at))),
        _ => small_floats(all.map(|at| float(meaning, at))),
    }
}

fn push(
    meaning: Meaning,
    stored: &Stored,
    at: usize,
    values: &mut Values,
    text: &mut TextBuffer,
) -> Result<(), String> {
    let holds = &values.field.holds;
    let is_a_number = matches!(holds, Type::Number(_)) || (matches!(holds, Type::Date(_)) && meaning.is_a_time());
    match meaning.number(stored, at) {
        Some(Scalar::Float(x)) if x.is_nan() => return values.push_missing(|| "it is NaN".into()),
        Some(Scalar::Float(x)) if x.is_infinite() && is_a_number => {
            return Err(format!("it is infinite; to take it as it is, write '{}:text'", values.field.place));
        }
        Some(number) if is_a_number => {
            values.column.push_number(number);
            values.end_value();
            return Ok(());
        }
        _ => text.clear(),
    }
    meaning.write(stored, at, text)?;
    match meaning {
        Meaning::Decimal(_) | Meaning::Unsigned(_) if is_a_number => values.push_numeral(text.as_bytes()),
        _ => values.push(text.as_bytes()),
    }
}

/// Fails with the number of a value, and what is wrong with it.
pub fn convert(meaning: Meaning, mut stored: Stored, field: &Field) -> Result<Converted, (usize, String)> {
    let is_spelled = matches!(field.holds, Type::Date(_)) && !meaning.is_a_time();
    if !is_spelled && let Some(column) = in_bulk(meaning, &mut stored, field.holds == Type::Text) {
        return Ok(Converted { column, is_optional: false });
    }
    let (mut values, mut text) = (Values::flat(field), TextBuffer::default());
    for at in 0..stored.count() {
        push(meaning, &stored, at, &mut values, &mut text).map_err(|fault| (at, fault))?;
    }
    Ok(Converted { column: values.column, is_optional: field.is_optional })
}
