//! Which records of a CSV text are rows of its table, and whether they fit its titles. The entry
//! point is [`Sieve::sift`].
//!
//! Most records have as many fields as the titles, and start as no blank record, no total and no
//! title does. One look at the count and at three bytes passes those. The others are judged in full.

use super::Progress;
use super::scan::{BLANKS, Index, unquoted, without_blanks};
use super::shape::{Shape, Suspect, TOTALS, total_in};
use super::skips::{Skips, item_for};
use crate::fail;
use crate::formats::separator::{CANDIDATES, NO_SEPARATOR};
use crate::heap::{Buffer, Plain};
use crate::language::error::{Result, counted};
use std::ops::Range;

/// Within so many lines under a lone title, a record that has it among others shows that it is a caption.
const UNDER_A_CAPTION: usize = 100;

/// The number of its first field, and how many it has.
#[derive(Clone, Copy)]
pub struct Record(pub u32, pub u32);

// SAFETY: it is two integers.
unsafe impl Plain for Record {}

impl Record {
    fn fields(self) -> Range<usize> {
        self.0 as usize..self.0 as usize + self.1 as usize
    }

    /// Where it is in the text, without its line end.
    fn span(self, index: &Index) -> Range<usize> {
        index.start(self.0 as usize)..index.field(self.fields().end - 1).end
    }
}

/// A filter on the first three bytes of a record. Each bit is a class of starts, and each of the
/// bytes has the classes that allow it in its place.
struct Starts([[u32; 256]; 3]);

impl Starts {
    /// The classes for words. Each has a twin for the word in quotes.
    const CLASSES: usize = 15;

    fn new<'a>(separator: u8, words: impl Iterator<Item = &'a str>) -> Self {
        let mut starts = Self([[0; 256]; 3]);
        let hiding = BLANKS.iter().map(|blank| blank[0]).chain([separator, b'\n', b'\r']);
        for byte in hiding {
            starts.add(2 * Self::CLASSES, [Some(byte), None, None]);
            starts.add(2 * Self::CLASSES + 1, [Some(b'"'), Some(byte), None]);
        }
        starts.add(2 * Self::CLASSES + 1, [Some(b'"'), Some(b'"'), None]);
        for (number, word) in words.filter(|word| !word.is_empty()).enumerate() {
            let [first, second, third] = [0, 1, 2].map(|at| word.as_bytes().get(at).copied());
            starts.add(number % Self::CLASSES, [first, second, third]);
            starts.add(Self::CLASSES + number % Self::CLASSES, [Some(b'"'), first, second]);
        }
        starts
    }

    /// `None` is any byte, and a letter is itself in either case.
    fn add(&mut self, class: usize, start: [Option<u8>; 3]) {
        for (classes, byte) in self.0.iter_mut().zip(start) {
            match byte.map(|byte| [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]) {
                Some(cases) => cases.iter().for_each(|&byte| classes[usize::from(byte)] |= 1 << class),
                None => classes.iter_mut().for_each(|classes| *classes |= 1 << class),
            }
        }
    }

    #[inline(always)]
    fn may_have(&self, text: &[u8], start: usize) -> bool {
        let Some(&[first, second, third]) = text.get(start..start + 3) else { return true };
        self.0[0][usize::from(first)] & self.0[1][usize::from(second)] & self.0[2][usize::from(third)] != 0
    }
}

pub struct Titles {
    pub names: Vec<String>,
    pub line: usize,
    /// Their text in the file.
    pub text: Vec<u8>,
}

pub struct Sieve {
    pub separator: u8,
    pub skips: Skips,
    titles: Option<Titles>,
    /// A record with fewer fields is short. Empty titles at the end do not count.
    least: usize,
    starts: Box<Starts>,
}

/// The records of one piece, while they are being judged.
struct Sifting<'a> {
    sieve: &'a Sieve,
    text: &'a [u8],
    index: &'a Index,
    before: &'a Progress,
    /// That of the piece alone, with lines that count from the start of the whole text.
    shape: Shape,
    scratch: Vec<u8>,
}

impl Sieve {
    pub fn new(separator: u8, titles: Option<Titles>, skips: Skips) -> Self {
        let names = titles.as_ref().map_or(&[][..], |titles| &titles.names);
        let least = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let starts = Box::new(Starts::new(separator, TOTALS.into_iter().chain(names.iter().map(String::as_str))));
        Self { separator, skips, titles, least, starts }
    }

    /// In a lone column a comma might be a separator.
    pub fn allows_decimal_commas(&self) -> bool {
        self.separator != b',' && self.separator != NO_SEPARATOR
    }

