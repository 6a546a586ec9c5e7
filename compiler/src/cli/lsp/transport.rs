//! Reads the protocol's messages. The entry point is [`read`].
//!
//! An editor's buffer may hold bytes that are not UTF-8, or half a surrogate pair, and sends them
//! on. A strict reader would lose the message, so each becomes U+FFFD first.

use lsp_server::Message;
use std::io::{BufRead, Read};

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<serde_json::Result<Message>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                input.by_ref().take(length).read_to_end(&mut body).ok()?;
                let body = String::from_utf8_lossy(&body);
                return Some(serde_json::from_str(&body).or_else(|_| serde_json::from_str(&without_halves(&body))));
            }
            _ => {}
        }
    }
}

fn without_halves(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut whole, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        whole += &rest[..at];
        rest = &rest[at..];
        let (kept, length) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (&rest[..2 * ESCAPE], 2 * ESCAPE),
            (Some(0xD800..0xE000), _) => ("\u{fffd}", ESCAPE),
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        whole += kept;
        rest = &rest[length..];
    }
    whole + rest
}
