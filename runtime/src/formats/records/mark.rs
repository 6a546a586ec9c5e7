//! [`Mark`]: the decimal mark of a CSV column for which none is stated.
//!
//! `1,234` is a fraction only if another value of its column, such as `0,5`, shows that the comma
//! groups no thousands. That value may come last, so a doubt is an error only at the end of the text.

use super::values::{locate, stating};
use crate::formats::text::quoted;
use crate::language::error::Result;
use crate::language::fields::Field;

#[derive(Clone, Default)]
pub struct Mark {
    /// The one that the column has used.
    pub byte: Option<u8>,
    /// Whether a value has shown that it groups no thousands.
    pub is_sure: bool,
    /// The first value in which it could, with its line.
    pub doubt: Option<(usize, String)>,
}

/// Whether the one mark of a numeral could group thousands.
pub fn could_group(numeral: &str) -> bool {
    let unsigned = numeral.trim_start_matches(['-', '+', '¯', '−']);
    unsigned.split_once([',', '.']).is_some_and(|(whole, rest)| {
        let are_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
        are_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

impl Mark {
    /// Points group thousands only where commas are decimal marks, and so fields have semicolons between them.
    pub fn is_in_doubt(&self, separator: u8) -> bool {
        !self.is_sure && self.byte.is_some_and(|byte| byte == b',' || separator == b';')
    }

    /// With that of a piece that starts after so many lines, unless the two differ.
    pub fn then(&self, piece: &Self, lines: usize) -> Option<Self> {
        self.byte.zip(piece.byte).is_none_or(|(own, other)| own == other).then(|| Self {
            byte: self.byte.or(piece.byte),
            is_sure: self.is_sure || piece.is_sure,
            doubt: self.doubt.clone().or_else(|| piece.doubt.clone().map(|(line, value)| (lines + line, value))),
        })
    }

    pub fn check_end(&self, field: &Field) -> Result<()> {
        let Some((line, value)) = self.doubt.as_ref().filter(|_| !self.is_sure) else { return Ok(()) };
        let name = if self.byte == Some(b',') { "comma" } else { "point" };
        let (value, cure) = (quoted(value), stating(field, [true, true]));
        let fault = format!("each {name} in this column could group thousands, as in {value}; {cure}");
        Err(locate(&fault, field, *line))
    }
}
