//! How an error looks, at compile time and at run time alike. The entry point is [`render`].

use super::error::ErrorKind;
use super::error::{Error, Site};
use std::fmt::{Display, Write};
use std::ops::Range;
use unicode_width::UnicodeWidthChar;

/// A longer source line is shown only around the mark.
const CONTEXT: usize = 60;
/// A longer call stack loses its middle.
const CALLS_SHOWN: usize = 12;

/// A marked range of bytes in the source, and the function that holds it.
pub struct Mark<'a> {
    pub bytes: Range<usize>,
    pub function: Option<&'a str>,
}

pub const NOTE: &str = "note: ";

/// A program's table of notes on where a wrong rank or length may come from. Each line has some
/// ranges of the source, a tab, and the note for an error at any of them.
pub struct Origin;

impl Origin {
    pub fn write(table: &mut String, sites: impl Iterator<Item = [u32; 2]>, note: &str) {
        table.extend(sites.map(|[start, end]| format!("{start}-{end} ")));
        let _ = writeln!(table, "\t{}", note.replace('\n', " "));
    }

    pub fn find(table: &str, kind: ErrorKind, [start, end]: [u32; 2]) -> Option<&str> {
        let site = matches!(kind, ErrorKind::Rank | ErrorKind::Length).then(|| format!("{start}-{end}"))?;
        let mut lines = table.split('\n').filter_map(|line| line.split_once('\t'));
        lines.find(|(sites, _)| sites.split(' ').any(|own| own == site)).map(|(_, note)| note)
    }
}

/// The line and the column, both from 1 and in characters, of a byte of the source.
pub fn position(source: &str, byte: usize) -> (usize, usize) {
    let before = &source[..byte];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    (before.bytes().filter(|&b| b == b'\n').count() + 1, before[line_start..].chars().count() + 1)
}

/// The files of a program, end to end.
pub struct Files<'a> {
    pub text: &'a str,
    /// The byte at which each starts, and its path.
    pub starts: Vec<(usize, &'a str)>,
}

/// The message for an error at the first mark, which was reached through calls at the others.
pub fn render(kind: &dyn Display, facts: &str, files: &Files, marks: &[Mark]) -> String {
    let mut out = format!("{kind}: {facts}\n");
    let runs: Vec<&[Mark]> = marks.chunk_by(|a, b| a.bytes == b.bytes).collect();
    let hidden = CALLS_SHOWN / 2..runs.len().saturating_sub(CALLS_SHOWN / 2);
    for (n, run) in runs.iter().enumerate() {
        if hidden.contains(&n) {
            if n == hidden.start {
                let calls: usize = runs[hidden.clone()].iter().map(|run| run.len()).sum();
                let _ = writeln!(out, "  … {calls} more calls …");
            }
            continue;
        }
        let mark = &run[0];
        let &(start, path) =
            files.starts.iter().rfind(|(start, _)| *start <= mark.bytes.start).expect("a file starts at 0");
        let (line, column) = position(&files.text[start..], mark.bytes.start - start);
        let _ = write!(out, "  {} {path}:{line}:{column}", if n == 0 { "at" } else { "called from" });
        if let Some(function) = mark.function {
            let _ = write!(out, ", in {function}");
        }
        if run.len() > 1 {
            let _ = write!(out, " ({} times)", run.len());
        }
        out.push('\n');
        quote(&mut out, files.text, line, &mark.bytes);
    }
    out
}

fn quote(out: &mut String, source: &str, line: usize, bytes: &Range<usize>) {
    let start = source[..bytes.start].rfind('\n').map_or(0, |at| at + 1);
    let end = source[bytes.start..].find('\n').map_or(source.len(), |at| bytes.start + at);
    let visible = |text: &str| -> Vec<char> { text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect() };
    let mut before = visible(&source[start..bytes.start]);
    let mut after = visible(&source[bytes.start..end]);
    if before.len() > CONTEXT {
        before.splice(..before.len() - CONTEXT, ['…']);
    }
    if after.len() > CONTEXT {
        after.splice(CONTEXT.., ['…']);
    }
    let width = |text: &[char]| -> usize { text.iter().map(|c| c.width().unwrap_or(0)).sum() };
    let marked = source[bytes.start..bytes.end.min(end)].chars().count().min(after.len());
    let text: String = before.iter().chain(&after).collect();
    let carets = "^".repeat(width(&after[..marked]).max(1));
    let _ = writeln!(out, "{line:>6} | {text}\n{:>6} | {}{carets}", "", " ".repeat(width(&before)));
}

/// What a compiled program knows of its own text.
#[derive(Clone, Copy, Default)]
pub struct Texts {
    /// For each file: the byte at which it starts, a blank and its path. A NUL parts them.
    pub files: &'static str,
    pub source: &'static str,
    /// A name on each line.
    pub functions: &'static str,
    /// As [`Origin::find`] reads them.
    pub origins: &'static str,
}

impl Texts {
    /// The message for an error of this program.
    pub fn describe(&self, error: &Error) -> String {
        let names: Vec<&str> = self.functions.split('\n').collect();
        let mark = |site: &Site| Mark {
            bytes: site.start as usize..site.end as usize,
            function: (site.function > 0).then(|| names[site.function as usize]),
        };
        // A step that the compiler has added has an empty place, which is shown only for want of another.
        let has_a_place = error.0.trace.iter().any(|site| site.start < site.end);
        let marks: Vec<Mark> =
            error.0.trace.iter().filter(|site| site.start < site.end || !has_a_place).map(mark).collect();
        let start =
            |file: &'static str| file.split_once(' ').and_then(|(start, path)| Some((start.parse().ok()?, path)));
        let files = Files { text: self.source, starts: self.files.split('\0').filter_map(start).collect() };
        let message = render(&error.0.kind, &error.0.facts, &files, &marks);
        match error.0.trace.first().and_then(|site| Origin::find(self.origins, error.0.kind, [site.start, site.end])) {
            Some(note) => message + NOTE + note + "\n",
            None => message,
        }
    }
}
