//! Input: `⎕READ`, `⎕LINES`, `⎕BYTES` and `⍞`.

use super::output;
use crate::array::{Array, Builder, Cells, PairedCells, Value};
use crate::fail;
use crate::formats::decode::{Decoded, decode, decode_as, guess_warning};
use crate::formats::text;
use crate::heap::{Buffer, Plain};
use crate::kernels::structure::basic;
use crate::language::error::{Result, reason};
use crate::language::scalar::Kind;
use crate::process::halt;
use encoding_rs::Encoding;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, Read};

fn read_all(mut source: impl Read, expected: usize) -> io::Result<Buffer<u8>> {
    const STEP: usize = 256 << 10;
    let mut bytes = Buffer::with_capacity(expected + 1);
    loop {
        let filled = bytes.len();
        bytes.resize(
            filled + (bytes.capacity() - filled).min(STEP).max(if filled == bytes.capacity() { STEP } else { 1 }),
            0,
        );
        let read = source.read(&mut bytes[filled..]);
        bytes.resize(filled + read.as_ref().map_or(0, |&count| count), 0);
        match read {
            Ok(0) => return Ok(bytes),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ if halt::check().is_err() => return Ok(bytes),
            _ => {}
        }
    }
}

/// With the name that messages give the file.
fn read_bytes(paths: Cells, cell: usize) -> Result<(Buffer<u8>, String)> {
    let path = text::to_string(paths, cell, "a path")?;
    let read = if path == "-" {
        output::flush()?;
        read_all(io::stdin().lock(), 0)
    } else {
        File::open(&path).and_then(|file| read_all(&file, file.metadata()?.len() as usize))
    };
    halt::check()?;
    let name = if path == "-" { "standard input".to_string() } else { format!("'{path}'") };
    match read {
        Ok(bytes) => Ok((bytes, name)),
        Err(error) => fail!(File, "cannot read {name}: {}", reason(&error)),
    }
}

fn decoded<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>, name: &str) -> Result<Cow<'a, str>> {
    let Decoded { text, guessed } = match encoding.map_or_else(|| decode(bytes), |encoding| decode_as(bytes, encoding))
    {
        Ok(decoded) => decoded,
        Err(reason) => fail!(File, "cannot read {name}: {reason}"),
    };
    if guessed {
        output::to_stderr(guess_warning(name, "name its encoding, as in 'shift_jis' ⎕READ P").as_bytes())?;
    }
    Ok(text)
}

/// A vector, or with `by_lines` a matrix.
fn read_text(paths: Cells, cell: usize, encoding: Option<&'static Encoding>, by_lines: bool) -> Result<Array> {
    let (bytes, name) = read_bytes(paths, cell)?;
    let text = match decoded(&bytes, encoding, &name)? {
        Cow::Borrowed(text) if text.len() == bytes.len() && text.is_ascii() => Array::vector(Kind::Narrow, bytes),
        text => text::from_str(&text),
    };
    Ok(match text.kind() {
        _ if !by_lines => text,
        Kind::Narrow => split_lines(memchr::memchr_iter(b'\n', text.leaves()).count(), text, |rest: &[u8]| {
            memchr::memchr(b'\n', rest)
        }),
        _ => split_lines(0, text, |rest: &[u32]| rest.iter().position(|&c| c == u32::from('\n'))),
    })
}

pub fn read(paths: Cells, by_lines: bool) -> Result<Array> {
    if paths.count() == 1 {
        return Ok(basic::as_one_cell(&read_text(paths, 0, None, by_lines)?));
    }
    let mut out = Builder::new(2 + usize::from(by_lines), Kind::Narrow);
    paths.each(|cell| read_text(paths, cell, None, by_lines).map(|text| out.copy(&text, 0, 0..1)))?;
    Ok(out.finish(true))
}

/// The encodings are on the left, by their labels.
pub fn read_encoded(both: &PairedCells, by_lines: bool) -> Result<Array> {
    let mut out = Builder::new(2 + usize::from(by_lines), Kind::Narrow);
    both.pairs.each(|i, j| {
        let label = text::to_string(both.left, i, "an encoding")?;
        let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let Some(encoding) =
            known(&label).or_else(|| known(&label.replace('_', "-"))).or_else(|| known(&label.replace('-', "")))
        else {
            fail!(Domain, "'{label}' is no known encoding; some are 'utf-8', 'utf-16le', 'latin1' and 'shift_jis'")
        };
        read_text(both.right, j, Some(encoding), by_lines).map(|text| out.copy(&text, 0, 0..1))
    })?;
    Ok(out.finish(true))
}

pub fn bytes(paths: Cells) -> Result<Array> {
    let (mut edges, mut leaves) = (Buffer::from_slice(&[0]), Buffer::<i64>::new());
    paths.each(|cell| {
        leaves.extend(read_bytes(paths, cell)?.0.iter().map(|&byte| i64::from(byte)));
        edges.push(leaves.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, leaves))
}

/// One line of standard input, without its end.
pub fn input_line() -> Result<Value> {
    output::flush()?;
    let (mut input, mut line) = (io::stdin().lock(), Buffer::<u8>::new());
    while line.last() != Some(&b'\n') {
        let ready = match input.fill_buf() {
            Ok([]) if line.is_empty() => fail!(File, "standard input has ended"),
            Ok([]) => break,
            Ok(ready) => &ready[..memchr::memchr(b'\n', ready).map_or(ready.len(), |end| end + 1)],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => halt::check().map(|()| &[][..])?,
            Err(error) => fail!(File, "cannot read standard input: {}", reason(&error)),
        };
        line.extend(ready.iter().copied());
        let taken = ready.len();
        input.consume(taken);
    }
    Ok(text::from_str(decoded(&line, None, "standard input")?.trim_end_matches('\n')).into())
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