    /// The rows before the first record that is misquoted or does not fit, and the shape of the
    /// table so far, or what does not fit.
    #[inline(never)]
    pub fn sift(&self, text: &[u8], index: &Index, before: &Progress) -> (Buffer<Record>, Result<Shape>) {
        let mut records = Buffer::new();
        records.extend(index.records().map(|fields| Record(fields.start as u32, fields.len() as u32)));
        if let Some(quoted) = &index.misquoted {
            records.resize(records.partition_point(|record| record.span(index).end < quoted.start), Record(0, 0));
        }
        let mut sifting = Sifting { sieve: self, text, index, before, shape: Shape::default(), scratch: Vec::new() };
        let (count, outcome) = sifting.keep_rows(&mut records);
        records.resize(count, Record(0, 0));
        if let (1.., Some(&last)) = (sifting.shape.last_total, records.last()) {
            sifting.shape.last = Some(sifting.suspect(last));
        }
        (records, outcome.map(|()| before.shape.then(&sifting.shape, 0).expect("it has been judged by that shape")))
    }

    /// How many of the records, from the first on, need no closer look.
    #[inline(never)]
    fn count_usual(&self, text: &[u8], index: &Index, records: &[Record]) -> usize {
        let spare = self.titles.as_ref().map_or(u32::MAX, |titles| (titles.names.len() - self.least) as u32);
        let (least, starts) = (self.least as u32, &*self.starts);
        let is_odd = |&Record(first, count): &Record| {
            // SAFETY: records are made only from this index, and each has a field.
            let start = unsafe { index.field_in(first as usize..first as usize + 1, 0) }.start;
            count.wrapping_sub(least) > spare || starts.may_have(text, start)
        };
        records.iter().position(is_odd).unwrap_or(records.len())
    }

    /// What to add to the error for a value, if its record may be a footer or a total.
    pub fn hint(&self, text: &[u8], index: &Index, record: Record, is_first: bool) -> String {
        let mut fields = record.fields().map(|field| &text[index.field(field)]);
        let total = fields.find(|field| !is_blank(field)).and_then(|field| total_in(unquoted(field, &mut Vec::new())));
        if is_first || (total.is_none() && record.1 as usize >= self.least) {
            return String::new();
        }
        let item = item_for(&text[record.span(index)]);
        format!("; if this record is a footer or a total, pass over it with the item {item}")
    }
}

fn is_blank(field: &[u8]) -> bool {
    matches!(without_blanks(field), b"" | b"\"\"")
}

