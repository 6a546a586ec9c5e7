//! The habits that show only where a value is used. The entry point is [`habits`].
//!
//! A search for one item gives a one-item vector, which is harmless until something takes it for a
//! scalar. Characters side by side are one text, which is harmless until something takes it for a
//! list of words.

use super::node::{Known, Node, Plain};
use super::trace::{Trace, follow};
use super::{Habit, unanimous};
use crate::flow::{Callee, Constant, Form, NodeId, Op, Operand};
use crate::source::Span;
use carrier_runtime::language::primitive::Primitive;
use carrier_runtime::language::ranks::{Datum, Declared, Reach};
use carrier_runtime::language::scalar::Scalar;

#[derive(Clone, Copy, Default, PartialEq)]
enum Shape {
    /// A scalar, or no value so far.
    #[default]
    Scalar,
    /// Its last axis has one item, as the text says: `1↑V`.
    Single,
    /// Its last axis has one item, because the search at this place looked for one.
    Found(Span),
    /// The characters side by side at this place.
    Letters(Span),
    Other,
}

impl Trace for Shape {
    const HOLDS_OF_CELLS: bool = false;

    fn join(self, other: Self) -> Self {
        let first = |a: Span, b: Span| if (a.start, a.end) <= (b.start, b.end) { a } else { b };
        match (self, other) {
            (Self::Scalar, shape) | (shape, Self::Scalar) => shape,
            (Self::Single, shape @ (Self::Single | Self::Found(_))) | (shape @ Self::Found(_), Self::Single) => shape,
            (Self::Found(a), Self::Found(b)) => Self::Found(first(a, b)),
            (Self::Letters(a), Self::Letters(b)) => Self::Letters(first(a, b)),
            _ => Self::Other,
        }
    }

    fn is_notable(self) -> bool {
        !matches!(self, Self::Scalar | Self::Other)
    }
}

pub fn habits(known: Known) -> Vec<Habit> {
    let origins = unanimous(known, origin);
    if origins.is_empty() {
        return Vec::new();
    }
    let rule = |node: Node, shapes: &[Shape], given: Option<Shape>| {
        let made = || origins.get(&node.mark()).filter(|_| node.makes_an_array()).copied();
        let plain = if node.rank() == Some(0) { Shape::Scalar } else { Shape::Other };
        match given.or_else(made).or_else(|| derived(node, shapes)) {
            Some(Shape::Letters(span)) => Shape::Letters(span),
            Some(shape) if plain == Shape::Other => shape,
            _ => plain,
        }
    };
    let shapes = follow(known, &rule);
    known.nodes().filter(|node| node.runs()).filter_map(|node| misuse(node, &shapes[&node.instance])).collect()
}

fn origin(node: Node) -> Option<Shape> {
    if let Op::Strand(items) = node.op() {
        let is_letter = |&id: &NodeId| matches!(node.other(id).constant(), Some(Constant::Scalar(Scalar::Char(_))));
        return items.iter().all(is_letter).then(|| Shape::Letters(node.span()));
    }
    let Plain { primitive, operand, left, right } = node.plain()?;
    let sought = match primitive {
        Primitive::IndexOf | Primitive::Interval => right,
        Primitive::Member => left?,
        _ => return None,
    };
    (sought.rank()? <= operand.datum).then(|| Shape::Found(node.span()))
}

/// The shape of a value that keeps the last axis of an argument, or that is written to have one item.
fn derived(node: Node, shapes: &[Shape]) -> Option<Shape> {
    use Primitive::{Ravel, Reshape, Select, Take};
    let of = |id: NodeId| if let Shape::Letters(_) = shapes[id] { Shape::Other } else { shapes[id] };
    let is_one = |count: Node| matches!(count.constant(), Some(Constant::Scalar(Scalar::Int(1 | -1))));
    match (node.op(), node.plain()) {
        (&Op::Apply { form: Form::Plain(f), left, right }, _) if is_leafwise(node, f) => {
            Some(left.map_or(Shape::Scalar, of).join(of(right)))
        }
        (Op::Index { array, subscripts }, _) if node.other(*array).rank() == Some(subscripts.len()) => {
            subscripts.last().copied().flatten().map(of)
        }
        (_, Some(Plain { primitive: Select, left: Some(left), operand, .. })) if operand.datum == 0 => {
            Some(of(left.id))
        }
        (_, Some(Plain { primitive: Take | Reshape, left: Some(left), .. })) if is_one(left) => Some(Shape::Single),
        (_, Some(Plain { primitive: Ravel, right, .. })) if node.rank() == Some(1) && right.rank() <= Some(1) => {
            matches!(of(right.id), Shape::Scalar | Shape::Single | Shape::Found(_)).then_some(Shape::Single)
        }
        _ => None,
    }
}

