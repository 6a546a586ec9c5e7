//! Messages on standard error, in colour on a terminal. The entry point is [`complain`].

use super::descriptor::{self, STDERR};
use super::progress;
use std::fmt::Write;
use std::io::{self, IsTerminal};

/// Whether a stream is a terminal whose user wants colour.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

pub const RED: &str = "\x1b[1;31m";
pub const GREEN: &str = "\x1b[1;32m";
const YELLOW: &str = "\x1b[1;33m";
pub const PLAIN: &str = "\x1b[0m";

/// Colours the kind of each message, and its marks.
fn paint(messages: &str) -> String {
    let (mut out, mut colour) = (String::new(), RED);
    for line in messages.split_inclusive('\n') {
        let kind = line.split_once(": ").map_or("", |(kind, _)| kind);
        let is_capitals = kind.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b' ');
        let marks = line.trim_start().strip_prefix('|').map_or("", str::trim);
        let _ = if matches!(kind, "error" | "warning") || (is_capitals && kind.starts_with(char::is_alphabetic)) {
            colour = if kind == "warning" { YELLOW } else { RED };
            write!(out, "{colour}{kind}{PLAIN}{}", &line[kind.len()..])
        } else if marks.starts_with('^') {
            write!(out, "{}", line.replace(marks, &format!("{colour}{marks}{PLAIN}")))
        } else {
            write!(out, "{line}")
        };
    }
    out
}

/// Writes messages to standard error.
pub fn complain(messages: &str) {
    progress::make_way(messages.as_bytes());
    let painted = (!messages.is_empty() && has_colour(&io::stderr())).then(|| paint(messages));
    // With standard error gone, the exit status is all that can be said.
    let _ = descriptor::write_all(STDERR, painted.as_deref().unwrap_or(messages).as_bytes());
}