impl<'a> Sifting<'a> {
    fn field(&self, number: usize) -> &'a [u8] {
        &self.text[self.index.field(number)]
    }

    fn line(&self, record: Record) -> usize {
        self.before.line(self.text, record.span(self.index).start)
    }

    fn suspect(&self, record: Record) -> Suspect {
        Suspect { line: self.line(record), item: item_for(&self.text[record.span(self.index)]) }
    }

    /// The line of the table's first record, and how many empty fields it has past the titles.
    fn first(&self) -> Option<(usize, usize)> {
        self.before.shape.first.or(self.shape.first)
    }

    /// Moves the rows to the front, and gives how many there are before any fault.
    fn keep_rows(&mut self, records: &mut [Record]) -> (usize, Result<()>) {
        let (sieve, mut kept, mut at) = (self.sieve, 0, 0);
        let lone = sieve.titles.as_ref().filter(|_| sieve.separator == NO_SEPARATOR);
        let near = lone.map_or(0, |titles| (titles.line + UNDER_A_CAPTION).saturating_sub(self.before.lines));
        loop {
            if at >= near && sieve.skips.is_empty() && matches!(self.first(), Some((_, 0))) {
                let count = sieve.count_usual(self.text, self.index, &records[at..]);
                if count > 0 {
                    self.shape.add(true, None);
                    if kept < at {
                        records.copy_within(at..at + count, kept);
                    }
                    (kept, at) = (kept + count, at + count);
                }
            }
            let Some(&record) = records.get(at) else { return (kept, Ok(())) };
            match self.judge(record, lone.filter(|_| at < near)) {
                Ok(is_a_row) => (records[kept], kept, at) = (record, kept + usize::from(is_a_row), at + 1),
                Err(error) => return (kept, Err(error)),
            }
        }
    }

    /// Says whether a record is a row of the table. `lone` is a title close above it that may be a caption.
    fn judge(&mut self, record: Record, lone: Option<&Titles>) -> Result<bool> {
        let (sieve, count) = (self.sieve, record.1 as usize);
        let filled = record.fields().map(|field| self.field(field)).find(|field| !is_blank(field));
        // `""` marks a record of empty values, unless its writer quotes every field.
        let is_bare = |field| without_blanks(self.field(field)).is_empty();
        let is_empty_text = || !is_bare(record.0 as usize) && record.fields().skip(1).all(is_bare);
        if (filled.is_none() && !is_empty_text()) || sieve.skips.matches(&self.text[record.span(self.index)]) {
            return Ok(false);
        }
        let mut extra = 0;
        if let Some(titles) = &sieve.titles {
            if self.repeats(titles, record)? {
                return Ok(false);
            }
            extra = count.saturating_sub(titles.names.len());
            self.check_length(titles, record, extra)?;
        }
        lone.map_or(Ok(()), |title| self.check_caption(title, record))?;
        if self.first().is_none() {
            self.shape.first = Some((self.line(record), extra));
        }
        if count < sieve.least && self.shape.shorts == 0 {
            self.shape.first_short = Some(self.suspect(record));
        }
        let total = filled.and_then(|field| total_in(unquoted(field, &mut self.scratch)));
        self.shape.add(count >= sieve.least, total);
        Ok(true)
    }

    /// Whether a record is the titles again, as where files are joined. Only several titles may differ in case.
    fn repeats(&mut self, titles: &Titles, record: Record) -> Result<bool> {
        let (names, mut is_in_order, mut filled) = (&titles.names, true, 0);
        for (at, field) in record.fields().enumerate() {
            let value = unquoted(self.field(field), &mut self.scratch);
            let is_it = |name: &String| match names.len() {
                1 => name.as_bytes() == value,
                _ => name.as_bytes().eq_ignore_ascii_case(value),
            };
            if !names.get(at).map_or(value.is_empty(), is_it) {
                if !names.iter().any(is_it) {
                    return Ok(false);
                }
                is_in_order = false;
            }
            filled += usize::from(!value.is_empty());
        }
        if is_in_order {
            return Ok(record.1 as usize >= self.sieve.least && filled > 0);
        }
        let has = |name: &String| {
            let is_it = |field| unquoted(self.field(field), &mut Vec::new()).eq_ignore_ascii_case(name.as_bytes());
            record.fields().any(is_it)
        };
        if names.len() > 1 && record.1 as usize == names.len() && names.iter().all(has) {
            fail!(
                Domain,
                "on line {}, the titles of line {} come again in another order; read each file with its own titles, as in S ⎕TABLE ⎕READ PATHS",
                self.line(record),
                titles.line
            );
        }
        Ok(false)
    }

    /// Fields past the titles must be empty, and as many as in the first record.
    fn check_length(&self, titles: &Titles, record: Record, extra: usize) -> Result<()> {
        const QUOTE: &str = "if a value holds the separator, quote the value";
        let (count, wanted) = (record.1 as usize, titles.names.len());
        let are_empty = record.fields().skip(wanted).all(|field| is_blank(self.field(field)));
        if are_empty && self.first().is_none_or(|(_, usual)| usual == extra) {
            return Ok(());
        }
        let facts = |line, count| {
            format!("the record on line {line} has {}, but the titles have {wanted}", counted(count, "field"))
        };
        let Suspect { line, item } = self.suspect(record);
        match self.first() {
            None => fail!(
                Domain,
                "{}; {QUOTE}; if each record starts with its name, as R writes them, number the fields, as in '#2:text', and pass over the titles with an item such as {}",
                facts(line, count),
                item_for(&titles.text)
            ),
            Some((first, usual)) if extra < usual && are_empty => fail!(
                Domain,
                "{}, and the record on line {line} has {count}; {QUOTE}; if line {line} is a footer, pass over it with the item {item}",
                facts(first, wanted + usual)
            ),
            Some(_) => fail!(Domain, "{}; {QUOTE}", facts(line, count)),
        }
    }

    /// A caption of several lines may start with the very word that is asked for as a title.
    fn check_caption(&self, title: &Titles, record: Record) -> Result<()> {
        let (text, name) = (&self.text[record.span(self.index)], title.names[0].as_bytes());
        let is_it = |field: &[u8]| unquoted(field, &mut Vec::new()).eq_ignore_ascii_case(name);
        let has_it = |separator: &u8| text.contains(separator) && text.split(|byte| byte == separator).any(is_it);
        let is_quoted = || text.starts_with(b"\"") && text.iter().filter(|&&byte| byte == b'"').count() == 2;
        if CANDIDATES.iter().any(has_it)
            && !(is_quoted() && text.ends_with(b"\""))
            && let line = self.line(record)
            && line <= title.line + UNDER_A_CAPTION
        {
            fail!(
                Domain,
                "the titles may be on line {}, or under a caption, on line {line}; pass over a caption with an item such as {}, or read one column with a separator that it lacks, such as 'sep=|'",
                title.line,
                item_for(&title.text)
            );
        }
        Ok(())
    }
}
