//! The applications whose result has more axes than in other APLs, because an argument gains some or
//! meets each row of the other. The entry point is [`extra_axis`].

use super::node::{Node, Plain};
use crate::flow::{Constant, Form, Op};
use carrier_runtime::language::primitive::Primitive::*;
use carrier_runtime::language::scalar::Scalar;

/// The advice, unless the next function takes the axis away again.
pub fn extra_axis(node: Node) -> Option<String> {
    let advice = scans_a_scalar(node).or_else(|| has_too_many_subscripts(node)).or_else(|| {
        match node.plain().filter(|plain| plain.operand.datum == 0)? {
            plain @ Plain { left: None, .. } => monadic(node, &plain),
            plain @ Plain { left: Some(left), .. } => dyadic(node, left, &plain),
        }
    });
    advice.filter(|_| !node.loses_an_axis())
}

fn scans_a_scalar(node: Node) -> Option<String> {
    let &Op::Apply { form: Form::Scan(_), right, .. } = node.op() else { return None };
    (node.other(right).rank() == Some(0) && node.rank() == Some(1))
        .then(|| "a scan of a scalar is a one-item vector; for the scalar, leave out the scan".into())
}

/// Lowered forms index too, and those mean what they do.
fn has_too_many_subscripts(node: Node) -> Option<String> {
    let (array, subscripts) = match node.op() {
        Op::Index { array, subscripts } if node.glyph() == Some('[') => (node.other(*array), subscripts),
        // The fact about an indexed assignment is that of its variable.
        Op::Amend { subscripts, .. } if node.known.source.quote(node.span()).contains(';') => (node, subscripts),
        _ => return None,
    };
    let rank = array.rank().filter(|&rank| node.runs() && rank < subscripts.len())?;
    Some(too_few_axes("subscripts", subscripts.len(), rank))
}

fn too_few_axes(what: &str, count: usize, rank: usize) -> String {
    format!(
        "the array has rank {rank}, so it gains leading axes to suit {what} for rank {count}; leave out the first ones, or if a rectangle was meant, make it as in (R⍴C)⍴X"
    )
}

fn monadic(node: Node, &Plain { primitive, right, .. }: &Plain) -> Option<String> {
    let glyph = node.glyph()?;
    Some(match (glyph, right.rank()?) {
        ('⌽' | '⊖' | '⍉', 0) => {
            format!("{glyph} gives a scalar the axes that it works on; for the scalar, leave out the {glyph}")
        }
        ('⍉', 1) => "⍉V is a matrix of one column, not V; leave out the ⍉, or for that column, write ⍪V".into(),
        ('⌹', 0) => "⌹ of a scalar is a matrix; for the reciprocal, write ÷X".into(),
        ('⍳', 1) if is_one_item(right) => {
            "⍳ of a one-item vector is a matrix of one row; put ⊃ before the count".into()
        }
        (_, 2..) if matches!(primitive, GradeUp | GradeDown) && indexes_major_cells(node) => {
            format!(
                "{glyph}M grades within each row, so M[{glyph}M] gains an axis; to sort the rows, write M[{glyph}{{1}}M], and to sort within each, ({glyph}M)⊇M"
            )
        }
        (_, 2) if matches!(primitive, Distinct | Firsts) && repeats_a_row(right) => {
            format!(
                "{glyph} looks for repeats within each row, but here whole rows are repeated; for those, write {glyph}{{1}}"
            )
        }
        _ => return None,
    })
}

fn dyadic(node: Node, left: Node, &Plain { primitive, right, .. }: &Plain) -> Option<String> {
    let glyph = node.glyph()?;
    Some(match (primitive, left.rank()?, right.rank()?) {
        (Without | Member, 1, 2..) => {
            format!(
                "V{glyph}M takes each row of M in turn, and so gains an axis; for all the leaves of M at once, write V{glyph},M, and for each row, V{glyph}⍤1⊢M"
            )
        }
        (Take | Drop | Rotate, 1, ..2) if is_one_item(left) => {
            format!("a one-item vector before {glyph} gives a matrix of one row; put ⊃ before the count")
        }
        (Take | Drop, 1, 0) if left.listed_scalars() >= Some(2) => {
            format!(
                "R C{glyph}X has a count for each row, not for each axis; for R rows of C, write C{glyph}R{glyph}{{1}}X"
            )
        }
        (Reorder, 1, rank) if left.listed_scalars() > Some(rank) => {
            too_few_axes("places", left.listed_scalars()?, rank)
        }
        (Rotate, 0, 0) => format!("{glyph} of a scalar is a one-item vector; for the scalar, leave out the rotation"),
        (Encode, 0, 1..) => {
            "R⊤V with one radix has a row of one digit for each number; for those digits alone, write R|V".into()
        }
        (Catenate, 1, 2) if is_column_beside(right, left) => beside_a_column("V,⍪W"),
        (Catenate, 2, 1) if is_column_beside(left, right) => beside_a_column("(⍪V),W"),
        _ => return None,
    })
}

fn beside_a_column(form: &str) -> String {
    format!(
        "{form} puts all of the vector in each row; for two columns, write V⍪W, and for those rows, ,⍤1 for the comma"
    )
}

fn is_column_beside(column: Node, vector: Node) -> bool {
    column.applies(Flatten) && !vector.is_text()
}

/// `1↑V`, `¯1↑V`, or `,X` of a scalar.
fn is_one_item(node: Node) -> bool {
    match node.plain() {
        Some(Plain { primitive: Take, left: Some(count), .. }) => {
            matches!(count.constant(), Some(Constant::Scalar(Scalar::Int(1 | -1))))
        }
        Some(Plain { primitive: Ravel, right, .. }) => right.rank() == Some(0),
        _ => false,
    }
}

/// Whether it is the one subscript of an array that has rows.
fn indexes_major_cells(node: Node) -> bool {
    let Some(Op::Index { array, subscripts }) = node.user().map(Node::op) else { return false };
    subscripts[..] == [Some(node.id)] && node.other(*array).rank() >= Some(2)
}

/// Whether it is written out, with one of its rows twice.
fn repeats_a_row(node: Node) -> bool {
    let Op::Strand(rows) = node.op() else { return false };
    let mut written: Vec<&str> = rows.iter().map(|&id| node.known.source.quote(node.other(id).span())).collect();
    written.sort_unstable();
    written.windows(2).any(|pair| pair[0] == pair[1])
}
