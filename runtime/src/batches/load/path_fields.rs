//! [`PathFields`]: the fields that a file's path gives, and not its contents: `#file`, and the key
//! of each folder that is named `key=value`, as in Hive.

use crate::fail;
use crate::formats::names::fits_loosely;
use crate::formats::records::{Column, Values};
use crate::language::error::Result;
use crate::language::fields::{Field, Fields, Type};
use crate::system::paths;
use percent_encoding::percent_decode_str;
use std::path::Path;

const FILE: &str = "#file";
/// What Hive names a folder for the records without a value.
const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

/// The key and any value of each such folder on a path, from the innermost.
pub fn partitions(path: &Path) -> Vec<(String, Option<String>)> {
    let decoded = |text| percent_decode_str(text).decode_utf8().map_or(String::from(text), String::from);
    let mut folders = Vec::new();
    for name in path.parent().into_iter().flatten() {
        if name == ".." { _ = folders.pop() } else { folders.push(paths::to_text(name)) }
    }
    let pairs = folders.iter().rev().filter_map(|name| name.split_once('=')).filter(|(key, _)| !key.is_empty());
    pairs.map(|(key, value)| (decoded(key), (value != NO_VALUE).then(|| decoded(value)))).collect()
}

pub struct PathFields {
    /// Those that are left for the contents. If none is, one stands in that only counts the records.
    pub others: Fields,
    /// For each field that the path gives, its value as a column of one record, or what is wrong with that.
    given: Vec<Option<std::result::Result<Column, String>>>,
}

fn one_record(field: &Field, text: Option<&str>) -> std::result::Result<Column, String> {
    let mut values = Values::flat(field);
    let outcome = match text {
        None => values.push_missing(|| "its folder stands for no value".into()),
        Some("") if field.is_optional => values.push_missing(String::new),
        Some(text) => values.push(text.as_bytes()),
    };
    values.column.seal();
    outcome
        .map(|()| values.column)
        .map_err(|fault| format!("in the field '{}', which the path gives: {fault}", field.place))
}

impl PathFields {
    pub fn new(fields: &Fields, path: &Path) -> Self {
        let folders = partitions(path);
        let text = |field: &Field| {
            let exact = folders.iter().find(|(key, _)| *key == field.place);
            let folder = exact.or_else(|| folders.iter().find(|(key, _)| fits_loosely(key, &field.place)));
            if field.place == FILE { Some(Some(paths::to_text(path.as_os_str()))) } else { Some(folder?.1.clone()) }
        };
        let value = |field| Some(one_record(field, text(field).filter(|_| field.lists() == 0)?.as_deref()));
        let given: Vec<_> = fields.list.iter().map(value).collect();
        let (mut others, mut are_given) = (fields.clone(), given.iter().map(Option::is_some));
        others.list.retain(|_| are_given.next() == Some(false));
        others.unread.retain(|title| !folders.iter().any(|(key, _)| key == title || fits_loosely(key, title)));
        if others.list.is_empty() {
            others.list.push(Field { place: "#1".into(), is_optional: true, holds: Type::Text });
            others.is_titled = true;
        }
        Self { others, given }
    }

    /// The columns of all the fields, from those of the others for so many records.
    pub fn complete(&self, others: Vec<Column>, records: usize, name: &str) -> Result<Vec<Column>> {
        let mut others = others.into_iter();
        let column = |given: &Option<std::result::Result<Column, String>>| match given {
            None => Ok(others.next().expect("the contents give the others")),
            Some(Ok(one)) => Ok(one.repeated(records)),
            Some(Err(fault)) => fail!(Domain, "in {name}, {fault}"),
        };
        self.given.iter().map(column).collect()
    }
}
