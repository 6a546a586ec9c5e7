//! A multiple assignment of a strand only assigns, and does not build the array.

use super::Builder;
use crate::flow::{Constant, NodeId, Op};
use crate::source::Result;
use crate::syntax::ast::{Expression, ExpressionKind, Target};
use carrier_runtime::language::scalar::Scalar;

impl<'b> Builder<'_, 'b> {
    /// The item for each name, if the right side of a multiple assignment is written as a strand. Each keeps its rank.
    pub(super) fn written_items(&mut self, value: &'b Expression, count: usize) -> Result<Option<Vec<NodeId>>> {
        let mut constants = |leaves: &[Scalar]| -> Vec<NodeId> {
            let each = leaves.iter().cycle().take(count);
            each.map(|&leaf| self.graph.push(Op::Constant(Constant::Scalar(leaf)), value)).collect()
        };
        Ok(Some(match &value.kind {
            ExpressionKind::Constant(Constant::Scalar(scalar)) => constants(&[*scalar]),
            ExpressionKind::Constant(Constant::Vector(_, leaves)) if leaves.len() == count => constants(leaves),
            ExpressionKind::Strand(items) if items.len() == count => {
                let nodes = items.iter().rev().map(|item| self.expression(item)).collect::<Result<Vec<_>>>()?;
                nodes.into_iter().rev().collect()
            }
            _ => return Ok(None),
        }))
    }

    /// Says whether the statement is a multiple assignment that it has built.
    pub(super) fn assign_apart(&mut self, statement: &'b Expression) -> Result<bool> {
        let ExpressionKind::Assign { target: Target::Names(names), modifier: None, value } = &statement.kind else {
            return Ok(false);
        };
        let items = if statement.is_silent() { self.written_items(value, names.len())? } else { None };
        let Some(items) = items else { return Ok(false) };
        names.iter().zip(items).try_for_each(|(name, item)| self.assign(name, item)).map(|()| true)
    }
}
