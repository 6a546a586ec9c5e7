//! Picks a field from the commonest JSON, several times as fast as a general parser. The entry point
//! is [`Picker::pick`].
//!
//! One pass finds where the tokens start, and checks the plain numbers, 64 bytes at a time. A second
//! follows the tokens. It takes only a valid text without escapes, whose field has its leaves at the
//! expected depth. All else, and so each fault, is left to `json`.

use super::blocks::{BLOCK, Scanner, block_at, each_bit, first_bits, odd_so_far, scan};
use crate::heap::Buffer;
use crate::language::number::EXACT;
use crate::language::numeral::parse_number;
use crate::language::scalar::Scalar;
use std::ops::Range;

const MAX_NESTING: usize = 64;

/// What a field has, in its order.
pub enum Item {
    Number(Scalar),
    /// A part of the text, at a depth.
    Text(Range<usize>, usize),
    EndOfList(usize),
}

/// The last bit of a block, for the first of the next.
#[derive(Default)]
struct Carry(u64);

impl Carry {
    /// The places that follow these.
    #[inline(always)]
    fn after(&mut self, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.0, bits >> 63)
    }
}

/// Finds the places in the bare words that a number of the form `-12.5` would not have.
#[derive(Default)]
struct Oddities {
    digit: Carry,
    sign: Carry,
    point: Carry,
    first_zero: Carry,
    is_in_a_fraction: bool,
}

impl Oddities {
    /// A word that ends too early has one just after it.
    #[inline(always)]
    fn next(&mut self, scanner: Scanner, block: &[u8; BLOCK], words: u64, starts: u64) -> u64 {
        let digits = scanner.places_in(b'0'..=b'9', block) & words;
        let signs = scanner.places_of(b'-', block) & starts;
        let points = scanner.places_of(b'.', block) & self.digit.after(digits);
        let (after_sign, after_point) = (self.sign.after(signs), self.point.after(points));
        let after_zero = self.first_zero.after(scanner.places_of(b'0', block) & (starts | after_sign));
        let past_fractions;
        (past_fractions, self.is_in_a_fraction) = digits.carrying_add(after_point & digits, self.is_in_a_fraction);
        words & !(digits | signs | points)
            | (after_sign | after_point) & !digits
            | after_zero & digits
            | past_fractions & points
    }
}

/// The length of the bare word at the start of a text.
#[inline(always)]
fn word_len(text: &[u8]) -> usize {
    text.iter().position(|byte| b" ,}]".contains(byte)).unwrap_or(text.len())
}

fn is_a_value(word: &[u8]) -> bool {
    matches!(word, b"true" | b"false" | b"null") || serde_json::from_slice::<f64>(word).is_ok()
}

/// Writes where each token starts, and where each string ends. Fails unless all are valid, and have no escapes.
#[inline(always)]
fn find_tokens(scanner: Scanner, text: &[u8], tokens: &mut Buffer<u32>) -> Option<()> {
    let (mut in_string, mut word, mut oddities, mut spare) = (0, Carry::default(), Oddities::default(), [0; BLOCK]);
    let (mut is_valid, mut checked) = (true, 0);
    for base in (0..=text.len()).step_by(BLOCK) {
        let (block, inside) = (block_at(text, base, &mut spare), first_bits(text.len() - base));
        let places = |byte| scanner.places_of(byte, block);
        let strings = odd_so_far(places(b'"')) ^ in_string;
        let marks = places(b',') | places(b':') | places(b'{') | places(b'}') | places(b'[') | places(b']');
        let words = inside & !(strings | marks | places(b'"') | places(b' '));
        let starts = words & !word.after(words);
        is_valid &= (scanner.places_in(0..=31, block) & inside | places(b'\\')) == 0;
        scanner.push_places(tokens, marks & !strings | places(b'"') | starts, base as u32);
        each_bit(oddities.next(scanner, block, words, starts), |bit| {
            let place = base + bit as usize;
            if is_valid && place >= checked {
                let start =
                    text[..place].iter().rposition(|byte| b" ,:[".contains(byte)).map_or(0, |before| before + 1);
                checked = start + word_len(&text[start..]);
                is_valid = place < checked && is_a_value(&text[start..checked]);
            }
        });
        in_string = (strings as i64 >> 63) as u64;
    }
    (is_valid && in_string == 0).then_some(())
}

