//! [`Tokens`]: the syntax of JSON, for the parser of `⎕TABLE`.
//!
//! It refuses what `serde_json` refuses, in the values that it passes over too, but it takes the
//! `NaN` and `Infinity` that Python writes. Escapes and unusual numbers are left to `serde_json`.

use crate::formats::blocks::places_of;
use crate::formats::json::without_half_pairs;
use crate::language::ranks::MAX_RANK;
use serde_core::de::IgnoredAny;
use std::ops::Range;

pub enum Stop {
    /// The text ends inside a record.
    Short,
    /// A place, and what should be there.
    Syntax(usize, &'static str),
    /// A place, the number of a field, and what is wrong with its value.
    Field(usize, usize, String),
}

pub type Parsed<T = ()> = Result<T, Box<Stop>>;

/// The inside of a string, and whether it has an escape.
pub type Quoted = (Range<usize>, bool);

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub text: &'a [u8],
    pub at: usize,
}

/// The length of a number of the form `-12.5` at the start of some bytes, if it ends well within them.
#[inline(always)]
fn plain_number(block: &[u8; 32]) -> Option<usize> {
    let mut excess = *block;
    for byte in &mut excess {
        *byte = byte.wrapping_sub(b'0').saturating_sub(9);
    }
    let (digits, sign) = (places_of(0, &excess), usize::from(block[0] == b'-'));
    let whole = (digits >> sign).trailing_ones() as usize;
    let has_point = *block.get(sign + whole)? == b'.';
    let fraction = if has_point { (digits >> (sign + whole + 1)).trailing_ones() as usize } else { 0 };
    let len = sign + whole + usize::from(has_point) + fraction;
    let is_wrong = (whole == 0) | (has_point & (fraction == 0)) | ((whole > 1) & (block[sign] == b'0'));
    (!is_wrong & matches!(block.get(len)?, b',' | b'}' | b']' | b' ' | b'\n')).then_some(len)
}

impl Tokens<'_> {
    #[cold]
    pub fn wrong<T>(&self, expected: &'static str) -> Parsed<T> {
        Err(Box::new(if self.at < self.text.len() { Stop::Syntax(self.at, expected) } else { Stop::Short }))
    }

    /// The next byte that is no blank, or 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.text.get(self.at) {
                Some(&byte) if byte > b' ' => return byte,
                Some(b' ' | b'\n' | b'\t' | b'\r') => self.at += 1,
                _ => return 0,
            }
        }
    }

    #[inline(always)]
    pub fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    /// After an item: whether another follows.
    #[inline(always)]
    pub fn goes_on(&mut self, closer: u8) -> Parsed<bool> {
        match self.peek() {
            byte if byte == b',' || byte == closer => {
                self.at += 1;
                Ok(byte == b',')
            }
            _ => self.wrong(if closer == b']' { "a comma or ]" } else { "a comma or }" }),
        }
    }

    /// Fails unless only blanks are left on the line.
    #[inline(always)]
    pub fn end_line(&mut self) -> Parsed {
        loop {
            match self.text.get(self.at) {
                Some(b'\n' | b'\r') | None => return Ok(()),
                Some(b' ' | b'\t') => self.at += 1,
                Some(_) => return self.wrong("the line's end"),
            }
        }
    }

    /// The string that starts here.
    #[inline(always)]
    pub fn string(&mut self) -> Parsed<Quoted> {
        let (start, mut has_escape) = (self.at + 1, false);
        self.at = start;
        loop {
            if let Some(block) = self.text.get(self.at..).and_then(<[u8]>::first_chunk::<16>) {
                let mut tops = *block;
                for byte in &mut tops {
                    *byte &= 0xE0;
                }
                let stops = places_of(b'"', block) | places_of(b'\\', block) | places_of(0, &tops);
                self.at += (stops | 1 << 16).trailing_zeros() as usize;
            }
            match self.text.get(self.at) {
                Some(b'"') => break,
                Some(b'\\') => (self.at, has_escape) = (self.at + self.escape()?, true),
                Some(b'\n') | None => return self.wrong("a closing quote"),
                Some(..b' ') => return self.wrong("an escape in the place of a control character"),
                Some(_) => self.at += 1,
            }
        }
        self.at += 1;
        Ok((start..self.at - 1, has_escape))
    }

    /// The length of the escape that starts here.
    #[inline]
    fn escape(&self) -> Parsed<usize> {
        match self.text[self.at + 1..] {
            [b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => Ok(2),
            [b'u', a, b, c, d, ..] if [a, b, c, d].iter().all(u8::is_ascii_hexdigit) => Ok(6),
            _ => self.wrong("a valid escape"),
        }
    }

    /// What a string says that [`Self::string`] has passed.
    #[cold]
    pub fn unescaped(&self, inside: Range<usize>) -> String {
        let literal = String::from_utf8_lossy(&self.text[inside.start - 1..=inside.end]);
        serde_json::from_str(&without_half_pairs(&literal)).expect("its escapes have been checked")
    }

    /// A key and its colon.
    #[inline(always)]
    pub fn key(&mut self) -> Parsed<Quoted> {
        let key = if self.peek() == b'"' { self.string()? } else { return self.wrong("a key in double quotes") };
        if self.takes(b':') { Ok(key) } else { self.wrong("a colon") }
    }

    /// A number or a bare word.
    #[inline(always)]
    pub fn word(&mut self) -> Parsed<Range<usize>> {
        let start = self.at;
        self.at += match self.text[start..].first_chunk().and_then(plain_number) {
            Some(len) => len,
            None if self.text[start..].starts_with(b"null") => 4,
            None => self.other_word()?,
        };
        Ok(start..self.at)
    }

    #[inline(never)]
    fn other_word(self) -> Parsed<usize> {
        let rest = &self.text[self.at..];
        let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        match &rest[..rest.iter().take_while(is_inside).count()] {
            word @ (b"true" | b"false" | b"null" | b"NaN" | b"Infinity" | b"-Infinity") => Ok(word.len()),
            word if serde_json::from_slice::<IgnoredAny>(word).is_ok() => Ok(word.len()),
            _ => self.wrong("a value"),
        }
    }

    /// Passes over a value, which lies within so many others.
    #[inline(always)]
    pub fn pass(&mut self, depth: usize) -> Parsed {
        match self.peek() {
            b'"' => self.string().map(drop),
            opener @ (b'{' | b'[') => self.pass_items(opener, depth),
            _ => self.word().map(drop),
        }
    }

    fn pass_items(&mut self, opener: u8, depth: usize) -> Parsed {
        if depth > MAX_RANK {
            return self.wrong("less than 1000 levels of nesting");
        }
        self.at += 1;
        let closer = if opener == b'{' { b'}' } else { b']' };
        let mut goes_on = !self.takes(closer);
        while goes_on {
            if opener == b'{' {
                self.key()?;
            }
            self.pass(depth + 1)?;
            goes_on = self.goes_on(closer)?;
        }
        Ok(())
    }

    /// The keys of the object that starts here, up to any fault.
    #[cold]
    pub fn keys(mut self) -> Vec<String> {
        self.at += 1;
        let mut keys = Vec::new();
        while let Ok((key, _)) = self.key() {
            keys.push(self.unescaped(key));
            if !self.pass(0).and_then(|()| self.goes_on(b'}')).unwrap_or(false) {
                break;
            }
        }
        keys
    }
}
