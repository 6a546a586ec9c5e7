//! `⎕CSV`: text to records of fields. The entry points are [`read`] and [`read_with`].

use super::separator::guess;
use super::text::{from_str, to_string};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::kernels::structure::basic;
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar};
use crate::process::threads;
use csv_core::{ReadRecordResult, ReaderBuilder};
use std::borrow::Cow;

/// Fewer bytes are not worth a thread.
const SMALLEST_PART: usize = 1 << 20;

/// Fields end to end, under offsets.
struct Table {
    records: Buffer<usize>,
    fields: Buffer<usize>,
    text: Buffer<u8>,
}

/// Some lines of the input, with room for all that they can give. The ends count from its start.
struct Part<'a> {
    input: &'a [u8],
    records: &'a mut [usize],
    fields: &'a mut [usize],
    text: &'a mut [u8],
    /// How many records, fields and bytes it has given.
    used: [usize; 3],
    /// Where the record starts whose quote is still open at the end.
    unclosed: Option<usize>,
}

impl Part<'_> {
    fn split(&mut self, separator: u8) {
        let mut reader = ReaderBuilder::new().delimiter(separator).build();
        let ([mut records, mut fields, mut written], mut first_field, mut first_byte) = ([0; 3], 0, 0);
        let mut unread = self.input.len();
        // The first line end keeps the reader from looking for a byte-order mark.
        for (number, mut rest) in [b"\n", self.input, b"\n"].into_iter().enumerate() {
            while !rest.is_empty() {
                let (result, taken, given, ended) =
                    reader.read_record(rest, &mut self.text[written..], &mut self.fields[fields..]);
                (rest, written, fields) = (&rest[taken..], written + given, fields + ended);
                if result == ReadRecordResult::Record {
                    self.fields[first_field..fields].iter_mut().for_each(|end| *end += first_byte);
                    self.records[records] = fields;
                    (records, first_field, first_byte) = (records + 1, fields, written);
                    unread = if number == 1 { rest.len() } else { 0 };
                }
            }
        }
        self.used = [records, fields, written];
        self.unclosed = (written > first_byte).then(|| self.input.len() - unread);
    }
}

/// A type of which any bits are a value.
trait Integer: Plain {}
impl Integer for u8 {}
impl Integer for usize {}

/// A buffer of so many elements, whose values do not matter.
fn room<T: Integer>(len: usize) -> Buffer<T> {
    let mut buffer = Buffer::with_capacity(len);
    // SAFETY: the heap's memory is always initialised, and any bits are an integer.
    unsafe { buffer.set_len(len) };
    buffer
}

/// Cuts the input after line ends, as if none were in quotes, and reads the parts on all threads.
/// Fails with the start of a record that leaves a quote open at the end of its part.
fn split(input: &[u8], separator: u8, count: usize) -> std::result::Result<Table, usize> {
    let cut = |number: usize| match number * input.len() / count {
        0 => 0,
        at => memchr::memchr(b'\n', &input[at..]).map_or(input.len(), |more| at + more + 1),
    };
    let pieces: Vec<&[u8]> = (0..count).map(|number| &input[cut(number)..cut(number + 1)]).collect();
    let most = |piece: &&[u8]| {
        let how_many = |byte| memchr::memchr_iter(byte, piece).count();
        let lines = how_many(b'\n') + how_many(b'\r') + 2;
        [lines, lines + how_many(separator), piece.len() + 2]
    };
    let sizes: Vec<[usize; 3]> = pieces.iter().map(most).collect();
    let total = |level: usize| sizes.iter().map(|size| size[level]).sum::<usize>();
    let mut table = Table { records: room(1 + total(0)), fields: room(1 + total(1)), text: room(total(2)) };
    let (mut records, mut fields, mut text) = (&mut table.records[1..], &mut table.fields[1..], &mut table.text[..]);
    let part = |(&input, size): (_, &[usize; 3])| Part {
        input,
        records: records.split_off_mut(..size[0]).expect("there is room"),
        fields: fields.split_off_mut(..size[1]).expect("there is room"),
        text: text.split_off_mut(..size[2]).expect("there is room"),
        used: [0; 3],
        unclosed: None,
    };
    let mut parts: Vec<Part> = pieces.iter().zip(&sizes).map(part).collect();
    threads::each(count > 1, parts.iter_mut(), |part| part.split(separator));
    if let Some(start) = parts.iter().find_map(|part| part.unclosed) {
        return Err(start);
    }
    let used: Vec<[usize; 3]> = parts.iter().map(|part| part.used).collect();
    table.close_up(&sizes, &used);
    Ok(table)
}

