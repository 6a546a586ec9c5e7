//! Tables as text. [`spell`] gives one field's piece of each line, and [`lay_out`] aligns the lines that are printed.

mod bulk;

use super::binary;
use super::date::IsoSpeller;
use super::parts::for_each_pair;
use super::print::DISPLAY;
use super::spell::is_identity;
use super::text::to_str;
use super::to_csv::{Place, push_field};
use super::to_json::{write_characters, write_number, write_string};
use super::utf8::TextBuffer;
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::language::column::{Column, Format};
use crate::language::error::{Result, counted};
use crate::language::numeral;
use crate::language::scalar::{Kind, Scalar, to_char};
use crate::language::settings::precision;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// In a line that is to be laid out, one of these starts each value.
const NUMBER: char = '\u{1}';
const TEXT: char = '\u{2}';
const NOTHING: char = '\u{3}';
const GAP: usize = 2;
/// The REPL shows so many records at each end of a long table.
const SHOWN: usize = 15;

struct Speller {
    column: Column,
    format: Format,
    separator: char,
    precision: usize,
    dates: Option<IsoSpeller>,
    piece: TextBuffer,
    value: TextBuffer,
    numeral: Vec<u8>,
}

pub(super) fn is_row_of_text(array: &Array, level: usize, node: usize) -> bool {
    level + 1 == array.rank()
        && array.is_text(level, node)
        && (array.kind() != Kind::Mixed || array.children(level, node).all(|at| array.is_text(level + 1, at)))
}

pub(super) fn push_leaves(out: &mut TextBuffer, array: &Array, leaves: Range<usize>) {
    match array.kind() {
        Kind::Narrow => array.leaves::<u8>()[leaves].iter().for_each(|&code| out.push(code.into())),
        _ => leaves.for_each(|at| {
            if let Scalar::Char(code) = array.leaf(at) {
                out.push(to_char(code));
            }
        }),
    }
}

/// The node that has the value, unless it is missing.
pub(super) fn present(column: &Column, values: Cells, level: usize, node: usize) -> Result<Option<(usize, usize)>> {
    let found = match column.optional {
        Some(axis) if level == values.level + axis => match values.array.children(level, node) {
            items if items.len() > 1 => {
                let (name, items) = (&column.name, counted(items.len(), "item"));
                fail!(Domain, "the field {name} has a ?, so it holds one item or none, but here it has {items}")
            }
            mut items => items.next().map(|item| (level + 1, item)),
        },
        _ => Some((level, node)),
    };
    Ok(found.filter(|&(level, node)| level < values.array.rank() || !is_identity(values.array.leaf(node))))
}

impl Speller {
    /// `numbers` are the style, and then the column.
    fn new(numbers: &[i64], precision: usize) -> Self {
        let ((format, separator), column) = (Format::of_style(numbers[0]), Column::decode(&numbers[1..]));
        let (dates, [piece, value]) = (column.is_date.then(IsoSpeller::new), Default::default());
        Self { column, format, separator: separator.into(), precision, dates, piece, value, numeral: Vec::new() }
    }

    /// Adds a node to `value`.
    fn json(&mut self, values: Cells, level: usize, node: usize) -> Result<()> {
        let array = values.array;
        match present(&self.column, values, level, node)? {
            None => self.value.push_str("null"),
            Some((level, node)) if level == array.rank() => match (array.leaf(node), &mut self.dates) {
                (Scalar::Char(_), _) => write_string(&mut self.value, array, node..node + 1),
                (_, Some(dates)) => write_characters(&mut self.value, dates.text(array, node)?.chars()),
                (number, None) => write_number(&mut self.value, number),
            },
            Some((level, node)) if is_row_of_text(array, level, node) => {
                write_string(&mut self.value, array, array.children(level, node));
            }
            Some((level, node)) => {
                self.value.push('[');
                for (number, child) in array.children(level, node).enumerate() {
                    self.value.push_str(if number > 0 { "," } else { "" });
                    self.json(values, level + 1, child)?;
                }
                self.value.push(']');
            }
        }
        Ok(())
    }

