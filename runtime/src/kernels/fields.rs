//! What records need beyond the functions of their fields: [`keys`] and [`exact_keys`] to compare them, and
//! [`same_lengths`].
//!
//! A key is a row for each item. The rows compare as the items do, and none is the start of another, so the keys of a
//! record's fields can be catenated.

use crate::array::{Array, Builder, Cells, Value};
use crate::fail;
use crate::heap::Buffer;
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar, to_char};

/// So many bytes make a whole number that a float holds exactly, and that no tolerance takes for another.
const BYTES_IN_A_WORD: usize = 6;
/// In a key's bytes, these stand below and above all those of text.
const END: u8 = 0;
const ROW: u8 = 1;
const NUMBER: u8 = 0xFE;

/// Adds an item's bytes. `number` follows the mark of each number.
fn spell(
    array: &Array,
    level: usize,
    node: usize,
    out: &mut Buffer<u8>,
    number: &mut impl FnMut(Scalar, &mut Buffer<u8>),
) {
    let mut leaf = |at: usize, out: &mut Buffer<u8>| match array.leaf(at) {
        Scalar::Char(code) => to_char(code).encode_utf8(&mut [0; 4]).bytes().for_each(|byte| out.push(byte + 1)),
        other => {
            out.push(NUMBER);
            number(other, out);
        }
    };
    match array.rank() - level {
        0 => return leaf(node, out),
        1 if array.kind() == Kind::Narrow => {
            for &byte in &array.leaves::<u8>()[array.children(level, node)] {
                if !byte.is_ascii() {
                    out.push((0xC0 | byte >> 6) + 1);
                }
                out.push(if byte.is_ascii() { byte } else { byte & 0xBF } + 1);
            }
        }
        1 => array.children(level, node).for_each(|at| leaf(at, out)),
        _ => array.children(level, node).for_each(|child| {
            out.push(ROW);
            spell(array, level + 1, child, out, number);
        }),
    }
    out.push(END);
}

/// The keys of rows of ASCII.
fn of_ascii(items: Cells) -> Option<Array> {
    let is_text = items.rank() == 1 && items.array.kind() == Kind::Narrow;
    let text = is_text.then(|| items.array.leaves::<u8>()).filter(|text| text.is_ascii())?;
    let (mut edges, mut bytes) = (Buffer::new(), Buffer::filled(text.len() + items.count() + 16, END));
    edges.extend(items.array.edges(items.level).iter().enumerate().map(|(row, edge)| edge + row));
    for (row, &start) in items.rows().zip(&*edges) {
        let (from, to) = (&text[row.start..], &mut bytes[start..]);
        // Most rows are short, and the later ones write over what a whole block leaves behind.
        match (from.first_chunk::<16>(), to.first_chunk_mut::<16>()) {
            (Some(from), Some(to)) if row.len() < 16 => *to = from.map(|byte| byte + 1),
            _ => to.iter_mut().zip(&from[..row.len()]).for_each(|(to, byte)| *to = byte + 1),
        }
        to[row.len()] = END;
    }
    bytes.resize(text.len() + items.count(), END);
    Some(Array::rows(Kind::Narrow, edges, bytes))
}

/// Rows of bytes, in which numbers are equal only if they are the same.
pub fn exact_keys(items: Cells) -> Array {
    // The nearest float, with its bits in the order of its value, and what that float lacks of an integer.
    let mut number = |number: Scalar, out: &mut Buffer<u8>| {
        let (float, rest) = match number {
            Scalar::Int(n) => (n as f64, (i128::from(n) - n as f64 as i128) as i16),
            Scalar::Float(x) => (x + 0.0, 0),
            Scalar::Char(_) => unreachable!("it is a number"),
        };
        out.extend_from_slice(&(if float < 0.0 { !float.to_bits() } else { float.to_bits() | 1 << 63 }).to_be_bytes());
        out.extend_from_slice(&(rest as u16 ^ 1 << 15).to_be_bytes());
    };
    of_ascii(items).unwrap_or_else(|| {
        let (mut edges, mut bytes) = (Buffer::from_slice(&[0]), Buffer::new());
        for item in 0..items.count() {
            spell(items.array, items.level, item, &mut bytes, &mut number);
            edges.push(bytes.len());
        }
        Array::rows(Kind::Narrow, edges, bytes)
    })
}

fn words(bytes: &[u8]) -> impl ExactSizeIterator<Item = i64> {
    let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | i64::from(byte));
    bytes.chunks(BYTES_IN_A_WORD).map(move |bytes| word(bytes) << (8 * (BYTES_IN_A_WORD - bytes.len())))
}

/// Rows of numbers, into which the bytes are packed. A number stands for itself, and keeps its tolerance.
pub fn keys(items: Cells) -> Array {
    let (mark, mut edges) = (i64::from(NUMBER) << (8 * (BYTES_IN_A_WORD - 1)), Buffer::new());
    if let (0, kind @ (Kind::Int | Kind::Float)) = (items.rank(), items.array.kind()) {
        let mark = if kind == Kind::Int { mark as u64 } else { (mark as f64).to_bits() };
        let mut pairs = Buffer::filled(2 * items.count(), mark);
        pairs.as_chunks_mut().0.iter_mut().zip(items.array.leaves::<u64>()).for_each(|([_, to], &bits)| *to = bits);
        edges.extend((0..items.count() + 1).map(|item| 2 * item));
        return Array::rows(kind, edges, pairs);
    }
    if let Some(texts) = of_ascii(items) {
        let mut out = Buffer::with_capacity(items.count());
        edges.push(0);
        for row in (Cells { array: &texts, level: 1 }).rows() {
            out.extend(words(&texts.leaves::<u8>()[row]));
            edges.push(out.len());
        }
        return Array::rows(Kind::Int, edges, out);
    }
    let (mut out, mut bytes) = (Builder::new(2, Kind::Int), Buffer::new());
    let flush = |bytes: &mut Buffer<u8>, out: &mut Builder| {
        words(bytes).for_each(|word| out.push(Scalar::Int(word)));
        bytes.clear();
    };
    for item in 0..items.count() {
        spell(items.array, items.level, item, &mut bytes, &mut |number, bytes| {
            flush(bytes, &mut out);
            out.push(number);
        });
        flush(&mut bytes, &mut out);
        out.close(1, false);
    }
    out.finish(false)
}

/// Fails unless all the major cells of `lengths` match. `names` has the name of each, with NUL between them.
pub fn same_lengths(names: &Array, lengths: &Array) -> Result<Array> {
    let cell = |at| lengths.node(1, at).to_array(0);
    if (1..lengths.count(1)).all(|at| super::search::locate::arrays_match(&cell(0), &cell(at))) {
        return Ok(Value::Int(1).to_array(0));
    }
    let character = |at| if let Scalar::Char(code) = names.leaf(at) { Some(to_char(code)) } else { None };
    let names: String = (0..names.leaf_count()).filter_map(character).collect();
    let name = |number| names.split('\0').nth(number).unwrap_or_default();
    if lengths.rank() > 1 {
        fail!(Length, "the rows of {} must be as many and as long as those of {}", name(1), name(0));
    }
    let each: Vec<String> = (0..lengths.count(1)).map(|at| format!("{} has {}", name(at), lengths.leaf(at))).collect();
    fail!(Length, "the columns of a table must be of one length, but {}", each.join(", "))
}
