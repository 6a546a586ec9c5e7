//! [`Graph`]: the applications of a region or of an inlined function, with names replaced by the
//! values that they hold.

use super::known::Known;
use super::narrow::Narrow;
use super::streaming::{Side, Streaming};
use crate::fact::Fact;
use crate::flow::{Constant, Form, NodeId, Variable};
use crate::infer::{Described, InstanceId};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::rc::Rc;

pub type StepId = usize;

#[derive(Clone)]
pub enum Function {
    Primitive(Primitive, Streaming),
    /// With the steps that hold the variables which it takes from its caller.
    Inlined(Rc<Inlined>, Vec<StepId>),
    /// Likewise.
    Procedure(InstanceId, Vec<StepId>),
}

#[derive(Clone)]
pub struct Applied {
    pub function: Function,
    pub ranks: Described,
    /// The least and the greatest integer that it can give.
    pub bounds: (i64, i64),
    /// The scalar function that a defined one only applies to its arguments.
    pub wraps: Option<Primitive>,
}

impl Applied {
    pub(super) fn new(function: Function, ranks: Described) -> Self {
        Self { function, ranks, bounds: (i64::MIN, i64::MAX), wraps: None }
    }

    /// The primitive, if it is applied to simple items.
    pub fn simple(&self) -> Option<Primitive> {
        self.primitive().filter(|_| self.ranks.datum == 0 && self.ranks.reach == Reach::Declared)
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Function::Primitive(primitive, _) = self.function { Some(primitive) } else { None }
    }

    pub fn captures(&self) -> &[StepId] {
        if let Function::Inlined(_, captures) | Function::Procedure(_, captures) = &self.function {
            captures
        } else {
            &[]
        }
    }
}

/// An application that no rule streams.
#[derive(Clone)]
pub struct KernelCall {
    pub form: Form,
    /// The left one, if there is one, and the right.
    pub arguments: Vec<StepId>,
    /// For each argument.
    pub facts: Vec<Fact>,
    /// It has one rank.
    pub result: Fact,
}

#[derive(Clone)]
pub enum StepOp {
    Input(usize),
    Constant(Constant),
    Apply {
        form: Form<Applied>,
        left: Option<StepId>,
        right: StepId,
    },
    Index {
        array: StepId,
        subscripts: Vec<Option<StepId>>,
    },
    Strand(Vec<StepId>),
    Kernel(KernelCall),
    /// Gives up unless a function's guard has this truth.
    Require(StepId, bool),
    /// What a call has left in a variable of its function's state.
    State {
        call: StepId,
        variable: Variable,
        kind: Kind,
        axes: usize,
    },
}

impl StepOp {
    /// Whether it calls a procedure. Such a step must not run ahead of a check that was written before it.
    pub fn may_not_end(&self) -> bool {
        let Self::Apply { form, .. } = self else { return false };
        form.operands().any(|operand| match &operand.function {
            Function::Primitive(..) => false,
            Function::Inlined(inlined, _) => inlined.graph.steps.iter().any(|step| step.op.may_not_end()),
            Function::Procedure(..) => true,
        })
    }

    /// The same step in another graph.
    pub(super) fn renumbered(&self, new: impl Fn(StepId) -> StepId) -> Self {
        let all = |ids: &[StepId]| ids.iter().copied().map(&new).collect();
        let applied = |_, applied: &Applied| {
            let mut applied = applied.clone();
            if let Function::Inlined(_, captures) | Function::Procedure(_, captures) = &mut applied.function {
                *captures = all(captures);
            }
            applied
        };
        match *self {
            Self::Input(_) | Self::Constant(_) => self.clone(),
            Self::Apply { ref form, left, right } => {
                Self::Apply { form: form.map(applied), left: left.map(&new), right: new(right) }
            }
            Self::Index { array, ref subscripts } => {
                Self::Index { array: new(array), subscripts: subscripts.iter().map(|it| it.map(&new)).collect() }
            }
            Self::Strand(ref items) => Self::Strand(all(items)),
            Self::Kernel(ref call) => Self::Kernel(KernelCall { arguments: all(&call.arguments), ..call.clone() }),
            Self::Require(guard, truth) => Self::Require(new(guard), truth),
            Self::State { call, variable, kind, axes } => Self::State { call: new(call), variable, kind, axes },
        }
    }

    pub fn arguments(&self) -> Vec<StepId> {
        match self {
            Self::Input(_) | Self::Constant(_) => Vec::new(),
            Self::Apply { form, left, right } => {
                left.iter().chain([right]).chain(form.operands().flat_map(Applied::captures)).copied().collect()
            }
            Self::Strand(items) | Self::Kernel(KernelCall { arguments: items, .. }) => items.clone(),
            Self::Require(only, _) | Self::State { call: only, .. } => vec![*only],
            Self::Index { array, subscripts } => subscripts.iter().flatten().chain([array]).copied().collect(),
        }
    }
}

