//! [`Planner`]: decides which nodes stream, and cuts each run of them into regions. A region ends
//! as soon as no array that could stay delayed is waiting for a later node.

use super::graph::inlinable;
use crate::flow::{Block, Callee, Form, NodeId, Op, Origin, Routine, Variable};
use crate::infer::{Body, Fact, Instance, InstanceId, Kinds, Plan};
use crate::loops::lazy::fold;
use crate::loops::lazy::search::INLINE_HAYSTACK;
use crate::loops::{Tier, Unit};
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Kind;
use std::collections::HashMap;
use std::ops::Range;

/// Deeper arrays are left to the general tier.
pub(super) const MAX_AXES: usize = 6;
const MAX_STRAND: usize = 4;
const MAX_APPLICATIONS: usize = 48;
/// With more calls and assignments than this before its last use, a loaded value is simply copied.
const MAX_WRITERS: usize = 32;

pub enum Piece {
    General(NodeId),
    Fused(Range<NodeId>),
}

pub struct Planner<'a> {
    pub unit: &'a Unit<'a>,
    instance: &'a Instance,
    pub routine: &'a Routine,
    pub body: &'a Body,
    /// The body is being inlined, so all of it streams or none.
    inlining: bool,
    /// For each load: whether the variable stays as it is until the value's last use.
    borrowed: Vec<bool>,
    /// For each store: the last node that needs the variable to hold its value.
    needed_until: Vec<NodeId>,
}

fn is_streamable(fact: Fact) -> bool {
    fact.ranks.known().is_some_and(|ranks| ranks.iter().all(|rank| rank.axes <= MAX_AXES))
        && !fact.kinds.has(Kind::Mixed)
}

impl<'a> Planner<'a> {
    pub fn new(unit: &'a Unit, instance: InstanceId, inlining: bool) -> Self {
        let (program, instance) = (unit.analysed.program, &unit.analysed.inference.instances[instance]);
        let (number, routine) = (instance.routine, &program.routines[instance.routine]);
        let is_writer =
            |&id: &NodeId| routine.nodes[id].op.assigns().is_some() || routine.nodes[id].op.calls().next().is_some();
        let writers: Vec<NodeId> = (0..routine.nodes.len()).filter(is_writer).collect();
        let mut borrowed = vec![false; routine.nodes.len()];
        let mut needed_until = unit.liveness[number].needed_until.clone();
        for block in &routine.blocks {
            let mut stores = HashMap::new();
            for id in block.nodes.clone() {
                match routine.nodes[id].op {
                    Op::Store(variable, _) => _ = stores.insert(variable, id),
                    Op::Load(variable) if variable.setting().is_none() => {
                        let last_use = routine.nodes[id].last_use;
                        let between = &writers[writers.partition_point(|&at| at < id)
                            ..writers.partition_point(|&at| at <= last_use && at < block.nodes.end)];
                        borrowed[id] = between.len() <= MAX_WRITERS
                            && !between.iter().map(|&at| &routine.nodes[at].op).any(|op| {
                                op.assigns() == Some(variable)
                                    || op
                                        .calls()
                                        .any(|callee| program.routines[callee].effects.assigned.contains(&variable))
                            });
                        if let (true, Some(&store)) = (borrowed[id], stores.get(&variable)) {
                            needed_until[store] = needed_until[store].max(last_use);
                        }
                    }
                    _ => {}
                }
            }
        }
        Self { unit, instance, routine, body: &instance.body, inlining, borrowed, needed_until }
    }

    /// Whether a node's value can be found where it already is: in its variable, or among the constants.
    pub fn needs_no_slot(&self, id: NodeId) -> bool {
        self.borrowed[id] || matches!(self.routine.nodes[id].op, Op::Constant(_))
    }

    pub fn is_needed_after(&self, store: NodeId, end: NodeId) -> bool {
        self.needed_until[store] >= end
    }

    pub fn is_application(&self, id: NodeId) -> bool {
        matches!(self.routine.nodes[id].op, Op::Apply { .. } | Op::Index { .. } | Op::Strand(_))
    }

    /// The variable that a node extends, if it is the catenation in `V←V,X`.
    pub fn appends_to(&self, id: NodeId) -> Option<Variable> {
        let nodes = &self.routine.nodes;
        let Op::Apply { form: Form::Plain(f), left: Some(left), right } = &nodes[id].op else { return None };
        let (&Op::Load(variable), &Op::Store(assigned, stored)) = (&nodes[*left].op, &nodes.get(id + 1)?.op) else {
            return None;
        };
        let is_itself = matches!(nodes[*right].op, Op::Load(other) if other == variable);
        let is_one_row = |rank: &Rank| rank.axes == 1 + f.datum + rank.implicit;
        let fits = self.body.value(*left).ranks.known().is_none_or(|ranks| ranks.iter().any(is_one_row));
        let is_append = f.callee == Callee::Primitive(Primitive::Catenate)
            && assigned == variable
            && stored == id
            && nodes[id].last_use == id + 1;
        (is_append && self.borrowed[*left] && !is_itself && fits).then_some(variable)
    }

