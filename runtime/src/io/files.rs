//! `⎕READ`, `⎕LINES`, `⎕ARG` and `⎕CLOCK`.

use super::decode::{decode, guess_warning};
use super::{output, text};
use crate::array::{Array, Builder};
use crate::error::Result;
use crate::fail;
use crate::heap::{Buffer, Plain};
use crate::kernels::{Cells, structure};
use crate::value::{Kind, Value};
use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::sync::OnceLock;
use std::time::Instant;

thread_local! {
    pub static ARGUMENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub fn arguments() -> Value {
    let mut out = Builder::new(2, Kind::Narrow);
    ARGUMENTS
        .with_borrow(|arguments| arguments.iter().for_each(|argument| out.copy(&text::from_str(argument), 0, 0..1)));
    out.finish(true).into()
}

pub fn clock() -> Value {
    static START: OnceLock<Instant> = OnceLock::new();
    Value::Float(START.get_or_init(Instant::now).elapsed().as_secs_f64())
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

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
            _ => {}
        }
    }
}

fn read_text(paths: Cells, cell: usize) -> Result<Array> {
    let path = text::to_string(paths, cell, "a path")?;
    let read = if path == "-" {
        output::flush()?;
        read_all(io::stdin().lock(), 0)
    } else {
        File::open(&path).and_then(|file| read_all(&file, file.metadata()?.len() as usize))
    };
    let name = if path == "-" { "standard input".to_string() } else { format!("'{path}'") };
    let bytes = match read {
        Ok(bytes) => bytes,
        Err(error) => fail!(File, "cannot read {name}: {}", reason(&error)),
    };
    let decoded = match decode(&bytes) {
        Ok(decoded) => decoded,
        Err(reason) => fail!(File, "cannot read {name}: {reason}"),
    };
    if decoded.guessed {
        output::to_stderr(guess_warning(&name).as_bytes())?;
    }
    Ok(match decoded.text {
        Cow::Borrowed(text) if text.len() == bytes.len() && text.is_ascii() => Array::vector(Kind::Narrow, bytes),
        text => text::from_str(&text),
    })
}

/// Reads each file, and shapes its text into an array of the given rank.
fn each_file(paths: Cells, rank: usize, shape: fn(Array) -> Array) -> Result<Array> {
    if paths.count() == 1 {
        return Ok(structure::as_cells(Cells { array: &shape(read_text(paths, 0)?), level: 0 }));
    }
    let mut out = Builder::new(rank + 1, Kind::Narrow);
    paths.each(|cell| read_text(paths, cell).map(|text| out.copy(&shape(text), 0, 0..1)))?;
    Ok(out.finish(true))
}

pub fn read(paths: Cells) -> Result<Array> {
    each_file(paths, 1, |text| text)
}

pub fn lines(paths: Cells) -> Result<Array> {
    each_file(paths, 2, |text| match text.kind() {
        Kind::Narrow => split_lines(text, |rest: &[u8]| memchr::memchr(b'\n', rest)),
        _ => split_lines(text, |rest: &[u32]| rest.iter().position(|&c| c == u32::from('\n'))),
    })
}

/// Closes the text up over its line ends, in place.
fn split_lines<T: Plain>(text: Array, line_end: impl Fn(&[T]) -> Option<usize>) -> Array {
    let (kind, leaves) = (text.kind(), text.levels()[1].clone());
    drop(text);
    let (mut leaves, mut edges) = (Buffer::<T>::from_vector(leaves), Buffer::from_slice(&[0]));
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
