//! The facts about records, and the faults in their use. The entry points are [`Analysis::record`] and
//! [`Analysis::with_fields`].
//!
//! A record is an item, so the ordinary rules give the ranks of an array of them. What is left is which functions may
//! take them, and which fields the result has.

use super::analysis::Analysis;
use crate::fact::{Fact, Field, Ranks, Schema};
use crate::flow::{Callee, Form, Label, NodeId, Op, Operand, RecordOp};
use carrier_runtime::language::error::{Result, counted, fail};
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::ranks::{Datum, Rank};

/// What a primitive does with records.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    /// It looks only at their shape.
    Counts,
    /// It is the same function of each field.
    Rearranges,
    /// It is the same function of their keys.
    Compares,
    /// It compares them, and keeps some.
    Sifts,
    Writes,
}

/// `None` if the form takes no records, or applies no primitive.
pub fn treatment(form: &Form) -> Option<(Operand, Primitive, Treatment)> {
    use Primitive::*;
    let operand = *form.operands().next()?;
    let (primitive, is_plain) = (operand.primitive()?, matches!(form, Form::Plain(_)));
    let treatment = match primitive {
        Catenate if matches!(form, Form::Reduce(_)) => Treatment::Rearranges,
        _ if !is_plain && !matches!(form, Form::Outer(..)) => return None,
        Tally | Length | Rank => Treatment::Counts,
        Distinct | Union | Intersection | Without => is_plain.then_some(Treatment::Sifts)?,
        Member | IndexOf | Interval | GradeUp | GradeDown | Firsts | Group | Find | Match | NotMatch => {
            Treatment::Compares
        }
        ToCsv | ToCsvWith | RawCsv | RawCsvWith | ToJson | Write | Append => {
            (is_plain && operand.datum == 0).then_some(Treatment::Writes)?
        }
        Flatten => return None,
        _ if primitive.class() == Class::Relation => Treatment::Compares,
        _ => (primitive.class() == Class::Structure).then_some(Treatment::Rearranges)?,
    };
    Some((operand, primitive, treatment))
}

/// The fields of an array that has records of both. A value of lower rank gains axes, as in a strand.
pub fn meet(first: Option<Schema>, second: Option<Schema>) -> Result<Schema> {
    let Some((first, second)) = first.zip(second).filter(|(first, second)| first.has_the_names_of(*second)) else {
        let cure = match first.and(second) {
            Some(_) => "",
            None => "; for a table with no records yet, write 0⍴ before a record",
        };
        let [first, second] = [first, second].map(Schema::describe);
        fail!(Domain, "records that meet must have the same fields, but here are {first}, and {second}{cure}");
    };
    let field = |field: &Field| {
        let other = second.field(&field.name).expect("the names are the same");
        let optional = field.optional.or(other.optional);
        if field.optional != other.optional && field.optional.max(other.optional) != Some(0) {
            fail!(Domain, "records meet whose fields {} may be missing at different depths", field.name);
        }
        let axes = |field: &Field| field.ranks.single().map(|rank| rank.axes);
        let [plain, marked] = if field.optional.is_some() { [other, field] } else { [field, other] };
        if field.optional != other.optional && axes(plain) == axes(marked) && !plain.kinds.is_text() {
            let name = &field.name;
            fail!(
                Domain,
                "records meet whose field {name} may be missing in some, and is a list in the others; write {name}?: in both"
            );
        }
        let highest = |field: &Field| {
            let added = usize::from(field.optional != optional);
            field.ranks.single().map(|rank| Rank { axes: rank.axes + added, ..rank })
        };
        let ranks = highest(field).zip(highest(other)).map_or(field.ranks | other.ranks, |(a, b)| Ranks::one(a.max(b)));
        let (kinds, is_date) = (field.kinds | field.kinds.merged(other.kinds), field.is_date || other.is_date);
        Ok(Field { ranks, kinds, optional, is_date, ..field.clone() })
    };
    Ok(Schema::new(first.fields().iter().map(field).collect::<Result<_>>()?))
}

