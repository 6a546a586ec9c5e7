//! How a node applies its function. Every operator has been lowered to one of these forms.

use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::ranks::Reach;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Primitive(Primitive),
    /// The number of a routine.
    Defined(usize),
}

/// `F{datum}`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operand {
    pub callee: Callee,
    pub datum: usize,
    pub reach: Reach,
}

impl Operand {
    pub fn new(callee: Callee) -> Self {
        Self { callee, datum: 0, reach: Reach::Declared }
    }

    pub fn primitive(self) -> Option<Primitive> {
        if let Callee::Primitive(primitive) = self.callee { Some(primitive) } else { None }
    }
}

/// An application form. Whether `Plain` is monadic or dyadic shows in its arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Form<F = Operand> {
    Plain(F),
    /// With its transpose vector, which may be empty.
    Outer(F, Rc<[i32]>),
    Reduce(F),
    Scan(F),
    Inner(F, F),
    /// `F⌿`, or with `true`, `F⍀`.
    Major(F, bool),
}

impl<F> Form<F> {
    /// The function; of an inner product, the left and then the right one.
    pub fn operands(&self) -> impl Iterator<Item = &F> {
        let (first, second) = match self {
            Self::Plain(f) | Self::Outer(f, _) | Self::Reduce(f) | Self::Scan(f) | Self::Major(f, _) => (f, None),
            Self::Inner(f, g) => (f, Some(g)),
        };
        [first].into_iter().chain(second)
    }

    /// Whether it reduces, searches, sorts or calls a function. `primitive` gives an operand's.
    pub fn is_costly(&self, primitive: impl Fn(&F) -> Option<Primitive>) -> bool {
        use Primitive::*;
        match self {
            Self::Reduce(f) => primitive(f) != Some(Catenate),
            Self::Inner(..) | Self::Major(..) => true,
            Self::Outer(..) | Self::Scan(_) => false,
            Self::Plain(f) => match primitive(f) {
                None | Some(Distinct | Union | Intersection | Without) => true,
                Some(Indices | Length | Tally | Rank | Count | Condition | Mask | LeafNumbers) => false,
                // These are mostly fused with their use, and never built.
                Some(Group | Where | Encode | Unicode | IsLetter | Find) => false,
                Some(other) => other.class() == Class::Other,
            },
        }
    }

    /// The same form over other operands. `convert` gets each with its number.
    pub fn map<G>(&self, mut convert: impl FnMut(usize, &F) -> G) -> Form<G> {
        let Ok(form) = self.try_map(|number, operand| Ok::<_, std::convert::Infallible>(convert(number, operand)));
        form
    }

    pub fn try_map<G, E>(&self, mut convert: impl FnMut(usize, &F) -> Result<G, E>) -> Result<Form<G>, E> {
        Ok(match self {
            Self::Plain(f) => Form::Plain(convert(0, f)?),
            Self::Outer(f, vector) => Form::Outer(convert(0, f)?, vector.clone()),
            Self::Reduce(f) => Form::Reduce(convert(0, f)?),
            Self::Scan(f) => Form::Scan(convert(0, f)?),
            Self::Major(f, scan) => Form::Major(convert(0, f)?, *scan),
            Self::Inner(f, g) => Form::Inner(convert(0, f)?, convert(1, g)?),
        })
    }
}
