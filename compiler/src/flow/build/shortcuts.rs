//! Two statements that need not build their arrays: a `:For` over a progression only counts, and a
//! multiple assignment of a strand only assigns. And one that must take its array apart: a branch
//! on a vector, as `X∊V` is, gets a scalar first, so that its loop stays one of scalars.
//!
//! The loop and the branch are right only for some ranks, which are not known yet. So each is built on an
//! [`Assumption`], and if inference refutes that, the graph is built again without it.

use super::Builder;
use crate::flow::{Constant, NodeId, Op};
use crate::source::{Result, Span};
use crate::syntax::ast::{Expression, ExpressionKind, Target};
use carrier_runtime::language::scalar::Scalar;
use std::collections::HashSet;

pub struct Assumption {
    /// Of the expression that is not built.
    pub span: Span,
    pub routine: usize,
    pub nodes: Vec<NodeId>,
    pub claim: Claim,
}

/// What is assumed of some nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// They are vectors.
    Vectors,
    /// They are a scalar, booleans, and an array of the scalar's type and the booleans' rank.
    Blend,
}

/// The expressions for which nothing may be assumed.
pub enum Refuted {
    Some(HashSet<Span>),
    All,
}

impl<'b> Builder<'_, 'b> {
    pub(super) fn may_assume(&self, span: Span) -> bool {
        matches!(self.unit.refuted, Refuted::Some(spans) if !spans.contains(&span))
    }

    pub(super) fn assume(&mut self, span: Span, nodes: Vec<NodeId>, claim: Claim) {
        self.unit.assumptions.push(Assumption { span, routine: self.number, nodes, claim });
    }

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
