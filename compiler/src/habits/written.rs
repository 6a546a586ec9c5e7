//! The habits that one application shows, with the ranks of its arguments. The entry point is [`habit`].

use super::Habit;
use super::axes::extra_axis;
use super::node::{Node, Plain};
use crate::flow::{Constant, Form, Op, SUBJECT};
use carrier_runtime::language::primitive::Primitive::*;
use carrier_runtime::language::ranks::Reach;
use carrier_runtime::language::scalar::Scalar;

pub fn habit(node: Node) -> Option<Habit> {
    if let Some(advice) = case_of_another_rank(node)
        .or_else(|| joins_scalars(node))
        .or_else(|| indexes_last_item(node))
        .or_else(|| extra_axis(node))
    {
        return Some(Habit::at(node.span(), advice));
    }
    let Plain { primitive, operand, left, right } = node.plain().filter(|plain| plain.operand.datum == 0)?;
    let advice = match (primitive, left) {
        (Length, None) if right.applies(Length) => {
            "⍴⍴A is not the rank of A, but the lengths of its lists of rows; write ≡A for the rank, or ⍴{1}A for those lengths".into()
        }
        (Indices, None) if right.rank() == Some(1) && matches!(right.listed_scalars(), Some(2..=4)) => {
            "⍳R C has a row of indices for each number, not the pairs of indices; for the pairs, write (⍳R)∘.⍪⍳C, and for those rows, ⍳¨R C".into()
        }
        (Union | Intersection | Without, Some(left)) if are_lists_of_words(left, right) => {
            let glyph = primitive.row().glyph;
            format!("A{glyph}B works on letters, row by row; for whole words, write A{glyph}{{1}}B, and for those letters, A{glyph}¨B")
        }
        (First, None) if joins_rows(right) => {
            "⊃,/M is the first leaf of M, as ,/M is its joined rows already; leave out the ⊃".into()
        }
        (Reshape, Some(left)) if is_empty(left) && !only_gives_a_type(right) => {
            "⍬⍴V is a matrix with no rows; for the first item as a scalar, write ⊃,V".into()
        }
        (Reshape, Some(left)) => rectangle(left, right).or_else(|| short_shape(left, right))?,
        (First, None) if reverses_words(right) && !is_taken_for_letters(node) => {
            "⊃⌽W is the last letter of each word; for the last word, write ⊃{1}⌽{1}W, and for those letters, ⊃¯1↑W".into()
        }
        (Match | NotMatch, Some(left)) if is_letter_and_word(left, right) || is_letter_and_word(right, left) => {
            "one character in single quotes is a scalar, which never matches a vector; write a word of one letter as \"q\"".into()
        }
        (Item, Some(left)) if left.rank() == Some(0) && right.rank() == Some(2) => {
            "I⌷M is item I of each row, not row I; for the row, write M[I], and for that column, M[;I]".into()
        }
        (Rotate, Some(left)) if operand.reach == Reach::Major && rotates_each_column(node, left, right) => {
            "V⊖M rotates all of M once for each count, and so gains an axis; for a count to each column, write ⍉V⌽⍉M, and for all those rotations, V∘.⊖M".into()
        }
        (Take | Drop, Some(left)) if counts_each_axis(left, right) => {
            let glyph = primitive.row().glyph;
            format!("R C{glyph}M has a count for each row, not for each axis; for rows and columns, write R{glyph}{{1}}C{glyph}M")
        }
        (Item, Some(left)) if counts_each_axis(left, right) => {
            "I J⌷M has an index for each row, not for each axis; for row I and column J, write M[I;J]".into()
        }
        (Laminate, Some(left)) if stacks_matrices(node, left, right) && left.rank().min(right.rank()) == Some(0) => {
            "⍪ pairs a scalar with each leaf of M, and so gains an axis; for a row of X above M, write ((⊃⍴M)⍴X),{1}M".into()
        }
        (Laminate, Some(left)) if stacks_matrices(node, left, right) => {
            "M⍪N pairs the leaves of M and N, and so gains an axis; to put the rows of N under those of M, write M,{1}N".into()
        }
        _ => return None,
    };
    Some(Habit::at(node.span(), advice))
}

