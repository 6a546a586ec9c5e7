//! Writes an instance's routine anew, node by node. The entry point is [`write`].

use super::calls::Slot;
use super::draft::{Draft, Records, Value, Writer};
use super::{Splitter, Version, stored};
use crate::fact::{Fact, Field};
use crate::flow::{Callee, Constant, Exit, Export, Form, NodeId, Op, Origin, RecordOp, Routine, UNBOUNDED, Variable};
use crate::infer::Instance;
use crate::infer::records::{Treatment, treatment};
use crate::source::{self, Diagnostic};
use carrier_runtime::abi::Fault;
use carrier_runtime::language::column::Format;
use carrier_runtime::language::error::{Result, fail};
use carrier_runtime::language::primitive::Primitive;
use std::collections::{BTreeSet, HashMap};

/// The old routine, and what has become of its values.
pub struct Source<'a> {
    pub routine: &'a Routine,
    pub instance: &'a Instance,
    values: HashMap<NodeId, Value>,
    /// For each hidden variable in which a field is changed: the field's own, which is changed instead.
    aliases: HashMap<Variable, Variable>,
}

/// The nodes that some field of a record is computed from.
fn ingredients(routine: &Routine) -> BTreeSet<NodeId> {
    let makes = |id: &NodeId| matches!(routine.nodes[*id].op, Op::Record(RecordOp::Make(_), _));
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter((0..routine.nodes.len()).filter(makes)));
    while let Some(id) = pending.pop() {
        let op = &routine.nodes[id].op;
        if found.insert(id) {
            let assigns_it =
                |other: &NodeId| op.variable().is_some() && routine.nodes[*other].op.assigns() == op.variable();
            pending.extend(op.arguments().into_iter().chain((0..routine.nodes.len()).filter(assigns_it)));
        }
    }
    found
}

pub fn write(splitter: &mut Splitter, (instance, only): Version, number: usize) -> source::Result<Draft> {
    let (program, instance) = (splitter.program, &splitter.inference.instances[instance]);
    let routine = &program.routines[instance.routine];
    let blame = |error: Diagnostic| if routine.origin == Origin::File { error } else { error.inside(&routine.name) };
    if let Some(misuse) = instance.body.misuses.values().next() {
        return Err(blame(misuse.clone()));
    }
    let spare = if only.is_some() { ingredients(routine) } else { BTreeSet::new() };
    let mut source = Source { routine, instance, values: HashMap::new(), aliases: HashMap::new() };
    let mut writer = Writer::new(splitter, routine);
    for at in 0..routine.blocks.len() {
        let outcome = writer.block(&mut source, at, (number, only.as_deref()), &spare);
        outcome.map_err(|error| blame(Diagnostic::foreseen(error, writer.at.mark)))?;
    }
    Ok(writer.draft)
}

impl Writer<'_, '_> {
    fn block(
        &mut self,
        source: &mut Source,
        at: usize,
        own: (usize, Option<&str>),
        spare: &BTreeSet<NodeId>,
    ) -> Result<()> {
        let (routine, body) = (source.routine, &source.instance.body);
        let (block, start) = (&routine.blocks[at], self.draft.routine.nodes.len());
        if at == 0 {
            self.receive(source, own.0);
        }
        for id in block.nodes.clone().filter(|&id| body.facts[id].is_some()) {
            self.at = routine.nodes[id].clone();
            let first = self.draft.routine.nodes.len();
            let value = self.node(source, id)?;
            if spare.contains(&id) && (routine.nodes[id].op.calls().next().is_none() || value.records().is_none()) {
                self.draft.optional.extend(first..self.draft.routine.nodes.len());
            }
            source.values.insert(id, value);
        }
        let mut exit = if body.reached[at].1 { block.exit.clone() } else { Exit::Raise(Fault::NoResult, self.at.mark) };
        if let Some(argument) = exit.argument_mut() {
            if let Value::Records(records) = &source.values[argument] {
                fail!(
                    Domain,
                    "a condition or a branch takes no records; take one of their fields: {}",
                    records.schema().listing()
                );
            }
            *argument = source.values[argument].node();
        }
        if let Exit::Return = exit {
            self.give(source, own)?;
        }
        let block = &mut self.draft.routine.blocks[at];
        (block.nodes, block.exit) = (start..self.draft.routine.nodes.len(), exit);
        Ok(())
    }

