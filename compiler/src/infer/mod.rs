//! Whole-program inference of rank, implicit datum rank and element type. The entry point is [`settle`].
//!
//! A function gets one [`Instance`] for each signature that it is called with: the facts about its
//! arguments and about the variables that it takes from its callers. An instance is analysed again
//! whenever the summary of one that it calls grows, until nothing changes.

mod analysis;
mod application;
mod exports;
mod marks;
mod pairing;
pub mod records;
mod rules;
mod specialise;
pub mod verify;

pub use crate::fact::{Fact, Kinds, Ranks};
pub use exports::Exported;
pub use rules::{Described, Plan, primitive_kinds};

use crate::flow::{self, Exit, NodeId, Variable};
use crate::goal::Goal;
use crate::source::{self, Diagnostic, Source};
use crate::syntax::ast;
use carrier_runtime::language::ranks::{Declared, Rank};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Further signatures of a function share one instance, which keeps compile time linear.
const MAX_INSTANCES: usize = 10;
/// The same while there are records, as no instance can take those of different fields.
const MAX_INSTANCES_WITH_RECORDS: usize = 100;

pub type InstanceId = usize;

/// The facts at the start or at the end of a call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Boundary {
    /// At the start, the left and the right argument. At the end, nothing and the result.
    pub values: [Fact; 2],
    /// In the order of the routine's free variables.
    pub free: Vec<Fact>,
}

impl Boundary {
    fn join(&self, other: &Self) -> Self {
        let free = self.free.iter().zip(&other.free).map(|(&a, &b)| a | b).collect();
        Self { values: [0, 1].map(|side| self.values[side] | other.values[side]), free }
    }
}

#[derive(Default)]
pub struct Instance {
    pub routine: usize,
    pub entry: Boundary,
    /// `None` while no call is known to return.
    pub exit: Option<Boundary>,
    pub body: Body,
    callers: BTreeSet<InstanceId>,
}

/// What one analysis of an instance found.
#[derive(Default)]
pub struct Body {
    /// For each node that runs: its value, before the check that there is one. For an indexed
    /// assignment, the variable before it.
    pub facts: Vec<Option<Fact>>,
    /// For each block: whether it starts, and whether it gets to its exit.
    pub reached: Vec<(bool, bool)>,
    /// The instance that a node calls, by the number of its operand.
    pub callees: HashMap<(NodeId, usize), InstanceId>,
    /// All that each variable holds during a call.
    pub variables: HashMap<Variable, Fact>,
    /// Calls that can change the rank of a variable.
    pub reranking: BTreeSet<NodeId>,
    /// Nodes that fail whenever they run.
    errors: HashMap<NodeId, Diagnostic>,
    /// Nodes that use records wrongly, which is an error when compiling.
    pub misuses: BTreeMap<NodeId, Diagnostic>,
}

impl Body {
    /// The fact about a node that runs, as its users see it.
    pub fn value(&self, node: NodeId) -> Fact {
        self.facts[node].map_or(Fact::UNKNOWN, Fact::checked)
    }
}

pub struct Inference {
    pub instances: Vec<Instance>,
    /// The instances that the program can call, after the top level's.
    pub reachable: Vec<InstanceId>,
    /// For each routine, the instances to show: the reachable ones, or else one for any arguments.
    pub shown: Vec<Vec<InstanceId>>,
    /// For each of the program's exports.
    pub exports: Vec<Exported>,
}

/// The program's graph and its facts.
pub fn settle(tree: &ast::Program, source: &Source, goal: &Goal) -> source::Result<(flow::Program, Inference)> {
    let mut program = flow::build(tree, source, goal)?;
    let mut inference = infer(&program, goal);
    if specialise::specialise(&mut program, &inference, source) {
        inference = infer(&program, goal);
    }
    Ok((program, inference))
}

pub fn infer(program: &flow::Program, goal: &Goal) -> Inference {
    let mut solver = Solver {
        program,
        instances: Vec::new(),
        by_routine: vec![Vec::new(); program.routines.len()],
        stale: BTreeSet::new(),
    };
    let at_start = |variable: &Variable| match goal {
        Goal::Entry(known) => match known.variables.get(&program.names[variable.0]) {
            Some(fact) if fact.record.is_some() && !program.has_records => Fact::UNKNOWN,
            fact => fact.copied().unwrap_or(Fact::UNSET),
        },
        _ => Fact::UNSET,
    };
    let free = program.routines[program.top].effects.free.iter().map(at_start).collect();
    let top = solver.solve(program.top, Boundary { free, ..Boundary::default() });
    let exports = exports::exports(&mut solver, top);
    let mut reachable: Vec<InstanceId> =
        [top].into_iter().chain(exports.iter().flat_map(Exported::instances)).collect();
    let mut shown = vec![Vec::new(); program.routines.len()];
    let (mut seen, mut next) = (BTreeSet::from_iter(reachable.iter().copied()), 0);
    while let Some(&id) = reachable.get(next) {
        let callees: BTreeSet<InstanceId> = solver.instances[id].body.callees.values().copied().collect();
        reachable.extend(callees.into_iter().filter(|&callee| seen.insert(callee)));
        shown[solver.instances[id].routine].push(id);
        next += 1;
    }
    // Functions that nothing calls get instances of their own.
    solver.start_afresh();
    for (number, routine) in program.routines.iter().enumerate() {
        if shown[number].is_empty() {
            let any = |declared: Declared| {
                Fact::new(
                    if declared.is_bounded() { Ranks::one(Rank::simple(declared.base.into())) } else { Ranks::UNKNOWN },
                    Kinds::ANY,
                )
            };
            let values = [routine.signature.left, routine.signature.right].map(any);
            shown[number]
                .push(solver.solve(number, Boundary { values, free: vec![Fact::UNKNOWN; routine.effects.free.len()] }));
        }
    }
    Inference { instances: solver.instances, reachable, shown, exports }
}

