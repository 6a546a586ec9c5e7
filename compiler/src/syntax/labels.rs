//! The tokens of a record, `(a:X ⋄ b:Y)`. The entry points are [`is_open`] and [`join`].
//!
//! Elsewhere a colon ends a label or a condition, and a diamond a statement. So before anything looks for
//! those, each field's name with its colon becomes one token, and the diamonds between the fields go.

use super::lexer::{Token, TokenKind};

/// The label that the tokens start with, and how many of them it takes.
fn label(tokens: &[Token]) -> Option<(Token, usize)> {
    let (TokenKind::Name(name) | TokenKind::Text { text: name, .. }) = &tokens.first()?.kind else { return None };
    let is_optional = tokens.get(1)?.is('?');
    let count = 2 + usize::from(is_optional);
    let colon = tokens.get(count - 1).filter(|colon| colon.is(':'))?;
    let kind = TokenKind::Label { name: name.clone(), is_optional };
    Some((Token { kind, span: tokens[0].span.to(colon.span) }, count))
}

fn after_diamonds(tokens: &[Token]) -> &[Token] {
    &tokens[tokens.iter().take_while(|token| token.is('⋄')).count()..]
}

/// Whether a line ends within a record's parentheses, or just after a parenthesis that may open one.
pub fn is_open(tokens: &[Token]) -> bool {
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if token.is('(') {
            open.push(at);
        } else if token.is(')') {
            open.pop();
        }
    }
    open.into_iter().map(|at| after_diamonds(&tokens[at + 1..])).any(|rest| rest.is_empty() || label(rest).is_some())
}

pub fn join(tokens: &mut Vec<Token>) {
    // For each open bracket: whether it is a record's.
    let (mut open, mut joined, mut rest) = (Vec::new(), Vec::with_capacity(tokens.len()), &tokens[..]);
    while let [token, following @ ..] = rest {
        rest = following;
        let is_between_fields = token.is('⋄') && open.last() == Some(&true);
        let next = (is_between_fields || token.is('(')).then(|| after_diamonds(rest));
        let field = next.and_then(label);
        match token.kind {
            TokenKind::Glyph('(' | '[' | '{') => open.push(field.is_some()),
            TokenKind::Glyph(')' | ']' | '}') => _ = open.pop(),
            _ => {}
        }
        if !is_between_fields {
            joined.push(token.clone());
        }
        match (field, next) {
            (Some((label, count)), Some(next)) => {
                joined.push(label);
                rest = &next[count..];
            }
            (None, Some(next @ [first, ..])) if is_between_fields => {
                joined.extend((!first.is(')')).then_some(Token { kind: TokenKind::NoLabel, span: first.span }));
                rest = next;
            }
            _ => {}
        }
    }
    *tokens = joined;
}
