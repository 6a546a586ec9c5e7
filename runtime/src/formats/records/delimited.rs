//! CSV as records of fields, and as typed columns. The entry points are [`records`] and [`Columns::read`].
//!
//! For columns, all the fields' ends are found first. Then each column is one tight loop over the records.

use super::column::Column;
use super::scan::{Contents, Index, unquoted};
use super::values::{Fault, Values, locate};
use super::{Piece, Progress, count_lines};
use crate::fail;
use crate::formats::calendar::{self, Form};
use crate::formats::numerals::{GROUP, Numerals};
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::fields::{Field, Type};
use std::ops::Range;

fn check_length(text: &[u8], before: &Progress) -> Result<()> {
    if text.len() >= u32::MAX as usize - 1 {
        fail!(Limit, "the record that starts on line {} of the CSV text is longer than 4 GB", before.line(text, 0));
    }
    Ok(())
}

/// So much of the text is whole records.
fn check_end(text: &[u8], used: usize, before: &Progress, is_last: bool) -> Result<()> {
    if is_last && used < text.len() {
        let line = before.line(text, used);
        fail!(Domain, "the record that starts on line {line} of the CSV text has a quote that is never closed");
    }
    Ok(())
}

pub fn records(text: &[u8], separator: u8, before: &Progress, is_last: bool) -> Result<Piece> {
    check_length(text, before)?;
    let (Contents { records, fields, bytes, used, lines }, mut edges) = (Contents::of(text, separator), Buffer::new());
    check_end(text, used, before, is_last)?;
    edges.extend(records.iter().map(|&edge| edge as usize));
    let column = Column::of_text(vec![edges, fields], bytes);
    Ok(Piece::new(vec![column], used, lines - count_lines(&text[used..]), before.clone()))
}

/// The number of its first field, and how many it has.
#[derive(Clone, Copy)]
struct Record(u32, u32);

// SAFETY: it is two integers.
unsafe impl Plain for Record {}

/// Where the fields of `⎕TABLE` are in a CSV text.
pub struct Columns {
    pub separator: u8,
    pub allows_commas: bool,
    /// Each with its column, from 0.
    pub fields: Vec<(Field, usize)>,
    /// How many titles there are, if any.
    pub titles: Option<usize>,
}

struct Table<'a> {
    text: &'a [u8],
    index: &'a Index,
    records: Buffer<Record>,
    /// The line of the first record that has more fields than there are titles.
    too_long: Option<usize>,
}

/// A fault comes with its place in the text.
type Filled = std::result::Result<(), (usize, Fault)>;

impl<'a> Table<'a> {
    /// The records that are not blank.
    #[inline(never)]
    fn new(text: &'a [u8], index: &'a Index, columns: &Columns, before: &Progress) -> Self {
        let (mut records, mut too_long) = (Buffer::new(), None);
        let (separator, titles) = (columns.separator, columns.titles.unwrap_or(usize::MAX));
        let are_blank = |mut fields: Range<usize>| {
            fields.all(|field| matches!(text[index.field(field)].trim_ascii(), b"" | b"\"\""))
        };
        records.extend(index.records().map(|fields| Record(fields.start as u32, fields.len() as u32)));
        let may_be_blank = |first: usize| {
            let byte = text[index.start(first)];
            byte <= b'"' || byte == separator
        };
        let is_odd = |&Record(first, count): &Record| may_be_blank(first as usize) || count as usize > titles;
        let first_odd = records.iter().position(is_odd).unwrap_or(records.len());
        let (mut kept, all) = (first_odd, &mut records[..]);
        for at in first_odd..all.len() {
            let Record(first, count) = all[at];
            let (first, count) = (first as usize, count as usize);
            if may_be_blank(first) && are_blank(first..first + count) {
                continue;
            }
            if count > titles && before.too_long.or(too_long).is_none() && !are_blank(first + titles..first + count) {
                too_long = Some(before.line(text, index.start(first)));
            }
            all[kept] = all[at];
            kept += 1;
        }
        records.resize(kept, Record(0, 0));
        Self { text, index, records, too_long }
    }

    /// It is empty if the record ends before it.
    #[inline(always)]
    fn field(&self, Record(first, count): Record, column: usize) -> Range<usize> {
        // SAFETY: records are made only from this index.
        unsafe { self.index.field_in(first as usize..first as usize + count as usize, column) }
    }

