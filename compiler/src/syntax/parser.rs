//! [`Parser`]: a position in one statement's tokens, and what kind of thing starts there. What a
//! name means decides how APL parses, so [`Context`] holds the names in scope.

use super::ast::{Binding, Direct};
use super::lexer::{LOWERED, Token, TokenKind};
use super::operator::{Instance, Operator, operands_named};
use crate::source::{Diagnostic, Result, Source, Span};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::primitive::{TABLE, Valence};
use carrier_runtime::language::scalar::Scalar;
use std::collections::HashMap;

const MAX_BRACKETS: usize = 1000;
const MAX_STEPS: usize = 50_000;
/// How many tokens may be read again, for the uses of operators.
const MAX_COPIED: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    /// A local name, which hides any function.
    Array,
    Defined(usize, Valence),
    Named(usize),
    Operator(usize),
    /// `⍺⍺` or `⍵⍵` as an array, with the number of its binding.
    Operand(usize),
}

pub type Scope = HashMap<String, Meaning>;

pub struct Context<'a> {
    pub source: &'a Source,
    /// The program's, and then the inner ones.
    pub scopes: Vec<Scope>,
    pub directs: Vec<Direct>,
    /// The direct function being parsed.
    pub inside: Option<usize>,
    /// `None` until its statement is parsed.
    pub bindings: Vec<Option<Binding>>,
    pub operators: Vec<Operator>,
    /// From the outermost.
    pub instances: Vec<Instance>,
    copied: usize,
}

impl<'a> Context<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self {
            source,
            scopes: vec![Scope::new()],
            directs: Vec::new(),
            inside: None,
            bindings: Vec::new(),
            operators: Vec::new(),
            instances: Vec::new(),
            copied: 0,
        }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).copied()
    }

    /// How much has been read, for [`Self::rewind`].
    pub fn mark(&self) -> [usize; 3] {
        [self.directs.len(), self.bindings.len(), self.operators.len()]
    }

    /// Forgets the functions that were read on trial.
    pub fn rewind(&mut self, [directs, bindings, operators]: [usize; 3]) {
        self.directs.truncate(directs);
        self.bindings.truncate(bindings);
        self.operators.truncate(operators);
    }

    /// Counts tokens that are read again.
    pub fn charge(&mut self, tokens: &[Token]) -> Result<()> {
        self.copied += tokens.len();
        if self.copied > MAX_COPIED {
            let facts = format!("written out, the uses of operators are past the limit of {MAX_COPIED} tokens");
            return Err(Diagnostic::new(ErrorKind::Limit, tokens[0].span, facts));
        }
        Ok(())
    }
}

pub struct Parser<'a, 'b> {
    pub tokens: &'a [Token],
    pub at: usize,
    pub context: &'a mut Context<'b>,
    /// For each bracket: the other one of its pair.
    pub partner: Vec<usize>,
    /// For each parenthesis or brace: whether the pair is a function.
    holds_function: Vec<bool>,
    /// For each brace: how many operands the pair has, if it is an operator.
    operands: Vec<usize>,
    /// For each token: whether it is the dot before a field's name.
    pub is_field: Vec<bool>,
    steps: usize,
    /// The function that the statement names for the whole program.
    pub naming: Option<String>,
}

impl<'a, 'b> Parser<'a, 'b> {
    pub fn new(tokens: &'a [Token], context: &'a mut Context<'b>) -> Result<Self> {
        let mut parser = Self {
            tokens,
            at: 0,
            context,
            partner: vec![0; tokens.len()],
            holds_function: vec![false; tokens.len()],
            operands: vec![0; tokens.len()],
            is_field: vec![false; tokens.len()],
            steps: 0,
            naming: None,
        };
        parser.match_brackets().map(|()| parser)
    }