/// Each function takes the number of a value's first token, and gives that of the one after its last.
#[derive(Clone, Copy)]
struct Tokens<'a> {
    text: &'a [u8],
    places: &'a [u32],
}

impl Tokens<'_> {
    #[inline(always)]
    fn first_byte(self, token: usize) -> Option<u8> {
        self.text.get(*self.places.get(token)? as usize).copied()
    }

    #[inline(always)]
    fn inside_of_string(self, token: usize) -> Range<usize> {
        self.places[token] as usize + 1..self.places[token + 1] as usize
    }

    /// The value after a key.
    #[inline(always)]
    fn after_key(self, token: usize) -> Option<usize> {
        (self.first_byte(token + 2)? == b':' && self.first_byte(token)? == b'"').then_some(token + 3)
    }

    #[inline(always)]
    fn each_item(self, mut token: usize, closer: u8, mut item: impl FnMut(usize) -> Option<usize>) -> Option<usize> {
        if self.first_byte(token + 1)? == closer {
            return Some(token + 2);
        }
        loop {
            token = item(token + 1)?;
            match self.first_byte(token)? {
                b',' => {}
                other => return (other == closer).then_some(token + 1),
            }
        }
    }

    #[inline(always)]
    fn pass(self, token: usize, nesting: usize) -> Option<usize> {
        match self.first_byte(token)? {
            b'-'..=b'9' | b'a'..=b'z' => Some(token + 1),
            b'"' => Some(token + 2),
            opener => self.pass_items(token, opener, nesting + 1),
        }
    }

    fn pass_items(self, token: usize, opener: u8, nesting: usize) -> Option<usize> {
        match opener {
            _ if nesting > MAX_NESTING => None,
            b'{' => self.each_item(
                token,
                b'}',
                #[inline(always)]
                |key| self.pass(self.after_key(key)?, nesting),
            ),
            b'[' => self.each_item(
                token,
                b']',
                #[inline(always)]
                |item| self.pass(item, nesting),
            ),
            _ => None,
        }
    }

    /// The value is at `depth`, and its leaves must be at the other.
    fn pick(self, token: usize, [depth, leaves]: [usize; 2], path: &[&str], items: &mut Vec<Item>) -> Option<usize> {
        match (self.first_byte(token)?, path) {
            (b'[', _) if depth < leaves.min(MAX_NESTING) => {
                let end = self.each_item(token, b']', |item| self.pick(item, [depth + 1, leaves], path, items))?;
                items.push(Item::EndOfList(depth));
                Some(end)
            }
            (b'{', [step, rest @ ..]) if rest.len() < MAX_NESTING => {
                let mut found = 0;
                let end = self.each_item(
                    token,
                    b'}',
                    #[inline(always)]
                    |key| {
                        let (value, name) = (self.after_key(key)?, self.inside_of_string(key));
                        if name.len() != step.len() || !self.text[name].iter().eq(step.as_bytes()) {
                            return self.pass(value, 0);
                        }
                        found += 1;
                        self.pick(value, [depth, leaves], rest, items)
                    },
                );
                end.filter(|_| found == 1)
            }
            (b'"', []) if depth + 1 == leaves => {
                items.push(Item::Text(self.inside_of_string(token), depth));
                Some(token + 2)
            }
            (b'-'..=b'9', []) if depth == leaves => {
                let end = self.places.get(token + 1).map_or(self.text.len(), |&next| next as usize);
                let word = self.text[self.places[token] as usize..end].trim_ascii_end();
                // Whether a large number is an integer depends on its spelling.
                let is_small = |number: &Scalar| number.float().is_ok_and(|x| x.abs() < EXACT);
                items.push(Item::Number(parse_number(word).filter(is_small)?));
                Some(token + 1)
            }
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Picker {
    tokens: Buffer<u32>,
    pub items: Vec<Item>,
}

impl Picker {
    /// Says whether it has found the items. The text is at the first of `depths`, and the leaves at the second.
    pub fn pick(&mut self, text: &str, depths: [usize; 2], path: &[&str]) -> bool {
        self.items.clear();
        self.tokens.clear();
        let found = scan(
            #[inline(always)]
            |scanner| find_tokens(scanner, text.as_bytes(), &mut self.tokens),
        );
        let tokens = Tokens { text: text.as_bytes(), places: &self.tokens };
        found.and_then(|()| tokens.pick(0, depths, path, &mut self.items)) == Some(self.tokens.len())
    }
}
