//! Which defined functions can be part of a region, and in what form.
//!
//! One can if it is pure and all of it streams, with whatever it calls. A short one without a
//! branch is **inlined**: its graph is evaluated on the delayed arguments. Any other is a
//! [`Procedure`].

use super::graph::Inlined;
use super::procedure::Procedure;
use super::{Fusion, Planner, Reason};
use crate::flow::{Block, Exit, Op, cycles};
use crate::infer::InstanceId;
use carrier_runtime::language::primitive::Primitive;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

#[derive(Default)]
pub struct Functions {
    /// Of the instances that must be called.
    refusals: HashMap<InstanceId, Reason>,
    /// The recursive instances, each with the number of its cycle.
    cycles: HashMap<InstanceId, usize>,
    inlined: RefCell<HashMap<InstanceId, Option<Rc<Inlined>>>>,
    procedures: RefCell<HashMap<InstanceId, Rc<Procedure>>>,
}

impl Fusion<'_> {
    /// Each function is taken to fuse until something in it is found not to, so recursion does too.
    pub(super) fn judge_functions(&mut self) {
        let inference = self.analysed.inference;
        let callees = |id: InstanceId| inference.instances[id].body.callees.values().copied().collect::<Vec<_>>();
        let all: BTreeSet<InstanceId> = inference.reachable.iter().copied().collect();
        for (number, cycle) in cycles(&all, callees).into_iter().enumerate() {
            self.functions.cycles.extend(cycle.into_iter().map(|id| (id, number)));
        }
        let mut callers: HashMap<InstanceId, Vec<InstanceId>> = HashMap::new();
        all.iter()
            .for_each(|&id| callees(id).into_iter().for_each(|callee| callers.entry(callee).or_default().push(id)));

        let mut pending: BTreeSet<InstanceId> = all.iter().copied().filter(|id| callers.contains_key(id)).collect();
        while let Some(id) = pending.pop_last() {
            if !self.functions.refusals.contains_key(&id)
                && let Err(reason) = Planner::new(self, id, true).check_function()
            {
                self.functions.refusals.insert(id, reason);
                pending.extend(callers[&id].iter().filter(|caller| callers.contains_key(caller)));
            }
        }
    }

    pub(super) fn refusal(&self, id: InstanceId) -> Option<Reason> {
        self.functions.refusals.get(&id).copied()
    }

    pub fn is_recursive(&self, id: InstanceId) -> bool {
        self.functions.cycles.contains_key(&id)
    }

    pub(super) fn call_each_other(&self, a: InstanceId, b: InstanceId) -> bool {
        self.is_recursive(a) && self.functions.cycles.get(&a) == self.functions.cycles.get(&b)
    }

    /// `None` if a function that fuses is a procedure.
    pub(super) fn inlined(&self, id: InstanceId) -> Option<Rc<Inlined>> {
        if let Some(known) = self.functions.inlined.borrow().get(&id) {
            return known.clone();
        }
        // A function that is met again on the way is recursive.
        self.functions.inlined.borrow_mut().insert(id, None);
        let inlined = Inlined::new(&Planner::new(self, id, true)).map(Rc::new);
        self.functions.inlined.borrow_mut().insert(id, inlined.clone());
        inlined
    }

    pub fn procedure(&self, id: InstanceId) -> Rc<Procedure> {
        let known = self.functions.procedures.borrow().get(&id).cloned();
        let procedure = known.unwrap_or_else(|| Rc::new(Procedure::new(&Planner::new(self, id, true))));
        self.functions.procedures.borrow_mut().insert(id, procedure.clone());
        procedure
    }
}

impl Planner<'_> {
    /// Whether a block can only end in an error, which a procedure gives up on.
    pub(super) fn is_dead_end(&self, at: usize) -> bool {
        let block = &self.routine.blocks[at];
        let signals = |op: &Op| matches!(op, Op::Apply { form, .. } if form.operands().any(|f| f.primitive() == Some(Primitive::Signal)));
        !self.body.reached[at].1
            || matches!(block.exit, Exit::Raise(..))
            || self.routine.nodes[block.nodes.clone()].iter().any(|node| signals(&node.op))
    }

    fn check_function(&self) -> Result<(), Reason> {
        const NO_VALUE: Reason = "the function may lack a value";
        let (routine, instance) = (self.routine, self.instance);
        let result = instance.exit.as_ref().ok_or(NO_VALUE)?.values[1];
        let is_pure =
            routine.effects.assigned.is_empty() && routine.locals.iter().all(|local| local.setting().is_none());
        let blocks: Vec<&Block> =
            (0..routine.blocks.len()).filter(|&at| !self.is_dead_end(at)).map(|at| &routine.blocks[at]).collect();
        let nodes = || blocks.iter().flat_map(|block| block.nodes.clone());
        let facts = nodes().filter_map(|id| self.body.facts[id]).chain(instance.entry.free.iter().copied());
        let has_effect = |id: usize| {
            matches!(routine.nodes[id].op, Op::Print { .. } | Op::Show { .. })
                || self.check(id) == Err(super::plan::HAS_EFFECT)
        };
        let has_step = |id| self.streams(id) || self.changes_own_array(id);
        let failure = match () {
            () if !is_pure || nodes().any(|id| !has_step(id) && has_effect(id)) => "the function has an effect",
            () if blocks.iter().any(|block| block.handler.is_some()) => "the function has a trap",
            () if facts.chain([result]).any(|fact| fact.maybe_unset) => NO_VALUE,
            () if !result.kinds.is_numeric() && !result.kinds.is_text() => "the function may give numbers or text",
            () if !nodes().all(has_step) => "the function has a step that is not fused",
            () if !self.has_plain_loops() => "a branch in the function goes into a loop",
            () => return Ok(()),
        };
        Err(failure)
    }
}