    /// Puts a record's value in `value` as people read it, and says what it is. A list is left for the caller.
    fn plain(&mut self, values: Cells, record: usize) -> Result<Option<char>> {
        let array = values.array;
        let Some((level, node)) = present(&self.column, values, values.level, record)? else {
            return Ok(Some(NOTHING));
        };
        if level < array.rank() {
            let is_text = is_row_of_text(array, level, node);
            return Ok(is_text
                .then(|| push_leaves(&mut self.value, array, array.children(level, node)))
                .map(|()| TEXT));
        }
        match (array.leaf(node), &mut self.dates) {
            (Scalar::Char(code), _) => self.value.push(to_char(code)),
            (_, Some(dates)) => self.value.push_str(dates.text(array, node)?),
            (number, None) => {
                self.number(number);
                return Ok(Some(NUMBER));
            }
        }
        Ok(Some(TEXT))
    }

    fn number(&mut self, number: Scalar) {
        self.numeral.clear();
        match self.format {
            Format::Printed | Format::Shown => numeral::write_number(&mut self.numeral, number, self.precision),
            Format::Text => numeral::write_exact(&mut self.numeral, number),
            _ => return write_number(&mut self.value, number),
        }
        self.value.push_str(str::from_utf8(&self.numeral).expect("a numeral is UTF-8"));
    }

    fn push_csv(&mut self, sort: char) {
        let Column { is_first, is_last, is_title, .. } = self.column;
        if !is_first {
            self.piece.push(self.separator);
        }
        if sort == NUMBER && matches!(self.separator, ',' | ';' | '\t') {
            return self.piece.push_str(&self.value);
        }
        let (guards, is_alone) = (self.format == Format::Csv, is_first && is_last);
        let place = Place {
            separator: self.separator,
            guards,
            is_alone,
            starts_the_text: is_first && is_title,
            keeps_blanks: true,
        };
        push_field(&mut self.piece, &mut self.value, place);
    }

    /// A control character would break the layout, so it is shown as an escape.
    fn push_printed(&mut self, sort: char) {
        self.piece.push(sort);
        for character in self.value.chars() {
            match character.is_control() {
                true => character.escape_debug().for_each(|part| self.piece.push(part)),
                false => self.piece.push(character),
            }
        }
    }

    fn title(&mut self) {
        if self.column.is_first {
            self.piece.push(char::from(self.format as u8));
        }
        self.value.push_str(&self.column.name);
        match self.format {
            Format::Csv | Format::RawCsv => self.push_csv(TEXT),
            Format::Printed | Format::Shown | Format::Text => self.push_printed(NOTHING),
            Format::Json | Format::JsonLines | Format::Parquet => {}
        }
    }

    fn record(&mut self, values: Cells, record: usize) -> Result<()> {
        match self.format {
            Format::Json | Format::JsonLines => {
                self.json(values, values.level, record)?;
                self.piece.push(if self.column.is_first { '{' } else { ',' });
                write_characters(&mut self.piece, self.column.name.chars());
                self.piece.push(':');
                self.piece.push_str(&self.value);
                self.piece.push_str(if self.column.is_last { "}" } else { "" });
            }
            Format::Csv | Format::RawCsv => match self.plain(values, record)? {
                Some(sort) => self.push_csv(sort),
                // An empty text may have lost its type.
                None if values.rank() == 1 && values.items(record).is_empty() => self.push_csv(TEXT),
                None => fail!(
                    Domain,
                    "a CSV field holds one value, but the field {} is a list; write the table as JSON, \
                     or make one text of each list with ⍕",
                    self.column.name
                ),
            },
            Format::Printed | Format::Shown | Format::Text => match self.plain(values, record)? {
                Some(sort) => self.push_printed(sort),
                None => self.json(values, values.level, record).map(|()| self.push_printed(TEXT))?,
            },
            Format::Parquet => unreachable!("its pieces are no text"),
        }
        Ok(())
    }
}