impl Inference {
    /// The rank of the results of the instance that a node calls, if they all have one.
    pub fn result_rank(&self, body: &Body, id: NodeId, operand: usize) -> Option<Rank> {
        self.instances[*body.callees.get(&(id, operand))?].exit.as_ref()?.values[1].ranks.single()
    }

    /// An application's plan for each rank that its arguments can have, if those are known.
    pub fn plans(
        &self,
        program: &flow::Program,
        instance: &Instance,
        id: NodeId,
    ) -> Option<Vec<carrier_runtime::language::error::Result<Plan>>> {
        let (flow::Op::Apply { form, left, right }, body) =
            (&program.routines[instance.routine].nodes[id].op, &instance.body)
        else {
            return None;
        };
        let describe = |number: usize, operand: &flow::Operand| {
            let described = Described::new(program, operand, self.result_rank(body, id, number));
            let folds = number == 0 && !matches!(form, flow::Form::Plain(_) | flow::Form::Outer(..));
            if described.result.is_some() || described.signature.is_bounded() || operand.primitive().is_some() || folds
            {
                Ok(described)
            } else {
                Err(())
            }
        };
        let (form, rights) = (form.try_map(describe).ok()?, body.value(*right).ranks.known()?);
        let lefts = left
            .map_or(Some(vec![None]), |left| Some(body.value(left).ranks.known()?.into_iter().map(Some).collect()))?;
        lefts.iter().flat_map(|&a| rights.iter().map(|&b| Plan::new(&form, a, b)).collect::<Vec<_>>()).collect()
    }

    /// The first error that the top level cannot avoid.
    pub fn certain_error(&self, program: &flow::Program) -> Option<Diagnostic> {
        let (routine, body) = (&program.routines[program.top], &self.instances[self.reachable[0]].body);
        let mut at = 0;
        loop {
            for id in routine.blocks[at].nodes.clone() {
                if body.errors.contains_key(&id)
                    || routine.nodes[id].op.calls().any(|callee| program.routines[callee].effects.stops)
                {
                    return body.errors.get(&id).cloned();
                }
            }
            match routine.blocks[at].exit {
                Exit::Goto(next) if next > at && routine.blocks[next].handler.is_none() => at = next,
                _ => return None,
            }
        }
    }
}

struct Solver<'a> {
    program: &'a flow::Program,
    instances: Vec<Instance>,
    by_routine: Vec<Vec<InstanceId>>,
    stale: BTreeSet<InstanceId>,
}

impl Solver<'_> {
    /// Later calls get new instances, which leave those so far as they are.
    fn start_afresh(&mut self) {
        self.by_routine.iter_mut().for_each(Vec::clear);
    }

    fn solve(&mut self, routine: usize, entry: Boundary) -> InstanceId {
        let id = self.instance(routine, entry);
        while let Some(stale) = self.stale.pop_last() {
            self.analyse(stale);
        }
        id
    }

    /// The instance for a signature, analysed at least once unless the call is recursive.
    fn instance(&mut self, routine: usize, entry: Boundary) -> InstanceId {
        let existing = &self.by_routine[routine];
        if let Some(&id) = existing.iter().find(|&&id| self.instances[id].entry == entry) {
            return id;
        }
        let most = if self.program.has_records { MAX_INSTANCES_WITH_RECORDS } else { MAX_INSTANCES };
        if let Some(&shared) = existing.get(most - 1) {
            let joined = self.instances[shared].entry.join(&entry);
            if joined != std::mem::replace(&mut self.instances[shared].entry, joined.clone()) {
                self.stale.insert(shared);
            }
            return shared;
        }
        let id = self.instances.len();
        self.instances.push(Instance { routine, entry, ..Instance::default() });
        self.by_routine[routine].push(id);
        self.analyse(id);
        id
    }

    fn analyse(&mut self, id: InstanceId) {
        let (body, exit) = analysis::analyse(self, id);
        let instance = &mut self.instances[id];
        instance.body = body;
        let exit = [exit, instance.exit.clone()].into_iter().flatten().reduce(|new, old| new.join(&old));
        if exit != instance.exit {
            instance.exit = exit;
            self.stale.extend(&instance.callers);
        }
    }
}
