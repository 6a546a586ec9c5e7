//! From the bytes of a file to its text: the one place that knows about encodings and line ends.
//! Source files and data files both come through [`decode`].

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use std::borrow::Cow;

pub struct Decoded<'a> {
    /// With LF for every line end.
    pub text: Cow<'a, str>,
    /// The bytes were not UTF-8 and had no mark, so they were read as Windows-1252.
    pub guessed: bool,
}

/// Fails with the reason if the bytes do not fit the encoding that their mark announces.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, String> {
    let (text, guessed) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
            Some(text) => (text, false),
            None => return Err(format!("it starts with the mark of {0}, but is not valid {0}", encoding.name())),
        },
        None => match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => (text, false),
            None => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
        },
    };
    Ok(Decoded { text: with_line_feeds(text), guessed })
}

/// A byte-order mark overrules the encoding, as it is surer.
pub fn decode_as<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Decoded<'a>, String> {
    if Encoding::for_bom(bytes).is_some() {
        return decode(bytes);
    }
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(Decoded { text: with_line_feeds(text), guessed: false }),
        None => Err(format!("it is not valid {}", encoding.name())),
    }
}

fn with_line_feeds(text: Cow<'_, str>) -> Cow<'_, str> {
    let has_returns = memchr::memchr(b'\r', text.as_bytes()).is_some();
    if has_returns { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

pub fn guess_warning(path: &str, remedy: &str) -> String {
    format!("warning: {path} is not UTF-8, and was read as Windows-1252; if it is neither, {remedy}\n")
}
