//! Puts a function's nodes in the place of a call on whole arguments. The entry points are [`inline`] and
//! [`inline_with_branches`].
//!
//! Each such node remembers its call, so that an error shows the same stack as at `-O0`.

mod splice;

use super::{Graph, rename};
use crate::flow::conduct::reader;
use crate::flow::{Callee, Form, Liveness, Node, NodeId, Op, Operand, Origin, Program, Routine, Variable, cycles};
use crate::infer::{Inference, Instance};
use carrier_runtime::language::ranks::{Declared, Rank, Reach};
use splice::Splice;
use std::collections::{BTreeMap, BTreeSet};

/// A function of so few nodes is inlined however often it is called.
const TINY: usize = 24;
/// How many nodes the further copies of any other may have in all.
const MAX_GROWTH: usize = 300;
/// The same in a program that reads a file, which streams only through the calls that are inlined.
const MAX_GROWTH_WITH_FILES: usize = 4000;
/// No routine grows past this.
const MAX_NODES: usize = 10_000;
/// One round can give an inner call the ranks that make it a call on whole arguments.
const MAX_ROUNDS: usize = 3;

/// Takes the functions that have no branch.
pub fn inline(graph: &mut Graph) {
    inline_those(graph, |_, routine| routine.straight_path().is_some());
}

/// These cut their caller's block in two, and a file streams only within one block. So they wait for the batches.
pub fn inline_with_branches(graph: &mut Graph) {
    if inline_those(graph, gains_by_it) {
        rename(graph);
    }
}

type Choice = fn(&Program, &Routine) -> bool;

/// Says whether any call has gone.
fn inline_those(graph: &mut Graph, is_wanted: Choice) -> bool {
    let has_work = |graph: &Graph| {
        let program = graph.program();
        program.routines.iter().flat_map(callees).any(|callee| is_wanted(program, &program.routines[callee]))
    };
    let round = |_: &usize| {
        has_work(graph) && {
            let sites = Sites::find(graph);
            graph.change(|program| sites.inline(program, is_wanted))
        }
    };
    (0..MAX_ROUNDS).take_while(round).count() > 0
}

/// The calls whose ranks allow it.
struct Sites {
    /// By caller: each node, with its callee.
    calls: Vec<BTreeMap<NodeId, usize>>,
    /// The routines that can run, each after those that it calls unless they call it.
    order: Vec<usize>,
}

/// The callee, if a node calls it just once, on its arguments as they are, and needs no check of its result.
fn whole_call(program: &Program, inference: &Inference, caller: &Instance, id: NodeId) -> Option<usize> {
    let nodes = &program.routines[caller.routine].nodes;
    let (left, right) = match nodes[id].op {
        Op::Niladic(Callee::Defined(_)) => (None, None),
        Op::Apply { form: Form::Plain(Operand { datum: 0, reach: Reach::Declared, .. }), left, right } => {
            (left, Some(right))
        }
        _ => return None,
    };
    let callee = &inference.instances[*caller.body.callees.get(&(id, 0))?];
    let (routine, result) = (&program.routines[callee.routine], callee.exit.as_ref()?.values[1]);
    let is_one_cell = |rank: Option<Rank>, declared: Declared| {
        !routine.signature.is_bounded() || rank == Some(Rank::simple(declared.base.into()))
    };
    let fits = |argument: Option<NodeId>, declared| {
        argument.is_none_or(|id| is_one_cell(caller.body.value(id).ranks.single(), declared))
    };
    let gives_enough = match routine.result {
        Some(_) => !result.maybe_unset && is_one_cell(result.ranks.single(), routine.signature.result),
        None => matches!(nodes.get(nodes[id].last_use), Some(Node { op: Op::Show { value, .. }, .. }) if *value == id),
    };
    (fits(left, routine.signature.left) && fits(right, routine.signature.right) && gives_enough)
        .then_some(callee.routine)
}

fn callees(routine: &Routine) -> impl Iterator<Item = usize> {
    routine.nodes.iter().flat_map(|node| node.op.calls())
}

