//! Function expressions: operators and datum ranks, which bind from left to right, and trains.

use super::ast::{Expression, ExpressionKind, Function, FunctionKind};
use super::lexer::TokenKind;
use super::parser::{Meaning, Parser, Scope};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::language::error::ErrorKind;
use carrier_runtime::language::ranks::MAX_RANK;
use carrier_runtime::language::scalar::Scalar;

fn is_array(function: &Function) -> bool {
    matches!(*function.kind, FunctionKind::Array { .. })
}

fn small_integer(number: &Scalar) -> Option<i32> {
    if let Scalar::Int(n) = number { Some((*n).clamp(-(1 << 20), 1 << 20) as i32) } else { None }
}

impl Parser<'_, '_> {
    /// The array that has just been read. A named function's is known by that name, wherever its text lies.
    fn as_operand(&self, value: Expression) -> Function {
        let span = value.span;
        let name = match &self.naming {
            Some(function) => format!("{}{}", super::kept_operand(function), self.at),
            None => format!("operand at {} in {:?}", span.start, self.context.inside),
        };
        Function::new(FunctionKind::Array { name, value }, span)
    }

    /// A function with its operators. It starts with `array` if that has been read already.
    pub fn function(&mut self, array: Option<Expression>) -> Result<Function> {
        let mut function = if let Some(array) = array { self.as_operand(array) } else { self.function_atom()? };
        loop {
            let start = function.span;
            let kind = match self.sees("{/\\⌿⍀¨⍨⌸.∘⍤⍥⍣⍛@⌺[") {
                _ if self.operands_at(self.at) > 0 => self.operate(function)?,
                Some(glyph) if glyph != '{' || !self.starts_function(self.at) => self.derive(function, glyph)?,
                _ => return Ok(function),
            };
            self.step()?;
            function = Function::new(kind, start.to(self.previous()));
        }
    }

    /// Applies the primitive operator or the datum rank that comes next.
    fn derive(&mut self, function: Function, glyph: char) -> Result<FunctionKind> {
        let operator = self.advance();
        match glyph {
            '[' => Err(super::foreign::no_axis(&function, self.context.source.quote(function.span), operator)),
            '{' => Ok(FunctionKind::Datum(function, self.datum_rank(operator)?)),
            '⌺' => self.stencil(function, operator),
            '.' | '∘' | '⍤' | '⍥' | '⍣' | '⍛' | '@' => self.combine(function, glyph, operator),
            _ => Ok(FunctionKind::Derived(function, glyph)),
        }
    }

    pub fn right_operand(&mut self, may_be_array: bool) -> Result<Function> {
        if !may_be_array || !self.starts_array() {
            return self.function_atom();
        }
        let array = self.atom().and_then(|atom| self.subscripted(atom))?;
        Ok(self.as_operand(array))
    }

    fn combine(&mut self, left: Function, operator: char, span: Span) -> Result<FunctionKind> {
        let right = self.right_operand(operator == '@' || ("∘⍤⍣".contains(operator) && !is_array(&left)))?;
        let (FunctionKind::Array { value, .. }, '⍤') = (&*right.kind, operator) else {
            return Ok(FunctionKind::Combined(left, operator, right));
        };
        let ranks: Option<Vec<i32>> = if let ExpressionKind::Constant(constant) = &value.kind {
            constant.leaves().iter().map(small_integer).collect()
        } else {
            None
        };
        match ranks.as_deref() {
            Some(&[rank]) => Ok(FunctionKind::Rank(left, [rank; 3])),
            Some(&[l, r]) => Ok(FunctionKind::Rank(left, [r, l, r])),
            Some(&[m, l, r]) => Ok(FunctionKind::Rank(left, [m, l, r])),
            _ => Diagnostic::syntax(
                span.to(right.span),
                "⍤ takes one to three whole numbers, written out; end them with ⊢, as in F⍤1⊢X",
            ),
        }
    }

    fn stencil(&mut self, function: Function, operator: Span) -> Result<FunctionKind> {
        let is_size = |size: &Scalar| small_integer(size).is_some_and(|size| size % 2 == 1);
        match self.starts_array().then(|| self.atom()).transpose()?.map(|sizes| sizes.kind) {
            Some(ExpressionKind::Constant(sizes))
                if matches!(sizes.leaves().len(), 1 | 2) && sizes.leaves().iter().all(is_size) =>
            {
                Ok(FunctionKind::Stencil(function, sizes))
            }
            _ => Diagnostic::syntax(
                operator.to(self.previous()),
                "⌺ takes one or two odd sizes below a million, written out; end them with ⊢, as in F⌺3 3⊢M",
            ),
        }
    }

