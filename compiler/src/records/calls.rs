//! Passes records to functions and back. The entry point is [`Writer::call`].
//!
//! In a call on whole arguments, each field goes through a variable, and the argument itself is a placeholder. The
//! inliner then makes values of those.
//!
//! A function that is applied to cells gets a **wrapper**, which takes the records' indices and looks up their fields.
//! If its results are records too, there are two ways:
//! - a pure function that has no loop and writes its record out is applied once for each field, without the others;
//! - any other appends its result to a table, and gives the indices in that.

use super::draft::{Records, Value, Writer, datum};
use super::nodes::Source;
use crate::fact::{Fact, Field};
use crate::flow::conduct::{Conduct, is_recursive};
use crate::flow::{
    Block, Callee, Constant, Exit, Form, Node, NodeId, Op, Operand, Origin, Program, RecordOp, Routine, Variable,
};
use crate::infer::InstanceId;
use crate::source::Span;
use carrier_runtime::language::error::{Result, fail};
use carrier_runtime::language::primitive::Primitive::*;
use carrier_runtime::language::ranks::{Datum, Reach};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Left,
    Right,
    Result,
}

impl Slot {
    pub fn name(self) -> &'static str {
        ["left", "right", "result"][self as usize]
    }
}

/// How an argument gets to a wrapper.
enum Way {
    Plain,
    /// Its fields lie in these variables. With `true`, the wrapper gets indices into them.
    Columns(Vec<(&'static Field, Variable)>, bool),
}

/// What a wrapper gives.
#[derive(Clone, Copy)]
enum Yield<'a> {
    Result,
    Field(&'a Field),
    /// The indices of the records that it has appended: to the variables of each field, and to their count.
    Indices(&'a [(&'static Field, Variable)], Variable),
}

/// Whether to compute each field of its result apart costs little more than to compute them together.
fn splits_by_field(program: &Program, routine: usize) -> bool {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![routine]);
    while let Some(number) = pending.pop() {
        let callees = program.routines[number].nodes.iter().flat_map(|node| node.op.calls());
        pending.extend(seen.insert(number).then_some(callees).into_iter().flatten());
    }
    let has_no_loop = |&number: &usize| {
        !is_recursive(program, number) && program.routines[number].blocks.iter().all(|block| !block.repeats)
    };
    let (own, conduct) = (&program.routines[routine], Conduct::of_each(program)[routine]);
    own.nodes.iter().any(|node| matches!(node.op, Op::Record(RecordOp::Make(_), _)))
        && conduct.is_pure()
        && !conduct.catches
        && own.effects.assigned.is_empty()
        && seen.iter().all(has_no_loop)
}

impl Writer<'_, '_> {
    /// A node that applies a defined function.
    pub fn call(&mut self, source: &Source, id: NodeId, arguments: &[Value]) -> Result<Value> {
        let (program, body) = (self.splitter.program, &source.instance.body);
        let Some(&callee) = body.callees.get(&(id, 0)) else { return Ok(Value::Plain(self.copy(source, id))) };
        let instance = &self.splitter.inference.instances[callee];
        let gives_records = instance.exit.as_ref().is_some_and(|exit| exit.values[1].record.is_some());
        if !gives_records && arguments.iter().all(|value| value.records().is_none()) {
            return Ok(Value::Plain(self.copy(source, id)));
        }
        match &source.routine.nodes[id].op {
            Op::Apply { form: Form::Plain(Operand { reach: Reach::Declared, .. }), .. } | Op::Niladic(_)
                if !program.routines[instance.routine].signature.is_bounded() =>
            {
                let result = self.call_whole(callee, None, arguments);
                if let (Value::Plain(call), true) = (&result, source.routine.tail_calls.contains(&id)) {
                    self.draft.routine.tail_calls.insert(*call);
                }
                Ok(result)
            }
            Op::Apply { form: form @ (Form::Plain(_) | Form::Outer(..)), .. } => {
                self.call_on_cells(source, id, form, arguments)
            }
            _ => fail!(Domain, "the function of a reduction or a scan can give no records"),
        }
    }

