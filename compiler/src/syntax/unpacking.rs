//! The statements with which a function starts by unpacking its arguments, as in `(PT ETA)←MUONS`.
//! A library's caller may give such an argument as a record. A function that reads `X.a` and `X.b`
//! gets such a statement from [`unpack_dotted`].

use super::ast::{Definition, Expression, ExpressionKind, Header, Name, Statement, Target};
use super::lexer::{Token, TokenKind};
use crate::source::{Diagnostic, Result};

/// The field that an unpacked name stands for.
pub fn field_of(name: &str) -> &str {
    name.split_once('.').map_or(name, |(_, field)| field)
}

/// Makes one name of each `X.a` in a body, and gives the distinct ones.
fn join_fields(argument: &str, body: &mut [Vec<Token>]) -> Result<Vec<Name>> {
    let is_it = |token: &Token| matches!(&token.kind, TokenKind::Name(name) if name == argument);
    if body.iter().any(|line| line.windows(2).any(|pair| is_it(&pair[0]) && pair[1].is('←'))) {
        return Ok(Vec::new());
    }
    let (mut names, mut whole) = (Vec::<Name>::new(), None);
    for line in body {
        let mut at = 0;
        while let Some(token) = line.get(at) {
            match &line[at + 1..] {
                _ if !is_it(token) || (at > 0 && line[at - 1].is('.')) => {}
                [dot, Token { kind: TokenKind::Name(field) | TokenKind::Text { text: field, .. }, span }, ..]
                    if dot.is('.') =>
                {
                    let (text, span) = (format!("{argument}.{field}"), token.span.to(*span));
                    line.splice(at..at + 3, [Token { kind: TokenKind::Name(text.clone()), span }]);
                    names.extend(names.iter().all(|name| name.text != text).then_some(Name { text, span }));
                }
                _ => whole = whole.or(Some(token.span)),
            }
            at += 1;
        }
    }
    match whole.zip(names.first()) {
        Some((span, Name { text, .. })) => {
            let table = format!("⍉({}:{text})", field_of(text));
            let facts =
                format!("the host gives {argument} only as its fields; use {text}, or make a table, as in {table}");
            Diagnostic::syntax(span, facts)
        }
        None => Ok(names),
    }
}

/// Gives the statements that unpack the arguments whose fields an export reads. Those get an axis for the fields.
pub(super) fn unpack_dotted(header: &mut Header, body: &mut [Vec<Token>]) -> Result<Vec<Statement>> {
    let mut statements = Vec::new();
    for (side, argument) in [header.left.clone(), header.right.clone()].into_iter().enumerate() {
        let Some(Name { text, span }) = argument.filter(|_| header.is_exported()) else { continue };
        let names = join_fields(&text, body)?;
        let Some(signature) = header.signature.as_mut().filter(|_| !names.is_empty()) else { continue };
        [&mut signature.left, &mut signature.right][side].base += 1;
        header.are_dotted[side] = true;
        header.locals.extend(names.iter().cloned());
        let value = Box::new(Expression { kind: ExpressionKind::Name(text), span, mark: span });
        let kind = ExpressionKind::Assign { target: Target::Names(names), modifier: None, value };
        statements.push(Statement::Expression(Expression { kind, span, mark: span }));
    }
    Ok(statements)
}

#[derive(Clone, Copy)]
pub struct Unpacking<'a> {
    pub statement: &'a Expression,
    pub names: &'a [Name],
}

impl Definition {
    /// Of the left argument, and of the right.
    pub fn unpackings(&self) -> [Option<Unpacking<'_>>; 2] {
        let mut found = [None; 2];
        let Some(signature) = self.header.signature else { return found };
        let sides = [(&self.header.left, signature.left), (&self.header.right, signature.right)];
        for statement in self.lines.iter().flat_map(|line| &line.statements) {
            let Statement::Expression(statement) = statement else { break };
            let ExpressionKind::Assign { target: Target::Names(names), modifier: None, value } = &statement.kind else {
                break;
            };
            let ExpressionKind::Name(unpacked) = &value.kind else { break };
            let side = sides.iter().position(|(name, _)| name.as_ref().is_some_and(|name| name.text == *unpacked));
            match side.filter(|&side| sides[side].1.base > 0 && found[side].is_none() && statement.is_silent()) {
                Some(side) => found[side] = Some(Unpacking { statement, names }),
                None => break,
            }
        }
        found
    }
}
