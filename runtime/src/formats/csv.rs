//! `⎕CSV` and `⎕TABLE` of a text in memory. The entry points are [`read`], [`read_with`] and [`table`].

use super::decode::with_line_feeds;
use super::origin;
use super::records::{Format, Reader, append, read_whole};
use super::text::{to_str, to_string};
use super::utf8::TextBuffer;
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::kernels::structure::basic;
use crate::language::error::Result;
use crate::language::fields::{Fields, can_separate};
use crate::language::scalar::{Kind, Scalar};
use std::cell::RefCell;

thread_local! {
    /// The results of the last `⎕TABLE` that its assignment has yet to take.
    static WAITING: RefCell<Vec<Option<Builder>>> = const { RefCell::new(Vec::new()) };
}

/// An error names the file that the text came from, or else its row, if it is one of several texts.
fn read_text(format: Format, text: &str, row: Option<usize>) -> Result<Vec<Array>> {
    read_whole(Reader::new(format)?, text.as_bytes()).map_err(|error| {
        match origin::name_of(text).or_else(|| row.map(|row| format!("the text of row {}", row + 1))) {
            Some(name) => origin::blame(error, &name),
            None => error,
        }
    })
}

fn records(texts: Cells, row: usize, separator: Option<u8>) -> Result<Array> {
    Ok(read_text(Format::Csv(separator), &to_str(texts, row, "the argument of ⎕CSV")?, None)?.remove(0))
}

pub fn separator(given: Scalar) -> Result<u8> {
    match given {
        Scalar::Char(code @ 0..128) if can_separate(code as u8) => Ok(code as u8),
        other => fail!(Domain, "a separator is an ASCII character other than a quote or a line end, not {other}"),
    }
}

/// Gathers the tables that `each` hands over. A lone one is not copied.
fn gathered(count: usize, each: impl FnOnce(&mut dyn FnMut(Array)) -> Result<()>) -> Result<Array> {
    let (mut out, mut only) = (Builder::new(4, Kind::Narrow), None);
    each(&mut |table| if count == 1 { only = Some(table) } else { out.copy(&table, 0, 0..1) })?;
    Ok(only.map_or_else(|| out.finish(true), |table| basic::as_one_cell(&table)))
}

pub fn read(texts: Cells) -> Result<Array> {
    gathered(texts.count(), |take| texts.each(|row| records(texts, row, None).map(&mut *take)))
}

pub fn read_with(both: &PairedCells) -> Result<Array> {
    let table = |i, j| records(both.right, j, Some(separator(both.left.array.leaf(i))?));
    gathered(both.pairs.count(), |take| both.pairs.each(|i, j| table(i, j).map(&mut *take)))
}

/// The left argument of `⎕TABLE`, which the compiler has checked.
pub fn fields(items: &Array) -> Result<Fields> {
    Fields::parse(&to_string(Cells { array: items, level: 0 }, 0, "the fields")?)
        .or_else(|fault| fail!(Syntax, "{fault}"))
}

const TEXTS: &str = "the right argument of ⎕TABLE";

fn columns(fields: &Fields, text: &str, row: Option<usize>) -> Result<Vec<Array>> {
    let text = with_line_feeds(text);
    read_text(Format::Table(fields.clone()), text.strip_prefix('\u{feff}').unwrap_or(&text), row)
}

/// A row that holds a line end is a whole text, and each run of the others is the lines of one.
fn columns_of_rows(fields: &Fields, rows: Cells) -> Result<Vec<Array>> {
    let (mut wholes, mut lines, mut first) = (Vec::new(), TextBuffer::default(), 0);
    for row in 0..rows.count() {
        let text = to_str(rows, row, TEXTS)?;
        if memchr::memchr(b'\n', text.as_bytes()).is_none() && !text.trim_end_matches('\r').contains('\r') {
            lines.push_str(&text);
            lines.push('\n');
            continue;
        }
        if first < row {
            append(&mut wholes, columns(fields, &std::mem::take(&mut lines), Some(first))?);
        }
        append(&mut wholes, columns(fields, &text, Some(row))?);
        first = row + 1;
    }
    if first == 0 {
        return columns(fields, &lines, None);
    }
    if first < rows.count() {
        append(&mut wholes, columns(fields, &lines, Some(first))?);
    }
    Ok(wholes.into_iter().map(Builder::finish_as_it_is).collect())
}

/// An array as a builder, which the collector need not know of.
fn waiting(array: Array) -> Builder {
    if array.kind() != Kind::Mixed {
        return Builder::reopening(array);
    }
    let mut copy = Builder::like(array.rank(), &array);
    copy.copy(&array, 1, 0..array.count(1));
    copy
}

/// Gives the first field. The others wait for [`other_field`].
pub fn table(items: &Array, texts: &Array) -> Result<Array> {
    let (fields, texts) = (fields(items)?, texts.promoted(1));
    let arrays = match texts.rank() {
        1 => columns(&fields, &to_str(Cells { array: &texts, level: 0 }, 0, TEXTS)?, None)?,
        2 => columns_of_rows(&fields, Cells { array: &texts, level: 1 })?,
        rank => fail!(Rank, "⎕TABLE takes a text, or a matrix of lines or of texts, not an array of rank {rank}"),
    };
    Ok(first_field(arrays))
}

/// Leaves the others for [`other_field`].
pub fn first_field(arrays: Vec<Array>) -> Array {
    let mut arrays = arrays.into_iter();
    let first = arrays.next().expect("there is a field");
    WAITING.set([None].into_iter().chain(arrays.map(|array| Some(waiting(array)))).collect());
    first
}

/// A field of the last [`table`], by its number from 0.
pub fn other_field(number: &Array) -> Result<Array> {
    let number = number.leaf(0).count("a field's number")?;
    Ok(WAITING.with_borrow_mut(|waiting| waiting[number].take()).expect("it is taken once").finish_as_it_is())
}
