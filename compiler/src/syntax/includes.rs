//! Makes a [`Source`] of a file, and of those that it includes and imports.

use super::lexer::{self, Token, TokenKind};
use crate::source::{Diagnostic, Reader, Result, STANDARD, Source, Span};
use carrier_runtime::language::error::ErrorKind;
use std::collections::HashMap;
use std::path::Path;

/// A line that names a file. An `:Import` has the module's name too.
struct Mention {
    span: Span,
    path: String,
    alias: Option<String>,
}

struct Gatherer<'a> {
    source: Source,
    read: Reader<'a>,
    /// The files that have been added, by their identities and their modules.
    seen: Vec<(String, String)>,
    /// By identity.
    modules: HashMap<String, String>,
    /// The identity and the path of the main file, and of each module that is being added.
    open: Vec<(String, String)>,
}

impl Source {
    /// A program that can include nothing, and import only the standard module.
    pub fn new(path: &str, text: &str) -> Self {
        Self::with_includes(path, path, text, &mut |_| Err("there are no files here".to_string()))
    }

    /// `identity` is what `read` would say of the main file.
    pub fn with_includes(path: &str, identity: &str, text: &str, read: Reader) -> Self {
        let open = vec![(identity.to_string(), path.to_string())];
        let mut gatherer = Gatherer { source: Self::default(), read, seen: Vec::new(), modules: HashMap::new(), open };
        gatherer.add(path, (identity.to_string(), text), "");
        gatherer.source
    }

    /// The file that the `:Include` or the `:Import` which starts here adds.
    pub fn included(&self, at: Span) -> Result<Option<usize>> {
        match self.includes.get(&at.start) {
            Some(outcome) => outcome.clone(),
            None if self.file(at).has_run => Ok(None),
            None => Diagnostic::syntax(at, "write :Include 'path', or :Import 'path' :As NAME, on a line of its own"),
        }
    }
}

impl Gatherer<'_> {
    /// Gives the file's number.
    fn add(&mut self, path: &str, (identity, text): (String, &str), module: &str) -> usize {
        let number = self.source.files.len();
        self.source.add_definitions(path, text);
        self.source.files[number].module = module.to_string();
        self.seen.push((identity, module.to_string()));
        for mention in mentions(&self.source.text, self.source.files[number].bytes.start) {
            let outcome = self.follow(&mention, path, module);
            self.source.includes.insert(mention.span.start, outcome);
        }
        number
    }

    fn follow(&mut self, Mention { span, path, alias }: &Mention, from: &str, module: &str) -> Result<Option<usize>> {
        let (path, (identity, text)) = if alias.is_some() && path == "std" {
            (STANDARD.to_string(), (STANDARD.to_string(), include_str!("std.apl").to_string()))
        } else {
            let path = Path::new(from).parent().unwrap_or(Path::new("")).join(path);
            let fault =
                |reason| Diagnostic::new(ErrorKind::File, *span, format!("cannot read {}: {reason}", path.display()));
            (path.to_string_lossy().into_owned(), (self.read)(&path).map_err(fault)?)
        };
        let Some(alias) = alias else {
            let is_new = !self.seen.contains(&(identity.clone(), module.to_string()));
            return Ok(is_new.then(|| self.add(&path, (identity, &text), module)));
        };
        if let Some(start) = self.open.iter().position(|(open, _)| *open == identity) {
            let circle: Vec<&str> = self.open[start..].iter().map(|(_, path)| path.as_str()).collect();
            return Diagnostic::syntax(*span, format!("these imports form a circle: {}, {path}", circle.join(", ")));
        }
        let (known, name) = (self.modules.get(&identity).cloned(), format!("{module}{alias}"));
        let own = known.clone().unwrap_or_else(|| format!("{name}."));
        if self.source.aliases.get(&name).is_some_and(|other| known.as_ref() != Some(other)) {
            return Diagnostic::syntax(*span, format!("{alias} names another module already"));
        }
        self.source.aliases.insert(name, own.clone());
        if known.is_some() {
            return Ok(None);
        }
        self.modules.insert(identity.clone(), own.clone());
        self.open.push((identity.clone(), path.clone()));
        let number = self.add(&path, (identity, &text), &own);
        self.open.pop();
        Ok(Some(number))
    }
}

/// The `:Include` and `:Import` lines of the file that starts at a byte and runs to the end.
fn mentions(text: &str, start: usize) -> Vec<Mention> {
    let has = |word: &str| {
        text.as_bytes()[start..].windows(word.len()).any(|some| some.eq_ignore_ascii_case(word.as_bytes()))
    };
    if !has("Include") && !has("Import") {
        return Vec::new();
    }
    let is_keyword = |tokens: &[Token], keyword: &str| matches!(tokens, [colon, Token { kind: TokenKind::Name(word), .. }, ..] if colon.is(':') && word.eq_ignore_ascii_case(keyword));
    let mention = |tokens: &Vec<Token>| {
        let [colon, _, Token { kind: TokenKind::Text { text, .. }, span }, rest @ ..] = &tokens[..] else {
            return None;
        };
        let alias = match rest {
            [] if is_keyword(tokens, "Include") => None,
            [_, _, Token { kind: TokenKind::Name(alias), .. }]
                if is_keyword(tokens, "Import") && is_keyword(rest, "As") =>
            {
                Some(Some(alias.clone()).filter(|alias| !alias.starts_with(['⍺', '⍵']))?)
            }
            _ => return None,
        };
        Some(Mention { span: colon.span.to(*span), path: text.clone(), alias })
    };
    // The parser reports a file that cannot be read as tokens.
    lexer::lines(text, start).unwrap_or_default().iter().filter_map(mention).collect()
}
