//! The IR of loops: machine words, counted loops, and labels. It knows nothing of arrays or of
//! Cranelift. A register is assigned once and is visible to the end of its statement list; a
//! variable is assigned freely and starts at zero.

use super::vector::Vectorised;
use crate::source::Span;
use carrier_runtime::abi::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// 64 bits: an integer, an address, or a truth value of 0 or 1.
    Int,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reg(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(pub u32);

/// A part of a function's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Area(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Val {
    Reg(Reg),
    Int(i64),
    /// Its bits.
    Float(u64),
    /// The rest are addresses.
    Frame(Area, u32),
    Constant(u32),
    Global(u32),
    Function(usize),
    /// Of a function of the runtime that is only passed on.
    Symbol(&'static str),
}

impl Val {
    pub fn float(x: f64) -> Self {
        Self::Float(x.to_bits())
    }

    pub fn size(n: usize) -> Self {
        Self::Int(n as i64)
    }

    pub fn as_int(self) -> Option<i64> {
        if let Self::Int(n) = self { Some(n) } else { None }
    }

    pub fn as_float(self) -> Option<f64> {
        if let Self::Float(bits) = self { Some(f64::from_bits(bits)) } else { None }
    }
}

/// What memory holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    /// A byte that is 0 or 1.
    Truth,
    U8,
    /// A character.
    U32,
    I8,
    I16,
    I32,
    I64,
    F64,
}

impl Cell {
    pub fn width(self) -> i64 {
        match self {
            Self::Truth | Self::U8 | Self::I8 => 1,
            Self::I16 => 2,
            Self::U32 | Self::I32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    pub fn is_signed(self) -> bool {
        !matches!(self, Self::Truth | Self::U8 | Self::U32)
    }

    /// The least and the greatest integer in one.
    pub fn bounds(self) -> (i64, i64) {
        let high = i64::MAX >> (64 - 8 * self.width());
        match self {
            Self::Truth => (0, 1),
            Self::U8 => (0, u8::MAX.into()),
            Self::U32 => (0, char::MAX as i64),
            _ => (!high, high),
        }
    }

    pub fn holds(self) -> Type {
        if self == Self::F64 { Type::Float } else { Type::Int }
    }
}

/// Cell number `index` from `offset` bytes after `base`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub cell: Cell,
    pub base: Val,
    pub index: Val,
    pub offset: i32,
}

impl Address {
    pub fn element(cell: Cell, base: Val, index: Val) -> Self {
        Self { cell, base, index, offset: 0 }
    }

    pub fn field(cell: Cell, base: Val, offset: usize) -> Self {
        Self { cell, base, index: Val::Int(0), offset: offset as i32 }
    }

