//! Text as leaves and as Rust strings, and `⎕UCS`.

use crate::array::{Array, Cells};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar, to_char};
use crate::process::cpu;
use std::borrow::Cow;

pub(super) const QUOTED: usize = 40;

pub fn from_str(text: &str) -> Array {
    let (kind, leaves) = decode_utf8(Buffer::from_slice(text.as_bytes()), &mut []);
    Array::assemble(kind, 1, [Vector::from_slice(&[0, leaves.len() / kind.width()]), leaves.into_vector()])
}

/// The leaves for valid UTF-8, and their kind. Some ascending offsets in it become offsets in them.
pub fn decode_utf8(bytes: Buffer<u8>, offsets: &mut [usize]) -> (Kind, Buffer<u8>) {
    match cpu::dispatch(|| bytes.iter().fold(0, |highest, &byte| byte.max(highest))) {
        ..0x80 => (Kind::Narrow, bytes),
        0x80..0xC4 => (Kind::Narrow, characters(&bytes, offsets, |code| code as u8)),
        // SAFETY: any bits are bytes.
        _ => (Kind::Wide, unsafe { characters(&bytes, offsets, |code| code).cast() }),
    }
}

/// Most text is runs of ASCII, which are copied in vectors.
fn characters<T: Plain>(bytes: &[u8], mut offsets: &mut [usize], leaf: impl Fn(u32) -> T) -> Buffer<T> {
    let (mut out, mut at) = (Buffer::with_capacity(bytes.len()), 0);
    loop {
        if bytes.get(at).is_some_and(u8::is_ascii) {
            let run = &bytes[at..][..encoding_rs::Encoding::ascii_valid_up_to(&bytes[at..])];
            out.extend(run.iter().map(|&byte| leaf(byte.into())));
            at += run.len();
        }
        let passed =
            offsets.iter_mut().take_while(|offset| **offset <= at).map(|offset| *offset -= at - out.len()).count();
        offsets = &mut offsets[passed..];
        let Some(&first) = bytes.get(at) else { return out };
        let len = first.leading_ones() as usize;
        let code = bytes[at + 1..at + len]
            .iter()
            .fold(u32::from(first & 0x7F >> len), |code, &byte| code << 6 | u32::from(byte & 0x3F));
        out.push(leaf(code));
        at += len;
    }
}

/// One row of characters. `what` names it in an error.
pub fn to_str<'a>(rows: Cells<'a>, row: usize, what: &str) -> Result<Cow<'a, str>> {
    let (array, leaves) = (rows.array, rows.items(row));
    let character = |at| match array.leaf(at) {
        Scalar::Char(c) => Ok(to_char(c)),
        number => fail!(Domain, "{what} must be text, but holds the number {number}"),
    };
    match array.kind() {
        Kind::Narrow => Ok(encoding_rs::mem::decode_latin1(&array.leaves()[leaves])),
        Kind::Wide => Ok(array.leaves::<u32>()[leaves].iter().map(|&code| to_char(code)).collect()),
        _ => leaves.map(character).collect(),
    }
}

pub fn to_string(rows: Cells, row: usize, what: &str) -> Result<String> {
    to_str(rows, row, what).map(Cow::into_owned)
}

/// The start of a text, as a message shows it.
pub fn quoted(text: &str) -> String {
    let shown = text.chars().take(QUOTED).map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.into() });
    format!("'{}{}'", shown.collect::<String>(), if text.chars().nth(QUOTED).is_some() { "…" } else { "" })
}

pub fn code_points(leaves: Cells) -> Result<Array> {
    let array = leaves.array;
    if array.kind().is_text() {
        return Ok(crate::kernels::structure::basic::as_cells(Cells {
            array: &array.widened(Kind::Int),
            level: leaves.level,
        }));
    }
    leaves.map(if array.is_text(0, 0) { Kind::Int } else { Kind::Narrow }, |at| match array.leaf(at) {
        Scalar::Char(c) => Ok(Scalar::Int(c.into())),
        number => match u32::try_from(number.whole("a code point")?).ok().and_then(char::from_u32) {
            Some(c) => Ok(Scalar::Char(c.into())),
            None => fail!(Domain, "{number} is not the code point of a character"),
        },
    })
}
