//! A control-flow graph for each function, with one application to a node, in the order of
//! evaluation. Names, labels and effects are resolved. The entry point is [`build()`].
//!
//! A node's number is also the name of its value, which is used only within its own block.

mod build;
pub mod conduct;
mod cycles;
mod edit;
mod effects;
mod form;
mod liveness;
mod ownership;
pub mod print;
mod quotients;
mod self_calls;
mod settings;
mod targets;
pub mod verify;

pub use crate::syntax::ast::{Constant, Label};
pub use build::build;
pub use cycles::cycles;
pub use form::{Callee, Form, Operand};
pub use liveness::Liveness;
pub use ownership::Ownership;

use crate::source::Span;
use carrier_runtime::abi::{Fault, ResultField};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Datum, Declared, Signature};
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

/// A name that holds arrays. The first few are the system variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub usize);

impl Variable {
    pub fn setting(self) -> Option<Setting> {
        Setting::ALL.get(self.0).copied()
    }
}

/// How the hidden name starts under which a `:Select` keeps its value.
pub const SUBJECT: &str = "subject of :Select";

/// How the hidden name starts under which a record's field is changed in part.
const CHANGED_FIELD: &str = "changed field";

/// The hidden variable in which a direct function says whether its result goes unprinted.
const SHY_FLAG: &str = "shy result";

pub type NodeId = usize;
pub type BlockId = usize;

pub struct Program {
    pub names: Vec<String>,
    /// The definitions come first, by their numbers.
    pub routines: Vec<Routine>,
    /// The routine of the top level.
    pub top: usize,
    /// The system variables that some statement assigns.
    pub assigned_settings: Vec<Setting>,
    /// Those that have one value throughout.
    pub fixed_settings: Vec<(Setting, Scalar)>,
    /// Whether the program can go on after an error.
    pub has_traps: bool,
    /// Whether any value may be a record.
    pub has_records: bool,
    /// Empty unless it is a library.
    pub exports: Vec<Export>,
    /// The readers that have been found unable to stream.
    pub held: Vec<Held>,
    pub inlined_calls: Vec<InlinedCall>,
}

/// A call whose function's nodes stand in its place.
#[derive(Clone, Copy)]
pub struct InlinedCall {
    pub callee: usize,
    pub span: Span,
    pub mark: Span,
    /// The inlined call whose function makes this one.
    pub within: Option<usize>,
}

/// Why a file is read whole.
pub struct Held {
    pub reader: Span,
    /// The use that the reason speaks of.
    pub user: Option<Span>,
    pub reason: &'static str,
}

pub struct Export {
    pub routine: usize,
    /// As it is declared.
    pub signature: Signature,
    /// For each side: whether the function reads its fields as in `X.a`.
    pub are_dotted: [bool; 2],
    /// Once its records have been split: the fields of its result, each with the variable in which it is left.
    pub result: Vec<(ResultField, Variable)>,
    /// The routines that apply it to whole arguments, at datum ranks 0 and 1.
    pub applied: [usize; 2],
    pub records: Vec<Records>,
}

impl Export {
    /// The routines that apply it, or one of its versions, to whole arguments.
    pub fn applying(&self) -> impl Iterator<Item = usize> {
        self.applied.into_iter().chain(self.records.iter().map(|records| records.applied))
    }

    /// The routines that a host calls by their numbers.
    pub fn routines(&self) -> impl Iterator<Item = usize> {
        self.records.iter().map(|records| records.routine).chain(self.applying()).chain([self.routine])
    }
}

/// A version of an export that takes the number of a base argument in the place of each record.
pub struct Records {
    pub routine: usize,
    /// At datum rank 0.
    pub applied: usize,
    /// For each side that is a record: each name that it is unpacked to, and the variable that has the field.
    pub fields: [Vec<(String, Variable)>; 2],
}

impl Records {
    pub fn sides(&self) -> [bool; 2] {
        self.fields.each_ref().map(|fields| !fields.is_empty())
    }
}

impl Program {
    /// A variable's name as it is written.
    pub fn name(&self, variable: Variable) -> &str {
        self.names[variable.0].split('@').next().unwrap_or_default()
    }

    /// The variables that a node may read, by itself or through a function.
    pub fn reads(&self, op: &Op) -> impl Iterator<Item = Variable> {
        let own = if let Op::Load(variable) = op { Some(*variable) } else { op.changes() };
        op.calls().flat_map(|callee| &self.routines[callee].effects.free).copied().chain(own)
    }

    /// Likewise those that it may assign. A function's system variables are not listed.
    pub fn writes(&self, op: &Op) -> impl Iterator<Item = Variable> {
        op.calls().flat_map(|callee| &self.routines[callee].effects.assigned).copied().chain(op.assigns())
    }

