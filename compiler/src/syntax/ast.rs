//! The tree that the parser builds.

use crate::source::Span;
use carrier_runtime::primitive::{Primitive, Valence};
use carrier_runtime::ranks::Signature;
use carrier_runtime::value::{Kind, Scalar};
use std::rc::Rc;

pub struct Program {
    /// One for every physical line of the file; those of definitions are empty.
    pub top: Vec<Line>,
    pub definitions: Vec<Definition>,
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
}

impl Header {
    pub fn valence(&self) -> Valence {
        match (&self.left, &self.right) {
            (Some(_), _) => Valence::Dyadic,
            (_, Some(_)) => Valence::Monadic,
            _ => Valence::Niladic,
        }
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
    Branch { arrow: Span, target: Option<Expression> },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Scalar(Scalar),
    /// The kind holds all the leaves.
    Vector(Kind, Rc<[Scalar]>),
}

impl Constant {
    pub fn vector(text: bool, leaves: impl IntoIterator<Item = Scalar>) -> Self {
        let leaves: Rc<[Scalar]> = leaves.into_iter().collect();
        Self::Vector(leaves.iter().fold(Kind::least(text), |kind, leaf| kind.join(leaf.kind())), leaves)
    }

    pub fn leaves(&self) -> &[Scalar] {
        match self {
            Self::Scalar(scalar) => std::slice::from_ref(scalar),
            Self::Vector(_, leaves) => leaves,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Primitive(Primitive),
    /// The number of a definition.
    Defined(usize),
}

/// `F{datum}`.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub callee: Callee,
    pub datum: usize,
}

/// An application form. Whether `Plain` is monadic or dyadic shows in its arguments.
#[derive(Clone, Debug)]
pub enum Form<F = Operand> {
    Plain(F),
    /// With its transpose vector, which may be empty.
    Outer(F, Rc<[i32]>),
    Reduce(F),
    Scan(F),
    Inner(F, F),
}

impl<F> Form<F> {
    /// The function; of an inner product, the left and then the right one.
    pub fn operands(&self) -> impl Iterator<Item = &F> {
        let (first, second) = match self {
            Self::Plain(f) | Self::Outer(f, _) | Self::Reduce(f) | Self::Scan(f) => (f, None),
            Self::Inner(f, g) => (f, Some(g)),
        };
        [first].into_iter().chain(second)
    }

    /// The same form over other operands. `convert` gets each with its number.
    pub fn try_map<G, E>(&self, mut convert: impl FnMut(usize, &F) -> Result<G, E>) -> Result<Form<G>, E> {
        Ok(match self {
            Self::Plain(f) => Form::Plain(convert(0, f)?),
            Self::Outer(f, vector) => Form::Outer(convert(0, f)?, vector.clone()),
            Self::Reduce(f) => Form::Reduce(convert(0, f)?),
            Self::Scan(f) => Form::Scan(convert(0, f)?),
            Self::Inner(f, g) => Form::Inner(convert(0, f)?, convert(1, g)?),
        })
    }
}

impl Form {
    /// The primitive of a scalar product at datum rank 0.
    pub fn simple_primitive(&self) -> Option<Primitive> {
        match *self {
            Self::Plain(Operand { callee: Callee::Primitive(primitive), datum: 0 }) => Some(primitive),
            _ => None,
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

pub enum ExpressionKind {
    Constant(Constant),
    /// An array's name, or a system variable's.
    Name(String),
    Niladic(Callee),
    Apply {
        form: Form,
        left: Option<Box<Expression>>,
        right: Box<Expression>,
    },
    Index {
        array: Box<Expression>,
        subscripts: Vec<Option<Expression>>,
    },
    Assign {
        name: Name,
        subscripts: Option<Vec<Option<Expression>>>,
        value: Box<Expression>,
    },
    Print {
        to_stderr: bool,
        value: Box<Expression>,
    },
}
