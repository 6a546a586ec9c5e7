//! `F⍣¯1`, for the functions that have an inverse here: `⊥`, `⍸` and `+\`.

use super::Builder;
use super::graph::At;
use crate::flow::{Constant, NodeId};
use crate::source::{Diagnostic, Result};
use crate::syntax::ast::{ExpressionKind, Function, FunctionKind};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::primitive::Primitive::{Catenate, Counts, Drop, Encode, Radices, Subtract};
use carrier_runtime::language::scalar::Scalar;

pub fn is_minus_one(operand: &Function) -> bool {
    let FunctionKind::Array { value, .. } = &*operand.kind else { return false };
    matches!(value.kind, ExpressionKind::Constant(Constant::Scalar(Scalar::Int(-1))))
}

impl<'b> Builder<'_, 'b> {
    fn is_glyph(&self, function: &'b Function, wanted: &str) -> bool {
        self.unwrap(function, 0).is_ok_and(|(inner, datum)| {
            datum == 0 && matches!(&*inner.kind, FunctionKind::Primitive(glyph) if glyph == wanted)
        })
    }

    pub(super) fn inverse(
        &mut self,
        function: &'b Function,
        left: Option<NodeId>,
        right: NodeId,
        at: At,
    ) -> Result<NodeId> {
        let (inner, datum) = self.unwrap(function, 0)?;
        match (&*inner.kind, left) {
            (FunctionKind::Combined(bound, '∘', f), None)
                if datum == 0
                    && let Some(left) = self.array(bound) =>
            {
                self.inverse(f, Some(left), right, at)
            }
            (_, Some(left)) if self.is_glyph(function, "⊥") => {
                let radices = self.primitive(Radices, Some(left), right, at);
                Ok(self.primitive(Encode, Some(radices), right, at))
            }
            (_, None) if self.is_glyph(function, "⍸") => Ok(self.primitive(Counts, None, right, at)),
            (FunctionKind::Derived(f, '\\'), None) if datum == 0 && self.is_glyph(f, "+") => {
                let [zero, last] = [0, -1].map(|number| self.integer(number, at.mark));
                let longer = self.primitive(Catenate, Some(zero), right, at);
                let before = self.primitive(Drop, Some(last), longer, at);
                Ok(self.primitive(Subtract, Some(right), before, at))
            }
            _ => Err(Diagnostic::new(
                ErrorKind::Domain,
                at.mark,
                "only A⊥, ⍸ and +\\ have an inverse by ⍣¯1; write this one out",
            )),
        }
    }
}
