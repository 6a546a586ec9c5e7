//! The numbers of a trap. Its handler gets every error, and first passes on those that have other numbers.

use super::Builder;
use crate::flow::{Constant, Op, Variable};
use crate::source::{Result, Span};
use crate::syntax::ast::{Expression, ExpressionKind};
use carrier_runtime::language::primitive::Primitive;

/// Where a trap keeps its numbers, unless it takes all errors.
pub type Numbers = Option<Variable>;

impl<'b> Builder<'_, 'b> {
    pub(super) fn trap_numbers(&mut self, numbers: &'b Expression) -> Result<Numbers> {
        if matches!(numbers.kind, ExpressionKind::Constant(Constant::ZERO)) {
            return Ok(None);
        }
        let (value, variable) = (self.expression(numbers)?, self.hidden("numbers of a trap"));
        let checked = self.primitive(Primitive::TrapNumbers, None, value, numbers);
        self.graph.push(Op::Store(variable, checked), numbers);
        Ok(Some(variable))
    }

    /// The start of a handler. The step has an empty place, so that the error shows only its own.
    pub(super) fn pass_others_on(&mut self, numbers: Numbers, at: Span) {
        if let Some(variable) = numbers {
            let nowhere = Span { end: at.start, ..at };
            let numbers = self.graph.push(Op::Load(variable), nowhere);
            self.primitive(Primitive::PassOn, None, numbers, nowhere);
        }
    }
}
