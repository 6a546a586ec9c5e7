//! From nodes to the steps of a [`Graph`]. The entry points are [`Region::new`] and [`Inlined::new`].

use super::graph::{Amendment, Applied, Function, Graph, Inlined, KernelCall, Origin, Region, Step, StepId, StepOp};
use super::streaming::Streaming;
use super::{Analysed, Bridge, Planner, fission, invariants};
use crate::fact::Fact;
use crate::flow::{Callee, Constant, Exit, Form, NodeId, Op, Operand, Variable};
use crate::infer::{Described, InstanceId};
use crate::source::Span;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

/// A function with more applications is a procedure.
const MAX_INLINED_STEPS: usize = 160;

impl Inlined {
    /// `None` if a function that fuses has two ways through it, changes an array or a state, or is too long.
    pub(super) fn new(planner: &Planner) -> Option<Self> {
        let (routine, mut builder, kept) = (planner.routine, Builder::new(planner), &planner.exits().kept);
        let changes = |id: NodeId| routine.nodes[id].op.changes().is_some();
        if !planner.fusion.state(planner.id).is_empty() || kept.iter().any(|&at| routine.blocks[at].repeats) {
            return None;
        }
        for (number, variable) in planner.parameters().enumerate() {
            let step = builder.push(StepOp::Input(number), routine.span);
            builder.graph.steps[step].named = true;
            builder.variables.insert(variable, step);
        }
        let mut next = Some(0);
        while let Some(at) = next {
            let block = &routine.blocks[*kept.get(&at)?];
            (!block.nodes.clone().any(changes)).then_some(())?;
            block.nodes.clone().for_each(|id| builder.node(id));
            next = match block.exit {
                Exit::Return => None,
                Exit::Goto(next) => Some(next),
                Exit::If { condition, mark, taken, next, .. } if kept.contains(&taken) != kept.contains(&next) => {
                    let guard = StepOp::Require(builder.value(condition), kept.contains(&taken));
                    builder.push(guard, mark);
                    Some(if kept.contains(&taken) { taken } else { next })
                }
                _ => return None,
            };
        }
        builder.graph.outputs.push(*builder.variables.get(&routine.result?)?);
        (builder.inputs.is_empty() && builder.graph.size() <= MAX_INLINED_STEPS)
            .then_some(Self { graph: builder.graph })
    }
}

impl Region {
    pub fn new(planner: &Planner, nodes: Range<NodeId>) -> Self {
        Self::of(planner, nodes.clone(), nodes.end)
    }

    pub fn bridged(planner: &Planner, bridge: &Bridge) -> Self {
        Self::of(planner, bridge.nodes(), bridge.second.end)
    }

    fn of(planner: &Planner, nodes: impl Iterator<Item = NodeId> + Clone, end: NodeId) -> Self {
        let (routine, mut builder) = (planner.routine, Builder::new(planner));
        let last = nodes.clone().last().filter(|&id| routine.nodes[id].op.changes().is_some());
        nodes.clone().filter(|&id| Some(id) != last).for_each(|id| builder.node(id));
        let calls = nodes.clone().filter(|&id| routine.nodes[id].op.assigns().is_none());
        let by_calls: BTreeSet<Variable> = calls.flat_map(|id| planner.changed_by(id)).collect();
        let mut results: Vec<_> = by_calls.iter().map(|it| (builder.variables[it], Origin::Variable(*it))).collect();
        for id in nodes.clone() {
            let (value, destination) = match routine.nodes[id].op {
                Op::Store(variable, _) if planner.clears_the_shy_flag(id) || by_calls.contains(&variable) => continue,
                Op::Store(variable, value) if planner.is_needed_after(id, end) => (value, Origin::Variable(variable)),
                _ if routine.nodes[id].last_use >= end && !planner.needs_no_slot(id) => (id, Origin::Node(id)),
                _ => continue,
            };
            results.push((builder.value(value), destination));
        }
        let mut destinations: Vec<Vec<Origin>> = Vec::new();
        for (step, destination) in results {
            match builder.graph.outputs.iter().position(|&output| output == step) {
                Some(number) => destinations[number].push(destination),
                None => {
                    builder.graph.outputs.push(step);
                    destinations.push(vec![destination]);
                }
            }
        }
        let runs_once = nodes.clone().all(|id| !planner.runs_often(routine.block_of(id)));
        let (span, end) = span_of(planner, nodes);
        let amendment = last.map(|id| builder.amendment(id));
        let known = builder.inputs.iter().map(|&(origin, _)| planner.known(origin)).collect();
        let bounds = builder.inputs.iter().map(|&(origin, _)| planner.bounds(origin)).collect();
        let narrow_output = |places: &Vec<Origin>| if let [only] = places[..] { planner.narrow(only) } else { None };
        let narrow_inputs = builder.inputs.iter().map(|&(origin, _)| planner.narrow(origin)).collect();
        let narrow = [narrow_inputs, destinations.iter().map(narrow_output).collect()];
        let may_be_array = |place: Origin| match place {
            Origin::Variable(variable) => planner.body.variables.get(&variable).is_none_or(|fact| fact.may_be_array()),
            Origin::Node(id) => planner.body.value(id).may_be_array(),
        };
        let gives_wide_arrays = destinations.iter().any(|it| narrow_output(it).is_none() && may_be_array(it[0]));
        let evolves = |&(origin, _): &(Origin, Fact)| match origin {
            Origin::Variable(variable) => planner.looped.contains(&variable),
            Origin::Node(id) => planner.routine.block_of(id).repeats,
        };
        let evolves = builder.inputs.iter().map(evolves).collect();
        let (floats, number) =
            (&planner.fusion.floats, planner.fusion.analysed.inference.instances[planner.id].routine);
        let suggests_floats = |&(origin, _): &(Origin, Fact)| match origin {
            Origin::Variable(variable) => floats.has_variable(variable),
            Origin::Node(id) => floats.has_node(number, id),
        };
        let suggests_floats = builder.inputs.iter().map(suggests_floats).collect();
        Self {
            graph: builder.graph,
            inputs: builder.inputs,
            known,
            bounds,
            narrow,
            gives_wide_arrays,
            evolves,
            suggests_floats,
            destinations,
            runs_once,
            amendment,
            span,
            last: end,
        }
    }
}