    fn call_whole(&mut self, callee: InstanceId, only: Option<&str>, arguments: &[Value]) -> Value {
        let number = self.splitter.routine_for((callee, only.map(String::from)));
        let mut nodes = Vec::new();
        for (value, slot) in arguments.iter().rev().zip([Slot::Right, Slot::Left]) {
            if let Value::Records(records) = value {
                self.store_records(records, |splitter, name| splitter.passed(number, slot, name));
            }
            nodes.push(if let Value::Plain(node) = value { *node } else { self.integer(0) });
        }
        let function = Callee::Defined(number);
        let call = self.keep(match nodes[..] {
            [] => Op::Niladic(function),
            [right, ..] => Op::Apply { form: Form::Plain(Operand::new(function)), left: nodes.get(1).copied(), right },
        });
        match self.splitter.inference.instances[callee].exit.as_ref().map(|exit| exit.values[1].checked()) {
            Some(fact) if fact.record.is_some() => {
                Value::Records(self.load_records(fact, |splitter, name| splitter.passed(number, Slot::Result, name)))
            }
            _ => Value::Plain(call),
        }
    }

    /// The records end to end, and an array of their shape with the index of each.
    fn flatten(&mut self, records: &Records) -> Result<(Vec<NodeId>, NodeId)> {
        let ((leader, column), axes) = (self.leader(records), records.axes()?);
        if axes == 1 {
            let count = self.monadic(Tally, 0, column);
            return Ok((records.columns.clone(), self.monadic(Indices, 0, count)));
        }
        let ravel = |(field, column)| Ok(self.monadic(Ravel, datum(field)?, column));
        let (columns, origin) = (records.each().map(ravel).collect::<Result<_>>()?, self.origin());
        if axes == 0 {
            return Ok((columns, origin));
        }
        let shaped = datum(leader)?.checked_sub(1).map_or(column, |below| self.monadic(Length, below, column));
        let (numbers, one) = (self.monadic(LeafNumbers, 0, shaped), self.integer(1));
        let shift = self.dyadic(Subtract, 0, origin, one);
        Ok((columns, self.dyadic(Add, 0, numbers, shift)))
    }

    /// What stands for an argument in the call of a wrapper.
    fn way(&mut self, value: &Value, carrier: usize) -> Result<(NodeId, Way)> {
        let Value::Records(records) = value else { return Ok((value.node(), Way::Plain)) };
        let (columns, argument) = match records.selection.clone() {
            _ if carrier == 0 => (records.columns.clone(), self.integer(0)),
            // Rows of records are not worth a copy of each field.
            Some((places, columns)) if records.axes()? > 1 => {
                let op = &self.draft.routine.nodes[places].op;
                // `⌸` has checked that its groups fit the table.
                if matches!(op, Op::Apply { form: Form::Plain(f), .. } if (f.primitive(), f.reach) == (Some(Group), Reach::Major))
                {
                    self.draft.checks.retain(|check| check[1..] != records.columns);
                }
                (columns, places)
            }
            _ => self.flatten(records)?,
        };
        let mut variables = Vec::new();
        for (field, column) in records.schema().fields().iter().zip(columns) {
            variables.push((field, self.local(&field.name)));
            self.store(variables[variables.len() - 1].1, column);
        }
        Ok((argument, Way::Columns(variables, carrier > 0)))
    }

    fn call_on_cells(&mut self, source: &Source, id: NodeId, form: &Form, arguments: &[Value]) -> Result<Value> {
        let (program, inference, fact) =
            (self.splitter.program, self.splitter.inference, source.instance.body.value(id));
        let callee = source.instance.body.callees[&(id, 0)];
        let (mut nodes, mut ways) = (Vec::new(), Vec::new());
        for (side, value) in (2 - arguments.len()..).zip(arguments) {
            let inside =
                value.records().map(|_| crate::infer::records::axes(inference.instances[callee].entry.values[side]));
            let outside = value.records().map(Records::axes);
            let (node, way) =
                self.way(value, outside.transpose()?.unwrap_or(0).saturating_sub(inside.transpose()?.unwrap_or(0)))?;
            nodes.push(node);
            ways.push(way);
        }
        let apply = |this: &mut Self, wanted: Yield| {
            let callee = Callee::Defined(this.wrapper(callee, &ways, wanted)?);
            let form = form.map(|_, operand| Operand { callee, ..*operand });
            Ok(this.keep(Op::Apply { form, left: (nodes.len() == 2).then(|| nodes[0]), right: nodes[nodes.len() - 1] }))
        };
        let Some(schema) = fact.record else { return apply(self, Yield::Result).map(Value::Plain) };
        schema.fields().iter().try_for_each(|field| datum(field).map(drop))?;
        if splits_by_field(program, inference.instances[callee].routine) {
            let columns =
                schema.fields().iter().map(|field| apply(self, Yield::Field(field))).collect::<Result<_>>()?;
            return Ok(Value::Records(Records::new(fact, columns)));
        }
        let (count, none, mut table) = (self.local("count"), self.integer(0), Vec::new());
        self.store(count, none);
        for field in schema.fields() {
            let (variable, empty) =
                (self.local(&field.name), self.push(Op::Constant(Constant::vector(field.kinds.is_text(), []))));
            let column = self.dyadic(Take, datum(field)?, none, empty);
            self.store(variable, column);
            table.push((field, variable));
        }
        let places = apply(self, Yield::Indices(&table, count))?;
        let column = |&(_, variable): &(_, Variable)| {
            let array = self.push(Op::Load(variable));
            self.push(Op::Index { array, subscripts: vec![Some(places)] })
        };
        Ok(Value::Records(Records::new(fact, table.iter().map(column).collect())))
    }

