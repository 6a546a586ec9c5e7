//! [`Text`]: a file as the compiler sees it, in bytes, and as the protocol does, in lines and
//! UTF-16 units. Also the way between a URI and a path.

use carrier::source::Span;
use carrier_runtime::system::paths;
use lsp_types::{Position, Range};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::Serialize;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// As the editor has spelled it. Editors leave characters raw that a strict parser refuses, such as
/// brackets, and expect their own spelling back.
pub type Uri = String;

pub struct Text {
    /// With LF for every line end.
    pub all: String,
    pub line_starts: Vec<usize>,
    /// After each character that is not ASCII: the byte, and how many more bytes than units come before it.
    surplus: Vec<(usize, usize)>,
}

impl Text {
    pub fn new(text: &str) -> Self {
        let mut all = text.replace("\r\n", "\n").replace('\r', "\n");
        if all.starts_with('\u{feff}') {
            all = all.replacen('\u{feff}', " ", 1);
        }
        let line_starts = [0].into_iter().chain(all.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut surplus = vec![(0, 0)];
        for (at, c) in all.char_indices().filter(|(_, c)| !c.is_ascii()) {
            surplus.push((at + c.len_utf8(), surplus[surplus.len() - 1].1 + c.len_utf8() - c.len_utf16()));
        }
        Self { all, line_starts, surplus }
    }

    pub fn line(&self, number: usize) -> &str {
        let Some(&start) = self.line_starts.get(number) else { return "" };
        &self.all[start..self.line_starts.get(number + 1).map_or(self.all.len(), |next| next - 1)]
    }

    pub fn line_of(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte) - 1
    }

    fn units(&self, byte: usize) -> usize {
        byte - self.surplus[self.surplus.partition_point(|&(after, _)| after <= byte) - 1].1
    }

    pub fn position(&self, byte: usize) -> Position {
        let line = self.line_of(byte);
        Position::new(line as u32, (self.units(byte) - self.units(self.line_starts[line])) as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }

    /// A column in bytes. One that is past its line's end stands for that end.
    pub fn byte_at(&self, line: usize, column: usize) -> usize {
        let start = self.line_starts.get(line).copied().unwrap_or(self.all.len());
        start + self.line(line).floor_char_boundary(column)
    }

    pub fn byte(&self, Position { line, character }: Position) -> usize {
        let mut units = 0;
        let is_past = |&(_, c): &(usize, char)| {
            units += c.len_utf16();
            units > character as usize
        };
        let column = self.line(line as usize).char_indices().find(is_past).map_or(usize::MAX, |(at, _)| at);
        self.byte_at(line as usize, column)
    }
}

/// What tells a file from all others, whether or not it has been saved.
pub fn identity(path: &Path) -> String {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    paths::to_text(path.canonicalize().ok().or_else(in_folder).as_deref().unwrap_or(path).as_os_str())
}

/// The URI itself, if it names no file.
pub fn path_of(uri: &str) -> String {
    let Some((_, rest)) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file")) else {
        return uri.to_string();
    };
    let path = rest.strip_prefix("//").map_or(rest, |hosted| hosted.trim_start_matches(|c| c != '/'));
    paths::to_text(OsStr::from_bytes(&percent_decode_str(path).collect::<Vec<u8>>()))
}

pub fn uri_of(path: &Path) -> Uri {
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED))
}

#[derive(Serialize)]
pub struct Location {
    pub uri: Uri,
    pub range: Range,
}