/// Of all the nodes, and of the last. Those of an inlined function count as their call.
fn span_of(planner: &Planner, nodes: impl Iterator<Item = NodeId>) -> (Span, Span) {
    let calls = &planner.fusion.analysed.program.inlined_calls;
    let span = |id: NodeId| {
        let node = &planner.routine.nodes[id];
        let outermost = std::iter::successors(node.call, |&call| calls[call].within).last();
        outermost.map_or(node.span, |call| calls[call].span)
    };
    nodes.map(span).map(|span| (span, span)).reduce(|(all, _), (span, _)| (all.to(span), span)).unwrap_or_default()
}

struct Builder<'a> {
    planner: &'a Planner<'a>,
    graph: Graph,
    inputs: Vec<(Origin, Fact)>,
    variables: HashMap<Variable, StepId>,
    values: HashMap<NodeId, StepId>,
}

impl<'a> Builder<'a> {
    fn new(planner: &'a Planner) -> Self {
        Self { planner, graph: Graph::default(), inputs: Vec::new(), variables: HashMap::new(), values: HashMap::new() }
    }

    fn push(&mut self, op: StepOp, span: Span) -> StepId {
        self.graph.steps.push(Step { op, named: false, span });
        self.graph.steps.len() - 1
    }

    fn input(&mut self, origin: Origin, fact: Fact, span: Span) -> StepId {
        self.inputs.push((origin, fact.checked()));
        self.push(StepOp::Input(self.inputs.len() - 1), span)
    }

    fn variable(&mut self, variable: Variable, fact: Fact, span: Span) -> StepId {
        let known = self.variables.get(&variable).copied();
        let step = known.unwrap_or_else(|| self.input(Origin::Variable(variable), fact, span));
        *self.variables.entry(variable).or_insert(step)
    }

    /// The step for a node's value, at one of its uses.
    fn value(&mut self, id: NodeId) -> StepId {
        if let Some(&step) = self.values.get(&id) {
            return step;
        }
        let (node, fact) = (&self.planner.routine.nodes[id], self.planner.body.value(id));
        let step = match &node.op {
            Op::Constant(constant) => self.push(StepOp::Constant(constant.clone()), node.span),
            &Op::Load(variable) if self.planner.needs_no_slot(id) => self.variable(variable, fact, node.span),
            _ => self.input(Origin::Node(id), fact, node.span),
        };
        *self.values.entry(id).or_insert(step)
    }

