//! The header of a `∇` definition. The entry point is [`parse`].

use super::ast::{Header, Name};
use super::lexer::{Token, TokenKind};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::language::ranks::{Datum, Declared, MAX_RANK, Signature};
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;

const SHAPE: &str = "a header reads ∇R←A NAME B;LOCAL, or with ranks ∇R:1:N←A:0:0 NAME B:1:N;LOCAL";

/// A name with the ranks after it.
type Ranked = (Name, Option<Declared>);

pub fn parse(del: Span, tokens: &[Token]) -> Result<Header> {
    let whole = tokens.last().map_or(del, |last| del.to(last.span));
    let mut parts = tokens.split(|token| token.kind == TokenKind::Glyph(';'));
    let call = parts.next().unwrap_or_default();
    let (result, call) = match call.iter().position(|token| token.kind == TokenKind::Glyph('←')) {
        None => (None, call),
        Some(arrow) => match <[Ranked; 1]>::try_from(ranked_names(&call[..arrow])?) {
            Ok([result]) => (Some(result), &call[arrow + 1..]),
            Err(_) => return Diagnostic::syntax(whole, SHAPE),
        },
    };
    let mut call = ranked_names(call)?;
    let right = if call.len() > 1 { call.pop() } else { None };
    let (Some((name, None)), left, true) = (call.pop(), call.pop(), call.is_empty()) else {
        return Diagnostic::syntax(whole, SHAPE);
    };
    if let (Some((left, _)), Some((right, _))) = (&left, &right)
        && left.text == right.text
    {
        return Diagnostic::syntax(right.span, "the two arguments need different names");
    }
    let signature = signature(&result, &left, &right)?;
    let locals = parts.map(|part| local(part, whole)).collect::<Result<_>>()?;
    let [result, left, right] = [result, left, right].map(|ranked| ranked.map(|(name, _)| name));
    Ok(Header { name, result, left, right, locals, signature, are_dotted: [false; 2] })
}

fn local(tokens: &[Token], header: Span) -> Result<Name> {
    match tokens {
        [Token { kind: TokenKind::Name(text), span }] => Ok(Name { text: text.clone(), span: *span }),
        [Token { kind: TokenKind::System(text), span }]
            if Setting::ALL.iter().any(|setting| setting.name() == text) =>
        {
            Ok(Name { text: text.clone(), span: *span })
        }
        _ => Diagnostic::syntax(
            tokens.last().map_or(header, |last| last.span),
            "each ; is followed by one variable's name",
        ),
    }
}

fn ranked_names(mut tokens: &[Token]) -> Result<Vec<Ranked>> {
    let mut names = Vec::new();
    while let [first, rest @ ..] = tokens {
        let TokenKind::Name(text) = &first.kind else { return Diagnostic::syntax(first.span, SHAPE) };
        if text.starts_with(['⍺', '⍵']) {
            return Diagnostic::syntax(first.span, "⍺ and ⍵ belong in braces; a header takes names");
        }
        let has_ranks = rest.first().is_some_and(|colon| colon.kind == TokenKind::Glyph(':'));
        let (ranks, rest) = rest.split_at(if has_ranks { rest.len().min(4) } else { 0 });
        names.push((Name { text: text.clone(), span: first.span }, has_ranks.then(|| declared(ranks)).transpose()?));
        tokens = rest;
    }
    Ok(names)
}

fn declared(tokens: &[Token]) -> Result<Declared> {
    use TokenKind::{Glyph, Name, Number};
    let kinds: Vec<&TokenKind> = tokens.iter().map(|token| &token.kind).collect();
    let ranks = match kinds[..] {
        [_, &Number(Scalar::Int(base)), Glyph(':'), Number(Scalar::Int(0))] => Some((base, Datum::Simple)),
        [_, &Number(Scalar::Int(base)), Glyph(':'), Name(any)] if any == "N" => Some((base, Datum::Any)),
        _ => None,
    };
    match ranks {
        Some((base, datum)) if (0..=MAX_RANK as i64).contains(&base) => Ok(Declared { base: base as u16, datum }),
        _ => Diagnostic::syntax(
            tokens[0].span.to(tokens[tokens.len() - 1].span),
            format!("ranks read :BASE:0 or :BASE:N, with a base rank from 0 to {MAX_RANK}"),
        ),
    }
}

fn signature(result: &Option<Ranked>, left: &Option<Ranked>, right: &Option<Ranked>) -> Result<Option<Signature>> {
    let present = || [result, left, right].into_iter().flatten();
    let Some((ranked, _)) = present().find(|(_, ranks)| ranks.is_some()) else { return Ok(None) };
    if let Some((bare, _)) = present().find(|(_, ranks)| ranks.is_none()) {
        return Diagnostic::syntax(bare.span, format!("{} has ranks, so {} needs them too", ranked.text, bare.text));
    }
    if right.is_none() {
        return Diagnostic::syntax(ranked.span, "a function with no argument has no ranks");
    }
    let absent = Declared { base: 0, datum: Datum::Simple };
    let [result, left, right] =
        [result, left, right].map(|name| name.as_ref().and_then(|(_, ranks)| *ranks).unwrap_or(absent));
    if result.datum == Datum::Any && left.datum != Datum::Any && right.datum != Datum::Any {
        return Diagnostic::syntax(ranked.span, "the result may have datum rank N only if an argument does");
    }
    Ok(Some(Signature { left, right, result }))
}