fn find(record: Fact, name: &str) -> Result<&'static Field> {
    let Some(schema) = record.record else { fail!(Domain, "this array is no record, so it has no field {name}") };
    let distance = |field: &&Field| strsim::damerau_levenshtein(&field.name.to_lowercase(), &name.to_lowercase());
    match schema.fields().iter().min_by_key(|field| (field.name != name, distance(field))) {
        Some(field) if field.name == name => Ok(field),
        Some(nearest) if 2 * distance(&nearest) <= name.chars().count() => {
            fail!(
                Value,
                "there is no field {name}; the nearest is {}, and the fields are {}",
                nearest.name,
                schema.listing()
            )
        }
        _ => fail!(Value, "there is no field {name}; the fields are {}", schema.listing()),
    }
}

/// The field whose values, for records of so many axes, are as the fact says.
fn field_of(label: &Label, values: Fact, axes: usize) -> Result<Field> {
    let Label { name, optional, is_date } = label.clone();
    let kept = |(rank, below): (Rank, u16)| rank.axes.checked_sub(axes + 1 + usize::from(below));
    let optional = values.ranks.single().zip(values.marks.optional).and_then(kept).or(optional);
    let is_date = is_date || values.marks.is_date;
    if let Some(inner) = values.record {
        fail!(Domain, "a record cannot hold a record, but the field {name} would have the fields {}", inner.listing());
    }
    let highest = values.ranks.known().and_then(|ranks| ranks.into_iter().map(|rank| rank.axes).max());
    if highest.is_some_and(|highest| highest < axes) {
        let cure = if highest == Some(0) {
            "(⍴T)⍴X for one value in all"
        } else {
            "(⍴T)⍴(⍴T)/X for one value in each row"
        };
        fail!(Length, "the field {name} needs a value for each record, but this has too few axes; write {cure}");
    }
    if optional.is_some() && highest == Some(axes) {
        fail!(
            Rank,
            "the field {name} has a ?, so it needs an axis of one item or none; write ,X for one, and ⍬ for none"
        );
    }
    let ranks = values.ranks.map(|rank| Rank { axes: rank.axes.saturating_sub(axes).max(rank.implicit), ..rank });
    Ok(Field { name, ranks, kinds: values.kinds, optional, is_date, may_move: false })
}

/// The number of axes of an array of records.
pub fn axes(records: Fact) -> Result<usize> {
    match records.ranks.single() {
        Some(Rank { axes, implicit: 0 }) => Ok(axes),
        _ => fail!(
            Domain,
            "the rank of records must be known when compiling, but here there may be {records}; \
             if a mask or an index comes from a field of text, compare its rows with a datum rank, as in T.city={{1}}'Oslo'"
        ),
    }
}

fn require_one_order(schema: Schema) -> Result<()> {
    if let Some(Field { name, .. }) = schema.fields().iter().find(|field| field.may_move) {
        fail!(
            Domain,
            "this needs the order of the fields, but {name} has another place on another way here; write them in one order"
        );
    }
    Ok(())
}

/// `⍉` of one record of columns, or of a table.
fn transposed(schema: Schema, axes: usize) -> Fact {
    let moved = |axis: usize| if axes == 0 { axis.saturating_sub(1) } else { axis + 1 };
    let field = |field: &Field| Field {
        ranks: field.ranks.map(|rank| Rank { axes: moved(rank.axes).max(rank.implicit), ..rank }),
        optional: field.optional.map(moved),
        ..field.clone()
    };
    Fact::of_records(Ranks::one(Rank::simple(1 - axes)), Schema::new(schema.fields().iter().map(field).collect()))
}

