//! A program's text, places in it, and [`Diagnostic`], the one type that every error in it becomes.

mod focus;

pub use focus::{Focus, Outline};

use carrier_runtime::language::error::{Error, ErrorKind};
use carrier_runtime::language::report::{Files, Mark, NOTE, position, render};
use serde_json::json;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

/// A range of the source's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The smallest span that holds both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct File {
    pub path: String,
    pub bytes: Range<usize>,
    /// What the names of its module start with, as `M.` does. It is empty outside any module.
    pub module: String,
    /// It is of a module that an earlier entry at the REPL has run.
    pub has_run: bool,
}

/// The path of the module that is built in.
pub const STANDARD: &str = "(std)";

impl File {
    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }
}

/// The main file and those that it includes, end to end, with LF for every line end.
#[derive(Default)]
pub struct Source {
    pub text: String,
    pub files: Vec<File>,
    line_starts: Vec<u32>,
    /// By where each `:Include` or `:Import` starts: the file that it adds, unless an earlier one has.
    pub(crate) includes: HashMap<u32, Result<Option<usize>>>,
    /// For each name that an `:Import` gives, after its importer's module: the module that it stands for.
    pub(crate) aliases: HashMap<String, String>,
}

/// Gives what tells a file from all others, and its text; or why it cannot be read.
pub type Reader<'a> = &'a mut dyn FnMut(&Path) -> std::result::Result<(String, String), String>;

impl Source {
    /// Adds a file that nothing includes. Its functions can be called, and its statements do not run.
    pub fn add_definitions(&mut self, path: &str, text: &str) {
        if !self.files.is_empty() {
            self.text.push('\n');
        }
        let start = self.text.len();
        self.text += text;
        self.files.push(File {
            path: path.to_string(),
            bytes: start..self.text.len(),
            module: String::new(),
            has_run: false,
        });
        self.line_starts.extend(
            [start].into_iter().chain(text.match_indices('\n').map(|(at, _)| start + at + 1)).map(|at| at as u32),
        );
    }

    /// The names that a file's module has given by `:Import`, each with the module that it stands for.
    pub fn imports<'a>(&'a self, file: &'a File) -> impl Iterator<Item = (&'a str, &'a str)> {
        let own = self.aliases.iter().filter_map(|(name, module)| Some((name.strip_prefix(&file.module)?, &**module)));
        own.filter(|(name, _)| !name.contains('.'))
    }

    pub fn quote(&self, span: Span) -> &str {
        &self.text[span.bytes()]
    }

    /// A span's text on one line, or its start and its end if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        const HALF: usize = 36;
        let text = self.quote(span);
        let short = match (
            text.char_indices().nth(2 * HALF),
            text.char_indices().nth(HALF),
            text.char_indices().nth_back(HALF),
        ) {
            (Some(_), Some((head, _)), Some((tail, _))) => format!("{}…{}", &text[..head], &text[tail..]),
            _ => text.to_string(),
        };
        short.replace('\n', " ⋄ ")
    }

    pub fn file(&self, span: Span) -> &File {
        self.files.iter().rfind(|file| file.bytes.start <= span.start as usize).expect("a file starts at 0")
    }

    /// A file's path as seen from the main one's folder, if it is inside that.
    pub fn path_from_main<'f>(&self, file: &'f File) -> &'f str {
        let folder = Path::new(&self.files[0].path).parent();
        folder.and_then(|folder| Path::new(&file.path).strip_prefix(folder).ok()?.to_str()).unwrap_or(&file.path)
    }

    fn lines_to(&self, byte: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    /// The line of its file on which a span starts, from 1.
    pub fn line(&self, span: Span) -> usize {
        1 + self.lines_to(span.start) - self.lines_to(self.file(span).bytes.start as u32)
    }

    /// That line, after its file's path unless that is the main one.
    pub fn line_label(&self, span: Span) -> String {
        match self.file(span) {
            File { bytes: Range { start: 0, .. }, .. } => self.line(span).to_string(),
            File { path, .. } => format!("{path}:{}", self.line(span)),
        }
    }

    /// The byte at which that line starts.
    pub fn line_start(&self, span: Span) -> usize {
        self.line_starts[self.lines_to(span.start) - 1] as usize
    }

    fn as_json(&self, kind: Option<ErrorKind>, facts: &str, span: Span, function: Option<&str>) -> serde_json::Value {
        let file = self.file(span);
        let [(line, column), (end_line, end_column)] = [span.start, span.end]
            .map(|byte| position(&self.text[file.bytes.start..], byte as usize - file.bytes.start));
        json!({
            "severity": if kind.is_some() { "error" } else { "warning" },
            "kind": kind.map(|kind| kind.to_string()),
            "message": facts,
            "file": file.path,
            "function": function,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
        })
    }

    pub fn warning_as_json(&self, span: Span, facts: &str) -> serde_json::Value {
        self.as_json(None, facts, span, None)
    }

    fn render(&self, kind: &dyn std::fmt::Display, facts: &str, span: Span, function: Option<&str>) -> String {
        let files = Files {
            text: &self.text,
            starts: self.files.iter().map(|file| (file.bytes.start, file.path.as_str())).collect(),
        };
        render(kind, facts, &files, &[Mark { bytes: span.bytes(), function }])
    }

    pub fn warning(&self, span: Span, facts: &str) -> String {
        self.render(&"warning", facts, span, None)
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub kind: ErrorKind,
    pub facts: String,
    pub span: Span,
    pub function: Option<String>,
}

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(kind: ErrorKind, span: Span, facts: impl Into<String>) -> Self {
        Self { kind, facts: facts.into(), span, function: None }
    }

    pub fn syntax<T>(span: Span, facts: impl Into<String>) -> Result<T> {
        Err(Self::new(ErrorKind::Syntax, span, facts))
    }

    /// An error that the run would raise.
    pub fn foreseen(error: Error, span: Span) -> Self {
        Self::new(error.0.kind, span, error.0.facts)
    }

    /// Names the function that holds it, unless an inner one has been named.
    pub fn inside(self, function: &str) -> Self {
        Self { function: self.function.or_else(|| Some(function.to_string())), ..self }
    }

    pub fn as_json(&self, source: &Source) -> serde_json::Value {
        source.as_json(Some(self.kind), &self.facts, self.span, self.function.as_deref())
    }

    /// The note is the last line of the facts, and is shown after the place.
    pub fn with_note(self, note: &str) -> Self {
        Self { facts: format!("{}\n{NOTE}{note}", self.facts), ..self }
    }

    pub fn render(&self, source: &Source) -> String {
        let render = |facts| source.render(&self.kind, facts, self.span, self.function.as_deref());
        match self.facts.rsplit_once('\n').filter(|(_, last)| last.starts_with(NOTE)) {
            Some((facts, note)) => render(facts) + note + "\n",
            None => render(&self.facts),
        }
    }
}
