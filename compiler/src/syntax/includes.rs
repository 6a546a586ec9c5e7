//! Makes a [`Source`] of a file and of those that it includes.

use super::lexer::{self, Token, TokenKind};
use crate::source::{Diagnostic, Reader, Result, Source, Span};
use carrier_runtime::language::error::ErrorKind;
use std::path::Path;

impl Source {
    /// A program that can include nothing.
    pub fn new(path: &str, text: &str) -> Self {
        Self::with_includes(path, path, text, &mut |_| Err("there are no files here".to_string()))
    }

    /// `identity` is what `read` would say of the main file.
    pub fn with_includes(path: &str, identity: &str, text: &str, read: Reader) -> Self {
        let mut source = Self::default();
        source.add(path, text, &mut vec![identity.to_string()], read);
        source
    }

    fn add(&mut self, path: &str, text: &str, seen: &mut Vec<String>, read: Reader) {
        self.add_definitions(path, text);
        for (span, name) in includes(&self.text, self.text.len() - text.len()) {
            let included = Path::new(path).parent().unwrap_or(Path::new("")).join(name);
            let outcome = match read(&included) {
                Ok((identity, _)) if seen.contains(&identity) => Ok(None),
                Ok((identity, text)) => {
                    let number = self.files.len();
                    seen.push(identity);
                    self.add(&included.to_string_lossy(), &text, seen, read);
                    Ok(Some(number))
                }
                Err(reason) => {
                    Err(Diagnostic::new(ErrorKind::File, span, format!("cannot read {}: {reason}", included.display())))
                }
            };
            self.includes.insert(span.start, outcome);
        }
    }

    /// The file that the `:Include` which starts here adds.
    pub fn included(&self, at: Span) -> Result<Option<usize>> {
        self.includes
            .get(&at.start)
            .cloned()
            .unwrap_or_else(|| Diagnostic::syntax(at, "write :Include 'path' on a line of its own"))
    }
}

/// The `:Include` lines of the file that starts at a byte and runs to the end, with their paths.
fn includes(text: &str, start: usize) -> Vec<(Span, String)> {
    if !text.as_bytes()[start..].windows("Include".len()).any(|word| word.eq_ignore_ascii_case(b"Include")) {
        return Vec::new();
    }
    let include = |tokens: &Vec<Token>| match &tokens[..] {
        [colon, Token { kind: TokenKind::Name(word), .. }, Token { kind: TokenKind::Text { text, .. }, span }]
            if colon.is(':') && word.eq_ignore_ascii_case("Include") =>
        {
            Some((colon.span.to(*span), text.clone()))
        }
        _ => None,
    };
    // The parser reports a file that cannot be read as tokens.
    lexer::lines(text, start).unwrap_or_default().iter().filter_map(include).collect()
}
