//! [`Schema`]: the fields of a record. Each is interned, so that a [`Fact`] can be copied.

use super::{Fact, Kinds, Marks, Ranks};
use carrier_runtime::language::ranks::Rank;
use std::collections::HashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: String,
    /// Of one record's value.
    pub ranks: Ranks,
    pub kinds: Kinds,
    /// The axis of that value that has one item or none.
    pub optional: Option<usize>,
    pub is_date: bool,
    /// Its place among the fields depends on the way that the program takes.
    pub may_move: bool,
}

impl Field {
    /// The fact about the field of records that have these ranks.
    pub fn under(&self, records: Ranks) -> Fact {
        let with = |outer: Rank| self.ranks.map(|rank| Rank { axes: rank.axes + outer.axes, ..rank });
        let all = records.known().map(|ranks| ranks.into_iter().map(with).fold(Ranks::default(), |a, b| a | b));
        let below = |(rank, axis): (Rank, usize)| u16::try_from(rank.axes.checked_sub(axis + 1)?).ok();
        let marks = Marks { optional: self.ranks.single().zip(self.optional).and_then(below), is_date: self.is_date };
        Fact { marks, ..Fact::new(all.unwrap_or(Ranks::UNKNOWN), self.kinds) }
    }

    fn title(&self) -> String {
        format!("{}{}", self.name, if self.optional.is_some() { "?" } else { "" })
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Shape {
    Fields(Vec<Field>),
    /// A value that has come by two ways, in words. No use of it is allowed.
    Either([String; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Schema(&'static Shape);

impl Schema {
    pub fn new(fields: Vec<Field>) -> Self {
        Self::intern(Shape::Fields(fields))
    }

    fn intern(shape: Shape) -> Self {
        static ALL: LazyLock<Mutex<HashSet<&'static Shape>>> = LazyLock::new(Mutex::default);
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all.get(&shape).copied().unwrap_or_else(|| Box::leak(Box::new(shape)));
        all.insert(known);
        Self(known)
    }

    /// There are none if it is [`Schema::either`].
    pub fn fields(self) -> &'static [Field] {
        if let Shape::Fields(fields) = self.0 { fields } else { &[] }
    }

    pub fn field(self, name: &str) -> Option<&'static Field> {
        self.fields().iter().find(|field| field.name == name)
    }

    /// The two things that a value could be, if it has no one set of fields.
    pub fn either(self) -> Option<&'static [String; 2]> {
        if let Shape::Either(both) = self.0 { Some(both) } else { None }
    }

    /// As in `city, units?`.
    pub fn listing(self) -> String {
        self.fields().iter().map(Field::title).collect::<Vec<_>>().join(", ")
    }

    pub fn has_the_names_of(self, other: Self) -> bool {
        self.fields().len() == other.fields().len()
            && self.fields().iter().all(|field| other.field(&field.name).is_some())
    }

    pub fn describe(schema: Option<Self>) -> String {
        schema.map_or("an array with no fields".into(), |schema| format!("records of {}", schema.listing()))
    }

    /// Of a value that is one or the other. `None` stands for an array of numbers or text.
    pub(super) fn join(first: Option<Self>, second: Option<Self>) -> Self {
        if let Some(either) = first.into_iter().chain(second).find(|schema| schema.either().is_some()) {
            return either;
        }
        let joined =
            first.zip(second).filter(|(first, second)| first.has_the_names_of(*second)).and_then(|(first, second)| {
                let join = |(field, beside): (&Field, &Field)| {
                    let other = second.field(&field.name).filter(|other| other.optional == field.optional)?;
                    let (ranks, kinds) = (field.ranks | other.ranks, field.kinds | other.kinds);
                    let may_move = field.may_move || other.may_move || field.name != beside.name;
                    Some(Field { ranks, kinds, is_date: field.is_date || other.is_date, may_move, ..field.clone() })
                };
                first.fields().iter().zip(second.fields()).map(join).collect()
            });
        joined.map_or_else(|| Self::intern(Shape::Either([first, second].map(Self::describe))), Self::new)
    }
}
