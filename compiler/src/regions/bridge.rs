//! [`Bridge`]: one region of two, with other work between them, as in `D←A∘.⌊A ⋄ ⎕←1 ⋄ +/+/D`.
//!
//! The later one runs with the earlier, so the array that passes between them is never stored. That needs no proof
//! that neither can fail: if the region gives up, all three parts run in their own order.
//!
//! The work between waits for the later one, which may therefore only pass over arrays that are there already.

use super::cut::MAX_WEIGHT;
use super::{Origin, Piece, Planner};
use crate::flow::conduct::Conduct;
use crate::flow::{Block, Form, NodeId, Op, Operand, Variable};
use carrier_runtime::language::primitive::Primitive;
use std::collections::BTreeSet;
use std::ops::Range;

/// The most nodes that may lie between.
const MAX_GAP: usize = 200;

pub struct Bridge {
    pub first: Range<NodeId>,
    pub second: Range<NodeId>,
}

impl Bridge {
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        self.first.clone().chain(self.second.clone())
    }
}

/// Whether a node's time is bounded by the size of its arguments.
fn takes_one_pass(op: &Op) -> bool {
    use Primitive::*;
    let Op::Apply { form, .. } = op else { return true };
    let has = |operand: &Operand, test: fn(Primitive) -> bool| operand.primitive().is_some_and(test);
    match form {
        Form::Plain(f) => has(f, |f| f.is_scalar() || matches!(f, Ravel | Reverse | Drop | First | Length | Tally)),
        Form::Reduce(f) => has(f, Primitive::is_scalar),
        Form::Scan(f) => has(f, Primitive::is_associative),
        _ => false,
    }
}

impl Planner<'_> {
    /// The bridge from a region to one of the pieces that follow it.
    pub fn bridge<'p>(
        &self,
        first: &Range<NodeId>,
        later: impl Iterator<Item = &'p Piece>,
        block: &Block,
    ) -> Option<Bridge> {
        let is_large = |id: NodeId| self.body.value(id).may_be_array() && !self.known(Origin::Node(id)).is_small();
        let last_need = |id: NodeId| match self.routine.nodes[id].op {
            Op::Store(_, value) => is_large(value).then_some(self.needed_until[id]),
            _ => (self.is_application(id) && is_large(id)).then_some(self.routine.nodes[id].last_use),
        };
        let reach = first.clone().filter_map(last_need).max().filter(|reach| reach - first.start <= MAX_GAP)?;
        let Piece::Fused(second) = later.take_while(|piece| piece.start() <= reach).last()? else { return None };
        let bridge = Bridge { first: first.clone(), second: second.clone() };
        let is_short = bridge.nodes().map(|id| self.weight(id)).sum::<usize>() <= MAX_WEIGHT;
        let is_plain = |id: NodeId| self.routine.nodes[id].op.changes().is_none() && !self.is_sweeping_call(id);
        let may_go_on = block.handler.is_some() || self.fusion.analysed.program.has_traps;
        let is_brief = second.clone().all(|id| takes_one_pass(&self.routine.nodes[id].op));
        (second.contains(&reach)
            && is_short
            && is_brief
            && !may_go_on
            && bridge.nodes().all(is_plain)
            && self.can_pass(&bridge))
        .then_some(bridge)
    }

    /// The variables that some nodes read, also by a load before them, and those that they assign.
    fn uses(&self, nodes: Range<NodeId>) -> [BTreeSet<Variable>; 2] {
        let (program, op) = (self.fusion.analysed.program, |id: NodeId| &self.routine.nodes[id].op);
        let loads = nodes.clone().flat_map(|id| op(id).arguments()).filter(|&id| self.needs_no_slot(id));
        let own = nodes.clone().filter(|&id| !self.needs_no_slot(id));
        let reads = own.chain(loads).flat_map(|id| program.reads(op(id))).collect();
        [reads, nodes.flat_map(|id| program.writes(op(id))).collect()]
    }

    /// Whether the nodes between depend on neither region, nor the second on them.
    fn can_pass(&self, Bridge { first, second }: &Bridge) -> bool {
        let (nodes, gap) = (&self.routine.nodes, first.end..second.start);
        let takes_from = |users: &Range<NodeId>, values: &Range<NodeId>| {
            users
                .clone()
                .flat_map(|id| nodes[id].op.arguments())
                .any(|id| values.contains(&id) && !self.needs_no_slot(id))
        };
        let ([_, first_writes], [reads, writes], [second_reads, second_writes]) =
            (self.uses(first.clone()), self.uses(gap.clone()), self.uses(second.clone()));
        let shares_no_variable =
            [&first_writes, &second_writes].iter().all(|it| it.is_disjoint(&reads) && it.is_disjoint(&writes))
                && second_reads.is_disjoint(&writes);
        // A function may run for long, or check what the second region relies on, so none is passed or put first.
        let is_passable = |id: NodeId| {
            nodes[id].op.calls().next().is_none() && {
                let Conduct { sets, is_barrier, signals, .. } = Conduct::of(&nodes[id].op, &[]);
                !(sets || is_barrier || signals)
            }
        };
        shares_no_variable
            && !takes_from(&gap, first)
            && !takes_from(second, &gap)
            && gap.clone().chain(second.clone()).all(is_passable)
    }
}
