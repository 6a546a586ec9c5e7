//! The general tier: the application forms (thesis §3.2) and the rank operator, for any rank and
//! any mix of types. Each form partitions its arguments, pairs the base arguments, hands them all
//! to a kernel or a defined function at once, and puts the results back in the carrier.

mod call;
mod dispatch;
mod fold;
pub(crate) mod traps;
pub mod update;

pub use call::{Code, Defined, FAILED, TAIL_CALL, check_result, resume};
pub(crate) use call::{PENDING, TAIL, take_pending};
pub use dispatch::{Given, Kernel, kernel, kernel_symbol};
pub use fold::{fold, fold_major};

use crate::array::pairs::Pairs;
use crate::array::{Array, Builder, Cells, Frame, PairedCells, Value};
use crate::kernels::arithmetic::random;
use crate::kernels::matrix::{logic, product};
use crate::kernels::structure::partition::sharing;
use crate::language::error::Result;
use crate::language::number;
use crate::language::primitive::{Class, Primitive};
use crate::language::ranks::{self, Axis, Datum, Pairing, Partition, Rank, Reach, Signature, Usage};
use crate::language::scalar::Kind;

#[derive(Clone, Copy)]
pub enum Callee {
    Primitive(Primitive, Kernel),
    Defined(Defined),
}

/// `F{datum}`.
#[derive(Clone, Copy)]
pub struct Function {
    pub callee: Callee,
    pub datum: usize,
    pub reach: Reach,
}

impl Function {
    /// For hosts and tests: it links every kernel.
    pub fn primitive(primitive: Primitive, datum: usize) -> Self {
        Self::with_kernel(primitive, kernel(primitive), datum)
    }

    pub fn with_kernel(primitive: Primitive, kernel: Kernel, datum: usize) -> Self {
        Self { callee: Callee::Primitive(primitive, kernel), datum, reach: Reach::Declared }
    }

    /// The ranks and the datum rank that it has on these arguments.
    fn resolve(&self, usage: Usage, left: Option<Rank>, right: Rank) -> (Signature, usize) {
        let signature = match self.callee {
            Callee::Primitive(primitive, _) => primitive.row().signature,
            Callee::Defined(defined) => defined.signature,
        };
        self.reach.resolve(signature, self.datum, usage, left, right)
    }

    /// Whether it is a defined function that is known to give text.
    fn gives_text(&self) -> bool {
        matches!(self.callee, Callee::Defined(defined) if defined.gives_text)
    }

    /// `F B` or `A F B`. The left argument of a monadic function is `Unset`.
    pub fn apply(self, left: &Value, right: &Value) -> Result<Value> {
        match (self.callee, self.reach, left) {
            (Callee::Defined(defined), Reach::Declared, _) if !defined.signature.is_bounded() => {
                defined.call_whole(self.datum, left, right)
            }
            (.., Value::Unset) => monadic(self, right),
            (_, Reach::Cells(..), _) => dyadic(self, Pairing::Prefix, left, right),
            _ => dyadic(self, Pairing::Scalar, left, right),
        }
    }
}

/// Assembles base results. `data` is the argument whose type an empty result has.
fn assemble(frame: &Frame, cells: Result<Array>, data: Option<&Array>, partition: &Partition) -> Result<Value> {
    let noun = if partition.left.cell().max(partition.right.cell()) == 0 { "item" } else { "row" };
    let cells = cells.map_err(|error| frame.locate(error, noun))?;
    ranks::check_rank(frame.rank() + cells.rank() - 1)?;
    Ok(Value::from(frame.carry(&cells, data)).with_implicit(partition.implicit))
}

/// An empty vector of text or of numbers, unless all the results are of that type. It gives the carrier's empty
/// rows a type that does not depend on the other rows.
fn empty_unless_all(cells: &Array, text: bool) -> Option<Array> {
    let differs = cells.kind() == Kind::Mixed || cells.kind().is_text() != text;
    differs.then(|| Builder::new(1, Kind::least(text)).finish(text))
}

/// Assembles the results of a defined function, which also say what rank they have.
fn assemble_results(
    frame: &Frame,
    results: Result<Option<(Array, Rank)>>,
    partition: Partition,
    function: &Function,
) -> Result<Value> {
    match results {
        Ok(None) => Ok(Value::Unset),
        Ok(Some((cells, rank))) => {
            let model = empty_unless_all(&cells, function.gives_text());
            assemble(frame, Ok(cells), model.as_ref(), &partition.with_result(rank, function.datum))
        }
        Err(error) => assemble(frame, Err(error), None, &partition),
    }
}

