//! The operators that work on windows. Each makes the windows, which a fused loop never builds, and
//! applies its function to them.

use super::Builder;
use super::graph::At;
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand};
use crate::source::Result;
use crate::syntax::ast::Function;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::Scalar;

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
        if let Op::Constant(Constant::Scalar(Scalar::Int(width))) = self.graph.nodes[width].op
            && (1..=NARROW).contains(&width.unsigned_abs())
            && between.datum == 0
            && let Some(primitive) = between.primitive().filter(|primitive| primitive.is_scalar())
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
}
