//! The bodies of direct functions. The entry point is [`body`].
//!
//! What a name means decides how a statement parses. So a function whose `⍺` defaults to a function
//! is read once for each valence.

use super::Tokens;
use super::ast::{Direct, Statement};
use super::lexer::TokenKind;
use super::parser::{Context, Meaning, Parser, Scope};
use super::statement::{assigned_name, find_bindings, parse, split, split_at};
use crate::source::{Diagnostic, Result};

fn assigns_alpha(tokens: Tokens) -> bool {
    assigned_name(tokens).is_some_and(|name| name.text == "⍺")
}

fn has_alpha(tokens: Tokens) -> bool {
    let mut depth = 0;
    tokens.iter().any(|token| {
        depth += i32::from(token.is('{')) - i32::from(token.is('}'));
        depth == 0 && matches!(&token.kind, TokenKind::Name(name) if name == "⍺")
    })
}

/// Reads a function with its braces, and gives its number. `given` has an operator's own names.
pub fn body(context: &mut Context, braces: Tokens, given: Scope) -> Result<usize> {
    let (span, number) = (braces[0].span.to(braces[braces.len() - 1].span), context.directs.len());
    let (mut statements, is_copy) = (split(&braces[1..braces.len() - 1]), !given.is_empty());
    if !read(context, Direct { span, is_copy, ..Direct::default() }, &statements, given.clone())? {
        return Ok(number);
    }
    context.charge(braces)?;
    statements.retain(|tokens| !assigns_alpha(tokens));
    let (mark, twin) = (context.mark(), context.directs.len());
    let dyadic = Direct { span, is_copy: true, monadic: Some(number), ..Direct::default() };
    let outcome = read(context, dyadic, &statements, given).inspect_err(|_| context.rewind(mark));
    (context.directs[number].dyadic, context.directs[number].is_copy) = (Some(outcome.map(|_| twin)), true);
    Ok(number)
}

/// Adds the function, and says whether its `⍺` names a function.
fn read(context: &mut Context, direct: Direct, statements: &[Tokens], mut given: Scope) -> Result<bool> {
    let (number, depth) = (context.directs.len(), context.scopes.len());
    let parent = context.inside.replace(number);
    context.directs.push(Direct { parent, uses_alpha: statements.iter().any(|tokens| has_alpha(tokens)), ..direct });
    given.insert("⍺".to_string(), Meaning::Array);
    context.scopes.extend([given, Scope::new()]);
    let outcome = read_statements(context, statements);
    let alpha_is_function = context.meaning("⍺") != Some(Meaning::Array);
    context.scopes.truncate(depth);
    context.inside = parent;
    context.directs[number].statements = outcome?;
    Ok(alpha_is_function)
}

fn read_statements(context: &mut Context, statements: &[Tokens]) -> Result<Vec<Statement>> {
    find_bindings(context, &[(Scope::new(), statements.iter().map(|tokens| tokens.to_vec()).collect())])?;
    for name in statements.iter().filter_map(|tokens| assigned_name(tokens)) {
        context.scopes.last_mut().expect("a scope").entry(name.text).or_insert(Meaning::Array);
    }
    statements.iter().map(|tokens| direct_statement(tokens, context)).collect()
}

fn direct_statement(tokens: Tokens, context: &mut Context) -> Result<Statement> {
    let alpha_is_array = context.meaning("⍺") == Some(Meaning::Array);
    let mut whole = |tokens: Tokens| {
        Parser::new(tokens, context).and_then(|mut parser| parser.expression().and_then(|value| parser.finish(value)))
    };
    match split_at(tokens, ':').collect::<Vec<_>>()[..] {
        [_] if assigns_alpha(tokens) && alpha_is_array => whole(&tokens[2..]).map(Statement::Default),
        [_] => parse(tokens, context),
        [condition @ [_, ..], value @ [_, ..]] => {
            Ok(Statement::Guard { condition: whole(condition)?, value: whole(value)? })
        }
        [numbers @ [_, ..], [], value @ [_, ..]] => {
            Ok(Statement::ErrorGuard { numbers: whole(numbers)?, value: whole(value)? })
        }
        [[], ..] => {
            Diagnostic::syntax(tokens[0].span, "a direct function has no keywords; use a guard, CONDITION:VALUE")
        }
        [first, ..] => Diagnostic::syntax(tokens[first.len()].span, "a guard reads CONDITION:VALUE, with one colon"),
        [] => unreachable!("a split has a part"),
    }
}
