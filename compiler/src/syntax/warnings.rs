//! Habits from other APLs that mean something else here, and are nearly always mistakes. The entry
//! point is [`warnings`].

use super::ast::{Constant, Expression, ExpressionKind, Program};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::scalar::Scalar;

pub fn warnings(program: &Program) -> Vec<(Span, String)> {
    let lines = program.files.iter().chain(program.definitions.iter().map(|definition| &definition.lines)).flatten();
    let statements =
        lines.flat_map(|line| &line.statements).chain(program.directs.iter().flat_map(|direct| &direct.statements));
    let (mut pending, mut found): (Vec<&Expression>, Vec<_>) =
        (statements.flat_map(|statement| statement.expressions()).collect(), Vec::new());
    while let Some(expression) = pending.pop() {
        found.extend(habit(expression).map(|facts| (expression.span, facts)));
        pending.extend(expression.parts());
    }
    found.sort_by_key(|(span, _)| span.start);
    found
}

fn integers(expression: &Expression) -> Option<Vec<i64>> {
    let ExpressionKind::Constant(constant) = &expression.kind else { return None };
    constant.leaves().iter().map(|leaf| if let Scalar::Int(n) = leaf { Some(*n) } else { None }).collect()
}

/// How many items an expression has, if it says so.
fn written_length(expression: &Expression) -> Option<i64> {
    match (&expression.kind, expression.as_primitive()) {
        (ExpressionKind::Constant(Constant::Vector(_, leaves)), _) => Some(leaves.len() as i64),
        (_, Some((Primitive::Indices, _, count))) => {
            integers(count).filter(|counts| counts.len() == 1).map(|counts| counts[0])
        }
        _ => None,
    }
}

fn habit(expression: &Expression) -> Option<String> {
    match expression.as_primitive()? {
        (Primitive::Length, _, right) if matches!(right.as_primitive(), Some((Primitive::Length, ..))) => {
            Some("⍴⍴A is not the rank of A, but the lengths of its lists of rows; write ≡A for the rank, or ⍴{1}A for those lengths".to_string())
        }
        (Primitive::Reshape, Some(left), right) => {
            let (shape, items) = (integers(left)?, written_length(right)?);
            let (product, sum) = shape.iter().try_fold((1_i64, 0_i64), |(product, sum), &n| Some((product.checked_mul(n)?, sum.checked_add(n)?)))?;
            let nested = shape.iter().skip(1).fold(shape.first()?.to_string(), |rows, length| format!("({rows}⍴{length})"));
            (shape.len() > 1 && product == items && sum != items)
                .then(|| format!("⍴ makes a row for each number on its left, and so uses {sum} items, not {items}; for a rectangle, write {nested}⍴"))
        }
        _ => None,
    }
}
