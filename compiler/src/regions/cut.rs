//! Cuts each run of nodes that stream into regions. A region ends as soon as no array that could
//! stay delayed is waiting for a later node. The entry point is [`Planner::pieces`].

use super::Planner;
use super::known::Size;
use crate::fact::Fact;
use crate::flow::{Block, Callee, Form, Node, NodeId, Op, Operand, Origin, Variable};
use crate::options::Tier;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Declared, Rank, Reach};
use carrier_runtime::language::scalar::Kind;
use std::collections::HashMap;
use std::ops::Range;

/// Of a region, where an application of an inlined function counts 1 and any other [`OWN_WEIGHT`].
pub(super) const MAX_WEIGHT: usize = 48 * OWN_WEIGHT;
/// A function's values are seldom meant to be stored, so a region is slow to be cut within one.
const OWN_WEIGHT: usize = 4;
const FEW_LEAVES: i64 = 8;

pub enum Piece {
    General(NodeId),
    Fused(Range<NodeId>),
}

impl Piece {
    pub fn start(&self) -> NodeId {
        match self {
            Self::General(id) => *id,
            Self::Fused(nodes) => nodes.start,
        }
    }
}

impl Planner<'_> {
    /// Whether a region would have no loop: it only computes scalars from scalars and stored arrays.
    pub fn is_loop_free(&self, nodes: Range<NodeId>) -> bool {
        nodes.filter(|&id| self.is_application(id)).all(|id| self.body.value(id).is_scalar() && !self.may_loop(id))
    }

    /// The length of a variable that is always a vector with so few leaves that registers can hold them.
    pub fn few_leaves(&self, variable: Variable) -> Option<usize> {
        match self.known(super::Origin::Variable(variable)).lengths[..] {
            [Size::Fixed(len @ 1..=FEW_LEAVES)] => Some(len as usize),
            _ => None,
        }
    }

    /// Whether all that later code needs of a region is scalars, or its indexed assignment; or with
    /// `or_few`, variables of a few leaves. It may then turn out to have no loop.
    pub fn gives_only_scalars(&self, nodes: Range<NodeId>, or_few: bool) -> bool {
        nodes.clone().all(|id| match self.routine.nodes[id].op {
            Op::Amend { .. } => true,
            Op::Store(variable, _) if or_few && self.few_leaves(variable).is_some() => true,
            Op::Store(_, value) => !self.is_needed_after(id, nodes.end) || self.body.value(value).is_scalar(),
            _ => {
                self.routine.nodes[id].last_use < nodes.end || self.needs_no_slot(id) || self.body.value(id).is_scalar()
            }
        })
    }

    /// Whether the subscripts or the value of an indexed assignment are known to be short.
    pub fn assigns_few_leaves(&self, id: NodeId) -> bool {
        let Op::Amend { ref subscripts, value, .. } = self.routine.nodes[id].op else { return false };
        let is_small = |id: NodeId| self.known(super::Origin::Node(id)).is_small();
        let is_short = |id: NodeId| self.body.value(id).is_scalar() || is_small(id);
        is_small(value) || subscripts.iter().all(|subscript| subscript.is_some_and(is_short))
    }

    /// Whether an indexed assignment changes one leaf, by a scalar function if by any.
    pub fn stores_one_leaf(&self, id: NodeId) -> bool {
        let Op::Amend { ref subscripts, with, value, .. } = self.routine.nodes[id].op else { return false };
        let is_scalar = |id: &Option<NodeId>| id.is_some_and(|id| self.body.value(id).is_scalar());
        let array = self.body.value(id);
        let is_one_leaf = array.ranks.single() == Some(Rank::simple(subscripts.len())) && !array.kinds.has(Kind::Mixed);
        let modifies_simply =
            with.is_none_or(|with| with.datum == 0 && with.primitive().is_some_and(Primitive::is_scalar));
        let takes_scalars = subscripts.iter().chain([&Some(value)]).all(is_scalar);
        self.fusion.tier == Tier::Streamed && is_one_leaf && takes_scalars && modifies_simply
    }

    /// Of an application that gives a scalar.
    fn may_loop(&self, id: NodeId) -> bool {
        let op = &self.routine.nodes[id].op;
        let Op::Apply { form: Form::Plain(f), .. } = op else { return !matches!(op, Op::Index { .. }) };
        match f.callee {
            Callee::Primitive(primitive) => {
                let takes_arrays = op.arguments().into_iter().any(|argument| !self.body.value(argument).is_scalar());
                takes_arrays && !self.streaming(primitive).is_some_and(|streaming| streaming.is_loop_free)
            }
            Callee::Defined(_) => {
                let callee = &self.fusion.analysed.inference.instances[self.body.callees[&(id, 0)]];
                let nodes = &self.fusion.analysed.program.routines[callee.routine].nodes;
                let makes_an_array = |(node, fact): (&Node, &Option<Fact>)| {
                    !matches!(node.op, Op::Load(_) | Op::Constant(_)) && fact.is_some_and(Fact::may_be_array)
                };
                let folds = |node: &Node| matches!(&node.op, Op::Apply { form, .. } if !matches!(form, Form::Plain(_)));
                !self.is_direct_call(id)
                    || nodes.iter().any(folds)
                    || nodes.iter().zip(&callee.body.facts).any(makes_an_array)
            }
        }
    }

    /// Whether a node calls a function whose arguments need no partition.
    pub fn is_direct_call(&self, id: NodeId) -> bool {
        let Op::Apply { form: Form::Plain(operand), left, right } = self.routine.nodes[id].op else { return false };
        let Operand { callee: Callee::Defined(routine), datum: 0, reach: Reach::Declared } = operand else {
            return false;
        };
        let signature = self.fusion.analysed.program.routines[routine].signature;
        let is_one_cell = |argument: NodeId, declared: Declared| {
            self.body.value(argument).ranks.single() == Some(Rank::simple(declared.base.into()))
        };
        !signature.is_bounded()
            || (is_one_cell(right, signature.right) && left.is_none_or(|left| is_one_cell(left, signature.left)))
    }

    pub fn runs_often(&self, block: &Block) -> bool {
        block.repeats || self.routine.origin != Origin::File
    }

    /// Whether fusing gains anything over the general tier's own kernels.
    pub fn is_worth_fusing(&self, nodes: Range<NodeId>, block: &Block) -> bool {
        if nodes.clone().any(|id| self.touches_a_narrow_variable(id)) {
            return true;
        }
        if self.is_loop_free(nodes.clone()) {
            let calls = |id: NodeId| self.routine.nodes[id].op.calls().next().is_some();
            return self.runs_often(block) || nodes.clone().any(calls);
        }
        let is_quick_alone = |id| self.shares_vectors(id) || self.stacks_matrices(id) || self.reduces_columns(id);
        !nodes.filter(|&id| self.is_application(id)).all(is_quick_alone)
    }

    /// Whether it is a strand of matrices, which the general tier copies level by level, of whatever kinds.
    pub fn stacks_matrices(&self, id: NodeId) -> bool {
        matches!(self.routine.nodes[id].op, Op::Strand(_))
            && self.body.value(id).ranks.single().is_some_and(|rank| rank.axes > 2)
    }

    pub fn shares_vectors(&self, id: NodeId) -> bool {
        match &self.routine.nodes[id].op {
            Op::Apply { form: Form::Plain(f), .. } => {
                f.primitive().and_then(|f| self.streaming(f)).is_some_and(|streaming| streaming.shares_vectors)
            }
            Op::Apply { form: Form::Reduce(f), .. } => f.primitive() == Some(Primitive::Catenate),
            _ => false,
        }
    }

    /// A stored matrix has a kernel for its columns.
    pub fn reduces_columns(&self, id: NodeId) -> bool {
        let Op::Apply { form: Form::Reduce(f) | Form::Scan(f), .. } = &self.routine.nodes[id].op else { return false };
        let takes_rows = f.datum > 0 || (f.reach == Reach::Major && self.body.value(id).may_be_array());
        takes_rows && f.primitive().is_some()
    }

    pub fn pieces(&self, block: &Block) -> Vec<Piece> {
        let runs_to = block.nodes.clone().find(|&id| self.body.facts[id].is_none()).unwrap_or(block.nodes.end);
        let (mut pieces, mut at) = (Vec::new(), block.nodes.start);
        let stands_alone = |id: NodeId| !self.inlining && self.is_sweeping_call(id);
        while at < runs_to {
            let end = (at..runs_to).find(|&id| !self.streams(id) || stands_alone(id)).unwrap_or(runs_to);
            let is_joined = end < runs_to && self.ends_a_region(end);
            self.cut(at..end + usize::from(is_joined), &mut pieces);
            if end < runs_to && !is_joined {
                pieces.push(if self.streams(end) { Piece::Fused(end..end + 1) } else { Piece::General(end) });
            }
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
                    // A scalar gains nothing by staying in the region. But one inside an inlined function would
                    // be one more input of the next, whose versions multiply.
                    let may_leave = self.body.value(value).is_scalar() && node.call.is_none();
                    (holders[&variable], if may_leave { NodeId::MAX } else { self.needed_until[id] })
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

    pub(super) fn weight(&self, id: NodeId) -> usize {
        usize::from(self.is_application(id)) * if self.routine.nodes[id].call.is_some() { 1 } else { OWN_WEIGHT }
    }

    fn cut(&self, run: Range<NodeId>, pieces: &mut Vec<Piece>) {
        let (reaches, mut at) = (self.reaches(run.clone()), run.start);
        while at < run.end {
            if !self.is_application(at) {
                pieces.push(Piece::General(at));
                at += 1;
                continue;
            }
            let (start, mut horizon, mut weight) = (at, at, 0);
            while at <= horizon && weight < MAX_WEIGHT {
                horizon =
                    reaches.get(&at).filter(|&&reach| reach < run.end).map_or(horizon, |&reach| horizon.max(reach));
                weight += self.weight(at);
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
        // An array without a name may be far larger than any that the program means to store, the more so
        // the more axes it has.
        let axes_passed = |at: usize| {
            let is_passed = |&&id: &&NodeId| (applications[at]..nodes.end).contains(&self.routine.nodes[id].last_use);
            let ranks = applications[..at].iter().filter(is_passed).map(|&id| self.body.value(id).ranks.single());
            ranks.map(|rank| rank.map_or(usize::MAX, |rank| rank.axes)).max().unwrap_or(0)
        };
        let best = |&at: &usize| (axes_passed(at), at.abs_diff(applications.len() / 2));
        let second = applications[(1..applications.len()).min_by_key(best).expect("there are two")];
        let end = self.end_of_last_application(nodes.start..second, second);
        [Piece::Fused(nodes.start..end)]
            .into_iter()
            .chain((end..second).map(Piece::General))
            .chain([Piece::Fused(second..nodes.end)])
            .collect()
    }
}
