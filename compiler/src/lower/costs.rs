//! The last section of `carrier emit regions`: what fused code still pays for, line by line.

use crate::loops::costs::costs;
use crate::loops::ir::Program;
use crate::source::{Focus, Outline, Source};

const HEADING: &str = "what fused code pays for";

/// It is empty if there is nothing to say, and else starts with an empty line.
pub fn text(program: &Program, source: &Source, focus: &Focus) -> String {
    let (mut paid, mut out) = (costs(program), Outline::default());
    paid.retain(|&(span, ..)| focus.has(span));
    // The steps of a line run from its right end, and from the inside.
    paid.sort_by_key(|&(span, cost, why)| (source.line_start(span), span.end - span.start, span.start, cost, why));
    paid.dedup();
    for line in paid.chunk_by(|a, b| source.line_start(a.0) == source.line_start(b.0)) {
        let text = source.text[source.line_start(line[0].0)..].lines().next().unwrap_or_default().trim();
        out.put(1, format!("line {}: {text}", source.line_label(line[0].0)), true);
        for &(span, cost, why) in line {
            out.put(2, format!("{}: {}: {why}", cost.name(), source.excerpt(span)), true);
        }
    }
    if paid.is_empty() { String::new() } else { format!("\n{HEADING}\n{}", out.text) }
}
