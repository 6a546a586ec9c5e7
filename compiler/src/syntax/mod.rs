//! Text to a tree, with spans. The entry point is [`parse`].

pub mod ast;
mod expression;
mod header;
mod lexer;
pub mod print;

use crate::source::{Diagnostic, Result, Source, Span};
use ast::{Definition, Line, Name, Program};
use carrier_runtime::error::ErrorKind;
use expression::Scope;
use lexer::{Token, TokenKind};
use std::collections::HashMap;

/// Spans are 32 bits wide, and the source is part of the executable.
const MAX_SOURCE: usize = 64 << 20;

/// The tokens of one physical line.
type Tokens<'a> = &'a [Token];

pub fn parse(source: &Source) -> Result<Program> {
    if source.text.len() > MAX_SOURCE {
        return Err(Diagnostic::new(ErrorKind::Limit, Span::default(), "the source is past the limit of 64 MB"));
    }
    let lines = lexer::lines(&source.text)?;

    // Definitions are visible throughout the file, so all the headers are read first.
    let (mut top, mut bodies, mut definitions) = (Vec::new(), Vec::<Vec<Tokens>>::new(), Vec::<Definition>::new());
    let mut open = false;
    for tokens in &lines {
        top.push(&tokens[..0]);
        match (tokens.split_first().filter(|(first, _)| first.kind == TokenKind::Glyph('∇')), open) {
            (Some((_, [])), true) => open = false,
            (Some((del, [])), false) => return Diagnostic::syntax(del.span, "this ∇ closes no definition"),
            (Some(_), true) => break,
            (Some((del, rest)), false) => {
                definitions.push(Definition { header: header::parse(del.span, rest)?, lines: Vec::new() });
                bodies.push(Vec::new());
                open = true;
            }
            (None, true) => bodies.last_mut().expect("a definition is open").push(tokens),
            (None, false) => *top.last_mut().expect("a line was added") = tokens,
        }
    }
    if let (true, Some(Definition { header, .. })) = (open, definitions.last()) {
        let facts = format!("the definition of {} needs a line with only ∇ to close it", header.name.text);
        return Diagnostic::syntax(header.name.span, facts);
    }

    let mut functions = HashMap::new();
    for (number, Definition { header, .. }) in definitions.iter().enumerate() {
        if functions.insert(header.name.text.clone(), (number, header.valence())).is_some() {
            return Diagnostic::syntax(header.name.span, format!("{} is defined twice", header.name.text));
        }
    }
    for (Definition { header, lines }, body) in definitions.iter_mut().zip(bodies) {
        let scope = Scope { functions: &functions, arrays: header.names().map(|name| name.text.as_str()).collect() };
        *lines = parse_lines(&body, &scope).map_err(|error| error.inside(&header.name.text))?;
    }
    Ok(Program { top: parse_lines(&top, &Scope { functions: &functions, arrays: Default::default() })?, definitions })
}

fn parse_lines(lines: &[Tokens], scope: &Scope) -> Result<Vec<Line>> {
    lines.iter().map(|tokens| parse_line(tokens, scope)).collect()
}

fn parse_line(mut tokens: Tokens, scope: &Scope) -> Result<Line> {
    let mut label = None;
    if let [Token { kind: TokenKind::Name(text), span }, Token { kind: TokenKind::Glyph(':'), .. }, rest @ ..] = tokens
    {
        if scope.functions.contains_key(text) || scope.arrays.contains(text.as_str()) {
            return Diagnostic::syntax(*span, format!("{text} cannot be a label: a header already uses the name"));
        }
        (label, tokens) = (Some(Name { text: text.clone(), span: *span }), rest);
    }
    let statements = tokens.split(|token| token.kind == TokenKind::Glyph('⋄')).filter(|tokens| !tokens.is_empty());
    Ok(Line {
        label,
        statements: statements.map(|tokens| expression::statement(tokens, scope)).collect::<Result<_>>()?,
    })
}
