//! A `:For` over one row of a matrix, as in `:For V :In NEIGHBOURS[U]`, reads its items where they lie.
//! Then the loops around it may have only scalar work left.
//!
//! It is built on the assumption that the subscript is a scalar, and that nothing in the loop changes the matrix.

use super::{Builder, Claim};
use crate::flow::{NodeId, Op, Variable};
use crate::source::{Result, Span};
use crate::syntax::ast::{Expression, ExpressionKind};
use carrier_runtime::language::primitive::Primitive::{Add, Count, Subtract};

pub(super) struct Row {
    matrix: Variable,
    /// Holds its place from 0 as a whole number, as the loop may change `⎕IO` and `⎕CT`.
    place: Variable,
    /// The number of what is assumed of it.
    pub assumption: usize,
}

impl<'b> Builder<'_, 'b> {
    /// Evaluates the array of a loop, and says which row it may be.
    pub(super) fn array_or_row(&mut self, array: &'b Expression, span: Span) -> Result<(NodeId, Option<Row>)> {
        let value = self.expression(array)?;
        let is_indexed = matches!(array.kind, ExpressionKind::Index { .. }) && self.may_assume(array.span);
        if is_indexed
            && let Op::Index { array: whole, ref subscripts } = self.graph.nodes[value].op
            && let (&Op::Load(matrix), &[Some(index)]) = (&self.graph.nodes[whole].op, &subscripts[..])
        {
            let (origin, place) = (self.origin(span), self.hidden("row"));
            let whole_index = self.primitive(Count, None, index, span);
            let from_zero = self.primitive(Subtract, Some(whole_index), origin, span);
            self.graph.push(Op::Store(place, from_zero), span);
            let assumption = self.unit.assumptions.len();
            self.assume(array.span, vec![whole, index], Claim::Row { until: value });
            return Ok((value, Some(Row { matrix, place, assumption })));
        }
        Ok((value, None))
    }

    /// The item at a place from 0.
    pub(super) fn item_of_row(&mut self, row: &Row, place: NodeId, span: Span) -> NodeId {
        let (origin, first) = (self.origin(span), self.graph.push(Op::Load(row.place), span));
        let subscripts = [first, place].map(|place| Some(self.primitive(Add, Some(origin), place, span))).to_vec();
        let array = self.graph.push(Op::Load(row.matrix), span);
        self.graph.push(Op::Index { array, subscripts }, span)
    }

    /// The loop ends here.
    pub(super) fn leave_row(&mut self, assumption: usize) {
        self.unit.assumptions[assumption].claim = Claim::Row { until: self.graph.nodes.len() };
    }
}
