//! Gives each module names of its own. The entry point is [`qualify`].
//!
//! Every name in a module's files gets the module's before it, and an importer's `M.NAME` becomes one token with
//! the same text. No name can be written with a dot in it, so the parser and all later stages need know no more.

use super::lexer::{Token, TokenKind};
use super::statement::KEYWORDS;
use crate::source::{Diagnostic, Result, Source};
use carrier_runtime::language::error::ErrorKind;
use std::collections::HashSet;

/// A name as it is written in its own module.
pub fn bare(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// Whether a name is part of the syntax: a keyword, or the `N` of a header's ranks.
fn is_reserved(line: &[Token], at: usize, name: &str) -> bool {
    let is = |keyword: &str| keyword.eq_ignore_ascii_case(name);
    let starts_a_statement = || at == 1 || line[at - 2].is('⋄') || line[at - 2].is(':');
    let in_braces = || {
        line[..at].iter().filter(|token| token.is('{')).count()
            > line[..at].iter().filter(|token| token.is('}')).count()
    };
    at > 0
        && line[at - 1].is(':')
        && !in_braces()
        && ((line[0].is('∇') && name == "N") || is("In") || (starts_a_statement() && KEYWORDS.split(' ').any(is)))
}

fn qualify_line(line: &[Token], module: &str, source: &Source, known: &HashSet<String>) -> Result<Vec<Token>> {
    let (mut tokens, mut at) = (Vec::with_capacity(line.len()), 0);
    while let Some(token) = line.get(at) {
        at += 1;
        let name = match &token.kind {
            TokenKind::Name(name) if !name.starts_with(['⍺', '⍵']) && !is_reserved(line, at - 1, name) => name,
            _ => {
                tokens.push(token.clone());
                continue;
            }
        };
        let own = format!("{module}{name}");
        let (name, span) = match (source.aliases.get(&own), &line[at..]) {
            (Some(imported), [dot, Token { kind: TokenKind::Name(member), span }, rest @ ..]) if dot.is('.') => {
                let (whole, span) = (format!("{imported}{member}"), token.span.to(*span));
                if member.starts_with('_') {
                    return Diagnostic::syntax(span, format!("{member} starts with _, so it is private to its module"));
                }
                if line[0].is('∇') || rest.first().is_some_and(|arrow| arrow.is('←')) {
                    return Diagnostic::syntax(span, super::NOT_OWN);
                }
                if !known.contains(&whole) {
                    return Err(Diagnostic::new(ErrorKind::Value, span, format!("the module {name} has no {member}")));
                }
                at += 2;
                (whole, span)
            }
            (Some(_), _) if at < 2 || !line[at - 2].is('.') => {
                return Diagnostic::syntax(
                    token.span,
                    format!("{name} names a module, so one of its names must follow, as in {name}.NAME"),
                );
            }
            _ => (own, token.span),
        };
        tokens.push(Token { kind: TokenKind::Name(name), span });
    }
    Ok(tokens)
}

/// `files` has the tokens of each line of each of the source's files.
pub fn qualify(source: &Source, files: &mut [Vec<Vec<Token>>]) -> Result<()> {
    if source.aliases.is_empty() {
        return Ok(());
    }
    // Without the file, each use of its names would be an error too.
    let faults = source.includes.iter().filter_map(|(start, outcome)| Some((start, outcome.as_ref().err()?)));
    if let Some((_, fault)) = faults.min_by_key(|(start, _)| **start) {
        return Err(fault.clone());
    }
    let mut known = HashSet::new();
    for (file, lines) in source.files.iter().zip(&*files) {
        let name = |token: &Token| {
            if let TokenKind::Name(name) = &token.kind { Some(format!("{}{name}", file.module)) } else { None }
        };
        known.extend(lines.iter().flatten().filter_map(name));
    }
    for (file, lines) in source.files.iter().zip(files) {
        let names_a_file = |line: &[Token]| matches!(line, [colon, Token { kind: TokenKind::Name(word), .. }, ..] if colon.is(':') && word.eq_ignore_ascii_case("Import"));
        for line in lines.iter_mut().filter(|line| !names_a_file(line)) {
            *line = qualify_line(line, &file.module, source, &known)?;
        }
    }
    Ok(())
}
