//! `⎕WRITE` and `⎕APPEND`. The entry point is [`write`]; an [`Output`] takes the text in pieces.

use super::paths::Target;
use super::replace::{Contents, Destination};
use super::{files, output, source};
use crate::array::{Array, Cells, Value};
use crate::fail;
use crate::formats::print::{Digits, print_with};
use crate::language::error::{Result, reason};
use crate::process::descriptor::STDOUT;
use crate::process::halt;
use std::io;
use std::path::{Path, PathBuf};

enum To {
    Stream(fn(&[u8]) -> Result<()>),
    /// With whether it is appended to.
    File(Box<Destination>, PathBuf, bool),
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

    /// A regular file that is to be replaced stays as it is until [`Output::finish`].
    pub fn open(path: PathBuf, appends: bool) -> Result<Self> {
        if path.as_os_str() == "-" || matches!(Target::of(&path), Target::Descriptor(STDOUT)) {
            return Ok(Self { digits: Digits::Exact, ..Self::stdout() });
        }
        output::flush()?;
        let opened =
            if appends { Destination::appending(&path) } else { Destination::replacing(&path, Contents::Text) };
        Ok(Self { to: To::File(Box::new(checked(opened, &path)?), path, appends), digits: Digits::Exact, written: 0 })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.written += bytes.len();
        match &mut self.to {
            To::Stream(write) => write(bytes),
            To::File(file, path, _) => halt::check().and_then(|()| checked(file.write(bytes), path)),
        }
    }

    /// Gives the number of bytes.
    pub fn finish(self) -> Result<usize> {
        if let To::File(file, path, appends) = self.to {
            // The text may be written in place, under a reader that is still open.
            if !appends {
                source::detach(&path);
            }
            checked(file.finish(), &path)?;
        }
        Ok(self.written)
    }
}

/// Writes to each path, and gives the number of bytes that one gets.
pub fn write(value: &Array, paths: &Array, appends: bool) -> Result<Array> {
    let (value, paths, mut written) = (Value::from(value.clone()), paths.promoted(1), 0);
    let paths = Cells { array: &paths, level: paths.rank() - 1 };
    for cell in 0..paths.count() {
        let mut output = Output::open(files::path_of(paths, cell)?, appends)?;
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