    /// Whether a node may be part of a region.
    pub fn streams(&self, id: NodeId) -> bool {
        let (Some(fact), op) = (self.body.facts[id], &self.routine.nodes[id].op) else { return false };
        let all_streamable = || op.arguments().iter().all(|&argument| is_streamable(self.body.value(argument)));
        match op {
            Op::Constant(_) => true,
            Op::Load(_) => (self.borrowed[id] && !fact.maybe_unset) || is_streamable(fact.checked()),
            Op::Store(variable, _) => variable.setting().is_none() && all_streamable(),
            Op::Index { .. } => all_streamable() && is_streamable(fact),
            Op::Strand(items) => items.len() <= MAX_STRAND && all_streamable() && is_streamable(fact),
            Op::Apply { form, .. } => {
                let plans = || self.unit.analysed.inference.plans(self.unit.analysed.program, self.instance, id);
                let joins = self.inlining || self.appends_to(id).is_none();
                let fits = all_streamable()
                    && is_streamable(fact.checked())
                    && !self.unit.analysed.blocks.ends_at(self.instance.routine, id);
                joins
                    && fits
                    && plans().is_some_and(|plans| plans.iter().flatten().all(|plan| self.has_rule(id, form, plan)))
            }
            _ => false,
        }
    }

    fn has_rule(&self, id: NodeId, form: &Form, plan: &Plan) -> bool {
        use Primitive::*;
        let Op::Apply { left, right, .. } = self.routine.nodes[id].op else { return false };
        let inlines = |operand: usize| {
            let callee = self.body.callees[&(id, operand)];
            inlinable(self.unit, callee).is_some()
                && self.unit.analysed.inference.instances[callee].entry.free.iter().all(|&fact| is_streamable(fact))
        };
        let operands: Vec<Callee> = form.operands().map(|operand| operand.callee).collect();
        let product_streams = plan.product.as_ref().is_none_or(|(partition, _)| {
            let Callee::Primitive(primitive) = operands[operands.len() - 1] else { return inlines(operands.len() - 1) };
            let simple = partition.right.datum == 0;
            // On one list of words, and on all of a text, the general tier does as well as a loop would.
            let has_kernel = simple || (partition.right.datum == 1 && (self.inlining || partition.result.carrier > 0));
            let spells = self.inlining && partition.right.axes() > 0 && self.body.value(right).kinds.is_text();
            // The general tier builds one table for a haystack that serves every row.
            let searches = |haystack: Option<NodeId>, carrier: usize| {
                let is_short = |id: NodeId| matches!(&self.routine.nodes[id].op, Op::Constant(items) if items.leaves().len() <= INLINE_HAYSTACK);
                has_kernel && (carrier == partition.result.carrier || (simple && haystack.is_some_and(is_short)))
            };
            match primitive {
                Factorial | Binomial => false,
                _ if primitive.class() == Class::Arithmetic => true,
                Equal | NotEqual => partition.right.datum <= 1,
                _ if primitive.class() == Class::Relation => simple,
                Indices | Length | Rank | Ravel | Flatten | Catenate | Laminate | Reverse | Rotate | Take | Drop | Replicate | Decode | Unicode => true,
                Reshape => partition.right.base == 0 || (self.inlining && simple && partition.left.base <= 1),
                GradeUp | GradeDown | Distinct | Firsts => has_kernel,
                Lower | IsLetter => spells,
                Case => spells && left.is_some_and(|case| matches!(self.routine.nodes[case].op, Op::Constant(_))),
                Tally | Item | Select | Where | Windows => true,
                Unpack => self.inlining,
                First => partition.right.datum <= 1,
                Match | NotMatch => partition.left.cell().min(partition.right.cell()) <= 1,
                Partition => left.is_some_and(|mask| self.body.value(mask).kinds == Kinds::BOOL),
                Union => searches(left, partition.left.carrier),
                Intersection | Without => searches(Some(right), partition.right.carrier),
                IndexOf => searches(left, partition.left.carrier),
                Member => searches(Some(right), partition.right.carrier),
                _ => false,
            }
        });
        let is_matrix_product = matches!(form, Form::Inner(..))
            && operands == [Add, Multiply].map(Callee::Primitive)
            && plan.first().left.carrier.min(plan.first().right.carrier) > 1;
        let fold_streams = plan.fold.is_none_or(|partition| match (operands[0], form) {
            (Callee::Primitive(primitive), Form::Scan(_)) => {
                partition.right.cell() == 0
                    && self.body.value(right).kinds.list().iter().all(|&kind| fold::scans(primitive, kind))
            }
            (Callee::Primitive(Catenate), _) => true,
            (Callee::Primitive(primitive), _) => {
                partition.right.cell() == 0 && primitive.is_scalar() && primitive != Binomial
            }
            (Callee::Defined(_), _) => partition.right.cell() == 0 && !matches!(form, Form::Scan(_)) && inlines(0),
        });
        product_streams && fold_streams && !is_matrix_product
    }

