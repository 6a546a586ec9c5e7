//! The tree that the parser builds.

use crate::source::{Result, Span};
use carrier_runtime::language::order::Order;
use carrier_runtime::language::primitive::{Primitive, Valence};
use carrier_runtime::language::ranks::Signature;
use carrier_runtime::language::scalar::{Kind, Scalar};
use std::collections::BTreeSet;
use std::rc::Rc;

pub struct Program {
    /// For the main file and each included one, its physical lines. Those of definitions are empty.
    pub files: Vec<Vec<Line>>,
    pub definitions: Vec<Definition>,
    pub directs: Vec<Direct>,
    pub bindings: Vec<Binding>,
}

/// A function in braces.
#[derive(Default)]
pub struct Direct {
    pub span: Span,
    /// The name that it is bound to, if any.
    pub name: Option<String>,
    /// The direct function that it stands in.
    pub parent: Option<usize>,
    /// The names that it assigns, which are its own.
    pub assigned: BTreeSet<String>,
    pub statements: Vec<Statement>,
    /// Whether it has `⍺` outside any inner braces.
    pub uses_alpha: bool,
    /// Its text is read more than once: for each use of an operator, or for each valence.
    pub is_copy: bool,
    /// If its `⍺` defaults to a function: the direct function that its text is with a left argument.
    pub dyadic: Option<Result<usize>>,
    /// The one whose `dyadic` this is.
    pub monadic: Option<usize>,
}

/// `NAME←function`, or an operand of a direct operator under the name `⍺⍺` or `⍵⍵`.
pub struct Binding {
    pub name: Name,
    pub function: Function,
}

pub struct Definition {
    pub header: Header,
    /// The first is line 1.
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

pub struct Header {
    pub name: Name,
    pub result: Option<Name>,
    pub left: Option<Name>,
    pub right: Option<Name>,
    pub locals: Vec<Name>,
    /// The declared ranks of a bounded function.
    pub signature: Option<Signature>,
    /// For each argument of a library's function: whether its fields are read as in `X.a`.
    pub are_dotted: [bool; 2],
}

impl Header {
    pub fn valence(&self) -> Valence {
        match (&self.left, &self.right) {
            (Some(_), _) => Valence::Dyadic,
            (_, Some(_)) => Valence::Monadic,
            _ => Valence::Niladic,
        }
    }

    /// Whether a library exports it.
    pub fn is_exported(&self) -> bool {
        let is_a_modules = self.name.text.contains('.');
        self.signature.is_some() && self.result.is_some() && !is_a_modules
    }

    /// The names that are local to a call.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.result.iter().chain(&self.left).chain(&self.right).chain(&self.locals)
    }
}

pub struct Line {
    pub label: Option<Name>,
    pub statements: Vec<Statement>,
}

pub enum Statement {
    Expression(Expression),
    Branch {
        arrow: Span,
        target: Option<Expression>,
    },
    /// The number of a binding.
    Bind(usize),
    Control(Span, Keyword),
    /// In a direct function: `CONDITION:VALUE`.
    Guard {
        condition: Expression,
        value: Expression,
    },
    /// In a direct function: `NUMBERS::VALUE`.
    ErrorGuard {
        numbers: Expression,
        value: Expression,
    },
    /// In a direct function: `⍺←VALUE`.
    Default(Expression),
}

