//! [`Results`]: those of a library's call, piece by piece, with a filler in the place of each null.

use super::fields::ResultField;
use crate::array::{Array, Builder, Value};
use crate::arrow::{self, ArrowArray, ArrowSchema, Element, Nullable, RecordType, Trail, Type, Wanted};
use crate::fail;
use crate::heap::{Buffer, Vector};
use crate::language::error::Result;

pub struct Outcome {
    /// The result, or each of its fields.
    parts: Vec<Nullable>,
    /// With the numbers of the null records.
    record: Option<(RecordType, Vec<usize>)>,
}

impl Outcome {
    pub fn export(mut self) -> Result<(ArrowArray, ArrowSchema)> {
        let Some((record, nulls)) = self.record else {
            let only = self.parts.remove(0);
            let datatype = only.datatype.clone();
            return Ok((arrow::export(only)?, datatype.to_schema()));
        };
        Ok((arrow::export_records(self.parts, &nulls, &record)?, record.to_schema()))
    }
}

/// The one major cell of an array, which is not copied.
pub fn only_cell(cells: &Array) -> Value {
    if cells.rank() == 1 { cells.node(1, 0) } else { cells.regraft(1, Vec::new()).into() }
}

/// The edge vector of so many nodes with one item each.
fn one_each(count: usize) -> Vector {
    (0..=count).collect::<Buffer<usize>>().into_vector()
}

pub struct Results {
    /// In the order of the type's fields.
    parts: Vec<Part>,
    record: Option<RecordType>,
}

impl Results {
    pub fn of_array(wanted: Option<Wanted>, inferred: Element, axes: usize) -> Result<Self> {
        let datatype = Type::of_result(wanted.map(Wanted::plain).transpose()?, inferred, axes)?;
        Ok(Self { parts: vec![Part::new(0, datatype)], record: None })
    }

    pub fn of_records(wanted: Option<Wanted>, fields: &[(&ResultField, Element)], axes: usize) -> Result<Self> {
        let own_axes = |field: &ResultField| field.rank - usize::from(field.optional.is_some());
        let described: Vec<_> =
            fields.iter().map(|&(field, inferred)| (&*field.name, inferred, own_axes(field))).collect();
        let record = RecordType::of_result(wanted, &described, axes)?;
        let part = |(place, &number): (usize, &usize)| {
            let (field, datatype) = (fields[number].0, record.through(place));
            let has_characters = datatype.is_text() && own_axes(field) == 0;
            let optional = field.optional.map(|axis| (axes.max(1) + axis, field.name.clone()));
            let datatype = optional.as_ref().map_or(datatype.clone(), |(level, _)| datatype.with_list_at(*level));
            Part { has_characters, optional, ..Part::new(number, datatype) }
        };
        Ok(Self { parts: record.order.iter().enumerate().map(part).collect(), record: Some(record) })
    }

    /// `cells` are the base results of the trail's nodes that are not null, or each field of those.
    pub fn add(&mut self, cells: Vec<Array>, trail: &Trail) {
        let mut cells: Vec<Option<Array>> = cells.into_iter().map(Some).collect();
        for part in &mut self.parts {
            part.add(cells[part.number].take().expect("no two parts have one number"), trail);
        }
    }

    /// With `has_rows`, the first axis is the rows of a column.
    pub fn finish(self, has_rows: bool) -> Result<Outcome> {
        let record = self.record.map(|record| {
            let nulls = self.parts[0].nulls.get(record.depth()).cloned().unwrap_or_default();
            (record, nulls)
        });
        let parts = self.parts.into_iter().map(|part| part.finish(has_rows)).collect::<Result<_>>()?;
        Ok(Outcome { parts, record })
    }
}

/// The results, or one field of them.
struct Part {
    number: usize,
    datatype: Type,
    /// It is a field of single characters, each of which becomes a string.
    has_characters: bool,
    /// If it is a field that may be missing: the level whose nodes have one item or none, and its name.
    optional: Option<(usize, String)>,
    so_far: Option<Value>,
    nulls: Vec<Vec<usize>>,
}

impl Part {
    fn new(number: usize, datatype: Type) -> Self {
        Self { number, datatype, has_characters: false, optional: None, so_far: None, nulls: Vec::new() }
    }

