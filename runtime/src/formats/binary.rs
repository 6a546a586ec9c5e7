//! A table's lines for a format that is no text. [`spell`] gives one field's piece of each line, as
//! bytes in a row of characters, and [`Token::take`] reads them back.
//!
//! A piece is one value: a tag, and then a number, or a count and so many bytes of UTF-8 or items.
//! A title's piece is a list of the integers of its [`Column`].

use super::date::microseconds;
use super::spell::is_identity;
use super::tables::{is_row_of_text, present, push_leaves};
use super::utf8::TextBuffer;
use crate::array::{Array, Cells, PairedCells};
use crate::fail;
use crate::heap::Buffer;
use crate::language::column::{Column, Format};
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};

const NULL: u8 = 0;
const INT: u8 = 1;
const FLOAT: u8 = 2;
const TEXT: u8 = 3;
const LIST: u8 = 4;

#[derive(Clone, Copy)]
pub enum Token<'a> {
    Null,
    /// A date is its microseconds.
    Int(i64),
    Float(f64),
    Text(&'a [u8]),
    /// So many values follow.
    List(usize),
}

impl<'a> Token<'a> {
    /// Splits it off what [`spell`] has made.
    #[inline(always)]
    pub fn take(bytes: &mut &'a [u8]) -> Self {
        fn first<const LEN: usize>(bytes: &mut &[u8]) -> [u8; LEN] {
            let (first, rest) = bytes.split_first_chunk().expect("a piece is whole");
            *bytes = rest;
            *first
        }
        match first(bytes) {
            [NULL] => Self::Null,
            [INT] => Self::Int(i64::from_le_bytes(first(bytes))),
            [FLOAT] => Self::Float(f64::from_le_bytes(first(bytes))),
            [TEXT] => {
                let len = u32::from_le_bytes(first(bytes)) as usize;
                Self::Text(bytes.split_off(..len).expect("a piece is whole"))
            }
            _ => Self::List(u32::from_le_bytes(first(bytes)) as usize),
        }
    }
}

/// Splits off one field's piece.
#[inline]
pub fn take_piece<'a>(line: &mut &'a [u8]) -> &'a [u8] {
    let (whole, mut left) = (*line, 1);
    while left > 0 {
        left += if let Token::List(count) = Token::take(line) { count } else { 0 };
        left -= 1;
    }
    &whole[..whole.len() - line.len()]
}

/// Those of a line of titles, after its format.
pub fn columns(mut titles: &[u8]) -> Vec<Column> {
    let column = || {
        let mut piece = (!titles.is_empty()).then(|| take_piece(&mut titles))?;
        let tokens = std::iter::from_fn(|| (!piece.is_empty()).then(|| Token::take(&mut piece)));
        let numbers = tokens.filter_map(|token| if let Token::Int(number) = token { Some(number) } else { None });
        Some(Column::decode(&numbers.collect::<Vec<_>>()))
    };
    std::iter::from_fn(column).collect()
}

struct Speller {
    column: Column,
    bytes: Buffer<u8>,
    text: TextBuffer,
}

fn push_word(out: &mut Buffer<u8>, tag: u8, [a, b, c, d, e, f, g, h]: [u8; 8]) {
    out.extend_from_slice(&[tag, a, b, c, d, e, f, g, h]);
}

fn push_count(out: &mut Buffer<u8>, tag: u8, count: usize) -> Result<()> {
    let Ok(count) = i32::try_from(count) else { fail!(Limit, "a text or a list in Parquet has less than 2*31 items") };
    let [a, b, c, d] = count.to_le_bytes();
    out.extend_from_slice(&[tag, a, b, c, d]);
    Ok(())
}

impl Speller {
    fn text(&mut self, array: &Array, leaves: std::ops::Range<usize>) -> Result<()> {
        let narrow = (array.kind() == Kind::Narrow).then(|| &array.leaves::<u8>()[leaves.clone()]);
        let text = narrow.filter(|text| text.is_ascii()).unwrap_or_else(|| {
            self.text.clear();
            push_leaves(&mut self.text, array, leaves);
            self.text.as_bytes()
        });
        push_count(&mut self.bytes, TEXT, text.len()).map(|()| self.bytes.extend_from_slice(text))
    }