    /// Takes over the fields of the arguments.
    fn receive(&mut self, source: &Source, number: usize) {
        let arguments = [(Slot::Left, source.routine.left), (Slot::Right, source.routine.right)];
        for ((slot, variable), fact) in arguments.into_iter().zip(source.instance.entry.values) {
            if let Some(variable) = variable.filter(|_| fact.record.is_some()) {
                let records = self.load_records(fact, |splitter, name| splitter.passed(number, slot, name));
                self.store_records(&records, |splitter, name| splitter.field(variable, name));
            }
        }
    }

    /// Hands back the fields of the result, or only one. The result itself is then a placeholder.
    fn give(&mut self, source: &Source, (number, only): (usize, Option<&str>)) -> Result<()> {
        let fact = source.instance.exit.as_ref().map(|exit| exit.values[1]).filter(|fact| fact.record.is_some());
        let Some((variable, fact)) = source.routine.result.zip(fact) else { return Ok(()) };
        let records = self.load_records(fact, |splitter, name| splitter.field(variable, name));
        let is_its = |export: &Export| export.applying().any(|routine| routine == source.instance.routine);
        if let Some(export) = self.splitter.program.exports.iter().position(is_its) {
            for (field, variable) in self.splitter.results[export].clone() {
                self.keep(Op::Store(variable, records.get(&field.name).expect("it is a field").1));
            }
        } else {
            for (field, column) in records.each().filter(|(field, _)| only.is_none_or(|only| only == field.name)) {
                let passed = self.splitter.passed(number, Slot::Result, &field.name);
                self.store(passed, column);
            }
        }
        let placeholder = self.integer(0);
        self.keep(Op::Store(variable, placeholder));
        self.draft.routine.signature = UNBOUNDED;
        Ok(())
    }

    fn node(&mut self, source: &mut Source, id: NodeId) -> Result<Value> {
        let (routine, fact) = (source.routine, source.instance.body.facts[id].expect("the node runs"));
        let op = &routine.nodes[id].op;
        let arguments: Vec<Value> = op.arguments().iter().map(|argument| source.values[argument].clone()).collect();
        let nodes = |subscripts: &[Option<NodeId>]| -> Vec<_> {
            subscripts.iter().map(|subscript| subscript.map(|id| source.values[&id].node())).collect()
        };
        let (last, nothing) = (arguments.last(), Value::Plain(Routine::NO_VALUE));
        let records = last.and_then(Value::records);
        Ok(match (op, records) {
            (Op::Record(step, _), _) => self.record(step, &arguments, fact)?,
            (&Op::Load(variable), _) if fact.record.is_some() => {
                let records = self.load_records(fact.checked(), |splitter, name| splitter.field(variable, name));
                Value::Records(if fact.maybe_unset { self.checked(records.fact, records.columns) } else { records })
            }
            (&Op::Store(variable, _), Some(records)) => self.assign(source, variable, records).map(|()| nothing)?,
            (&Op::Store(variable, _), None) if self.splitter.program.is_changed_field(variable) => {
                let Op::Load(field) = self.draft.routine.nodes[arguments[0].node()].op else {
                    unreachable!("it is a field")
                };
                source.aliases.insert(variable, field);
                nothing
            }
            (Op::Niladic(Callee::Defined(_)) | Op::Apply { .. }, _) if op.calls().next().is_some() => {
                self.call(source, id, &arguments)?
            }
            (Op::Apply { form, left, .. }, _) if arguments.iter().any(|value| value.records().is_some()) => {
                let sides = (left.map(|_| &arguments[0]), last.expect("there is an argument"));
                self.apply(source, id, form, sides, fact)?
            }
            (Op::Index { .. }, Some(records)) if let Some((_, place, _)) = routine.unpacked(id) => {
                Value::Plain(records.columns[place])
            }
            (Op::Index { subscripts, .. }, Some(records)) => {
                Value::Records(self.index(records, &nodes(subscripts), fact)?)
            }
            (Op::Strand(_), Some(_)) => {
                Value::Records(self.strand(&arguments.iter().filter_map(Value::records).collect::<Vec<_>>(), fact)?)
            }
            (&Op::Amend { variable, name, ref subscripts, .. }, Some(records)) => {
                self.amend((variable, name), fact.checked(), &nodes(subscripts), records).map(|()| nothing)?
            }
            (&Op::Print { to_stderr, .. }, Some(records)) => {
                let value = self.lay_out(records, Format::Printed)?;
                Value::Plain(self.keep(Op::Print { value, to_stderr }))
            }
            (Op::Show { unless, .. }, Some(records)) => {
                self.show(records, unless.map(|_| arguments[0].node())).map(|()| nothing)?
            }
            (Op::Show { .. }, None) if arguments[arguments.len() - 1].node() == Routine::NO_VALUE => nothing,
            _ => Value::Plain(self.copy(source, id)),
        })
    }

