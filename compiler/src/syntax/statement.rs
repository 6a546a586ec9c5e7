//! Statements: branches, keywords, and the naming of functions and operators.

use super::Tokens;
use super::ast::{Binding, Function, FunctionKind, Keyword, Name, Statement};
use super::lexer::{Token, TokenKind};
use super::parser::{Context, Meaning, Parser, Scope};
use crate::source::{Diagnostic, Result, Span};

/// All that may follow a colon. No other word is read as a keyword.
pub const KEYWORDS: &str = "If ElseIf Else AndIf OrIf EndIf Select Case CaseList EndSelect While EndWhile Repeat Until EndRepeat \
    For In EndFor Trap EndTrap End Leave Continue Return Include Import As";

/// Cuts tokens at a glyph, where no braces are open.
pub fn split_at(tokens: Tokens, glyph: char) -> impl Iterator<Item = Tokens> {
    let mut open = 0_usize;
    tokens.split(move |token| {
        open = (open + usize::from(token.is('{'))).saturating_sub(token.is('}').into());
        open == 0 && token.is(glyph)
    })
}

pub fn split(tokens: Tokens) -> Vec<Tokens> {
    split_at(tokens, '⋄').filter(|tokens| !tokens.is_empty()).collect()
}

/// The name in `NAME←…`.
pub fn assigned_name(tokens: Tokens) -> Option<Name> {
    let [Token { kind: TokenKind::Name(text), span }, arrow, _, ..] = tokens else { return None };
    arrow.is('←').then(|| Name { text: text.clone(), span: *span })
}

/// Adds to the innermost scope the names that these statements give to functions. Each group of
/// them has a scope of its own as well.
pub fn find_bindings(context: &mut Context, groups: &[(Scope, Vec<Vec<Token>>)]) -> Result<()> {
    let mut pending: Vec<(&Scope, Name, Tokens)> = groups
        .iter()
        .flat_map(|(scope, statements)| {
            statements.iter().filter_map(move |tokens| Some((scope, assigned_name(tokens)?, &tokens[..])))
        })
        .collect();
    // A name can be bound to a name that is only found to be a function later.
    loop {
        let (before, mut left) = (pending.len(), Vec::new());
        for (scope, name, tokens) in pending {
            context.scopes.push(scope.clone());
            let (operands, is_function) = Parser::new(tokens, context)
                .map_or((0, false), |parser| (parser.names_operator(), parser.ends_function(tokens.len() - 1)));
            context.scopes.pop();
            if operands == 0 && !is_function {
                left.push((scope, name, tokens));
                continue;
            }
            let is_default = name.text == "⍺" && context.inside.is_some() && operands == 0;
            if scope.contains_key(&name.text) || (name.text.starts_with(['⍺', '⍵']) && !is_default) {
                return Diagnostic::syntax(
                    name.span,
                    format!("{} is an array here, so it cannot name a function", name.text),
                );
            }
            let meaning = if operands > 0 {
                Meaning::Operator(context.define_operator(Some(&name), &tokens[2..], operands, scope))
            } else {
                context.bindings.push(None);
                Meaning::Named(context.bindings.len() - 1)
            };
            if context.scopes.last_mut().expect("a scope").insert(name.text.clone(), meaning).is_some() {
                return Diagnostic::syntax(
                    name.span,
                    format!("{} already names a function, and a name is bound only once", name.text),
                );
            }
        }
        pending = left;
        if pending.len() == before {
            return Ok(());
        }
    }
}

