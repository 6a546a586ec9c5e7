//! [`Fault`]: what can be wrong with a Parquet file, and [`guarded`], which makes an error of it.

use crate::formats::origin::blame;
use crate::heap::Exhausted;
use crate::language::error::{Error, ErrorKind, Result};
use parquet::errors::ParquetError;
use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

pub enum Fault {
    Damaged(String),
    /// A part of the format that is not implemented.
    Unread(String),
    /// The file is sound, but does not fit the fields.
    Misfit(String),
}

pub type Read<T> = std::result::Result<T, Fault>;

#[cold]
pub fn damaged(cause: impl Display) -> Fault {
    Fault::Damaged(cause.to_string())
}

impl From<ParquetError> for Fault {
    fn from(error: ParquetError) -> Self {
        let text = error.to_string();
        damaged(text.rsplit(": ").next().unwrap_or_default().chars().take(200).collect::<String>())
    }
}

thread_local! {
    static IS_PARSING: Cell<bool> = const { Cell::new(false) };
}

/// Calls the `parquet` crate, which asserts some of what it reads. Such a panic is damage, and prints nothing.
pub fn parsing<T>(work: impl FnOnce() -> parquet::errors::Result<T>) -> Read<T> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_PARSING.get() {
                report(info);
            }
        }));
    });
    IS_PARSING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_PARSING.set(false);
    match outcome {
        Ok(parsed) => Ok(parsed?),
        Err(panic) if panic.is::<Exhausted>() => panic::resume_unwind(panic),
        Err(_) => Err(damaged("its metadata contradicts itself")),
    }
}

/// `name` is the file's, as messages give it.
pub fn guarded<T>(name: &str, work: impl FnOnce() -> Read<T>) -> Result<T> {
    let unreadable = |cause| Error::new(ErrorKind::File, format!("cannot read {name}: {cause}"));
    work().map_err(|fault| match fault {
        Fault::Damaged(cause) => unreadable(format!("its Parquet data is cut short or damaged ({cause})")),
        Fault::Unread(what) => unreadable(format!("it has {what}, which Carrier does not read")),
        Fault::Misfit(facts) => blame(Error::new(ErrorKind::Domain, facts), name),
    })
}