    /// Whether all that a node does is to give a value or to fail.
    pub fn is_pure(&self, op: &Op, conduct: conduct::Conduct) -> bool {
        op.has_value() && conduct.is_pure() && !conduct.catches && self.writes(op).next().is_none()
    }

    /// Whether tail calls alone lead from some routines to another.
    pub fn tail_calls_lead(&self, from: impl IntoIterator<Item = usize>, to: usize) -> bool {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(from));
        while let Some(number) = pending.pop() {
            let Routine { nodes, tail_calls, .. } = &self.routines[number];
            pending.extend(
                seen.insert(number).then_some(tail_calls).into_iter().flatten().flat_map(|&id| nodes[id].op.calls()),
            );
        }
        seen.contains(&to)
    }

    pub fn is_changed_field(&self, variable: Variable) -> bool {
        self.names[variable.0].starts_with(CHANGED_FIELD)
    }

    pub fn is_shy_flag(&self, variable: Variable) -> bool {
        self.names[variable.0] == SHY_FLAG
    }

    pub fn fixed(&self, setting: Setting) -> Option<Scalar> {
        self.fixed_settings.iter().find(|(fixed, _)| *fixed == setting).map(|&(_, value)| value)
    }

    /// The scalar function F, if a defined function is `{⍺ F ⍵}`.
    pub fn wrapped_primitive(&self, callee: Callee) -> Option<Primitive> {
        let Callee::Defined(number) = callee else { return None };
        let routine = &self.routines[number];
        let [first, second, apply, store] = &routine.nodes[..] else { return None };
        let (&Op::Load(right), &Op::Load(left), &Op::Store(result, 2)) = (&first.op, &second.op, &store.op) else {
            return None;
        };
        let Op::Apply { form: Form::Plain(f), left: Some(1), right: 0 } = apply.op else { return None };
        let passes_them_on = [left, right, result].map(Some) == [routine.left, routine.right, routine.result];
        let Signature { left, right, result } = routine.signature;
        let takes_leaves = [left, right, result].iter().all(|side| !side.is_bounded() || side.base == 0);
        let is_plain =
            passes_them_on && takes_leaves && f == Operand::new(f.callee) && routine.straight_path().is_some();
        f.primitive().filter(|primitive| is_plain && primitive.is_scalar())
    }

    /// What gives the value of `⎕IO`.
    pub fn origin(&self) -> Op {
        let constant = self.fixed(Setting::Origin).map(|origin| Op::Constant(Constant::Scalar(origin)));
        constant.unwrap_or(Op::Load(Variable(Setting::Origin as usize)))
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

/// What a routine was made from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The statements of the main file, or of an included one.
    File,
    Definition,
    Direct,
    /// An operator's operand, a train or a composition.
    Derived,
}

#[derive(Clone)]
pub struct Routine {
    pub origin: Origin,
    pub name: String,
    pub span: Span,
    pub signature: Signature,
    pub result: Option<Variable>,
    pub left: Option<Variable>,
    pub right: Option<Variable>,
    /// All that a call binds; for the top level, every variable but the system's and a host's.
    pub locals: BTreeSet<Variable>,
    /// With the line of each.
    pub labels: Vec<(Variable, i64)>,
    pub nodes: Vec<Node>,
    /// The first is the entry.
    pub blocks: Vec<Block>,
    /// The calls of direct functions whose result is this one's.
    pub tail_calls: BTreeSet<NodeId>,
    pub effects: Effects,
}

impl Routine {
    /// It has no blocks yet.
    pub fn blank(name: &str, span: Span, origin: Origin) -> Self {
        Self {
            name: name.to_string(),
            span,
            origin,
            signature: UNBOUNDED,
            result: None,
            left: None,
            right: None,
            locals: BTreeSet::new(),
            labels: Vec::new(),
            nodes: Vec::new(),
            blocks: Vec::new(),
            tail_calls: BTreeSet::new(),
            effects: Effects::default(),
        }
    }

    /// Whether a variable is one that only this routine's own nodes can see.
    pub fn is_private(&self, variable: Variable) -> bool {
        variable.setting().is_none() && self.locals.contains(&variable) && !self.effects.exposed.contains(&variable)
    }

    /// Whether a node is a call that need give no value: a statement, or a direct function's last call.
    pub fn may_lack_a_value(&self, id: NodeId) -> bool {
        let is_shown = matches!(self.nodes.get(self.nodes[id].last_use).map(|user| &user.op), Some(Op::Show { .. }));
        let is_optional = !self.nodes[id].must_give && (is_shown || self.tail_calls.contains(&id));
        self.nodes[id].op.calls().next().is_some() && is_optional
    }

