//! `X@I` and its kin, as assignments to a hidden variable. An array that nothing else holds moves
//! there, and so changes in place.

use super::Builder;
use super::graph::At;
use crate::flow::{NodeId, Op, Variable};
use crate::source::{Diagnostic, Result};
use crate::syntax::ast::{Expression, ExpressionKind, Function, FunctionKind, Target};
use carrier_runtime::language::primitive::Primitive;

fn is_array(operand: &Function) -> bool {
    matches!(*operand.kind, FunctionKind::Array { .. })
}

/// Whether it is sure to assign nothing.
fn is_plain(expression: &Expression) -> bool {
    let is_own_part_plain = match &expression.kind {
        ExpressionKind::Assign { .. } | ExpressionKind::Niladic(_) => false,
        ExpressionKind::Apply { function, .. } => is_primitive(function),
        _ => true,
    };
    is_own_part_plain && expression.parts().into_iter().all(is_plain)
}

fn is_primitive(function: &Function) -> bool {
    use FunctionKind::*;
    match &*function.kind {
        Array { value, .. } => is_plain(value),
        Defined(_) | Direct(_) | Named(_) | Operated(..) | Rebound(..) => false,
        _ => function.operands().into_iter().all(is_primitive),
    }
}

/// The name in `NAME` or `⊢NAME`.
fn name_in(expression: &Expression) -> Option<&String> {
    match &expression.kind {
        ExpressionKind::Name(name) => Some(name),
        ExpressionKind::Apply { function, left: None, right } => {
            matches!(&*function.kind, FunctionKind::Primitive(glyph) if glyph == "⊢").then(|| name_in(right))?
        }
        _ => None,
    }
}

impl<'b> Builder<'_, 'b> {
    /// Says whether the statement is `V←X@I⊢V`, which it has then built as `V[I]←X`.
    pub(super) fn assign_at(&mut self, statement: &'b Expression) -> Result<bool> {
        let ExpressionKind::Assign { target: Target::Name(name), modifier: None, value } = &statement.kind else {
            return Ok(false);
        };
        let ExpressionKind::Apply { function, left, right } = &value.kind else { return Ok(false) };
        let FunctionKind::Combined(new, '@', indices) = &*function.kind else { return Ok(false) };
        let is_own = self.direct.as_ref().is_none_or(|(_, assigned)| assigned.contains(&name.text));
        let changes_itself = name_in(right) == Some(&name.text) && is_own && !name.text.starts_with('⎕');
        if !(statement.is_silent() && changes_itself && is_array(indices) && is_plain(value)) {
            return Ok(false);
        }
        let (left, variable) = (self.arguments(function, left.as_deref())?, self.changed(name)?);
        let indices = self.array(indices).expect("it is an array");
        self.amend_cells(variable, new, indices, left, At { span: right.span, mark: value.mark }).map(|()| true)
    }

    pub(super) fn at(
        &mut self,
        [new, places]: [&'b Function; 2],
        left: Option<NodeId>,
        right: NodeId,
        at: At,
    ) -> Result<NodeId> {
        let variable = self.hidden("amended");
        if let Some(indices) = self.array(places) {
            self.graph.push(Op::Store(variable, right), at);
            self.amend_cells(variable, new, indices, left, at)?;
            return Ok(self.graph.push(Op::Load(variable), at));
        }
        let mask = self.apply(places, 0, None, right, At { mark: places.span, ..at })?;
        let mask = self.primitive(Primitive::Mask, Some(mask), right, at);
        self.graph.push(Op::Store(variable, right), at);
        let indices = self.primitive(Primitive::Where, None, mask, at);
        let value = match (self.array(new), left) {
            (Some(value), None) => value,
            _ => self.changed_leaves(variable, new, mask, left, at)?,
        };
        // Leaves are numbered from 1.
        let (one, origin) = (self.integer(1, at.span), self.origin(at));
        let shift = self.primitive(Primitive::Subtract, Some(one), origin, at);
        let places = self.primitive(Primitive::Add, Some(shift), indices, at);
        self.graph.push(Op::Scatter { variable, places, value }, at);
        Ok(self.graph.push(Op::Load(variable), at))
    }

    /// The leaves under a mask, after the function's result has been assigned to them as a vector.
    fn changed_leaves(
        &mut self,
        variable: Variable,
        new: &'b Function,
        mask: NodeId,
        left: Option<NodeId>,
        at: At,
    ) -> Result<NodeId> {
        let (chosen, array) = (self.hidden("chosen"), self.graph.push(Op::Load(variable), at));
        let leaves = self.primitive(Primitive::Ravel, None, array, at);
        let leaves = self.primitive(Primitive::Replicate, Some(mask), leaves, at);
        self.graph.push(Op::Store(chosen, leaves), at);
        let value = self.replacement(chosen, new, left, at, |_, leaves| leaves)?;
        self.graph.push(Op::Amend { variable: chosen, name: at.span, subscripts: vec![None], with: None, value }, at);
        Ok(self.graph.push(Op::Load(chosen), at))
    }

    fn amend_cells(
        &mut self,
        variable: Variable,
        new: &'b Function,
        indices: NodeId,
        left: Option<NodeId>,
        at: At,
    ) -> Result<()> {
        let subscripts = vec![Some(indices)];
        let select = |this: &mut Self, array| this.graph.push(Op::Index { array, subscripts: subscripts.clone() }, at);
        let value = self.replacement(variable, new, left, at, select)?;
        self.graph.push(Op::Amend { variable, name: at.span, subscripts, with: None, value }, at);
        Ok(())
    }

    /// The left operand, or its result on what `select` takes from the variable's value.
    fn replacement(
        &mut self,
        variable: Variable,
        new: &'b Function,
        left: Option<NodeId>,
        at: At,
        select: impl FnOnce(&mut Self, NodeId) -> NodeId,
    ) -> Result<NodeId> {
        match (self.array(new), left) {
            (Some(value), None) => Ok(value),
            (Some(_), Some(_)) => {
                Diagnostic::syntax(at.mark, "with an array on the left of @, this function takes no left argument")
            }
            (None, _) => {
                let array = self.graph.push(Op::Load(variable), at);
                let old = select(self, array);
                self.apply(new, 0, left, old, At { mark: new.span, ..at })
            }
        }
    }
}