impl Analysis<'_, '_> {
    /// Notes a fault, after which the node does not finish.
    pub(super) fn allowed(&mut self, id: NodeId, outcome: Result<Fact>) -> Option<Fact> {
        let mark = self.routine.nodes[id].mark;
        outcome.map_err(|error| self.body.misuses.insert(id, crate::source::Diagnostic::foreseen(error, mark))).ok()
    }

    pub(super) fn record(&self, step: &RecordOp, arguments: &[NodeId]) -> Result<Fact> {
        let first = self.body.value(arguments[0]);
        match step {
            RecordOp::Make(labels) | RecordOp::Table(labels) => {
                let axes = usize::from(matches!(step, RecordOp::Table(_)));
                let field = |(label, &id): (&Label, &NodeId)| field_of(label, self.body.value(id), axes);
                let fields = labels.iter().zip(arguments).map(field).collect::<Result<_>>()?;
                Ok(Fact::of_records(Ranks::one(Rank::simple(axes)), Schema::new(fields)))
            }
            RecordOp::Get(name) => Ok(find(first, name)?.under(first.ranks)),
            RecordOp::Set(name) | RecordOp::Put(name, _) => {
                let Some(schema) = first.record else { return find(first, name).map(|_| first) };
                if let (&RecordOp::Put(_, subscripts), Ok(axes)) = (step, axes(first))
                    && axes < subscripts
                {
                    fail!(Rank, "these records have rank {axes}, which is too few axes for these subscripts");
                }
                let label = Label { name: name.to_string(), optional: None, is_date: false };
                let new = field_of(&label, self.body.value(arguments[1]), axes(first)?)?;
                let mut fields = schema.fields().to_vec();
                match fields.iter_mut().find(|old| old.name == new.name) {
                    Some(old) if old.ranks == new.ranks => {
                        *old = Field { kinds: new.kinds, is_date: new.is_date, ..old.clone() }
                    }
                    Some(old) => *old = Field { may_move: old.may_move, ..new },
                    None => fields.push(new),
                }
                Ok(Fact::of_records(first.ranks, Schema::new(fields)))
            }
        }
    }

    /// Adds the fields to the fact that the ordinary rules have given a node.
    pub(super) fn with_fields(&mut self, id: NodeId, fact: Fact) -> Result<Fact> {
        let op = &self.routine.nodes[id].op;
        if let Some([first, second]) = fact.record.and_then(Schema::either) {
            let name = op.variable().map_or("this result", |variable| self.program.name(variable));
            fail!(Domain, "{name} could be {first}, or {second}; give it the same fields on each way here");
        }
        let schema = |id: &NodeId| self.body.value(*id).record;
        let Some(some) = op.arguments().iter().find_map(schema).or(fact.record) else {
            return Ok(Fact { marks: self.marks(op, fact), ..fact });
        };
        let refuse =
            |what: &str| fail!(Domain, "{what} takes no records; take one of their fields: {}", some.listing());
        let with = |schema| Fact::of_records(fact.ranks, schema);
        match op {
            Op::Store(variable, _) if variable.setting().is_some() => refuse("a system variable"),
            Op::Index { subscripts, .. } | Op::Amend { subscripts, .. }
                if subscripts.iter().flatten().any(|id| schema(id).is_some()) =>
            {
                refuse("a subscript")
            }
            Op::Index { .. } if let Some((_, place, count)) = self.routine.unpacked(id) => {
                if count != some.fields().len() {
                    let names = counted(count, "name");
                    fail!(Length, "there are {names} on the left, but the fields are {}", some.listing());
                }
                require_one_order(some)?;
                let Op::Index { array, .. } = op else { unreachable!("it is an index") };
                Ok(some.fields()[place].under(self.body.value(*array).ranks))
            }
            Op::Index { .. } => Ok(with(some)),
            Op::Strand(items) => items.iter().try_fold(some, |all, item| meet(Some(all), schema(item))).map(with),
            Op::Amend { with: Some(_), .. } => refuse("a modified assignment"),
            Op::Amend { variable, value, .. } => {
                let (variable, met) = (*variable, meet(fact.record, schema(value))?);
                let is_as_before = |field: &&Field| {
                    let before = fact.record.and_then(|schema| schema.field(&field.name));
                    before.is_some_and(|before| (before.ranks, before.optional) == (field.ranks, field.optional))
                };
                if let Some(field) = met.fields().iter().find(|field| !is_as_before(field)) {
                    fail!(Rank, "the new values of the field {} have more axes than the old ones", field.name);
                }
                self.assign(variable, with(met));
                Ok(fact)
            }
            Op::Scatter { .. } => refuse("a selective assignment"),
            Op::Apply { form, left, right } => self.applied(id, form, [*left, Some(*right)], fact, some),
            _ => Ok(fact),
        }
    }

