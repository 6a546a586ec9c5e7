//! Applies the rules to each node in turn. The entry points are [`normalise`] and [`replace_idioms`].
//!
//! A rule gets a [`Site`], which shows it the node, sees through names, and takes the nodes that stand for it.

use super::rules::{self, Rule};
use super::values::Values;
use super::{Graph, prune};
use crate::fact::Fact;
use crate::flow::conduct::Conduct;
use crate::flow::{Callee, Constant, Form, Node, NodeId, Op, Operand, Origin, Program, Variable};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::Scalar;
use std::collections::{BTreeSet, HashMap};

/// A constant of more leaves stays in its variable.
const MAX_PROPAGATED: usize = 64;
/// A constant may be made of others, which a later routine assigns.
const MAX_ROUNDS: usize = 3;

pub fn normalise(graph: &mut Graph) {
    graph.change(give_niladics_an_argument);
    let mut known = 0;
    for round in 0..MAX_ROUNDS {
        let constants = constants(graph.program());
        if round > 0 && constants.len() <= known {
            break;
        }
        known = constants.len();
        apply(graph, rules::NORMAL_FORM, &constants);
    }
    prune(graph);
}

pub fn replace_idioms(graph: &mut Graph) {
    apply(graph, rules::IDIOMS, &HashMap::new());
}

/// A function without arguments gets one that it ignores, so that every call is an application, and can be fused.
fn give_niladics_an_argument(program: &mut Program) -> bool {
    let ops = program.routines.iter().flat_map(|routine| &routine.nodes).map(|node| &node.op);
    let mut niladics: BTreeSet<usize> = ops.filter(|op| matches!(op, Op::Niladic(_))).flat_map(Op::calls).collect();
    niladics.retain(|&number| {
        let routine = &program.routines[number];
        routine.origin == Origin::Definition && routine.result.is_some() && !routine.signature.is_bounded()
    });
    for &number in &niladics {
        let unused = program.variable("unused");
        program.routines[number].right = Some(unused);
        program.routines[number].locals.insert(unused);
    }
    for routine in program.routines.iter_mut().filter(|_| !niladics.is_empty()) {
        routine.rebuild(|nodes, _, mut node| {
            if let Op::Niladic(callee @ Callee::Defined(number)) = node.op
                && niladics.contains(&number)
            {
                let right = node.with(Op::Constant(Constant::ZERO)).push_to(nodes);
                node.op = Op::Apply { form: Form::Plain(Operand::new(callee)), left: None, right };
            }
            node.push_to(nodes)
        });
    }
    !niladics.is_empty()
}

/// The variables that hold one constant whenever they have a value.
fn constants(program: &Program) -> HashMap<Variable, Constant> {
    let mut found: HashMap<Variable, Option<&Constant>> =
        program.routines[program.top].effects.free.iter().map(|&shared| (shared, None)).collect();
    let records = program.exports.iter().flat_map(|export| &export.records);
    found.extend(records.flat_map(|records| records.fields.iter().flatten()).map(|&(_, field)| (field, None)));
    for routine in &program.routines {
        let labels = routine.labels.iter().map(|&(label, _)| label);
        found.extend(labels.chain(routine.left).chain(routine.right).map(|bound| (bound, None)));
        for node in &routine.nodes {
            let constant = match node.op {
                Op::Store(_, value) if let Op::Constant(constant) = &routine.nodes[value].op => Some(constant),
                _ => None,
            };
            let Some(variable) = node.op.assigns() else { continue };
            found
                .entry(variable)
                .and_modify(|so_far| *so_far = so_far.filter(|_| *so_far == constant))
                .or_insert(constant);
        }
    }
    let short = |(variable, constant): (Variable, Option<&Constant>)| {
        let constant = constant.filter(|it| it.leaves().len() <= MAX_PROPAGATED && variable.setting().is_none())?;
        Some((variable, constant.clone()))
    };
    found.into_iter().filter_map(short).collect()
}

fn apply(graph: &mut Graph, rules: &[Rule], constants: &HashMap<Variable, Constant>) {
    let facts = graph.facts();
    graph.change(|program| {
        let (conduct, mut has_changed) = (Conduct::of_each(program), false);
        for (number, old_facts) in facts.iter().enumerate() {
            let (old, mut values, mut facts) = (&program.routines[number], Values::new(program, &conduct), Vec::new());
            let mut routine = old.clone();
            routine.rebuild(|nodes, id, mut node| {
                if old.starts_a_block(id) {
                    values.start_block();
                }
                let fact = old_facts[id].unwrap_or(Fact::UNKNOWN | Fact::UNSET);
                if let (&Op::Load(variable), false) = (&node.op, fact.maybe_unset) {
                    node.cannot_fail = true;
                    if let Some(constant) = constants.get(&variable) {
                        (node.op, has_changed) = (Op::Constant(constant.clone()), true);
                    }
                }
                let mut site = Site { program, nodes, facts: &mut facts, values: &mut values, node: &node };
                let replaced = rules.iter().filter(|_| !fact.maybe_unset).find_map(|rule| rule(&mut site));
                has_changed |= replaced.is_some();
                let value = replaced.unwrap_or_else(|| site.add(node.clone()));
                nodes[value].is_named |= node.is_named;
                facts[value] = fact.checked();
                value
            });
            program.routines[number] = routine;
        }
        has_changed
    });
}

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
    fn of(op: &Op, id: NodeId, wanted: &[Primitive]) -> Option<Self> {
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
    nodes: &'s mut Vec<Node>,
    facts: &'s mut Vec<Fact>,
    values: &'s mut Values<'a>,
    node: &'s Node,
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

    pub fn scalar(&self, id: NodeId) -> Option<Scalar> {
        if let Op::Constant(Constant::Scalar(scalar)) = self.nodes[self.values.number(id)].op {
            Some(scalar)
        } else {
            None
        }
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

    fn add(&mut self, node: Node) -> NodeId {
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

    pub fn push_scalar(&mut self, scalar: Scalar) -> NodeId {
        self.push(Op::Constant(Constant::Scalar(scalar)))
    }

    pub fn push_plain(&mut self, primitive: Primitive, datum: usize, left: Option<NodeId>, right: NodeId) -> NodeId {
        let form = Form::Plain(Operand { datum, ..Operand::new(Callee::Primitive(primitive)) });
        self.push(Op::Apply { form, left, right })
    }
}
