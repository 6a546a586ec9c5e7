//! Array expressions: applications, strands, subscripts and assignments.

use super::ast::{Constant, Expression, ExpressionKind, Function, Name, Target};
use super::lexer::{Token, TokenKind};
use super::parser::{Meaning, Parser};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::language::primitive::{Primitive, Valence};
use carrier_runtime::language::scalar::Scalar;
use carrier_runtime::language::settings::Setting;

fn leaf(kind: ExpressionKind, span: Span) -> Expression {
    Expression { kind, span, mark: span }
}

fn characters(text: impl Iterator<Item = char>) -> Constant {
    Constant::vector(true, text.map(|c| Scalar::Char(c.into())))
}

impl Parser<'_, '_> {
    pub fn expression(&mut self) -> Result<Expression> {
        self.step()?;
        if let [Token { kind: TokenKind::Glyph(quad @ ('⎕' | '⍞')), span }, ref arrow, ..] = self.tokens[self.at..]
            && arrow.is('←')
        {
            self.at += 2;
            let value = Box::new(self.expression()?);
            return Ok(Expression {
                span: span.to(value.span),
                mark: span,
                kind: ExpressionKind::Print { to_stderr: quad == '⍞', value },
            });
        }
        let (left, function) = match if self.starts_function(self.at) { None } else { Some(self.strand()?) } {
            Some(target) if self.eat('←').is_some() => return self.assignment(target, None),
            Some(operand) if self.takes_left_array() => (None, self.function(Some(operand))?),
            Some(alone) if !self.starts_function(self.at) => return Ok(alone),
            left => (left, self.function(None)?),
        };
        if self.eat('←').is_some() {
            let Some(target) = left else {
                return Diagnostic::syntax(
                    function.span,
                    "this is a function throughout the program, so it cannot be assigned",
                );
            };
            return self.assignment(target, Some(function));
        }
        let (right, mark) = (Box::new(self.expression()?), function.span);
        let span = left.as_ref().map_or(mark, |left| left.span).to(right.span);
        Ok(Expression { kind: ExpressionKind::Apply { function, left: left.map(Box::new), right }, span, mark })
    }

    pub fn check_assignable(&self, name: &Name) -> Result<()> {
        match self.context.meaning(&name.text) {
            _ if name.text.starts_with(['⍺', '⍵']) => {
                Diagnostic::syntax(name.span, "an argument cannot be assigned; give it a name first")
            }
            _ if name.text.contains(' ') => {
                Diagnostic::syntax(name.span, "an operand cannot be assigned; give it a name first")
            }
            None | Some(Meaning::Array) => Ok(()),
            _ => Diagnostic::syntax(name.span, "this is a function throughout the program, so it cannot be assigned"),
        }
    }

    pub fn name_of(&self, expression: &Expression) -> Result<Name> {
        let name = match &expression.kind {
            ExpressionKind::Name(text) => Name { text: text.clone(), span: expression.mark },
            ExpressionKind::Niladic(_) | ExpressionKind::System(_) => {
                return Diagnostic::syntax(expression.span, "this is a function, so it cannot be assigned");
            }
            _ => {
                return Diagnostic::syntax(
                    expression.span,
                    "only names, and selections from one name, can be assigned",
                );
            }
        };
        self.check_assignable(&name).map(|()| name)
    }

    fn assignment(&mut self, target: Expression, modifier: Option<Function>) -> Result<Expression> {
        let mark = target.span;
        let is_variable =
            |array: &Expression| matches!(&array.kind, ExpressionKind::Name(name) if !name.starts_with('⎕'));
        let is_bare = self.context.source.quote(mark).ends_with(']');
        let target = match target.kind {
            _ if super::record::ends_in_a_field(&target) => self.field_target(target)?,
            ExpressionKind::Index { array, subscripts } if is_variable(&array) && is_bare => {
                Target::Indexed(self.name_of(&array)?, subscripts)
            }
            ExpressionKind::Strand(items) => {
                Target::Names(items.iter().map(|item| self.name_of(item)).collect::<Result<_>>()?)
            }
            ExpressionKind::Index { .. } | ExpressionKind::Apply { .. } => Target::Selection(Box::new(target)),
            _ => Target::Name(self.name_of(&target)?),
        };
        if let (Some(direct), None) = (self.context.inside, &modifier) {
            let names = match &target {
                Target::Name(name) => std::slice::from_ref(name),
                Target::Names(names) => names,
                _ => &[],
            };
            self.context.directs[direct].assigned.extend(names.iter().map(|name| name.text.clone()));
        }
        let value = Box::new(self.expression()?);
        Ok(Expression { span: mark.to(value.span), mark, kind: ExpressionKind::Assign { target, modifier, value } })
    }

