//! `⎕LOAD`. The compiler makes two applications of `S ⎕LOAD P`: [`request`] takes the paths, and a
//! `⎕TABLE` of its result takes the fields, [`whole`] or in batches.
//!
//! Only [`request`] names the [`Loader`], so that a program without `⎕LOAD` links no Parquet.

mod listing;
mod loader;
mod path_fields;
mod queue;
mod tasks;

pub use listing::{Listed, list};
pub use path_fields::partitions;
pub use tasks::{is_parquet, storage};

use super::Batches;
use crate::array::{Array, Builder, Cells, Value};
use crate::fail;
use crate::formats::records::append;
use crate::formats::{csv, text};
use crate::language::error::Result;
use crate::language::fields::Fields;
use crate::system::files;
use loader::Loader;
use std::cell::Cell;

/// Opens the files for some fields.
type Opener = Box<dyn FnOnce(Fields) -> Result<Box<dyn Batches>>>;

thread_local! {
    static REQUESTED: Cell<Option<Opener>> = const { Cell::new(None) };
}

/// `start` is the computed start of a lone field's place, or empty. Gives a number, which is no text for `⎕TABLE`.
pub fn request(start: &Array, paths: &Array) -> Result<Array> {
    let (start, paths) = (start.promoted(1), paths.promoted(1));
    if start.rank() > 1 {
        fail!(Rank, "the name of a field is one text, not an array of rank {}", start.rank());
    }
    let start = text::to_string(Cells { array: &start, level: 0 }, 0, "the name of a field")?;
    let paths = Cells { array: &paths, level: paths.rank() - 1 };
    let paths = (0..paths.count()).map(|cell| files::path_of(paths, cell)).collect::<Result<Vec<_>>>()?;
    REQUESTED.set(Some(Box::new(move |mut fields| {
        fields.list[0].start_with(&start).or_else(|fault| fail!(Domain, "{fault}"))?;
        Ok(Box::new(Loader::new(fields, paths)?))
    })));
    Ok(Value::Int(0).to_array(0))
}

/// The batches of the last request, unless they have been taken.
pub(super) fn requested(items: &Array) -> Result<Option<Box<dyn Batches>>> {
    REQUESTED.take().map(|open| open(csv::fields(items)?)).transpose()
}

/// `⎕TABLE`, of a request or of a text.
pub fn whole(items: &Array, argument: &Array) -> Result<Array> {
    let batches = if argument.rank() == 0 { requested(items)? } else { None };
    let Some(mut batches) = batches else { return csv::table(items, argument) };
    let mut wholes = Vec::new();
    while let Some(batch) = batches.next_batch()? {
        append(&mut wholes, batch.into_arrays());
    }
    Ok(csv::first_field(wholes.into_iter().map(Builder::finish_as_it_is).collect()))
}