    /// Whether a region would have no loop: it only computes scalars from scalars and stored arrays.
    pub fn is_loop_free(&self, nodes: Range<NodeId>) -> bool {
        nodes.filter(|&id| self.is_application(id)).all(|id| {
            let is_simple = match &self.routine.nodes[id].op {
                Op::Apply { form: Form::Plain(f), right, .. } => match f.callee {
                    Callee::Primitive(
                        Primitive::Length | Primitive::Rank | Primitive::Tally | Primitive::First | Primitive::Item,
                    ) => true,
                    Callee::Primitive(primitive) => {
                        primitive != Primitive::Decode && self.body.value(*right).is_scalar()
                    }
                    Callee::Defined(_) => {
                        let callee = &self.unit.analysed.inference.instances[self.body.callees[&(id, 0)]];
                        callee.body.facts.iter().flatten().all(|fact| !fact.may_be_array())
                    }
                },
                op => matches!(op, Op::Index { .. }),
            };
            is_simple && self.body.value(id).is_scalar()
        })
    }

    /// Whether fusing gains anything over the general tier's own kernels.
    pub fn is_worth_fusing(&self, nodes: Range<NodeId>, block: &Block) -> bool {
        use Primitive::*;
        if self.is_loop_free(nodes.clone()) {
            return block.repeats || self.routine.origin != Origin::File;
        }
        // These share their argument's vectors.
        let is_whole = |id: NodeId| match &self.routine.nodes[id].op {
            Op::Apply { form: Form::Plain(f), .. } => {
                matches!(f.callee, Callee::Primitive(Ravel | Flatten | Rank))
            }
            Op::Apply { form: Form::Reduce(f), .. } => f.callee == Callee::Primitive(Catenate),
            _ => false,
        };
        !nodes.filter(|&id| self.is_application(id)).all(is_whole)
    }

    pub fn pieces(&self, block: &Block) -> Vec<Piece> {
        let runs_to = block.nodes.clone().find(|&id| self.body.facts[id].is_none()).unwrap_or(block.nodes.end);
        let (mut pieces, mut at) = (Vec::new(), block.nodes.start);
        while at < runs_to {
            let end = (at..runs_to).find(|&id| self.unit.tier == Tier::General || !self.streams(id)).unwrap_or(runs_to);
            self.cut(at..end, &mut pieces);
            pieces.extend((end < runs_to).then_some(Piece::General(end)));
            at = end + 1;
        }
        pieces
    }

    /// For each application of a run: the last node that needs its value, through any names.
    fn reaches(&self, run: Range<NodeId>) -> HashMap<NodeId, NodeId> {
        let (mut reach, mut roots, mut holders) = (HashMap::new(), HashMap::new(), HashMap::new());
        for id in run {
            let node = &self.routine.nodes[id];
            let (root, until) = match node.op {
                Op::Load(variable) => (holders.get(&variable).copied().flatten(), node.last_use),
                Op::Store(variable, value) => {
                    holders.insert(variable, roots.get(&value).copied());
                    // A scalar gains nothing by staying in the region.
                    (
                        holders[&variable],
                        if self.body.value(value).is_scalar() { NodeId::MAX } else { self.needed_until[id] },
                    )
                }
                _ => (self.is_application(id).then_some(id), node.last_use),
            };
            if let Some(root) = root {
                roots.insert(id, root);
                reach.entry(root).and_modify(|reach: &mut NodeId| *reach = until.max(*reach)).or_insert(until);
            }
        }
        reach
    }

    fn cut(&self, run: Range<NodeId>, pieces: &mut Vec<Piece>) {
        let (reaches, mut at) = (self.reaches(run.clone()), run.start);
        while at < run.end {
            if !self.is_application(at) {
                pieces.push(Piece::General(at));
                at += 1;
                continue;
            }
            let (start, mut horizon, mut applications) = (at, at, 0);
            while at <= horizon && applications < MAX_APPLICATIONS {
                horizon =
                    reaches.get(&at).filter(|&&reach| reach < run.end).map_or(horizon, |&reach| horizon.max(reach));
                applications += usize::from(self.is_application(at));
                at += 1;
            }
            at = self.end_of_last_application(start..at, run.end);
            pieces.push(Piece::Fused(start..at));
        }
    }

    /// Where the last application among some nodes ends, with the assignments of its value.
    fn end_of_last_application(&self, nodes: Range<NodeId>, limit: NodeId) -> NodeId {
        let last = nodes.rev().find(|&id| self.is_application(id)).expect("a region has an application");
        (last + 1..limit).find(|&id| !matches!(self.routine.nodes[id].op, Op::Store(..))).unwrap_or(limit)
    }

    /// Smaller pieces for a region that could not be compiled.
    pub fn halves(&self, nodes: Range<NodeId>) -> Vec<Piece> {
        let applications: Vec<NodeId> = nodes.clone().filter(|&id| self.is_application(id)).collect();
        if applications.len() == 1 {
            return nodes.map(Piece::General).collect();
        }
        let second = applications[applications.len() / 2];
        let end = self.end_of_last_application(nodes.start..second, second);
        [Piece::Fused(nodes.start..end)]
            .into_iter()
            .chain((end..second).map(Piece::General))
            .chain([Piece::Fused(second..nodes.end)])
            .collect()
    }
}
