//! The functions that count, rearrange and compare records.
//!
//! To rearrange records is to rearrange each field, at a datum rank that makes one record's value an item. To compare
//! them is to compare their keys, which are rows of numbers or of bytes.

use super::draft::{Records, Value, Writer, datum, plain};
use crate::fact::{Fact, Field, Ranks, Schema};
use crate::flow::{Form, NodeId, Op, Operand};
use crate::infer::records::meet;
use carrier_runtime::language::error::Result;
use carrier_runtime::language::primitive::Primitive::{self, *};
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::Kind;

/// An application's two arguments.
pub type Sides<'a> = (Option<&'a Value>, &'a Value);

/// The operand that does to a field what another does to records of so many axes.
pub fn for_field(operand: Operand, axes: usize, field: &Field) -> Result<Operand> {
    let own = if operand.reach == Reach::Major { operand.datum.max(axes.saturating_sub(1)) } else { operand.datum };
    let takes_major_cells = own + 1 == axes;
    match datum(field) {
        _ if takes_major_cells && operand.reach == Reach::Major => Ok(Operand { datum: 0, ..operand }),
        Ok(datum) => Ok(Operand { datum: own + datum, reach: Reach::Declared, ..operand }),
        Err(_) if takes_major_cells => Ok(Operand { datum: 0, reach: Reach::Major, ..operand }),
        Err(unknown) => Err(unknown),
    }
}

impl Writer<'_, '_> {
    /// The same records with an axis of length one before the others.
    pub fn enclose(&mut self, records: &Records) -> Result<Records> {
        let fact = Fact { ranks: Ranks::one(Rank::simple(records.axes()? + 1)), ..records.fact };
        Ok(Records::new(fact, records.columns.iter().map(|&column| self.push(Op::Strand(vec![column]))).collect()))
    }

    /// Adds an axis of length one under the first `above` axes, and above the last `below`.
    pub fn insert_axis(&mut self, column: NodeId, above: usize, below: usize) -> NodeId {
        if above == 0 {
            return self.push(Op::Strand(vec![column]));
        }
        let one = self.integer(1);
        self.dyadic(Windows, below, one, column)
    }

    /// The same records with the order, the ranks and the missing values of a schema that they have met.
    pub fn conform(&mut self, records: &Records, schema: Schema) -> Result<Records> {
        let column = |wanted: &Field| {
            let (field, mut column) = records.get(&wanted.name).expect("the names are the same");
            if (field.ranks, field.optional) == (wanted.ranks, wanted.optional) {
                return Ok(column);
            }
            let (axes, mut below) = (records.axes()?, datum(field)?);
            if field.optional != wanted.optional {
                (column, below) = (self.insert_axis(column, axes, below), below + 1);
            }
            let kept = wanted.optional.map_or(0, |axis| axis + 1);
            Ok((below..datum(wanted)?)
                .fold(column, |column, below| self.insert_axis(column, axes + kept, below - kept)))
        };
        let columns = schema.fields().iter().map(column).collect::<Result<_>>()?;
        Ok(Records::new(Fact { record: Some(schema), ..records.fact }, columns))
    }

    /// Both arguments with one schema. The left one may be no records.
    fn met(&mut self, (left, right): Sides) -> Result<(Option<Value>, Records)> {
        let right = right.records().expect("the right argument has the items");
        let Some(Value::Records(left)) = left else { return Ok((left.cloned(), right.clone())) };
        let schema = meet(left.fact.record, right.fact.record)?;
        // Only the ranks can bring two arrays' values into line.
        schema.fields().iter().try_for_each(|field| datum(field).map(drop))?;
        Ok((Some(Value::Records(self.conform(left, schema)?)), self.conform(right, schema)?))
    }

    pub fn count(&mut self, operand: Operand, primitive: Primitive, records: &Records) -> Result<NodeId> {
        let ((field, column), axes) = (self.leader(records), records.axes()?);
        Ok(match primitive {
            Rank => self.integer(axes.saturating_sub(operand.datum) as i64),
            Tally if axes > 0 && operand.datum == 0 => self.monadic(Tally, 0, column),
            _ => {
                let form = Form::Plain(for_field(operand, axes, field)?);
                self.push(Op::Apply { form, left: None, right: column })
            }
        })
    }

    pub fn rearrange(&mut self, form: &Form, sides: Sides, fact: Fact) -> Result<Records> {
        let (left, right) = self.met(sides)?;
        let column = |(place, (field, column)): (usize, (&Field, NodeId))| {
            let own = form.try_map(|_, operand| for_field(*operand, right.axes()?, field))?;
            let left = left.as_ref().map(|left| left.records().map_or_else(|| left.node(), |left| left.columns[place]));
            let values = self.push(Op::Apply { form: own, left, right: column });
            let may_fill = form.operands().any(|operand| matches!(operand.primitive(), Some(Take | First | Expand)));
            if !may_fill || field.optional != Some(0) {
                return Ok(values);
            }
            // The same function of the values' lengths fills with 0, which makes each fill a missing value.
            let (below, scalar) = (datum(field)? - 1, Field { ranks: Ranks::one(Rank::simple(0)), ..field.clone() });
            let form = form.try_map(|_, operand| for_field(*operand, right.axes()?, &scalar))?;
            let lengths = self.monadic(Length, below, column);
            let lengths = self.push(Op::Apply { form, left, right: lengths });
            Ok(self.dyadic(Take, below, lengths, values))
        };
        let columns = right.each().enumerate().map(column).collect::<Result<_>>()?;
        Ok(self.checked(Fact { record: right.fact.record, ..fact }, columns))
    }