    /// A node that has no records.
    pub fn copy(&mut self, source: &Source, id: NodeId) -> NodeId {
        let mut op = source.routine.nodes[id].op.clone();
        op.arguments_mut().into_iter().for_each(|argument| *argument = source.values[argument].node());
        let mut callee = |number: usize, old: Callee| match source.instance.body.callees.get(&(id, number)) {
            Some(&instance) if matches!(old, Callee::Defined(_)) => {
                Callee::Defined(self.splitter.routine_for((instance, None)))
            }
            _ => old,
        };
        match &mut op {
            Op::Niladic(old) | Op::Amend { with: Some(crate::flow::Operand { callee: old, .. }), .. } => {
                *old = callee(0, *old)
            }
            Op::Apply { form, .. } => {
                *form = form.map(|number, f| crate::flow::Operand { callee: callee(number, f.callee), ..*f })
            }
            _ => {}
        }
        if let Op::Amend { value, with: None, .. } = &mut op {
            *value = self.optional_values(source, id, *value).unwrap_or(*value);
        }
        let alias = op.variable().and_then(|variable| source.aliases.get(&variable));
        op.variable_mut().zip(alias).into_iter().for_each(|(variable, alias)| *variable = *alias);
        let is_spare = matches!(op, Op::Constant(_)) || (alias.is_some() && op.has_value());
        let new = if is_spare { self.push(op) } else { self.keep(op) };
        self.draft.routine.tail_calls.extend(source.routine.tail_calls.contains(&id).then_some(new));
        new
    }

    /// What is assigned to some values of a column that may be missing, if it lacks their axis of one item or none.
    /// `⍬` then stands for no value.
    fn optional_values(&mut self, source: &Source, amend: NodeId, new: NodeId) -> Option<NodeId> {
        let Op::Amend { subscripts, value, .. } = &source.routine.nodes[amend].op else { return None };
        let body = &source.instance.body;
        let (column, axes) = (body.value(amend), |id: NodeId| body.value(id).ranks.single().map(|rank| rank.axes));
        let below = usize::from(column.marks.optional?);
        (axes(amend)? == subscripts.len() + 1 + below).then_some(())?;
        if matches!(&source.routine.nodes[*value].op, Op::Constant(it) if *it == Constant::vector(false, [])) {
            let (none, empty) =
                (self.integer(0), self.push(Op::Constant(Constant::vector(column.kinds.is_text(), []))));
            return Some(self.dyadic(Primitive::Take, below, none, empty));
        }
        let above = subscripts.iter().map(|subscript| subscript.map_or(Some(1), axes)).sum::<Option<usize>>()?;
        (above > 0 && axes(*value)? == above + below).then(|| self.insert_axis(new, above, below))
    }

    fn assign(&mut self, source: &Source, variable: Variable, records: &Records) -> Result<()> {
        self.store_records(records, |splitter, name| splitter.field(variable, name));
        let program = self.splitter.program;
        let is_in_the_workspace = !source.routine.locals.contains(&variable)
            && program.routines[program.top].effects.free.contains(&variable);
        if self.splitter.is_entry && is_in_the_workspace {
            let description = self.text(&stored::describe(records.axes()?, records.schema()));
            self.keep(Op::Store(variable, description));
        }
        Ok(())
    }

