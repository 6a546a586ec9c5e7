//! Habits from other APLs that mean something else here, and are nearly always mistakes. The entry
//! point is [`find`].
//!
//! - `written` has those that one application shows, with the ranks of its arguments, and `axes` those
//!   of them whose result gains an axis.
//! - `uses` has those that show only where a value is used.
//! - `strands` has the strands of unlike ranks, and `names` the names that have no value.
//! - `endings` has the direct functions that end early.
//! - `blame` finds the places at which an error may come of one, or has a note from `cures`.
//! - `trace` follows values through variables and calls, for `uses`, `strands` and `blame`.

mod axes;
mod blame;
mod cures;
mod endings;
mod names;
mod node;
mod strands;
mod trace;
mod uses;
mod written;

pub use blame::Blame;

use crate::flow::Program;
use crate::infer::Inference;
use crate::source::{Source, Span};
use crate::syntax::ast;
use crate::syntax::spelling::read;
use crate::syntax::words::{self, Sort};
use node::{Known, Node};
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct Habit {
    /// The expression that makes the unexpected value.
    pub span: Span,
    /// What it means here, and what to write.
    pub advice: String,
    /// Where that value is first misused, or else the expression again.
    used: Span,
}

impl Habit {
    fn at(span: Span, advice: impl Into<String>) -> Self {
        Self { span, advice: advice.into(), used: span }
    }

    /// A comment on its line that starts with `allow` says that the writer means it.
    pub fn is_silenced(&self, source: &Source) -> bool {
        [self.span, self.used].into_iter().any(|span| {
            let words = words::of_line(&source.text, source.line_start(span));
            words.last().is_some_and(|word| word.sort == Sort::Comment && allows(source.quote(word.span)))
        })
    }
}

fn allows(comment: &str) -> bool {
    let text = read(comment).map_or("", |(_, length)| comment[length..].trim_start());
    text.split(|c: char| !c.is_alphanumeric()).next() == Some("allow")
}

/// In the order of the text.
pub fn find(tree: &ast::Program, program: &Program, inference: &Inference, source: &Source) -> Vec<Habit> {
    let known = Known { program, inference, source };
    let mut found: Vec<Habit> = unanimous(known, written::habit).into_values().chain(uses::habits(known)).collect();
    found
        .extend(strands::habits(known).into_iter().chain(names::unassigned(known)).chain(endings::early_results(tree)));
    found.sort_by_key(|habit| (habit.span.start, habit.span.end, habit.used.start));
    found.dedup_by_key(|habit| habit.span);
    found
}

/// What a test says of each piece of text, if it says something in every call that gets there. A
/// function that is also used on other ranks was written with those in mind.
fn unanimous<T>(known: Known, test: impl Fn(Node) -> Option<T>) -> HashMap<Span, T> {
    let makers = || known.nodes().filter(|node| node.makes_an_array() || node.has_subscripts());
    let mut found: HashMap<Span, T> = makers().filter_map(|node| Some((node.mark(), test(node)?))).collect();
    if !found.is_empty() {
        for node in makers().filter(|node| node.runs()) {
            if found.contains_key(&node.mark()) && test(node).is_none() {
                found.remove(&node.mark());
            }
        }
    }
    found
}
