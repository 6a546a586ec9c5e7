//! `⎕TOJSON`.

use super::text::from_buffer;
use super::utf8::TextBuffer;
use crate::array::Array;
use crate::kernels::structure::basic;
use crate::language::number::is_small_whole;
use crate::language::scalar::{Kind, Scalar, to_char};
use std::fmt::Write;
use std::ops::Range;

pub fn to_json(array: &Array) -> Array {
    let mut out = TextBuffer::default();
    write_node(&mut out, array, 0, 0);
    basic::as_one_cell(&from_buffer(out))
}

/// In the fewest digits that give it back exactly.
pub fn write_number(out: &mut TextBuffer, number: Scalar) {
    with_numeral(number, |text| out.push_str(text));
}

#[inline(always)]
pub(super) fn with_numeral(number: Scalar, take: impl FnOnce(&str)) {
    match number {
        Scalar::Int(n) => take(itoa::Buffer::new().format(n)),
        Scalar::Float(x) if is_small_whole(x) => take(itoa::Buffer::new().format(x as i64)),
        // In this range both ways give digits without an exponent, and this one is faster.
        Scalar::Float(x) if (1e-4..1e15).contains(&x.abs()) => take(zmij::Buffer::new().format_finite(x)),
        Scalar::Float(x) => take(&format!("{x:?}")),
        Scalar::Char(_) => unreachable!("a character is no number"),
    }
}

fn write_node(out: &mut TextBuffer, array: &Array, level: usize, node: usize) {
    if level == array.rank() {
        return match array.leaf(node) {
            Scalar::Char(_) => write_string(out, array, node..node + 1),
            number => write_number(out, number),
        };
    }
    let children = array.children(level, node);
    let all_text = || array.kind() != Kind::Mixed || children.clone().all(|at| array.is_text(level + 1, at));
    if level + 1 == array.rank() && array.is_text(level, node) && all_text() {
        return write_string(out, array, children);
    }
    out.push('[');
    for child in children.clone() {
        if child > children.start {
            out.push(',');
        }
        write_node(out, array, level + 1, child);
    }
    out.push(']');
}

pub(super) fn write_string(out: &mut TextBuffer, array: &Array, leaves: Range<usize>) {
    let character =
        |at| if let Scalar::Char(code) = array.leaf(at) { to_char(code) } else { unreachable!("it is text") };
    write_characters(out, leaves.map(character));
}

pub(super) fn write_characters(out: &mut TextBuffer, characters: impl Iterator<Item = char>) {
    out.push('"');
    for character in characters {
        match character {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            '\u{8}' => out.push_str("\\b"),
            '\u{c}' => out.push_str("\\f"),
            '\0'..' ' => drop(write!(out, "\\u{:04x}", u32::from(character))),
            c => out.push(c),
        }
    }
    out.push('"');
}
