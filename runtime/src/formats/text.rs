//! Text as leaves and as Rust strings, and `⎕UCS`.

use super::blocks::{BLOCK, Scanner, each_bit, first_bits, scan};
use super::utf8::{Text, TextBuffer};
use crate::array::{Array, Cells};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::language::error::Result;
use crate::language::scalar::{Kind, Scalar, to_char};
use crate::process::cpu;
use std::ops::Range;

pub(super) const QUOTED: usize = 40;
/// In UTF-8, the top bits of a byte that continues a character, and the least that starts one beyond Latin-1.
const CONTINUES: u8 = 0x80;
const FIRST_WIDE: u8 = 0xC4;

pub fn from_str(text: &str) -> Array {
    from_buffer(Text::Borrowed(text).into_owned())
}

/// Text of ASCII becomes the leaves without a copy.
pub fn from_buffer(text: TextBuffer) -> Array {
    let (kind, leaves) = decode_utf8(text.into_bytes(), &mut []);
    Array::assemble(kind, 1, [Vector::from_slice(&[0, leaves.len() / kind.width()]), leaves.into_vector()])
}

/// The leaves for valid UTF-8, and their kind. Some offsets in it become offsets in them.
pub fn decode_utf8(bytes: Buffer<u8>, offsets: &mut [usize]) -> (Kind, Buffer<u8>) {
    match cpu::vectorised!(bytes.iter().fold(0, |highest, &byte| byte.max(highest))) {
        ..0x80 => (Kind::Narrow, bytes),
        highest => scan(
            #[inline(always)]
            |scanner| {
                let (narrow, starts) = as_latin1(scanner, &bytes);
                offsets.iter_mut().for_each(|offset| *offset = starts[*offset / BLOCK].before(*offset % BLOCK));
                if highest < FIRST_WIDE {
                    return (Kind::Narrow, narrow);
                }
                // SAFETY: any bits are bytes.
                (Kind::Wide, unsafe { widened(&bytes, &narrow, &starts).cast() })
            },
        ),
    }
}

/// A part of a text of UTF-8 that has all its characters beyond Latin-1, and little around them.
pub fn wide_span(text: &[u8]) -> Option<Range<usize>> {
    const STEP: usize = 1024;
    let has_one = |some: &[u8]| cpu::vectorised!(some.iter().fold(0, |highest, &byte| byte.max(highest))) >= FIRST_WIDE;
    let (first, last) = (text.chunks(STEP).position(has_one)?, text.chunks(STEP).rposition(has_one)?);
    Some(first * STEP..text.len().min((last + 1) * STEP))
}

/// Where the characters start in a block of UTF-8.
#[derive(Clone, Copy)]
struct Starts {
    /// How many the earlier blocks have.
    count: usize,
    all: u64,
    /// Those beyond Latin-1.
    wide: u64,
}

// SAFETY: it is three words.
unsafe impl Plain for Starts {}

impl Starts {
    /// How many characters of the text start before a place in the block.
    #[inline(always)]
    fn before(self, place: usize) -> usize {
        self.count + (self.all & first_bits(place)).count_ones() as usize
    }
}

/// A byte for each character, which is right for those of Latin-1.
#[inline(always)]
fn as_latin1(scanner: Scanner, bytes: &[u8]) -> (Buffer<u8>, Buffer<Starts>) {
    let (mut narrow, mut count) = (Buffer::filled(bytes.len(), 0), 0);
    let mut starts = Buffer::with_capacity(bytes.len() / BLOCK + 1);
    for base in (0..=bytes.len()).step_by(BLOCK) {
        let mut last;
        let window: &[u8; BLOCK + 1] = match bytes[base..].first_chunk() {
            Some(window) => window,
            None => {
                last = [CONTINUES; BLOCK + 1];
                last[..bytes.len() - base].copy_from_slice(&bytes[base..]);
                &last
            }
        };
        let [mut codes, mut tops, mut are_wide] = [[0; BLOCK]; 3];
        for at in 0..BLOCK {
            // A choice would be compiled as a branch around the second load, and keep the loop out of vectors.
            let (byte, next, is_high) = (window[at], window[at + 1], (window[at] as i8 >> 7) as u8);
            codes[at] = byte & !is_high | (byte << 6 | next & 0x3F) & is_high;
            (tops[at], are_wide[at]) = (byte & 0xC0, byte.max(FIRST_WIDE - 1));
        }
        let all = !scanner.places_of(CONTINUES, &tops);
        starts.push(Starts { count, all, wide: !scanner.places_of(FIRST_WIDE - 1, &are_wide) });
        count += scanner.write_kept(&mut narrow[count..], &codes, all);
    }
    narrow.resize(count, 0);
    (narrow, starts)
}

#[inline(always)]
fn widened(bytes: &[u8], narrow: &[u8], starts: &[Starts]) -> Buffer<u32> {
    let mut codes = Buffer::new();
    codes.extend(narrow.iter().map(|&code| code.into()));
    for (base, block) in (0..).step_by(BLOCK).zip(starts) {
        each_bit(block.wide, |bit| {
            let (first, rest) = (bytes[base + bit as usize], &bytes[base + bit as usize + 1..]);
            let len = first.leading_ones() as usize;
            let more = |code: u32, &byte: &u8| code << 6 | u32::from(byte & 0x3F);
            codes[block.before(bit as usize)] = rest[..len - 1].iter().fold(u32::from(first & 0x7F >> len), more);
        });
    }
    codes
}

/// One row of characters. `what` names it in an error.
pub fn to_str<'a>(rows: Cells<'a>, row: usize, what: &str) -> Result<Text<'a>> {
    let (array, leaves) = (rows.array, rows.items(row));
    if array.kind() == Kind::Narrow {
        return Ok(Text::from_latin1(&array.leaves()[leaves]));
    }
    let mut text = TextBuffer::with_capacity(leaves.len());
    if array.kind() == Kind::Wide {
        array.leaves::<u32>()[leaves].iter().for_each(|&code| text.push(to_char(code)));
        return Ok(Text::Owned(text));
    }
    for at in leaves {
        match array.leaf(at) {
            Scalar::Char(code) => text.push(to_char(code)),
            number => fail!(Domain, "{what} must be text, but holds the number {number}"),
        }
    }
    Ok(Text::Owned(text))
}

/// The same for a name, a format or some other short text, as its memory is not the heap's.
pub fn to_string(rows: Cells, row: usize, what: &str) -> Result<String> {
    to_str(rows, row, what).map(|text| String::from(&*text))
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
