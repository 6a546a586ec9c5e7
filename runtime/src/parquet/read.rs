//! A Parquet file as batches of the fields' columns. [`open`] gives a [`RowGroup`] for each of its
//! row groups, which any thread may read.

use super::convert::{Converted, convert};
use super::cursor::Cursor;
use super::fault::{Fault, Read, damaged, guarded};
use super::meaning::Meaning;
use super::pages::NEXT_INTEGER;
use super::schema::{self, Node, Route};
use super::storage::Storage;
use crate::formats::records::{Column, PART, Values};
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::fields::{Field, Type};
use parquet::file::metadata::{ParquetMetaData, ParquetStatisticsPolicy};
use std::path::Path;
use std::sync::Arc;

/// The mark, and the start of a page's header or of the footer, which no text has.
pub const START: &[u8] = &[b'P', b'A', b'R', b'1', NEXT_INTEGER];

pub fn has_the_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("parquet"))
}

struct Opened {
    name: String,
    storage: Arc<Storage>,
    footer: ParquetMetaData,
    fields: Vec<(Field, Route)>,
}

pub struct RowGroup {
    file: Arc<Opened>,
    number: usize,
    /// The numbers in the file of the records that are left.
    records: std::ops::Range<usize>,
    /// Present from the first batch on: one for each field that has a column, and the records of a batch.
    reading: Option<(Vec<Option<Cursor>>, usize)>,
}

/// The row groups that have records. `name` is the file's, as messages give it.
pub fn open(name: &str, storage: Arc<Storage>, fields: &[Field]) -> Result<Vec<RowGroup>> {
    guarded(name, || {
        let footer = storage.footer()?;
        let (mut groups, mut end) = (Vec::new(), 0_usize);
        for (number, group) in footer.row_groups().iter().enumerate().filter(|(_, group)| group.num_rows() != 0) {
            let start = end;
            let is_borne_out = group.columns().iter().all(|column| column.num_values() >= group.num_rows());
            let count = usize::try_from(group.num_rows()).ok().filter(|_| is_borne_out);
            end =
                count.and_then(|count| end.checked_add(count)).ok_or_else(|| damaged("a count of records is wrong"))?;
            groups.push((number, start..end));
        }
        // A partition without records may have been written without its columns.
        let root = Node::of(footer.file_metadata().schema_descr());
        let routes = fields.iter().filter(|_| end > 0).map(|field| Ok((field.clone(), Route::to(field, &root)?)));
        let fields = routes.collect::<Read<_>>()?;
        let file = Arc::new(Opened { name: name.into(), storage, footer, fields });
        let group = |(number, records)| RowGroup { file: file.clone(), number, records, reading: None };
        Ok(groups.into_iter().map(group).collect())
    })
}

/// Each column's place, the type that suits it if any does, and whether the footer counts nulls in it.
pub fn columns(name: &str, storage: &Storage) -> Result<Vec<(String, Option<Type>, bool)>> {
    let (mut places, footer) = (Vec::new(), guarded(name, || storage.footer_with(ParquetStatisticsPolicy::KeepAll))?);
    schema::places(&Node::of(footer.file_metadata().schema_descr()), "", &mut places);
    // Under a list, the count includes the empty lists.
    let has_nulls = |column: usize| {
        let mut chunks = footer.row_groups().iter().map(|group| group.column(column));
        chunks.any(|it| {
            it.column_descr().max_rep_level() == 0 && it.statistics().and_then(|it| it.null_count_opt()) > Some(0)
        })
    };
    let suiting = |meaning| match meaning {
        Meaning::Other => None,
        Meaning::Null | Meaning::Text | Meaning::Uuid => Some(Type::Text),
        Meaning::Day | Meaning::Timestamp(_) => Some(Type::Date(None)),
        _ => Some(Type::Number(None)),
    };
    Ok(places
        .into_iter()
        .enumerate()
        .map(|(column, (place, meaning))| (place, suiting(meaning), has_nulls(column)))
        .collect())
}

/// The node that has a child, in an edge vector.
fn parent(edges: &[usize], child: usize) -> usize {
    edges.partition_point(|&edge| edge <= child) - 1
}

/// The dictionary's key for each slot, where a null has one of its own.
fn codes(keys: Buffer<u32>, present: Option<&[usize]>) -> Buffer<u32> {
    let Some(present) = present else { return keys };
    let mut codes = Buffer::new();
    codes.extend(present.windows(2).map(|edge| if edge[0] < edge[1] { keys[edge[0]] + 1 } else { 0 }));
    codes
}

