//! `⎕WRITE` and `⎕APPEND`. The entry point is [`write`]; an [`Output`] takes the text in pieces.
//!
//! A path that ends in `.gz` gets gzip, with a member for each write or append.

use super::append::Appendix;
use super::paths::Target;
use super::replace::{Contents, Destination};
use super::{files, output, source};
use crate::array::{Array, Cells, Value};
use crate::fail;
use crate::formats::print::{Digits, print_with};
use crate::language::error::{Result, reason};
use crate::process::descriptor::STDOUT;
use crate::process::halt;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// What becomes of a regular file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Replace,
    /// All the text is added at the end of the output, or none of it.
    Append,
    /// The text is added batch by batch, as its rows come from a pipe, which may never end.
    Follow,
}

/// Takes a file's bytes as they are to be stored.
enum Store {
    Whole(Destination),
    End(Appendix),
}

impl Store {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Whole(destination) => destination.write(bytes),
            Self::End(appendix) => appendix.write(bytes),
        }
    }
}

struct TextFile {
    path: PathBuf,
    mode: Mode,
    store: Store,
    is_packed: bool,
    /// The member of gzip that is being written.
    member: Option<GzEncoder<Vec<u8>>>,
    has_text: bool,
}

impl TextFile {
    fn open(path: &Path, mode: Mode) -> io::Result<Self> {
        let is_packed =
            path.as_os_str().as_bytes().last_chunk::<3>().is_some_and(|end| end.eq_ignore_ascii_case(b".gz"));
        let store = match mode {
            Mode::Replace => Store::Whole(Destination::replacing(path, Contents::Text)?),
            _ if let Some(appendix) = Appendix::open(path, is_packed)? => Store::End(appendix),
            _ => Store::Whole(Destination::appending(path)?),
        };
        Ok(Self { path: path.into(), mode, store, is_packed, member: None, has_text: false })
    }

    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let is_first = !std::mem::replace(&mut self.has_text, true);
        if is_first && matches!(&self.store, Store::End(appendix) if appendix.is_in_a_line()?) {
            self.put(b"\n")?;
        }
        self.put(text)
    }

    fn put(&mut self, text: &[u8]) -> io::Result<()> {
        if !self.is_packed {
            return self.store.write(text);
        }
        let member = self.member.get_or_insert_with(|| GzEncoder::new(Vec::new(), Compression::default()));
        member.write_all(text)?;
        self.store.write(member.get_ref())?;
        member.get_mut().clear();
        Ok(())
    }

    /// Ends the member of gzip, and adds what waits to be appended.
    fn release(&mut self) -> io::Result<()> {
        if let Some(member) = self.member.take() {
            self.store.write(&member.finish()?)?;
        }
        if let Store::End(appendix) = &mut self.store { appendix.commit() } else { Ok(()) }
    }

    fn finish(&mut self) -> io::Result<()> {
        // No bytes at all would be no gzip file. An old file that gets no text is left alone.
        if !self.has_text && !matches!(&self.store, Store::End(appendix) if appendix.has_a_file()) {
            self.put(b"")?;
        }
        self.release()
    }
}

enum To {
    Stream(fn(&[u8]) -> Result<()>),
    File(Box<TextFile>),
}

pub struct Output {
    to: To,
    pub digits: Digits,
    written: usize,
}

impl Output {
    pub fn stdout() -> Self {
        Self { to: To::Stream(output::to_stdout), digits: Digits::Rounded, written: 0 }
    }

    pub fn stderr() -> Self {
        Self { to: To::Stream(output::to_stderr), digits: Digits::Rounded, written: 0 }
    }

    /// A regular file stays as it is until [`Output::finish`], unless the mode is [`Mode::Follow`].
    pub fn open(path: &Path, mode: Mode) -> Result<Self> {
        let to = if path.as_os_str() == "-" || matches!(Target::of(path), Target::Descriptor(STDOUT)) {
            To::Stream(output::to_stdout)
        } else {
            output::flush()?;
            To::File(Box::new(checked(TextFile::open(path, mode), path)?))
        };
        Ok(Self { to, digits: Digits::Exact, written: 0 })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.written += bytes.len();
        match &mut self.to {
            To::Stream(write) => write(bytes),
            To::File(file) => halt::check().and_then(|()| checked(file.write(bytes), &file.path)),
        }
    }

    pub fn end_batch(&mut self) -> Result<()> {
        match &mut self.to {
            To::File(file) if file.mode == Mode::Follow && file.has_text => checked(file.release(), &file.path),
            _ => Ok(()),
        }
    }

    /// Gives the number of bytes of the text, before any packing. The text has ended its last line.
    pub fn finish(self) -> Result<usize> {
        let To::File(mut file) = self.to else { return Ok(self.written) };
        checked(file.finish(), &file.path)?;
        match file.store {
            Store::End(appendix) if file.has_text => appendix.note_line_end(),
            Store::End(_) => {}
            Store::Whole(destination) => {
                // The text may be written in place, under a reader that is still open.
                source::detach(&file.path);
                checked(destination.finish(), &file.path)?;
            }
        }
        Ok(self.written)
    }
}

/// Writes to each path, and gives the number of bytes that one gets.
pub fn write(value: &Array, paths: &Array, appends: bool) -> Result<Array> {
    let (value, paths, mut written) = (Value::from(value.clone()), paths.promoted(1), 0);
    let paths = Cells { array: &paths, level: paths.rank() - 1 };
    for cell in 0..paths.count() {
        let mut output =
            Output::open(&files::path_of(paths, cell)?, if appends { Mode::Append } else { Mode::Replace })?;
        print_with(output.digits, &value, &mut |bytes| output.write(bytes))?;
        written = output.finish()?;
    }
    Ok(Value::Int(written as i64).to_array(0))
}

fn checked<T>(outcome: io::Result<T>, path: &Path) -> Result<T> {
    outcome.or_else(|error| {
        halt::check()?;
        fail!(File, "cannot write '{}': {}", path.display(), reason(&error))
    })
}
