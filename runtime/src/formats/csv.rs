//! `⎕CSV` and `⎕TABLE` of a text in memory. The entry points are [`read`], [`read_with`] and [`table`].

use super::decode::with_line_feeds;
use super::records::{Format, Warn, read_whole};
use super::text::{to_str, to_string};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::kernels::structure::basic;
use crate::language::error::Result;
use crate::language::fields::{Fields, can_separate};
use crate::language::scalar::{Kind, Scalar};
use std::borrow::Cow;
use std::cell::RefCell;

thread_local! {
    /// The results of the last `⎕TABLE` that its assignment has yet to take.
    static WAITING: RefCell<Vec<Option<Builder>>> = const { RefCell::new(Vec::new()) };
}

fn records(texts: Cells, row: usize, separator: Option<u8>, warn: Warn) -> Result<Array> {
    let text = to_str(texts, row, "the argument of ⎕CSV")?;
    Ok(read_whole(Format::Csv(separator), text.as_bytes(), warn)?.remove(0))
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

pub fn read(texts: Cells, warn: Warn) -> Result<Array> {
    gathered(texts.count(), |take| texts.each(|row| records(texts, row, None, warn).map(&mut *take)))
}

pub fn read_with(both: &PairedCells) -> Result<Array> {
    let table = |i, j| records(both.right, j, Some(separator(both.left.array.leaf(i))?), |_| Ok(()));
    gathered(both.pairs.count(), |take| both.pairs.each(|i, j| table(i, j).map(&mut *take)))
}

/// The left argument of `⎕TABLE`, which the compiler has checked.
pub fn fields(items: &Array) -> Result<Fields> {
    Fields::parse(&to_string(Cells { array: items, level: 0 }, 0, "the fields")?)
        .or_else(|fault| fail!(Syntax, "{fault}"))
}

/// Gives the first field. The others wait for [`other_field`].
pub fn table(items: &Array, texts: &Array, warn: Warn) -> Result<Array> {
    const WHAT: &str = "the right argument of ⎕TABLE";
    let texts = texts.promoted(1);
    let text = match texts.rank() {
        1 => to_str(Cells { array: &texts, level: 0 }, 0, WHAT)?,
        2 => {
            let (lines, mut text) = (Cells { array: &texts, level: 1 }, String::new());
            lines.each(|line| to_str(lines, line, WHAT).map(|line| text.extend([&*line, "\n"])))?;
            Cow::Owned(text)
        }
        rank => fail!(Rank, "⎕TABLE takes a text or a matrix of its lines, not an array of rank {rank}"),
    };
    let text = with_line_feeds(&text);
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let mut arrays = read_whole(Format::Table(fields(items)?), text.as_bytes(), warn)?.into_iter();
    let first = arrays.next().expect("there is a field");
    WAITING.set([None].into_iter().chain(arrays.map(|array| Some(Builder::reopening(array)))).collect());
    Ok(first)
}

/// A field of the last [`table`], by its number from 0.
pub fn other_field(number: &Array) -> Result<Array> {
    let number = number.leaf(0).count("a field's number")?;
    Ok(WAITING.with_borrow_mut(|waiting| waiting[number].take()).expect("it is taken once").finish_as_it_is())
}
