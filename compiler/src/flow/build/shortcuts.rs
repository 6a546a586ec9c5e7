//! Two statements that need not build their arrays: a `:For` over a progression only counts, and a
//! multiple assignment of a strand only assigns. And one that must take its array apart: a branch
//! on a vector, as `X∊V` is, gets a scalar first, so that its loop stays one of scalars.
//!
//! The loop and the branch are right only for some ranks, which are not known yet. So each is built on an
//! [`Assumption`], and if inference refutes that, the graph is built again without it.

use super::Builder;
use super::graph::At;
use crate::flow::{Constant, NodeId, Op, Variable};
use crate::source::{Result, Span};
use crate::syntax::ast::{Expression, ExpressionKind, Target};
use carrier_runtime::language::primitive::Primitive::{self, *};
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
    /// They are numeric scalars.
    Numbers,
    /// They are a scalar, booleans, and an array of the scalar's type and the booleans' rank.
    Blend,
    /// They are the load of a matrix and a scalar subscript, and no node from there up to `until` changes the matrix.
    Row { until: NodeId },
}

/// The expressions for which nothing may be assumed.
pub enum Refuted {
    Some(HashSet<Span>),
    All,
}

/// A scalar that is the same in each round of a loop.
#[derive(Clone, Copy)]
enum Kept {
    Constant(Scalar),
    Variable(Variable),
}

/// What is done to each index.
struct Arithmetic {
    primitive: Primitive,
    other: Kept,
    other_is_left: bool,
    at: At,
}

/// Indices from `first` by `step`, and the arithmetic on each.
struct Progression {
    /// An array as long as the progression, of which only that is asked.
    indices: NodeId,
    first: NodeId,
    /// 1 or ¯1.
    step: i64,
    arithmetic: Vec<Arithmetic>,
    scalars: Vec<NodeId>,
}

/// The state of a loop over a progression.
pub(super) struct Counter {
    next: Variable,
    end: Variable,
    step: i64,
    arithmetic: Vec<Arithmetic>,
}

fn is_progression(expression: &Expression) -> bool {
    match expression.as_primitive() {
        Some((Indices, ..)) => true,
        Some((Reverse | Drop, _, right)) => is_progression(right),
        Some((Add | Subtract | Multiply, Some(left), right)) => is_progression(right) || is_progression(left),
        _ => false,
    }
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

    /// Starts a loop over the array, if that is a progression.
    pub(super) fn start_counting(&mut self, array: &'b Expression, span: Span) -> Result<Option<Counter>> {
        if !is_progression(array) || !self.may_assume(array.span) {
            return Ok(None);
        }
        let Progression { indices, first, step, arithmetic, scalars } = self.progression(array, span)?;
        self.assume(array.span, scalars, Claim::Numbers);
        let (next, end, count) = (self.hidden("next"), self.hidden("end"), self.primitive(Tally, None, indices, span));
        let past = self.advance(first, step, count, span);
        self.graph.push(Op::Store(end, past), span);
        self.graph.push(Op::Store(next, first), span);
        Ok(Some(Counter { next, end, step, arithmetic }))
    }

    pub(super) fn has_more(&mut self, counter: &Counter, span: Span) -> NodeId {
        let [end, next] = [counter.end, counter.next].map(|variable| self.graph.push(Op::Load(variable), span));
        self.primitive(NotEqual, Some(next), end, span)
    }

    /// Gives the next item to `assign`, and moves on.
    pub(super) fn count_one(
        &mut self,
        counter: &Counter,
        span: Span,
        assign: impl FnOnce(&mut Self, NodeId) -> Result<()>,
    ) -> Result<()> {
        let mut item = self.graph.push(Op::Load(counter.next), span);
        for &Arithmetic { primitive, other, other_is_left, at } in &counter.arithmetic {
            let other = match other {
                Kept::Constant(scalar) => self.graph.push(Op::Constant(Constant::Scalar(scalar)), at),
                Kept::Variable(variable) => self.graph.push(Op::Load(variable), at),
            };
            let (left, right) = if other_is_left { (other, item) } else { (item, other) };
            item = self.primitive(primitive, Some(left), right, at);
        }
        assign(self, item)?;
        self.add_to(counter.next, counter.step, span);
        Ok(())
    }

    fn advance(&mut self, from: NodeId, step: i64, count: NodeId, span: Span) -> NodeId {
        self.primitive(if step > 0 { Add } else { Subtract }, Some(from), count, span)
    }

    fn keep(&mut self, value: NodeId, span: Span) -> Kept {
        if let Op::Constant(Constant::Scalar(scalar)) = self.graph.nodes[value].op {
            return Kept::Constant(scalar);
        }
        let variable = self.hidden("kept");
        self.graph.push(Op::Store(variable, value), span);
        Kept::Variable(variable)
    }

    /// Evaluates the scalars of a progression in their order.
    fn progression(&mut self, array: &'b Expression, span: Span) -> Result<Progression> {
        let (primitive, left, right) = array.as_primitive().expect("a progression is an application");
        if primitive == Indices {
            let count = self.expression(right)?;
            let indices = self.primitive(Indices, None, count, array);
            let first = self.origin(span);
            return Ok(Progression { indices, first, step: 1, arithmetic: Vec::new(), scalars: vec![count] });
        }
        let Some(left) = left else { return self.progression(right, span).map(|inner| self.reversed(inner, span)) };
        let other_is_left = is_progression(right);
        let (mut inner, other) = if other_is_left {
            (self.progression(right, span)?, self.expression(left)?)
        } else {
            let other = self.expression(right)?;
            (self.progression(left, span)?, other)
        };
        inner.scalars.push(other);
        if primitive == Drop {
            return Ok(self.dropped(inner, other, array.into(), span));
        }
        inner.arithmetic.push(Arithmetic { primitive, other: self.keep(other, span), other_is_left, at: array.into() });
        Ok(inner)
    }

    fn reversed(&mut self, inner: Progression, span: Span) -> Progression {
        let (count, one) = (self.primitive(Tally, None, inner.indices, span), self.integer(1, span));
        let last = self.primitive(Subtract, Some(count), one, span);
        Progression { first: self.advance(inner.first, inner.step, last, span), step: -inner.step, ..inner }
    }

    fn dropped(&mut self, inner: Progression, count: NodeId, at: At, span: Span) -> Progression {
        let indices = self.primitive(Drop, Some(count), inner.indices, at);
        let [before, after] = [inner.indices, indices].map(|array| self.primitive(Tally, None, array, span));
        let (gone, zero) = (self.primitive(Subtract, Some(before), after, span), self.integer(0, span));
        let is_from_front = self.primitive(Less, Some(zero), count, span);
        let skipped = self.primitive(Multiply, Some(is_from_front), gone, span);
        Progression { indices, first: self.advance(inner.first, inner.step, skipped, span), ..inner }
    }
}
