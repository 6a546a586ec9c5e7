//! Puts the nodes of a function without branches in the place of a call on whole arguments. The entry
//! point is [`inline`].
//!
//! Each such node remembers its call, so that an error shows the same stack as at `-O0`.

use super::Graph;
use crate::flow::conduct::reader;
use crate::flow::{
    Block, Callee, Exit, Form, InlinedCall, Liveness, Node, NodeId, Op, Operand, Origin, Program, Routine, Variable,
    cycles,
};
use crate::infer::{Inference, Instance};
use carrier_runtime::language::ranks::{Declared, Rank, Reach};
use std::collections::{BTreeSet, HashMap};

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

pub fn inline(graph: &mut Graph) {
    for _ in 0..MAX_ROUNDS {
        let (sites, mut has_changed) = (Sites::find(graph), false);
        graph.change(|program| {
            has_changed = sites.inline(program);
            has_changed
        });
        if !has_changed {
            return;
        }
    }
}

/// The calls whose ranks allow it.
struct Sites {
    /// By caller: each node, with its callee.
    calls: Vec<HashMap<NodeId, usize>>,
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
    let exported = program.exports.iter().flat_map(|export| {
        let records = export.records.iter().flat_map(|records| [records.routine, records.applied]);
        records.chain(export.applied).chain([export.routine])
    });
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

/// Whether a routine is straight, and its variables can be a caller's.
fn can_be_inlined(program: &Program, routine: &Routine) -> bool {
    let is_bound = |local: &Variable| [routine.left, routine.right].contains(&Some(*local));
    let reads_no_unset_local = || Liveness::of(program, routine).live_in[0].intersection(&routine.locals).all(is_bound);
    // An inner function knows a variable by its name, which only a direct or a derived function has to itself.
    let hides_no_name = routine.origin != Origin::Definition || routine.effects.exposed.is_empty();
    routine.origin != Origin::File
        && routine.straight_path().is_some()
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
    fn inline(&self, program: &mut Program) -> bool {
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
            if self.calls[number].values().any(|callee| inlinable.contains(callee)) {
                self.inline_into(program, number, &inlinable);
            }
            let routine = &program.routines[number];
            let is_short = routine.nodes.len() <= TINY || routine.nodes.len() * (uses[number].max(1) - 1) <= max_growth;
            if is_short && uses[number] > 0 && !recursive.contains(&number) && can_be_inlined(program, routine) {
                inlinable.insert(number);
            }
        }
        let has_changed = program.inlined_calls.len() > calls_before;
        if has_changed {
            empty_the_unused(program);
        }
        has_changed
    }

    fn inline_into(&self, program: &mut Program, number: usize, inlinable: &BTreeSet<usize>) {
        let mut caller = program.routines[number].clone();
        let (mut locals, mut exposed, mut size) = (Vec::new(), Vec::new(), caller.nodes.len());
        caller.rebuild(|nodes, id, node| {
            let callee = self.calls[number].get(&id).filter(|callee| inlinable.contains(callee));
            match callee.filter(|&&callee| size + program.routines[callee].nodes.len() <= MAX_NODES) {
                Some(&callee) => {
                    size += program.routines[callee].nodes.len();
                    exposed.extend(&program.routines[callee].effects.exposed);
                    Splice::new(program, callee, &node, &mut locals).run(nodes, &node)
                }
                None if matches!(node.op, Op::Show { value: Routine::NO_VALUE, .. }) => Routine::NO_VALUE,
                None => node.push_to(nodes),
            }
        });
        caller.locals.extend(locals);
        caller.effects.exposed.extend::<Vec<Variable>>(exposed);
        program.routines[number] = caller;
    }
}

/// A routine keeps its number, by which errors name it.
fn empty_the_unused(program: &mut Program) {
    let used: BTreeSet<usize> = post_order(program).into_iter().collect();
    for (_, routine) in program.routines.iter_mut().enumerate().filter(|(number, _)| !used.contains(number)) {
        (routine.nodes, routine.blocks) = (Vec::new(), vec![Block::new(0..0, Exit::Return, false)]);
        routine.tail_calls.clear();
    }
}

