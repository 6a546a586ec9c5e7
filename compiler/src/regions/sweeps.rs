//! Calls of a function that goes over the whole of its argument in a loop, as `F⍣N` does. As a
//! procedure it is best on short arrays. On long ones its own routine is, whose regions can be dense.
//! So such a call is a region of its own, and the run decides.

use super::Planner;
use crate::flow::{NodeId, Op, Routine, Variable};
use crate::infer::Body;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Kind;
use std::collections::HashSet;

impl Planner<'_> {
    pub fn is_sweeping_call(&self, id: NodeId) -> bool {
        let is_short = |argument: NodeId| {
            self.body.value(argument).is_scalar() || self.known(super::Origin::Node(argument)).is_small()
        };
        if !self.is_direct_call(id) || self.routine.nodes[id].op.arguments().into_iter().all(is_short) {
            return false;
        }
        let (callee, analysed) = (self.body.callees[&(id, 0)], self.fusion.analysed);
        let instance = &analysed.inference.instances[callee];
        !self.fusion.is_recursive(callee) && sweeps(&analysed.program.routines[instance.routine], &instance.body)
    }
}

/// Whether a loop applies a scalar or a defined function to integers that are as many as an argument's.
fn sweeps(routine: &Routine, body: &Body) -> bool {
    let mut variables: HashSet<Variable> = routine.left.into_iter().chain(routine.right).collect();
    let mut is_as_long = vec![false; routine.nodes.len()];
    for block in &routine.blocks {
        for id in block.nodes.clone().filter(|&id| body.facts[id].is_some_and(|fact| fact.may_be_array())) {
            is_as_long[id] = match &routine.nodes[id].op {
                Op::Load(variable) => variables.contains(variable),
                &Op::Store(variable, value) => is_as_long[value] && variables.insert(variable),
                Op::Apply { form, left, right } => {
                    let selects = form
                        .operands()
                        .any(|f| matches!(f.primitive(), Some(Primitive::Take | Primitive::Select | Primitive::Item)));
                    !selects && left.iter().chain([right]).any(|&argument| is_as_long[argument])
                }
                _ => false,
            };
            let Op::Apply { form, .. } = &routine.nodes[id].op else { continue };
            let computes = form.operands().all(|f| f.primitive().is_none_or(Primitive::is_scalar));
            let is_exact = [Kind::Bool, Kind::Int].into_iter().any(|kind| body.value(id).kinds.has(kind));
            if block.repeats && is_as_long[id] && computes && is_exact {
                return true;
            }
        }
    }
    false
}
