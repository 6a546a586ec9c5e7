//! [`Skips`]: the `skip=` items of `⎕TABLE`.

use crate::formats::pattern;
use crate::language::error::Result;
use regex::Regex;

#[derive(Clone, Default)]
pub struct Skips {
    patterns: Vec<Regex>,
    /// Whether there is any item, even one that skips nothing.
    pub are_stated: bool,
}

impl Skips {
    pub fn new(patterns: &[String]) -> Result<Self> {
        let compiled = patterns.iter().filter(|text| !text.is_empty()).map(|text| pattern::regex(text));
        Ok(Self { patterns: compiled.collect::<Result<_>>()?, are_stated: !patterns.is_empty() })
    }

    /// Whether no record can match.
    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    /// The record's line end, and a byte-order mark before it, are no part of its text.
    pub fn matches(&self, record: &[u8]) -> bool {
        !self.is_empty() && {
            let text = String::from_utf8_lossy(record);
            let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\n', '\r']);
            self.patterns.iter().any(|pattern| pattern.is_match(text))
        }
    }
}

/// An item that passes over a record, as a program spells it. Its pattern is the start of the record's text.
pub fn item_for(record: &[u8]) -> String {
    const LONGEST: usize = 16;
    let text = String::from_utf8_lossy(&record[..record.len().min(8 * LONGEST)]);
    let (mut start, mut has_word) = (String::new(), false);
    for character in text.trim_start_matches('\u{feff}').chars().take(LONGEST) {
        let ends_the_word = has_word && !character.is_alphanumeric() && character != ' ';
        if ends_the_word || (character.is_control() && character != '\t') {
            break;
        }
        has_word |= character.is_alphanumeric();
        start.push(character);
    }
    let mut pattern = String::new();
    for character in regex::escape(start.trim_end()).chars() {
        match character {
            // A footer's count differs from file to file.
            '0'..='9' if pattern.ends_with(r"\d+") => {}
            '0'..='9' if start.contains(char::is_alphabetic) && start.contains(' ') => pattern += r"\d+",
            '\t' => pattern += r"\t",
            '\'' => pattern += "''",
            _ => pattern.push(character),
        }
    }
    if has_word { format!("'skip=^{pattern}'") } else { "'skip=PATTERN'".into() }
}
