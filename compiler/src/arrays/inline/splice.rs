//! [`Splice`]: a copy of a routine, in which the nodes and blocks of some callees stand in the place of their calls.

use crate::flow::{Block, BlockId, Exit, InlinedCall, Node, NodeId, Op, Program, Routine, Variable};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Where the copy has a value.
#[derive(Clone)]
enum Place {
    Node(NodeId),
    /// A constant or a load, which each use gets anew, as the value must outlast its block.
    Again(Node),
    /// That of a function without a result.
    Nowhere,
}

pub struct Splice<'a> {
    program: &'a mut Program,
    nodes: Vec<Node>,
    blocks: Vec<Block>,
    /// Where the open block starts.
    start: NodeId,
    /// The variables that the callees bring, and those of them that other functions see.
    locals: BTreeSet<Variable>,
    exposed: BTreeSet<Variable>,
}

impl<'a> Splice<'a> {
    /// Inlines a routine's `calls`, which are nodes with their callees.
    pub fn run(program: &'a mut Program, number: usize, calls: &BTreeMap<NodeId, usize>) {
        let mut caller = program.routines[number].clone();
        let (nodes, blocks, locals, exposed) = Default::default();
        let mut splice = Self { program, nodes, blocks, start: 0, locals, exposed };
        let (mut places, mut firsts, mut lasts) = (Vec::new(), Vec::new(), Vec::new());
        for block in &caller.blocks {
            firsts.push(splice.blocks.len());
            for id in block.nodes.clone() {
                let node = &caller.nodes[id];
                let place = match calls.get(&id) {
                    Some(&callee) => splice.call(&caller, id, callee, &mut places),
                    None if matches!(node.op, Op::Show { value, .. } if matches!(places[value], Place::Nowhere)) => {
                        Place::Nowhere
                    }
                    None => Place::Node(splice.copy(node.clone(), &places)),
                };
                places.push(place);
            }
            lasts.push(splice.blocks.len());
            splice.close(block.clone(), &places);
        }
        for last in lasts {
            splice.blocks[last].exit.successors_mut().into_iter().for_each(|next| *next = firsts[*next]);
        }
        splice.blocks.iter_mut().flat_map(|block| &mut block.handler).for_each(|handler| *handler = firsts[*handler]);
        let is_still_a_call = |id: &NodeId| !calls.contains_key(id);
        let moved = |id: NodeId| if let Place::Node(new) = places[id] { Some(new) } else { None };
        caller.tail_calls = caller.tail_calls.iter().copied().filter(is_still_a_call).filter_map(moved).collect();
        (caller.nodes, caller.blocks) = (splice.nodes, splice.blocks);
        caller.locals.extend(splice.locals);
        caller.effects.exposed.extend(splice.exposed);
        caller.find_last_uses();
        splice.program.routines[number] = caller;
    }

    fn value(&mut self, place: &Place) -> NodeId {
        match place {
            Place::Node(id) => *id,
            Place::Again(node) => node.clone().push_to(&mut self.nodes),
            Place::Nowhere => unreachable!("only a statement shows what has no value"),
        }
    }

    fn copy(&mut self, mut node: Node, places: &[Place]) -> NodeId {
        node.op.arguments_mut().into_iter().rev().for_each(|argument| *argument = self.value(&places[*argument]));
        node.push_to(&mut self.nodes)
    }

    /// Ends the open block as another ends.
    fn close(&mut self, mut like: Block, places: &[Place]) {
        like.exit.argument_mut().into_iter().for_each(|argument| *argument = self.value(&places[*argument]));
        like.nodes = std::mem::replace(&mut self.start, self.nodes.len())..self.nodes.len();
        self.blocks.push(like);
    }

    /// The same value, for uses in later blocks. `written` are the variables that may change before those.
    fn lasting(&mut self, place: &Place, written: &BTreeSet<Variable>) -> Place {
        let &Place::Node(id) = place else { return self.unless_written(place, written) };
        match self.nodes[id].op {
            Op::Constant(_) => Place::Again(self.nodes[id].clone()),
            Op::Load(variable)
                if variable.setting().is_none() && !written.contains(&variable) && self.still_holds(id) =>
            {
                Place::Again(self.nodes[id].clone())
            }
            _ => {
                let variable = self.program.variable("waiting");
                self.locals.insert(variable);
                self.nodes[id].with(Op::Store(variable, id)).push_to(&mut self.nodes);
                Place::Again(self.nodes[id].with(Op::Load(variable)))
            }
        }
    }

    /// A load that was to be repeated gets a variable of its own if its variable may now change.
    fn unless_written(&mut self, place: &Place, written: &BTreeSet<Variable>) -> Place {
        match place {
            Place::Again(Node { op: Op::Load(variable), .. }) if written.contains(variable) => {
                let id = self.value(place);
                self.lasting(&Place::Node(id), written)
            }
            _ => place.clone(),
        }
    }

    fn still_holds(&self, load: NodeId) -> bool {
        let variable = self.nodes[load].op.variable();
        self.nodes[load..].iter().all(|node| self.program.writes(&node.op).all(|written| Some(written) != variable))
    }

