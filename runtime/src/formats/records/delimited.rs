//! CSV as records of fields, and as typed columns. The entry points are [`records`] and [`Columns::read`].
//!
//! Both find all the fields' ends first. Then each column is one tight loop over the records.

use super::column::Column;
use super::scan::{Index, unquoted};
use super::values::{Fault, Values, locate};
use super::{Piece, Progress};
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::language::error::Result;
use crate::language::fields::{Field, Type};
use std::ops::Range;

/// The fields of the records that are whole, and how much of the text they are.
fn index(text: &[u8], separator: u8, before: &Progress, is_last: bool) -> Result<(Index, usize)> {
    if text.len() >= u32::MAX as usize {
        fail!(Limit, "the record that starts on line {} of the CSV text is longer than 4 GB", before.line(text, 0));
    }
    let index = Index::of(text, separator);
    let used = index.used(text);
    if is_last && used < text.len() {
        let line = before.line(text, used);
        fail!(Domain, "the record that starts on line {line} of the CSV text has a quote that is never closed");
    }
    Ok((index, used))
}

pub fn records(text: &[u8], separator: u8, before: &Progress, is_last: bool) -> Result<Piece> {
    let (index, used) = index(text, separator, before, is_last)?;
    let (mut column, mut scratch) = (Column::new(3, true), Vec::new());
    column.reserve(index.records().len(), used);
    for fields in index.records().filter(|fields| fields.len() > 1 || !index.field(fields.start).is_empty()) {
        for field in fields.map(|field| index.field(field)) {
            if text.get(field.start) == Some(&b'"') {
                let plain = unquoted(&text[field], &mut scratch);
                column.push_text(plain, 0..plain.len());
            } else {
                column.push_text(text, field);
            }
        }
        column.close(0);
    }
    Ok(Piece::new(vec![column], text, used, before.clone()))
}

/// The number of its first field, and how many it has.
#[derive(Clone, Copy)]
struct Record(u32, u32);

impl Plain for Record {}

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
}

impl Table<'_> {
    fn are_blank(&self, mut fields: Range<usize>) -> bool {
        fields.all(|field| matches!(self.text[self.index.field(field)].trim_ascii(), b"" | b"\"\""))
    }

    /// Reads a column. `quickly` adds the commonest values, and says whether it has. Fails with a place in the text.
    #[inline(always)]
    fn fill(
        &self,
        values: &mut Values,
        column: usize,
        quickly: impl Fn(&mut Values, Range<usize>) -> bool,
    ) -> std::result::Result<(), (usize, Fault)> {
        let mut scratch = Vec::new();
        for &Record(first, count) in self.records.iter() {
            let field = (column < count as usize).then(|| self.index.field(first as usize + column));
            if !field.clone().is_some_and(|field| quickly(values, field)) {
                let place = field.as_ref().map_or_else(|| self.index.start(first as usize), |field| field.start);
                self.push(values, field, &mut scratch).map_err(|fault| (place, fault))?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn push(
        &self,
        values: &mut Values,
        field: Option<Range<usize>>,
        scratch: &mut Vec<u8>,
    ) -> std::result::Result<(), Fault> {
        match field.map(|field| unquoted(&self.text[field], scratch)) {
            None => values.push_missing(|| "the record ends before it".into()),
            Some([]) if values.field.is_optional => values.push_missing(String::new),
            Some(text) => values.push(text),
        }
    }
}

impl Columns {
    pub fn read(&self, text: &[u8], before: &Progress, is_last: bool) -> Result<Piece> {
        let ((index, used), mut after) = (index(text, self.separator, before, is_last)?, before.clone());
        let mut table = Table { text, index: &index, records: Buffer::with_capacity(index.records().len()) };
        let titles = self.titles.unwrap_or(usize::MAX);
        for fields in index.records() {
            let first = text[index.start(fields.start)];
            if (first <= b'"' || first == self.separator) && table.are_blank(fields.clone()) {
                continue;
            }
            if fields.len() > titles && after.too_long.is_none() && !table.are_blank(fields.start + titles..fields.end)
            {
                after.too_long = Some(before.line(text, index.start(fields.start)));
            }
            table.records.push(Record(fields.start as u32, fields.len() as u32));
        }
        let (mut columns, mut faults) = (Vec::new(), Vec::new());
        for ((field, column), mark) in self.fields.iter().zip(&mut after.marks) {
            let mut values = Values::new(field, *mark, self.allows_commas);
            values.column.reserve(table.records.len(), used.min(16 * table.records.len()));
            let outcome = match field.holds {
                Type::Text => table.fill(&mut values, *column, |values, field| {
                    let is_plain = !field.is_empty() && text[field.start] != b'"';
                    is_plain.then(|| (values.column.push_text(text, field), values.end_value())).is_some()
                }),
                Type::Number(stated) => {
                    table.fill(&mut values, *column, |values, field| values.try_number(text, field, stated))
                }
                Type::Date(_) => table.fill(&mut values, *column, |_, _| false),
            };
            faults.extend(outcome.err().map(|(place, fault)| (place, fault, field)));
            *mark = values.mark;
            columns.push(values.column);
        }
        match faults.iter().min_by_key(|(place, ..)| place) {
            Some((place, fault, field)) => Err(locate(fault, field, before.line(text, *place))),
            None => Ok(Piece::new(columns, text, used, after)),
        }
    }
}