fn is_leafwise(node: Node, f: Operand) -> bool {
    let signature = node.known.program.signature(f.callee);
    let takes_leaves = [signature.left, signature.right, signature.result].iter().all(|declared| declared.base == 0);
    takes_leaves && f.datum == 0 && f.reach == Reach::Declared
}

fn misuse(node: Node, shapes: &[Shape]) -> Option<Habit> {
    node.op().arguments().into_iter().find_map(|id| {
        let (span, source) = match shapes[id] {
            Shape::Found(span) | Shape::Letters(span) => (span, node.known.source),
            _ => return None,
        };
        let user = match source.line(node.mark()) {
            _ if source.line_start(node.mark()) == source.line_start(span) => node.excerpt(),
            line => format!("{} on line {line}", node.excerpt()),
        };
        let advice = match shapes[id] {
            Shape::Letters(_) if wants_words(node, id) => format!(
                "characters side by side are one text, and {user} takes it as one word; for words of one letter, write double quotes, as in \"F\" \"O\""
            ),
            Shape::Found(_) => format!(
                "a search for one item gives a one-item vector, not a scalar, so {user} {}; put ⊃ before the search",
                harm(node, id, shapes)?
            ),
            _ => return None,
        };
        Some(Habit { span, advice, used: node.mark() })
    })
}

/// The function that takes a node's argument, and the ranks that it declares for it.
fn taker(node: Node, argument: NodeId) -> Option<(Operand, Declared)> {
    let Op::Apply { form: form @ (Form::Plain(_) | Form::Outer(..)), left, .. } = node.op() else { return None };
    let f = *form.operands().next()?;
    let signature = node.known.program.signature(f.callee);
    let is_lowered = matches!((form, f.callee), (Form::Plain(_), Callee::Primitive(_))) && node.plain().is_none();
    (!is_lowered).then_some((f, if *left == Some(argument) { signature.left } else { signature.right }))
}

fn wants_words(node: Node, argument: NodeId) -> bool {
    taker(node, argument).is_some_and(|(f, declared)| {
        let takes_rows = declared.is_bounded() && declared.base >= 2;
        takes_rows || (f.datum > 0 && declared.datum == Datum::Any)
    })
}

/// What comes of giving a one-item vector to a node that would do as well with a scalar.
fn harm(node: Node, argument: NodeId, shapes: &[Shape]) -> Option<&'static str> {
    let others = || node.op().arguments().into_iter().filter(|&id| id != argument);
    let gains_an_axis = match node.op() {
        Op::Strand(_) => others().all(|id| shapes[id] != Shape::Other),
        // One row prints as it would alone.
        Op::Index { .. } if matches!(node.user().map(Node::op), Some(Op::Show { .. } | Op::Print { .. })) => false,
        Op::Index { array, subscripts } if *array != argument && node.glyph() == Some('[') => {
            subscripts.last() != Some(&Some(argument)) || node.other(*array).rank() > Some(subscripts.len())
        }
        &Op::Apply { form: Form::Plain(f), .. } if is_leafwise(node, f) => {
            let is_longer = |id: NodeId| node.other(id).rank() > Some(0) && shapes[id] == Shape::Other;
            return others().any(is_longer).then_some("does not pair it with each item");
        }
        Op::Apply { left, .. } => taker(node, argument).is_some_and(|(f, declared)| {
            let is_shape = f.primitive() == Some(Primitive::Reshape) && *left == Some(argument);
            is_shape || (declared.base == 0 && f.primitive() != Some(Primitive::Flatten))
        }),
        _ => false,
    };
    (gains_an_axis && !node.loses_an_axis()).then_some("gains an axis")
}