    /// If a node gives a name of `(A B)←C` its part: C, the name's place, and how many names there are.
    pub fn unpacked(&self, id: NodeId) -> Option<(NodeId, usize, usize)> {
        let Op::Index { array, ref subscripts } = self.nodes[id].op else { return None };
        let (&Op::Apply { right: whole, .. }, count) = (&self.nodes[array].op, self.names_to_unpack(array)?) else {
            return None;
        };
        let Op::Apply { right: place, .. } = self.nodes[subscripts[0]?].op else { return None };
        Some((whole, self.written_count(place)?, count))
    }

    /// How many names there are, if a node checks the right side of a multiple assignment.
    pub fn names_to_unpack(&self, id: NodeId) -> Option<usize> {
        let Op::Apply { form: Form::Plain(f), left: Some(count), .. } = self.nodes[id].op else { return None };
        self.written_count(count).filter(|_| f.primitive() == Some(Primitive::Unpack))
    }

    /// The parts of `(X@G)B` or `(F@G)B`, if a node is its `Scatter`.
    pub fn under_a_mask(&self, id: NodeId) -> Option<Masked> {
        let arguments = |id: NodeId, primitive: Primitive| match self.nodes[id].op {
            Op::Apply { form: Form::Plain(f), left, right } if f.primitive() == Some(primitive) => Some((left, right)),
            _ => None,
        };
        let Op::Scatter { places, value, .. } = self.nodes[id].op else { return None };
        let (_, indices) = arguments(places, Primitive::Add)?;
        let (_, mask) = arguments(indices, Primitive::Where)?;
        let (booleans, array) = arguments(mask, Primitive::Mask)?;
        Some(Masked { array, booleans: booleans?, mask, indices, value })
    }

    fn written_count(&self, id: NodeId) -> Option<usize> {
        if let Op::Constant(Constant::Scalar(Scalar::Int(count))) = self.nodes[id].op {
            count.try_into().ok()
        } else {
            None
        }
    }

    pub fn block_of(&self, id: NodeId) -> &Block {
        &self.blocks[self.blocks.partition_point(|block| block.nodes.end <= id)]
    }

    pub fn starts_a_block(&self, id: NodeId) -> bool {
        self.block_of(id).nodes.start == id
    }
}

/// The nodes of `@` with a mask, in their order. The load of the result follows its `Scatter`.
pub struct Masked {
    pub array: NodeId,
    pub booleans: NodeId,
    /// The booleans as a vector, once their shape has been checked.
    pub mask: NodeId,
    /// Of its ones. The next node is the array on the left of `@`, or else the load for the function there.
    pub indices: NodeId,
    /// The new leaves.
    pub value: NodeId,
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

#[derive(Clone)]
pub struct Node {
    pub op: Op,
    /// The whole expression.
    pub span: Span,
    /// What an error points at.
    pub mark: Span,
    /// The last node that uses the value. The end of the block stands for its exit.
    pub last_use: NodeId,
    /// The innermost inlined call that it comes from.
    pub call: Option<usize>,
    /// It counts as assigned, though no `Store` says so: an error in any of its elements must be found.
    pub is_named: bool,
    /// A pass has found that it raises no error, so it may be dropped once it is unused. Such a `Store` does
    /// not leave its value named.
    pub cannot_fail: bool,
    /// It is a call that must give a value, whatever a pass has made its last use.
    pub must_give: bool,
}

impl Node {
    pub fn new(op: Op, span: Span, mark: Span) -> Self {
        Self { op, span, mark, last_use: 0, call: None, is_named: false, cannot_fail: false, must_give: false }
    }

    /// Another node at the same place in the source.
    pub fn with(&self, op: Op) -> Self {
        Self { call: self.call, ..Self::new(op, self.span, self.mark) }
    }

    pub fn push_to(self, nodes: &mut Vec<Self>) -> NodeId {
        nodes.push(self);
        nodes.len() - 1
    }
}

#[derive(Clone, PartialEq)]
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
    Strand(Vec<NodeId>),
    /// No such node is left once the records have been split into their fields.
    Record(RecordOp, Vec<NodeId>),
    /// `NAME[subscripts]←value`, or `NAME[subscripts]with←value`.
    Amend {
        variable: Variable,
        name: Span,
        subscripts: Vec<Option<NodeId>>,
        with: Option<Operand>,
        value: NodeId,
    },
    /// Replaces the leaves whose numbers are in `places`.
    Scatter {
        variable: Variable,
        places: NodeId,
        value: NodeId,
    },
    Print {
        value: NodeId,
        to_stderr: bool,
    },
    /// Prints a statement's value, if it has one, unless another is 1.
    Show {
        value: NodeId,
        unless: Option<NodeId>,
    },
}

#[derive(Clone, PartialEq)]
pub enum RecordOp {
    /// One record of the arguments.
    Make(Rc<[Label]>),
    /// The table whose columns one reader has given.
    Table(Rc<[Label]>),
    /// A field of the argument.
    Get(Rc<str>),
    /// The first argument, with the second as one of its fields.
    Set(Rc<str>),
    /// The same, where only some items of the field have been replaced. So many subscripts have stood before its name.
    Put(Rc<str>, usize),
}

