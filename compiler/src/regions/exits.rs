//! [`Exits`]: the blocks at which a function leaves its fused form.
//!
//! Fused code raises no error and has no effect. But a function may have both on a rare path: a check that
//! prints or signals, or a trap's handler. Its fused form has only the other paths, and gives up on the way
//! into such a block. The general code then does the same calls again, with their effects in order.

use super::{Planner, Reason};
use crate::flow::{BlockId, Constant, Exit, NodeId, Op, Variable, cycles};
use carrier_runtime::language::primitive::{Class, Primitive};
use std::collections::BTreeSet;

pub(super) const HAS_EFFECT: Reason = "the function has an effect";

pub struct Exits {
    /// The blocks that the fused form runs.
    pub kept: BTreeSet<BlockId>,
    /// Those that it leaves for the sake of an effect.
    for_effects: BTreeSet<BlockId>,
}

impl Planner<'_> {
    pub(super) fn exits(&self) -> &Exits {
        self.exits.get_or_init(|| {
            let (mut exits, mut pending) = (Exits { kept: BTreeSet::new(), for_effects: BTreeSet::new() }, vec![0]);
            while let Some(at) = pending.pop() {
                let block = &self.routine.blocks[at];
                if exits.kept.contains(&at) || self.only_fails(at) {
                    continue;
                }
                if block.nodes.clone().any(|id| self.has_effect(id)) {
                    exits.for_effects.insert(at);
                } else {
                    exits.kept.insert(at);
                    pending.extend(block.exit.successors());
                }
            }
            exits
        })
    }

    pub(super) fn leaves_at(&self, at: BlockId) -> bool {
        !self.exits().kept.contains(&at)
    }

    fn applies(&self, id: NodeId, is_wanted: impl Fn(Primitive) -> bool) -> bool {
        matches!(&self.routine.nodes[id].op, Op::Apply { form, .. } if form.operands().filter_map(|f| f.primitive()).any(is_wanted))
    }

    fn only_fails(&self, at: BlockId) -> bool {
        let block = &self.routine.blocks[at];
        !self.body.reached[at].1
            || matches!(block.exit, Exit::Raise(..))
            || block.nodes.clone().any(|id| {
                self.applies(id, |primitive| matches!(primitive, Primitive::Signal | Primitive::SignalNumber))
            })
    }

    /// Whether a node of a function does what its fused form cannot.
    fn has_effect(&self, id: NodeId) -> bool {
        let is_foreign = |variable: Variable| {
            let is_own = self.routine.locals.contains(&variable) || self.fusion.state(self.id).contains(&variable);
            variable.setting().is_some() || !is_own
        };
        let mut callees = (0..2).filter_map(|operand| self.body.callees.get(&(id, operand)));
        match self.routine.nodes[id].op {
            Op::Print { .. } | Op::Show { .. } | Op::Niladic(_) => true,
            _ if self.clears_the_shy_flag(id) => false,
            _ => {
                // A state goes back through a global slot, so no function that may run on a thread calls for one.
                let has_state = |id| !self.fusion.state(id).is_empty();
                self.applies(id, |primitive| primitive.class() == Class::Effect)
                    || (!has_state(self.id) && callees.clone().any(|&callee| has_state(callee)))
                    || self.changed_by(id).any(is_foreign)
                    || callees.any(|&callee| self.fusion.refusal(callee) == Some(HAS_EFFECT))
            }
        }
    }

    /// Whether the effects lie only on paths that look rare. One in each round of a loop, at each level of a
    /// recursion or on each way to the return is not; nor is a roll, which no check would make.
    pub(super) fn has_only_rare_effects(&self) -> bool {
        let (Exits { kept, for_effects }, blocks) = (self.exits(), &self.routine.blocks);
        if for_effects.is_empty() {
            return true;
        }
        let successors = |at: BlockId| blocks[at].exit.successors();
        let repeating: BTreeSet<BlockId> = cycles(kept, successors).into_iter().flatten().collect();
        let is_head = |at: &BlockId| blocks[*at..].iter().any(|block| block.exit.successors().contains(at));
        let nodes = |some: &BTreeSet<BlockId>| some.iter().flat_map(|&at| blocks[at].nodes.clone()).collect::<Vec<_>>();
        let recurs = |id: &NodeId| {
            let mut callees = (0..2).filter_map(|operand| self.body.callees.get(&(*id, operand)));
            callees.any(|&callee| self.fusion.call_each_other(self.id, callee))
        };
        let rolls = |&id: &NodeId| self.applies(id, |primitive| matches!(primitive, Primitive::Roll | Primitive::Deal));
        kept.iter().any(|&at| matches!(blocks[at].exit, Exit::Return))
            && kept.iter().filter(|at| blocks[**at].repeats && is_head(at)).all(|at| repeating.contains(at))
            && (!self.fusion.is_recursive(self.id) || nodes(kept).iter().any(recurs))
            && !nodes(for_effects).iter().any(rolls)
    }

    /// Whether it may leave for an effect after a loop has ended, so that all its work would be done twice.
    pub(super) fn may_leave_late(&self) -> bool {
        let (Exits { kept, for_effects }, blocks) = (self.exits(), &self.routine.blocks);
        let has_loop = |&at: &BlockId| blocks[at].repeats || !self.is_loop_free(blocks[at].nodes.clone());
        let first_loop = kept.iter().copied().find(has_loop);
        for_effects.iter().any(|&at| !blocks[at].repeats && first_loop.is_some_and(|first| first < at))
    }

    /// A function that may give a shy result says which in a flag. In fused code none is shy, so the flag is
    /// cleared once, by the routine that runs that code.
    pub(super) fn clears_the_shy_flag(&self, id: NodeId) -> bool {
        let Op::Store(variable, value) = self.routine.nodes[id].op else { return false };
        self.inlining
            && self.fusion.analysed.program.is_shy_flag(variable)
            && self.routine.nodes[value].op == Op::Constant(Constant::ZERO)
    }

    /// The variables that a node changes in fused code.
    pub fn changed_by(&self, id: NodeId) -> impl Iterator<Item = Variable> {
        let (op, program) = (&self.routine.nodes[id].op, self.fusion.analysed.program);
        let state = self.body.callees.get(&(id, 0)).map_or(&[][..], |&callee| self.fusion.state(callee));
        let flag = program.writes(op).filter(move |&it| op.assigns().is_none() && program.is_shy_flag(it));
        let own = op.assigns().filter(|_| !self.clears_the_shy_flag(id));
        own.into_iter().chain(state.iter().copied()).chain(flag.filter(|_| !self.inlining).take(1))
    }
}