/// The routines that the top level or a host can get to, callees first.
fn post_order(program: &Program) -> Vec<usize> {
    let exported = program.exports.iter().flat_map(|export| export.routines());
    let mut pending: Vec<(usize, bool)> = exported.chain([program.top]).map(|root| (root, false)).collect();
    let (mut order, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some((number, is_done)) = pending.pop() {
        if is_done {
            order.push(number);
        } else if seen.insert(number) {
            pending.push((number, true));
            pending.extend(callees(&program.routines[number]).map(|callee| (callee, false)));
        }
    }
    order
}

/// A function with branches is better left whole if it can be a procedure, whose arrays lie in its frame. One that
/// changes its callers' arrays cannot, and one with no loop gains little by it.
fn gains_by_it(program: &Program, routine: &Routine) -> bool {
    let is_foreign = |variable: Variable| !routine.locals.contains(&variable) && !program.is_shy_flag(variable);
    let ops = || routine.nodes.iter().map(|node| &node.op);
    let has_effects = routine.result.is_none() || ops().filter_map(Op::assigns).any(is_foreign);
    let has_loop = routine.blocks.iter().any(|block| block.repeats);
    (has_effects && !has_loop) || ops().filter_map(Op::changes).any(is_foreign)
}

/// Whether a routine's variables and errors can be a caller's.
fn can_be_inlined(program: &Program, routine: &Routine) -> bool {
    let is_bound = |local: &Variable| [routine.left, routine.right].contains(&Some(*local));
    let reads_no_unset_local = || Liveness::of(program, routine).live_in[0].intersection(&routine.locals).all(is_bound);
    // An inner function knows a variable by its name, which a function with a header may share with its caller.
    let hides_no_name = routine.origin != Origin::Definition || routine.effects.exposed.is_empty();
    routine.blocks.iter().all(|block| block.handler.is_none())
        && routine.locals.iter().all(|local| local.setting().is_none())
        && hides_no_name
        && reads_no_unset_local()
}

impl Sites {
    fn find(graph: &Graph) -> Self {
        let (program, inference) = (graph.program(), graph.inference());
        let of_routine = |(routine, instances): (&Routine, Vec<&Instance>)| {
            let site = |id: NodeId| {
                let running = instances.iter().filter(|instance| instance.body.facts[id].is_some());
                let callee = running.map(|instance| whole_call(program, inference, instance, id));
                Some((id, callee.reduce(Option::and)??))
            };
            (0..routine.nodes.len()).filter_map(site).collect()
        };
        let calls = program.routines.iter().zip(graph.instances()).map(of_routine).collect();
        Self { calls, order: post_order(program) }
    }

    /// Says whether any call has gone.
    fn inline(&self, program: &mut Program, is_wanted: Choice) -> bool {
        let live = || self.order.iter().map(|&number| &program.routines[number]);
        let all = self.order.iter().copied().collect();
        let recursive: BTreeSet<usize> =
            cycles(&all, |number| callees(&program.routines[number]).collect()).into_iter().flatten().collect();
        let mut uses = vec![0; program.routines.len()];
        live().flat_map(callees).for_each(|callee| uses[callee] += 1);
        let reads_files = live().flat_map(|routine| &routine.nodes).any(|node| reader(&node.op).is_some());
        let max_growth = if reads_files { MAX_GROWTH_WITH_FILES } else { MAX_GROWTH };

        let (mut inlinable, calls_before) = (BTreeSet::new(), program.inlined_calls.len());
        for &number in &self.order {
            let (mut size, mut calls) = (program.routines[number].nodes.len(), self.calls[number].clone());
            calls.retain(|_, callee| {
                size += if inlinable.contains(callee) { program.routines[*callee].nodes.len() } else { 0 };
                inlinable.contains(callee) && size <= MAX_NODES
            });
            if !calls.is_empty() {
                Splice::run(program, number, &calls);
            }
            let routine = &program.routines[number];
            let is_short = routine.nodes.len() <= TINY || routine.nodes.len() * (uses[number].max(1) - 1) <= max_growth;
            let is_called = uses[number] > 0 && !recursive.contains(&number);
            if is_short && is_called && is_wanted(program, routine) && can_be_inlined(program, routine) {
                inlinable.insert(number);
            }
        }
        let has_changed = program.inlined_calls.len() > calls_before;
        if has_changed {
            empty_the_unused(program);
        }
        has_changed
    }
}

fn empty_the_unused(program: &mut Program) {
    let used: BTreeSet<usize> = post_order(program).into_iter().collect();
    for (_, routine) in program.routines.iter_mut().enumerate().filter(|(number, _)| !used.contains(number)) {
        routine.clear();
    }
}
