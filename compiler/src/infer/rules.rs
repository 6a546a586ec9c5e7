//! What one application gives: its partition, and the kinds of its result.

use super::fact::Kinds;
use crate::flow::{Callee, Constant, Form, Operand, Program};
use carrier_runtime::error::Result;
use carrier_runtime::fail;
use carrier_runtime::primitive::{Class, Primitive};
use carrier_runtime::ranks::{self, Axis, Pairing, Partition, Rank, Signature};
use carrier_runtime::value::{Kind, Scalar};

/// How an application splits and pairs its arguments.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The scalar or outer product, if the form has one. A monadic one has no axes.
    pub product: Option<(Partition, Vec<Axis>)>,
    /// The reduction or scan, if the form has one.
    pub fold: Option<Partition>,
}

impl Plan {
    /// `describe` gives an operand's signature and datum rank.
    pub fn new<F>(
        form: &Form<F>,
        describe: impl Fn(&F) -> (Signature, usize),
        left: Option<Rank>,
        right: Rank,
    ) -> Result<Self> {
        let product = |f: &F, pairing: Pairing| {
            let (signature, datum) = describe(f);
            if !signature.is_bounded() && !matches!(pairing, Pairing::Scalar) {
                fail!(Domain, "a primitive of unbounded rank cannot be used in an outer or inner product");
            }
            match left {
                Some(left) => ranks::dyadic(&signature, datum, pairing, left, right),
                None => Ok((ranks::monadic(&signature, datum, right)?, Vec::new())),
            }
        };
        let fold = |f: &F, scan: bool, rank: Rank| ranks::fold(&describe(f).0, describe(f).1, scan, rank);
        Ok(match form {
            Form::Plain(f) => Self { product: Some(product(f, Pairing::Scalar)?), fold: None },
            Form::Outer(f, vector) => Self { product: Some(product(f, Pairing::Outer(vector))?), fold: None },
            Form::Reduce(f) => Self { product: None, fold: Some(fold(f, false, right)?) },
            Form::Scan(f) => Self { product: None, fold: Some(fold(f, true, right)?) },
            Form::Inner(f, g) => {
                let pairs = product(g, Pairing::Inner)?;
                Self { fold: Some(fold(f, false, pairs.0.rank())?), product: Some(pairs) }
            }
        })
    }

    /// The plan of any form but a plain call of an unbounded defined function.
    pub fn of(program: &Program, form: &Form, left: Option<Rank>, right: Rank) -> Result<Self> {
        let describe = |operand: &Operand| match operand.callee {
            Callee::Primitive(primitive) => (primitive.row().signature, operand.datum),
            Callee::Defined(number) => (program.routines[number].signature.as_operand(), operand.datum),
        };
        Self::new(form, describe, left, right)
    }

    /// The partition that meets the form's arguments.
    pub fn first(&self) -> &Partition {
        self.product.as_ref().map(|(partition, _)| partition).or(self.fold.as_ref()).expect("a form has a stage")
    }

    /// The partition that gives the form's result.
    pub fn last(&self) -> &Partition {
        self.fold.as_ref().unwrap_or_else(|| self.first())
    }
}

/// The rank of `VECTOR⍉{datum}ARRAY`.
pub fn reordered(vector: &Constant, datum: usize, array: Rank) -> Option<Rank> {
    let whole = |leaf: &Scalar| if let Scalar::Int(axis) = leaf { Some(*axis) } else { None };
    let distinct = vector.leaves().iter().map(whole).collect::<Option<std::collections::BTreeSet<i64>>>()?.len();
    let axes = array.axes.max(vector.leaves().len() + datum + array.implicit) - (vector.leaves().len() - distinct);
    (axes <= ranks::MAX_RANK).then_some(Rank { axes, ..array })
}

/// The kinds of number that a function may be given.
fn numbers(kinds: Kinds) -> Kinds {
    kinds.map(|kind| {
        if kind.is_numeric() {
            Kinds::one(kind)
        } else if kind == Kind::Mixed {
            Kinds::NUMBER
        } else {
            Kinds::INT
        }
    })
}

/// `constants` are the arguments that are written as scalars.
pub fn primitive_kinds(primitive: Primitive, left: Kinds, right: Kinds, constants: [Option<Scalar>; 2]) -> Kinds {
    use Primitive::*;
    let at_least = |least: Kind| numbers(left).combine(numbers(right), |a, b| Kinds::one(a.max(b).max(least)));
    match primitive {
        _ if primitive.class() == Class::Relation => Kinds::BOOL,
        Not | Nand | Nor | Member => Kinds::BOOL,
        Conjugate | Magnitude => numbers(right),
        Negate => numbers(right).map(|kind| Kinds::one(kind.max(Kind::Int))),
        Floor | Ceiling => numbers(right).map(|kind| Kinds::one(kind.min(Kind::Int))),
        Signum | Deal | Indices | IndexOf | GradeUp | GradeDown | Length | Rank => Kinds::INT,
        Reciprocal | Exponential | NaturalLog | PiTimes | Divide | Log | Circle | Inverse | MatrixDivide | Clock => {
            Kinds::FLOAT
        }
        Roll if matches!(constants[1], Some(Scalar::Int(1..))) => Kinds::INT,
        Factorial | Roll | Binomial | Number | Numbers => Kinds::NUMBER,
        Residue if constants[0] == Some(Scalar::Int(2)) => {
            numbers(right).map(|kind| if kind == Kind::Float { Kinds::FLOAT } else { Kinds::BOOL })
        }
        Add | Subtract | Residue | Encode => at_least(Kind::Int),
        Multiply | Minimum | Maximum => at_least(Kind::Bool),
        Power if constants[1] == Some(Scalar::Int(2)) => at_least(Kind::Int),
        Power => at_least(Kind::Int) | Kinds::FLOAT,
        Decode => at_least(Kind::Int) | Kinds::INT,
        And | Or => at_least(Kind::Bool).map(|kind| Kinds::one(kind.min(Kind::Int))),
        Catenate | Laminate => left.merged(right),
        Arguments | Read | Lines | ToJson => Kinds::TEXT,
        NumberOr if left.is_numeric() => Kinds::NUMBER,
        NumberOr => Kinds::ANY,
        Unicode if let Some(Scalar::Int(0..256)) = constants[1] => Kinds::one(Kind::Narrow),
        Unicode => right.map(|kind| {
            if kind.is_text() {
                Kinds::INT
            } else if kind.is_numeric() {
                Kinds::TEXT
            } else {
                Kinds::ANY
            }
        }),
        // Fills make solid leaves out of an empty array.
        _ => right.selected().map(Kinds::one),
    }
}

/// The kinds that reducing or scanning with a primitive gives.
pub fn folded_kinds(primitive: Primitive, items: Kinds, scan: bool) -> Kinds {
    let step = |total| primitive_kinds(primitive, items, total, [None; 2]);
    let steps = step(items) | step(step(items));
    match primitive {
        Primitive::Catenate => items.selected(),
        // A row of one item gives that item, whatever it is.
        _ if !items.is_numeric() => Kinds::ANY,
        Primitive::Minimum | Primitive::Maximum if !scan => steps | Kinds::FLOAT,
        Primitive::Multiply if steps.has(Kind::Int) => Kinds::NUMBER,
        _ if primitive.is_associative() => steps,
        _ => steps.merged(items) | steps | items,
    }
}