/// A written `:Case` that can never match.
fn case_of_another_rank(node: Node) -> Option<String> {
    let &Op::Apply { left: Some(subject), right: case, .. } = node.op() else { return None };
    let (subject, case) = (node.other(subject), node.other(case));
    let is_subject = matches!(subject.op(), Op::Load(name) if node.known.program.names[name.0].starts_with(SUBJECT));
    let (own, wanted) = case.constant().filter(|_| is_subject).and(case.rank().zip(subject.rank()))?;
    let cure = match (own, wanted) {
        _ if own == wanted => return None,
        (0, 1) => "write a word of one letter as \"q\", or put ⊃ before a one-item vector after :Select",
        (1, 0) => "for any of its items, write :CaseList",
        _ => "a case is compared as by ≡",
    };
    Some(format!("this never matches, as it has rank {own} and the value of :Select has rank {wanted}; {cure}"))
}

/// `N,/V` and `,\V`, whose results would be vectors, though the items are scalars.
fn joins_scalars(node: Node) -> Option<String> {
    // The windows and their reduction are one piece of text.
    let is_windows = matches!(node.op(), Op::Apply { form: Form::Plain(f), .. } if f.primitive() == Some(Windows));
    let node = if is_windows { node.user()? } else { node };
    let Op::Apply { form: form @ (Form::Reduce(f) | Form::Scan(f)), right, .. } = node.op() else { return None };
    if f.primitive() != Some(Catenate) || f.datum > 0 || node.glyph() != Some(',') {
        return None;
    }
    let is_vector = |id| node.other(id).rank() == Some(1);
    match (form, node.other(*right).op()) {
        (Form::Scan(_), _) if is_vector(*right) => {
            Some(",\\V takes all of V as one row, and so gives only V; for its prefixes, write ,\\⍪V".into())
        }
        (Form::Reduce(_), Op::Apply { form: Form::Plain(g), right, .. })
            if g.primitive() == Some(Windows) && is_vector(*right) =>
        {
            Some("N,/V joins N rows at a time, and V is one row; for the windows of V, write N,/⍪V".into())
        }
        _ => None,
    }
}

/// `'red' 'green'[2]` and `(1 2)(3 4)[2]`.
fn indexes_last_item(node: Node) -> Option<String> {
    let Op::Strand(items) = node.op() else { return None };
    let [.., before, last] = items[..] else { return None };
    let Op::Index { array, .. } = *node.other(last).op() else { return None };
    let is_written = |id| node.other(id).constant().is_some();
    let is_bare = node.other(last).span().start == node.other(array).span().start;
    (is_written(before) && is_written(array) && is_bare).then(|| {
        "the brackets index only the last item; to pick from the list, put it in parentheses, as in ('no' 'yes')[I]"
            .into()
    })
}

/// One of them must be written out: lists that are computed may well have a row for each other's.
fn are_lists_of_words(left: Node, right: Node) -> bool {
    left.is_words() && right.is_words() && [left, right].iter().any(|list| matches!(list.op(), Op::Strand(_)))
}

fn reverses_words(node: Node) -> bool {
    node.applies(Reverse) && node.glyph() == Some('⌽') && node.is_words()
}

/// Whether a value is compared with one character, as no word would be.
fn is_taken_for_letters(node: Node) -> bool {
    let is_letter = |side: Node| matches!(side.constant(), Some(Constant::Scalar(Scalar::Char(_))));
    let comparison = node.user().and_then(Node::plain).filter(|it| matches!(it.primitive, Equal | NotEqual));
    comparison.is_some_and(|it| it.left.is_some_and(is_letter) || is_letter(it.right))
}

fn is_letter_and_word(letter: Node, word: Node) -> bool {
    matches!(letter.constant(), Some(Constant::Scalar(Scalar::Char(_)))) && word.rank() == Some(1)
}

fn is_empty(node: Node) -> bool {
    node.constant().is_some_and(|constant| constant.leaves().is_empty())
}

/// An empty array, a zero or a character, as in `⍬⍴0`: a matrix with no rows is then meant.
fn only_gives_a_type(node: Node) -> bool {
    is_empty(node) || matches!(node.constant(), Some(Constant::Scalar(Scalar::Int(0) | Scalar::Char(_))))
}

/// `,/M`, where that is one vector.
fn joins_rows(node: Node) -> bool {
    let Op::Apply { form: Form::Reduce(f), .. } = node.op() else { return false };
    f.primitive() == Some(Catenate) && f.datum == 0 && node.glyph() == Some(',') && node.rank() == Some(1)
}