    /// Adds any value, where the loops below take only the commonest.
    #[inline(never)]
    fn push(&self, values: &mut Values, record: Record, column: usize, scratch: &mut Vec<u8>) -> Filled {
        if column >= record.1 as usize {
            let place = self.index.start(record.0 as usize);
            return values.push_missing(|| "the record ends before it".into()).map_err(|fault| (place, fault));
        }
        let field = self.field(record, column);
        let outcome = match unquoted(&self.text[field.clone()], scratch) {
            [] if values.field.is_optional => values.push_missing(String::new),
            text => values.push(text),
        };
        outcome.map_err(|fault| (field.start, fault))
    }

    #[inline(never)]
    fn texts(&self, values: &mut Values, column: usize) -> Filled {
        let (text, mut records, mut scratch) = (self.text, &self.records[..], Vec::new());
        let is_plain = |field: &Range<usize>| !field.is_empty() && text[field.start] != b'"';
        loop {
            let fields = records.iter().map(|&record| Some(self.field(record, column)).filter(is_plain));
            let count = values.column.push_texts(text, fields);
            values.end_values(count);
            let [record, rest @ ..] = &records[count..] else { return Ok(()) };
            self.push(values, *record, column, &mut scratch)?;
            records = rest;
        }
    }

    /// Adds some records' values, of which those that are not-a-number have yet to be read.
    fn push_group(&self, values: &mut Values, column: usize, records: &[Record], quick: &[f64]) -> Filled {
        let (mut at, mut scratch) = (0, Vec::new());
        loop {
            let count = quick[at..].iter().take_while(|value| !value.is_nan()).count();
            values.column.push_all_small(&quick[at..at + count]);
            values.end_values(count);
            let Some(&record) = records.get(at + count) else { return Ok(()) };
            self.push(values, record, column, &mut scratch)?;
            at += count + 1;
        }
    }

    #[inline(never)]
    fn numbers(&self, values: &mut Values, column: usize, stated: Option<u8>) -> Filled {
        let mut numerals = Numerals::new();
        for records in self.records.chunks(GROUP) {
            let known = stated.or(values.mark);
            let mark = known.unwrap_or(b'.');
            let group = numerals.read(self.text, records.len(), |at| self.field(records[at], column), mark);
            // One of the others may be the first with a mark, and have a comma.
            if group.has_others && group.has_mark && known.is_none() {
                self.push_group(values, column, records, &[f64::NAN; GROUP][..records.len()])?;
                continue;
            }
            values.mark = if group.has_mark { Some(mark) } else { values.mark };
            if group.has_others {
                self.push_group(values, column, records, group.values)?;
            } else {
                values.column.push_all_small(group.values);
                values.end_values(records.len());
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn dates(&self, values: &mut Values, column: usize, format: Option<&str>) -> Filled {
        let (form, mut group) = (format.map(Form::new), [0.0; GROUP]);
        for records in self.records.chunks(GROUP) {
            for (value, &record) in group.iter_mut().zip(records) {
                let field = self.field(record, column);
                let seconds = match &form {
                    None => calendar::plain(&self.text[field]),
                    Some(form) => form.as_ref().and_then(|form| form.read(self.text, field)),
                };
                *value = seconds.map_or(f64::NAN, |seconds| seconds as f64);
            }
            self.push_group(values, column, records, &group[..records.len()])?;
        }
        Ok(())
    }
}

impl Columns {
    pub fn read(&self, text: &[u8], before: &Progress, is_last: bool) -> Result<Piece> {
        check_length(text, before)?;
        let index = Index::of(text, self.separator);
        let used = index.used(text);
        check_end(text, used, before, is_last)?;
        let table = Table::new(text, &index, self, before);
        let mut after = Progress { too_long: before.too_long.or(table.too_long), ..before.clone() };
        let (mut columns, mut faults) = (Vec::new(), Vec::new());
        for ((field, column), mark) in self.fields.iter().zip(&mut after.marks) {
            let mut values = Values::new(field, *mark, self.allows_commas);
            values.column.reserve(table.records.len(), used.min(16 * table.records.len()));
            let outcome = match &field.holds {
                Type::Text => table.texts(&mut values, *column),
                Type::Number(stated) => table.numbers(&mut values, *column, *stated),
                Type::Date(format) => table.dates(&mut values, *column, format.as_deref()),
            };
            faults.extend(outcome.err().map(|(place, fault)| (place, fault, field)));
            *mark = values.mark;
            columns.push(values.column);
        }
        match faults.iter().min_by_key(|(place, ..)| place) {
            Some((place, fault, field)) => Err(locate(fault, field, before.line(text, *place))),
            None => Ok(Piece::new(columns, used, index.lines - count_lines(&text[used..]), after)),
        }
    }
}
