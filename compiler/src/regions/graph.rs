//! [`Graph`]: the applications of a region or of an inlined function, with names replaced by the
//! values that they hold.

use super::plan::Planner;
use super::streaming::{Side, Streaming};
use super::{Analysed, Fusion, Reason};
use crate::fact::Fact;
use crate::flow::{Callee, Constant, Exit, Form, NodeId, Op, Operand, Variable};
use crate::infer::{Described, InstanceId};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// A larger function is called, not inlined.
const MAX_INLINED_STEPS: usize = 200;

pub type StepId = usize;

#[derive(Clone)]
pub enum Function {
    Primitive(Primitive, Streaming),
    /// With the steps that hold the variables which it takes from its caller.
    Inlined(Rc<Inlined>, Vec<StepId>),
}

#[derive(Clone)]
pub struct Applied {
    pub function: Function,
    pub ranks: Described,
}

impl Applied {
    /// The primitive, if it is applied to simple items.
    pub fn simple(&self) -> Option<Primitive> {
        self.primitive().filter(|_| self.ranks.datum == 0 && self.ranks.reach == Reach::Declared)
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Function::Primitive(primitive, _) = self.function { Some(primitive) } else { None }
    }

    pub fn captures(&self) -> &[StepId] {
        if let Function::Inlined(_, captures) = &self.function { captures } else { &[] }
    }
}

pub enum StepOp {
    Input(usize),
    Constant(Constant),
    Apply { form: Form<Applied>, left: Option<StepId>, right: StepId },
    Index { array: StepId, subscripts: Vec<Option<StepId>> },
    Strand(Vec<StepId>),
}

impl StepOp {
    pub fn arguments(&self) -> Vec<StepId> {
        match self {
            Self::Input(_) | Self::Constant(_) => Vec::new(),
            Self::Apply { form, left, right } => {
                left.iter().chain([right]).chain(form.operands().flat_map(Applied::captures)).copied().collect()
            }
            Self::Strand(items) => items.clone(),
            Self::Index { array, subscripts } => subscripts.iter().flatten().chain([array]).copied().collect(),
        }
    }
}

pub struct Step {
    pub op: StepOp,
    /// The program assigns it, so an error in any of its elements must be found.
    pub named: bool,
    pub span: Span,
}

#[derive(Default)]
pub struct Graph {
    pub steps: Vec<Step>,
    pub outputs: Vec<StepId>,
}

impl Graph {
    fn size(&self) -> usize {
        let inlined = |applied: &Applied| {
            if let Function::Inlined(inlined, _) = &applied.function { inlined.graph.size() } else { 0 }
        };
        self.steps
            .iter()
            .map(|step| {
                1 + if let StepOp::Apply { form, .. } = &step.op { form.operands().map(inlined).sum() } else { 0 }
            })
            .sum()
    }
}

/// A function's body. Its inputs are its arguments, and then its free variables.
pub struct Inlined {
    pub graph: Graph,
}

impl Inlined {
    /// Whether it only looks at its argument another way, which costs nothing and cannot fail.
    pub fn is_view(&self) -> bool {
        self.graph.steps.iter().all(|step| match &step.op {
            StepOp::Input(_) => true,
            StepOp::Apply { form: Form::Plain(f), .. } => match &f.function {
                Function::Primitive(_, streaming) => streaming.is_view,
                Function::Inlined(inner, _) => inner.is_view(),
            },
            _ => false,
        })
    }

    /// Whether a result that is a simple vector is as long as the input, if that is one too.
    pub fn keeps_length_of(&self, input: usize) -> bool {
        let mut keeps: Vec<bool> = Vec::new();
        for step in &self.graph.steps {
            keeps.push(match &step.op {
                StepOp::Input(number) => *number == input,
                StepOp::Index { subscripts, .. } => matches!(subscripts[..], [Some(only)] if keeps[only]),
                StepOp::Apply { form: Form::Scan(f), right, .. } => f.simple().is_some() && keeps[*right],
                StepOp::Apply { form: Form::Plain(f), left, right } => match (f.simple(), &f.function) {
                    (Some(primitive), _) if primitive.is_scalar() => left.iter().chain([right]).any(|&id| keeps[id]),
                    (Some(_), Function::Primitive(_, streaming)) => match streaming.keeps_length {
                        Some(Side::Left) => left.is_some_and(|left| keeps[left]),
                        side => side.is_some() && keeps[*right],
                    },
                    _ => false,
                },
                _ => false,
            });
        }
        keeps[self.graph.outputs[0]]
    }
}

/// An instance's body, or why it must be called.
pub type Inlinable = Result<Rc<Inlined>, Reason>;

pub fn inlinable(fusion: &Fusion, instance: InstanceId) -> Inlinable {
    if let Some(known) = fusion.inlinable.borrow().get(&instance) {
        return known.clone();
    }
    // A function that is met again on the way is recursive.
    fusion.inlinable.borrow_mut().insert(instance, Err("the function is recursive"));
    let inlined = inline(fusion, instance).map(Rc::new);
    fusion.inlinable.borrow_mut().insert(instance, inlined.clone());
    inlined
}

