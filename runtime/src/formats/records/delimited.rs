//! CSV as records of fields, and as typed columns. The entry points are [`records`] and [`Columns::read`].
//!
//! For columns, all the fields' ends are found first. Then each column is one tight loop over the records.

use super::column::Column;
use super::mark::{Mark, could_group};
use super::scan::{Contents, Index, MAY_WRAP, unquoted};
use super::sieve::{Record, Sieve};
use super::values::{Fault, Values, locate};
use super::{Piece, Progress, count_lines};
use crate::fail;
use crate::formats::calendar::{self, Form};
use crate::formats::numerals::{GROUP, Numerals};
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::fields::{Field, Type};
use std::ops::Range;

fn check_length(text: &[u8], before: &Progress) -> Result<()> {
    if text.len() >= u32::MAX as usize - 1 {
        fail!(Limit, "the record that starts on line {} of the CSV text is longer than 4 GB", before.line(text, 0));
    }
    Ok(())
}

/// `used` bytes of the text are whole records.
fn check_quotes(
    text: &[u8],
    (used, misquoted): (usize, &Option<Range<usize>>),
    before: &Progress,
    is_last: bool,
) -> Result<()> {
    const CURE: &str = "mend the quote: close it where the value ends, and double each quote inside the value";
    if let Some(quoted) = misquoted {
        let (first, last) = (before.line(text, quoted.start), before.line(text, quoted.end));
        fail!(Domain, "the quote that opens on line {first} is closed on line {last}, where text follows it; {CURE}");
    }
    if is_last && used < text.len() {
        let line = before.line(text, used);
        fail!(Domain, "the record that starts on line {line} of the CSV text has a quote that is never closed; {CURE}");
    }
    Ok(())
}

pub fn records(text: &[u8], separator: u8, before: &Progress, is_last: bool) -> Result<Piece> {
    check_length(text, before)?;
    let Contents { records, fields, bytes, used, lines, misquoted } = Contents::of(text, separator);
    check_quotes(text, (used, &misquoted), before, is_last)?;
    let mut edges = Buffer::new();
    edges.extend(records.iter().map(|&edge| edge as usize));
    let column = Column::of_text(vec![edges, fields], bytes);
    Ok(Piece::new(vec![column], used, lines - count_lines(&text[used..]), before.clone()))
}

/// Where the fields of `⎕TABLE` are in a CSV text.
pub struct Columns {
    pub sieve: Sieve,
    /// Each with its column, from 0.
    pub fields: Vec<(Field, usize)>,
}

struct Table<'a> {
    text: &'a [u8],
    index: &'a Index,
    records: Buffer<Record>,
}

/// A fault comes with its place in the text.
type Filled = std::result::Result<(), (usize, Fault)>;