    /// Arrays side by side, or one alone.
    pub fn strand(&mut self) -> Result<Expression> {
        let mut items = Vec::new();
        loop {
            let (start, atom) = (self.at, self.atom()?);
            let is_numbers = matches!(self.tokens[start].kind, TokenKind::Number(_)) && self.sees("[").is_none();
            if is_numbers && (!items.is_empty() || self.starts_array()) {
                let number = |token: &Token| {
                    if let TokenKind::Number(number) = token.kind { Some((number, token.span)) } else { None }
                };
                let numbers = self.tokens[start..self.at].iter().filter_map(number);
                items.extend(
                    numbers.map(|(number, span)| leaf(ExpressionKind::Constant(Constant::Scalar(number)), span)),
                );
            } else {
                items.push(self.subscripted(atom)?);
            }
            if !self.starts_array() {
                let span = items[0].span.to(self.previous());
                return Ok(if items.len() == 1 { items.remove(0) } else { leaf(ExpressionKind::Strand(items), span) });
            }
        }
    }

    /// An array with the subscripts and the fields that follow it.
    pub fn subscripted(&mut self, mut array: Expression) -> Result<Expression> {
        loop {
            if self.is_field.get(self.at) == Some(&true) {
                self.step()?;
                array = self.field(array);
                continue;
            }
            let Some(open) = self.eat('[') else { return Ok(array) };
            let mut subscripts = Vec::new();
            loop {
                self.step()?;
                subscripts.push(if self.sees(";]").is_some() { None } else { Some(self.expression()?) });
                if self.eat(';').is_none() {
                    break;
                }
            }
            let mark = open.to(self.expect(']')?);
            array = Expression {
                span: array.span.to(mark),
                mark,
                kind: ExpressionKind::Index { array: Box::new(array), subscripts },
            };
        }
    }

    /// One literal, name or parenthesis.
    pub fn atom(&mut self) -> Result<Expression> {
        let Some(Token { kind, span }) = self.tokens.get(self.at) else { return self.unexpected() };
        let kind = match kind {
            TokenKind::Number(_) => {
                let numbers = self.numbers();
                let constant = if let [number] = numbers[..] {
                    Constant::Scalar(number)
                } else {
                    Constant::vector(false, numbers)
                };
                return Ok(leaf(ExpressionKind::Constant(constant), span.to(self.previous())));
            }
            TokenKind::Glyph('(') => {
                self.at += 1;
                if let Some(TokenKind::Label { .. }) = self.peek() {
                    return self.record(*span);
                }
                let inner = self.expression()?;
                return Ok(Expression { span: span.to(self.expect(')')?), ..inner });
            }
            TokenKind::Glyph('⍬') => ExpressionKind::Constant(Constant::vector(false, [])),
            TokenKind::Text { text, vector: true } => ExpressionKind::Constant(characters(text.chars())),
            TokenKind::Text { text, .. } => {
                ExpressionKind::Constant(Constant::Scalar(characters(text.chars()).leaves()[0]))
            }
            TokenKind::Name(name) => match self.context.meaning(name) {
                Some(Meaning::Defined(number, _)) => ExpressionKind::Niladic(number),
                Some(Meaning::Operand(binding)) => self.context.operand_value(binding),
                Some(Meaning::Operator(_)) => return self.unexpected(),
                _ if self.is_imaginary_part(name) => {
                    let facts = "there are no complex numbers; keep the real and the imaginary parts in two arrays";
                    return Diagnostic::syntax(self.previous().to(*span), facts);
                }
                _ if name.starts_with(['⍺', '⍵']) && self.context.inside.is_none() => {
                    return Diagnostic::syntax(
                        *span,
                        format!("{name} is the argument of a direct function, and belongs in braces"),
                    );
                }
                _ => ExpressionKind::Name(name.clone()),
            },
            TokenKind::Glyph('⍞') => ExpressionKind::System(Primitive::Input),
            TokenKind::System(name) => match (name.as_str(), Primitive::find(name, Valence::Niladic)) {
                (_, Some(primitive)) => ExpressionKind::System(primitive),
                ("⎕A", _) => ExpressionKind::Constant(characters('A'..='Z')),
                ("⎕D", _) => ExpressionKind::Constant(characters('0'..='9')),
                _ if Setting::ALL.iter().any(|setting| setting.name() == name) => ExpressionKind::Name(name.clone()),
                _ => return Err(super::foreign::no_system_name(name, *span)),
            },
            _ => return self.unexpected(),
        };
        self.at += 1;
        Ok(leaf(kind, *span))
    }

    /// Whether the next token is as the `J2` of `1J2`, and the program has no other use for that name.
    fn is_imaginary_part(&self, name: &str) -> bool {
        let (text, span) = (&self.context.source.text, self.tokens[self.at].span);
        let touches_number = self.tokens[..self.at]
            .last()
            .is_some_and(|before| matches!(before.kind, TokenKind::Number(_)) && before.span.end == span.start);
        let starts_number = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || "¯.".contains(c));
        let stands_alone = |(at, _): (usize, &str)| {
            !text[..at].ends_with(char::is_alphanumeric) && !text[at + name.len()..].starts_with(char::is_alphanumeric)
        };
        touches_number
            && text[span.start as usize..].strip_prefix(['J', 'j']).is_some_and(starts_number)
            && !text.match_indices(name).any(stands_alone)
    }
}