impl Op {
    /// A primitive, applied to the cells that it declares.
    pub fn plain(primitive: Primitive, left: Option<NodeId>, right: NodeId) -> Self {
        Self::Apply { form: Form::Plain(Operand::new(Callee::Primitive(primitive))), left, right }
    }

    pub fn arguments(&self) -> Vec<NodeId> {
        match self {
            Self::Constant(_) | Self::Load(_) | Self::Niladic(_) => Vec::new(),
            Self::Store(_, value) | Self::Print { value, .. } => vec![*value],
            Self::Show { value, unless } => unless.iter().chain([value]).copied().collect(),
            Self::Strand(items) | Self::Record(_, items) => items.clone(),
            Self::Scatter { places, value, .. } => vec![*places, *value],
            Self::Apply { left, right, .. } => left.iter().chain([right]).copied().collect(),
            Self::Index { array: value, subscripts } | Self::Amend { value, subscripts, .. } => {
                subscripts.iter().flatten().chain([value]).copied().collect()
            }
        }
    }

    pub fn has_value(&self) -> bool {
        !matches!(
            self,
            Self::Store(..) | Self::Amend { .. } | Self::Scatter { .. } | Self::Print { .. } | Self::Show { .. }
        )
    }

    /// The variable that it names.
    pub fn variable(&self) -> Option<Variable> {
        if let Self::Load(variable) = self { Some(*variable) } else { self.assigns() }
    }

    /// Whether keeping its value costs less than computing it again. What a fused loop never stores is not.
    pub fn is_costly(&self) -> bool {
        let Self::Apply { form, .. } = self else { return false };
        form.is_costly(|operand| operand.primitive())
    }

    /// The variable that it changes in part.
    pub fn changes(&self) -> Option<Variable> {
        if let Self::Amend { variable, .. } | Self::Scatter { variable, .. } = self { Some(*variable) } else { None }
    }

    /// The variable that it changes at all.
    pub fn assigns(&self) -> Option<Variable> {
        if let Self::Store(variable, _) = self { Some(*variable) } else { self.changes() }
    }

    /// The defined functions that it calls.
    pub fn calls(&self) -> impl Iterator<Item = usize> {
        let (niladic, form) = match self {
            Self::Niladic(callee) | Self::Amend { with: Some(Operand { callee, .. }), .. } => (Some(*callee), None),
            Self::Apply { form, .. } => (None, Some(form)),
            _ => (None, None),
        };
        let callees = form.into_iter().flat_map(Form::operands).map(|operand| operand.callee).chain(niladic);
        callees.filter_map(|callee| if let Callee::Defined(number) = callee { Some(number) } else { None })
    }
}

/// Straight-line code. It is not a Miller block, which goes on past a branch.
#[derive(Clone)]
pub struct Block {
    pub nodes: Range<NodeId>,
    pub exit: Exit,
    /// Where an error goes, under `:Trap`.
    pub handler: Option<BlockId>,
    /// The innermost inlined call that its exit comes from.
    pub call: Option<usize>,
    /// The lines of the file that start here, and that a branch can name.
    pub target_lines: Vec<usize>,
    /// Whether control may come back to it within one call.
    pub repeats: bool,
}

impl Block {
    /// Where control may go next, also after an error.
    pub fn targets(&self) -> impl Iterator<Item = BlockId> {
        self.exit.successors().into_iter().chain(self.handler)
    }
}

#[derive(Clone)]
pub enum Exit {
    Goto(BlockId),
    /// `→CONDITION/LINE`, or the same with another primitive; with `Condition`, a test of one boolean.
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
    Raise(Fault, Span),
}

impl Exit {
    pub fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Goto(next) => vec![*next],
            Self::If { taken: other, next, .. } | Self::Branch { dispatch: other, next, .. } => vec![*other, *next],
            Self::Dispatch { lines, otherwise } => lines.iter().map(|&(_, block)| block).chain([*otherwise]).collect(),
            Self::Return | Self::Raise(..) => Vec::new(),
        }
    }

    pub fn successors_mut(&mut self) -> Vec<&mut BlockId> {
        match self {
            Self::Goto(next) => vec![next],
            Self::If { taken: other, next, .. } | Self::Branch { dispatch: other, next, .. } => vec![other, next],
            Self::Dispatch { lines, otherwise } => {
                lines.iter_mut().map(|(_, block)| block).chain([otherwise]).collect()
            }
            Self::Return | Self::Raise(..) => Vec::new(),
        }
    }

    pub fn argument(&self) -> Option<NodeId> {
        match self {
            Self::If { condition: value, .. } | Self::Branch { value, .. } => Some(*value),
            _ => None,
        }
    }
}
