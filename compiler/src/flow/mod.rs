//! A control-flow graph for each function, with one application to a node, in the order of
//! evaluation. Names, labels and effects are resolved. The entry point is [`build()`].
//!
//! A node's number is also the name of its value, which is used only within its own statement.

mod build;
mod effects;
mod liveness;
pub mod print;
mod targets;
pub mod verify;

pub use crate::syntax::ast::{Callee, Constant, Form, Operand};
pub use build::build;
pub use liveness::Liveness;

use crate::source::Span;
use carrier_runtime::primitive::Primitive;
use carrier_runtime::ranks::{Datum, Declared, Signature};
use carrier_runtime::settings::Setting;
use std::collections::BTreeSet;
use std::ops::Range;

/// A name that holds arrays. The first few are the system variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub usize);

impl Variable {
    pub fn setting(self) -> Option<Setting> {
        Setting::ALL.get(self.0).copied()
    }
}

pub type NodeId = usize;
pub type BlockId = usize;

pub struct Program {
    pub names: Vec<String>,
    /// The definitions by their numbers, and then the top level.
    pub routines: Vec<Routine>,
    /// The system variables that some statement assigns.
    pub assigned_settings: Vec<Setting>,
}

impl Program {
    pub fn top(&self) -> usize {
        self.routines.len() - 1
    }

    pub fn signature(&self, callee: Callee) -> Signature {
        match callee {
            Callee::Primitive(primitive) => primitive.row().signature,
            Callee::Defined(number) => self.routines[number].signature,
        }
    }
}

pub const UNBOUNDED: Signature = {
    let whole = Declared { base: Declared::UNBOUNDED, datum: Datum::Any };
    Signature { left: whole, right: whole, result: whole }
};

/// A defined function, or the top level.
pub struct Routine {
    pub name: String,
    pub span: Span,
    pub signature: Signature,
    pub result: Option<Variable>,
    pub left: Option<Variable>,
    pub right: Option<Variable>,
    /// All that a call binds; for the top level, every variable but the system's.
    pub locals: BTreeSet<Variable>,
    /// With the line of each.
    pub labels: Vec<(Variable, i64)>,
    pub nodes: Vec<Node>,
    /// The first is the entry.
    pub blocks: Vec<Block>,
    pub effects: Effects,
}

/// What a call can touch, through all that it calls. System variables are not listed.
#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    /// Variables of its callers that it uses or assigns.
    pub free: BTreeSet<Variable>,
    /// Those of them that it assigns.
    pub assigned: BTreeSet<Variable>,
    /// Its own variables that a function which it calls can see. The others need no binding.
    pub exposed: BTreeSet<Variable>,
    /// Whether it can end the program.
    pub stops: bool,
}

pub struct Node {
    pub op: Op,
    /// The whole expression.
    pub span: Span,
    /// What an error points at.
    pub mark: Span,
    /// The last node that uses the value. The end of the block stands for its exit.
    pub last_use: NodeId,
}

pub enum Op {
    Constant(Constant),
    Load(Variable),
    Store(Variable, NodeId),
    Niladic(Callee),
    Apply {
        form: Form,
        left: Option<NodeId>,
        right: NodeId,
    },
    Index {
        array: NodeId,
        subscripts: Vec<Option<NodeId>>,
    },
    Amend {
        variable: Variable,
        subscripts: Vec<Option<NodeId>>,
        value: NodeId,
    },
    Print {
        value: NodeId,
        to_stderr: bool,
    },
    /// Prints a statement's value, if it has one.
    Show(NodeId),
}

impl Op {
    pub fn arguments(&self) -> Vec<NodeId> {
        match self {
            Self::Constant(_) | Self::Load(_) | Self::Niladic(_) => Vec::new(),
            Self::Store(_, value) | Self::Print { value, .. } | Self::Show(value) => vec![*value],
            Self::Apply { left, right, .. } => left.iter().chain([right]).copied().collect(),
            Self::Index { array: value, subscripts } | Self::Amend { value, subscripts, .. } => {
                subscripts.iter().flatten().chain([value]).copied().collect()
            }
        }
    }

    pub fn has_value(&self) -> bool {
        !matches!(self, Self::Store(..) | Self::Amend { .. } | Self::Print { .. } | Self::Show(_))
    }

    /// The defined functions that it calls.
    pub fn calls(&self) -> impl Iterator<Item = usize> {
        let (niladic, form) = match self {
            Self::Niladic(callee) => (Some(*callee), None),
            Self::Apply { form, .. } => (None, Some(form)),
            _ => (None, None),
        };
        let callees = form.into_iter().flat_map(Form::operands).map(|operand| operand.callee).chain(niladic);
        callees.filter_map(|callee| if let Callee::Defined(number) = callee { Some(number) } else { None })
    }
}

/// Straight-line code. It is not a Miller block, which goes on past a branch.
pub struct Block {
    pub nodes: Range<NodeId>,
    pub exit: Exit,
    /// The lines of the file that start here, and that a branch can name.
    pub target_lines: Vec<usize>,
    /// Whether control may come back to it within one call.
    pub repeats: bool,
}

pub enum Exit {
    Goto(BlockId),
    /// `→CONDITION/LINE`, or the same with another primitive.
    If {
        condition: NodeId,
        primitive: Primitive,
        mark: Span,
        taken: BlockId,
        next: BlockId,
    },
    /// `→VALUE`: to `next` if it is empty, and else to a block whose exit is `Dispatch`.
    Branch {
        value: NodeId,
        mark: Span,
        dispatch: BlockId,
        next: BlockId,
    },
    /// To the block of the line that the last `Branch` named.
    Dispatch {
        lines: Vec<(i64, BlockId)>,
        otherwise: BlockId,
    },
    Return,
    Stop(Span),
}

impl Exit {
    pub fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Goto(next) => vec![*next],
            Self::If { taken: other, next, .. } | Self::Branch { dispatch: other, next, .. } => vec![*other, *next],
            Self::Dispatch { lines, otherwise } => lines.iter().map(|&(_, block)| block).chain([*otherwise]).collect(),
            Self::Return | Self::Stop(_) => Vec::new(),
        }
    }

    pub fn argument(&self) -> Option<NodeId> {
        match self {
            Self::If { condition: value, .. } | Self::Branch { value, .. } => Some(*value),
            _ => None,
        }
    }
}
