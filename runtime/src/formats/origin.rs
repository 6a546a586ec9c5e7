//! Which file a text in memory came from, so that a reader's error can name it as it does in batches.
//!
//! An array has no room for a name. So [`note`] keeps a fingerprint of each text that a file gives,
//! and [`name_of`] looks it up once a reader has failed. Only messages depend on it.

use crate::language::error::{Error, ErrorKind};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hasher};

/// So many of the last files are remembered.
const KEPT: usize = 1 << 14;
/// A fingerprint takes up to so many stretches of so many bytes, evenly spread.
const STRETCHES: usize = 64;
const STRETCH: usize = 64;

thread_local! {
    static READ: RefCell<VecDeque<(u64, String)>> = const { RefCell::new(VecDeque::new()) };
}

/// It is the same for a text and for its lines, joined again.
fn fingerprint(text: &str) -> u64 {
    let (text, mut hasher) = (text.trim_end_matches('\n').as_bytes(), DefaultHasher::new());
    hasher.write_usize(text.len());
    for part in text.chunks(text.len().div_ceil(STRETCHES).max(STRETCH)) {
        hasher.write(&part[part.len().saturating_sub(STRETCH)..]);
    }
    hasher.finish()
}

/// `name` is the file's, as messages give it.
pub fn note(name: &str, text: &str) {
    READ.with_borrow_mut(|read| {
        read.truncate(KEPT - 1);
        read.push_front((fingerprint(text), name.into()));
    });
}

pub fn name_of(text: &str) -> Option<String> {
    let wanted = fingerprint(text);
    READ.with_borrow(|read| read.iter().find(|(own, _)| *own == wanted).map(|(_, name)| name.clone()))
}

/// Makes an error about a text start with the text's name.
#[cold]
pub fn blame(mut error: Error, name: &str) -> Error {
    if matches!(error.0.kind, ErrorKind::Domain | ErrorKind::Limit) {
        error.0.facts = format!("in {name}, {}", error.0.facts);
    }
    error
}
