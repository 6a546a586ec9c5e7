//! Follows something about values through variables, branches and calls, to a fixed point. The
//! entry point is [`follow`].
//!
//! A state lists only the variables that ever hold a notable value, so that the work stays small
//! in a large program.

use super::node::{Known, Node};
use crate::flow::{Exit, Form, Op, Variable};
use crate::infer::InstanceId;
use carrier_runtime::language::ranks::Reach;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// What is said of a value. The default is the least, and `join` only ever rises.
pub trait Trace: Copy + Default + PartialEq {
    /// Whether it holds of each part of the value too, and so goes into and out of calls on cells.
    const HOLDS_OF_CELLS: bool;

    fn join(self, other: Self) -> Self;

    fn is_notable(self) -> bool;

    /// As the function sees it whose argument it is.
    fn passed(self) -> Self {
        self
    }
}

/// Gives a node's trace from those of the nodes before it, and from that of its variable or of its
/// callee's result, if there is one.
pub type Rule<'a, T> = &'a dyn Fn(Node, &[T], Option<T>) -> T;

#[derive(Clone, Default)]
struct State<T>(BTreeMap<Variable, T>);

impl<T: Trace> State<T> {
    fn get(&self, variable: Variable) -> T {
        self.0.get(&variable).copied().unwrap_or_default()
    }

    /// Says whether anything rose.
    fn absorb(&mut self, others: impl IntoIterator<Item = (Variable, T)>) -> bool {
        others.into_iter().fold(false, |rose, (variable, other)| {
            let (before, after) = (self.get(variable), self.get(variable).join(other));
            self.0.insert(variable, after);
            rose || before != after
        })
    }

    fn items(&self) -> impl Iterator<Item = (Variable, T)> {
        self.0.iter().map(|(&variable, &trace)| (variable, trace))
    }
}

#[derive(Default)]
struct Summary<T> {
    entry: State<T>,
    exit: State<T>,
    callers: BTreeSet<InstanceId>,
}

struct Solver<'a, T> {
    known: Known<'a>,
    rule: Rule<'a, T>,
    summaries: HashMap<InstanceId, Summary<T>>,
    listed: BTreeSet<Variable>,
    stale: BTreeSet<InstanceId>,
}

/// For each instance, the trace of each node.
pub fn follow<T: Trace>(known: Known, rule: Rule<T>) -> HashMap<InstanceId, Vec<T>> {
    let mut solver = Solver { known, rule, summaries: HashMap::new(), listed: BTreeSet::new(), stale: BTreeSet::new() };
    let mut traces = HashMap::new();
    // What went into a variable before it was listed has been lost, so that takes another round.
    loop {
        let listed = solver.listed.len();
        solver.summaries.clear();
        solver.stale.extend(known.instances());
        while let Some(instance) = solver.stale.pop_first() {
            traces.insert(instance, solver.instance(instance));
        }
        if solver.listed.len() == listed {
            return traces;
        }
    }
}

impl<T: Trace> Solver<'_, T> {
    fn lists(&mut self, variable: Variable, trace: T) -> bool {
        self.listed.extend((trace.is_notable() && variable.setting().is_none()).then_some(variable));
        self.listed.contains(&variable)
    }

    fn instance(&mut self, instance: InstanceId) -> Vec<T> {
        let (known, routine) = (self.known, self.known.routine(instance));
        let (mut traces, mut starts) = (vec![T::default(); routine.nodes.len()], vec![None; routine.blocks.len()]);
        starts[0] = Some(self.summaries.entry(instance).or_default().entry.clone());
        let mut pending = BTreeSet::from([0]);
        while let Some(at) = pending.pop_first() {
            let (block, mut state) = (&routine.blocks[at], starts[at].clone().expect("a pending block has a state"));
            for node in block.nodes.clone().map(|id| Node { known, instance, id }).take_while(|node| node.runs()) {
                traces[node.id] = self.step(node, &traces, &mut state);
            }
            let summary = self.summaries.entry(instance).or_default();
            if matches!(block.exit, Exit::Return) && summary.exit.absorb(state.items()) {
                self.stale.extend(&summary.callers);
            }
            for next in block.exit.successors().into_iter().chain(block.handler) {
                if starts[next].as_mut().is_none_or(|start| start.absorb(state.items())) {
                    starts[next].get_or_insert_with(|| state.clone());
                    pending.insert(next);
                }
            }
        }
        traces
    }

    fn step(&mut self, node: Node, traces: &[T], state: &mut State<T>) -> T {
        let given = match *node.op() {
            Op::Load(variable) => self.listed.contains(&variable).then(|| state.get(variable)),
            Op::Store(variable, value) => {
                // `N←N+X` is notable only once N is known.
                node.other(value).op().arguments().into_iter().for_each(|id| _ = self.lists(variable, traces[id]));
                if self.lists(variable, traces[value]) {
                    state.0.insert(variable, traces[value]);
                }
                None
            }
            Op::Amend { variable, .. } | Op::Scatter { variable, .. } => Some(state.get(variable)),
            _ => (0..2).filter_map(|operand| self.call(node, operand, traces, state)).reduce(T::join),
        };
        (self.rule)(node, traces, given)
    }

    /// Gives the trace of the result, if it is the node's own.
    fn call(&mut self, node: Node, operand: usize, traces: &[T], state: &mut State<T>) -> Option<T> {
        let instance = *node.body().callees.get(&(node.id, operand))?;
        let callee = self.known.routine(instance);
        let (arguments, is_whole) = match *node.op() {
            Op::Apply { ref form, left, right } => {
                let takes_all = matches!(form, Form::Plain(f) if f.reach == Reach::Declared);
                ([left, Some(right)], takes_all && !callee.signature.is_bounded())
            }
            _ => ([None; 2], true),
        };
        let passes = is_whole || T::HOLDS_OF_CELLS;
        let mut entry: Vec<(Variable, T)> =
            state.items().filter(|(variable, _)| callee.effects.free.contains(variable)).collect();
        for (variable, argument) in [callee.left, callee.right].into_iter().zip(arguments).filter(|_| passes) {
            if let Some((variable, argument)) = variable.zip(argument)
                && self.lists(variable, traces[argument])
            {
                entry.push((variable, traces[argument].passed()));
            }
        }
        let summary = self.summaries.entry(instance).or_default();
        summary.callers.insert(node.instance);
        if summary.entry.absorb(entry) {
            self.stale.insert(instance);
        }
        state.0.extend(summary.exit.items().filter(|(variable, _)| callee.effects.assigned.contains(variable)));
        callee.result.filter(|result| passes && self.listed.contains(result)).map(|result| summary.exit.get(result))
    }
}