pub fn monadic(function: Function, right: &Value) -> Result<Value> {
    if let (Callee::Primitive(primitive, _), 0, Some(scalar)) = (function.callee, function.datum, right.scalar()) {
        match primitive {
            Primitive::Roll => return random::roll_one(scalar).map(Value::from),
            _ if primitive.class() == Class::Arithmetic => return number::monadic(primitive, scalar).map(Value::from),
            _ => {}
        }
    }
    let (signature, datum) = function.resolve(Usage::Product, None, right.rank());
    let partition = ranks::monadic(&signature, datum, right.rank())?;
    let split = partition.right;
    if let (Callee::Primitive(Primitive::Length | Primitive::Tally, _), 0) = (function.callee, split.carrier) {
        return Ok(Value::Int(if split.base == 0 { 1 } else { right.unpacked(split.axes()).count(1) as i64 }));
    }
    let array = right.to_array(split.axes());
    let (primitive, kernel) = match function.callee {
        Callee::Primitive(primitive, kernel) => (primitive, kernel),
        Callee::Defined(defined) => {
            let mut frame = Frame::of(&array, split.carrier);
            frame.pin();
            return assemble_results(&frame, defined.each(&array, &partition, frame.count()), partition, &function);
        }
    };
    // A function of base rank 0 that keeps the datum rank works leaf by leaf.
    let by_leaf = signature.right.base == 0 && signature.result.base == 0 && partition.result.datum == split.datum;
    let level = if by_leaf { array.rank() } else { split.carrier };
    let cells = kernel(primitive, Given::Monadic(Cells { array: &array, level }, split.datum));
    let data = (primitive.class() == Class::Structure).then_some(&array);
    assemble(&Frame::of(&array, level), cells, data, &partition)
}

/// A scalar or an outer product, or the pairs of an inner one.
pub fn dyadic(function: Function, pairing: Pairing, left: &Value, right: &Value) -> Result<Value> {
    if let (Callee::Primitive(primitive, _), Pairing::Scalar, 0) = (function.callee, pairing, function.datum)
        && let (Some(a), Some(b), true) = (left.scalar(), right.scalar(), primitive.is_scalar())
    {
        return number::dyadic(primitive, a, b).map(Value::from);
    }
    let (signature, datum) = function.resolve(Usage::Product, Some(left.rank()), right.rank());
    let (partition, mut axes) = ranks::dyadic(&signature, datum, pairing, left.rank(), right.rank())?;
    let (a, b) = (left.to_array(partition.left.axes()), right.to_array(partition.right.axes()));
    let (primitive, kernel) = match function.callee {
        Callee::Primitive(primitive, kernel) => (primitive, kernel),
        Callee::Defined(defined) => {
            let mut pairs = Pairs::new(&a, &b, &axes)?;
            pairs.frame.pin();
            return assemble_results(&pairs.frame, defined.each_pair(&a, &b, &partition, &pairs), partition, &function);
        }
    };
    let datum = partition.right.datum;
    if !signature.is_bounded() {
        return Ok(Value::from(kernel(primitive, Given::Whole(&a, &b, datum))?).with_implicit(partition.implicit));
    }
    if primitive == Primitive::Partition
        && axes.is_empty()
        && let Some(pieces) = sharing(&a, &b)
    {
        return Ok(Value::from(pieces).with_implicit(partition.implicit));
    }
    if primitive.class() == Class::Arithmetic {
        axes.resize(axes.len() + datum, Axis::Matched);
    }
    let pairs = Pairs::new(&a, &b, &axes)?;
    let (left, right) = (Cells { array: &a, level: pairs.left_level }, Cells { array: &b, level: pairs.right_level });
    let cells = kernel(primitive, Given::Dyadic(&PairedCells { left, right, pairs: &pairs }));
    let data =
        (primitive.class() == Class::Structure).then_some(if signature.left.datum == Datum::Any { &a } else { &b });
    assemble(&pairs.frame, cells, data, &partition)
}

/// `A F.G B`.
pub fn inner(f: Function, g: Function, left: &Value, right: &Value) -> Result<Value> {
    if let (Callee::Primitive(reducer, _), Callee::Primitive(function, _)) = (f.callee, g.callee)
        && f.datum + g.datum + left.rank().implicit + right.rank().implicit == 0
    {
        let (a, b) = (left.to_array(0), right.to_array(0));
        let by_bits = (a.rank().min(b.rank()) > 1).then(|| logic::product(reducer, function, &a, &b)).flatten();
        let is_sum_of_products = (reducer, function) == (Primitive::Add, Primitive::Multiply);
        if let Some(product) = by_bits.or_else(|| is_sum_of_products.then(|| product::product(&a, &b))?) {
            return Ok(product.into());
        }
    }
    fold(f, false, &dyadic(g, Pairing::Inner, left, right)?)
}
