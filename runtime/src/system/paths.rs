//! Paths: as text, whatever their bytes are, and what they lead to.
//!
//! A byte that is no part of UTF-8 is held as one of the last 128 characters, which have no meaning
//! in public. So any name that the system gives can be given back.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::fd::RawFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

/// Plus a byte from 128 on, it is the character that stands for it.
const STAND_INS: u32 = 0x10_FF00;
/// As many links as the system follows.
const MAX_LINKS: usize = 40;
/// Each has an entry for each open descriptor of this process.
const DESCRIPTOR_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

fn stand_in(byte: &u8) -> char {
    char::from_u32(STAND_INS + u32::from(*byte)).expect("it is within Unicode")
}

fn stands_for(character: char) -> Option<u8> {
    (u32::from(character) >= STAND_INS + 128).then_some(character as u8)
}

pub fn to_text(name: &OsStr) -> String {
    let mut text = String::new();
    for chunk in name.as_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match stands_for(character) {
                Some(_) => text.extend(character.encode_utf8(&mut [0; 4]).as_bytes().iter().map(stand_in)),
                None => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(stand_in));
    }
    text
}

pub fn from_text(text: &str) -> PathBuf {
    let mut bytes = Vec::new();
    for character in text.chars() {
        match stands_for(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    OsString::from_vec(bytes).into()
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// What a path names, at the end of its links.
pub enum Target {
    /// One of this process, as `/dev/stdout` is. Opened again it would have a position of its own,
    /// and a socket cannot be opened at all.
    Descriptor(RawFd),
    /// Something else under `/proc`.
    Special,
    /// An entry of a folder, which need not exist.
    Entry(PathBuf),
}

impl Target {
    pub fn of(path: &Path) -> Self {
        let mut path = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            let real = |folder: &Path| fs::canonicalize(folder).unwrap_or_else(|_| folder.into());
            let folder = real(folder_of(&path));
            if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
                let is_ours = DESCRIPTOR_FOLDERS.iter().any(|ours| real(Path::new(ours)) == folder);
                let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
                return number.filter(|_| is_ours).map_or(Self::Special, Self::Descriptor);
            }
            let Ok(target) = fs::read_link(&path) else { break };
            path.pop();
            path.push(target);
        }
        Self::Entry(path)
    }
}