    fn wrapper(&mut self, callee: InstanceId, ways: &[Way], wanted: Yield) -> Result<usize> {
        let instance = &self.splitter.inference.instances[callee];
        let (function, number) = (&self.splitter.program.routines[instance.routine], self.splitter.new_routine());
        let like = Routine { origin: Origin::Derived, locals: BTreeSet::new(), labels: Vec::new(), ..function.clone() };
        let mut writer = Writer::new(self.splitter, &like);
        // An error's list of calls leaves out a place that is empty.
        writer.at = Node { mark: Span { end: self.at.mark.start, ..self.at.mark }, ..self.at.clone() };
        let [left, right, result] = [Slot::Left, Slot::Right, Slot::Result].map(|slot| writer.local(slot.name()));
        let mut arguments = Vec::new();
        for (side, way) in (2 - ways.len()..).zip(ways) {
            let argument = writer.push(Op::Load([left, right][side]));
            arguments.push(writer.look_up(way, argument, instance.entry.values[side]));
        }
        let only = if let Yield::Field(field) = wanted { Some(field) } else { None };
        let value = match (writer.call_whole(callee, only.map(|field| &*field.name), &arguments), wanted) {
            (Value::Records(records), Yield::Indices(table, count)) => writer.append(&records, table, count)?,
            (Value::Records(records), Yield::Field(field)) => records.get(&field.name).expect("it is a field").1,
            (value, _) => value.node(),
        };
        writer.keep(if function.result.is_some() {
            Op::Store(result, value)
        } else {
            Op::Show { value, unless: None }
        });
        let routine = &mut writer.draft.routine;
        (routine.left, routine.right) = ((ways.len() == 2).then_some(left), Some(right));
        routine.result = function.result.map(|_| result);
        routine
            .tail_calls
            .extend(Some(value).filter(|_| matches!(wanted, Yield::Result) && function.origin == Origin::Direct));
        let end = routine.nodes.len();
        routine.blocks = vec![Block::new(0..end, Exit::Goto(1), false), Block::new(end..end, Exit::Return, false)];
        if routine.signature.is_bounded() {
            let declared = &mut routine.signature.result;
            declared.base += only.map_or(Ok(0), datum)? as u16;
            let has_items = only.is_some_and(|field| field.ranks.single().is_some_and(|rank| rank.implicit > 0));
            declared.datum = if has_items { declared.datum } else { Datum::Simple };
        }
        let draft = writer.draft;
        self.splitter.drafts.insert(number, draft);
        Ok(number)
    }

    fn look_up(&mut self, way: &Way, argument: NodeId, fact: Fact) -> Value {
        let Way::Columns(variables, is_indexed) = way else { return Value::Plain(argument) };
        let column = |wanted: &Field| {
            let (_, variable) = variables.iter().find(|(field, _)| field.name == wanted.name).expect("it is a field");
            let array = self.push(Op::Load(*variable));
            if *is_indexed { self.push(Op::Index { array, subscripts: vec![Some(argument)] }) } else { array }
        };
        Value::Records(Records::new(fact, fact.record.iter().flat_map(|schema| schema.fields()).map(column).collect()))
    }

    /// Appends records to a table, and gives their indices in it.
    fn append(&mut self, records: &Records, table: &[(&Field, Variable)], count: Variable) -> Result<NodeId> {
        let (columns, indices) = self.flatten(records)?;
        let flat = Records::new(records.fact, columns);
        for &(field, variable) in table {
            let (new, old) = (flat.get(&field.name).expect("it is a field").1, self.push(Op::Load(variable)));
            let longer = self.dyadic(Catenate, datum(field)?, old, new);
            self.store(variable, longer);
        }
        let (before, all) = (self.push(Op::Load(count)), self.monadic(Ravel, 0, indices));
        let (places, added) = (self.dyadic(Add, 0, before, indices), self.monadic(Tally, 0, all));
        let after = self.dyadic(Add, 0, before, added);
        self.store(count, after);
        Ok(places)
    }
}