    fn value(&mut self, values: Cells, level: usize, node: usize) -> Result<()> {
        let array = values.array;
        match present(&self.column, values, level, node)? {
            None => self.bytes.push(NULL),
            Some((level, node)) if level == array.rank() => match array.leaf(node) {
                Scalar::Char(_) => self.text(array, node..node + 1)?,
                time if self.column.is_date => push_word(&mut self.bytes, INT, microseconds(time)?.to_le_bytes()),
                Scalar::Int(number) => push_word(&mut self.bytes, INT, number.to_le_bytes()),
                Scalar::Float(number) => push_word(&mut self.bytes, FLOAT, number.to_le_bytes()),
            },
            Some((level, node)) if is_row_of_text(array, level, node) => {
                self.text(array, array.children(level, node))?
            }
            Some((level, node)) => {
                push_count(&mut self.bytes, LIST, array.children(level, node).len())?;
                array.children(level, node).try_for_each(|child| self.value(values, level + 1, child))?;
            }
        }
        Ok(())
    }
}

/// The pieces of one number for each record, which all have one length.
fn words(tag: u8, words: impl ExactSizeIterator<Item = [u8; 8]>) -> Array {
    const LEN: usize = 9;
    let (mut edges, mut bytes) = (Buffer::new(), Buffer::filled(words.len() * LEN, tag));
    edges.extend((0..words.len() + 1).map(|record| record * LEN));
    bytes.as_chunks_mut::<LEN>().0.iter_mut().zip(words).for_each(|(piece, word)| piece[1..].copy_from_slice(&word));
    Array::rows(Kind::Narrow, edges, bytes)
}

/// The pieces of a plain field of numbers or of ASCII, without a look at each value's shape.
fn in_bulk(column: &Column, values: Cells) -> Option<Array> {
    let array = Some(values.array).filter(|_| !column.is_title && !column.is_date && column.optional.is_none())?;
    match (values.rank(), array.kind()) {
        (0, Kind::Int) => Some(words(INT, array.leaves::<i64>().iter().map(|number| number.to_le_bytes()))),
        (0, Kind::Float) if !array.leaves::<f64>().iter().any(|&number| is_identity(Scalar::Float(number))) => {
            Some(words(FLOAT, array.leaves::<f64>().iter().map(|number| number.to_le_bytes())))
        }
        (1, Kind::Narrow) if array.leaves::<u8>().is_ascii() => {
            let (mut edges, mut bytes) = (Buffer::from_slice(&[0]), Buffer::new());
            for text in values.rows().map(|row| &array.leaves::<u8>()[row]) {
                push_count(&mut bytes, TEXT, text.len()).ok()?;
                bytes.extend_from_slice(text);
                edges.push(bytes.len());
            }
            Some(Array::rows(Kind::Narrow, edges, bytes))
        }
        _ => None,
    }
}

/// `numbers` are the column's, and its values are on the right.
pub fn spell(numbers: &[i64], both: &PairedCells) -> Result<Array> {
    let mut speller = Speller { column: Column::decode(numbers), bytes: Buffer::new(), text: TextBuffer::default() };
    let is_one_for_all = both.left.count() == 1 && both.pairs.count() == both.right.count();
    if is_one_for_all && let Some(pieces) = in_bulk(&speller.column, both.right) {
        return Ok(pieces);
    }
    let mut edges = Buffer::from_slice(&[0]);
    edges.reserve(both.pairs.count());
    both.pairs.each(|_, record| {
        if speller.column.is_title {
            speller.bytes.extend(speller.column.is_first.then_some(Format::Parquet as u8).into_iter());
            push_count(&mut speller.bytes, LIST, numbers.len())?;
            numbers.iter().for_each(|number| push_word(&mut speller.bytes, INT, number.to_le_bytes()));
        } else {
            speller.value(both.right, both.right.level, record)?;
        }
        edges.push(speller.bytes.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Narrow, edges, speller.bytes))
}
