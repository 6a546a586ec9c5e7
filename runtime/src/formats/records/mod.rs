//! Text to rows, a part at a time: lines, CSV records, and the typed columns of `⎕TABLE`. A
//! [`Reader`] takes the parts in their order, and [`read_whole`] drives one over a text in memory.
//!
//! A part is whole lines of UTF-8. Once the start has settled the [`Layout`], any thread may read
//! any part ahead, as if a record started with it. The reader takes that [`Piece`] if the guess was
//! right, and otherwise reads the part again after what was left of the one before. So neither the
//! rows nor an error depend on where the text was cut.

mod column;
mod delimited;
mod mark;
mod objects;
mod scan;
mod shape;
mod sieve;
mod skips;
mod start;
mod titles;
mod tokens;
mod values;

pub use column::Column;
pub use values::Values;

use crate::array::{Array, Builder};
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::fields::Fields;
use crate::process::{halt, threads};
use delimited::Columns;
use mark::Mark;
use objects::{Between, Objects};
use shape::Shape;
use start::Start;
use std::sync::{Arc, LazyLock};

/// How many bytes a part should have: few enough to stay in the cache with all that is made of them.
pub static PART: LazyLock<usize> = LazyLock::new(|| {
    let chosen = std::env::var("CARRIER_BATCH").ok().and_then(|text| text.trim().parse().ok());
    chosen.unwrap_or(256 << 10_usize).clamp(1, 1 << 30)
});

pub enum Format {
    Lines,
    /// With the separator, if it is stated.
    Csv(Option<u8>),
    Table(Fields),
}

/// How the text goes on after a part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sequel {
    /// More is at hand.
    Ready,
    /// More may come later.
    Awaited,
    End,
}

/// What the text so far says about the rest.
#[derive(Clone, Default)]
pub struct Progress {
    lines: usize,
    /// The decimal mark that each field has used.
    marks: Vec<Mark>,
    shape: Shape,
    between: Between,
}

fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

impl Progress {
    /// The line of a place in the text that follows.
    fn line(&self, text: &[u8], place: usize) -> usize {
        self.lines + count_lines(&text[..place]) + 1
    }

    /// The progress after a piece that was read without knowing this one, unless that made a difference.
    fn then(&self, piece: &Self) -> Option<Self> {
        let joined = |(own, other): (&Mark, &Mark)| own.then(other, self.lines);
        (self.between == Between::Record).then_some(Self {
            lines: self.lines + piece.lines,
            marks: self.marks.iter().zip(&piece.marks).map(joined).collect::<Option<_>>()?,
            shape: self.shape.then(&piece.shape, self.lines)?,
            between: piece.between,
        })
    }
}

/// The whole records at the start of a text.
pub struct Piece {
    columns: Vec<Column>,
    used: usize,
    after: Progress,
}

impl Piece {
    /// `lines` are those of the part of the text that is used.
    fn new(mut columns: Vec<Column>, used: usize, lines: usize, mut after: Progress) -> Self {
        columns.iter_mut().for_each(Column::seal);
        after.lines += lines;
        Self { columns, used, after }
    }
}

pub enum Layout {
    Lines,
    Records(u8),
    Columns(Columns),
    Objects(Objects),
}

impl Layout {
    fn read(&self, text: &[u8], before: &Progress, is_last: bool) -> Result<Piece> {
        match self {
            Self::Lines => {
                let feeds = count_lines(text);
                Ok(Piece::new(vec![Column::of_lines(text, feeds)], text.len(), feeds, before.clone()))
            }
            Self::Records(separator) => delimited::records(text, *separator, before, is_last),
            Self::Columns(columns) => columns.read(text, before, is_last),
            Self::Objects(objects) => objects.read(text, before, is_last),
        }
    }

    /// The marks of the fields, before any record.
    fn no_marks(&self) -> Vec<Mark> {
        vec![Mark::default(); if let Self::Columns(columns) = self { columns.fields.len() } else { 0 }]
    }

    /// Reads a part without knowing what came before it.
    pub fn read_ahead(&self, text: &[u8]) -> Option<Piece> {
        self.read(text, &Progress { marks: self.no_marks(), ..Progress::default() }, false).ok()
    }
}

pub struct Reader {
    start: Start,
    layout: Option<Arc<Layout>>,
    progress: Progress,
    /// What has been given and not used.
    rest: Buffer<u8>,
    /// How long that was at the last try. It must double before the next, or a long record would take quadratic time.
    tried: usize,
}

impl Reader {
    /// Fails if a pattern or a date's format among the fields is wrong.
    pub fn new(format: Format) -> Result<Self> {
        let layout = matches!(format, Format::Lines).then(|| Arc::new(Layout::Lines));
        Ok(Self { start: Start::new(format)?, layout, progress: Progress::default(), rest: Buffer::new(), tried: 0 })
    }

