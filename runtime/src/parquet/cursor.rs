//! [`Cursor`]: one column of a row group, a batch of records at a time, wherever its pages end.

use super::encodings::{hybrid, take, to_plain};
use super::fault::{Read, damaged};
use super::levels::Levels;
use super::pages::{Page, Pages};
use super::storage::Storage;
use super::stored::Stored;
use crate::heap::Buffer;
use bytes::Bytes;
use parquet::basic::{Encoding, Type};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::ColumnDescPtr;
use std::sync::Arc;

/// Those of a page.
enum Values {
    Plain(Bytes),
    /// Made plain from another encoding.
    Decoded(Buffer<u8>),
    Keys(Buffer<u32>),
}

pub struct Cursor {
    column: ColumnDescPtr,
    pages: Pages,
    dictionary: Stored,
    /// How many entries the later pages have.
    later: usize,
    /// The levels of the page at hand, and how many of its entries have been used.
    levels: Levels,
    used: usize,
    /// Its values, and how many of their bytes or keys have been used.
    values: Values,
    taken: usize,
}

fn count_of(level: u8, levels: &[u8]) -> usize {
    levels.chunks(255).map(|some| usize::from(some.iter().map(|&own| u8::from(own == level)).sum::<u8>())).sum()
}

impl Cursor {
    /// Reads as far as the first entry.
    pub fn new(storage: Arc<Storage>, chunk: &ColumnChunkMetaData) -> Read<Self> {
        let mut cursor = Self {
            column: chunk.column_descr_ptr(),
            pages: Pages::new(storage, chunk)?,
            dictionary: Stored::new(chunk.column_descr()),
            later: usize::try_from(chunk.num_values()).map_err(damaged)?,
            levels: Levels::default(),
            used: 0,
            values: Values::Plain(Bytes::new()),
            taken: 0,
        };
        cursor.goes_on().map(|_| cursor)
    }

    /// The mean length of its dictionary's strings.
    pub fn usual_length(&self) -> usize {
        self.dictionary.bytes.len() / self.dictionary.count().max(1)
    }

    /// The definition level of a value that is there.
    pub fn highest_definition(&self) -> u8 {
        self.column.max_def_level() as u8
    }

    /// Turns the pages as far as the next entry, and says whether there is one.
    pub fn goes_on(&mut self) -> Read<bool> {
        while self.used == self.levels.count && self.later > 0 {
            self.values = Values::Plain(Bytes::new());
            let page = self.pages.next()?;
            self.turn_to(page)?;
        }
        Ok(self.used < self.levels.count)
    }

    fn turn_to(&mut self, Page { count, levels, encoding, values }: Page) -> Read<()> {
        let Some([repetitions, definitions]) = levels else {
            if !self.dictionary.bytes.is_empty() {
                return Err(damaged("a column has two dictionaries"));
            }
            self.dictionary.add_plain(&mut &values[..], count)?;
            self.dictionary.pad();
            return Ok(());
        };
        self.later = self.later.checked_sub(count).ok_or_else(|| damaged("a page has more values than its column"))?;
        let decode = |coded: &[u8], most: i16| {
            let levels = if most == 0 { Buffer::new() } else { hybrid::<u8>(coded, most.ilog2() as usize + 1, count)? };
            let is_sound = i16::from(levels.iter().fold(0, |highest, &level| level.max(highest))) <= most;
            if is_sound { Ok(levels) } else { Err(damaged("a level is deeper than its column")) }
        };
        let repetitions = decode(&repetitions, self.column.max_rep_level())?;
        self.levels = Levels { count, repetitions, definitions: decode(&definitions, self.column.max_def_level())? };
        let (present, physical) = (self.present(0..count), self.dictionary.physical);
        (self.used, self.taken) = (0, 0);
        self.values = match encoding {
            _ if present == 0 => Values::Plain(Bytes::new()),
            Encoding::PLAIN if physical != Type::BOOLEAN => Values::Plain(values),
            Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY => {
                let mut keys = &values[..];
                let width = take(&mut keys, 1)?[0];
                Values::Keys(hybrid(keys, width.into(), present)?)
            }
            _ => Values::Decoded(to_plain(&values, encoding, (physical, self.dictionary.width), present)?),
        };
        Ok(())
    }

    /// How many of some entries of the page have a value.
    fn present(&self, entries: std::ops::Range<usize>) -> usize {
        match self.column.max_def_level() {
            0 => entries.len(),
            most => count_of(most as u8, &self.levels.definitions[entries]),
        }
    }

    /// Where the page's entries end that belong to the open record and to so many more, and how many of those start.
    fn end_of(&self, records: usize) -> (usize, usize) {
        if self.column.max_rep_level() == 0 {
            let count = records.min(self.levels.count - self.used);
            return (self.used + count, count);
        }
        let (mut end, mut started) = (self.used, 0);
        for some in self.levels.repetitions[self.used..].chunks(255) {
            let more = count_of(0, some);
            if started + more > records {
                return (
                    end + memchr::memchr_iter(0, some).nth(records - started).expect("it has been counted"),
                    records,
                );
            }
            (end, started) = (end + some.len(), started + more);
        }
        (end, started)
    }

    /// The next so many records.
    pub fn read(&mut self, mut records: usize) -> Read<(Levels, Stored)> {
        let (mut levels, mut stored) = (Levels::default(), Stored::new(&self.column));
        while (records > 0 || self.column.max_rep_level() > 0) && self.goes_on()? {
            let (end, started) = self.end_of(records);
            if end == self.used {
                break;
            }
            let present = self.present(self.used..end);
            let mut add_plain = |all: &[u8]| {
                let mut rest = &all[self.taken..];
                stored.add_plain(&mut rest, present).map(|()| all.len() - rest.len())
            };
            self.taken = match &self.values {
                Values::Plain(bytes) => add_plain(bytes)?,
                Values::Decoded(bytes) => add_plain(bytes)?,
                Values::Keys(keys) => {
                    stored.add_keyed(&self.dictionary, &keys[self.taken..][..present])?;
                    self.taken + present
                }
            };
            levels.add(&self.levels, self.used..end);
            (self.used, records) = (end, records - started);
        }
        if records == 0 { Ok((levels, stored)) } else { Err(damaged("a column has fewer records than its row group")) }
    }
}
