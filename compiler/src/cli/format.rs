//! `carrier fmt`. The entry point is [`format`].

use super::{Result, Stop, cannot, install};
use carrier::syntax::spelling::respell;
use std::fs;
use std::path::{Path, PathBuf};

pub fn format(files: &[PathBuf], to_ascii: bool, only_checks: bool) -> Result<()> {
    let mut report = String::new();
    for file in files {
        let bytes = fs::read(file).map_err(|error| cannot("read", file, &error))?;
        let Ok(text) = String::from_utf8(bytes) else {
            return Err(Stop::Error(format!("error: {} is not UTF-8; save it as UTF-8 first\n", file.display())));
        };
        match respell(&text, to_ascii) {
            same if same == text => {}
            _ if only_checks => report += &format!("{} would be respelled\n", file.display()),
            new => replace(file, &new).map_err(|error| cannot("write", file, &error))?,
        }
    }
    if report.is_empty() { Ok(()) } else { Err(Stop::Error(report)) }
}

fn replace(file: &Path, text: &str) -> std::io::Result<()> {
    let (target, new) = (fs::canonicalize(file)?, tempfile::NamedTempFile::new()?);
    fs::write(&new, text)?;
    fs::set_permissions(&new, fs::metadata(&target)?.permissions())?;
    install(new.path(), &target)
}
