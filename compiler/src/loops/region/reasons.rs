//! Why an application is left to the general tier, in words for the profile.

use super::graph::inlinable;
use super::plan::{MAX_AXES, Planner};
use crate::flow::{NodeId, Op};
use crate::infer::Fact;
use crate::loops::Tier;
use carrier_runtime::language::primitive::Class;
use carrier_runtime::language::scalar::Kind;

impl Planner<'_> {
    pub fn why_general(&self, id: NodeId) -> &'static str {
        let op = &self.routine.nodes[id].op;
        let facts: Vec<Fact> = op.arguments().into_iter().chain([id]).map(|value| self.body.value(value)).collect();
        let has_effect = matches!(op, Op::Apply { form, .. }
            if form.operands().filter_map(|operand| operand.primitive()).any(|primitive| primitive.class() == Class::Effect));
        let mut callees = (0..2).filter_map(|operand| self.body.callees.get(&(id, operand)));
        let ranks: Option<Vec<_>> = facts.iter().map(|fact| fact.ranks.known()).collect();
        match ranks {
            _ if self.unit.tier == Tier::General => "-O0 fuses nothing",
            _ if has_effect => "it has an effect",
            None => "a rank is known only to the run",
            Some(ranks) if ranks.iter().flatten().any(|rank| rank.axes > MAX_AXES) => {
                "a rank is too high for a fused loop"
            }
            _ if facts.iter().any(|fact| fact.kinds.has(Kind::Mixed)) => "a value may be numbers or text",
            _ if self.appends_to(id).is_some() => "it appends in place",
            _ if callees.any(|&callee| inlinable(self.unit, callee).is_none()) => {
                "the function is called for each cell, as it has a branch, an effect or a step that is not fused"
            }
            _ if !self.streams(id) => "this form has a kernel, and no fused loop",
            _ if self.is_loop_free(id..id + 1) => "it has no loop to fuse",
            _ => "its fused loop would gain nothing, or could not be compiled",
        }
    }
}
