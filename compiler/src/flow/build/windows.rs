//! The operators that work on windows. Each makes the windows, which a fused loop never builds, and
//! applies its function to them.

use super::Builder;
use super::graph::At;
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand};
use crate::source::Result;
use crate::syntax::ast::{Function, FunctionKind};
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::Scalar;
use std::rc::Rc;

/// Up to this written width, a scalar function goes between shifted copies of the array.
const NARROW: u64 = 8;

impl<'b> Builder<'_, 'b> {
    /// `N F/B`: the reduction of B's windows.
    pub(super) fn windows(
        &mut self,
        function: &'b Function,
        datum: usize,
        width: NodeId,
        right: NodeId,
        at: At,
    ) -> Result<NodeId> {
        let (operand, [_, cell]) = (self.operand(function, datum)?, self.cell_ranks(function, datum)?);
        let windows = Operand {
            datum: cell.max(0) as usize,
            reach: if cell < 0 { Reach::Major } else { Reach::Declared },
            callee: Callee::Primitive(Primitive::Windows),
        };
        let right = self.graph.push(Op::Apply { form: Form::Plain(windows), left: Some(width), right }, at);
        Ok(self.graph.push(Op::Apply { form: Form::Reduce(operand), left: None, right }, at))
    }

    /// `N F⌿B`, where `reduction` is `F⌿`.
    pub(super) fn major_windows(
        &mut self,
        reduction: &'b Function,
        function: &'b Function,
        datum: usize,
        width: NodeId,
        right: NodeId,
        at: At,
    ) -> Result<NodeId> {
        let between = self.whole_operand(function, datum, true)?;
        let scalar = between.primitive().filter(|primitive| primitive.is_scalar() && between.datum == 0);
        if let Op::Constant(Constant::Scalar(Scalar::Int(width))) = self.graph.nodes[width].op
            && (1..=NARROW).contains(&width.unsigned_abs())
            && let Some(primitive) = scalar
        {
            return Ok(self.between_shifts(primitive, width, right, at));
        }
        let callee = self.helper(reduction.span, true, |this, width, array| {
            let right = this.on_major_cells(Primitive::Windows, width, array, at);
            let form = Form::Plain(this.on_cells(reduction, 0, [-1; 2], false)?);
            Ok(this.graph.push(Op::Apply { form, left: None, right }, at))
        })?;
        let form = Form::Plain(Operand { callee, datum, reach: Reach::Cells(0, i32::MAX) });
        Ok(self.graph.push(Op::Apply { form, left: Some(width), right }, at))
    }

    /// `(¯2↓B) F (1↓¯1↓B) F 2↓B` on the first axis, for a width of 3.
    fn between_shifts(&mut self, primitive: Primitive, width: i64, array: NodeId, at: At) -> NodeId {
        let (last, mut total) = (width.abs() - 1, None);
        for step in 0..=last {
            let place = if width < 0 { step } else { last - step };
            let cells = [place - last, place].into_iter().fold(array, |cells, count| {
                let count = self.integer(count, at.span);
                self.on_major_cells(Primitive::Drop, Some(count), cells, at)
            });
            total = Some(total.map_or(cells, |total| self.primitive(primitive, Some(cells), total, at)));
        }
        total.expect("a window has a cell")
    }

    /// `F⌺S⊢B`: F on each window of B with a border of fills.
    pub(super) fn stencil(
        &mut self,
        function: &'b Function,
        sizes: &Constant,
        array: NodeId,
        at: At,
    ) -> Result<NodeId> {
        let all = self.graph.push(Op::Constant(Constant::vector(false, sizes.leaves().iter().copied())), at);
        let bordered = self.on_major_cells(Primitive::Border, Some(all), array, at);
        let right = match sizes.leaves() {
            &[size] => {
                let width = self.graph.push(Op::Constant(Constant::Scalar(size)), at);
                self.on_major_cells(Primitive::Windows, Some(width), bordered, at)
            }
            _ => self.on_major_cells(Primitive::Tiles, Some(all), bordered, at),
        };
        let left = self.may_use_left(function)?.then(|| self.paddings(sizes.leaves(), array, at));
        let form = Form::Plain(self.on_cells(function, 0, [-(sizes.leaves().len() as i32); 2], left.is_some())?);
        Ok(self.graph.push(Op::Apply { form, left, right }, at))
    }

    fn may_use_left(&self, function: &'b Function) -> Result<bool> {
        let FunctionKind::Direct(number) = *self.unwrap(function, 0)?.0.kind else { return Ok(true) };
        Ok(self.unit.tree.directs[number].uses_alpha)
    }

    /// The left argument of a stencil's function, at each place.
    fn paddings(&mut self, sizes: &[Scalar], array: NodeId, at: At) -> NodeId {
        let down = self.padding(sizes[0], array, at);
        let Some(&width) = sizes.get(1) else { return down };
        let row = self.on_major_cells(Primitive::First, None, array, at);
        let across = self.padding(width, row, at);
        let form = Form::Outer(Operand::new(Callee::Primitive(Primitive::Laminate)), Rc::new([]));
        self.graph.push(Op::Apply { form, left: Some(down), right: across }, at)
    }

    /// For each major cell: how many fills its window starts with, or else minus how many it ends with.
    fn padding(&mut self, size: Scalar, array: NodeId, at: At) -> NodeId {
        use Primitive::*;
        let Scalar::Int(size) = size else { unreachable!("the parser has checked the sizes") };
        let (zero, half) = (self.integer(0, at.span), self.integer(size / 2, at.span));
        let origin = self.origin(at);
        let count = self.primitive(Tally, None, array, at);
        let (indices, reach) = (self.primitive(Indices, None, count, at), self.primitive(Add, Some(half), origin, at));
        let missing = self.primitive(Subtract, Some(reach), indices, at);
        let before = self.primitive(Maximum, Some(zero), missing, at);
        let (after, is_inside) =
            (self.primitive(Reverse, None, before, at), self.primitive(Equal, Some(zero), before, at));
        let only_after = self.primitive(Multiply, Some(is_inside), after, at);
        self.primitive(Subtract, Some(before), only_after, at)
    }
}
