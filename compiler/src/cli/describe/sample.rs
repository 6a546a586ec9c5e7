//! [`Sample`]: the start of one file, which can be read as `⎕LOAD` would read it.

use super::places;
use super::types::{Hint, is_a_value};
use carrier_runtime::array::{Array, Cells};
use carrier_runtime::batches::load::{Listed, is_parquet, storage};
use carrier_runtime::formats::decode::{Decoder, Decoding};
use carrier_runtime::formats::origin::blame;
use carrier_runtime::formats::records::{Column, Format, Layout, Reader, Sequel};
use carrier_runtime::formats::text::to_string;
use carrier_runtime::heap::Buffer;
use carrier_runtime::language::error::{Error, ErrorKind, Result};
use carrier_runtime::language::fields::{BETWEEN, Fields};
use carrier_runtime::parquet::{self, Storage};
use carrier_runtime::system::files;
use carrier_runtime::system::source::Source;
use std::sync::Arc;

/// About so many bytes of a text are read, and so many records of Parquet.
const BYTES: usize = 1 << 20;
const RECORDS: usize = 10_000;
/// Every byte is a character of it, and most text that is not UTF-8 comes in it.
const OTHER_ENCODING: &str = "windows-1252";
/// So many `skip=` items are taken from the reader's errors.
const MAX_SKIPS: usize = 4;

enum Contents {
    Text(String),
    Parquet(Arc<Storage>),
}

pub struct Sample {
    name: String,
    contents: Contents,
    pub format: &'static str,
    pub places: Vec<(String, Hint)>,
    /// The places that are known to have nulls, perhaps past the sample.
    pub with_nulls: Vec<String>,
    pub records: usize,
    pub is_whole: bool,
    pub has_semicolons: bool,
    /// Those that it needs beside the fields, such as `sep=`.
    pub items: Vec<String>,
    pub notes: Vec<String>,
}

/// The `skip=` item that a reader's error gives as its cure.
fn skip_in(message: &str) -> Option<String> {
    let mut rest = message.rsplit_once("'skip=^")?.1.chars().peekable();
    let unquoted = std::iter::from_fn(|| rest.next().filter(|&next| next != '\'' || rest.next_if_eq(&'\'').is_some()));
    Some(format!("skip=^{}", unquoted.collect::<String>()))
}

impl Sample {
    pub fn of(file: &Listed) -> Result<Self> {
        let source = Source::of_text(&file.path)?;
        let mut sample = Self {
            name: source.name.clone(),
            contents: Contents::Text(String::new()),
            format: "Parquet",
            places: Vec::new(),
            with_nulls: Vec::new(),
            records: 0,
            is_whole: true,
            has_semicolons: false,
            items: Vec::new(),
            notes: Vec::new(),
        };
        if is_parquet(file, &source) {
            sample.of_parquet(storage(file, source)?)?
        } else {
            sample.of_text(source)?
        }
        let (kept, odd): (Vec<_>, _) = sample.places.into_iter().partition(|(place, _)| places::can_be_named(place));
        sample
            .notes
            .extend(odd.iter().map(|(place, _)| format!("{place:?} is left out: no field can have that place")));
        Ok(Self { places: kept, ..sample })
    }

    pub fn is_blank(&self) -> bool {
        self.places.is_empty() && self.notes.is_empty()
    }

    fn of_parquet(&mut self, storage: Arc<Storage>) -> Result<()> {
        for (place, holds, has_nulls) in parquet::columns(&self.name, &storage)? {
            self.with_nulls.extend(has_nulls.then(|| place.clone()));
            match holds {
                Some(holds) => self.places.push((place, Hint::stored(&holds))),
                None => self.notes.push(format!("{place} is left out: it holds neither numbers, times nor text")),
            }
        }
        let groups = parquet::open(&self.name, storage.clone(), &[])?;
        let all: usize = groups.iter().map(parquet::RowGroup::records).sum();
        (self.records, self.is_whole, self.contents) = (all.min(RECORDS), all <= RECORDS, Contents::Parquet(storage));
        Ok(())
    }

    /// The first lines, decoded.
    fn start_of(&mut self, mut source: Source) -> Result<String> {
        let mut bytes = Buffer::new();
        while bytes.len() <= BYTES && source.read(&mut bytes, BYTES / 16)? {}
        let decoder = Decoder::new(&bytes);
        self.is_whole = bytes.len() <= BYTES;
        let [feed, _] = decoder.line_ends();
        let is_a_cut = |unit: &[u8]| unit == feed || unit == b"}";
        let end = bytes.chunks(feed.len()).rposition(is_a_cut).filter(|_| !self.is_whole);
        let bytes = &bytes[decoder.mark..end.map_or(bytes.len(), |unit| (unit + 1) * feed.len())];
        if decoder.mark == 0 && decoder.decode(bytes).is_err() {
            self.items.push(format!("encoding={OTHER_ENCODING}"));
            self.notes.push(format!("the text is not UTF-8, and {OTHER_ENCODING} is a guess; check the examples"));
        }
        let other = Decoding::named(OTHER_ENCODING).filter(|_| !self.items.is_empty());
        Ok(files::decode(&source, decoder.or(other), bytes)?.to_string())
    }

    fn of_text(&mut self, source: Source) -> Result<()> {
        let mut text = self.start_of(source)?;
        if text.contains('\0') {
            let facts = format!("{} has NUL bytes, so it is no CSV, JSON or Parquet", self.name);
            return Err(Error::new(ErrorKind::Domain, facts));
        }
        if places::is_json(&text) {
            (self.format, self.places) = ("JSON", places::of_json(&text));
        } else {
            text.truncate(text.rfind('\n').filter(|_| !self.is_whole).map_or(text.len(), |end| end + 1));
            self.format = "CSV";
            self.of_csv(&text).map_err(|error| blame(error, &self.name))?;
        }
        self.contents = Contents::Text(text);
        self.count_records()
    }

