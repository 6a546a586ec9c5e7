//! [`Focus`]: the part of a program that a listing is about. An [`Outline`] writes only that part.

use super::Span;
use std::fmt::Write;
use std::ops::Range;

/// By default, the whole program.
#[derive(Clone, Debug, Default)]
pub struct Focus {
    /// Bytes of the source.
    parts: Option<Vec<Range<usize>>>,
    /// Rare paths are listed, and each version of a fused loop.
    has_all_paths: bool,
}

impl Focus {
    pub fn on(parts: Vec<Range<usize>>, has_all_paths: bool) -> Self {
        Self { parts: Some(parts), has_all_paths }
    }

    pub fn is_whole(&self) -> bool {
        self.parts.is_none()
    }

    pub fn has_all_paths(&self) -> bool {
        self.has_all_paths
    }

    /// Whether some of a range of bytes is in focus.
    pub fn meets(&self, bytes: &Range<usize>) -> bool {
        let meets = |part: &Range<usize>| part.start.max(bytes.start) < part.end.min(bytes.end);
        self.parts.as_ref().is_none_or(|parts| parts.iter().any(meets))
    }

    /// Whether a span starts in focus. An empty one stands for no place in the source.
    pub fn has(&self, span: Span) -> bool {
        self.meets(&(span.start as usize..span.end.min(span.start + 1) as usize))
    }
}

/// An indented text in which a line that is out of focus appears only as the heading of one that is in focus.
#[derive(Default)]
pub struct Outline {
    pub text: String,
    /// The headings that have not been written yet, with their depths.
    waiting: Vec<(usize, String)>,
    /// An empty line parts the sections.
    is_spaced: bool,
}

impl Outline {
    pub fn spaced() -> Self {
        Self { is_spaced: true, ..Self::default() }
    }

    pub fn put(&mut self, depth: usize, line: impl Into<String>, is_in_focus: bool) {
        self.waiting.retain(|&(outer, _)| outer < depth);
        self.waiting.push((depth, line.into()));
        if is_in_focus {
            for (depth, line) in self.waiting.drain(..) {
                let gap = if self.is_spaced && depth == 0 && !self.text.is_empty() { "\n" } else { "" };
                let _ = writeln!(self.text, "{gap}{:1$}{line}", "", 2 * depth);
            }
        }
    }
}