    /// A row for each record, from the primitive `Key` or `ExactKey`.
    fn keys(&mut self, records: &Records, key: Primitive) -> Result<NodeId> {
        let mut keys = Vec::new();
        for (field, column) in records.each().collect::<Vec<_>>().into_iter().rev() {
            let operand = Operand::new(crate::flow::Callee::Primitive(key));
            let form = Form::Plain(for_field(operand, records.axes()?, field)?);
            keys.push(self.push(Op::Apply { form, left: None, right: column }));
        }
        Ok(self.catenate_backwards(keys))
    }

    pub fn compare(&mut self, form: &Form, sides: Sides) -> Result<NodeId> {
        let (left, records) = self.met(sides)?;
        let axes = records.axes()?;
        // Only floats need the tolerance. Without them a key is bytes, which are quicker to search and to sort.
        let has_floats = |field: &Field| field.kinds.has(Kind::Float) || field.kinds.has(Kind::Mixed);
        let key = if records.schema().fields().iter().any(has_floats) { Key } else { ExactKey };
        let right = self.keys(&records, key)?;
        let left = left.as_ref().and_then(Value::records).map(|left| self.keys(left, key)).transpose()?;
        let key = Field { ranks: Ranks::one(Rank::simple(1)), ..records.schema().fields()[0].clone() };
        let form = form.try_map(|_, operand| for_field(*operand, axes, &key))?;
        Ok(self.keep(Op::Apply { form, left, right }))
    }

    /// `∪ ∩ ~`, as a mask of the records that stay.
    pub fn sift(
        &mut self,
        operand: Operand,
        primitive: Primitive,
        (left, right): Sides,
        fact: Fact,
    ) -> Result<Records> {
        let form = |primitive| Form::Plain(Operand { callee: crate::flow::Callee::Primitive(primitive), ..operand });
        if let (None, Value::Records(table), 0) = (left, right, operand.datum)
            && table.axes()? == 1
        {
            // Of a file's records, this keeps only the distinct ones.
            let groups = self.compare(&form(Group), (None, right))?;
            let firsts = self.monadic(First, 0, groups);
            return self.index(table, &[Some(firsts)], fact);
        }
        let (mask, kept) = match (primitive, left) {
            (_, None) => (self.compare(&form(Firsts), (None, right))?, right),
            (Union, Some(left)) => (self.compare(&form(Member), (Some(right), left))?, right),
            (_, Some(left)) => (self.compare(&form(Member), (Some(left), right))?, left),
        };
        let mask = Value::Plain(if matches!(primitive, Union | Without) { self.monadic(Not, 0, mask) } else { mask });
        let kept = Value::Records(self.rearrange(&form(Replicate), (Some(&mask), kept), fact)?);
        match (primitive, &kept) {
            (Union, _) => self.rearrange(&form(Catenate), (left, &kept), fact),
            (_, Value::Records(kept)) => self.conform(kept, fact.record.expect("the result is records")),
            _ => unreachable!("they are records"),
        }
    }

    pub fn index(&mut self, records: &Records, subscripts: &[Option<NodeId>], fact: Fact) -> Result<Records> {
        let mut records = records.clone();
        while records.axes()? < subscripts.len() {
            records = self.enclose(&records)?;
        }
        let index = |&array: &NodeId| self.push(Op::Index { array, subscripts: subscripts.to_vec() });
        let columns = records.columns.iter().map(index).collect();
        let selection = match (records.axes()?, subscripts) {
            (1, &[Some(places)]) => Some((places, records.columns)),
            _ => None,
        };
        Ok(Records { selection, ..self.checked(fact, columns) })
    }

    pub fn strand(&mut self, items: &[&Records], fact: Fact) -> Result<Records> {
        let schema = fact.record.expect("a strand of records is records");
        schema.fields().iter().try_for_each(|field| datum(field).map(drop))?;
        let items = items.iter().map(|item| self.conform(item, schema)).collect::<Result<Vec<_>>>()?;
        let column = |place| self.push(Op::Strand(items.iter().map(|item| item.columns[place]).collect()));
        Ok(Records::new(fact, (0..schema.fields().len()).map(column).collect()))
    }

    /// Fails unless some arrays have the same first `axes` axes. Each comes with its name and its ranks below those.
    pub fn require_one_shape(&mut self, axes: usize, arrays: &[(&Field, NodeId)]) -> Result<()> {
        let mut lengths = Vec::new();
        for &(field, column) in arrays {
            lengths.push(if axes == 1 {
                self.monadic(Tally, 0, column)
            } else {
                self.monadic(Length, datum(field)?, column)
            });
        }
        let names: Vec<&str> = arrays.iter().map(|(field, _)| field.name.as_str()).collect();
        let (names, lengths) = (self.text(&names.join("\0")), self.push(Op::Strand(lengths)));
        let check = self.keep(plain(SameLengths, 0, Some(names), lengths));
        self.draft.routine.nodes[check].is_named = true;
        Ok(())
    }

    /// `⍉` of one record of columns, or of a table.
    pub fn transpose(&mut self, records: &Records, fact: Fact) -> Result<Records> {
        if records.axes()? == 1 {
            return Ok(Records::new(fact, records.columns.clone()));
        }
        let mut columns = Vec::new();
        for (field, column) in records.each() {
            let may_be_a_scalar =
                field.ranks.known().is_some_and(|ranks| ranks.iter().any(|rank| rank.axes == rank.implicit));
            columns.push((
                field,
                if may_be_a_scalar && datum(field)? == 0 { self.monadic(Ravel, 0, column) } else { column },
            ));
        }
        if columns.len() > 1 {
            self.require_one_shape(1, &columns)?;
        }
        Ok(Records::new(fact, columns.into_iter().map(|(_, column)| column).collect()))
    }
}
