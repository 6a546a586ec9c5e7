//! Text to the tokens of each line. The entry point is [`lines`].

use super::labels;
use super::spelling::{self, LOOK_ALIKES};
use crate::source::{Diagnostic, Result, Span};
use carrier_runtime::language::numeral::parse_number;
use carrier_runtime::language::primitive::TABLE;
use carrier_runtime::language::scalar::Scalar;
use std::collections::BTreeSet;
use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    Number(Scalar),
    /// `vector` is false for one character in single quotes.
    Text {
        text: String,
        vector: bool,
    },
    Name(String),
    /// `⎕` and a name.
    System(String),
    /// `∘.`
    Outer,
    /// The name of a record's field, with its colon.
    Label {
        name: String,
        is_optional: bool,
    },
    /// Stands where a record's field lacks one.
    NoLabel,
    Glyph(char),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl Token {
    pub fn is(&self, glyph: char) -> bool {
        self.kind == TokenKind::Glyph(glyph)
    }
}

const PUNCTUATION: &str = "()[]{};:←→∇⋄.⎕⍞⍬¨⍨⌸∘⍤⍥⍣⍛@⌺";
/// The functions that are lowered to others, and so are not in the table of primitives.
pub const LOWERED: &str = "⊢⊣⊖⌿⍀";

pub fn is_function(glyph: char) -> bool {
    static GLYPHS: LazyLock<BTreeSet<char>> =
        LazyLock::new(|| TABLE.iter().filter_map(|row| row.glyph.chars().next()).chain(LOWERED.chars()).collect());
    GLYPHS.contains(&glyph)
}

/// The lines of the file that starts at a byte and runs to the end. While braces or a record's parentheses
/// are open, lines join the one that they opened on, and are left empty.
pub fn lines(text: &str, start: usize) -> Result<Vec<Vec<Token>>> {
    read_lines(text, start, Err)
}

/// The same, with no tokens for a line that has an error.
pub fn readable_lines(text: &str, start: usize) -> Vec<Vec<Token>> {
    read_lines(text, start, |_| Ok(Vec::new())).unwrap_or_default()
}

fn read_lines(text: &str, mut start: usize, on_error: fn(Diagnostic) -> Result<Vec<Token>>) -> Result<Vec<Vec<Token>>> {
    let (mut lines, mut open_braces, mut first) = (Vec::<Vec<Token>>::new(), 0_usize, 0);
    for line in text[start..].split('\n') {
        let tokens = Lexer { text: &text[..start + line.len()], at: start }.tokens().or_else(on_error)?;
        lines.push(Vec::new());
        if open_braces == 0 && !labels::is_open(&lines[first]) {
            first = lines.len() - 1;
        } else {
            lines[first]
                .push(Token { kind: TokenKind::Glyph('⋄'), span: Span { start: start as u32, end: start as u32 } });
        }
        open_braces = tokens
            .iter()
            .fold(open_braces, |open, token| (open + usize::from(token.is('{'))).saturating_sub(token.is('}').into()));
        lines[first].extend(tokens);
        start += line.len() + 1;
    }
    lines.iter_mut().for_each(super::operator::join_dels);
    Ok(lines)
}

fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || matches!(c, '_' | '∆' | '⍙')
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit()
}

