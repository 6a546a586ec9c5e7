//! A Parquet schema as records of keys and lists, as JSON would have it. The entry points are
//! [`Route::to`], which finds a field's column, and [`places`].

use super::fault::{Fault, Read};
use super::meaning::Meaning;
use crate::formats::names::{check_path, fits_loosely, listed};
use crate::language::fields::{Field, Step};
use parquet::basic::{ConvertedType, Repetition};
use parquet::schema::types::{SchemaDescriptor, Type};

pub struct Node {
    /// The first column under it, if it has any.
    column: Option<usize>,
    holds: Holds,
}

enum Holds {
    Value(Meaning),
    /// With the definition level at which it has an item.
    List(u8, Box<Node>),
    Keys(Vec<(String, Node)>),
}

struct Walk<'a> {
    schema: &'a SchemaDescriptor,
    /// How many columns it has passed.
    columns: usize,
}

fn repetition(of: &Type) -> Repetition {
    if of.get_basic_info().has_repetition() { of.get_basic_info().repetition() } else { Repetition::REQUIRED }
}

impl Walk<'_> {
    /// A member of a group whose definition level is `above`.
    fn member(&mut self, of: &Type, above: u8) -> Node {
        match repetition(of) {
            Repetition::REQUIRED => self.contents(of, above),
            Repetition::OPTIONAL => self.contents(of, above + 1),
            Repetition::REPEATED => Node::list(above + 1, self.contents(of, above + 1)),
        }
    }

    /// What it holds, whatever its own repetition is. The rules for old lists are those of Parquet's `LogicalTypes.md`.
    fn contents(&mut self, of: &Type, level: u8) -> Node {
        if of.is_primitive() {
            self.columns += 1;
            let meaning = Meaning::of(&self.schema.column(self.columns - 1));
            return Node { column: Some(self.columns - 1), holds: Holds::Value(meaning) };
        }
        match (of.get_basic_info().converted_type(), of.get_fields()) {
            (kind @ (ConvertedType::LIST | ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE), [items])
                if repetition(items) == Repetition::REPEATED =>
            {
                let is_old = items.name() == "array" || items.name().strip_suffix("_tuple") == Some(of.name());
                let item = match (kind, if items.is_group() { items.get_fields() } else { &[] }) {
                    (ConvertedType::LIST, [item]) if !is_old && repetition(item) != Repetition::REPEATED => {
                        self.member(item, level + 1)
                    }
                    _ => self.contents(items, level + 1),
                };
                Node::list(level + 1, item)
            }
            (_, members) => {
                let keys: Vec<_> = members.iter().map(|own| (own.name().into(), self.member(own, level))).collect();
                Node { column: keys.iter().find_map(|(_, node)| node.column), holds: Holds::Keys(keys) }
            }
        }
    }
}

impl Node {
    /// The schema is less than 255 groups deep.
    pub fn of(schema: &SchemaDescriptor) -> Self {
        Walk { schema, columns: 0 }.contents(schema.root_schema(), 0)
    }

    fn list(level: u8, item: Self) -> Self {
        Self { column: item.column, holds: Holds::List(level, Box::new(item)) }
    }
}

/// The way to a field's values.
pub struct Route {
    /// The column whose levels are read, if any is needed.
    pub column: Option<usize>,
    /// For each list on the way, the definition level at which it has an item.
    pub lists: Vec<u8>,
    /// Absent if the file lacks the field. The column then only gives the lists above it.
    pub meaning: Option<Meaning>,
}

/// The member that the first steps name, and how many they are. They are joined by their dots, the
/// fewest first: as they are, and then in any case.
fn member<'a>(keys: &'a [(String, Node)], steps: &[Step]) -> Result<Option<(&'a Node, usize)>, String> {
    let names: Vec<&str> =
        steps.iter().map_while(|step| if let Step::Key(key) = step { Some(&**key) } else { None }).collect();
    for (is_exact, count) in
        [true, false].into_iter().flat_map(|is_exact| (1..=names.len()).map(move |count| (is_exact, count)))
    {
        let joined = names[..count].join(".");
        let mut fitting =
            keys.iter().filter(|(own, _)| if is_exact { *own == joined } else { fits_loosely(own, &joined) });
        match (fitting.next(), fitting.next()) {
            (Some((first, _)), Some((second, _))) => {
                return Err(format!("the columns '{first}' and '{second}' fit equally well"));
            }
            (Some((_, node)), None) => return Ok(Some((node, count))),
            _ => {}
        }
    }
    Ok(None)
}

impl Route {
    pub fn to(field: &Field, root: &Node) -> Read<Self> {
        let misfit = |fault: String| Fault::Misfit(format!("in the field '{}': {fault}", field.place));
        let (steps, mut node, mut lists) = (field.steps(), root, Vec::new());
        let (mut steps, mut under_the_lists) = (&steps[..], None);
        loop {
            let fault = match (&node.holds, steps.first()) {
                (Holds::Value(Meaning::Null), Some(_)) => break,
                (&Holds::Value(meaning), None) => {
                    meaning.check(&field.holds).map_err(misfit)?;
                    return Ok(Self { column: node.column, lists, meaning: Some(meaning) });
                }
                (Holds::List(level, item), Some(Step::List)) if item.column.is_some() => {
                    lists.push(*level);
                    (node, steps, under_the_lists) = (item, &steps[1..], item.column);
                    continue;
                }
                (Holds::Keys(keys), Some(Step::Key(key))) => match member(keys, steps).map_err(misfit)? {
                    Some((member, count)) => {
                        (node, steps) = (member, &steps[count..]);
                        continue;
                    }
                    None if field.is_optional || steps.contains(&Step::List) => {
                        check_path(&field.place, "write [] for all the items of a list")
                            .map_err(|error| Fault::Misfit(error.0.facts))?;
                        break;
                    }
                    None => format!("there is no column '{key}'; those that are there are {}", names(keys)),
                },
                (Holds::List(..), _) => "there is a list, so write [] after its key".into(),
                (Holds::Keys(keys), None) => format!("there is a struct, so name one of {} after a dot", names(keys)),
                (_, Some(Step::List)) => "there is no list where [] asks for one".into(),
                (_, Some(Step::Key(key))) => {
                    format!("there is one value where a struct with the key '{key}' should be")
                }
            };
            return Err(misfit(fault));
        }
        Ok(Self { column: under_the_lists, lists, meaning: None })
    }
}

fn names(keys: &[(String, Node)]) -> String {
    listed(&keys.iter().map(|(key, _)| key).collect::<Vec<_>>())
}

/// The place of each column, as a field names it.
pub fn places(node: &Node, place: &str, out: &mut Vec<(String, Meaning)>) {
    match &node.holds {
        Holds::Value(meaning) => out.push((place.strip_prefix('.').unwrap_or(place).into(), *meaning)),
        Holds::List(_, item) => places(item, &format!("{place}[]"), out),
        Holds::Keys(keys) => keys.iter().for_each(|(key, member)| places(member, &format!("{place}.{key}"), out)),
    }
}