pub fn parse(tokens: Tokens, context: &mut Context) -> Result<Statement> {
    let mut parser = Parser::new(tokens, context)?;
    let name = assigned_name(tokens).filter(|_| parser.names_operator() > 0 || parser.ends_function(tokens.len() - 1));
    let statement = match name.and_then(|name| Some((parser.context.meaning(&name.text)?, name))) {
        Some((Meaning::Operator(operator), name)) => {
            let function = Function::new(FunctionKind::Operator, tokens[2].span.to(tokens[tokens.len() - 1].span));
            if context.inside.is_none() {
                context.check_operator(operator, function.span)?;
            }
            context.bindings.push(Some(Binding { name, function }));
            return Ok(Statement::Bind(context.bindings.len() - 1));
        }
        Some((Meaning::Named(number), name)) => {
            parser.at = 2;
            parser.naming = parser.context.inside.is_none().then(|| name.text.clone());
            let function = parser.train()?;
            if let FunctionKind::Direct(direct) = *function.kind {
                parser.context.directs[direct].name.get_or_insert_with(|| name.text.clone());
            }
            parser.context.bindings[number] = Some(Binding { name, function });
            Statement::Bind(number)
        }
        _ if let Some(colon) = parser.eat(':') => parser.keyword(colon)?,
        _ if parser.context.inside.is_none()
            && let Some(arrow) = parser.eat('→') =>
        {
            Statement::Branch { arrow, target: (tokens.len() > 1).then(|| parser.expression()).transpose()? }
        }
        _ => Statement::Expression(parser.expression()?),
    };
    parser.finish(statement)
}

impl Parser<'_, '_> {
    fn word(&mut self) -> Option<Name> {
        let TokenKind::Name(text) = self.peek()? else { return None };
        Some(Name { text: text.clone(), span: self.advance() })
    }

    fn keyword(&mut self, colon: Span) -> Result<Statement> {
        let is_listed = |word: &Name| KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(&word.text));
        let word = self.word().filter(is_listed).map(|word| word.text.to_ascii_lowercase()).unwrap_or_default();
        let span = colon.to(self.previous());
        let keyword = match word.as_str() {
            "if" => Keyword::If(self.expression()?),
            "elseif" => Keyword::ElseIf(self.expression()?),
            "else" => Keyword::Else,
            "andif" => Keyword::AndIf(self.expression()?),
            "orif" => Keyword::OrIf(self.expression()?),
            "select" => Keyword::Select(self.expression()?),
            "case" => Keyword::Case(self.expression()?),
            "caselist" => Keyword::CaseList(self.expression()?),
            "repeat" => Keyword::Repeat,
            "until" => Keyword::Until(self.expression()?),
            "while" => Keyword::While(self.expression()?),
            "for" => {
                let in_parentheses = self.eat('(').is_some();
                let names: Vec<Name> = std::iter::from_fn(|| self.word()).collect();
                let has_in = (!in_parentheses || self.eat(')').is_some())
                    && self.eat(':').and_then(|_| self.word()).is_some_and(|word| word.text.eq_ignore_ascii_case("in"));
                if names.is_empty() || !has_in {
                    return Diagnostic::syntax(span, "this reads :For NAME :In ARRAY");
                }
                names.iter().try_for_each(|name| self.check_assignable(name))?;
                Keyword::For(names, self.expression()?)
            }
            "trap" if self.peek().is_none() => {
                return Diagnostic::syntax(span, "this needs the errors' numbers, or 0 for all");
            }
            "trap" => Keyword::Trap(self.expression()?),
            "leave" => Keyword::Leave,
            "continue" => Keyword::Continue,
            "return" => Keyword::Return,
            "include" | "import" => {
                self.at = self.tokens.len();
                Keyword::Include(self.context.source.included(span)?)
            }
            _ => match ["", "If", "Select", "While", "Repeat", "For", "Trap"]
                .into_iter()
                .find(|name| word.strip_prefix("end").is_some_and(|rest| rest.eq_ignore_ascii_case(name)))
            {
                Some(name) => Keyword::End(name),
                None => {
                    return Diagnostic::syntax(
                        span,
                        "the keywords are :If :Select :While :Repeat :For :Trap, their :End forms, :ElseIf :Else :AndIf :OrIf :Case :CaseList :Until :Leave :Continue :Return :Include and :Import",
                    );
                }
            },
        };
        Ok(Statement::Control(span, keyword))
    }
}
