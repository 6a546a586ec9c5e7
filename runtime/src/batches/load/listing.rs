//! The files that some paths stand for. The entry point is [`list`].

use crate::fail;
use crate::language::error::{Result, reason};
use crate::process::halt;
use std::fs;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

pub struct Listed {
    pub path: PathBuf,
    /// Present for a regular file.
    pub size: Option<u64>,
}

impl Listed {
    /// As messages give it.
    pub fn name(&self) -> String {
        format!("'{}'", self.path.display())
    }
}

pub fn checked<T>(outcome: io::Result<T>, path: &Path) -> Result<T> {
    outcome.or_else(|error| fail!(File, "cannot read '{}': {}", path.display(), reason(&error)))
}

/// `above` has the device and the inode of each folder on the way here.
fn add(path: PathBuf, above: &mut Vec<(u64, u64)>, files: &mut Vec<Listed>) -> Result<()> {
    halt::check()?;
    let found = checked(fs::metadata(&path), &path)?;
    if !found.is_dir() {
        if !found.is_file() && !above.is_empty() {
            fail!(File, "cannot read '{}': in a folder, only regular files are read", path.display());
        }
        files.push(Listed { path, size: found.is_file().then_some(found.len()) });
        return Ok(());
    }
    if above.contains(&(found.dev(), found.ino())) {
        fail!(
            File,
            "cannot read '{}': it leads back to a folder that holds it, so the links are a loop",
            path.display()
        );
    }
    let names = fs::read_dir(&path).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = checked(names, &path)?;
    names.retain(|name| !matches!(name.as_bytes(), [b'.' | b'_', ..]));
    names.sort();
    above.push((found.dev(), found.ino()));
    names.iter().try_for_each(|name| add(path.join(name), above, files))?;
    above.pop();
    Ok(())
}

/// A folder stands for the files under it in the order of their names, but for names that start with `.` or `_`.
pub fn list(paths: Vec<PathBuf>) -> Result<Vec<Listed>> {
    let mut files = Vec::new();
    for path in paths {
        if path.as_os_str() == "-" {
            files.push(Listed { path, size: None });
        } else {
            add(path, &mut Vec::new(), &mut files)?;
        }
    }
    Ok(files)
}
