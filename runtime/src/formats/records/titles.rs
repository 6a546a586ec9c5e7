//! Finds the titles of a CSV text, and with them its separator. The entry point is [`Search::go_on`].
//!
//! The titles are the first line that has all that are asked for, with two exceptions. A line
//! directly under two records that are as full is a record itself. A line that is narrower than the
//! next record, or that a `skip=` item matches, gives way to a better one if that follows soon.

use super::delimited::Columns;
use super::scan::{Index, unquoted};
use super::sieve::{Sieve, Titles};
use super::skips::Skips;
use crate::fail;
use crate::formats::names::{fits_loosely, listed};
use crate::formats::separator::{CANDIDATES, NO_SEPARATOR};
use crate::formats::text::quoted;
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::fields::{Field, Fields};
use crate::language::numeral::parse_number;

/// So many lines may stand above the titles.
const MAX_CAPTION: usize = 100_000;
/// Over so many lines may the titles reach, by line ends in quotes.
const MAX_HEIGHT: usize = 32;
/// The titles that a message lists are among so many lines, and a caption gives way within as many.
const NEAR_THE_TOP: usize = 100;

/// A record, as one separator splits it.
struct Candidate {
    separator: u8,
    titles: Vec<String>,
    /// In bytes, with its line end.
    len: usize,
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
    fn columns(&self, place: &str) -> Vec<usize> {
        let all = |fits: &dyn Fn(&str) -> bool| (0..self.titles.len()).filter(|&at| fits(&self.titles[at])).collect();
        let exact: Vec<usize> = all(&|title| title == place);
        if exact.is_empty() { all(&|title| fits_loosely(title, place)) } else { exact }
    }

    /// How many fields are not empty.
    fn filled(&self) -> usize {
        self.titles.iter().filter(|title| !title.is_empty()).count()
    }

    /// How many fields there are without the empty ones at the end, with which a spreadsheet pads a caption.
    fn width(&self) -> usize {
        self.titles.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1)
    }

    fn lacks<'a>(&self, fields: &'a Fields) -> impl Iterator<Item = &'a str> {
        fields.titles().filter(|title| self.columns(title).is_empty())
    }
}

/// A line that has all the titles, while a later one may still take its place.
struct Found {
    candidate: Candidate,
    start: usize,
    line: usize,
    is_skipped: bool,
    /// Whether the next record is fuller.
    is_narrow: bool,
}

impl Found {
    /// Whether a record, as each separator splits it, fills more fields than this line has.
    fn is_narrower_than(&self, record: &[Candidate]) -> bool {
        let own = record.iter().find(|split| split.separator == self.candidate.separator && split.titles.len() > 1);
        let filled = own.map(Candidate::filled).or_else(|| record.iter().map(Candidate::filled).max());
        filled.is_some_and(|filled| filled > self.candidate.width())
    }
}

pub struct Search {
    stated: Option<u8>,
    skips: Skips,
    /// How many fields each of the last two lines fills, under each separator.
    above: [[usize; CANDIDATES.len()]; 2],
    /// The record that is most like the titles, with its line.
    nearest: Option<(Candidate, usize)>,
    /// The first line that has all the titles, but lies under records.
    buried: Option<usize>,
}

impl Search {
    pub fn new(stated: Option<u8>, skips: Skips) -> Self {
        Self { stated, skips, above: Default::default(), nearest: None, buried: None }
    }

    fn separators(&self) -> &[u8] {
        if self.stated.is_some() { self.stated.as_slice() } else { &CANDIDATES }
    }

    /// The first record of a text as each separator splits it, unless that takes more text.
    fn splits(&self, text: &[u8], is_last: bool) -> Option<Vec<Candidate>> {
        let mut splits = Vec::new();
        for &separator in self.separators() {
            match Candidate::of(text, separator) {
                Ok(candidate) => splits.push(candidate),
                Err(true) if !is_last => return None,
                Err(_) => {}
            }
        }
        Some(splits)
    }

