//! [`Site`]: what a rule works on. It shows the node, sees through names, and takes the nodes that stand for it.

use super::values::Values;
use crate::fact::Fact;
use crate::flow::{Callee, Constant, Form, Node, NodeId, Op, Operand, Program, Variable};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::Scalar;

/// An application of a primitive to the cells that it declares.
#[derive(Clone, Copy)]
pub struct Plain {
    pub id: NodeId,
    pub primitive: Primitive,
    pub datum: usize,
    pub left: Option<NodeId>,
    pub right: NodeId,
}

impl Plain {
    pub fn of(op: &Op, id: NodeId, wanted: &[Primitive]) -> Option<Self> {
        let Op::Apply { form: Form::Plain(f @ Operand { reach: Reach::Declared, datum, .. }), left, right } = *op
        else {
            return None;
        };
        let primitive = f.primitive().filter(|primitive| wanted.contains(primitive))?;
        Some(Self { id, primitive, datum, left, right })
    }

    /// The same, if its items are leaves.
    pub fn simple(self) -> Option<Self> {
        (self.datum == 0).then_some(self)
    }
}

/// A node that is about to follow the others. A rule adds no node until it is sure to apply.
pub struct Site<'s, 'a> {
    pub program: &'a Program,
    pub(super) nodes: &'s mut Vec<Node>,
    pub(super) facts: &'s mut Vec<Fact>,
    pub(super) values: &'s mut Values<'a>,
    pub(super) node: &'s Node,
    /// How many variables [`Site::keep`] has added to the routine. The program gets their names afterwards.
    pub(super) kept: &'s mut usize,
}

impl<'s> Site<'s, '_> {
    pub fn op(&self) -> &'s Op {
        &self.node.op
    }

    /// The node itself, if it applies one of some primitives.
    pub fn applies(&self, wanted: &[Primitive]) -> Option<Plain> {
        Plain::of(self.op(), self.nodes.len(), wanted)
    }

    /// What has computed an earlier value, whatever names it has passed through.
    pub fn definition(&self, id: NodeId) -> Option<(NodeId, &Op)> {
        self.values.definition(id).map(|id| (id, &self.nodes[id].op))
    }

    /// The same, if that is one of some primitives.
    pub fn made_by(&self, id: NodeId, wanted: &[Primitive]) -> Option<Plain> {
        self.definition(id).and_then(|(id, op)| Plain::of(op, id, wanted))
    }

    /// Like [`Site::definition`], but it sees only through a name, and not to an earlier application that is the same.
    pub fn nearest_definition(&self, id: NodeId) -> Option<(NodeId, &Op)> {
        let (found, own) = (self.definition(id)?, &self.nodes[id].op);
        Some(if matches!(own, Op::Load(_)) { found } else { (id, own) })
    }

    pub fn scalar(&self, id: NodeId) -> Option<Scalar> {
        if let Op::Constant(Constant::Scalar(scalar)) = self.nodes[self.values.number(id)].op {
            Some(scalar)
        } else {
            None
        }
    }

    /// The variable that a node has loaded, if it still holds that value.
    pub fn holder(&self, id: NodeId) -> Option<Variable> {
        let Op::Load(variable) = self.nodes[id].op else { return None };
        self.values.holds(variable, id).then_some(variable)
    }

    pub fn are_same(&self, a: NodeId, b: NodeId) -> bool {
        self.values.number(a) == self.values.number(b)
    }

    pub fn fact(&self, id: NodeId) -> Fact {
        self.facts[id]
    }

    pub fn has_axes(&self, id: NodeId, axes: usize) -> bool {
        self.facts[id].ranks.single() == Some(Rank::simple(axes))
    }

    /// Lets `prune` drop some nodes that the rule has made needless, unless something else uses them.
    pub fn cannot_fail(&mut self, ids: impl IntoIterator<Item = NodeId>) {
        ids.into_iter().for_each(|id| self.nodes[id].cannot_fail = true);
    }

    pub(super) fn add(&mut self, node: Node) -> NodeId {
        let id = node.push_to(self.nodes);
        self.facts.push(Fact::UNKNOWN);
        self.values.note(self.nodes);
        id
    }

    pub fn push(&mut self, op: Op) -> NodeId {
        self.add(self.node.with(op))
    }

    /// A node that is there only for its errors.
    pub fn push_check(&mut self, op: Op) {
        self.add(Node { is_named: true, ..self.node.with(op) });
    }

    /// Gives what stands for a scalar in later blocks: a constant, or the load of a new variable.
    pub fn keep(&mut self, id: NodeId) -> Op {
        if let Some(scalar) = self.scalar(id) {
            return Op::Constant(Constant::Scalar(scalar));
        }
        let variable = Variable(self.program.names.len() + *self.kept);
        *self.kept += 1;
        self.push(Op::Store(variable, id));
        Op::Load(variable)
    }

    pub fn push_scalar(&mut self, scalar: Scalar) -> NodeId {
        self.push(Op::Constant(Constant::Scalar(scalar)))
    }

    pub fn push_plain(&mut self, primitive: Primitive, datum: usize, left: Option<NodeId>, right: NodeId) -> NodeId {
        let form = Form::Plain(Operand { datum, ..Operand::new(Callee::Primitive(primitive)) });
        self.push(Op::Apply { form, left, right })
    }
}
