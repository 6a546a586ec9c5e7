//! What to write where an application from another APL fails. These may also be meant, so they get no
//! warning, only a note under the error. The entry points are [`cure`] and [`search_of_words`].

use super::Habit;
use super::node::{Node, Plain};
use crate::flow::{Form, Op};
use carrier_runtime::language::primitive::Primitive::{IndexOf, MatrixDivide, Member, Pick};
use carrier_runtime::language::ranks::Reach;

/// For an error of the application itself.
pub fn cure(node: Node) -> Option<&'static str> {
    if has_unlike_results(node) {
        return Some(
            "all the results of a function under ¨ or ⍤ must have one rank; to make a scalar X a vector, write ,X",
        );
    }
    let Plain { primitive, left, right, .. } = node.plain().filter(|plain| plain.operand.datum == 0)?;
    match (primitive, left?.rank()?, right.rank()?) {
        (MatrixDivide, 1, 2..) => Some("a vector counts as one row here, not as a column; write ,(⍪V)⌹M"),
        (Pick, 0, 2..) => {
            Some("⊃ takes an index for each axis; for row I of M, or word I of a list, write M[I] or I⊃{1}M")
        }
        _ => None,
    }
}

fn has_unlike_results(node: Node) -> bool {
    let is_each = matches!(node.op(), Op::Apply { form: Form::Plain(f), .. } if matches!(f.reach, Reach::Cells(..)));
    let callee = node.body().callees.get(&(node.id, 0)).filter(|_| is_each);
    let exit = callee.and_then(|&callee| node.known.inference.instances[callee].exit.as_ref());
    exit.and_then(|exit| exit.values[1].ranks.known()).is_some_and(|ranks| ranks.len() > 1)
}

/// For an error there, or where its result is used, as a mask is.
pub fn search_of_words(node: Node) -> Option<Habit> {
    let Plain { primitive, left, right, .. } = node.plain().filter(|plain| plain.operand.datum == 0)?;
    (matches!(primitive, IndexOf | Member) && left?.is_words() && right.is_words()).then(|| {
        let glyph = primitive.row().glyph;
        Habit::at(
            node.span(),
            format!("A{glyph}B looks for letters, row by row; for whole words, write A{glyph}{{1}}B"),
        )
    })
}
