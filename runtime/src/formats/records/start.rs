//! What the start of a text says about its layout: JSON or CSV, the separator and the titles. The
//! entry point is [`Start::settle`].

use super::delimited::Columns;
use super::objects::Objects;
use super::scan::without_blanks;
use super::sieve::Sieve;
use super::skips::Skips;
use super::titles::Search;
use super::{Format, Layout, count_lines};
use crate::fail;
use crate::formats::date_format::DateFormat;
use crate::formats::separator::{Asker, guess};
use crate::language::error::Result;
use crate::language::fields::{Fields, Type, can_separate};
use std::borrow::Cow;

pub struct Start {
    format: Format,
    skips: Skips,
    /// Present once the text is known to be CSV with titles.
    search: Option<Search>,
}

/// The separator that a first line `sep=;` declares, and the text after that line.
fn declared(text: &[u8]) -> (Option<u8>, &[u8]) {
    match *text {
        [b's', b'e', b'p', b'=', separator @ ..128, b'\r' | b'\n', ref rest @ ..] => {
            (can_separate(separator).then_some(separator), rest)
        }
        _ => (None, text),
    }
}

/// Whether a text is JSON records, unless it takes more to tell. A blank one is, and has none.
/// The lines that are passed over count only if there are no others, as they may be the titles.
fn is_json(whole: &[u8], skips: &Skips, is_last: bool) -> Option<bool> {
    let is_passed = |line: &&[u8]| line.trim_ascii().is_empty() || skips.matches(line);
    let lines = whole.split_inclusive(|&byte| byte == b'\n');
    let passed = lines.take_while(|line| is_passed(line) && !matches!(line.trim_ascii(), [b'{' | b'[', ..]));
    let text = &whole[passed.map(<[u8]>::len).sum()..];
    match without_blanks(text.trim_ascii_start()).trim_ascii_start() {
        [] => is_last.then_some(text.len() == whole.len() || whole.trim_ascii().is_empty()),
        [b'{', ..] => Some(true),
        [b'[', rest @ ..] => {
            rest.trim_ascii_start().first().map(|next| b"{]".contains(next)).or(is_last.then_some(false))
        }
        _ => Some(false),
    }
}

impl Start {
    pub fn new(format: Format) -> Result<Self> {
        let Format::Table(fields) = &format else { return Ok(Self { format, skips: Skips::default(), search: None }) };
        for field in &fields.list {
            if let Type::Date(Some(format)) = &field.holds {
                DateFormat::new(format)?;
            }
        }
        Ok(Self { skips: Skips::new(&fields.skips)?, format, search: None })
    }

    /// Looks at the text after so many lines. Gives how much of it is done with, and the layout if that is known.
    pub fn settle(&mut self, text: &[u8], lines: usize, is_last: bool) -> Result<(usize, Option<Layout>)> {
        let (declared, records) = if self.search.is_some() { (None, text) } else { declared(text) };
        let start = text.len() - records.len();
        let lines = lines + count_lines(&text[..start]);
        let after_the_start = |layout: Option<Layout>| Ok((layout.as_ref().map_or(0, |_| start), layout));
        let fields = match &self.format {
            Format::Lines => return Ok((0, Some(Layout::Lines))),
            Format::Csv(_) if text.is_empty() && !is_last => return Ok((0, None)),
            Format::Csv(stated) => {
                let guessed = || guess(records, Asker::Csv, lines, is_last).transpose();
                return after_the_start(stated.or(declared).map(Ok).or_else(guessed).transpose()?.map(Layout::Records));
            }
            Format::Table(fields) => fields,
        };
        match if self.search.is_some() { Some(false) } else { is_json(text, &self.skips, is_last) } {
            None => return Ok((0, None)),
            Some(true) => {
                let objects = Objects::new(&fields.list, self.skips.clone(), text.trim_ascii().is_empty())?;
                return Ok((0, Some(Layout::Objects(objects))));
            }
            Some(false) => {}
        }
        if let Some(field) = fields.list.iter().find(|field| field.lists() > 0) {
            fail!(Domain, "the field '{}' has a list, but the text is no JSON records", field.place)
        }
        let stated = fields.separator.or(declared);
        if !fields.is_titled && fields.titles().next().is_none() {
            let guessed = || self.guess_for(fields, records, lines, is_last).transpose();
            return after_the_start(stated.map(Ok).or_else(guessed).transpose()?.map(|separator| {
                let numbered = fields.list.iter().filter_map(|field| Some((field.clone(), field.number()? - 1)));
                let sieve = Sieve::new(separator, None, self.skips.clone());
                Layout::Columns(Columns { sieve, fields: numbered.collect() })
            }));
        }
        let search = self.search.get_or_insert_with(|| Search::new(stated, self.skips.clone()));
        let (used, columns) = search.go_on(fields, records, lines, is_last)?;
        Ok((start + used, columns.map(Layout::Columns)))
    }

    /// The separator of a text without titles. The lines that are passed over have no say in it.
    fn guess_for(&self, fields: &Fields, text: &[u8], lines: usize, is_last: bool) -> Result<Option<u8>> {
        let asker = Asker::Table {
            has_decimal_comma: fields.list.iter().any(|field| field.holds == Type::Number(Some(b','))),
            needs_a_split: fields.list.iter().any(|field| field.number() > Some(1)),
        };
        let mut text = Cow::Borrowed(text);
        if !self.skips.is_empty() {
            let lines = text.split_inclusive(|&byte| byte == b'\n');
            text = lines.flat_map(|line| if self.skips.matches(line) { b"\n" } else { line }).copied().collect();
        }
        guess(&text, asker, lines, is_last)
    }
}