pub enum Keyword {
    If(Expression),
    ElseIf(Expression),
    Else,
    AndIf(Expression),
    OrIf(Expression),
    Select(Expression),
    Case(Expression),
    CaseList(Expression),
    While(Expression),
    Repeat,
    Until(Expression),
    For(Vec<Name>, Expression),
    /// With the errors' numbers.
    Trap(Expression),
    /// With the word after `:End`, which may be empty.
    End(&'static str),
    Leave,
    Continue,
    Return,
    /// With the file, unless it has been included or imported before.
    Include(Option<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Scalar(Scalar),
    /// The kind holds all the leaves.
    Vector(Kind, Rc<[Scalar]>),
}

impl Constant {
    pub const ZERO: Self = Self::Scalar(Scalar::Int(0));

    pub fn vector(text: bool, leaves: impl IntoIterator<Item = Scalar>) -> Self {
        let leaves: Rc<[Scalar]> = leaves.into_iter().collect();
        let kind = leaves.iter().fold(Kind::least(text), |kind, leaf| kind.join(leaf.kind()));
        Self::Vector(if leaves.iter().all(|&leaf| kind.holds(leaf)) { kind } else { Kind::Mixed }, leaves)
    }

    /// The left argument of `Batch`.
    pub fn order(&self) -> Order {
        Order::decode(self.leaves().iter().map(|leaf| if let Scalar::Int(word) = *leaf { word } else { 0 }))
    }

    pub fn leaves(&self) -> &[Scalar] {
        match self {
            Self::Scalar(scalar) => std::slice::from_ref(scalar),
            Self::Vector(_, leaves) => leaves,
        }
    }
}

#[derive(Clone)]
pub struct Function {
    pub kind: Rc<FunctionKind>,
    pub span: Span,
}

pub enum FunctionKind {
    /// A glyph or a system name, whose valence its use will tell.
    Primitive(String),
    /// These have the numbers of a definition, a direct function and a binding.
    Defined(usize),
    Direct(usize),
    Named(usize),
    /// An array where an operator takes a function. It is evaluated once, under a hidden name.
    Array {
        name: String,
        value: Expression,
    },
    Datum(Function, usize),
    /// With one of `/ \ ⌿ ⍀ ¨ ⍨ ⌸`.
    Derived(Function, char),
    /// With one of `. ∘ ⍤ ⍥ ⍣ ⍛ @`. A two-train is `⍤`.
    Combined(Function, char, Function),
    /// With its transpose vector, which may be empty.
    Outer(Function, Rc<[i32]>),
    /// With the monadic, the left and the right rank.
    Rank(Function, [i32; 3]),
    /// With one or two odd sizes.
    Stencil(Function, Constant),
    Fork([Function; 3]),
    /// A use of a direct operator: the direct function that it makes, and the operands in that.
    Operated(Function, Vec<Function>),
    /// An operator's use of itself, with other arrays under the hidden names of its operands.
    Rebound(Function, Vec<(String, Function)>),
    /// What the name of a direct operator is bound to. Nothing applies it.
    Operator,
}

impl Function {
    pub fn new(kind: FunctionKind, span: Span) -> Self {
        Self { kind: Rc::new(kind), span }
    }

    /// Its operands, from left to right.
    pub fn operands(&self) -> Vec<&Self> {
        use FunctionKind::*;
        match &*self.kind {
            Datum(f, _) | Derived(f, _) | Outer(f, _) | Rank(f, _) | Stencil(f, _) => vec![f],
            Combined(f, _, g) => vec![f, g],
            Fork(tines) => tines.iter().collect(),
            Operated(_, operands) => operands.iter().collect(),
            Rebound(_, arrays) => arrays.iter().map(|(_, array)| array).collect(),
            _ => Vec::new(),
        }
    }
}

pub struct Expression {
    pub kind: ExpressionKind,
    /// All of it.
    pub span: Span,
    /// What an error points at: the function, the brackets or the name.
    pub mark: Span,
}

/// `None` is an empty subscript.
pub type Subscripts = Vec<Option<Expression>>;

pub enum ExpressionKind {
    Constant(Constant),
    /// An array's name, a system variable's, `⍺` or `⍵`.
    Name(String),
    /// The number of a definition.
    Niladic(usize),
    System(Primitive),
    Strand(Vec<Expression>),
    Record(Vec<(Label, Expression)>),
    /// `R.name`
    Field {
        record: Box<Expression>,
        name: String,
    },
    Apply {
        function: Function,
        left: Option<Box<Expression>>,
        right: Box<Expression>,
    },
    Index {
        array: Box<Expression>,
        subscripts: Subscripts,
    },
    Assign {
        target: Target,
        modifier: Option<Function>,
        value: Box<Expression>,
    },
    Print {
        to_stderr: bool,
        value: Box<Expression>,
    },
}

/// What a record says of one of its fields.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub name: String,
    /// The axis of its values that has one item or none.
    pub optional: Option<usize>,
    pub is_date: bool,
}

pub enum Target {
    Name(Name),
    Indexed(Name, Subscripts),
    Names(Vec<Name>),
    Selection(Box<Expression>),
    /// `R.name`, or with subscripts, `R.name[I]` or, with `true`, `R[I].name`.
    Field(Name, Name, Option<Subscripts>, bool),
}

impl Expression {
    /// Whether it is an assignment that no parentheses enclose, and so prints nothing.
    pub fn is_silent(&self) -> bool {
        match &self.kind {
            ExpressionKind::Assign { .. } | ExpressionKind::Print { .. } => self.mark.start == self.span.start,
            ExpressionKind::Apply { function, left, .. } => function.only_writes(left.is_some()),
            _ => false,
        }
    }

