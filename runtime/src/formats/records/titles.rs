//! Finds the titles of a CSV text, and with them its separator. The entry point is [`Search::go_on`].

use super::delimited::Columns;
use super::scan::{Index, unquoted};
use crate::fail;
use crate::formats::separator::CANDIDATES;
use crate::formats::text::quoted;
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::fields::{Field, Fields};

/// So many lines may stand above the titles.
const MAX_CAPTION: usize = 100_000;
/// Over so many lines may the titles reach, by line ends in quotes.
const MAX_HEIGHT: usize = 32;
/// The titles that a message lists are among so many lines.
const NEAR_THE_TOP: usize = 100;
const MAX_LISTED: usize = 50;
/// No UTF-8 has it.
const NO_SEPARATOR: u8 = 0xFE;

/// A record, as one separator splits it.
struct Candidate {
    separator: u8,
    titles: Vec<String>,
    /// In bytes, with its line end.
    len: usize,
}

fn loosely(title: &str) -> String {
    title.trim().trim_matches('"').chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

impl Candidate {
    /// The first record of a text. Fails with whether more text could close its quote.
    fn of(text: &[u8], separator: u8) -> std::result::Result<Self, bool> {
        let mut ends = memchr::memchr_iter(b'\n', text).map(|at| at + 1).chain([text.len()]);
        for len in ends.by_ref().take(MAX_HEIGHT) {
            let index = Index::of(&text[..len], separator);
            if let Some(fields) = index.records().next() {
                let title =
                    |field| String::from_utf8_lossy(unquoted(&text[index.field(field)], &mut Vec::new())).into();
                return Ok(Self { separator, titles: fields.map(title).collect(), len });
            }
        }
        Err(ends.next().is_none())
    }

    /// The columns that fit best.
    fn columns(&self, field: &Field) -> Vec<usize> {
        let all = |fits: &dyn Fn(&str) -> bool| (0..self.titles.len()).filter(|&at| fits(&self.titles[at])).collect();
        let (exact, wanted): (Vec<usize>, _) = (all(&|title| title == field.place), loosely(&field.place));
        if exact.is_empty() { all(&|title| loosely(title) == wanted) } else { exact }
    }

    fn lacks<'a>(&self, fields: &'a Fields) -> impl Iterator<Item = &'a Field> {
        fields.list.iter().filter(|field| field.number().is_none() && self.columns(field).is_empty())
    }

    fn settle(&self, fields: &Fields, is_stated: bool, line: usize) -> Result<Columns> {
        let place = |field: &Field| match (field.number(), &self.columns(field)[..]) {
            (Some(number), _) => Ok((field.clone(), number - 1)),
            (None, &[column]) => Ok((field.clone(), column)),
            (None, columns) => {
                let (title, first, second) = (&field.place, columns[0] + 1, columns[1] + 1);
                fail!(
                    Domain,
                    "on line {line}, columns {first} and {second} both have the title '{title}'; take one by its number, as '#{first}', and drop the titles with 1↓{{1}} if no other field has one"
                )
            }
        };
        // A lone title says nothing of the separator, so nothing is split off a value.
        let is_lone = self.titles.len() == 1 && !is_stated;
        Ok(Columns {
            separator: if is_lone { NO_SEPARATOR } else { self.separator },
            allows_commas: self.separator != b',' && !is_lone,
            fields: fields.list.iter().map(place).collect::<Result<_>>()?,
            titles: Some(self.titles.len()),
        })
    }
}

#[derive(Default)]
pub struct Search {
    /// The record that is most like the titles, with its line.
    nearest: Option<(Candidate, usize)>,
}

impl Search {
    /// Looks at more lines. Gives how much of the text it is done with, and the columns if it has found them.
    pub fn go_on(
        &mut self,
        (fields, separator): (&Fields, Option<u8>),
        text: &[u8],
        lines_before: usize,
        is_last: bool,
    ) -> Result<(usize, Option<Columns>)> {
        let separators = if separator.is_some() { separator.as_slice() } else { &CANDIDATES };
        let mut start = 0;
        for (line, own) in (lines_before + 1..).zip(text.split_inclusive(|&byte| byte == b'\n')) {
            let mut candidates = Vec::new();
            for &separator in separators {
                match Candidate::of(&text[start..], separator) {
                    Ok(candidate) => candidates.push(candidate),
                    Err(true) if !is_last => return Ok((start, None)),
                    Err(_) => {}
                }
            }
            let worth =
                |candidate: &Candidate| (fields.list.len() - candidate.lacks(fields).count(), candidate.titles.len());
            if let Some(best) = candidates.into_iter().rev().max_by_key(worth) {
                if best.lacks(fields).next().is_none() {
                    return Ok((start + best.len, Some(best.settle(fields, separator.is_some(), line)?)));
                }
                let is_nearer = self.nearest.as_ref().is_none_or(|(nearest, _)| worth(&best) > worth(nearest));
                if is_nearer && (line <= NEAR_THE_TOP || self.nearest.is_none()) && !own.trim_ascii().is_empty() {
                    self.nearest = Some((best, line));
                }
            }
            if line > MAX_CAPTION {
                return Err(self.failure(fields));
            }
            start += own.len();
        }
        if is_last { Err(self.failure(fields)) } else { Ok((start, None)) }
    }

    fn failure(&self, fields: &Fields) -> Error {
        let Some((nearest, line)) = &self.nearest else {
            return Error::new(ErrorKind::Domain, "the text has no line of titles".into());
        };
        let listed: Vec<String> = nearest.titles.iter().take(MAX_LISTED).map(|title| quoted(title)).collect();
        let lacking: Vec<String> = nearest.lacks(fields).map(|field| quoted(&field.place)).collect();
        let hint = match nearest.titles.len() {
            _ if nearest.titles.iter().any(|title| title.contains('\0')) => {
                "; the text has NUL characters, so name its encoding, as in 'utf-16le' ⎕READ P"
            }
            _ if nearest.titles[0].trim_start().starts_with("{\"") => {
                "; a text is JSON only if its first record stands at its start"
            }
            1 => "; for a separator other than a comma, a semicolon or a tab, add an item such as 'sep=|'",
            ..=MAX_LISTED => "",
            _ => " …",
        };
        let (lacking, listed) = (lacking.join(" or "), listed.join(" "));
        Error::new(
            ErrorKind::Domain,
            format!("no column has the title {lacking}; those on line {line} are {listed}{hint}"),
        )
    }
}