impl Table {
    /// Moves what the parts have used of their room together.
    fn close_up(&mut self, sizes: &[[usize; 3]], used: &[[usize; 3]]) {
        let (mut from, mut to) = (sizes[0], used[0]);
        for (size, used) in sizes.iter().zip(used).skip(1) {
            for (level, ends) in [&mut self.records[1..], &mut self.fields[1..]].into_iter().enumerate() {
                (0..used[level]).for_each(|at| ends[to[level] + at] = ends[from[level] + at] + to[level + 1]);
            }
            self.text.copy_within(from[2]..from[2] + used[2], to[2]);
            (0..3).for_each(|level| (from[level], to[level]) = (from[level] + size[level], to[level] + used[level]));
        }
        (self.records[0], self.fields[0]) = (0, 0);
        self.records.resize(1 + to[0], 0);
        self.fields.resize(1 + to[1], 0);
        self.text.resize(to[2], 0);
    }

    /// The text is UTF-8, or else has a byte for each character.
    fn into_array(mut self, is_utf8: bool) -> Array {
        let (kind, leaves) = if is_utf8 {
            let text = std::str::from_utf8(&self.text).expect("only ASCII was taken out");
            let (mut byte, mut characters) = (0, 0);
            for end in self.fields.iter_mut() {
                characters += text[std::mem::replace(&mut byte, *end)..*end].chars().count();
                *end = characters;
            }
            let all = from_str(text);
            (all.kind(), all.levels()[1].clone())
        } else {
            (Kind::Narrow, self.text.into_vector())
        };
        let root = Vector::from_slice(&[0, self.records.len() - 1]);
        Array::assemble(kind, 3, [root, self.records.into_vector(), self.fields.into_vector(), leaves])
    }
}

/// Takes a warning for the user.
pub type Warn = fn(&str) -> Result<()>;

/// What tells the separator.
#[derive(Clone, Copy)]
enum Separator {
    Given(u8),
    Found(Warn),
}

fn records(texts: Cells, row: usize, separator: Separator) -> Result<Array> {
    let is_utf8 = texts.array.kind() != Kind::Narrow;
    let whole: Cow<[u8]> = if is_utf8 {
        to_string(texts, row, "the argument of ⎕CSV")?.into_bytes().into()
    } else {
        texts.array.leaves()[texts.items(row)].into()
    };
    let (declared, start) = match *whole {
        [b's', b'e', b'p', b'=', declared @ ..128, b'\r' | b'\n', ..] => {
            (self::separator(Scalar::Char(declared.into())).ok(), 6)
        }
        _ => (None, 0),
    };
    let input = &whole[start..];
    let separator = match (separator, declared) {
        (Separator::Given(separator), _) | (_, Some(separator)) => separator,
        (Separator::Found(warn), None) => {
            let guess = guess(input);
            guess.warning().as_deref().map_or(Ok(()), warn)?;
            guess.separator
        }
    };
    let parts = threads::available().min(input.len() / SMALLEST_PART).max(1);
    // A cut inside quotes leaves one open.
    match split(input, separator, parts).or_else(|at| if parts > 1 { split(input, separator, 1) } else { Err(at) }) {
        Ok(table) => Ok(table.into_array(is_utf8)),
        Err(at) => {
            let blank = input[at..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            let line = 1 + memchr::memchr_iter(b'\n', &whole[..start + at + blank]).count();
            fail!(Domain, "the record that starts on line {line} of the CSV text has a quote that is never closed")
        }
    }
}

pub fn separator(given: Scalar) -> Result<u8> {
    match given {
        Scalar::Char(code @ 0..128) if !b"\"\r\n".contains(&(code as u8)) => Ok(code as u8),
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
    gathered(texts.count(), |take| texts.each(|row| records(texts, row, Separator::Found(warn)).map(&mut *take)))
}

pub fn read_with(both: &PairedCells) -> Result<Array> {
    let table = |i, j| records(both.right, j, Separator::Given(separator(both.left.array.leaf(i))?));
    gathered(both.pairs.count(), |take| both.pairs.each(|i, j| table(i, j).map(&mut *take)))
}
