//! The assignments that only change an end of their variable, which the runtime does in place.

use super::Planner;
use crate::flow::{Constant, Form, NodeId, Op, Operand, Variable};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Rank, Reach};
use carrier_runtime::language::scalar::Scalar;

/// How many nodes back an assignment is looked for.
const NEARBY: usize = 64;

impl Planner<'_> {
    /// The variable that a node changes, if it is the application in `V←N↓V` or `V←X,V`. A value
    /// that has only just been computed is better left to fuse with it.
    pub fn changes_an_end_of(&self, id: NodeId) -> Option<Variable> {
        let variable = self.drops_or_prepends(id)?;
        let blocks = &self.routine.blocks;
        let start = blocks[blocks.partition_point(|block| block.nodes.end <= id)].nodes.start;
        let last_value =
            (start.max(id.saturating_sub(NEARBY))..id).rev().find_map(|at| match self.routine.nodes[at].op {
                Op::Store(assigned, value) if assigned == variable => Some(value),
                _ => None,
            });
        let is_in_place = |value| self.appends_to(value).or(self.drops_or_prepends(value)).is_some();
        last_value.is_none_or(|value| !self.is_application(value) || is_in_place(value)).then_some(variable)
    }

    /// The vector that a node appends one leaf to, or drops a written number of leaves from at its end.
    pub fn moves_the_end_of(&self, id: NodeId) -> Option<Variable> {
        let Op::Apply { form: Form::Plain(f), left: Some(left), right } = self.routine.nodes[id].op else {
            return None;
        };
        let is_vector = |id: NodeId| self.body.facts[id].is_some_and(|it| it.ranks.single() == Some(Rank::simple(1)));
        match self.routine.nodes[left].op {
            _ if f != Operand::new(f.callee) || self.body.facts[id].is_none() => None,
            Op::Constant(Constant::Scalar(Scalar::Int(..0))) if f.primitive() == Some(Primitive::Drop) => {
                self.changes_an_end_of(id).filter(|_| is_vector(right))
            }
            _ => self.appends_to(id).filter(|_| is_vector(left) && self.body.value(right).is_scalar()),
        }
    }

    fn drops_or_prepends(&self, id: NodeId) -> Option<Variable> {
        let nodes = &self.routine.nodes;
        let Op::Apply { form: Form::Plain(f), left: Some(left), right } = nodes[id].op else { return None };
        let (&Op::Load(variable), &Op::Store(assigned, stored)) = (&nodes[right].op, &nodes.get(id + 1)?.op) else {
            return None;
        };
        let only_goes_back = assigned == variable && stored == id && nodes[id].last_use == id + 1;
        let is_itself = matches!(nodes[left].op, Op::Load(other) if other == variable);
        let may_have = |id: NodeId, wanted: &dyn Fn(&Rank) -> bool| {
            self.body.value(id).ranks.known().is_none_or(|ranks| ranks.iter().any(wanted))
        };
        let is_at_an_end = match f.primitive()? {
            Primitive::Drop => may_have(left, &|rank| rank.axes == 0),
            Primitive::Catenate => f.datum == 0 && may_have(left, &|rank| rank.axes <= 1),
            _ => false,
        };
        let is_one_row =
            f.reach == Reach::Declared && may_have(right, &|rank| rank.axes == 1 + f.datum + rank.implicit);
        (is_at_an_end && is_one_row && only_goes_back && self.needs_no_slot(right) && !is_itself).then_some(variable)
    }
}
