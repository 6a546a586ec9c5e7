//! Statements: branches, keywords, the naming of functions, and the bodies of direct functions.

use super::Tokens;
use super::ast::{Binding, Direct, FunctionKind, Keyword, Name, Statement};
use super::lexer::{Token, TokenKind};
use super::parser::{Context, Meaning, Parser, Scope};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::language::scalar::Scalar;

/// All that may follow a colon. No other word is read as a keyword.
pub const KEYWORDS: &str = "If ElseIf Else AndIf OrIf EndIf Select Case CaseList EndSelect While EndWhile Repeat Until EndRepeat \
    For In EndFor Trap EndTrap End Leave Continue Return Include";

/// Cuts tokens at a glyph, where no braces are open.
fn split_at(tokens: Tokens, glyph: char) -> impl Iterator<Item = Tokens> {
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
            let is_function = Parser::new(tokens, context).is_ok_and(|parser| parser.ends_function(tokens.len() - 1));
            context.scopes.pop();
            if !is_function {
                left.push((scope, name, tokens));
                continue;
            }
            if scope.contains_key(&name.text) || name.text.starts_with(['⍺', '⍵']) {
                return Diagnostic::syntax(
                    name.span,
                    format!("{} is an array here, so it cannot name a function", name.text),
                );
            }
            if context
                .scopes
                .last_mut()
                .expect("a scope")
                .insert(name.text.clone(), Meaning::Named(context.bindings.len()))
                .is_some()
            {
                return Diagnostic::syntax(
                    name.span,
                    format!("{} already names a function, and a name is bound only once", name.text),
                );
            }
            context.bindings.push(None);
        }
        pending = left;
        if pending.len() == before {
            return Ok(());
        }
    }
}

pub fn parse(tokens: Tokens, context: &mut Context) -> Result<Statement> {
    let mut parser = Parser::new(tokens, context)?;
    let name = assigned_name(tokens).filter(|_| parser.ends_function(tokens.len() - 1));
    let statement = match name.and_then(|name| Some((parser.context.meaning(&name.text)?, name))) {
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
            "trap" if self.numbers() == [Scalar::Int(0)] => Keyword::Trap,
            "trap" => return Diagnostic::syntax(span, "errors have no numbers; write :Trap 0, and look at ⎕EM"),
            "leave" => Keyword::Leave,
            "continue" => Keyword::Continue,
            "return" => Keyword::Return,
            "include" => {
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
                        "the keywords are :If :Select :While :Repeat :For :Trap, their :End forms, :ElseIf :Else :AndIf :OrIf :Case :CaseList :Until :Leave :Continue :Return and :Include",
                    );
                }
            },
        };
        Ok(Statement::Control(span, keyword))
    }

    /// The direct function whose opening brace comes next. Gives its number.
    pub fn direct(&mut self) -> Result<usize> {
        let (open, close, number) = (self.at, self.partner[self.at], self.context.directs.len());
        let (statements, span) =
            (split(&self.tokens[open + 1..close]), self.tokens[open].span.to(self.tokens[close].span));
        let parent = self.context.inside.replace(number);
        self.context.directs.push(Direct { span, parent, ..Direct::default() });
        self.context.scopes.push(Scope::new());
        find_bindings(self.context, &[(Scope::new(), statements.iter().map(|tokens| tokens.to_vec()).collect())])?;
        for name in statements.iter().filter_map(|tokens| assigned_name(tokens)) {
            self.context.scopes.last_mut().expect("a scope").entry(name.text).or_insert(Meaning::Array);
        }
        self.context.directs[number].statements =
            statements.into_iter().map(|tokens| direct_statement(tokens, self.context)).collect::<Result<_>>()?;
        self.context.scopes.pop();
        (self.context.inside, self.at) = (parent, close + 1);
        Ok(number)
    }
}

fn direct_statement(tokens: Tokens, context: &mut Context) -> Result<Statement> {
    let mut whole = |tokens: Tokens| {
        Parser::new(tokens, context).and_then(|mut parser| parser.expression().and_then(|value| parser.finish(value)))
    };
    match split_at(tokens, ':').collect::<Vec<_>>()[..] {
        [_] if assigned_name(tokens).is_some_and(|name| name.text == "⍺") => {
            whole(&tokens[2..]).map(Statement::Default)
        }
        [_] => parse(tokens, context),
        [condition @ [_, ..], value @ [_, ..]] => {
            Ok(Statement::Guard { condition: whole(condition)?, value: whole(value)? })
        }
        [[Token { kind: TokenKind::Number(Scalar::Int(0)), .. }], [], value @ [_, ..]] => {
            whole(value).map(Statement::ErrorGuard)
        }
        [[first, ..], [], [_, ..]] => {
            Diagnostic::syntax(first.span, "errors have no numbers; write 0::VALUE, and look at ⎕EM")
        }
        [[], ..] => {
            Diagnostic::syntax(tokens[0].span, "a direct function has no keywords; use a guard, CONDITION:VALUE")
        }
        [first, ..] => Diagnostic::syntax(tokens[first.len()].span, "a guard reads CONDITION:VALUE, with one colon"),
        [] => unreachable!("a split has a part"),
    }
}
