//! Reduction and scan (thesis §3.2.4, §3.2.5) by their definitions, for any function. Scalar
//! functions on simple items, and catenation, have kernels of their own.

use super::call::{Slots, put_argument};
use super::{Callee, Defined, Function, assemble, check_result, dyadic, empty_unless_all};
use crate::array::{Array, Builder, Cells, Frame, Value};
use crate::fail;
use crate::kernels::arithmetic::{columns, reduce};
use crate::kernels::structure::basic;
use crate::language::error::Result;
use crate::language::primitive::{Class, Primitive};
use crate::language::ranks::{self, Pairing, Rank, Split, Usage};
use crate::language::scalar::Kind;
use std::mem::ManuallyDrop;
use std::ops::Range;

pub fn fold(function: Function, scan: bool, right: &Value) -> Result<Value> {
    let (signature, datum) = function.resolve(Usage::Fold, None, right.rank());
    let mut partition = ranks::fold(&signature, datum, scan, right.rank())?;
    let split = partition.right;
    let array = right.to_array(split.axes());
    let rows = Cells { array: &array, level: split.carrier - 1 };
    let mut frame = Frame::of(&array, rows.level);
    let cells = match function.callee {
        Callee::Primitive(primitive, _) if primitive.is_scalar() && split.datum == 0 => {
            if scan {
                reduce::scan(primitive, rows)
            } else {
                reduce::reduce(primitive, rows)
            }
        }
        Callee::Primitive(Primitive::Catenate, _) => {
            Ok(if scan { basic::catenate_scan(rows) } else { basic::merge_axes(rows, 2) })
        }
        Callee::Primitive(primitive, _)
            if primitive.class() == Class::Arithmetic
                && let Some(cells) = by_columns(primitive, scan, rows) =>
        {
            Ok(cells)
        }
        _ => {
            frame.pin();
            Fold { function, array: &array, split, is_major: false }.each_row(scan)
        }
    };
    partition.right.base += 1;
    // A row of one item gives that item, so the type of the other rows' results says nothing of an empty one's.
    let model = match (function.callee, &cells) {
        (Callee::Primitive(primitive, _), _) if primitive.class() == Class::Structure => Some(array.clone()),
        (_, Ok(cells)) => empty_unless_all(cells, function.gives_text()),
        (_, Err(_)) => None,
    };
    assemble(&frame, cells, model.as_ref(), &partition)
}

fn by_columns(primitive: Primitive, scan: bool, lists: Cells) -> Option<Array> {
    let typed = if scan { columns::scan } else { columns::reduce };
    let may_be_wide = primitive == Primitive::Add && matches!(lists.array.kind(), Kind::Int | Kind::Mixed);
    let kernel =
        |rows: Cells| typed(primitive, rows).or_else(|| may_be_wide.then(|| columns::wide_sums(rows, scan))?);
    match lists.rank() {
        _ if !primitive.is_scalar() => None,
        2 => kernel(lists),
        3.. if lists.level == 0 => columns::on_ravelled_cells(lists.array, scan, kernel),
        _ => None,
    }
}

/// `F⌿B` and `F⍀B`: the function goes between major cells, just as it would between any two arrays.
pub fn fold_major(function: Function, scan: bool, right: &Value) -> Result<Value> {
    let Rank { axes, implicit } = ranks::fold_major(true, right.rank());
    if let Callee::Primitive(primitive, kernel) = function.callee
        && function.datum == 0
        && (primitive.class() == Class::Arithmetic || (primitive.is_scalar() && axes == 1))
    {
        return fold(Function::with_kernel(primitive, kernel, axes - 1 - implicit), scan, right);
    }
    let (array, split) = (right.to_array(axes), Split { carrier: 1, base: axes - 1 - implicit, datum: implicit });
    let typed = match function.callee {
        Callee::Primitive(primitive, _) if function.datum + implicit == 0 => {
            by_columns(primitive, scan, Cells { array: &array, level: 0 })
        }
        _ => None,
    };
    let cells = typed.map_or_else(|| Fold { function, array: &array, split, is_major: true }.each_row(scan), Ok)?;
    Ok(Value::from(Frame::default().carry(&cells, None)).with_implicit(implicit))
}