/// On the left are a style and a [`Column`], and on the right the values of that field.
pub fn spell(both: &PairedCells) -> Result<Array> {
    let precision = precision();
    let numbers = |columns: Cells, at| -> Result<Vec<i64>> {
        columns.items(at).map(|at| columns.array.leaf(at).whole("a column")).collect()
    };
    if both.left.count() > 0
        && let [style, column @ ..] = &numbers(both.left, 0)?[..]
        && Format::of_style(*style).0 == Format::Parquet
    {
        return binary::spell(column, both);
    }
    let prepare = |columns: Cells, at| Result::Ok(Speller::new(&numbers(columns, at)?, precision));
    if both.left.count() == 1
        && both.pairs.count() == both.right.count()
        && let Some(pieces) = prepare(both.left, 0)?.in_bulk(both.right)
    {
        return pieces;
    }
    for_each_pair(both, (2, Kind::Narrow), prepare, |speller, values, record, out| {
        speller.piece.clear();
        speller.value.clear();
        if speller.column.is_title {
            speller.title()
        } else {
            speller.record(values, record)?
        }
        out.push_str(&speller.piece);
        out.close(1, true);
        Ok(())
    })
}

/// The format that a line of titles starts with, and the rest of it.
pub fn split_titles(titles: &str) -> (Format, &str) {
    (Format::ALL[usize::from(titles.as_bytes()[0])], &titles[1..])
}

/// Each value of a line, after the character that says what it is.
fn values(line: &str) -> impl Iterator<Item = (char, &str)> {
    let marks = [NUMBER, TEXT, NOTHING];
    line.chars().filter(move |c| marks.contains(c)).zip(line.split(marks).skip(1))
}

/// Gives `add` the titles and some lines, with their columns aligned.
pub fn lay_out(titles: &str, lines: Cells, all: Range<usize>, add: &mut dyn FnMut(&str) -> Result<()>) -> Result<()> {
    let (format, titles) = split_titles(titles);
    let is_cut = format == Format::Shown && DISPLAY.get().is_some() && all.len() > 2 * SHOWN + 1;
    let left_out = if is_cut { all.start + SHOWN..all.end - SHOWN } else { all.end..all.end };
    let shown = || (all.start..left_out.start).chain(left_out.end..all.end);
    let mut widths: Buffer<usize> = values(titles).map(|(_, title)| title.width()).collect();
    // For each column: whether it has a number, and whether it has a text.
    let mut has = vec![[false; 2]; widths.len()];
    for row in shown() {
        for (column, (sort, value)) in values(&to_str(lines, row, "a line")?).enumerate() {
            widths[column] = widths[column].max(value.width());
            has[column] = [has[column][0] || sort == NUMBER, has[column][1] || sort == TEXT];
        }
    }
    let mut text = TextBuffer::default();
    let mut align = |line: &str, add: &mut dyn FnMut(&str) -> Result<()>| {
        text.clear();
        let mut blanks = 0;
        for (column, (_, value)) in values(line).enumerate() {
            let spare = widths[column] - value.width();
            let before = if has[column] == [true, false] { spare } else { 0 };
            blanks += before;
            if !value.is_empty() {
                (0..std::mem::take(&mut blanks)).for_each(|_| text.push(' '));
                text.push_str(value);
            }
            blanks += spare - before + GAP;
        }
        add(&text)
    };
    align(titles, add)?;
    for row in shown() {
        if is_cut && row == left_out.end {
            add(&format!("… {} more", left_out.len()))?;
        }
        align(&to_str(lines, row, "a line")?, add)?;
    }
    Ok(())
}

/// On the left are the titles, and on the right the lines of each table.
pub fn lay_out_each(both: &PairedCells) -> Result<Array> {
    let mut out = Builder::new(3, Kind::Narrow);
    both.pairs.each(|titles, table| {
        let mut add = |line: &str| {
            out.push_str(line);
            out.close(2, true);
            Ok(())
        };
        lay_out(&to_str(both.left, titles, "a line")?, both.right.below(), both.right.items(table), &mut add)?;
        out.close(1, true);
        Ok(())
    })?;
    Ok(out.finish(true))
}
