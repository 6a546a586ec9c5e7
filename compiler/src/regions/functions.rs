//! Which defined functions can be part of a region, and in what form.
//!
//! One can if all of it streams, with whatever it calls, but for its [rare paths](super::exits). A short
//! one with no other branch is **inlined**: its graph is evaluated on the delayed arguments. Any other is a
//! [`Procedure`].
//!
//! A function that is only called on whole arguments may assign scalars of its callers. They are its **state**:
//! further arguments and results, which reach their variables once the region has succeeded. So are its callers'
//! arrays, if it only changes their leaves. A whole recursion works on one copy of each.

use super::exits::HAS_EFFECT;
use super::graph::Inlined;
use super::procedure::Procedure;
use super::{Fusion, Origin, Planner, Reason};
use crate::fact::Fact;
use crate::flow::{NodeId, Op, Variable, cycles};
use crate::infer::InstanceId;
use carrier_runtime::language::scalar::Kind;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

#[derive(Default)]
pub struct Functions {
    /// Of the instances that must be called.
    refusals: HashMap<InstanceId, Reason>,
    /// The recursive instances, each with the number of its cycle.
    cycles: HashMap<InstanceId, usize>,
    states: HashMap<InstanceId, Vec<Variable>>,
    /// Of those that fuse, but whose routine is better for one call on whole arguments.
    reasons_to_call: HashMap<InstanceId, Reason>,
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

        self.functions.states = self.find_states();

