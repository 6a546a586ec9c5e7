//! `carrier fmt`. The entry point is [`format`].

use super::files::{cannot, replace};
use super::{Result, Stop};
use carrier::syntax::spelling::respell;
use carrier_runtime::system::replace::Contents;
use std::fs;
use std::path::PathBuf;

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
            new => replace(file, new.as_bytes(), Contents::Text)?,
        }
    }
    if report.is_empty() { Ok(()) } else { Err(Stop::Error(report)) }
}