    pub fn peek(&self) -> Option<&'a TokenKind> {
        self.tokens.get(self.at).map(|token| &token.kind)
    }

    pub fn sees(&self, glyphs: &str) -> Option<char> {
        if let Some(&TokenKind::Glyph(glyph)) = self.peek() { glyphs.contains(glyph).then_some(glyph) } else { None }
    }

    pub fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    pub fn advance(&mut self) -> Span {
        self.at += 1;
        self.previous()
    }

    pub fn eat(&mut self, glyph: char) -> Option<Span> {
        (self.peek() == Some(&TokenKind::Glyph(glyph))).then(|| self.advance())
    }

    pub fn expect(&mut self, glyph: char) -> Result<Span> {
        self.eat(glyph).map_or_else(|| self.unexpected(), Ok)
    }

    pub fn numbers(&mut self) -> Vec<Scalar> {
        let mut numbers = Vec::new();
        while let Some(&TokenKind::Number(number)) = self.peek() {
            numbers.push(number);
            self.at += 1;
        }
        numbers
    }

    /// The value, if all the tokens have been used.
    pub fn finish<T>(&self, value: T) -> Result<T> {
        if self.peek().is_some() { self.unexpected() } else { Ok(value) }
    }

    pub fn unexpected<T>(&self) -> Result<T> {
        let Some(token) = self.tokens.get(self.at) else {
            return Diagnostic::syntax(self.previous(), "this needs a value on its right");
        };
        let facts = match token.kind {
            TokenKind::Glyph('{') if self.operands_at(self.at) > 0 => {
                "braces with ⍺⍺ or ⍵⍵ are an operator, which needs an operand on its left; to use an operand in inner braces, name it first, as in F←⍺⍺".to_string()
            }
            TokenKind::Name(ref name) if self.operands_at(self.at) > 0 => {
                format!("{name} is an operator throughout the program, and needs an operand on its left")
            }
            TokenKind::Glyph('→') if self.context.inside.is_some() => {
                "a direct function has no branches; use a guard, CONDITION:VALUE".to_string()
            }
            TokenKind::Glyph('→') => "→ must start its statement".to_string(),
            TokenKind::Glyph('←') => "this assigns to nothing that can be assigned".to_string(),
            TokenKind::Glyph('∇') => {
                "∇ starts a header's line, or stands for the direct function that it is in".to_string()
            }
            TokenKind::Glyph(':') => {
                "a colon follows a label or a guard's condition, or starts a statement's keyword".to_string()
            }
            TokenKind::Label { .. } if self.at > 0 => {
                return Diagnostic::syntax(self.previous(), "this needs a value on its right");
            }
            TokenKind::NoLabel => "each field of a record has a name, as in (a:1 ⋄ b:2)".to_string(),
            TokenKind::Glyph('⎕') => {
                "this prints what is assigned to it, and has no value; to read a line, use ⍞".to_string()
            }
            TokenKind::Glyph('{') => {
                "braces without ⍺ or ⍵ are a datum rank, which follows a function, as in ⌽{1}; for a function that ignores its argument, write {X⊣⍵}".to_string()
            }
            TokenKind::Glyph(')' | ']' | ';') if self.at > 0 && self.ends_function(self.at - 1) => {
                return Diagnostic::syntax(self.previous(), "this needs a value on its right");
            }
            TokenKind::Glyph(glyph @ ('¨' | '⍨' | '⌸' | '∘' | '⍤' | '⍥' | '⍣' | '⍛' | '@' | '⌺' | '.')) => {
                format!("{glyph} needs a function on its left")
            }
            _ => format!("{} is out of place here", self.context.source.quote(token.span)),
        };
        Diagnostic::syntax(token.span, facts)
    }

    fn match_brackets(&mut self) -> Result<()> {
        let (mut open, mut last_argument): (Vec<(usize, char)>, _) = (Vec::new(), None);
        for (at, token) in self.tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Name(ref name) if name.starts_with(['⍺', '⍵']) => {
                    last_argument = Some(at);
                    if let Some(&(brace, _)) = open.iter().rfind(|&&(_, closer)| closer == '}') {
                        self.operands[brace] = self.operands[brace].max(operands_named(name));
                    }
                }
                TokenKind::Glyph('.') => self.is_field[at] = self.is_field_dot(at),
                TokenKind::Glyph(glyph) if let Some(kind) = "([{".find(glyph) => {
                    open.push((at, char::from(b")]}"[kind])))
                }
                TokenKind::Glyph(glyph @ (')' | ']' | '}')) => {
                    let Some((start, _)) = open.pop().filter(|&(_, closer)| closer == glyph) else {
                        return Diagnostic::syntax(token.span, format!("this {glyph} closes nothing"));
                    };
                    self.operands[at] = self.operands[start];
                    let function = if glyph == '}' {
                        // No datum rank can stand where an operand must, as in `0@{MASK}`.
                        let is_operand = start > 0 && self.needs_right_operand(start - 1);
                        (last_argument > Some(start) || is_operand) && self.operands[start] == 0
                    } else {
                        let is_record = matches!(self.tokens[start + 1].kind, TokenKind::Label { .. });
                        glyph == ')' && !is_record && self.ends_function(at - 1)
                    };
                    (self.holds_function[start], self.holds_function[at]) = (function, function);
                    (self.partner[start], self.partner[at]) = (at, start);
                }
                _ => {}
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

    /// Whether a function that takes arguments starts at a token.
    pub fn starts_function(&self, at: usize) -> bool {
        let takes_arguments =
            |glyph: &str| TABLE.iter().any(|row| row.glyph == glyph && row.valence != Valence::Niladic);
        match self.tokens.get(at).map(|token| &token.kind) {
            Some(TokenKind::Outer) => true,
            Some(TokenKind::Glyph('(' | '{')) => self.holds_function[at],
            Some(TokenKind::Glyph('∇')) => self.context.inside.is_some(),
            Some(&TokenKind::Glyph(glyph)) => {
                LOWERED.contains(glyph) || takes_arguments(glyph.encode_utf8(&mut [0; 4]))
            }
            Some(TokenKind::System(name)) if name == super::CELL_INDEX => {
                self.context.source.file(self.tokens[at].span).path == crate::source::STANDARD
            }
            Some(TokenKind::System(name)) => takes_arguments(name),
            Some(TokenKind::Name(name)) => !matches!(
                self.context.meaning(name),
                None | Some(
                    Meaning::Array | Meaning::Operand(_) | Meaning::Operator(_) | Meaning::Defined(_, Valence::Niladic)
                )
            ),
            _ => false,
        }
    }

    /// How many operands the direct operator has that starts or ends at a token, and 0 if none does.
    pub fn operands_at(&self, at: usize) -> usize {
        match self.tokens.get(at).map(|token| &token.kind) {
            Some(TokenKind::Name(name)) if let Some(Meaning::Operator(number)) = self.context.meaning(name) => {
                self.context.operators[number].operands
            }
            Some(_) => self.operands[at],
            None => 0,
        }
    }

    fn needs_right_operand(&self, at: usize) -> bool {
        self.tokens[at].is('@') || self.tokens[at].is('⍣') || (self.operands_at(at) == 2 && !self.tokens[at].is('{'))
    }

    /// Whether an operator comes next that takes the array before it as its operand.
    pub fn takes_left_array(&self) -> bool {
        self.sees("∘⍨@").is_some() || self.operands_at(self.at) > 0
    }

    /// Whether a function ends at a token. It may end with an array, as its operator's operand.
    pub fn ends_function(&self, mut at: usize) -> bool {
        let end = at;
        loop {
            at = match () {
                _ if self.tokens[at].is(']') && self.partner[at] > 0 => self.partner[at] - 1,
                _ if at > 1 && self.is_field[at - 1] => at - 2,
                _ => break,
            };
        }
        let is_number = |at: &usize| matches!(self.tokens[*at].kind, TokenKind::Number(_));
        let start = match self.tokens[at].kind {
            _ if self.operands_at(at) > 0 => return self.operands_at(at) == 1,
            TokenKind::Glyph('}' | '¨' | '⍨' | '⌸') => return at == end,
            TokenKind::Glyph('(' | '{') => return false,
            TokenKind::Glyph(')') => self.partner[at],
            _ => (0..=at).rev().take_while(is_number).last().unwrap_or(at),
        };
        let takes_array =
            |at: usize| "∘⍤⍣@⌺".chars().any(|glyph| self.tokens[at].is(glyph)) || self.operands_at(at) == 2;
        (self.starts_function(start) && at == end) || (start > 0 && takes_array(start - 1))
    }

    pub fn starts_array(&self) -> bool {
        let is_other =
            matches!(self.peek(), None | Some(TokenKind::Glyph(_) | TokenKind::Label { .. } | TokenKind::NoLabel));
        let is_atom = !is_other || self.sees("(⍬⍞").is_some();
        is_atom && !self.starts_function(self.at) && self.operands_at(self.at) == 0
    }

    /// Counts a step that deepens the tree.
    pub fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            let facts = format!("this statement is past the limit of {MAX_STEPS} functions, values and subscripts");
            return Err(Diagnostic::new(ErrorKind::Limit, self.previous(), facts));
        }
        Ok(())
    }
}
