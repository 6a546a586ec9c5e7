//! [`RecordType`]: the Arrow type of a result that has records, which is a struct or lists of one.

use super::ArrowSchema;
use super::schema::{Element, NULLABLE, Nesting, Type, large_lists, nested, read_lists};
use crate::fail;
use crate::language::error::Result;
use std::ffi::CString;

/// The type that a caller asks for.
pub enum Wanted {
    Plain(Type),
    Records(Vec<Nesting>, Vec<(String, Type)>),
}

impl Wanted {
    pub fn read(schema: &ArrowSchema) -> Result<Self> {
        let (lists, record) = match read_lists(schema)? {
            (lists, Ok(item)) => return Ok(Self::Plain(Type { lists, item })),
            (lists, Err(record)) => (lists, record),
        };
        let field = |child: &ArrowSchema| match read_lists(child)? {
            (lists, Ok(item)) => Ok((child.name().to_string_lossy().into_owned(), Type { lists, item })),
            _ => fail!(Domain, "no result has a struct inside a struct"),
        };
        Ok(Self::Records(lists, (0..).map_while(|number| record.child(number)).map(field).collect::<Result<_>>()?))
    }

    pub fn plain(self) -> Result<Type> {
        let Self::Plain(datatype) = self else { fail!(Domain, "the type is a struct, but the result has no fields") };
        Ok(datatype)
    }
}

pub struct RecordType {
    /// Those above the struct.
    lists: Vec<Nesting>,
    fields: Vec<(String, Type)>,
    /// For each field of the type, its number among those of the function's record.
    pub order: Vec<usize>,
}

impl RecordType {
    /// `fields` has the name, the inferred leaves and the axes of each, and `axes` are those of the records.
    pub fn of_result(wanted: Option<Wanted>, fields: &[(&str, Element, usize)], axes: usize) -> Result<Self> {
        let listing = || fields.iter().map(|&(name, ..)| name).collect::<Vec<_>>().join(", ");
        let (lists, chosen): (_, Vec<(String, Option<Type>)>) = match wanted {
            None => (Vec::new(), fields.iter().map(|&(name, ..)| (name.to_string(), None)).collect()),
            Some(Wanted::Records(lists, chosen)) if !chosen.is_empty() => {
                (lists, chosen.into_iter().map(|(name, datatype)| (name, Some(datatype))).collect())
            }
            Some(_) => fail!(Domain, "the result has records, so its type is a struct, of the fields {}", listing()),
        };
        let depth = axes.saturating_sub(1);
        if ![0, depth].contains(&lists.len()) {
            fail!(Rank, "the type has {} levels of lists, but the result has {depth}", lists.len());
        }
        let lists = if lists.is_empty() { large_lists(depth) } else { lists };
        let mut record = Self { lists, fields: Vec::new(), order: Vec::new() };
        for (name, wanted) in chosen {
            let number = match fields.iter().position(|&(own, ..)| own == name) {
                Some(number) if record.order.contains(&number) => fail!(Domain, "the type has the field {name} twice"),
                Some(number) => number,
                None => fail!(Domain, "the type has the field {name}, but those of the result are {}", listing()),
            };
            let datatype = Type::of_result(wanted, fields[number].1, 1 + fields[number].2).map_err(|mut error| {
                error.0.facts += &format!(", for the field {name}");
                error
            })?;
            record.fields.push((name, datatype));
            record.order.push(number);
        }
        Ok(record)
    }

    /// The number of levels of lists above the struct.
    pub fn depth(&self) -> usize {
        self.lists.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|(name, _)| name.as_str())
    }

    /// The type that one field has under the lists, without the struct.
    pub fn through(&self, place: usize) -> Type {
        let Type { lists, item } = &self.fields[place].1;
        Type { lists: [&self.lists[..], lists].concat(), item: *item }
    }

    pub fn to_schema(&self) -> ArrowSchema {
        let child = |(name, own): &(String, Type)| own.named(CString::new(name.as_str()).expect("a name has no NUL"));
        nested((CString::default(), NULLABLE), &self.lists, "+s", self.fields.iter().map(child).collect())
    }
}
