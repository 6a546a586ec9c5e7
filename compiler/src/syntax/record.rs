//! Records: `(a:X ⋄ b:Y)`, `R.a`, and the fields that can be assigned.

use super::ast::{Expression, ExpressionKind, Label, Name, Target};
use super::lexer::{Token, TokenKind};
use super::parser::Parser;
use crate::source::{Diagnostic, Result, Span};

impl Parser<'_, '_> {
    /// The fields after an opening parenthesis, and the closing one.
    pub fn record(&mut self, open: Span) -> Result<Expression> {
        let mut fields: Vec<(Label, Expression)> = Vec::new();
        while let Some(TokenKind::Label { name, is_optional }) = self.peek() {
            let span = self.advance();
            if name.starts_with(['⍺', '⍵']) || name.contains('\0') {
                return Diagnostic::syntax(span, "this cannot be the name of a field");
            }
            if fields.iter().any(|(label, _)| label.name == *name) {
                return Diagnostic::syntax(span, format!("the record has the field {name} already"));
            }
            fields.push((
                Label { name: name.clone(), optional: is_optional.then_some(0), is_date: false },
                self.expression()?,
            ));
        }
        let span = open.to(self.expect(')')?);
        Ok(Expression { kind: ExpressionKind::Record(fields), span, mark: span })
    }

    /// Whether a token is the dot before a field's name. After a function, a dot makes an inner product.
    pub fn is_field_dot(&self, at: usize) -> bool {
        let kind = |at: usize| self.tokens.get(at).map(|token| &token.kind);
        if at == 0 || kind(at) != Some(&TokenKind::Glyph('.')) {
            return false;
        }
        let follows_an_array = match kind(at - 1) {
            Some(TokenKind::Name(_) | TokenKind::Text { .. }) if at > 1 && self.is_field[at - 2] => true,
            Some(TokenKind::Name(_)) => !self.starts_function(at - 1) && self.operands_at(at - 1) == 0,
            Some(TokenKind::Glyph(')')) => !self.starts_function(self.partner[at - 1]),
            other => other == Some(&TokenKind::Glyph(']')),
        };
        follows_an_array && matches!(kind(at + 1), Some(TokenKind::Name(_) | TokenKind::Text { .. }))
    }

    /// Reads the dot and the name that come next.
    pub fn field(&mut self, record: Expression) -> Expression {
        let dot = self.advance();
        let Token { kind: TokenKind::Name(name) | TokenKind::Text { text: name, .. }, span } = &self.tokens[self.at]
        else {
            unreachable!("a name follows a field's dot")
        };
        let is_written_bare = matches!(self.tokens[self.at].kind, TokenKind::Name(_));
        let name = if is_written_bare { super::modules::bare(name) } else { name };
        self.at += 1;
        let (span, mark) = (record.span.to(*span), dot.to(*span));
        Expression { kind: ExpressionKind::Field { record: Box::new(record), name: name.into() }, span, mark }
    }

    /// The target, if it is `R.a`, `R.a[I]` or `R[I].a`.
    pub fn field_target(&self, target: Expression) -> Result<Target> {
        let (outer, whole) = match target.kind {
            ExpressionKind::Index { array, subscripts } => (Some(subscripts), *array),
            _ => (None, target),
        };
        let ExpressionKind::Field { record, name } = whole.kind else { unreachable!("the target has a field") };
        let selects_records = matches!(record.kind, ExpressionKind::Index { .. });
        let (subscripts, record) = match record.kind {
            ExpressionKind::Index { .. } if outer.is_some() => {
                return Diagnostic::syntax(
                    whole.span,
                    "give all the subscripts in one pair of brackets, as in R.a[I;J]←X",
                );
            }
            ExpressionKind::Index { array, subscripts } => (Some(subscripts), *array),
            _ => (outer, *record),
        };
        Ok(Target::Field(self.name_of(&record)?, Name { text: name, span: whole.mark }, subscripts, selects_records))
    }
}

pub fn ends_in_a_field(target: &Expression) -> bool {
    let is_field = |expression: &Expression| matches!(expression.kind, ExpressionKind::Field { .. });
    is_field(target) || matches!(&target.kind, ExpressionKind::Index { array, .. } if is_field(array))
}