    pub fn word(base: Val, offset: usize) -> Self {
        Self::field(Cell::I64, base, offset)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Abs,
    Sqrt,
    /// To the nearest whole float, ties to even.
    Round,
    ToFloat,
    /// Of a whole float; anything else gives some integer.
    ToInt,
    /// The same bits as the other type.
    Reinterpret,
    Popcount,
}

/// Integer arithmetic wraps. An integer divisor is never 0 or -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    /// The quotient and the remainder of a number from 0 up by one from 1 up.
    Quot,
    Mod,
    /// What is left above the floor of the quotient, by a number from 1 up.
    Residue,
    Min,
    Max,
    And,
    Or,
    Xor,
    /// Arithmetic.
    ShiftRight,
    /// These two take their counts modulo 64.
    ShiftLeft,
    ShiftRightUnsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cond {
    Eq,
    Ne,
    Lt,
    Le,
    /// Greater or equal, unsigned: the test of an index against a length.
    Outside,
    /// Either float is not a number.
    Unordered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Unary(Unary, Val),
    Binary(Binary, Val, Val),
    Compare(Cond, Val, Val),
    Select(Val, Val, Val),
    /// The same integer, which is known to lie from one bound to the other. That may put it in narrower lanes.
    Within(Val, i32, i32),
    Load(Address),
    Get(Var),
    /// Not 0 while the runtime has a request to halt.
    Halted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Runtime(Entry),
    Function(usize),
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Let(Reg, Expr),
    /// Signed `Add`, `Sub` or `Mul`, and whether it overflowed.
    Checked {
        result: Reg,
        overflow: Reg,
        op: Binary,
        left: Val,
        right: Val,
    },
    Set(Var, Val),
    Store(Address, Val),
    /// What follows the last cell that its loop stores to is not padding.
    Unpadded,
    /// Its loop reads what it has stored, and so does one item at a time.
    InOrder,
    /// May read and write up to [`COPY_STEP`] bytes more than it is asked to.
    Copy {
        to: Val,
        from: Val,
        bytes: Val,
    },
    Call {
        result: Option<Reg>,
        target: Target,
        arguments: Vec<Val>,
    },
    /// Runs the body with `index` from 0 up to, but without, `count`.
    For {
        index: Reg,
        count: Val,
        body: Vec<Stmt>,
        source: Span,
        vector: Option<Box<Vectorised>>,
    },
    /// With `rare`, the first branch is laid out of the way.
    If {
        cond: Val,
        rare: bool,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    Label {
        label: Label,
        rare: bool,
    },
    Goto(Label),
    GotoIf(Val, Label),
    Switch {
        value: Val,
        cases: Vec<(i64, Label)>,
        otherwise: Label,
    },
    Return(Val),
    /// Names the source of what follows.
    Source(Span),
}

pub const COPY_STEP: i64 = 32;

/// All take integers and give one.
#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// What it is, for people.
    pub title: String,
    pub parameters: Vec<Reg>,
    pub registers: Vec<Type>,
    pub variables: Vec<Type>,
    /// The size of each area, in bytes.
    pub areas: Vec<u32>,
    pub labels: u32,
    /// Where any of its loops may go half-way, when the program is interrupted.
    pub give_up: Option<Label>,
    pub is_exported: bool,
    /// It changes no register of its caller's, and so gives no result.
    pub keeps_registers: bool,
    /// It is the outermost loop of another, over any range of the items.
    pub is_chunk: bool,
    pub body: Vec<Stmt>,
    /// Where its first statements come from. An empty span is no place in the source.
    pub source: Span,
    /// Where the statement comes from that assigns each register, if [`super::emit`] has made it; and each label.
    /// They are kept beside the statements, so that no pass needs to know of them.
    pub register_sources: Vec<Span>,
    pub label_sources: Vec<Span>,
    /// The labels at which the code for other kinds of input starts.
    pub later_versions: Vec<Label>,
    /// For each intermediate array that is stored: the registers of the code that does so, its source, and the reason.
    pub stores: Vec<(std::ops::Range<u32>, Span, &'static str)>,
}

impl Function {
    /// `None` if a statement comes from the same place as the one before it, or around it.
    pub fn source_of(&self, stmt: &Stmt) -> Option<Span> {
        match *stmt {
            Stmt::Source(source) | Stmt::For { source, .. } => Some(source),
            Stmt::Label { label, .. } => self.label_sources.get(label.0 as usize).copied(),
            _ => self.register_sources.get(stmt.results().first()?.0 as usize).copied(),
        }
    }

    pub fn type_of(&self, val: Val) -> Type {
        match val {
            Val::Reg(reg) => self.registers[reg.0 as usize],
            Val::Float(_) => Type::Float,
            _ => Type::Int,
        }
    }
}

pub struct Program {
    /// The first is the top level. One with no body is not used.
    pub functions: Vec<Function>,
    pub constants: Vec<u8>,
    pub global_bytes: usize,
    /// The runtime's `Program`.
    pub record: Val,
    /// The name and the global slot of each variable that outlives the top level.
    pub variables: Vec<(String, usize)>,
}

impl Program {
    /// With their numbers.
    pub fn used_functions(&self) -> impl Iterator<Item = (usize, &Function)> {
        self.functions.iter().enumerate().filter(|(_, function)| !function.body.is_empty())
    }
}

impl Expr {
    pub fn operands(&self) -> Vec<Val> {
        match *self {
            Self::Unary(_, a) | Self::Within(a, ..) => vec![a],
            Self::Binary(_, a, b) | Self::Compare(_, a, b) => vec![a, b],
            Self::Select(cond, a, b) => vec![cond, a, b],
            Self::Load(address) => vec![address.base, address.index],
            Self::Get(_) | Self::Halted => Vec::new(),
        }
    }
}

impl Stmt {
    /// The values that it reads, without those of the statements inside it.
    pub fn operands(&self) -> Vec<Val> {
        match self {
            Self::Let(_, expr) => expr.operands(),
            Self::Checked { left, right, .. } => vec![*left, *right],
            Self::Store(address, value) => vec![address.base, address.index, *value],
            Self::Copy { to, from, bytes } => vec![*to, *from, *bytes],
            Self::Call { arguments, .. } => arguments.clone(),
            Self::Set(_, value)
            | Self::For { count: value, .. }
            | Self::If { cond: value, .. }
            | Self::GotoIf(value, _)
            | Self::Switch { value, .. }
            | Self::Return(value) => vec![*value],
            Self::Label { .. } | Self::Goto(_) | Self::Source(_) | Self::Unpadded | Self::InOrder => Vec::new(),
        }
    }

    /// The registers that it assigns, without those of the statements inside it.
    pub fn results(&self) -> Vec<Reg> {
        match *self {
            Self::Let(reg, _) | Self::For { index: reg, .. } | Self::Call { result: Some(reg), .. } => vec![reg],
            Self::Checked { result, overflow, .. } => vec![result, overflow],
            _ => Vec::new(),
        }
    }

    /// The functions that it calls, or whose addresses it takes.
    pub fn functions(&self) -> impl Iterator<Item = usize> {
        let called = if let Self::Call { target: Target::Function(number), .. } = *self { Some(number) } else { None };
        let address = |val| if let Val::Function(number) = val { Some(number) } else { None };
        called.into_iter().chain(self.operands().into_iter().filter_map(address))
    }

    /// The labels that it may jump to.
    pub fn targets(&self) -> Vec<Label> {
        match self {
            Self::Goto(label) | Self::GotoIf(_, label) => vec![*label],
            Self::Switch { cases, otherwise, .. } => {
                cases.iter().map(|&(_, label)| label).chain([*otherwise]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The statement lists inside it.
    pub fn bodies(&self) -> Vec<&[Stmt]> {
        match self {
            Self::For { body, .. } => vec![body],
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            _ => Vec::new(),
        }
    }

    pub fn bodies_mut(&mut self) -> Vec<&mut Vec<Stmt>> {
        match self {
            Self::For { body, .. } => vec![body],
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            _ => Vec::new(),
        }
    }
}

/// Visits each statement, and then those inside it.
pub fn walk<'a>(body: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in body {
        visit(stmt);
        stmt.bodies().into_iter().for_each(|body| walk(body, visit));
    }
}

/// Whether code has a loop that may take more than `few` rounds.
pub fn has_loop(code: &[Stmt], few: i64) -> bool {
    let mut found = false;
    walk(code, &mut |stmt| found |= matches!(stmt, Stmt::For { count, .. } if count.as_int().is_none_or(|n| n > few)));
    found
}
