//! Input: `⎕READ`, `⎕LINES`, `⎕BYTES` and `⍞`.

use super::paths::{self, Target};
use super::{input, output};
use crate::array::{Array, Builder, Cells, PairedCells, Value};
use crate::fail;
use crate::formats::decode::{Decoded, Decoder, guess_warning};
use crate::formats::text;
use crate::heap::{Buffer, Plain};
use crate::kernels::structure::basic;
use crate::language::error::{Result, reason};
use crate::language::scalar::Kind;
use crate::process::descriptor::{self, STDIN};
use crate::process::halt;
use encoding_rs::Encoding;
use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, RawFd};
use std::path::Path;

/// Appends all that is left to read.
fn read_all(source: RawFd, mut bytes: Buffer<u8>) -> io::Result<Buffer<u8>> {
    const STEP: usize = 256 << 10;
    loop {
        let filled = bytes.len();
        let room = bytes.capacity() - filled;
        bytes.resize(filled + if room == 0 { STEP } else { room.min(STEP) }, 0);
        let count = descriptor::read(source, &mut bytes[filled..])?;
        bytes.resize(filled + count, 0);
        if count == 0 || halt::check().is_err() {
            return Ok(bytes);
        }
    }
}

/// A whole file, or the rest of standard input.
struct Contents {
    bytes: Buffer<u8>,
    /// As messages give it.
    name: String,
    /// Present if the bytes follow lines that have been read already.
    decoder: Option<Decoder>,
}

impl Contents {
    fn read(paths: Cells, cell: usize) -> Result<Self> {
        let path = paths::from_text(&text::to_str(paths, cell, "a path")?);
        let is_input = path.as_os_str() == "-";
        let read = if is_input {
            output::flush()?;
            input::rest().and_then(|(ahead, decoder)| Ok((read_all(STDIN, ahead)?, decoder)))
        } else {
            read_file(&path).map(|bytes| (bytes, None))
        };
        halt::check()?;
        let name = if is_input { input::NAME.to_string() } else { format!("'{}'", path.display()) };
        match read {
            Ok((bytes, decoder)) => Ok(Self { bytes, name, decoder }),
            Err(error) => fail!(File, "cannot read {name}: {}", reason(&error)),
        }
    }

    fn text(&self, encoding: Option<&'static Encoding>) -> Result<Cow<'_, str>> {
        let Self { bytes, name, decoder: resumed } = self;
        let decoder = resumed.unwrap_or_else(|| Decoder::new(bytes)).or(encoding);
        let start = if resumed.is_some() { 0 } else { decoder.mark };
        let Decoded { text, guessed } =
            decoder.decode(&bytes[start..]).or_else(|reason| fail!(File, "cannot read {name}: {reason}"))?;
        if let Some(line) = guessed.filter(|_| resumed.is_none() || input::note_guess()) {
            output::warn(&guess_warning(name, line, "name its encoding, as in 'shift_jis' ⎕READ P"))?;
        }
        Ok(text)
    }
}

fn read_file(path: &Path) -> io::Result<Buffer<u8>> {
    match File::open(path) {
        Ok(file) => read_all(file.as_raw_fd(), Buffer::with_capacity(file.metadata()?.len() as usize + 1)),
        // `/dev/stdin` may be a socket, or a pipe of another user's.
        Err(_) if let Target::Descriptor(fd) = Target::of(path) => read_all(fd, Buffer::new()),
        Err(error) => Err(error),
    }
}

/// A vector, or with `by_lines` a matrix.
fn read_text(paths: Cells, cell: usize, encoding: Option<&'static Encoding>, by_lines: bool) -> Result<Array> {
    let contents = Contents::read(paths, cell)?;
    let text = match contents.text(encoding)? {
        Cow::Borrowed(text) if text.len() == contents.bytes.len() && text.is_ascii() => {
            Array::vector(Kind::Narrow, contents.bytes)
        }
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
        leaves.extend(Contents::read(paths, cell)?.bytes.iter().map(|&byte| i64::from(byte)));
        edges.push(leaves.len());
        Ok(())
    })?;
    Ok(Array::rows(Kind::Int, edges, leaves))
}

/// One line of standard input, without its end.
pub fn input_line() -> Result<Value> {
    let Some(line) = input::line()? else { fail!(File, "standard input has ended") };
    Ok(text::from_str(&line).into())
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