    fn add(&mut self, mut cells: Array, trail: &Trail) {
        let carrier = trail.depth();
        if self.has_characters {
            let above = cells.levels()[..cells.rank()].iter().cloned().chain([one_each(cells.leaf_count())]);
            cells = cells.regraft(cells.rank(), above.collect());
        }
        if !trail.nulls(0).is_empty() {
            let none = Builder::new(self.datatype.rank(), cells.kind()).finish(self.datatype.is_text());
            (self.so_far, self.nulls) = (Some(with_fillers(&none, &[0], &self.datatype, 1).into()), vec![vec![0]]);
            return;
        }
        if !trail.nulls(carrier).is_empty() {
            cells = with_fillers(&cells, trail.nulls(carrier), &self.datatype, carrier);
        }
        self.nulls.resize(carrier, Vec::new());
        for (level, nulls) in (1..).zip(&mut self.nulls) {
            let before = if let Some(Value::Array(so_far)) = &self.so_far { so_far.count(level) } else { 0 };
            nulls.extend(trail.nulls(level).iter().map(|null| before + null));
        }
        match &mut self.so_far {
            _ if carrier == 0 => self.so_far = Some(only_cell(&cells)),
            // The last rows of a large column are a piece of their own, so the first result grows in place.
            Some(Value::Array(so_far)) => so_far.append(&trail.frame().carry(&cells, None), 1, 0..trail.count(1)),
            _ if carrier == 1 => self.so_far = Some(cells.into()),
            _ => self.so_far = Some(trail.frame().carry(&cells, None).into()),
        }
    }

    fn finish(self, has_rows: bool) -> Result<Nullable> {
        let Self { datatype, so_far, nulls, optional, .. } = self;
        let (result, rank) = (so_far.expect("there has been a piece"), datatype.rank());
        let is_short = rank > result.rank().axes;
        let array = if is_short && has_rows {
            // An Arrow array has a row for each of the arguments' rows, so a character alone is a string.
            let characters = result.to_array(1);
            characters.regraft(1, vec![characters.levels()[0].clone(), one_each(characters.count(1))])
        } else {
            result.to_array(rank)
        };
        let first_of_characters = if is_short && !has_rows { 0 } else { rank - usize::from(datatype.is_text()) };
        if nulls.iter().skip(first_of_characters).any(|nulls| !nulls.is_empty()) {
            fail!(Domain, "the result has a null in the place of a character, which no string can hold");
        }
        let whole = Nullable { array, nulls, datatype };
        match optional {
            Some((level, name)) => missing_as_null(whole, level, &name),
            None => Ok(whole),
        }
    }
}

/// The major cells, with a filler at each of these places. The fillers are nodes of a level of the type.
fn with_fillers(cells: &Array, nulls: &[usize], datatype: &Type, level: usize) -> Array {
    let (mut all, mut copied) = (Builder::like(cells.rank(), cells), 0);
    for (fillers, &null) in nulls.iter().enumerate() {
        all.copy(cells, 1, copied..null - fillers);
        datatype.fill(&mut all, 1, level);
        copied = null - fillers;
    }
    all.copy(cells, 1, copied..cells.count(1));
    all.finish(datatype.is_text())
}

/// Replaces each node of a level by its one item, or by a null if it has none.
fn missing_as_null(Nullable { array, mut nulls, datatype }: Nullable, level: usize, name: &str) -> Result<Nullable> {
    let lengths = || array.edges(level).windows(2).map(|ends| ends[1] - ends[0]);
    if let Some(length) = lengths().find(|&length| length > 1) {
        fail!(Length, "the field {name} has a ?, so it needs one item or none, not {length}");
    }
    let missing: Vec<usize> =
        lengths().enumerate().filter_map(|(node, length)| (length == 0).then_some(node)).collect();
    let datatype = datatype.without_list_at(level);
    let items = array.regraft(level + 1, vec![Vector::from_slice(&[0, array.count(level + 1)])]);
    let array = with_fillers(&items, &missing, &datatype, level).regraft(1, array.levels()[..level].to_vec());
    nulls.resize(level - 1, Vec::new());
    nulls.push(missing);
    Ok(Nullable { array, nulls, datatype })
}
