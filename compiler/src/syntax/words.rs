//! The words of a line, for tools that must make what they can of any text. The entry point is [`of_line`].

use super::lexer::{self, Token, TokenKind};
use super::spelling::read;
use crate::source::Span;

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
