//! [`Reading`]: what any thread can do for `⎕LOAD`: read a short text whole, open a Parquet file, or
//! read a batch of one of its row groups. A long text, and a pipe, are left to the program's thread.

use super::listing::{Listed, checked};
use super::path_fields::PathFields;
use super::queue::{Stepped, Task};
use crate::fail;
use crate::formats::decode::{Decoder, Decoding, Misfit};
use crate::formats::origin::blame;
use crate::formats::records::{Column, Format, PART, Reader, Sequel};
use crate::heap::Buffer;
use crate::heap::limit::{self, LIMIT};
use crate::language::error::Result;
use crate::language::fields::Fields;
use crate::parquet::{self, RowGroup, Storage};
use crate::system::files;
use crate::system::source::Source;
use std::sync::Arc;

/// A text is short if it is stored in so many parts' bytes, and unpacks to no more than the second.
const SHORT: usize = 4;
const SHORT_UNPACKED: usize = 32;

/// What is asked of every file.
pub struct Request {
    pub fields: Fields,
    pub encoding: Option<Decoding>,
}

/// A file whose reading has begun.
pub struct Begun {
    pub name: String,
    pub fields: PathFields,
}

pub enum Reading {
    File(Listed, Arc<Request>),
    /// With the bytes of the file for each record.
    RowGroup(RowGroup, Arc<Begun>, f64),
}

pub enum Product {
    /// Some records, with their share of the file's bytes.
    Records(Vec<Column>, f64),
    /// A file that the program's thread is to read.
    Left(Listed),
}

type Outcome = (Option<Product>, Vec<Reading>);

impl Request {
    pub fn open(&self, file: &Listed) -> Result<(Source, Begun)> {
        let mut source = Source::of_text(&file.path)?;
        (source.explain, source.progress) = (Misfit::in_a_load, None);
        let begun = Begun { name: source.name.clone(), fields: PathFields::new(&self.fields, &file.path) };
        Ok((source, begun))
    }
}

pub fn is_parquet(file: &Listed, source: &Source) -> bool {
    parquet::has_the_ending(&file.path) || (source.decoder.is_none() && source.starts_with(parquet::START))
}

/// A pipe is read to its end, as the footer comes last.
pub fn storage(file: &Listed, mut source: Source) -> Result<Arc<Storage>> {
    let Some(size) = file.size else { return source.read_all().map(Storage::Memory).map(Arc::new) };
    Ok(Arc::new(Storage::Disk(checked(std::fs::File::open(&file.path), &file.path)?, size)))
}

impl Begun {
    pub fn reader(&self) -> Result<Reader> {
        Reader::new(Format::Table(self.fields.others.clone()))
    }

    pub fn row_groups(self, storage: Arc<Storage>) -> Result<Vec<Reading>> {
        let (size, others) = (storage.size(), &self.fields.others);
        let groups = parquet::open(&self.name, storage, if others.is_titled { &[] } else { &others.list })?;
        let (share, begun) = (size as f64 / groups.iter().map(RowGroup::records).sum::<usize>() as f64, Arc::new(self));
        Ok(groups.into_iter().map(|group| Reading::RowGroup(group, begun.clone(), share)).collect())
    }

    /// The columns of all the fields, unless there are no records.
    pub fn complete(&self, others: Vec<Column>, records: usize) -> Result<Option<Vec<Column>>> {
        (records > 0).then(|| self.fields.complete(others, records, &self.name)).transpose()
    }
}

fn read_file(file: Listed, request: &Request) -> Result<Outcome> {
    let Some(size) = file.size else { return Ok((Some(Product::Left(file)), Vec::new())) };
    let (mut source, begun) = request.open(&file)?;
    if is_parquet(&file, &source) {
        return Ok((None, begun.row_groups(storage(&file, source)?)?));
    }
    let most = (SHORT_UNPACKED * *PART).min(*LIMIT / 64);
    if size as usize > (SHORT * *PART).min(most) {
        return Ok((Some(Product::Left(file)), Vec::new()));
    }
    let mut bytes = Buffer::with_capacity(size as usize + 1);
    while let room = (bytes.capacity() - bytes.len()).max(1)
        && source.read(&mut bytes, room)?
    {
        if bytes.len() > most {
            return Ok((Some(Product::Left(file)), Vec::new()));
        }
    }
    let decoder = Decoder::new(&bytes).or(request.encoding);
    let text = files::decode(&source, decoder, &bytes[decoder.mark..])?;
    let columns =
        begun.reader()?.take(text.as_bytes(), None, Sequel::End).map_err(|error| blame(error, &begun.name))?;
    let columns = columns.expect("the last part gives columns");
    let records = columns[0].rows();
    Ok((begun.complete(columns, records)?.map(|columns| Product::Records(columns, size as f64)), Vec::new()))
}

fn read_batch(mut group: RowGroup, begun: Arc<Begun>, share: f64) -> Result<Outcome> {
    let (records, columns) = group.next_batch_of(usize::MAX)?;
    let product = begun.complete(columns, records)?.map(|columns| Product::Records(columns, share * records as f64));
    Ok((product, Vec::from_iter((group.records() > 0).then(|| Reading::RowGroup(group, begun, share)))))
}

/// Work on a file, which is named if the heap's limit is met.
pub fn within_the_limit<T>(name: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    limit::within(work).unwrap_or_else(|| fail!(WsFull, "there is no room to unpack the next part of {name}"))
}

impl Task for Reading {
    type Product = Product;

    fn step(self) -> Result<Stepped<Self>> {
        let (product, tasks) = match self {
            Self::File(file, request) => within_the_limit(&file.name(), || read_file(file, &request))?,
            Self::RowGroup(group, begun, share) => {
                within_the_limit(&begun.name, || read_batch(group, begun.clone(), share))?
            }
        };
        let bytes =
            if let Some(Product::Records(columns, _)) = &product { columns.iter().map(Column::bytes).sum() } else { 0 };
        Ok((product.map(|product| (product, bytes)), tasks))
    }
}