    fn node(&mut self, id: NodeId) {
        let (planner, node) = (self.planner, &self.planner.routine.nodes[id]);
        let step = match &node.op {
            Op::Constant(_) => return,
            _ if planner.clears_the_shy_flag(id) => return,
            &Op::Load(variable) => match planner.body.facts[id] {
                Some(fact) if !fact.maybe_unset && planner.needs_no_slot(id) => return,
                fact => self.variable(variable, fact.unwrap_or_default(), node.span),
            },
            &Op::Store(variable, value) => {
                let step = self.value(value);
                self.graph.steps[step].named = true;
                self.variables.insert(variable, step);
                return;
            }
            Op::Apply { form, .. } if planner.calls_a_kernel(id) => {
                let arguments = node.op.arguments().into_iter().map(|argument| self.value(argument)).collect();
                let facts = node.op.arguments().into_iter().map(|argument| planner.body.value(argument)).collect();
                let call = KernelCall { form: form.clone(), arguments, facts, result: planner.body.value(id) };
                self.push(StepOp::Kernel(call), node.span)
            }
            Op::Apply { form, left, right } => {
                let (right, left) = (self.value(*right), left.map(|left| self.value(left)));
                let form = form.map(|number, operand| self.applied(id, number, operand));
                let is_a_call = |applied: &Applied| match &applied.function {
                    Function::Primitive(..) => false,
                    Function::Inlined(inlined, _) => left.is_some() || !inlined.is_view(),
                    Function::Procedure(..) => true,
                };
                let calls = form.operands().any(is_a_call);
                let in_blocks = match &form {
                    Form::Plain(Applied { function: Function::Inlined(inlined, captures), .. }) => {
                        let inputs: Vec<StepId> = left.into_iter().chain([right]).chain(captures.clone()).collect();
                        fission::in_blocks(planner, id, inlined, &inputs, &mut self.graph)
                    }
                    _ => None,
                };
                let step = in_blocks.unwrap_or_else(|| self.push(StepOp::Apply { form, left, right }, node.span));
                self.graph.steps[step].named = calls;
                for variable in planner.changed_by(id) {
                    let (callee, instances) =
                        (planner.body.callees.get(&(id, 0)), &planner.fusion.analysed.inference.instances);
                    let state = |&callee: &InstanceId| {
                        let axes = instances[callee].body.variables[&variable].ranks.single()?.axes;
                        Some(StepOp::State {
                            call: step,
                            variable,
                            kind: planner.fusion.kind_of_state(callee, variable)?,
                            axes,
                        })
                    };
                    // The only other variable that a fused call changes is the shy flag.
                    let left =
                        callee.filter(|&&callee| planner.fusion.state(callee).contains(&variable)).and_then(state);
                    let left = left.unwrap_or(StepOp::Constant(Constant::ZERO));
                    let left = self.push(left, node.span);
                    self.variables.insert(variable, left);
                }
                step
            }
            Op::Index { array, subscripts } => {
                let subscripts =
                    subscripts.iter().map(|subscript| subscript.map(|subscript| self.value(subscript))).collect();
                let array = self.value(*array);
                self.push(StepOp::Index { array, subscripts }, node.span)
            }
            Op::Strand(items) => {
                let items = items.iter().map(|&item| self.value(item)).collect();
                self.push(StepOp::Strand(items), node.span)
            }
            _ => unreachable!("the planner keeps effects out of regions"),
        };
        self.graph.steps[step].named |= node.is_named;
        self.values.insert(id, step);
    }

    fn amendment(&mut self, id: NodeId) -> Amendment {
        let node = &self.planner.routine.nodes[id];
        let Op::Amend { variable, ref subscripts, with, value, .. } = node.op else {
            unreachable!("the planner keeps other changes out of regions")
        };
        let (mut value, array) = (self.value(value), self.variable(variable, self.planner.body.value(id), node.span));
        let subscripts: Vec<_> = subscripts.iter().map(|subscript| subscript.map(|id| self.value(id))).collect();
        if let Some(with) = with {
            let old = self.push(StepOp::Index { array, subscripts: subscripts.clone() }, node.span);
            let form = Form::Plain(self.applied(id, 0, &with));
            value = self.push(StepOp::Apply { form, left: Some(old), right: value }, node.span);
        }
        self.graph.outputs.extend([array, value].into_iter().chain(subscripts.iter().flatten().copied()));
        Amendment { variable, array, subscripts, value, is_modified: with.is_some() }
    }

    fn applied(&mut self, id: NodeId, number: usize, operand: &Operand) -> Applied {
        let (planner, span) = (self.planner, self.planner.routine.nodes[id].span);
        let function = match operand.callee {
            Callee::Primitive(primitive) => {
                Function::Primitive(primitive, planner.streaming(primitive).unwrap_or(Streaming::NEVER))
            }
            Callee::Defined(_) => {
                let callee = planner.body.callees[&(id, number)];
                let mut captures =
                    planner.captures(callee).map(|(variable, fact)| self.variable(variable, fact, span)).collect();
                let Analysed { program, inference, .. } = planner.fusion.analysed;
                let arguments = 1 + usize::from(program.routines[inference.instances[callee].routine].left.is_some());
                match planner.fusion.inlined(callee) {
                    Some(inlined) if !planner.is_direct_call(id) => {
                        let rest = invariants::hoist(&inlined, arguments, &mut captures, &mut self.graph);
                        Function::Inlined(rest.map_or(inlined, Rc::new), captures)
                    }
                    Some(inlined) => Function::Inlined(inlined, captures),
                    None => Function::Procedure(callee, captures),
                }
            }
        };
        let Analysed { program, inference, .. } = planner.fusion.analysed;
        let ranks = Described::new(program, operand, inference.result_rank(planner.body, id, number));
        match planner.routine.nodes[id].op {
            Op::Apply { form: Form::Plain(_) | Form::Outer(..), .. } => {
                Applied { bounds: planner.bounds(Origin::Node(id)), ..Applied::new(function, ranks) }
            }
            _ => Applied { wraps: program.wrapped_primitive(operand.callee), ..Applied::new(function, ranks) },
        }
    }
}
