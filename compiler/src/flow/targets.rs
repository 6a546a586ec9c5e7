//! Which lines a branch can reach. The entry point is [`Target::of`].

use super::Constant;
use crate::syntax::ast::{Expression, ExpressionKind};
use carrier_runtime::language::primitive::{Class, Primitive};
use carrier_runtime::language::scalar::Scalar;
use std::collections::{BTreeSet, HashMap};

/// No file is longer.
const MAX_LINE: i64 = i32::MAX as i64;

pub type Labels<'a> = HashMap<&'a str, i64>;

pub enum Target<'a> {
    Line(i64),
    /// `CONDITION/LINE`, `CONDITION⍴LINE` or `LINE×⍳CONDITION`.
    If {
        condition: &'a Expression,
        primitive: Primitive,
        line: i64,
    },
    /// One of these lines, or 0, or nowhere.
    Among(BTreeSet<i64>),
    Anywhere,
}

impl<'a> Target<'a> {
    /// `origin_is_one` says that the program never assigns `⎕IO`.
    pub fn of(value: &'a Expression, labels: &Labels, origin_is_one: bool) -> Self {
        if let Some(line) = line(value, labels) {
            return Self::Line(line);
        }
        let conditional = match value.as_primitive() {
            Some((primitive @ (Primitive::Replicate | Primitive::Reshape), Some(condition), right)) => {
                line(right, labels).map(|line| Self::If { condition, primitive, line })
            }
            Some((Primitive::Multiply, Some(left), right)) if origin_is_one => {
                match (line(left, labels), right.as_primitive()) {
                    (Some(line), Some((Primitive::Indices, _, condition))) => {
                        Some(Self::If { condition, primitive: Primitive::Reshape, line })
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        let mut lines = BTreeSet::new();
        conditional
            .unwrap_or_else(|| if first_items(value, labels, &mut lines) { Self::Among(lines) } else { Self::Anywhere })
    }
}

fn line(expression: &Expression, labels: &Labels) -> Option<i64> {
    match &expression.kind {
        ExpressionKind::Constant(Constant::Scalar(Scalar::Int(line))) => Some(*line),
        ExpressionKind::Name(name) => labels.get(name.as_str()).copied(),
        _ => None,
    }
}

/// Adds the lines that the value's first item can be, apart from 0, and says if that is all of them.
fn first_items(value: &Expression, labels: &Labels, lines: &mut BTreeSet<i64>) -> bool {
    match value.as_primitive() {
        Some((Primitive::Indices, _, count)) => line(count, labels) == Some(0),
        Some((Primitive::Multiply, Some(left), right))
            if matches!(right.as_primitive(), Some((Primitive::Indices, ..))) =>
        {
            items(left, labels, lines)
        }
        _ => items(value, labels, lines),
    }
}

/// The same for all of the value's items.
fn items(value: &Expression, labels: &Labels, lines: &mut BTreeSet<i64>) -> bool {
    let is_boolean = |side: &Expression| {
        side.as_primitive()
            .is_some_and(|(primitive, ..)| primitive.class() == Class::Relation || primitive == Primitive::Not)
    };
    match &value.kind {
        ExpressionKind::Constant(constant) => constant.leaves().iter().all(|leaf| {
            let Scalar::Int(line @ ..=MAX_LINE) = leaf else { return false };
            lines.insert(*line);
            true
        }),
        ExpressionKind::Name(_) => line(value, labels).map(|line| lines.insert(line)).is_some(),
        ExpressionKind::Index { array, .. } => items(array, labels, lines),
        ExpressionKind::Strand(parts) => parts.iter().all(|part| items(part, labels, lines)),
        _ => match value.as_primitive() {
            Some((Primitive::Catenate | Primitive::Laminate | Primitive::Union, Some(left), right)) => {
                items(left, labels, lines) && items(right, labels, lines)
            }
            Some((Primitive::Intersection | Primitive::Without, Some(left), _)) => items(left, labels, lines),
            Some((Primitive::Multiply, Some(left), right)) if is_boolean(left) => items(right, labels, lines),
            Some((Primitive::Multiply, Some(left), right)) if is_boolean(right) => items(left, labels, lines),
            Some((primitive, _, right)) => primitive.class() == Class::Structure && items(right, labels, lines),
            None => false,
        },
    }
}