    /// Gives the result. Like the arguments, it counts as named: a call computes them in full.
    fn call(&mut self, caller: &Routine, id: NodeId, number: usize, places: &mut [Place]) -> Place {
        let (call, block, callee) = (&caller.nodes[id], caller.block_of(id), self.program.routines[number].clone());
        let (path, mut frame) = (callee.straight_path(), Frame::new(self, &callee, number, call));
        let mut values: HashMap<Variable, Place> = HashMap::new();
        let own_writes: BTreeSet<Variable> = &callee.effects.assigned | &callee.effects.exposed;
        for (parameter, argument) in callee.left.into_iter().chain(callee.right).zip(call.op.arguments()) {
            let argument = self.value(&places[argument]);
            self.nodes[argument].is_named = true;
            match (frame.has_one_value(&callee, parameter, 0), &path) {
                (true, Some(_)) => _ = values.insert(parameter, Place::Node(argument)),
                (true, None) => _ = values.insert(parameter, self.lasting(&Place::Node(argument), &own_writes)),
                (false, _) => _ = call.with(Op::Store(frame.variable(parameter), argument)).push_to(&mut self.nodes),
            }
        }
        let mut own = vec![Place::Nowhere; callee.nodes.len()];
        if let Some(path) = path {
            let is_argument = |result| [callee.left, callee.right].contains(&Some(result));
            let result = callee.result.filter(|&it| !is_argument(it) && frame.has_one_value(&callee, it, 1));
            for id in path.into_iter().flat_map(|at| callee.blocks[at].nodes.clone()) {
                own[id] = match callee.nodes[id].op {
                    Op::Store(variable, value) if Some(variable) == result => {
                        let value = self.value(&own[value]);
                        self.nodes[value].is_named = true;
                        values.entry(variable).or_insert(Place::Node(value)).clone()
                    }
                    _ => frame.copy(self, &callee.nodes[id], &own, &values),
                };
            }
        } else {
            for waiting in (block.nodes.start..id).filter(|&waiting| caller.nodes[waiting].last_use > id) {
                let until_its_use = &caller.nodes[id..caller.nodes[waiting].last_use.min(block.nodes.end)];
                let written =
                    until_its_use.iter().flat_map(|node| self.program.writes(&node.op)).chain(own_writes.clone());
                places[waiting] = self.lasting(&places[waiting], &written.collect());
            }
            let first: BlockId = self.blocks.len() + 1;
            self.close(Block { exit: Exit::Goto(first), ..block.clone() }, &[]);
            for inner in &callee.blocks {
                inner.nodes.clone().for_each(|id| own[id] = frame.copy(self, &callee.nodes[id], &own, &values));
                let mut exit =
                    if let Exit::Return = inner.exit { Exit::Goto(callee.blocks.len()) } else { inner.exit.clone() };
                exit.successors_mut().into_iter().for_each(|next| *next += first);
                let (call, repeats) = (Some(frame.call(self.program, inner.call)), inner.repeats || block.repeats);
                self.close(Block { exit, call, repeats, ..block.clone() }, &own);
            }
        }
        let Some(result) = callee.result else { return Place::Nowhere };
        let place = values.remove(&result).unwrap_or_else(|| Place::Again(call.with(Op::Load(frame.variable(result)))));
        Place::Node(self.value(&place))
    }
}

/// What one inlined call has in the place of its function's variables and inlined calls.
struct Frame {
    renamed: HashMap<Variable, Variable>,
    /// `None` stands for the call itself.
    calls: HashMap<Option<usize>, usize>,
}

impl Frame {
    fn new(splice: &mut Splice, callee: &Routine, number: usize, call: &Node) -> Self {
        let (program, private) = (&mut *splice.program, callee.locals.difference(&callee.effects.exposed));
        let renamed: HashMap<Variable, Variable> =
            private.map(|&local| (local, program.variable_like(local))).collect();
        splice.locals.extend(renamed.values().chain(&callee.effects.exposed));
        splice.exposed.extend(&callee.effects.exposed);
        program.inlined_calls.push(InlinedCall { callee: number, span: call.span, mark: call.mark, within: call.call });
        Self { renamed, calls: HashMap::from([(None, program.inlined_calls.len() - 1)]) }
    }

    fn variable(&self, variable: Variable) -> Variable {
        self.renamed.get(&variable).copied().unwrap_or(variable)
    }

    fn call(&mut self, program: &mut Program, own: Option<usize>) -> usize {
        if let Some(&known) = self.calls.get(&own) {
            return known;
        }
        let inner = program.inlined_calls[own.expect("the call itself is known")];
        let within = Some(self.call(program, inner.within));
        program.inlined_calls.push(InlinedCall { within, ..inner });
        *self.calls.entry(own).or_insert(program.inlined_calls.len() - 1)
    }

    /// Whether a variable can do without a place, as nothing changes its first value.
    fn has_one_value(&self, callee: &Routine, variable: Variable, assignments: usize) -> bool {
        let assigned = callee.nodes.iter().filter(|node| node.op.assigns() == Some(variable));
        self.renamed.contains_key(&variable) && assigned.count() == assignments
    }

    /// `values` are those of the variables that have no place.
    fn copy(&mut self, splice: &mut Splice, node: &Node, places: &[Place], values: &HashMap<Variable, Place>) -> Place {
        if let Op::Load(variable) = node.op
            && let Some(place) = values.get(&variable)
        {
            return Place::Node(splice.value(place));
        }
        let mut node = Node { call: Some(self.call(splice.program, node.call)), ..node.clone() };
        node.op.variable_mut().into_iter().for_each(|variable| *variable = self.variable(*variable));
        Place::Node(splice.copy(node, places))
    }
}
