//! A program's text, places in it, and [`Diagnostic`], the one type that every error in it becomes.

use carrier_runtime::error::{Error, ErrorKind};
use carrier_runtime::report::{Mark, render};

/// A range of the source's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The smallest span that holds both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    fn bytes(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct Source {
    pub path: String,
    /// With LF for every line end.
    pub text: String,
    line_starts: Vec<u32>,
}

impl Source {
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let text: String = text.into();
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        Self { path: path.into(), text, line_starts }
    }

    pub fn quote(&self, span: Span) -> &str {
        &self.text[span.bytes()]
    }

    /// The start and the end of a span's text, if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        const HALF: usize = 36;
        let text = self.quote(span);
        match (text.char_indices().nth(2 * HALF), text.char_indices().nth(HALF), text.char_indices().nth_back(HALF)) {
            (Some(_), Some((head, _)), Some((tail, _))) => format!("{}…{}", &text[..head], &text[tail..]),
            _ => text.to_string(),
        }
    }

    /// The line on which a span starts, from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start)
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

    pub fn inside(self, function: &str) -> Self {
        Self { function: Some(function.to_string()), ..self }
    }

    pub fn render(&self, source: &Source) -> String {
        let mark = Mark { bytes: self.span.bytes(), function: self.function.as_deref() };
        render(self.kind, &self.facts, &source.path, &source.text, &[mark])
    }
}