    fn record(&mut self, step: &RecordOp, arguments: &[Value], fact: Fact) -> Result<Value> {
        let (name, records) = match (step, &arguments[0]) {
            (RecordOp::Get(name) | RecordOp::Set(name) | RecordOp::Put(name, _), Value::Records(records)) => {
                (name, records)
            }
            _ => {
                let columns: Vec<NodeId> = arguments.iter().map(Value::node).collect();
                if let RecordOp::Table(_) = step {
                    self.draft.optional.extend(&columns[1..]);
                    self.draft.readings.push(columns.clone());
                } else {
                    // A field is assigned, as a variable is, so an error in any of its elements must be found.
                    columns.iter().for_each(|&column| self.draft.routine.nodes[column].is_named = true);
                }
                return Ok(Value::Records(Records::new(fact, columns)));
            }
        };
        let Some(new) = arguments.get(1).map(Value::node) else {
            return Ok(Value::Plain(records.get(name).expect("inference has found the field").1));
        };
        let schema = fact.record.expect("they are records");
        let column =
            |field: &Field| records.get(&field.name).filter(|_| *field.name != **name).map_or(new, |(_, old)| old);
        let changed = Records::new(fact, schema.fields().iter().map(column).collect());
        let axes = records.axes()?;
        // A change in part has been made in place, so only another field still has the old shape.
        let model = match step {
            RecordOp::Put(..) => records.each().find(|(field, _)| axes > 1 && *field.name != **name),
            _ => (axes > 0).then(|| self.leader(records)),
        };
        if let Some((leader, column)) = model {
            let leader = Field { name: "the table".into(), ..leader.clone() };
            self.require_one_shape(axes, &[(&leader, column), changed.get(name).expect("it has been set")])?;
        }
        Ok(Value::Records(changed))
    }

    fn apply(
        &mut self,
        source: &Source,
        id: NodeId,
        form: &Form,
        sides: super::structure::Sides,
        fact: Fact,
    ) -> Result<Value> {
        let (operand, primitive, treatment) = treatment(form).expect("inference has refused the others");
        let nodes = &source.routine.nodes;
        Ok(match (treatment, sides.1) {
            (_, Value::Records(_)) if source.routine.names_to_unpack(id).is_some() => sides.1.clone(),
            (_, Value::Records(records))
                if primitive == Primitive::Transpose && operand.datum == 0 && records.axes()? < 2 =>
            {
                Value::Records(self.transpose(records, fact)?)
            }
            (_, Value::Records(table))
                if primitive == Primitive::ToJson
                    && table.axes()? == 1
                    && !self.splitter.is_entry
                    && nodes.get(id + 1).is_some_and(|next| next.op == Op::Show { value: id, unless: None }) =>
            {
                self.print_as_json(table).map(|()| Value::Plain(Routine::NO_VALUE))?
            }
            (Treatment::Counts, Value::Records(records)) => Value::Plain(self.count(operand, primitive, records)?),
            (Treatment::Rearranges, _) => Value::Records(self.rearrange(form, sides, fact)?),
            (Treatment::Sifts, _) => Value::Records(self.sift(operand, primitive, sides, fact)?),
            (Treatment::Writes, _) => Value::Plain(self.write(primitive, sides)?),
            _ => Value::Plain(self.compare(form, sides)?),
        })
    }

    fn amend(
        &mut self,
        (variable, name): (Variable, source::Span),
        before: Fact,
        subscripts: &[Option<NodeId>],
        new: &Records,
    ) -> Result<()> {
        let old = self.load_records(before, |splitter, name| splitter.field(variable, name));
        if old.axes()? < subscripts.len() {
            fail!(Rank, "these records have rank {}, but there are {} subscripts", old.axes()?, subscripts.len());
        }
        let mut changes = Vec::new();
        for (field, value) in self.conform(new, old.schema())?.each() {
            let variable = self.splitter.field(variable, &field.name);
            changes.push(self.push(Op::Amend { variable, name, subscripts: subscripts.to_vec(), with: None, value }));
        }
        self.checked(before, changes);
        Ok(())
    }

    /// A statement's value. It is printed as by `⎕←`, so that the REPL draws no box around it.
    fn show(&mut self, records: &Records, unless: Option<NodeId>) -> Result<()> {
        let is_shy = |flag: NodeId| matches!(self.draft.routine.nodes[flag].op, Op::Constant(_));
        if unless.is_some_and(is_shy) {
            return Ok(());
        }
        let mut value = self.lay_out(records, Format::Shown)?;
        if let Some(flag) = unless {
            let is_shown = self.monadic(Primitive::Not, 0, flag);
            value = self.dyadic(Primitive::Replicate, records.axes()?.max(1), is_shown, value);
        }
        self.keep(Op::Print { value, to_stderr: false });
        Ok(())
    }
}