fn inline(fusion: &Fusion, id: InstanceId) -> Result<Inlined, Reason> {
    const NO_VALUE: Reason = "the function may lack a value";
    let planner = Planner::new(fusion, id, true);
    let (routine, instance) = (planner.routine, &fusion.analysed.inference.instances[id]);
    let result = instance.exit.as_ref().ok_or(NO_VALUE)?.values[1];
    let returns =
        |&next: &usize| routine.blocks[next].nodes.is_empty() && matches!(routine.blocks[next].exit, Exit::Return);
    let is_straight = matches!(&routine.blocks[0].exit, Exit::Goto(next) if returns(next)) && routine.labels.is_empty();
    let is_pure = routine.effects.assigned.is_empty() && routine.locals.iter().all(|local| local.setting().is_none());
    let has_values =
        instance.body.facts.iter().flatten().chain(&instance.entry.free).chain([&result]).all(|fact| !fact.maybe_unset);
    let nodes = routine.blocks[0].nodes.clone();
    for (holds, otherwise) in [
        (is_pure, "the function has an effect"),
        (is_straight, "the function has a branch"),
        (has_values, NO_VALUE),
        (result.kinds.is_numeric() || result.kinds.is_text(), "the function may give numbers or text"),
        (nodes.clone().all(|id| planner.streams(id)), "the function has a step that is not fused"),
    ] {
        holds.then_some(()).ok_or(otherwise)?;
    }
    let mut builder = Builder::new(&planner);
    for (number, &variable) in routine.left.iter().chain(&routine.right).chain(&routine.effects.free).enumerate() {
        let step = builder.push(StepOp::Input(number), routine.span);
        builder.graph.steps[step].named = true;
        builder.variables.insert(variable, step);
    }
    nodes.for_each(|id| builder.node(id));
    let result = routine.result.and_then(|result| builder.variables.get(&result));
    builder.graph.outputs.push(*result.filter(|_| builder.inputs.is_empty()).ok_or(NO_VALUE)?);
    let is_small = builder.graph.size() <= MAX_INLINED_STEPS;
    is_small.then_some(Inlined { graph: builder.graph }).ok_or("the function is too long to be inlined")
}

/// Where a region's input is, or its output goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Variable(Variable),
    Node(NodeId),
}

pub struct Region {
    pub graph: Graph,
    pub inputs: Vec<(Origin, Fact)>,
    /// For each of the graph's outputs.
    pub destinations: Vec<Vec<Origin>>,
    pub span: Span,
}

impl Region {
    pub fn new(planner: &Planner, nodes: Range<NodeId>) -> Self {
        let (routine, mut builder) = (planner.routine, Builder::new(planner));
        nodes.clone().for_each(|id| builder.node(id));
        let mut destinations: Vec<Vec<Origin>> = Vec::new();
        for id in nodes.clone() {
            let (value, destination) = match routine.nodes[id].op {
                Op::Store(variable, value) if planner.is_needed_after(id, nodes.end) => {
                    (value, Origin::Variable(variable))
                }
                _ if routine.nodes[id].last_use >= nodes.end && !planner.needs_no_slot(id) => (id, Origin::Node(id)),
                _ => continue,
            };
            let step = builder.values.get(&value).copied().unwrap_or_else(|| builder.value(value));
            match builder.graph.outputs.iter().position(|&output| output == step) {
                Some(number) => destinations[number].push(destination),
                None => {
                    builder.graph.outputs.push(step);
                    destinations.push(vec![destination]);
                }
            }
        }
        let span = routine.nodes[nodes].iter().map(|node| node.span).reduce(Span::to).unwrap_or_default();
        Self { graph: builder.graph, inputs: builder.inputs, destinations, span }
    }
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
            Op::Apply { form, left, right } => {
                let (right, left) = (self.value(*right), left.map(|left| self.value(left)));
                let Ok(form) = form
                    .try_map(|number, operand| Ok::<_, std::convert::Infallible>(self.applied(id, number, operand)));
                let calls = form.operands().any(|applied| matches!(&applied.function, Function::Inlined(inlined, _) if left.is_some() || !inlined.is_view()));
                let step = self.push(StepOp::Apply { form, left, right }, node.span);
                self.graph.steps[step].named = calls;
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
        self.values.insert(id, step);
    }

    fn applied(&mut self, id: NodeId, number: usize, operand: &Operand) -> Applied {
        let (planner, span) = (self.planner, self.planner.routine.nodes[id].span);
        let function = match operand.callee {
            Callee::Primitive(primitive) => {
                Function::Primitive(primitive, planner.streaming(primitive).expect("the planner has checked it"))
            }
            Callee::Defined(_) => {
                let callee = planner.body.callees[&(id, number)];
                let captures =
                    planner.captures(callee).map(|(variable, fact)| self.variable(variable, fact, span)).collect();
                Function::Inlined(inlinable(planner.fusion, callee).expect("the planner has checked it"), captures)
            }
        };
        let Analysed { program, inference, .. } = planner.fusion.analysed;
        Applied { function, ranks: Described::new(program, operand, inference.result_rank(planner.body, id, number)) }
    }
}
