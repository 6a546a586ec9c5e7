//! [`Writer`]: a table's lines as a Parquet file, a row group at a time, with its columns on all cores.
//!
//! A row group ends by its own records, so the file does not depend on the batches. The first one
//! settles the types.

use super::pages::shared;
use super::shred::{Chunk, Shape, Unfit};
use crate::fail;
use crate::formats::binary::{columns, take_piece};
use crate::heap::Buffer;
use crate::heap::limit::LIMIT;
use crate::language::column::Column;
use crate::language::error::{Error, ErrorKind, Result};
use crate::process::threads;
use crate::system::table_sink::{Encoder, PARQUET};
use crate::system::write::Output;
use parquet::basic::{Compression, LogicalType};
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{SchemaDescriptor, Type};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A row group has at most so many records, and about so many bytes, or such a share of the heap's limit.
const RECORDS: usize = 1 << 17;
const BYTES: usize = 32 << 20;
const SHARE: usize = 8;
/// With fewer bytes, a row group is not worth the threads.
const LARGE: usize = 256 << 10;
/// A column with a longer dictionary goes on without one, since its values hardly repeat.
const DICTIONARY_OF_TEXTS: usize = 256 << 10;
const DICTIONARY_OF_NUMBERS: usize = 32 << 10;

struct Writer {
    path: PathBuf,
    /// Each with the rank of its values.
    columns: Vec<(Column, usize)>,
    /// For each column, the pieces of the records that wait.
    pieces: Vec<Buffer<u8>>,
    records: usize,
    bytes: usize,
    /// Present from the first row group on.
    file: Option<(Vec<Shape>, SerializedFileWriter<Vec<u8>>)>,
}

/// Lets tables be written as Parquet. A program that cannot call this does not link the writer.
pub fn enable_writing() {
    PARQUET.get_or_init(|| Writer::start);
}

fn failure(path: &Path, error: &ParquetError) -> Error {
    Error::new(ErrorKind::File, format!("cannot write '{}': {error}", path.display()))
}

impl Writer {
    fn start(path: &Path, titles: &[u8]) -> Result<Box<dyn Encoder>> {
        let ranked = |column: Column| match column.rank {
            Some(rank) => Ok((column, rank)),
            None => fail!(
                Domain,
                "in '{}', the field {} needs one rank, but it may have several",
                path.display(),
                column.name
            ),
        };
        let columns = columns(titles).into_iter().map(ranked).collect::<Result<Vec<_>>>()?;
        let pieces = columns.iter().map(|_| Buffer::new()).collect();
        Ok(Box::new(Self { path: path.into(), columns, pieces, records: 0, bytes: 0, file: None }))
    }

    fn settle(&self) -> parquet::errors::Result<(Vec<Shape>, SerializedFileWriter<Vec<u8>>)> {
        let shapes: Vec<_> =
            self.columns.iter().zip(&self.pieces).map(|((own, rank), first)| Shape::new(own, *rank, first)).collect();
        let fields = shapes.iter().map(|shape| shape.schema().map(Arc::new)).collect::<parquet::errors::Result<_>>()?;
        let schema = Arc::new(Type::group_type_builder("schema").with_fields(fields).build()?);
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_page_size_limit(DICTIONARY_OF_NUMBERS)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true);
        let columns = SchemaDescriptor::new(schema.clone());
        let texts = columns.columns().iter().filter(|column| column.logical_type_ref() == Some(&LogicalType::String));
        let properties = texts.fold(properties, |properties, text| {
            properties.set_column_dictionary_page_size_limit(text.path().clone(), DICTIONARY_OF_TEXTS)
        });
        Ok((shapes, SerializedFileWriter::new(Vec::new(), schema, properties.build().into())?))
    }

    /// Writes the records that wait.
    fn flush(&mut self, output: &mut Output) -> Result<()> {
        if self.file.is_none() {
            self.file = Some(self.settle().map_err(|error| failure(&self.path, &error))?);
        }
        let (Some((shapes, file)), 1..) = (&mut self.file, std::mem::take(&mut self.records)) else { return Ok(()) };
        let (schema, properties) = (file.schema_descr(), file.properties());
        let mut chunks: Vec<_> = shapes.iter().map(|_| None).collect();
        let tasks = self.pieces.iter_mut().map(|own| shared(std::mem::replace(own, Buffer::with_capacity(own.len()))));
        threads::each(
            std::mem::take(&mut self.bytes) >= LARGE,
            tasks.zip(&mut chunks).enumerate(),
            |(at, (pieces, chunk))| {
                *chunk = Some(shapes[at].encode(&pieces, (schema.column(at), properties.clone())));
            },
        );
        let mut group = file.next_row_group().map_err(|error| failure(&self.path, &error))?;
        for (shape, chunk) in shapes.iter().zip(chunks.into_iter().flatten()) {
            let added = chunk.and_then(|Chunk { bytes, summary }| Ok(group.append_column(&bytes, summary)?));
            if let Err(Unfit(fault)) = added {
                fail!(Domain, "in '{}', the field {} {fault}", self.path.display(), shape.name);
            }
        }
        group.close().map_err(|error| failure(&self.path, &error))?;
        output.write(&std::mem::take(file.inner_mut()))
    }
}

impl Encoder for Writer {
    fn add(&mut self, mut line: &[u8], output: &mut Output) -> Result<()> {
        (self.records, self.bytes) = (self.records + 1, self.bytes + line.len());
        self.pieces.iter_mut().for_each(|pieces| pieces.extend_from_slice(take_piece(&mut line)));
        if self.records == RECORDS || self.bytes >= BYTES.min(*LIMIT / SHARE) { self.flush(output) } else { Ok(()) }
    }

    fn finish(mut self: Box<Self>, output: &mut Output) -> Result<()> {
        self.flush(output)?;
        let (_, file) = self.file.take().expect("it has been started");
        output.write(&file.into_inner().map_err(|error| failure(&self.path, &error))?)
    }
}
