//! `⎕WRITE`, `⎕APPEND` and `B ⎕BYTES P`. The entry points are [`write`] and [`bytes`]; an [`Output`]
//! takes the text in pieces.
//!
//! Text for a path that ends in `.gz` or `.zst` is packed, with a member or a frame for each write or append.

use super::append::Appendix;
use super::packing::{Packer, Packing};
use super::paths::Target;
use super::replace::{Contents, Destination};
use super::{files, output, source};
use crate::array::{Array, Cells, PairedCells, Value};
use crate::fail;
use crate::formats::print::{Digits, print_with};
use crate::heap::Buffer;
use crate::language::error::{Result, reason};
use crate::language::scalar::{Kind, Scalar};
use crate::process::descriptor::STDOUT;
use crate::process::halt;
use std::io;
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
    packing: Option<Packing>,
    packer: Option<Packer>,
    has_text: bool,
}

impl TextFile {
    fn open(path: &Path, mode: Mode, packing: Option<Packing>) -> io::Result<Self> {
        let store = match mode {
            Mode::Replace => Store::Whole(Destination::replacing(path, Contents::Text)?),
            _ if let Some(appendix) = Appendix::open(path, packing)? => Store::End(appendix),
            _ => Store::Whole(Destination::appending(path)?),
        };
        Ok(Self { path: path.into(), mode, store, packing, packer: None, has_text: false })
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
        let packer = match (&mut self.packer, self.packing) {
            (Some(packer), _) => packer,
            (absent, Some(packing)) => absent.insert(Packer::new(packing)?),
            (_, None) => return self.store.write(text),
        };
        self.store.write(&packer.pack(text)?)
    }

    /// Ends the member or the frame, and adds what waits to be appended.
    fn release(&mut self) -> io::Result<()> {
        if let Some(packer) = self.packer.take() {
            self.store.write(&packer.finish()?)?;
        }
        if let Store::End(appendix) = &mut self.store { appendix.commit() } else { Ok(()) }
    }

    fn finish(&mut self) -> io::Result<()> {
        // No bytes at all would be no packed file. An old file that gets no text is left alone.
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
        Self::packed(path, mode, Packing::of_path(path))
    }

    /// The same for an array, which is written as text.
    pub fn of_array(path: &Path, mode: Mode) -> Result<Self> {
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("parquet")) {
            fail!(Domain, "'{}' is for a table, but this array has no fields; name it, as in ⍉(x:X)", path.display());
        }
        Self::open(path, mode)
    }

    /// Replaces a file by bytes as they are, whatever its name is.
    pub fn binary(path: &Path) -> Result<Self> {
        Self::packed(path, Mode::Replace, None)
    }

    fn packed(path: &Path, mode: Mode, packing: Option<Packing>) -> Result<Self> {
        let to = if path.as_os_str() == "-" || matches!(Target::of(path), Target::Descriptor(STDOUT)) {
            To::Stream(output::to_stdout)
        } else {
            output::flush()?;
            To::File(Box::new(checked(TextFile::open(path, mode, packing), path)?))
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
            Output::of_array(&files::path_of(paths, cell)?, if appends { Mode::Append } else { Mode::Replace })?;
        print_with(output.digits, &value, &mut |bytes| output.write(bytes))?;
        written = output.finish()?;
    }
    Ok(Value::Int(written as i64).to_array(0))
}

/// The bytes are on the left. Gives how many each path has got.
pub fn bytes(both: &PairedCells) -> Result<Array> {
    if both.left.count() > 1 && both.right.count() == 1 {
        fail!(Length, "there are {} rows of bytes for one path; join them with ,", both.left.count());
    }
    both.map(Kind::Int, |row, path| {
        let mut bytes = Buffer::with_capacity(both.left.items(row).len());
        for leaf in both.left.items(row).map(|at| both.left.array.leaf(at)) {
            match leaf.whole("").map(u8::try_from) {
                Ok(Ok(byte)) => bytes.push(byte),
                _ => fail!(Domain, "a byte is a whole number from 0 to 255, not {leaf}"),
            }
        }
        let mut output = Output::binary(&files::path_of(both.right, path)?)?;
        output.write(&bytes)?;
        Ok(Scalar::Int(output.finish()? as i64))
    })
}

fn checked<T>(outcome: io::Result<T>, path: &Path) -> Result<T> {
    outcome.or_else(|error| {
        halt::check()?;
        fail!(File, "cannot write '{}': {}", path.display(), reason(&error))
    })
}