struct Fold<'a> {
    function: Function,
    array: &'a Array,
    split: Split,
    is_major: bool,
}

impl Fold<'_> {
    fn each_row(&self, scan: bool) -> Result<Array> {
        let level = self.split.carrier - 1;
        let mut out = Builder::like(self.split.cell() + 1 + usize::from(scan), self.array);
        for row in 0..self.array.count(level) {
            let items = self.array.children(level, row);
            if scan {
                self.scan(items, &mut out).map_err(|error| error.in_cell(row))?;
                out.close(1, self.array.is_text(level, row));
            } else {
                out.push_value(&self.reduce(items).map_err(|error| error.in_cell(row))?);
            }
        }
        Ok(out.finish(self.array.is_text(0, 0)))
    }

    fn item(&self, node: usize) -> Value {
        self.array.node(self.split.carrier, node).with_implicit(0)
    }

    fn step(&self, left: Value, right: Value) -> Result<Value> {
        let datum = self.split.datum;
        match self.function.callee {
            _ if self.is_major => {
                let result = self.function.apply(&left.with_implicit(datum), &right.with_implicit(datum))?;
                check_result(&result, self.split.bound()).map(|()| result)
            }
            Callee::Primitive(primitive, kernel) => {
                dyadic(Function::with_kernel(primitive, kernel, datum), Pairing::Scalar, &left, &right)
            }
            Callee::Defined(defined) => {
                let result = defined.call(left.with_implicit(datum), right.with_implicit(datum))?;
                check_result(&result, self.split.bound())?;
                Ok(result)
            }
        }
    }

    fn reduce(&self, mut items: Range<usize>) -> Result<Value> {
        let Some(last) = items.next_back() else {
            match self.function.callee {
                Callee::Primitive(Primitive::Union | Primitive::Catenate, _) if self.split.base == 1 => {
                    return Ok(Builder::like(self.split.cell(), self.array).finish(self.array.is_text(0, 0)).into());
                }
                Callee::Primitive(primitive, _) if primitive.is_scalar() => {
                    fail!(Domain, "there is nothing to reduce, and no identity at datum rank {}", self.split.datum)
                }
                _ => fail!(Domain, "there is nothing to reduce, and this function has no identity"),
            }
        };
        match self.function.callee {
            Callee::Defined(defined) if !self.is_major && self.split.cell() == 0 => {
                self.of_leaves(defined, items, last)
            }
            _ => items.try_rfold(self.item(last), |total, node| self.step(self.item(node), total)),
        }
    }

    /// The same as by `step`, with no value moved as a whole.
    fn of_leaves(&self, defined: Defined, before: Range<usize>, last: usize) -> Result<Value> {
        let mut slots = Slots { result: self.item(last), ..Slots::default() };
        for node in before.rev() {
            slots.right = ManuallyDrop::new(match slots.result {
                Value::Int(n) => Value::Int(n),
                ref other => other.clone(),
            });
            put_argument(&mut slots.left, self.array, self.split, node);
            defined.call_on(&mut slots)?;
            check_result(&slots.result, Rank::default())?;
        }
        Ok(slots.result)
    }

    fn scan(&self, items: Range<usize>, out: &mut Builder) -> Result<()> {
        let from_left = matches!(self.function.callee, Callee::Primitive(primitive, _) if primitive.is_associative());
        let mut total = Value::Unset;
        for node in items.clone() {
            total = if from_left && node > items.start {
                self.step(total, self.item(node))?
            } else {
                self.reduce(items.start..node + 1)?
            };
            out.push_value(&total);
        }
        Ok(())
    }
}
