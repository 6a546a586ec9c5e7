//! Text to a tree, with spans. The entry point is [`parse`].

pub mod ast;
mod direct;
mod expression;
mod foreign;
mod function;
mod header;
mod includes;
mod labels;
mod lexer;
mod modules;
mod operator;
pub mod outline;
mod parser;
pub mod print;
mod record;
pub mod spelling;
mod statement;
pub mod unpacking;
pub mod words;

pub use statement::KEYWORDS;

use crate::goal::Goal;
use crate::source::{Diagnostic, Result, Source, Span};
use ast::{Definition, Line, Name, Program};
use carrier_runtime::language::error::ErrorKind;
use lexer::{Token, TokenKind};
use parser::{Context, Meaning, Scope};

/// Spans are 32 bits wide, and the source is part of the executable.
const MAX_SOURCE: usize = 64 << 20;

pub const NOT_OWN: &str = "this is a module's name, which only that module can assign";

/// `⍳` on major cells of any rank. Only the standard module has it.
pub const CELL_INDEX: &str = "⎕CELLINDEX";

/// The tokens of one line.
type Tokens<'a> = &'a [Token];

/// How the hidden names start under which a named function keeps its array operands.
pub fn kept_operand(function: &str) -> String {
    format!("operand of {function} ")
}

pub fn is_kept_operand(name: &str) -> bool {
    name.starts_with("operand of ")
}

/// A file's own lines, with those of its definitions left empty, after those are added to the lists.
fn separate<'a>(
    lines: &'a [Vec<Token>],
    definitions: &mut Vec<Definition>,
    bodies: &mut Vec<Vec<Tokens<'a>>>,
) -> Result<Vec<Tokens<'a>>> {
    let (mut top, mut open) = (Vec::new(), false);
    for tokens in lines {
        top.push(&tokens[..0]);
        match (tokens.split_first().filter(|(first, _)| first.is('∇')), open) {
            (Some((_, [])), true) => open = false,
            (Some((del, [])), false) => return Diagnostic::syntax(del.span, "this ∇ closes no definition"),
            (Some(_), true) => break,
            (Some((del, rest)), false) => {
                definitions.push(Definition { header: header::parse(del.span, rest)?, lines: Vec::new() });
                bodies.push(Vec::new());
                open = true;
            }
            (None, true) => bodies.last_mut().expect("a definition is open").push(tokens),
            (None, false) => *top.last_mut().expect("a line was added") = tokens,
        }
    }
    match definitions.last().map(|definition| &definition.header.name).filter(|_| open) {
        Some(name) => Diagnostic::syntax(
            name.span,
            format!("the definition of {} needs a line with only ∇ to close it", name.text),
        ),
        None => Ok(top),
    }
}

pub fn parse(source: &Source) -> Result<Program> {
    parse_for(source, &Goal::Executable)
}

pub fn parse_for(source: &Source, goal: &Goal) -> Result<Program> {
    if source.text.len() > MAX_SOURCE {
        return Err(Diagnostic::new(ErrorKind::Limit, Span::default(), "the source is past the limit of 64 MB"));
    }
    let mut files = source
        .files
        .iter()
        .map(|file| lexer::lines(&source.text[..file.bytes.end], file.bytes.start))
        .collect::<Result<Vec<_>>>()?;
    files.iter_mut().flatten().for_each(labels::join);
    modules::qualify(source, &mut files)?;

    // Functions are visible throughout the program, so all their names are found first.
    let (mut bodies, mut definitions) = (Vec::new(), Vec::new());
    let tops = files.iter().map(|lines| separate(lines, &mut definitions, &mut bodies)).collect::<Result<Vec<_>>>()?;
    let mut bodies: Vec<Vec<Vec<Token>>> =
        bodies.iter().map(|body| body.iter().map(|line| line.to_vec()).collect()).collect();
    let mut unpackings = Vec::new();
    for (definition, body) in definitions.iter_mut().zip(&mut bodies).filter(|_| matches!(goal, Goal::Library(_))) {
        unpackings.push(unpacking::unpack_dotted(&mut definition.header, body)?);
    }
    let bodies: Vec<Vec<Tokens>> = bodies.iter().map(|body| body.iter().map(Vec::as_slice).collect()).collect();
    let mut context = Context::new(source);
    for (number, Definition { header, .. }) in definitions.iter().enumerate() {
        if context.scopes[0].insert(header.name.text.clone(), Meaning::Defined(number, header.valence())).is_some() {
            return Diagnostic::syntax(header.name.span, format!("{} is defined twice", header.name.text));
        }
    }
    let hidden = |definition: &Definition| -> Scope {
        definition.header.names().map(|name| (name.text.clone(), Meaning::Array)).collect()
    };
    let scopes: Vec<Scope> = tops.iter().map(|_| Scope::new()).chain(definitions.iter().map(hidden)).collect();
    let statements = |lines: &Vec<Tokens<'_>>| {
        lines.iter().flat_map(|tokens| statement::split(without_label(tokens).1)).map(<[Token]>::to_vec).collect()
    };
    let groups: Vec<(Scope, Vec<Vec<Token>>)> =
        scopes.iter().cloned().zip(tops.iter().chain(&bodies).map(statements)).collect();
    statement::find_bindings(&mut context, &groups)?;

    let mut parsed = Vec::new();
    for (number, (scope, lines)) in scopes.into_iter().zip(tops.iter().chain(&bodies)).enumerate() {
        context.scopes.push(scope);
        let lines = lines.iter().map(|tokens| parse_line(tokens, &mut context)).collect::<Result<Vec<Line>>>();
        let name = number.checked_sub(tops.len()).map(|number| definitions[number].header.name.text.as_str());
        parsed.push(lines.map_err(|error| if let Some(name) = name { error.inside(name) } else { error })?);
        context.scopes.pop();
    }
    definitions.iter_mut().zip(parsed.split_off(tops.len())).for_each(|(definition, lines)| definition.lines = lines);
    for (definition, statements) in definitions.iter_mut().zip(unpackings).filter(|(_, added)| !added.is_empty()) {
        definition.lines[0].statements.splice(..0, statements);
    }
    let bindings =
        context.bindings.into_iter().map(|binding| binding.expect("every binding that was found is parsed")).collect();
    Ok(Program { files: parsed, definitions, directs: context.directs, bindings })
}

fn without_label(tokens: Tokens) -> (Option<Name>, Tokens) {
    match tokens {
        [Token { kind: TokenKind::Name(text), span }, colon, rest @ ..] if colon.is(':') => {
            (Some(Name { text: text.clone(), span: *span }), rest)
        }
        _ => (None, tokens),
    }
}

fn parse_line(tokens: Tokens, context: &mut Context) -> Result<Line> {
    let (label, tokens) = without_label(tokens);
    if let Some(label) = label.as_ref().filter(|label| context.meaning(&label.text).is_some()) {
        return Diagnostic::syntax(
            label.span,
            format!("{} cannot be a label: a function or a header already has the name", label.text),
        );
    }
    Ok(Line {
        label,
        statements: statement::split(tokens)
            .into_iter()
            .map(|tokens| statement::parse(tokens, context))
            .collect::<Result<_>>()?,
    })
}