    /// Present while parts are worth reading ahead.
    pub fn layout(&self) -> Option<&Arc<Layout>> {
        self.layout.as_ref().filter(|_| self.progress.between == Between::Record)
    }

    /// How many lines it has been given.
    pub fn lines(&self) -> usize {
        self.progress.lines + count_lines(&self.rest)
    }

    /// The line of a record that has grown longer than so many bytes without coming to an end.
    pub fn unfinished_beyond(&self, most: usize) -> Option<usize> {
        (self.rest.len() > most).then_some(self.progress.lines + 1)
    }

    /// Gives the columns of the records that the next part completes. After the last part there are some, if empty.
    pub fn take(&mut self, part: &[u8], ahead: Option<Piece>, sequel: Sequel) -> Result<Option<Vec<Column>>> {
        let is_whole = |piece: &Piece| piece.used == part.len() && piece.after.between == Between::Record;
        let ahead = ahead.filter(|piece| self.rest.is_empty() && (sequel != Sequel::End || is_whole(piece)));
        let ahead = ahead.and_then(|piece| Some(Piece { after: self.progress.then(&piece.after)?, ..piece }));
        let mut joined = std::mem::take(&mut self.rest);
        if !joined.is_empty() {
            joined.extend_from_slice(part);
            let is_csv = matches!(self.layout.as_deref(), Some(Layout::Records(_) | Layout::Columns(_)));
            let is_still_open = is_csv && memchr::memchr(b'"', &joined[self.tried..]).is_none();
            let is_too_soon = joined.len() < 2 * self.tried && (sequel == Sequel::Ready || self.tried > 1 << 20);
            if sequel != Sequel::End && (is_still_open || is_too_soon) {
                self.tried = if is_still_open { joined.len() } else { self.tried };
                self.rest = joined;
                return Ok(None);
            }
        }
        let (mut text, is_last) = (if joined.is_empty() { part } else { &joined }, sequel == Sequel::End);
        if self.layout.is_none() {
            let (used, layout) = self.start.settle(text, self.progress.lines, is_last)?;
            self.progress.marks = layout.as_ref().map(Layout::no_marks).unwrap_or_default();
            self.layout = layout.map(Arc::new);
            (self.progress.lines, text) = (self.progress.lines + count_lines(&text[..used]), &text[used..]);
        }
        let read = || self.layout.as_ref().map(|layout| layout.read(text, &self.progress, is_last));
        let piece = ahead.map(Ok).or_else(read).transpose()?;
        let rest = &text[piece.as_ref().map_or(0, |piece| piece.used)..];
        self.rest.extend_from_slice(rest);
        self.tried = rest.len();
        let Some(Piece { columns, after, .. }) = piece else { return Ok(None) };
        self.progress = after;
        if let (Some(Layout::Columns(layout)), true) = (self.layout.as_deref(), is_last) {
            layout.check_end(&self.progress)?;
        }
        Ok(Some(columns))
    }
}

/// Adds the rows of each column to its builder, which the first rows make.
pub fn append(wholes: &mut Vec<Builder>, columns: impl IntoIterator<Item = Array>) {
    for (number, array) in columns.into_iter().enumerate() {
        wholes.extend((number == wholes.len()).then(|| Builder::like(array.rank(), &array)));
        wholes[number].copy(&array, 1, 0..array.count(1));
    }
}

/// The rows of a text of UTF-8, on all cores: an array for each column.
pub fn read_whole(mut reader: Reader, mut text: &[u8]) -> Result<Vec<Array>> {
    const PARTS_FOR_EACH: usize = 8;
    let (mut wholes, mut is_done) = (Vec::new(), false);
    while !is_done {
        let (layout, mut parts) = (reader.layout().cloned(), Vec::new());
        let count =
            if layout.is_some() && threads::available() > 1 { PARTS_FOR_EACH * threads::available() } else { 1 };
        while parts.len() < count && !is_done {
            let least = text.len().min(*PART);
            let len = memchr::memchr(b'\n', &text[least..]).map_or(text.len(), |more| least + more + 1);
            let part = text.split_off(..len).expect("it is that long");
            is_done = text.is_empty();
            parts.push((part, None, if is_done { Sequel::End } else { Sequel::Ready }));
        }
        if let (Some(layout), 2..) = (layout, parts.len()) {
            threads::each(true, parts.iter_mut(), |(part, ahead, _)| *ahead = layout.read_ahead(part));
        }
        for (part, ahead, sequel) in parts {
            let Some(columns) = reader.take(part, ahead, sequel)? else { continue };
            let arrays = columns.into_iter().map(Column::into_array);
            if wholes.is_empty() && sequel == Sequel::End {
                return Ok(arrays.collect());
            }
            append(&mut wholes, arrays);
        }
        halt::check()?;
    }
    Ok(wholes.into_iter().map(Builder::finish_as_it_is).collect())
}
