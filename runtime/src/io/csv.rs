//! `⎕CSV`: text to records of fields. The entry points are [`read`] and [`read_with`].

use super::text::{from_str, to_string};
use crate::array::{Array, Builder};
use crate::error::Result;
use crate::fail;
use crate::kernels::{Cells, PairedCells};
use crate::value::{Kind, Scalar};
use csv_core::{ReadFieldResult, ReaderBuilder};

/// How many records decide the separator.
const SAMPLE: usize = 20;

/// Fields in UTF-8, end to end.
struct Table {
    text: Vec<u8>,
    /// Where each field ends in the text.
    field_ends: Vec<usize>,
    /// How many fields each record has.
    widths: Vec<usize>,
    /// Where the field starts whose quote is never closed.
    unclosed: Option<usize>,
}

/// The text ends with a line end.
fn split(input: &[u8], separator: u8) -> Table {
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let mut table = Table { text: vec![0; input.len()], field_ends: Vec::new(), widths: Vec::new(), unclosed: None };
    let (mut read, mut written, mut width) = (0, 0, 0);
    while read < input.len() {
        let (result, taken, given) = reader.read_field(&input[read..], &mut table.text[written..]);
        written += given;
        if let ReadFieldResult::Field { record_end } = result {
            table.field_ends.push(written);
            width += 1;
            table.widths.extend(record_end.then(|| std::mem::take(&mut width)));
        } else {
            // Only empty lines, or an open quote, reach the end without ending a field.
            table.unclosed = input[read..].iter().position(|&byte| byte == b'"').map(|at| read + at);
        }
        read += taken;
    }
    table.text.truncate(written);
    table
}

/// The separator that the most records have equally often, outside quotes.
fn likeliest_separator(input: &[u8]) -> u8 {
    // The last of equals wins.
    const CANDIDATES: [u8; 3] = *b"\t;,";
    let (mut records, mut counts, mut previous, mut quoted) = (Vec::new(), [0; 3], b'\n', false);
    for &byte in input {
        match byte {
            b'"' => quoted = !quoted && b"\t;,\r\n\"".contains(&previous),
            _ if quoted => {}
            b'\r' | b'\n' if b"\r\n".contains(&previous) => {}
            b'\r' | b'\n' if records.len() == SAMPLE => break,
            b'\r' | b'\n' => records.push(std::mem::take(&mut counts)),
            _ => counts
                .iter_mut()
                .zip(CANDIDATES)
                .for_each(|(count, candidate)| *count += usize::from(byte == candidate)),
        }
        previous = byte;
    }
    let evenness = |&number: &usize| {
        let counts = || records.iter().map(|counts| counts[number]);
        counts().filter(|&count| count > 0).map(|count| counts().filter(|&other| other == count).count()).max()
    };
    CANDIDATES[(0..CANDIDATES.len()).max_by_key(evenness).expect("there are candidates")]
}

fn push_records(out: &mut Builder, texts: Cells, row: usize, separator: Option<u8>) -> Result<()> {
    let whole = to_string(texts, row, "the argument of ⎕CSV")? + "\n";
    let (declared, start) = match whole.as_bytes() {
        &[b's', b'e', b'p', b'=', declared, b'\r' | b'\n', ..] => (Some(declared), 6),
        _ => (None, 0),
    };
    let input = &whole.as_bytes()[start..];
    let table = split(input, separator.or(declared).unwrap_or_else(|| likeliest_separator(input)));
    if let Some(at) = table.unclosed {
        fail!(
            Domain,
            "the quote on line {} of the CSV text is never closed",
            1 + whole[..start + at].matches('\n').count()
        );
    }
    let text = std::str::from_utf8(&table.text).expect("only ASCII was taken out");
    let (characters, mut ends, mut byte, mut character) = (from_str(text), table.field_ends.into_iter(), 0, 0);
    for width in table.widths {
        for end in ends.by_ref().take(width) {
            let length = text[std::mem::replace(&mut byte, end)..end].chars().count();
            out.copy(&characters, 1, character..character + length);
            out.close(3, true);
            character += length;
        }
        out.close(2, true);
    }
    out.close(1, true);
    Ok(())
}

pub fn separator(given: Scalar) -> Result<u8> {
    match given {
        Scalar::Char(code @ 0..128) if !b"\"\r\n".contains(&(code as u8)) => Ok(code as u8),
        other => fail!(Domain, "a separator is an ASCII character other than a quote or a line end, not {other}"),
    }
}

pub fn read(texts: Cells) -> Result<Array> {
    let mut out = Builder::new(4, Kind::Narrow);
    texts.each(|row| push_records(&mut out, texts, row, None))?;
    Ok(out.finish(true))
}

pub fn read_with(both: &PairedCells) -> Result<Array> {
    let mut out = Builder::new(4, Kind::Narrow);
    both.pairs.each(|i, j| push_records(&mut out, both.right, j, Some(separator(both.left.array.leaf(i))?)))?;
    Ok(out.finish(true))
}