    /// Looks at more lines. Gives how much of the text it is done with, and the columns if it has found them.
    pub fn go_on(
        &mut self,
        fields: &Fields,
        text: &[u8],
        lines_before: usize,
        is_last: bool,
    ) -> Result<(usize, Option<Columns>)> {
        let (mut found, mut above, mut done, mut end) = (None::<Found>, self.above, 0, 0);
        let wanted = fields.titles().count();
        for (line, own) in (lines_before + 1..).zip(text.split_inclusive(|&byte| byte == b'\n')) {
            let start = end;
            end += own.len();
            if found.as_ref().is_some_and(|found| start < found.start + found.candidate.len) {
                continue;
            }
            let Some(splits) = self.splits(&text[start..], is_last) else { return Ok((done, None)) };
            let (is_blank, is_skipped) = (splits.iter().any(|split| split.filled() == 0), self.skips.matches(own));
            if let Some(held) = &mut found {
                let is_next = !is_blank && !is_skipped && !held.is_skipped && !held.is_narrow;
                held.is_narrow |= is_next && held.is_narrower_than(&splits);
                if (is_next && !held.is_narrow) || line > held.line + NEAR_THE_TOP {
                    return self.settle(fields, held, text);
                }
            }
            let place = |split: &Candidate| self.separators().iter().position(|&own| own == split.separator);
            let mut filled = [0; CANDIDATES.len()];
            splits.iter().filter(|_| !is_blank).for_each(|split| filled[place(split).unwrap_or(0)] = split.filled());
            let worth = |split: &Candidate| (wanted - split.lacks(fields).count(), split.titles.len());
            if let Some(best) = splits.into_iter().rev().max_by_key(worth).filter(|_| !own.trim_ascii().is_empty()) {
                let is_buried = above.iter().all(|record| record[place(&best).unwrap_or(0)] >= best.filled().max(1));
                let is_better =
                    |held: &Found| !is_skipped && (held.is_skipped || best.width() > held.candidate.width());
                let is_nearer =
                    |(nearest, _): &(Candidate, usize)| line <= NEAR_THE_TOP && worth(&best) > worth(nearest);
                match (worth(&best).0 == wanted, is_buried) {
                    (true, false) if found.as_ref().is_none_or(is_better) => {
                        found = Some(Found { candidate: best, start, line, is_skipped, is_narrow: false });
                    }
                    (true, true) => self.buried = self.buried.or(Some(line)),
                    (false, false) if !is_skipped && self.nearest.as_ref().is_none_or(is_nearer) => {
                        self.nearest = Some((best, line))
                    }
                    _ => {}
                }
            }
            above = if is_skipped { above } else { [above[1], filled] };
            match found {
                None if line > MAX_CAPTION => return Err(self.failure(fields)),
                None => (self.above, done) = (above, end),
                Some(_) => {}
            }
        }
        match found {
            _ if !is_last => Ok((done, None)),
            Some(found) if self.ends_another_table(&found, text) => {
                self.buried = Some(found.line);
                Err(self.failure(fields))
            }
            Some(found) => self.settle(fields, &found, text),
            None => Err(self.failure(fields)),
        }
    }

    /// Whether a line that fits is the last, holds a number, and is no fuller than an earlier one: a total, say.
    fn ends_another_table(&self, found: &Found, text: &[u8]) -> bool {
        let Found { candidate, start, .. } = found;
        let is_a_number = |title: &String| parse_number(title.replace(',', ".").as_bytes()).is_some();
        text[start + candidate.len..].trim_ascii().is_empty()
            && candidate.titles.iter().any(is_a_number)
            && self.nearest.as_ref().is_some_and(|(earlier, _)| earlier.filled() >= candidate.filled().max(2))
    }

    fn settle(&self, fields: &Fields, found: &Found, text: &[u8]) -> Result<(usize, Option<Columns>)> {
        let Found { ref candidate, start, line, .. } = *found;
        let place = |field: &Field| match (field.number(), &candidate.columns(&field.place)[..]) {
            (Some(number), _) => Ok((field.clone(), number - 1)),
            (None, &[column]) => Ok((field.clone(), column)),
            (None, columns) => {
                let (title, first, second) = (&field.place, columns[0] + 1, columns[1] + 1);
                fail!(
                    Domain,
                    "on line {line}, columns {first} and {second} both have the title '{title}'; take one by its number, as '#{first}', and pass over the titles with a 'skip=' item if no other field has one"
                )
            }
        };
        // A lone title says nothing of the separator, so nothing is split off a value.
        let is_lone = candidate.titles.len() == 1 && self.stated.is_none();
        let (separator, end) = (if is_lone { NO_SEPARATOR } else { candidate.separator }, start + candidate.len);
        let titles = Titles { names: candidate.titles.clone(), line, text: text[start..end].into() };
        let sieve = Sieve::new(separator, Some(titles), self.skips.clone());
        Ok((end, Some(Columns { sieve, fields: fields.list.iter().map(place).collect::<Result<_>>()? })))
    }

    fn failure(&self, fields: &Fields) -> Error {
        let Some((nearest, line)) = &self.nearest else {
            return Error::new(ErrorKind::Domain, "the text has no line of titles".into());
        };
        let lacking: Vec<String> = nearest.lacks(fields).map(quoted).collect();
        let hint = match nearest.titles.len() {
            _ if let Some(buried) = self.buried => &format!(
                "; line {buried} would fit, but lies under records that are as full; if those are a caption, pass over them with an item 'skip=PATTERN'"
            ),
            _ if nearest.titles.iter().any(|title| title.contains('\0')) => {
                "; the text has NUL characters, so name its encoding, as in 'utf-16le' ⎕READ P"
            }
            _ if nearest.titles[0].trim_start().starts_with("{\"") => {
                "; a text is JSON only if its first record stands at its start"
            }
            1 => "; for a separator other than a comma, a semicolon or a tab, add an item such as 'sep=|'",
            _ => "",
        };
        let (lacking, listed) = (lacking.join(" or "), listed(&nearest.titles));
        Error::new(
            ErrorKind::Domain,
            format!("no column has the title {lacking}; those on line {line} are {listed}{hint}"),
        )
    }
}