    /// The separator and the records of a text.
    fn split(&self, text: &str, stated: Option<u8>) -> Result<(u8, Vec<Vec<String>>)> {
        const TOP: usize = 100;
        let mut reader = Reader::new(Format::Csv(stated))?;
        let records = self.columns(&mut reader, text)?.remove(0).into_array();
        let separator =
            if let Some(Layout::Records(separator)) = reader.layout().map(|it| &**it) { *separator } else { b',' };
        let field = |field| to_string(Cells { array: &records, level: 2 }, field, "a field");
        let record = |record| records.children(1, record).map(field).collect();
        Ok((separator, (0..records.count(1).min(TOP)).map(record).collect::<Result<_>>()?))
    }

    fn of_csv(&mut self, text: &str) -> Result<()> {
        let (mut separator, mut records) = self.split(text, None)?;
        let has_bars = |record: &&Vec<String>| record.iter().any(|field| field.contains('|'));
        if places::usual_width(&records) == 1 && 2 * records.iter().filter(has_bars).count() > records.len() {
            (separator, records) = self.split(text, Some(b'|'))?;
            self.items.push("sep=|".into());
        }
        let is_amount = |record: &Vec<String>| record.len() <= 2 && is_a_value(&record.join("."));
        if separator == b','
            && matches!(&records[..], [title, rest @ ..] if title.len() == 1 && rest.iter().any(|it| it.len() == 2) && rest.iter().all(is_amount))
        {
            // One column with decimal commas.
            (separator, records) = self.split(text, Some(b';'))?;
            self.items.push("sep=;".into());
        }
        let (places, has_titles) = places::of_csv(&records);
        self.notes.extend(
            (!has_titles).then(|| "the first record looks like the others, so it is not taken for titles".into()),
        );
        self.places = places.into_iter().map(|place| (place, Hint::Spelled)).collect();
        self.has_semicolons = separator == b';';
        Ok(())
    }

    /// Also passes over the records that the reader takes for a footer or a total.
    fn count_records(&mut self) -> Result<()> {
        let mut skips = 0..MAX_SKIPS;
        while let Some(probe) = self.probe() {
            match self.read(&probe) {
                Ok(arrays) => {
                    self.records = arrays[0].count(1);
                    break;
                }
                Err(error) => {
                    let Some(item) = skips.next().and_then(|_| skip_in(&error.0.facts)) else { return Err(error) };
                    self.notes.push(format!(
                        "{item} passes over what is no record: {}",
                        error.0.facts.split(';').next().unwrap_or_default()
                    ));
                    self.items.push(item);
                }
            }
        }
        Ok(())
    }

    /// A field that any record of the text can give.
    fn probe(&self) -> Option<String> {
        let (first, _) = self.places.iter().find(|(place, _)| !place.starts_with('#')).or(self.places.first())?;
        Some(format!("{}?:text", if self.format == "CSV" { first } else { "#1" }))
    }

    fn columns(&self, reader: &mut Reader, text: &str) -> Result<Vec<Column>> {
        let sequel = if self.is_whole { Sequel::End } else { Sequel::Awaited };
        let no_record =
            || Error::new(ErrorKind::Domain, "the first megabyte does not show how the text is laid out".into());
        reader.take(text.as_bytes(), None, sequel)?.ok_or_else(no_record)
    }

    /// One field, in batches.
    pub fn read(&self, field: &str) -> Result<Vec<Array>> {
        let items = [field].into_iter().chain(self.items.iter().map(String::as_str)).collect::<Vec<_>>();
        let mut fields =
            Fields::parse(&items.join(&BETWEEN.to_string())).map_err(|fault| Error::new(ErrorKind::Domain, fault))?;
        let storage = match &self.contents {
            Contents::Parquet(storage) => storage.clone(),
            Contents::Text(text) => {
                // The titles are found by all that the line will ask for.
                let titled = self.places.iter().filter(|_| self.format == "CSV");
                fields.list.extend(
                    titled.filter_map(|(place, _)| Fields::parse(&format!("{place}?:text")).ok()?.list.pop()).take(8),
                );
                fields.is_titled = self.places.iter().any(|(place, _)| !place.starts_with('#'));
                let columns = self.columns(&mut Reader::new(Format::Table(fields))?, text);
                return Ok(vec![columns.map_err(|error| blame(error, &self.name))?.remove(0).into_array()]);
            }
        };
        let (mut arrays, mut records) = (Vec::new(), 0);
        for mut group in parquet::open(&self.name, storage, &fields.list)? {
            while records < self.records && group.records() > 0 {
                let (count, mut columns) = group.next_batch_of(self.records - records)?;
                arrays.push(columns.remove(0).into_array());
                records += count;
            }
        }
        Ok(arrays)
    }

    /// Each value at a place, or `None` where it is missing.
    pub fn texts(&self, place: &str) -> Result<Vec<Option<String>>> {
        let mut texts = Vec::new();
        for array in &self.read(&format!("{place}?:text"))? {
            let (slots, values) = (array.rank() - 2, Cells { array, level: array.rank() - 1 });
            for slot in 0..array.count(slots) {
                texts.push(
                    array.children(slots, slot).next().map(|value| to_string(values, value, "a value")).transpose()?,
                );
            }
        }
        Ok(texts)
    }
}
