//! What the REPL needs to know of text before it can be parsed: whether it is finished, which
//! names it may define, and which it mentions.

use super::lexer::{self, Token, TokenKind};
use super::{header, labels, statement, without_label};
use std::collections::BTreeSet;
use std::ops::Range;

/// A definition with a header, or a statement `NAME←…`, which may name an array or a function.
pub struct Naming {
    pub name: String,
    pub has_header: bool,
    pub bytes: Range<usize>,
    pub mentions: BTreeSet<String>,
    /// It needs the name's old meaning, as `N←N+1` does.
    pub uses_itself: bool,
}

#[derive(Default)]
pub struct Outline {
    pub namings: Vec<Naming>,
    pub mentions: BTreeSet<String>,
    /// A definition, a brace, a record or a control structure is open at the end.
    pub is_unfinished: bool,
}

fn names(tokens: &[Token]) -> impl Iterator<Item = String> {
    tokens.iter().filter_map(|token| if let TokenKind::Name(name) = &token.kind { Some(name.clone()) } else { None })
}

fn extent(tokens: &[Token]) -> Range<usize> {
    tokens[0].span.start as usize..tokens[tokens.len() - 1].span.end as usize
}

/// How a statement changes the number of open control structures.
fn nesting(tokens: &[Token]) -> isize {
    let [colon, Token { kind: TokenKind::Name(word), .. }, ..] = tokens else { return 0 };
    match word.to_ascii_lowercase().as_str() {
        _ if !colon.is(':') => 0,
        "if" | "select" | "while" | "repeat" | "for" | "trap" => 1,
        "until" => -1,
        word => -isize::from(word.starts_with("end")),
    }
}

/// Of the file that starts at a byte and runs to the end. What cannot be read is left for the parser to report.
pub fn outline(text: &str, start: usize) -> Outline {
    let mut lines = lexer::readable_lines(text, start);
    let (mut outline, mut open, mut structures) = (Outline::default(), None::<Naming>, 0);
    outline.is_unfinished = lines.iter().any(|tokens| labels::is_open(tokens));
    lines.iter_mut().for_each(labels::join);
    for tokens in &lines {
        outline.mentions.extend(names(tokens));
        let count = |glyph| tokens.iter().filter(|token| token.is(glyph)).count();
        outline.is_unfinished = outline.is_unfinished || count('{') > count('}');
        match (tokens.split_first().filter(|(first, _)| first.is('∇')), &mut open) {
            (Some(_), Some(definition)) => {
                definition.bytes.end = extent(tokens).end;
                outline.namings.extend(open.take());
            }
            (Some((_, [])), None) => {}
            (Some((del, rest)), None) => {
                let name = header::parse(del.span, rest).map(|header| header.name.text).unwrap_or_default();
                let mentions = BTreeSet::new();
                open = Some(Naming { name, has_header: true, bytes: extent(tokens), mentions, uses_itself: false });
            }
            (None, Some(definition)) => definition.mentions.extend(names(tokens)),
            (None, None) => {
                for tokens in statement::split(without_label(tokens).1) {
                    structures += nesting(tokens);
                    outline.namings.extend(statement::assigned_name(tokens).map(|name| Naming {
                        uses_itself: count('{') == 0 && names(&tokens[1..]).any(|other| other == name.text),
                        name: name.text,
                        has_header: false,
                        bytes: extent(tokens),
                        mentions: names(tokens).collect(),
                    }));
                }
            }
        }
    }
    outline.is_unfinished |= open.is_some() || structures > 0;
    outline
}