/// A field of so many records. Fails with `misfit` of a record's place among them, and a fault.
fn column(
    (field, route): &(Field, Route),
    cursor: Option<&mut Cursor>,
    records: usize,
    misfit: impl Fn(usize, String) -> Fault,
) -> Read<Column> {
    let read = cursor.map(|cursor| Ok::<_, Fault>((cursor.read(records)?, cursor.highest_definition()))).transpose()?;
    let mut edges = read.as_ref().map_or(Ok(Vec::new()), |((levels, _), _)| levels.edges(&route.lists))?;
    let slots = edges.last().map_or(records, |innermost| innermost[innermost.len() - 1]);
    let in_slot = |slot, fault| misfit(edges.iter().rev().fold(slot, |child, edges| parent(edges, child)), fault);
    let null_in = |slot| {
        let fault = Values::flat(field).push_missing(|| "it is null".into());
        in_slot(slot, fault.expect_err("the field is not optional"))
    };
    let (Some(((levels, mut stored), highest)), Some(meaning)) = (read, route.meaning) else {
        if slots > 0 && !field.is_optional && field.lists() == edges.len() {
            return Err(null_in(0));
        }
        let mut nothing = Column::new(field.rank() - edges.len(), field.holds == Type::Text);
        (0..slots).for_each(|_| nothing.close(0));
        return Ok(nothing.under(edges));
    };
    let present = (stored.count() < slots).then(|| levels.slots(route.lists.last().copied().unwrap_or(0), highest));
    if let Some(present) = present.as_ref().filter(|_| !field.is_optional) {
        return Err(null_in(present.windows(2).position(|edge| edge[0] == edge[1]).unwrap_or(0)));
    }
    let are_keyed = edges.is_empty() && stored.keys.len() == stored.count();
    let codes = are_keyed.then(|| codes(std::mem::take(&mut stored.keys), present.as_deref()));
    let Converted { mut column, is_optional } = convert(meaning, stored, field)
        .map_err(|(value, fault)| in_slot(present.as_ref().map_or(value, |present| parent(present, value)), fault))?;
    column.codes = codes;
    match (present, is_optional) {
        (Some(present), true) => column.merge_rows(present),
        (Some(present), false) => edges.push(present),
        (None, false) if field.is_optional => {
            let mut each = Buffer::new();
            each.extend(0..slots + 1);
            edges.push(each);
        }
        (None, _) => {}
    }
    Ok(column.under(edges))
}

impl RowGroup {
    pub fn records(&self) -> usize {
        self.records.len()
    }

    /// A batch has about as many bytes as two parts of a text.
    fn start(&self) -> Read<(Vec<Option<Cursor>>, usize)> {
        let (group, mut cursors, mut bytes) = (self.file.footer.row_group(self.number), Vec::new(), 0.0);
        for (_, route) in &self.file.fields {
            let chunk = route.column.map(|column| group.column(column));
            let cursor = chunk.map(|chunk| Cursor::new(self.file.storage.clone(), chunk)).transpose()?;
            let each = (size_of::<usize>() + cursor.as_ref().map_or(0, Cursor::usual_length)) as f64;
            bytes +=
                chunk.map_or(0.0, |chunk| (each * chunk.num_values() as f64).max(chunk.uncompressed_size() as f64));
            cursors.push(cursor);
        }
        let for_a_record = (bytes / self.records.len() as f64).max(size_of::<usize>() as f64);
        Ok((cursors, ((2.0 * *PART as f64 / for_a_record) as usize).max(1)))
    }

    /// The number of records in the next batch, up to so many, and its sealed columns. Some records are left.
    pub fn next_batch_of(&mut self, wanted: usize) -> Result<(usize, Vec<Column>)> {
        let file = self.file.clone();
        guarded(&file.name, || {
            if self.reading.is_none() {
                self.reading = Some(self.start()?);
            }
            let (cursors, most) = self.reading.as_mut().expect("it has started");
            let (first, count, mut columns) =
                (self.records.start, self.records.len().min(*most).min(wanted), Vec::new());
            for (field, cursor) in file.fields.iter().zip(cursors.iter_mut()) {
                let misfit = |record: usize, fault| {
                    Fault::Misfit(format!(
                        "in record {}, in the field '{}': {fault}",
                        first + record + 1,
                        field.0.place
                    ))
                };
                columns.push(column(field, cursor.as_mut(), count, misfit)?);
            }
            columns.iter_mut().for_each(Column::seal);
            self.records.start += count;
            for cursor in cursors.iter_mut().flatten().filter(|_| self.records.is_empty()) {
                if cursor.goes_on()? {
                    return Err(damaged("a column has more records than its row group"));
                }
            }
            Ok((count, columns))
        })
    }
}