    fn applied(&self, id: NodeId, form: &Form, sides: [Option<NodeId>; 2], fact: Fact, some: Schema) -> Result<Fact> {
        use Primitive::{GradeDown, GradeUp, Greater, GreaterOrEqual, Interval, Less, LessOrEqual};
        let facts = sides.map(|side| side.map(|id| self.body.value(id)));
        let refuse =
            |what: &str| fail!(Domain, "{what} takes no records; take one of their fields: {}", some.listing());
        let Some((operand, primitive, treatment)) = treatment(form) else {
            let has_arguments = facts.iter().flatten().any(|fact| fact.record.is_some());
            return match *form {
                Form::Plain(Operand { callee: Callee::Defined(callee), datum, .. })
                | Form::Outer(Operand { callee: Callee::Defined(callee), datum, .. }, _) => match () {
                    _ if datum > 0 => fail!(Domain, "a function that takes or gives records can have no datum rank"),
                    _ if has_arguments && self.program.routines[callee].signature.is_bounded() => {
                        refuse("a bounded function")
                    }
                    _ => Ok(fact),
                },
                Form::Plain(f) if f.primitive() == Some(Primitive::LeafNumbers) => refuse("a selective assignment"),
                Form::Plain(f) | Form::Outer(f, _) => {
                    let row = f.primitive().expect("it is no defined function").row();
                    refuse(if row.glyph.is_empty() { "this" } else { row.glyph })
                }
                _ => refuse("a reduction or a scan"),
            };
        };
        let (signature, mut met) = (primitive.row().signature, some);
        for (fact, declared) in facts.into_iter().zip([signature.left, signature.right]) {
            match (fact, declared.datum) {
                (Some(fact), Datum::Any) => met = meet(Some(met), fact.record)?,
                (Some(Fact { record: Some(_), .. }), _) => {
                    return refuse(&format!("this side of {}", primitive.row().glyph));
                }
                _ => {}
            }
        }
        if matches!(primitive, GradeUp | GradeDown | Interval | Less | LessOrEqual | Greater | GreaterOrEqual) {
            require_one_order(met)?;
        }
        let right = facts[1].expect("there is a right argument");
        Ok(match treatment {
            _ if self.routine.names_to_unpack(id).is_some() => right,
            _ if primitive == Primitive::Transpose && operand.datum == 0 && axes(right)? < 2 => {
                transposed(some, axes(right)?)
            }
            Treatment::Rearranges | Treatment::Sifts => Fact::of_records(fact.ranks, met),
            _ => fact,
        })
    }

    /// Whether a node surely ends its path. A value from it would clash with the records that come by another.
    pub(super) fn is_dead_end(&self, id: NodeId, fact: Fact) -> bool {
        match self.routine.nodes[id].op {
            Op::Load(_) => fact == Fact::UNSET,
            Op::Apply { form: Form::Plain(f), right, .. } if fact.is_scalar() => match f.primitive() {
                Some(Primitive::SignalNumber) => self.body.value(right).is_scalar(),
                other => matches!(other, Some(Primitive::Signal | Primitive::Exit)),
            },
            _ => false,
        }
    }
}