        let mut pending: BTreeSet<InstanceId> = all.iter().copied().filter(|id| callers.contains_key(id)).collect();
        while let Some(id) = pending.pop_last() {
            let planner = Planner::new(self, id, true);
            let (verdict, reason_to_call) = (planner.check_function(), planner.reason_to_call());
            self.functions.reasons_to_call.extend(reason_to_call.map(|reason| (id, reason)));
            // A callee's effect may turn a block that does not stream into an exit, so callers are judged anew.
            let known = self.refusal(id);
            if let Err(reason) = verdict
                && (known.is_none() || (reason == HAS_EFFECT && known != Some(reason)))
            {
                self.functions.refusals.insert(id, reason);
                pending.extend(callers[&id].iter().filter(|caller| callers.contains_key(caller)));
            }
        }
    }

    fn find_states(&self) -> HashMap<InstanceId, Vec<Variable>> {
        let (program, inference) = (self.analysed.program, self.analysed.inference);
        let state = |&id: &InstanceId| {
            let instance = &inference.instances[id];
            let effects = &program.routines[instance.routine].effects;
            let assigned = || effects.assigned.iter().copied().filter(|&variable| !program.is_shy_flag(variable));
            let nodes = &program.routines[instance.routine].nodes;
            let keeps_its_shape = |variable: Variable| {
                nodes.iter().all(|node| node.op.assigns() != Some(variable) || matches!(node.op, Op::Amend { .. }))
            };
            let fits = |variable: Variable| {
                let ever = instance.body.variables[&variable];
                let is_simple = ever.ranks.single().is_some_and(|rank| rank.implicit == 0);
                let is_fit_array = is_simple && keeps_its_shape(variable);
                (ever.is_scalar() || is_fit_array) && !ever.maybe_unset && self.kind_of_state(id, variable).is_some()
            };
            (assigned().next().is_some() && assigned().all(fits)).then(|| (id, assigned().collect()))
        };
        let mut states: HashMap<InstanceId, Vec<Variable>> = inference.reachable.iter().filter_map(state).collect();
        for &caller in &inference.reachable {
            let planner = Planner::new(self, caller, false);
            let for_each_cell = planner.body.callees.iter().filter(|((id, _), _)| !planner.is_direct_call(*id));
            for_each_cell.for_each(|(_, callee)| _ = states.remove(callee));
        }
        states
    }

    pub fn state(&self, id: InstanceId) -> &[Variable] {
        self.functions.states.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Those variables of a function's state that are arrays.
    pub fn changed_arrays(&self, id: InstanceId) -> impl Iterator<Item = Variable> {
        let facts = &self.analysed.inference.instances[id].body.variables;
        self.state(id).iter().copied().filter(move |variable| facts[variable].may_be_array())
    }

    /// The kind that a variable of a function's state has at its return.
    pub fn kind_of_state(&self, id: InstanceId, variable: Variable) -> Option<Kind> {
        let instance = &self.analysed.inference.instances[id];
        let place =
            self.analysed.program.routines[instance.routine].effects.free.iter().position(|&it| it == variable)?;
        let fact = instance.exit.as_ref()?.free[place];
        match fact.kinds.likely().list()[..] {
            [kind] if kind.is_numeric() => Some(if fact.is_scalar() { kind.max(Kind::Int) } else { kind }),
            _ => None,
        }
    }

    pub(super) fn reason_to_call(&self, id: InstanceId) -> Option<Reason> {
        self.functions.reasons_to_call.get(&id).copied()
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
    /// Whether a call may have the arrays of its function's state. One that is not this function's state too is
    /// copied, which is only worth it for the one recursion that an array is made for.
    pub(super) fn may_lend_arrays(&self, id: NodeId, callee: InstanceId) -> bool {
        let is_top = self.instance.routine == self.fusion.analysed.program.top;
        let arguments = self.routine.nodes[id].op.arguments();
        let mut next = self.fusion.analysed.inference.instances[callee].body.callees.values();
        let starts_a_recursion = next.any(|&next| self.fusion.is_recursive(next));
        self.fusion.changed_arrays(callee).all(|array| {
            if self.inlining && self.fusion.state(self.id).contains(&array) {
                return !arguments.iter().any(|&argument| self.routine.nodes[argument].op == Op::Load(array));
            }
            starts_a_recursion && (is_top || self.routine.locals.contains(&array)) && !self.routine.block_of(id).repeats
        })
    }

    /// Whether a tail call that passes an array can lead back here. Only a routine lets go of its arrays first.
    fn passes_arrays_on_for_ever(&self, id: NodeId) -> bool {
        self.routine.tail_calls.contains(&id)
            && self.fusion.call_each_other(self.id, self.body.callees[&(id, 0)])
            && self.routine.nodes[id].op.arguments().into_iter().any(|argument| {
                let is_computed = self.is_application(argument) && !self.known(Origin::Node(argument)).is_small();
                is_computed && self.body.value(argument).may_be_array()
            })
            && self.fusion.analysed.program.tail_calls_lead(self.routine.nodes[id].op.calls(), self.instance.routine)
    }

    fn reason_to_call(&self) -> Option<Reason> {
        let mut nodes = self.exits().kept.iter().flat_map(|&at| self.routine.blocks[at].nodes.clone());
        match () {
            () if self.may_leave_late() => Some("the function may have an effect after its work"),
            () if nodes.clone().any(|id| self.replaces_cells(id)) => Some("the function replaces rows in place"),
            () if self.fusion.is_recursive(self.id) => None,
            () => nodes.any(|id| self.calls_a_kernel(id)).then_some("the function has a step that is not fused"),
        }
    }

    fn check_function(&self) -> Result<(), Reason> {
        const NO_VALUE: Reason = "the function may lack a value";
        let routine = self.routine;
        let result = self.instance.exit.as_ref().ok_or(NO_VALUE)?.values[1];
        let nodes = || self.exits().kept.iter().flat_map(|&at| routine.blocks[at].nodes.clone());
        let mut facts = nodes().filter_map(|id| self.body.facts[id]).chain(self.captures(self.id).map(|it| it.1));
        let may_copy = |id| self.replaces_cells(id) && !self.fusion.is_recursive(self.id);
        let has_step = |id| self.streams(id) || self.changes_own_array(id) || may_copy(id) || self.calls_a_kernel(id);
        let failure = match () {
            () if routine.locals.iter().any(|local| local.setting().is_some()) => HAS_EFFECT,
            () if !self.has_only_rare_effects() => HAS_EFFECT,
            () if result.maybe_unset || facts.any(|fact: Fact| fact.maybe_unset) => NO_VALUE,
            () if !result.kinds.is_numeric() && !result.kinds.is_text() => "the function may give numbers or text",
            () if !nodes().all(has_step) => "the function has a step that is not fused",
            () if !self.has_plain_loops() => "a branch in the function goes into a loop",
            () if nodes().any(|id| self.passes_arrays_on_for_ever(id)) => "its tail calls pass arrays on",
            () => return Ok(()),
        };
        Err(failure)
    }
}
