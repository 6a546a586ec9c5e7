//! The general tier: the five application forms (thesis §3.2), for any rank and any mix of types.
//! Each form partitions its arguments, pairs the base arguments, hands them all to a kernel or a
//! defined function at once, and puts the results back in the carrier.

mod call;
mod fold;
pub mod pairs;

pub use call::{Code, Defined, check_result};
pub use fold::fold;

use crate::array::{Array, Frame};
use crate::error::Result;
use crate::fail;
use crate::kernels::{self, Cells, PairedCells, matrix, number};
use crate::primitive::{Class, Primitive};
use crate::ranks::{self, Axis, Datum, Pairing, Partition, Signature};
use crate::value::Value;
use pairs::Pairs;

#[derive(Clone, Copy)]
pub enum Callee {
    Primitive(Primitive),
    Defined(Defined),
}

/// `F{datum}`.
#[derive(Clone, Copy)]
pub struct Function {
    pub callee: Callee,
    pub datum: usize,
}

impl Function {
    pub fn primitive(primitive: Primitive, datum: usize) -> Self {
        Self { callee: Callee::Primitive(primitive), datum }
    }

    fn signature(&self) -> Signature {
        match self.callee {
            Callee::Primitive(primitive) => primitive.row().signature,
            Callee::Defined(defined) => defined.signature.as_operand(),
        }
    }
}

/// Assembles base results. `data` is the argument whose type an empty result has.
fn assemble(frame: &Frame, cells: Result<Array>, data: Option<&Array>, partition: &Partition) -> Result<Value> {
    let noun = if partition.left.cell().max(partition.right.cell()) == 0 { "item" } else { "row" };
    let cells = cells.map_err(|error| frame.locate(error, noun))?;
    ranks::check_rank(frame.rank() + cells.rank() - 1)?;
    Ok(Value::from(frame.carry(&cells, data)).with_implicit(partition.implicit.min(cells.rank() - 1 + frame.rank())))
}

pub fn monadic(function: Function, right: &Value) -> Result<Value> {
    if let (Callee::Primitive(primitive), 0, Some(scalar)) = (function.callee, function.datum, right.scalar())
        && primitive.class() == Class::Arithmetic
    {
        return number::monadic(primitive, scalar).map(Value::from);
    }
    let partition = ranks::monadic(&function.signature(), function.datum, right.rank())?;
    let split = partition.right;
    if let (Callee::Primitive(Primitive::Length), 0) = (function.callee, split.carrier) {
        return Ok(Value::Int(right.unpacked(split.axes()).count(1) as i64));
    }
    let array = right.to_array(split.axes());
    let primitive = match function.callee {
        Callee::Primitive(primitive) => primitive,
        Callee::Defined(defined) => {
            let mut frame = Frame::of(&array, split.carrier);
            frame.pin();
            return match defined.each(&array, &partition, frame.count()) {
                Ok(None) => Ok(Value::Unset),
                cells => assemble(&frame, cells.map(Option::unwrap), None, &partition),
            };
        }
    };
    // A function of base rank 0 that keeps the datum rank works leaf by leaf.
    let by_leaf = split.base == 0 && partition.result.base == 0 && partition.result.datum == split.datum;
    let level = if by_leaf { array.rank() } else { split.carrier };
    let cells = kernels::monadic(primitive, Cells { array: &array, level }, split.datum);
    let data = (primitive.class() == Class::Structure).then_some(&array);
    assemble(&Frame::of(&array, level), cells, data, &partition)
}

/// A scalar or an outer product, or the pairs of an inner one.
pub fn dyadic(function: Function, pairing: Pairing, left: &Value, right: &Value) -> Result<Value> {
    if let (Callee::Primitive(primitive), Pairing::Scalar, 0) = (function.callee, pairing, function.datum)
        && let (Some(a), Some(b), true) = (left.scalar(), right.scalar(), primitive.is_scalar())
    {
        return number::dyadic(primitive, a, b).map(Value::from);
    }
    let signature = function.signature();
    if !signature.is_bounded() && !matches!(pairing, Pairing::Scalar) {
        fail!(Domain, "a primitive of unbounded rank cannot be used in an outer or inner product");
    }
    let (partition, mut axes) = ranks::dyadic(&signature, function.datum, pairing, left.rank(), right.rank())?;
    let (a, b) = (left.to_array(partition.left.axes()), right.to_array(partition.right.axes()));
    let primitive = match function.callee {
        Callee::Primitive(primitive) => primitive,
        Callee::Defined(defined) => {
            let mut pairs = Pairs::new(&a, &b, &axes)?;
            pairs.frame.pin();
            return match defined.each_pair(&a, &b, &partition, &pairs) {
                Ok(None) => Ok(Value::Unset),
                cells => assemble(&pairs.frame, cells.map(Option::unwrap), None, &partition),
            };
        }
    };
    let datum = partition.right.datum;
    if !signature.is_bounded() {
        let whole = match primitive {
            Primitive::Reshape => kernels::reshape::reshape(&a, &b, datum)?,
            _ => kernels::transpose::reorder(&a, &b, datum)?,
        };
        return Ok(Value::from(whole).with_implicit(partition.implicit));
    }
    if primitive.class() == Class::Arithmetic {
        axes.resize(axes.len() + datum, Axis::Matched);
    }
    let pairs = Pairs::new(&a, &b, &axes)?;
    let (left, right) = (Cells { array: &a, level: pairs.left_level }, Cells { array: &b, level: pairs.right_level });
    let cells = kernels::dyadic(primitive, &PairedCells { left, right, pairs: &pairs });
    let data =
        (primitive.class() == Class::Structure).then_some(if signature.left.datum == Datum::Any { &a } else { &b });
    assemble(&pairs.frame, cells, data, &partition)
}

/// `A F.G B`.
pub fn inner(f: Function, g: Function, left: &Value, right: &Value) -> Result<Value> {
    if let (Callee::Primitive(Primitive::Add), Callee::Primitive(Primitive::Multiply)) = (f.callee, g.callee)
        && f.datum + g.datum + left.rank().implicit + right.rank().implicit == 0
        && let Some(product) = matrix::product(&left.to_array(0), &right.to_array(0))
    {
        return Ok(product.into());
    }
    fold(f, false, &dyadic(g, Pairing::Inner, left, right)?)
}

/// `V←V,{datum}X`: extends the variable in place if X is one base argument.
pub fn append(datum: usize, variable: &mut Value, right: &Value) -> Result<()> {
    if let (Value::Array(array), Some(scalar), 0) = (&mut *variable, right.scalar(), datum)
        && array.implicit() == 0
        && array.try_push(scalar)
    {
        return Ok(());
    }
    let catenate = Function::primitive(Primitive::Catenate, datum);
    let (partition, axes) =
        ranks::dyadic(&catenate.signature(), datum, Pairing::Scalar, variable.rank(), right.rank())?;
    match variable {
        Value::Array(array) if axes.is_empty() && array.rank() == partition.left.axes() => {
            let more = right.to_array(partition.right.axes());
            array.append(&more, 1, 0..more.count(1));
        }
        _ => *variable = dyadic(catenate, Pairing::Scalar, variable, right)?,
    }
    Ok(())
}
