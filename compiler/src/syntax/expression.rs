//! One statement's tokens to a tree. The entry point is [`statement`].

use super::ast::{Callee, Constant, Expression, ExpressionKind, Form, Name, Operand, Statement};
use super::lexer::{Token, TokenKind};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::error::ErrorKind;
use carrier_runtime::primitive::{Primitive, TABLE, Valence};
use carrier_runtime::ranks::MAX_RANK;
use carrier_runtime::settings::Setting;
use carrier_runtime::value::Scalar;
use std::collections::{HashMap, HashSet};

const MAX_BRACKETS: usize = 1000;
const MAX_STEPS: usize = 50_000;

/// What the names of a body stand for.
pub struct Scope<'a> {
    pub functions: &'a HashMap<String, (usize, Valence)>,
    /// The header's names, which hide functions.
    pub arrays: HashSet<&'a str>,
}

impl Scope<'_> {
    fn function(&self, name: &str) -> Option<(usize, Valence)> {
        self.functions.get(name).copied().filter(|_| !self.arrays.contains(name))
    }
}

/// A function before its arguments tell its valence.
#[derive(Clone, Copy)]
struct Symbol<'a> {
    token: &'a Token,
    datum: Option<usize>,
}

pub fn statement(tokens: &[Token], scope: &Scope) -> Result<Statement> {
    let mut parser = Parser { tokens, at: 0, scope, holds_function: Vec::new(), steps: 0 };
    parser.match_brackets()?;
    let statement = match parser.eat('→') {
        Some(arrow) => {
            Statement::Branch { arrow, target: (tokens.len() > 1).then(|| parser.expression()).transpose()? }
        }
        None => Statement::Expression(parser.expression()?),
    };
    if parser.peek().is_some() { parser.unexpected() } else { Ok(statement) }
}

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    scope: &'a Scope<'a>,
    /// For each token: whether it is a parenthesis around a function.
    holds_function: Vec<bool>,
    steps: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&'a TokenKind> {
        self.tokens.get(self.at).map(|token| &token.kind)
    }

    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn eat(&mut self, glyph: char) -> Option<Span> {
        (self.peek() == Some(&TokenKind::Glyph(glyph))).then(|| {
            self.at += 1;
            self.previous()
        })
    }

    fn expect(&mut self, glyph: char) -> Result<Span> {
        self.eat(glyph).map_or_else(|| self.unexpected(), Ok)
    }

    fn unexpected<T>(&self) -> Result<T> {
        let Some(token) = self.tokens.get(self.at) else {
            return Diagnostic::syntax(self.previous(), "this needs a value on its right");
        };
        let facts = match token.kind {
            TokenKind::Glyph('→') => "→ must start its statement".to_string(),
            TokenKind::Glyph('←') => "only a name, or a name with subscripts, can be assigned".to_string(),
            TokenKind::Glyph('∇') => "∇ must start its line".to_string(),
            TokenKind::Glyph(':') => "a colon follows only a label, at the start of a line".to_string(),
            TokenKind::Glyph('⎕' | '⍞') => {
                "this prints what is assigned to it, and has no value; to read input, use ⎕READ '-'".to_string()
            }
            TokenKind::Glyph(')' | ']' | ';') if self.at > 0 && self.is_function(self.at - 1) => {
                return Diagnostic::syntax(self.previous(), "this needs a value on its right");
            }
            TokenKind::Glyph(glyph) if glyph != '(' && glyph != '⍬' => format!("{glyph} is out of place here"),
            _ => "two arrays stand side by side; a function must join them".to_string(),
        };
        Diagnostic::syntax(token.span, facts)
    }

    fn match_brackets(&mut self) -> Result<()> {
        self.holds_function = vec![false; self.tokens.len()];
        let mut open: Vec<(usize, char)> = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            let TokenKind::Glyph(glyph) = token.kind else { continue };
            if let Some(kind) = "([{".find(glyph) {
                open.push((at, char::from(b")]}"[kind])));
            } else if ")]}".contains(glyph) {
                let Some((start, _)) = open.pop().filter(|&(_, closer)| closer == glyph) else {
                    return Diagnostic::syntax(token.span, format!("this {glyph} closes nothing"));
                };
                let ends_in_function = self.is_function(at - 1) || self.tokens[at - 1].kind == TokenKind::Glyph('}');
                let function = glyph == ')' && ends_in_function && self.is_function(start + 1);
                (self.holds_function[start], self.holds_function[at]) = (function, function);
            }
            if open.len() > MAX_BRACKETS {
                return Err(Diagnostic::new(
                    ErrorKind::Limit,
                    token.span,
                    format!("brackets nest past the limit of {MAX_BRACKETS}"),
                ));
            }
        }
        open.pop().map_or(Ok(()), |(at, closer)| {
            Diagnostic::syntax(self.tokens[at].span, format!("this has no closing {closer}"))
        })
    }

    /// Whether a token is a function that takes arguments, or part of one.
    fn is_function(&self, at: usize) -> bool {
        let takes_arguments =
            |glyph: &str| TABLE.iter().any(|row| row.glyph == glyph && row.valence != Valence::Niladic);
        match self.tokens.get(at).map(|token| &token.kind) {
            Some(TokenKind::Outer) => true,
            Some(TokenKind::Glyph('(' | ')')) => self.holds_function[at],
            Some(TokenKind::Glyph(glyph)) => takes_arguments(glyph.encode_utf8(&mut [0; 4])),
            Some(TokenKind::System(name)) => takes_arguments(name),
            Some(TokenKind::Name(name)) => {
                self.scope.function(name).is_some_and(|(_, valence)| valence != Valence::Niladic)
            }
            _ => false,
        }
    }

    /// Counts a step that deepens the tree.
    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            let facts = format!("this statement is past the limit of {MAX_STEPS} functions, values and subscripts");
            return Err(Diagnostic::new(ErrorKind::Limit, self.previous(), facts));
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<Expression> {
        self.step()?;
        if let [
            Token { kind: TokenKind::Glyph(quad @ ('⎕' | '⍞')), span },
            Token { kind: TokenKind::Glyph('←'), .. },
            ..,
        ] = self.tokens[self.at..]
        {
            self.at += 2;
            let value = Box::new(self.expression()?);
            return Ok(Expression {
                span: span.to(value.span),
                mark: span,
                kind: ExpressionKind::Print { to_stderr: quad == '⍞', value },
            });
        }
        let in_parentheses = self.peek() == Some(&TokenKind::Glyph('('));
        let left = if self.is_function(self.at) { None } else { Some(self.operand()?) };
        match left {
            Some(target) if !in_parentheses && self.eat('←').is_some() => self.assignment(target),
            Some(alone) if !self.is_function(self.at) => Ok(alone),
            left => {
                let start = self.tokens[self.at].span;
                let symbols = self.function()?;
                let mark = start.to(self.previous());
                if self.eat('←').is_some() {
                    return Diagnostic::syntax(
                        mark,
                        "this is a function throughout the program, so it cannot be assigned",
                    );
                }
                let right = Box::new(self.expression()?);
                let form = self.resolve(&symbols, mark, left.is_some())?;
                let span = left.as_ref().map_or(mark, |left| left.span).to(right.span);
                Ok(Expression { kind: ExpressionKind::Apply { form, left: left.map(Box::new), right }, span, mark })
            }
        }
    }

    fn assignment(&mut self, target: Expression) -> Result<Expression> {
        let (span, mark) = (target.span, target.mark);
        let (named, subscripts) = match target.kind {
            ExpressionKind::Index { array, subscripts } => (*array, Some(subscripts)),
            _ => (target, None),
        };
        let name = match named.kind {
            ExpressionKind::Name(text) if subscripts.is_none() || !text.starts_with('⎕') => {
                Name { text, span: named.span }
            }
            ExpressionKind::Niladic(_) => {
                return Diagnostic::syntax(span, "this is a function, so it cannot be assigned");
            }
            _ => return Diagnostic::syntax(span, "only a name, or a name with subscripts, can be assigned"),
        };
        let value = Box::new(self.expression()?);
        Ok(Expression { span: span.to(value.span), mark, kind: ExpressionKind::Assign { name, subscripts, value } })
    }

    fn operand(&mut self) -> Result<Expression> {
        let mut array = self.atom()?;
        while let Some(open) = self.eat('[') {
            let mut subscripts = Vec::new();
            loop {
                self.step()?;
                let empty = matches!(self.peek(), Some(TokenKind::Glyph(';' | ']')));
                subscripts.push(if empty { None } else { Some(self.expression()?) });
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
        Ok(array)
    }

    fn numbers(&mut self) -> Vec<Scalar> {
        let mut numbers = Vec::new();
        while let Some(&TokenKind::Number(number)) = self.peek() {
            numbers.push(number);
            self.at += 1;
        }
        numbers
    }

    fn atom(&mut self) -> Result<Expression> {
        let Some(Token { kind, span }) = self.tokens.get(self.at) else { return self.unexpected() };
        if let TokenKind::Number(_) = kind {
            let numbers = self.numbers();
            let constant =
                if let [number] = numbers[..] { Constant::Scalar(number) } else { Constant::vector(false, numbers) };
            let span = span.to(self.previous());
            return Ok(Expression { kind: ExpressionKind::Constant(constant), span, mark: span });
        }
        let kind = match kind {
            TokenKind::Glyph('(') => {
                self.at += 1;
                let inner = self.expression()?;
                return Ok(Expression { span: span.to(self.expect(')')?), ..inner });
            }
            TokenKind::Glyph('⍬') => ExpressionKind::Constant(Constant::vector(false, [])),
            TokenKind::Text { text, vector } => {
                let mut leaves = text.chars().map(|c| Scalar::Char(c.into()));
                ExpressionKind::Constant(if *vector {
                    Constant::vector(true, leaves)
                } else {
                    Constant::Scalar(leaves.next().expect("one"))
                })
            }
            TokenKind::Name(name) => match self.scope.function(name) {
                Some((number, _)) => ExpressionKind::Niladic(Callee::Defined(number)),
                None => ExpressionKind::Name(name.clone()),
            },
            TokenKind::System(name) => match Primitive::find(name, Valence::Niladic) {
                Some(primitive) => ExpressionKind::Niladic(Callee::Primitive(primitive)),
                None if Setting::ALL.iter().any(|setting| setting.name() == name) => ExpressionKind::Name(name.clone()),
                None => return Diagnostic::syntax(*span, format!("there is no system name {name}")),
            },
            _ => return self.unexpected(),
        };
        self.at += 1;
        Ok(Expression { kind, span: *span, mark: *span })
    }

    /// A function with its operators and datum ranks, which bind from left to right.
    fn function(&mut self) -> Result<Form<Symbol<'a>>> {
        let mut form = self.function_atom()?;
        while let Some(&TokenKind::Glyph(glyph @ ('{' | '/' | '\\' | '.' | '['))) = self.peek() {
            self.at += 1;
            let span = self.previous();
            form = match (glyph, form) {
                ('[', _) => {
                    let facts =
                        "a function takes no axis; give it a datum rank, as in +/{1}M, which adds the rows of M";
                    return Diagnostic::syntax(span, facts);
                }
                ('{', mut form) => {
                    let (Form::Plain(f) | Form::Outer(f, _) | Form::Reduce(f) | Form::Scan(f) | Form::Inner(_, f)) =
                        &mut form;
                    if f.datum.replace(self.datum_rank(span)?).is_some() {
                        return Diagnostic::syntax(span.to(self.previous()), "this function already has a datum rank");
                    }
                    form
                }
                ('/', Form::Plain(f)) => Form::Reduce(f),
                ('\\', Form::Plain(f)) => Form::Scan(f),
                ('.', Form::Plain(f)) => Form::Inner(f, self.right_operand()?),
                _ => {
                    return Diagnostic::syntax(
                        span,
                        "an operator takes a primitive or a defined function, not a derived one",
                    );
                }
            };
        }
        Ok(form)
    }

    fn datum_rank(&mut self, open: Span) -> Result<usize> {
        match (&self.numbers()[..], self.eat('}')) {
            (&[Scalar::Int(datum)], Some(_)) if (0..=MAX_RANK as i64).contains(&datum) => Ok(datum as usize),
            (&[Scalar::Int(1..)], Some(close)) => Err(Diagnostic::new(
                ErrorKind::Limit,
                open.to(close),
                format!("this is past the limit of rank {MAX_RANK}"),
            )),
            _ => {
                Diagnostic::syntax(open.to(self.previous()), "a datum rank is one whole number, written out, as in {1}")
            }
        }
    }

    fn function_atom(&mut self) -> Result<Form<Symbol<'a>>> {
        if !self.is_function(self.at) {
            return Diagnostic::syntax(self.previous(), "this needs a function on its right");
        }
        self.step()?;
        let token = &self.tokens[self.at];
        self.at += 1;
        match token.kind {
            TokenKind::Glyph('(') => self.function().and_then(|form| self.expect(')').map(|_| form)),
            TokenKind::Outer => {
                let axis = |number| match number {
                    Scalar::Int(axis) => Ok(axis.clamp(i32::MIN.into(), i32::MAX.into()) as i32),
                    _ => Err(Diagnostic::new(ErrorKind::Domain, token.span, "a transpose vector holds whole numbers")),
                };
                let vector = self.numbers().into_iter().map(axis).collect::<Result<_>>()?;
                Ok(Form::Outer(self.right_operand()?, vector))
            }
            _ => Ok(Form::Plain(Symbol { token, datum: None })),
        }
    }

    fn right_operand(&mut self) -> Result<Symbol<'a>> {
        match self.function_atom()? {
            Form::Plain(symbol) => Ok(symbol),
            _ => Diagnostic::syntax(
                self.previous(),
                "an operator takes a primitive or a defined function, not a derived one",
            ),
        }
    }

    fn resolve(&self, symbols: &Form<Symbol>, mark: Span, has_left: bool) -> Result<Form> {
        let valence = match (symbols, has_left) {
            (Form::Plain(_), false) => Valence::Monadic,
            (Form::Outer(..) | Form::Inner(..), false) => {
                return Diagnostic::syntax(mark, "a product needs a left argument");
            }
            (Form::Reduce(_) | Form::Scan(_), true) => {
                return Diagnostic::syntax(mark, "a reduction or a scan takes no left argument");
            }
            _ => Valence::Dyadic,
        };
        symbols.try_map(|_, &Symbol { token, datum }| {
            let (name, callee) = match &token.kind {
                TokenKind::Name(name) => {
                    let fitting = self.scope.function(name).filter(|&(_, declared)| declared == valence);
                    (name.clone(), fitting.map(|(number, _)| Callee::Defined(number)))
                }
                TokenKind::System(name) => (name.clone(), Primitive::find(name, valence).map(Callee::Primitive)),
                TokenKind::Glyph(glyph) => {
                    (glyph.to_string(), Primitive::find(&glyph.to_string(), valence).map(Callee::Primitive))
                }
                _ => unreachable!("`is_function` accepts no other token"),
            };
            match (callee, valence) {
                (Some(callee), _) => Ok(Operand { callee, datum: datum.unwrap_or(0) }),
                (None, Valence::Monadic) => Diagnostic::syntax(token.span, format!("{name} needs a left argument")),
                (None, _) => Diagnostic::syntax(token.span, format!("{name} takes no left argument")),
            }
        })
    }
}