impl Table<'_> {
    /// It is empty if the record ends before it.
    #[inline(always)]
    fn field(&self, Record(first, count): Record, column: usize) -> Range<usize> {
        // SAFETY: records are made only from this index.
        unsafe { self.index.field_in(first as usize..first as usize + count as usize, column) }
    }

    /// The inside of a field that has quotes at its ends and no others, unless that is empty.
    #[inline(always)]
    fn inside_quotes(&self, field: Range<usize>) -> Option<Range<usize>> {
        let [b'"', ref inside @ .., b'"'] = self.text[field.clone()] else { return None };
        (!inside.is_empty() && inside.iter().all(|&byte| byte != b'"')).then(|| field.start + 1..field.end - 1)
    }

    /// Whether a column starts with a field in quotes. Some programs quote every value.
    fn is_quoted(&self, column: usize) -> bool {
        self.records.first().is_some_and(|&first| self.inside_quotes(self.field(first, column)).is_some())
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
        let is_plain = |field: &Range<usize>| {
            // SAFETY: the index is that of the text, so the bytes of its fields are in it.
            let may_wrap = |at: usize| MAY_WRAP[usize::from(unsafe { *text.get_unchecked(at) })];
            !field.is_empty() && !(may_wrap(field.start) | may_wrap(field.end - 1))
        };
        let is_quoted = self.is_quoted(column);
        loop {
            let fields = records.iter().map(|&record| self.field(record, column));
            let count = if is_quoted {
                let inside = |field| if is_plain(&field) { Some(field) } else { self.inside_quotes(field) };
                values.column.push_texts(text, fields.map(inside))
            } else {
                values.column.push_texts(text, fields.map(|field| Some(field).filter(is_plain)))
            };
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
        let (mut numerals, is_quoted) = (Numerals::new(), self.is_quoted(column));
        for records in self.records.chunks(GROUP) {
            let known = stated.or(values.mark);
            let mark = known.unwrap_or(b'.');
            let field = |at: usize| self.field(records[at], column);
            let group = if is_quoted {
                numerals.read(self.text, records.len(), |at| self.inside_quotes(field(at)).unwrap_or(field(at)), mark)
            } else {
                numerals.read(self.text, records.len(), field, mark)
            };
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

    /// Looks for a value whose mark cannot group thousands, and notes the first whose mark could.
    fn weigh_marks(&self, mark: &mut Mark, column: usize, before: &Progress) {
        let (Some(byte), mut scratch) = (mark.byte, Vec::new()) else { return };
        for &record in self.records.iter() {
            let field = self.field(record, column);
            if !self.text[field.clone()].contains(&byte) {
                continue;
            }
            let value = String::from_utf8_lossy(unquoted(&self.text[field.clone()], &mut scratch));
            if !could_group(value.trim()) {
                return mark.is_sure = true;
            }
            mark.doubt.get_or_insert_with(|| (before.line(self.text, field.start), value.trim().into()));
        }
    }

    /// The error for a fault at a place. If the record may be none of the table's, it tells how to pass over that.
    #[cold]
    fn refuse<T>(&self, sieve: &Sieve, (place, fault, field): (usize, Fault, &Field), before: &Progress) -> Result<T> {
        let at = self.records.partition_point(|record| self.index.start(record.0 as usize) <= place) - 1;
        let is_first = at == 0 && before.shape.is_empty();
        let hint = sieve.hint(self.text, self.index, self.records[at], is_first);
        Err(locate(&(fault + &hint), field, before.line(self.text, place)))
    }
}

impl Columns {
    /// Of several faults, the error is that of the first record with one.
    pub fn read(&self, text: &[u8], before: &Progress, is_last: bool) -> Result<Piece> {
        check_length(text, before)?;
        let (separator, mut after) = (self.sieve.separator, before.clone());
        let index = Index::of(text, separator);
        let (records, shape) = self.sieve.sift(text, &index, before);
        let (table, used) = (Table { text, index: &index, records }, index.used(text));
        let (mut columns, mut faults) = (Vec::new(), Vec::new());
        for ((field, column), mark) in self.fields.iter().zip(&mut after.marks) {
            let mut values = Values::new(field, mark.byte, self.sieve.allows_decimal_commas());
            values.column.reserve(table.records.len(), used.min(16 * table.records.len()));
            let outcome = match &field.holds {
                Type::Text => table.texts(&mut values, *column),
                Type::Number(stated) => table.numbers(&mut values, *column, *stated),
                Type::Date(format) => table.dates(&mut values, *column, format.as_deref()),
            };
            faults.extend(outcome.err().map(|(place, fault)| (place, fault, field)));
            mark.byte = values.mark;
            if field.holds == Type::Number(None) && mark.is_in_doubt(separator) {
                table.weigh_marks(mark, *column, before);
            }
            columns.push(values.column);
        }
        if let Some(first) = faults.into_iter().min_by_key(|(place, ..)| *place) {
            return table.refuse(&self.sieve, first, before);
        }
        after.shape = shape?;
        check_quotes(text, (used, &index.misquoted), before, is_last)?;
        Ok(Piece::new(columns, used, index.lines - count_lines(&text[used..]), after))
    }

    /// Fails if the text, now that it has ended, is ambiguous.
    pub fn check_end(&self, whole: &Progress) -> Result<()> {
        if !self.sieve.skips.are_stated {
            whole.shape.check_end()?;
        }
        self.fields.iter().zip(&whole.marks).try_for_each(|((field, _), mark)| mark.check_end(field))
    }
}