#[derive(Clone)]
pub struct Step {
    pub op: StepOp,
    /// The program assigns it, so an error in any of its elements must be found.
    pub named: bool,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Graph {
    pub steps: Vec<Step>,
    pub outputs: Vec<StepId>,
}

impl Graph {
    /// Whether a step's value may come, however indirectly, from an earlier one's.
    pub fn depends(&self, step: StepId, on: StepId) -> bool {
        let mut tainted = vec![false; self.steps.len()];
        for id in on..=step {
            tainted[id] = id == on || self.steps[id].op.arguments().into_iter().any(|argument| tainted[argument]);
        }
        tainted[step]
    }

    pub(super) fn size(&self) -> usize {
        let inlined = |applied: &Applied| {
            if let Function::Inlined(inlined, _) = &applied.function { inlined.graph.size() } else { 0 }
        };
        let size = |step: &Step| match &step.op {
            StepOp::Input(_) | StepOp::Constant(_) => 0,
            StepOp::Apply { form, .. } => 1 + form.operands().map(inlined).sum::<usize>(),
            _ => 1,
        };
        self.steps.iter().map(size).sum()
    }
}

/// A function's body. Its inputs are its arguments, and then its free variables.
pub struct Inlined {
    pub graph: Graph,
}

impl Inlined {
    /// The same function, which looks for no error in some of its inputs.
    pub fn trusting(&self, is_trusted: impl Fn(usize) -> bool) -> Self {
        let mut graph = self.graph.clone();
        for step in &mut graph.steps {
            step.named &= !matches!(step.op, StepOp::Input(number) if is_trusted(number));
        }
        Self { graph }
    }

    /// Whether it only looks at its argument another way, which costs nothing and cannot fail.
    pub fn is_view(&self) -> bool {
        self.graph.steps.iter().all(|step| match &step.op {
            StepOp::Input(_) => true,
            StepOp::Apply { form: Form::Plain(f), .. } => match &f.function {
                Function::Primitive(_, streaming) => streaming.is_view,
                Function::Inlined(inner, _) => inner.is_view(),
                Function::Procedure(..) => false,
            },
            _ => false,
        })
    }

    /// The primitives that it applies, if they are all scalar functions, and all that it does. Each has its right argument
    /// if that is a constant.
    pub fn scalar_functions(&self) -> Option<Vec<(Primitive, Option<Scalar>)>> {
        let constant = |id: StepId| match self.graph.steps[id].op {
            StepOp::Constant(Constant::Scalar(scalar)) => Some(scalar),
            _ => None,
        };
        let primitive = |step: &Step| match &step.op {
            StepOp::Input(_) | StepOp::Constant(Constant::Scalar(_)) => None,
            StepOp::Apply { form: Form::Plain(f), right, .. } => {
                Some(f.simple().filter(|f| f.is_scalar()).map(|f| (f, constant(*right))))
            }
            _ => Some(None),
        };
        self.graph.steps.iter().filter_map(primitive).collect()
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

/// Where a region's input is, or its output goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Variable(Variable),
    Node(NodeId),
}

pub struct Region {
    pub graph: Graph,
    pub inputs: Vec<(Origin, Fact)>,
    /// For each input.
    pub known: Vec<Known>,
    /// For each input: the least and the greatest that its integers can be.
    pub bounds: Vec<(i64, i64)>,
    /// For each input, and for each destination.
    pub narrow: [Vec<Option<Narrow>>; 2],
    pub(super) gives_wide_arrays: bool,
    /// For each input: whether a loop may give it a new value.
    pub evolves: Vec<bool>,
    /// For each input: whether its uses suggest floats.
    pub suggests_floats: Vec<bool>,
    /// For each of the graph's outputs.
    pub destinations: Vec<Vec<Origin>>,
    /// It stands at the top level, in no loop.
    pub runs_once: bool,
    /// The indexed assignment that it ends in.
    pub amendment: Option<Amendment>,
    pub span: Span,
    /// Of its last node, from which the code counts as coming that serves the region as a whole.
    pub last: Span,
}

/// Its parts are outputs of the graph, which go nowhere else.
pub struct Amendment {
    pub variable: Variable,
    pub array: StepId,
    pub subscripts: Vec<Option<StepId>>,
    pub value: StepId,
    /// The value was computed from the old leaves, so none may be selected twice.
    pub is_modified: bool,
}

impl Region {
    /// Whether it has values in narrow cells, and gives no other array. The dense tier then has nothing to add.
    pub fn is_narrow(&self) -> bool {
        self.narrow.iter().flatten().any(Option::is_some) && !self.gives_wide_arrays
    }

    /// An indexed assignment cannot be undone, so it must be all that the region gives. Its array
    /// must be the one in the variable's slot, and not one that the region has just made.
    pub fn can_stand_alone(&self) -> bool {
        let Some(amendment) = &self.amendment else { return true };
        let is_own = |number: usize| self.inputs[number].0 == Origin::Variable(amendment.variable);
        self.destinations.is_empty() && matches!(self.graph.steps[amendment.array].op, StepOp::Input(it) if is_own(it))
    }
}