    fn datum_rank(&mut self, open: Span) -> Result<usize> {
        let braces = open.to(self.tokens[self.partner[self.at - 1]].span);
        match (&self.numbers()[..], self.eat('}')) {
            (&[Scalar::Int(datum)], Some(_)) if (0..=MAX_RANK as i64).contains(&datum) => Ok(datum as usize),
            (&[Scalar::Int(1..)], Some(_)) => {
                Err(Diagnostic::new(ErrorKind::Limit, braces, format!("this is past the limit of rank {MAX_RANK}")))
            }
            _ => Diagnostic::syntax(
                braces,
                "a datum rank is one whole number, written out, as in {1}; a direct function uses ⍺ or ⍵",
            ),
        }
    }

    fn function_atom(&mut self) -> Result<Function> {
        if !self.starts_function(self.at) {
            let operator = self.previous();
            // A system name that does not exist is the likelier fault, and reading it says so.
            if matches!(self.peek(), Some(TokenKind::System(_))) || self.operands_at(self.at) > 0 {
                self.atom()?;
            }
            return Diagnostic::syntax(operator, "this needs a function on its right");
        }
        self.step()?;
        let token = &self.tokens[self.at];
        if token.is('{') {
            let braces = &self.tokens[self.at..=self.partner[self.at]];
            self.at += braces.len();
            let number = super::direct::body(self.context, braces, Scope::new())?;
            return Ok(Function::new(FunctionKind::Direct(number), token.span.to(self.previous())));
        }
        self.at += 1;
        let kind = match &token.kind {
            TokenKind::Glyph('(') => {
                return self.train().and_then(|train| Ok(Function { span: token.span.to(self.expect(')')?), ..train }));
            }
            TokenKind::Outer => {
                let vector = self.numbers().iter().map(small_integer).collect::<Option<_>>();
                let vector = vector.ok_or_else(|| {
                    Diagnostic::new(ErrorKind::Domain, token.span, "a transpose vector holds whole numbers")
                })?;
                FunctionKind::Outer(self.function_atom()?, vector)
            }
            TokenKind::Glyph('∇') => {
                let inside = self.context.inside.expect("∇ is a function only in braces");
                FunctionKind::Direct(self.context.directs[inside].monadic.unwrap_or(inside))
            }
            TokenKind::Glyph(glyph) => FunctionKind::Primitive(glyph.to_string()),
            TokenKind::Name(name) if let Some(Meaning::Defined(number, _)) = self.context.meaning(name) => {
                FunctionKind::Defined(number)
            }
            TokenKind::Name(name) if let Some(Meaning::Named(number)) = self.context.meaning(name) => {
                FunctionKind::Named(number)
            }
            _ => FunctionKind::Primitive(super::spelling::respell(self.context.source.quote(token.span), false)),
        };
        Ok(Function::new(kind, token.span.to(self.previous())))
    }

    /// Functions side by side, up to the end or a parenthesis. They group in threes from the right.
    pub fn train(&mut self) -> Result<Function> {
        let mut tines = Vec::new();
        while self.peek().is_some() && self.sees(")").is_none() {
            let array = if self.starts_function(self.at) { None } else { Some(self.strand()?) };
            tines.push(match array {
                Some(array) if !self.takes_left_array() => self.as_operand(array),
                array => self.function(array)?,
            });
        }
        let mut train = tines.pop().expect("a train ends in a function");
        if is_array(&train) {
            return Diagnostic::syntax(train.span, "a function must end here, and this is an array");
        }
        while let Some(middle) = tines.pop() {
            if is_array(&middle) {
                return Diagnostic::syntax(
                    train.span,
                    "this needs a value on its right; in a train, only the left tine of a fork may be an array",
                );
            }
            train = match tines.pop() {
                Some(left) => {
                    Function::new(FunctionKind::Fork([left.clone(), middle, train.clone()]), left.span.to(train.span))
                }
                None => Function::new(
                    FunctionKind::Combined(middle.clone(), '⍤', train.clone()),
                    middle.span.to(train.span),
                ),
            };
        }
        Ok(train)
    }
}