fn rotates_each_column(node: Node, counts: Node, array: Node) -> bool {
    counts.rank() == Some(1) && array.rank() >= Some(2) && !node.loses_an_axis()
}

/// The left argument is written out with an item for each axis. Rows that are written out too
/// show that it has one for each of them.
fn counts_each_axis(left: Node, array: Node) -> bool {
    let count = left.listed_scalars().filter(|&count| count >= 2);
    let has_that_many_rows = matches!(array.op(), Op::Strand(rows) if Some(rows.len()) == count);
    count.is_some() && array.rank() == count && !has_that_many_rows
}

fn stacks_matrices(node: Node, left: Node, right: Node) -> bool {
    let is_formatted = node.user().is_some_and(|user| user.applies(Format) || user.applies(FormatFixed));
    left.rank().max(right.rank()) >= Some(2) && !node.loses_an_axis() && !is_formatted
}

fn integers(node: Node) -> Option<Vec<i64>> {
    node.constant()?.leaves().iter().map(|leaf| if let Scalar::Int(n) = leaf { Some(*n) } else { None }).collect()
}

/// How many items a value has, if its text says so.
fn written_length(node: Node) -> Option<i64> {
    match (node.constant(), node.plain()) {
        (Some(Constant::Vector(_, leaves)), _) => Some(leaves.len() as i64),
        (_, Some(Plain { primitive: Indices, right, .. })) => {
            integers(right).filter(|counts| counts.len() == 1).map(|counts| counts[0])
        }
        _ => None,
    }
}

/// `3 4⍴⍳12`, where the items would just fill a rectangle.
fn rectangle(left: Node, right: Node) -> Option<String> {
    let (shape, items) = (integers(left).filter(|shape| shape.len() > 1)?, written_length(right)?);
    let product = shape.iter().try_fold(1_i64, |product, &n| product.checked_mul(n))?;
    let sum = shape.iter().try_fold(0_i64, |sum, &n| sum.checked_add(n))?;
    (product == items && sum != items).then(|| {
        let nested = shape[1..].iter().fold(shape[0].to_string(), |rows, length| format!("({rows}⍴{length})"));
        format!(
            "⍴ makes a row for each number on its left, and so uses {sum} items, not {items}; for a rectangle, write {nested}⍴"
        )
    })
}

/// `R C⍴X`, unless the items are known to fill just those rows. `2 2⍴X` means the same everywhere.
fn short_shape(left: Node, right: Node) -> Option<String> {
    let (count, shape) = (left.listed_scalars()?, integers(left));
    let sum = shape.as_ref().and_then(|shape| shape.iter().try_fold(0_i64, |sum, &n| sum.checked_add(n)));
    let is_filled = (sum.is_some() && sum == written_length(right)) || measures_its_parts(left, right);
    let (names, nested) = match count {
        _ if is_filled || shape.as_deref() == Some(&[2, 2]) => return None,
        2 => ("R C", "(R⍴C)"),
        3 => ("P R C", "((P⍴R)⍴C)"),
        // A longer list is mostly of rows, unless the items are known not to fit them.
        4.. if sum.is_some() && (written_length(right).is_some() || right.rank() == Some(0)) => {
            ("… P R C", "(((…⍴P)⍴R)⍴C)")
        }
        _ => return None,
    };
    Some(format!(
        "{names}⍴X makes {count} rows, one of each length; for a rectangle, write {nested}⍴X, and if those rows are meant, ⍝ allow"
    ))
}

/// The pieces of `A,B,C` or of `A B C`.
fn pieces(node: Node) -> Vec<Node> {
    match (node.op(), node.plain()) {
        (Op::Strand(items), _) => items.iter().map(|&id| node.other(id)).collect(),
        (_, Some(Plain { primitive: Catenate, left: Some(left), right, .. })) => [vec![left], pieces(right)].concat(),
        _ => vec![node],
    }
}

/// `((≢A),≢B)⍴A,B`.
fn measures_its_parts(lengths: Node, items: Node) -> bool {
    let measures = |(length, part): (&Node, &Node)| match (length.plain(), part.op()) {
        (Some(Plain { primitive: Length | Tally, right, .. }), Op::Load(_)) => right.op() == part.op(),
        _ => false,
    };
    let (lengths, parts) = (pieces(lengths), pieces(items));
    lengths.len() == parts.len() && lengths.iter().zip(&parts).all(measures)
}
