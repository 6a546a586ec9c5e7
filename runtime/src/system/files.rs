//! Input: `⎕READ`, `⎕LINES`, `⎕BYTES` and `⍞`.

use super::source::{self, Source};
use super::{input, paths};
use crate::array::{Array, Builder, Cells, PairedCells, Value};
use crate::fail;
use crate::formats::decode::{Decoder, Decoding, Misfit};
use crate::formats::utf8::Text;
use crate::formats::{origin, text};
use crate::heap::{Buffer, Plain};
use crate::kernels::structure::basic;
use crate::language::error::Result;
use crate::language::scalar::Kind;
use std::path::PathBuf;

pub fn path_of(paths: Cells, cell: usize) -> Result<PathBuf> {
    Ok(paths::from_text(&text::to_str(paths, cell, "a path")?))
}

/// Decodes whole lines of a source.
pub fn decode<'a>(source: &Source, decoder: Decoder, bytes: &'a [u8]) -> Result<Text<'a>> {
    decoder.decode(bytes).or_else(|misfit| fail!(File, "cannot read {}: {}", source.name, (source.explain)(&misfit)))
}

/// A vector, or with `by_lines` a matrix.
fn read_text(paths: Cells, cell: usize, encoding: Option<Decoding>, by_lines: bool) -> Result<Array> {
    let mut source = Source::of_text(&path_of(paths, cell)?)?;
    let bytes = source.read_all()?;
    let decoder = source.decoder.unwrap_or_else(|| Decoder::new(&bytes)).or(encoding);
    let start = if source.decoder.is_some() { 0 } else { decoder.mark };
    let text = decode(&source, decoder, &bytes[start..])?;
    origin::note(&source.name, &text);
    let text = match text {
        Text::Borrowed(text) if text.len() == bytes.len() && text.is_ascii() => Array::vector(Kind::Narrow, bytes),
        text => {
            let text = text.into_owned();
            drop(bytes);
            text::from_buffer(text)
        }
    };
    Ok(if by_lines { into_lines(text) } else { text })
}

pub fn into_lines(text: Array) -> Array {
    match text.kind() {
        Kind::Narrow => split_lines(memchr::memchr_iter(b'\n', text.leaves()).count(), text, |rest: &[u8]| {
            memchr::memchr(b'\n', rest)
        }),
        _ => split_lines(0, text, |rest: &[u32]| rest.iter().position(|&c| c == u32::from('\n'))),
    }
}

pub fn read(paths: Cells, by_lines: bool) -> Result<Array> {
    if paths.count() == 1 {
        return Ok(basic::as_one_cell(&read_text(paths, 0, None, by_lines)?));
    }
    let mut out = Builder::new(2 + usize::from(by_lines), Kind::Narrow);
    paths.each(|cell| read_text(paths, cell, None, by_lines).map(|text| out.copy(&text, 0, 0..1)))?;
    Ok(out.finish(true))
}

/// The encoding with a label.
pub fn encoding(labels: Cells, row: usize) -> Result<Decoding> {
    encoding_named(&text::to_string(labels, row, "an encoding")?)
}

pub fn encoding_named(label: &str) -> Result<Decoding> {
    match Decoding::named(label) {
        Some(encoding) => Ok(encoding),
        None => fail!(
            Domain,
            "{} is no known encoding; some are 'windows-1252', 'utf-16le', 'shift_jis' and 'utf-8 replace'",
            text::quoted(label)
        ),
    }
}

/// The encodings are on the left.
pub fn read_encoded(both: &PairedCells, by_lines: bool) -> Result<Array> {
    let mut out = Builder::new(2 + usize::from(by_lines), Kind::Narrow);
    both.pairs.each(|i, j| {
        read_text(both.right, j, Some(encoding(both.left, i)?), by_lines).map(|text| out.copy(&text, 0, 0..1))
    })?;
    Ok(out.finish(true))
}

pub fn bytes(paths: Cells) -> Result<Array> {
    let (mut edges, mut leaves) = (Buffer::from_slice(&[0]), Buffer::<i64>::new());
    paths.each(|cell| {
        leaves.extend(Source::open(&path_of(paths, cell)?)?.read_all()?.iter().map(|&byte| i64::from(byte)));
        edges.push(leaves.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, leaves))
}

/// One line of standard input, without its end.
pub fn input_line() -> Result<Value> {
    source::detach_input();
    let Some(line) = input::line(Misfit::in_data)? else { fail!(File, "standard input has ended") };
    Ok(text::from_buffer(line).into())
}

/// Closes the text up over its line ends, in place. It has at least `expected` of them.
fn split_lines<T: Plain>(expected: usize, text: Array, line_end: impl Fn(&[T]) -> Option<usize>) -> Array {
    let (kind, leaves) = (text.kind(), text.levels()[1].clone());
    drop(text);
    let (mut leaves, mut edges) = (Buffer::<T>::from_vector(leaves), Buffer::from_slice(&[0]));
    edges.reserve(expected + 1);
    let (mut read, mut written) = (0, 0);
    while read < leaves.len() {
        let len = line_end(&leaves[read..]).unwrap_or(leaves.len() - read);
        leaves.copy_within(read..read + len, written);
        (read, written) = (read + len + 1, written + len);
        edges.push(written);
    }
    // SAFETY: the buffer only becomes shorter.
    unsafe { leaves.set_len(written) };
    Array::rows(kind, edges, leaves)
}

/// The start of a regular file's first line, unless there is no such file or it is empty.
pub fn first_line(path: &std::path::Path) -> Result<Option<String>> {
    const MOST: usize = 1 << 20;
    if path.as_os_str() == "-" || !std::fs::metadata(path).is_ok_and(|status| status.is_file()) {
        return Ok(None);
    }
    let (mut source, mut bytes) = (Source::of_text(path)?, Buffer::new());
    while bytes.len() < MOST && !bytes.contains(&b'\n') && source.read(&mut bytes, MOST / 16)? {}
    Ok(encoding_rs::UTF_8.decode(&bytes).0.lines().next().map(String::from))
}
