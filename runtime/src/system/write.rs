//! `⎕WRITE` and `⎕APPEND`. The entry point is [`write`].

use super::paths::{self, Target};
use super::replace::{Contents, Destination};
use super::{output, source};
use crate::array::{Array, Cells, Value};
use crate::fail;
use crate::formats::print::print;
use crate::formats::text;
use crate::language::error::{Result, reason};
use crate::process::descriptor::STDOUT;
use crate::process::halt;
use std::io;
use std::path::Path;

/// Writes to each path, and gives the number of bytes that one gets.
pub fn write(value: &Array, paths: &Array, appends: bool) -> Result<Array> {
    let (value, paths, mut written) = (Value::from(value.clone()), paths.promoted(1), 0);
    let paths = Cells { array: &paths, level: paths.rank() - 1 };
    for cell in 0..paths.count() {
        let path = &paths::from_text(&text::to_str(paths, cell, "a path")?);
        let mut send = |sink: &mut dyn FnMut(&[u8]) -> Result<()>| {
            written = 0;
            print(&value, &mut |bytes| sink(bytes).map(|()| written += bytes.len()))
        };
        if path.as_os_str() == "-" || matches!(Target::of(path), Target::Descriptor(STDOUT)) {
            send(&mut output::to_stdout)?;
        } else {
            output::flush()?;
            source::detach(path);
            let opened =
                if appends { Destination::appending(path) } else { Destination::replacing(path, Contents::Text) };
            let mut file = checked(opened, path)?;
            send(&mut |bytes| halt::check().and_then(|()| checked(file.write(bytes), path)))?;
            checked(file.finish(), path)?;
        }
    }
    Ok(Value::Int(written as i64).to_array(0))
}

fn checked<T>(outcome: io::Result<T>, path: &Path) -> Result<T> {
    outcome.or_else(|error| {
        halt::check()?;
        fail!(File, "cannot write '{}': {}", path.display(), reason(&error))
    })
}
