//! `⎕WRITE` and `⎕APPEND`. The entry point is [`write`].

use super::output;
use crate::array::{Array, Cells, Value};
use crate::fail;
use crate::formats::print::print;
use crate::formats::text;
use crate::language::error::{Result, reason};
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

/// As many links as the system follows.
const MAX_LINKS: usize = 40;

/// Writes to each path, and gives the number of bytes that one gets.
pub fn write(value: &Array, paths: &Array, appends: bool) -> Result<Array> {
    let (value, paths, mut written) = (Value::from(value.clone()), paths.promoted(1), 0);
    let paths = Cells { array: &paths, level: paths.rank() - 1 };
    for cell in 0..paths.count() {
        let path = text::to_string(paths, cell, "a path")?;
        let mut send = |sink: &mut dyn FnMut(&[u8]) -> Result<()>| {
            written = 0;
            print(&value, &mut |bytes| sink(bytes).map(|()| written += bytes.len()))
        };
        if path == "-" {
            send(&mut output::to_stdout)?;
        } else {
            output::flush()?;
            to_file(&path, appends, &mut |mut file| send(&mut |bytes| checked(file.write_all(bytes), &path)))?;
        }
    }
    Ok(Value::Int(written as i64).to_array(0))
}

fn checked<T>(outcome: io::Result<T>, path: &str) -> Result<T> {
    match outcome {
        Ok(value) => Ok(value),
        Err(error) => fail!(File, "cannot write '{path}': {}", reason(&error)),
    }
}

/// The file that a path names, which need not exist, and whether it is an open stream of the process.
fn follow(path: &str) -> (PathBuf, bool) {
    let (mut path, mut is_stream) = (PathBuf::from(path), false);
    for _ in 0..MAX_LINKS {
        is_stream |= path.starts_with("/proc") || path.starts_with("/dev/fd");
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    (path, is_stream)
}

fn to_file(path: &str, appends: bool, fill: &mut dyn FnMut(&File) -> Result<()>) -> Result<()> {
    let (target, is_stream) = follow(path);
    // Opening it first respects its permissions, which a rename would not.
    let old = match OpenOptions::new().append(true).create(appends).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !appends => None,
        opened => {
            let file = checked(opened, path)?;
            let metadata = checked(file.metadata(), path)?;
            if appends || is_stream || !metadata.is_file() {
                return fill(&file);
            }
            Some(metadata)
        }
    };
    let folder = target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mode = Permissions::from_mode(if old.is_some() { 0o600 } else { 0o666 });
    let new = checked(tempfile::Builder::new().prefix(".carrier-").permissions(mode).tempfile_in(folder), path)?;
    fill(new.as_file())?;
    if let Some(old) = old {
        // Only a privileged user can keep another's ownership.
        let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
        checked(new.as_file().set_permissions(old.permissions()), path)?;
    }
    checked(new.as_file().sync_data().and_then(|()| Ok(new.persist(&target).map(drop)?)), path)
}