    /// The primitive that it applies, alone, and the arguments.
    pub fn as_primitive(&self) -> Option<(Primitive, Option<&Self>, &Self)> {
        let ExpressionKind::Apply { function, left, right } = &self.kind else { return None };
        let FunctionKind::Primitive(glyph) = &*function.kind else { return None };
        Some((
            Primitive::find(glyph, if left.is_some() { Valence::Dyadic } else { Valence::Monadic })?,
            left.as_deref(),
            right,
        ))
    }

    /// The expressions directly inside it, from left to right, apart from operators' operands.
    pub fn parts(&self) -> Vec<&Self> {
        match &self.kind {
            ExpressionKind::Strand(items) => items.iter().collect(),
            ExpressionKind::Record(fields) => fields.iter().map(|(_, value)| value).collect(),
            ExpressionKind::Field { record, .. } => vec![record],
            ExpressionKind::Apply { left, right, .. } => left.iter().chain([right]).map(|part| &**part).collect(),
            ExpressionKind::Index { array, subscripts } => {
                [&**array].into_iter().chain(subscripts.iter().flatten()).collect()
            }
            ExpressionKind::Assign {
                target: Target::Indexed(_, subscripts) | Target::Field(_, _, Some(subscripts), _),
                value,
                ..
            } => subscripts.iter().flatten().chain([&**value]).collect(),
            ExpressionKind::Assign { target: Target::Selection(selection), value, .. } => vec![selection, value],
            ExpressionKind::Assign { value, .. } | ExpressionKind::Print { value, .. } => vec![value],
            _ => Vec::new(),
        }
    }
}

impl Statement {
    pub fn expressions(&self) -> Vec<&Expression> {
        use Keyword::*;
        match self {
            Self::Expression(value) | Self::Default(value) | Self::Branch { target: Some(value), .. } => vec![value],
            Self::Control(_, If(value) | ElseIf(value) | AndIf(value) | OrIf(value) | While(value) | Until(value))
            | Self::Control(_, For(_, value) | Trap(value) | Select(value) | Case(value) | CaseList(value)) => {
                vec![value]
            }
            Self::Guard { condition, value } | Self::ErrorGuard { numbers: condition, value } => vec![condition, value],
            _ => Vec::new(),
        }
    }
}

impl Function {
    /// Whether it is `⎕WRITE`, `⎕APPEND`, or dyadic `⎕BYTES` or `⎕SIGNAL`, on whole arrays or on cells.
    fn only_writes(&self, is_dyadic: bool) -> bool {
        let mut function = self;
        while let FunctionKind::Derived(inner, '¨' | '⍨') | FunctionKind::Rank(inner, _) = &*function.kind {
            function = inner;
        }
        let FunctionKind::Primitive(glyph) = &*function.kind else { return false };
        let primitive = Primitive::find(glyph, Valence::Dyadic);
        matches!(
            (primitive, is_dyadic),
            (Some(Primitive::Write | Primitive::Append), _)
                | (Some(Primitive::WriteBytes | Primitive::SignalNumber), true)
        )
    }
}
