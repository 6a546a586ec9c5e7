//! [`Draft`]: a routine whose records are being split, and [`Writer`], which adds its nodes.

use super::Splitter;
use crate::fact::{Fact, Field, Schema};
use crate::flow::{Callee, Constant, Form, Node, NodeId, Op, Operand, Routine, Variable};
use crate::infer::records;
use carrier_runtime::language::error::{Result, fail};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;
use std::collections::BTreeSet;

pub struct Draft {
    pub routine: Routine,
    /// The nodes that go if no field that is used needs them.
    pub optional: BTreeSet<NodeId>,
    /// Nodes that do the same to each field, and fail alike. If none of a list is needed, its first stays for the error.
    pub checks: Vec<Vec<NodeId>>,
    /// For each reader of a table, its columns.
    pub readings: Vec<Vec<NodeId>>,
}

/// An array of records.
#[derive(Clone)]
pub struct Records {
    pub fact: Fact,
    /// In the order of the schema.
    pub columns: Vec<NodeId>,
    /// If they are `T[I]` of a table: I, and the columns of T.
    pub selection: Option<(NodeId, Vec<NodeId>)>,
}

impl Records {
    pub fn new(fact: Fact, columns: Vec<NodeId>) -> Self {
        Self { fact, columns, selection: None }
    }

    pub fn schema(&self) -> Schema {
        self.fact.record.expect("they are records")
    }

    pub fn axes(&self) -> Result<usize> {
        records::axes(self.fact)
    }

    pub fn each(&self) -> impl Iterator<Item = (&'static Field, NodeId)> + use<> {
        self.schema().fields().iter().zip(self.columns.clone())
    }

    pub fn get(&self, name: &str) -> Option<(&'static Field, NodeId)> {
        self.each().find(|(field, _)| field.name == name)
    }
}

#[derive(Clone)]
pub enum Value {
    Plain(NodeId),
    Records(Records),
}

impl Value {
    pub fn node(&self) -> NodeId {
        if let Self::Plain(node) = self { *node } else { unreachable!("inference has refused records here") }
    }

    pub fn records(&self) -> Option<&Records> {
        if let Self::Records(records) = self { Some(records) } else { None }
    }
}

/// The datum rank at which one record's value is an item.
pub fn datum(field: &Field) -> Result<usize> {
    match field.ranks.single() {
        Some(rank) => Ok(rank.axes - rank.implicit),
        None => {
            let (name, fact) = (&field.name, Fact::new(field.ranks, field.kinds));
            fail!(
                Domain,
                "this needs the field {name} to have one rank, but it may have {fact}; a text of one character is a scalar, unless it is in double quotes"
            )
        }
    }
}

pub struct Writer<'a, 'b> {
    pub splitter: &'a mut Splitter<'b>,
    pub draft: Draft,
    /// The node whose place in the source the new ones get.
    pub at: Node,
}

impl<'a, 'b> Writer<'a, 'b> {
    /// Of a routine like another, with no nodes yet.
    pub fn new(splitter: &'a mut Splitter<'b>, like: &Routine) -> Self {
        let routine = Routine { nodes: Vec::new(), tail_calls: BTreeSet::new(), ..like.clone() };
        let draft = Draft { routine, optional: BTreeSet::new(), checks: Vec::new(), readings: Vec::new() };
        Self { splitter, draft, at: Node::new(Op::Constant(Constant::ZERO), like.span, like.span) }
    }

    /// Adds a node that stays, whether or not it is used.
    pub fn keep(&mut self, op: Op) -> NodeId {
        self.at.with(op).push_to(&mut self.draft.routine.nodes)
    }

    pub fn push(&mut self, op: Op) -> NodeId {
        let id = self.keep(op);
        self.draft.optional.insert(id);
        id
    }

    pub fn local(&mut self, name: &str) -> Variable {
        let variable = self.splitter.hidden(name);
        self.draft.routine.locals.insert(variable);
        variable
    }

    pub fn integer(&mut self, number: i64) -> NodeId {
        self.push(Op::Constant(Constant::Scalar(Scalar::Int(number))))
    }

    pub fn text(&mut self, text: &str) -> NodeId {
        self.push(Op::Constant(Constant::vector(true, text.chars().map(|c| Scalar::Char(c.into())))))
    }

    pub fn origin(&mut self) -> NodeId {
        let fixed = self.splitter.program.fixed(Setting::Origin).map(Constant::Scalar);
        self.push(fixed.map_or(Op::Load(Variable(Setting::Origin as usize)), Op::Constant))
    }

    pub fn monadic(&mut self, primitive: Primitive, datum: usize, right: NodeId) -> NodeId {
        self.push(plain(primitive, datum, None, right))
    }

    pub fn dyadic(&mut self, primitive: Primitive, datum: usize, left: NodeId, right: NodeId) -> NodeId {
        self.push(plain(primitive, datum, Some(left), right))
    }

    /// The last piece comes first. Side by side, the catenations fuse, so each piece is copied once.
    pub fn catenate_backwards(&mut self, pieces: Vec<NodeId>) -> NodeId {
        let joined = pieces.into_iter().reduce(|rest, piece| self.dyadic(Primitive::Catenate, 0, piece, rest));
        joined.expect("a record has a field")
    }

    /// The field that stands for all where only the shape counts: a small one that the program uses in any case.
    pub fn leader(&self, records: &Records) -> (&'static Field, NodeId) {
        let cost = |(field, _): &(&Field, NodeId)| {
            (datum(field).is_err(), !self.splitter.selected.contains(field.name.as_str()), datum(field).ok())
        };
        records.each().min_by_key(cost).expect("a record has a field")
    }

    /// Notes that the last step of each column can fail. Gives the records.
    pub fn checked(&mut self, fact: Fact, columns: Vec<NodeId>) -> Records {
        let records = Records::new(fact, columns);
        self.draft.checks.push([self.leader(&records).1].into_iter().chain(records.columns.clone()).collect());
        records
    }

    /// Assigns a variable, unless it holds that value already.
    pub fn store(&mut self, variable: Variable, value: NodeId) {
        let nodes = &self.draft.routine.nodes;
        let leaves_it = |node: &Node| node.op.assigns() != Some(variable) && node.op.calls().next().is_none();
        if nodes[value].op != Op::Load(variable) || !nodes[value..].iter().all(leaves_it) {
            self.push(Op::Store(variable, value));
        }
    }

    pub fn load_records(&mut self, fact: Fact, mut variable: impl FnMut(&mut Splitter, &str) -> Variable) -> Records {
        let load = |field: &Field| {
            let variable = variable(self.splitter, &field.name);
            self.push(Op::Load(variable))
        };
        Records::new(fact, fact.record.iter().flat_map(|schema| schema.fields()).map(load).collect())
    }

    pub fn store_records(&mut self, records: &Records, mut variable: impl FnMut(&mut Splitter, &str) -> Variable) {
        for (field, column) in records.each() {
            let variable = variable(self.splitter, &field.name);
            self.store(variable, column);
        }
    }
}

pub fn plain(primitive: Primitive, datum: usize, left: Option<NodeId>, right: NodeId) -> Op {
    Op::Apply { form: Form::Plain(Operand { datum, ..Operand::new(Callee::Primitive(primitive)) }), left, right }
}
