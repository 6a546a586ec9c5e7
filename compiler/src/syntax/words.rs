//! The words of a line, for tools that must make what they can of any text. The entry points are [`of_line`]
//! and [`mark_records`].

use super::lexer::{self, Token, TokenKind};
use super::spelling::read;
use crate::source::Span;
use std::ops::Range;

/// After this many pieces that cannot be read, the rest of a line is passed over.
const MAX_FAULTS: usize = 8;
const PUNCTUATION: &str = "()[]{};:←→∇⋄⎕⍞⍬";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Text,
    Comment,
    /// With its colon.
    Keyword,
    /// In glyphs, however it is spelled.
    Name(String),
    /// The name before a colon in a record. Only [`mark_records`] finds these.
    Field,
    System(String),
    Function(char),
    Operator(char),
    Punctuation(char),
    Unreadable,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub sort: Sort,
    pub span: Span,
}

/// Of the line that starts at a byte.
pub fn of_line(text: &str, start: usize) -> Vec<Word> {
    let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let (mut words, mut at) = (Vec::new(), start);
    for _ in 0..MAX_FAULTS {
        let fault = match lexer::lines(&text[..end], at) {
            Ok(lines) => {
                lines.into_iter().flatten().for_each(|token| add(&mut words, token));
                words.extend(comment(&text[..end], words.last().map_or(start, |last| last.span.end as usize)));
                break;
            }
            Err(fault) => fault.span,
        };
        let before = lexer::readable_lines(&text[..fault.start as usize], at);
        before.into_iter().flatten().for_each(|token| add(&mut words, token));
        words.push(Word { sort: Sort::Unreadable, span: fault });
        at = fault.end as usize;
    }
    words
}

/// After a line's last token there is only a comment, or a line number and a comment.
fn comment(text: &str, from: usize) -> Option<Word> {
    let starts_one = |&at: &usize| matches!(read(&text[at..]), Some(('⍝' | '#', _)));
    let start = text[from..].char_indices().map(|(at, _)| from + at).find(starts_one)?;
    Some(Word { sort: Sort::Comment, span: Span { start: start as u32, end: text.len() as u32 } })
}

fn add(words: &mut Vec<Word>, Token { kind, span }: Token) {
    let sort = match kind {
        TokenKind::Name(name) if follows_a_keywords_colon(words, &name) => {
            let colon = words.pop().expect("there is a colon");
            return words.push(Word { sort: Sort::Keyword, span: colon.span.to(span) });
        }
        TokenKind::Number(_) => Sort::Number,
        TokenKind::Text { .. } => Sort::Text,
        TokenKind::Name(name) => Sort::Name(name),
        TokenKind::System(name) => Sort::System(name),
        TokenKind::Label { .. } | TokenKind::NoLabel => unreachable!("a line's own tokens have no labels"),
        TokenKind::Outer => Sort::Operator('∘'),
        TokenKind::Glyph(glyph) if PUNCTUATION.contains(glyph) => Sort::Punctuation(glyph),
        TokenKind::Glyph(glyph) if lexer::is_function(glyph) => Sort::Function(glyph),
        TokenKind::Glyph(glyph) => Sort::Operator(glyph),
    };
    words.push(Word { sort, span });
}

fn follows_a_keywords_colon(words: &[Word], name: &str) -> bool {
    let Some((Word { sort: Sort::Punctuation(':'), .. }, before)) = words.split_last() else { return false };
    let mut statement = before.iter().rev().take_while(|word| word.sort != Sort::Punctuation('⋄'));
    match before.last().map(|word| &word.sort) {
        None | Some(Sort::Punctuation('⋄')) => true,
        // After a label.
        Some(Sort::Punctuation(':')) => matches!(before, [Word { sort: Sort::Name(_), .. }, _]),
        _ => {
            ["in", "as"].iter().any(|word| name.eq_ignore_ascii_case(word))
                && statement.any(|word| word.sort == Sort::Keyword)
        }
    }
}

/// A record as it is written, by the numbers of its words.
pub struct Record {
    pub opener: usize,
    pub closer: Option<usize>,
    pub fields: Vec<usize>,
}

/// Gives the records of a file, and makes the names of their fields [`Sort::Field`]. A record may span lines, so this
/// takes all the words, and for each line the numbers of those that are no comment.
pub fn mark_records(words: &mut [Word], lines: &[Range<usize>]) -> Vec<Record> {
    let mut records: Vec<Record> = Vec::new();
    // Each open bracket, with the number of its record if it has one.
    let mut open: Vec<(usize, Option<usize>)> = Vec::new();
    let mut is_first = false;
    for line in lines {
        let mut starts_a_field = true;
        for at in line.clone() {
            let colon = colon_of_field(&words[at..line.end]).filter(|_| starts_a_field || is_first);
            if let (Some(colon), Some((opener, number))) = (colon, open.last_mut()) {
                if is_first {
                    *number = Some(records.len());
                    records.push(Record { opener: *opener, closer: None, fields: Vec::new() });
                }
                if let Some(number) = *number {
                    records[number].fields.push(at);
                    words[at].sort = Sort::Field;
                    words[at + 1..at + colon].iter_mut().for_each(|mark| mark.sort = Sort::Punctuation('?'));
                }
            }
            let mark = if let Sort::Punctuation(mark) = words[at].sort { mark } else { ' ' };
            (starts_a_field, is_first) = (mark == '⋄', mark == '(' || (mark == '⋄' && is_first));
            match mark {
                '(' | '[' | '{' => open.push((at, None)),
                ')' | ']' | '}' => {
                    if let Some((_, Some(number))) = open.pop() {
                        records[number].closer = (mark == ')').then_some(at);
                    }
                }
                _ => {}
            }
        }
    }
    records
}

/// The place of the colon, if the words start with `a:` or `a?:`.
fn colon_of_field(words: &[Word]) -> Option<usize> {
    let colon = 1 + usize::from(words.get(1)?.sort == Sort::Function('?'));
    (matches!(words[0].sort, Sort::Name(_) | Sort::Text) && words.get(colon)?.sort == Sort::Punctuation(':'))
        .then_some(colon)
}

/// Whether a word is a dot after what may be a record or a module. After a function, it makes an inner product.
pub fn may_select(words: &[Word], at: usize) -> bool {
    words[at].sort == Sort::Operator('.')
        && matches!(words[..at].last().map(|word| &word.sort), Some(Sort::Name(_) | Sort::Punctuation(')' | ']')))
}

fn only_token(text: &str) -> Option<TokenKind> {
    let [token] = <[Token; 1]>::try_from(lexer::lines(text, 0).ok()?.concat()).ok()?;
    Some(token.kind)
}

/// The name of a field, from a word that is a name or a text.
pub fn spelled_name(word: &str) -> String {
    match only_token(word) {
        Some(TokenKind::Name(name) | TokenKind::Text { text: name, .. }) => name,
        _ => word.to_string(),
    }
}

/// The word for a field: its name, in quotes if it needs them.
pub fn field_word(name: &str) -> String {
    let is_bare = only_token(name) == Some(TokenKind::Name(name.to_string())) && !name.starts_with(['⍺', '⍵']);
    if is_bare { name.to_string() } else { format!("'{}'", name.replace('\'', "''")) }
}