struct Lexer<'a> {
    /// The source up to the end of the current line.
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character of code, however it is spelled.
    fn peek(&self) -> Option<char> {
        spelling::read(self.rest()).map(|(c, _)| c)
    }

    fn next(&mut self) -> Option<char> {
        spelling::read(self.rest()).inspect(|(_, len)| self.at += len).map(|(c, _)| c)
    }

    fn next_in_quotes(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.next().is_some()
    }

    fn skip(&mut self, test: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&test) {
            self.next();
        }
    }

    /// The code from a place to here, in glyphs.
    fn since(&self, start: usize) -> String {
        let code = &self.text[start..self.at];
        if code.contains('`') { spelling::respell(code, false) } else { code.to_string() }
    }

    fn span_from(&self, start: usize) -> Span {
        Span { start: start as u32, end: self.at as u32 }
    }

    fn tokens(mut self) -> Result<Vec<Token>> {
        self.skip_line_number();
        let mut tokens = Vec::new();
        loop {
            self.skip(char::is_whitespace);
            let start = self.at;
            let kind = match self.next() {
                None | Some('⍝' | '#') => return Ok(tokens),
                Some(first) => self.token(first, start)?,
            };
            tokens.push(Token { kind, span: self.span_from(start) });
        }
    }

    fn skip_line_number(&mut self) {
        if let Some((number, after)) = self.rest().trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'))
            && !number.is_empty()
            && number.bytes().all(|byte| byte.is_ascii_digit())
        {
            self.at = self.text.len() - after.len();
        }
    }

    fn token(&mut self, first: char, start: usize) -> Result<TokenKind> {
        let digit_follows = self.rest().starts_with(|c: char| c.is_ascii_digit());
        Ok(match first {
            '0'..='9' | '¯' => self.number(start)?,
            '.' if digit_follows => self.number(start)?,
            '\'' | '"' => self.quoted(first, start)?,
            '⍺' | '⍵' if self.eat(first) => TokenKind::Name(self.since(start)),
            '⍺' | '⍵' => TokenKind::Name(first.to_string()),
            '∘' if self.eat('.') => TokenKind::Outer,
            '⎕' if self.peek().is_some_and(starts_name) => {
                self.skip(continues_name);
                TokenKind::System(self.since(start))
            }
            _ if starts_name(first) => {
                self.skip(continues_name);
                TokenKind::Name(self.since(start))
            }
            _ => {
                let glyph = LOOK_ALIKES.iter().find(|(alike, _)| *alike == first).map_or(first, |&(_, glyph)| glyph);
                if !is_function(glyph) && !PUNCTUATION.contains(glyph) {
                    return Diagnostic::syntax(self.span_from(start), unknown(glyph));
                }
                TokenKind::Glyph(glyph)
            }
        })
    }

    fn number(&mut self, start: usize) -> Result<TokenKind> {
        self.skip(|c| c.is_ascii_digit() || c == '.');
        let exponent = self.rest().strip_prefix(['E', 'e']).map(|rest| rest.strip_prefix(['¯', '`']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit())) {
            self.at = self.text.len() - digits.len();
            self.skip(|c| c.is_ascii_digit() || c == '.');
        } else if let Some(digits) = exponent.and_then(|rest| rest.strip_prefix(['-', '+'])) {
            self.at = self.text.len() - digits.len();
            return Diagnostic::syntax(self.span_from(start), "an exponent takes ¯ for its sign, as in 1E¯3, or none");
        }
        let text = self.since(start);
        match parse_number(&text.chars().map(|c| c as u8).collect::<Vec<u8>>()) {
            Some(number) => Ok(TokenKind::Number(number)),
            None if text.replace('¯', "-").parse::<f64>().is_ok() => {
                let facts = "this is too large for a number";
                Err(Diagnostic::new(carrier_runtime::language::error::ErrorKind::Domain, self.span_from(start), facts))
            }
            None => Diagnostic::syntax(self.span_from(start), format!("{text} is not a number")),
        }
    }

    fn quoted(&mut self, quote: char, start: usize) -> Result<TokenKind> {
        let mut text = String::new();
        loop {
            let before = self.at;
            text.push(match self.next_in_quotes() {
                None => return Diagnostic::syntax(self.span_from(start), "this quote is not closed on its line"),
                Some('\'') if quote == '\'' && self.eat('\'') => '\'',
                Some(c) if c == quote => break,
                Some('\\') if quote == '"' => match self.next_in_quotes() {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some('r') => '\r',
                    Some(c @ ('\\' | '"')) => c,
                    _ => return Diagnostic::syntax(self.span_from(before), r#"the escapes are \n \t \r \\ and \""#),
                },
                Some(c) => c,
            });
        }
        Ok(TokenKind::Text { vector: quote == '"' || text.chars().count() != 1, text })
    }
}

fn unknown(glyph: char) -> String {
    match glyph {
        '‘' | '’' | '“' | '”' => format!("{glyph} is a curly quote; text takes the straight ' or \""),
        '–' | '—' => format!("{glyph} is a dash; subtraction is - and a negative number starts with ¯"),
        '`' => "a backtick starts a glyph's name, as in `rho, which runs to the first character that is no letter"
            .to_string(),
        '⍎' => "there is no ⍎ in a compiled program; to read numbers from text, use ⎕NUM or ⎕NUMS".to_string(),
        _ => format!("{} (U+{:04X}) is not part of the language", glyph.escape_debug(), u32::from(glyph)),
    }
}