/// One copy of a function's nodes.
struct Splice<'a> {
    program: &'a mut Program,
    callee: Routine,
    renamed: HashMap<Variable, Variable>,
    /// The new number of each call that the function's own nodes come from. `None` stands for the function.
    calls: HashMap<Option<usize>, usize>,
}

impl<'a> Splice<'a> {
    fn new(program: &'a mut Program, number: usize, call: &Node, locals: &mut Vec<Variable>) -> Self {
        let callee = program.routines[number].clone();
        let private = callee.locals.difference(&callee.effects.exposed);
        let renamed: HashMap<Variable, Variable> =
            private.map(|&local| (local, program.variable_like(local))).collect();
        locals.extend(renamed.values().chain(&callee.effects.exposed));
        program.inlined_calls.push(InlinedCall { callee: number, span: call.span, mark: call.mark, within: call.call });
        let calls = HashMap::from([(None, program.inlined_calls.len() - 1)]);
        Self { program, callee, renamed, calls }
    }

    fn variable(&self, variable: Variable) -> Variable {
        self.renamed.get(&variable).copied().unwrap_or(variable)
    }

    fn call(&mut self, own: Option<usize>) -> usize {
        if let Some(&known) = self.calls.get(&own) {
            return known;
        }
        let inner = self.program.inlined_calls[own.expect("the function's own call is known")];
        let within = Some(self.call(inner.within));
        self.program.inlined_calls.push(InlinedCall { within, ..inner });
        *self.calls.entry(own).or_insert(self.program.inlined_calls.len() - 1)
    }

    /// Whether a variable can do without a place, as it has only one value and nothing changes that.
    fn is_one_value(&self, variable: Variable, assignments: usize) -> bool {
        let assigned = self.callee.nodes.iter().filter(|node| node.op.assigns() == Some(variable));
        self.renamed.contains_key(&variable) && assigned.count() == assignments
    }

    /// Gives the result. Like the arguments, it counts as named: a call computes them in full.
    fn run(&mut self, nodes: &mut Vec<Node>, call: &Node) -> NodeId {
        let mut values: HashMap<Variable, NodeId> = HashMap::new();
        let parameters = self.callee.left.into_iter().chain(self.callee.right);
        for (parameter, argument) in parameters.zip(call.op.arguments()) {
            if self.is_one_value(parameter, 0) {
                nodes[argument].is_named = true;
                values.insert(parameter, argument);
            } else {
                call.with(Op::Store(self.variable(parameter), argument)).push_to(nodes);
            }
        }
        let is_argument = |result| [self.callee.left, self.callee.right].contains(&Some(result));
        let result = self.callee.result.filter(|&result| !is_argument(result) && self.is_one_value(result, 1));
        let path = self.callee.straight_path().expect("the function is straight");
        let own: Vec<NodeId> = path.into_iter().flat_map(|at| self.callee.blocks[at].nodes.clone()).collect();
        let mut moved = vec![Routine::NO_VALUE; self.callee.nodes.len()];
        for id in own {
            let mut node = self.callee.nodes[id].clone();
            node.op.arguments_mut().into_iter().for_each(|argument| *argument = moved[*argument]);
            moved[id] = match node.op {
                Op::Load(variable) if let Some(&value) = values.get(&variable) => value,
                Op::Store(variable, value) if Some(variable) == result => {
                    nodes[value].is_named = true;
                    *values.entry(variable).or_insert(value)
                }
                _ => {
                    node.op.variable_mut().into_iter().for_each(|variable| *variable = self.variable(*variable));
                    Node { call: Some(self.call(node.call)), ..node }.push_to(nodes)
                }
            };
        }
        self.callee.result.map_or(Routine::NO_VALUE, |result| {
            values.get(&result).copied().unwrap_or_else(|| call.with(Op::Load(self.variable(result))).push_to(nodes))
        })
    }
}
