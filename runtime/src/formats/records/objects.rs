//! JSON records as typed columns, in one pass for all the fields. The entry point is [`Objects::read`].
//!
//! The fields' places form a tree, which the parser follows; all else it passes over. Only an object
//! that lacks a key, and has a longer one with a dot, is read again.

use super::values::{Values, locate, short_number};
use super::{Piece, Progress, count_lines};
use crate::formats::blocks::places_of;
use crate::formats::text::quoted;
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::fields::{Field, Step, Type};
use crate::language::numeral::parse_number;
use crate::language::ranks::MAX_RANK;
use crate::language::scalar::Scalar;
use std::ops::Range;

/// What may come next, between records.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Between {
    /// Of JSON Lines.
    #[default]
    Record,
    FirstItem,
    Item,
    Comma,
    Nothing,
}

/// A field, after some of its steps.
#[derive(Clone, Copy)]
struct Cursor {
    field: usize,
    step: usize,
    /// How many of them were lists.
    depth: usize,
}

/// What is wanted of one value.
#[derive(Default)]
struct Node {
    all: Vec<Cursor>,
    /// The fields that end here, those that go into a list, and those that go into an object.
    ending: Vec<usize>,
    items: Option<Box<Node>>,
    keys: Vec<(String, Node)>,
}

impl Node {
    fn add(&mut self, cursor: Cursor, steps: &[Step]) {
        self.all.push(cursor);
        let next = Cursor { step: cursor.step + 1, ..cursor };
        match steps.get(cursor.step) {
            None => self.ending.push(cursor.field),
            Some(Step::List) => {
                self.items.get_or_insert_default().add(Cursor { depth: cursor.depth + 1, ..next }, steps)
            }
            Some(Step::Key(key)) => {
                let at = self.keys.iter().position(|(own, _)| own == key).unwrap_or(self.keys.len());
                self.keys.extend((at == self.keys.len()).then(|| (key.clone(), Node::default())));
                self.keys[at].1.add(next, steps);
            }
        }
    }
}

pub struct Objects {
    pub fields: Vec<Field>,
    steps: Vec<Vec<Step>>,
    root: Node,
}

enum Stop {
    /// The text ends inside a record.
    Short,
    Syntax(usize, &'static str),
    Field(usize, usize, String),
}

type Parsed<T = ()> = std::result::Result<T, Box<Stop>>;

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    steps: &'a [Vec<Step>],
    values: Vec<Values<'a>>,
    /// For each key of the objects that are open: whether it has been seen.
    seen: Vec<bool>,
}

/// The bytes of numbers and of the bare words.
static IS_IN_A_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
        byte += 1;
    }
    table
};

impl Parser<'_> {
    #[cold]
    fn wrong<T>(&self, expected: &'static str) -> Parsed<T> {
        Err(Box::new(if self.at < self.text.len() { Stop::Syntax(self.at, expected) } else { Stop::Short }))
    }

    /// The next byte that is no blank, or 0 at the end.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.text.get(self.at) {
                Some(&byte) if byte > b' ' => return byte,
                Some(b' ' | b'\n' | b'\t' | b'\r') => self.at += 1,
                _ => return 0,
            }
        }
    }

    #[inline(always)]
    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == byte;
        self.at += usize::from(is_next);
        is_next
    }

    /// After an item: whether another follows.
    #[inline(always)]
    fn goes_on(&mut self, closer: u8) -> Parsed<bool> {
        match self.peek() {
            byte if byte == b',' || byte == closer => {
                self.at += 1;
                Ok(byte == b',')
            }
            _ => self.wrong(if closer == b']' { "a comma or ]" } else { "a comma or }" }),
        }
    }

    /// The inside of the string that starts here, and whether it has an escape.
    #[inline(always)]
    fn string(&mut self) -> Parsed<(Range<usize>, bool)> {
        let (start, mut has_escape) = (self.at + 1, false);
        self.at = start;
        loop {
            if let Some(block) = self.text.get(self.at..).and_then(<[u8]>::first_chunk::<16>) {
                let stops = places_of(b'"', block) | places_of(b'\\', block) | places_of(b'\n', block);
                self.at += (stops | 1 << 16).trailing_zeros() as usize;
            }
            match self.text.get(self.at) {
                Some(b'"') => break,
                Some(b'\\') => (self.at, has_escape) = (self.at + 2, true),
                Some(b'\n') | None => return self.wrong("a closing quote"),
                Some(_) => self.at += 1,
            }
        }
        self.at += 1;
        Ok((start..self.at - 1, has_escape))
    }

    #[cold]
    fn unescaped(&self, inside: Range<usize>) -> Parsed<String> {
        serde_json::from_slice(&self.text[inside.start - 1..=inside.end])
            .map_err(|_| Box::new(Stop::Syntax(inside.start - 1, "a string with valid escapes")))
    }

    /// A key and its colon.
    #[inline(always)]
    fn key(&mut self) -> Parsed<(Range<usize>, bool)> {
        let key = if self.peek() == b'"' { self.string()? } else { return self.wrong("a key in double quotes") };
        if self.takes(b':') { Ok(key) } else { self.wrong("a colon") }
    }

    /// A number or a bare word. Python writes `NaN` and `Infinity`.
    #[inline(always)]
    fn word(&mut self) -> Parsed<Range<usize>> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let word = &rest[..rest.iter().position(|&byte| !IS_IN_A_WORD[usize::from(byte)]).unwrap_or(rest.len())];
        if !matches!(word, [b'0'..=b'9' | b'-', ..] | b"true" | b"false" | b"null" | b"NaN" | b"Infinity") {
            return self.wrong("a value");
        }
        self.at += word.len();
        Ok(start..self.at)
    }

    #[inline(always)]
    fn pass(&mut self, depth: usize) -> Parsed {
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

    #[cold]
    fn misfit<T>(&self, cursor: Cursor, found: &str) -> Parsed<T> {
        let steps = &self.steps[cursor.field];
        let fault = match (steps.get(cursor.step), found) {
            (None | Some(Step::Key(_)), "a list") => "there is a list, so write [] after its key".into(),
            (None, _) => format!("there is {found}, so name one of its keys after a dot"),
            (Some(Step::List), _) => format!("there is {found} where [] asks for a list"),
            (Some(Step::Key(key)), _) => format!("there is {found} where an object with the key '{key}' should be"),
        };
        Err(Box::new(Stop::Field(self.at, cursor.field, fault)))
    }

    /// Fails unless each field can take a value that starts so.
    #[cold]
    fn check(&self, node: &Node, start: u8, found: &str) -> Parsed {
        let fits = |cursor: &&Cursor| match self.steps[cursor.field].get(cursor.step) {
            Some(Step::Key(_)) => start == b'{',
            Some(Step::List) => start == b'[',
            None => start != b'{' && start != b'[',
        };
        node.all.iter().find(|cursor| !fits(cursor)).map_or(Ok(()), |&cursor| self.misfit(cursor, found))
    }

    fn absent(&mut self, cursors: &[Cursor], found: &str) -> Parsed {
        for &Cursor { field, step, depth } in cursors {
            if self.steps[field][step..].contains(&Step::List) {
                self.values[field].column.close(depth);
            } else if let Err(fault) = self.values[field].push_missing(|| found.into()) {
                return Err(Box::new(Stop::Field(self.at - 1, field, fault)));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self, node: &Node) -> Parsed {
        match self.peek() {
            b'{' => self.object(node),
            b'[' => self.list(node),
            first => self.scalar(node, first),
        }
    }

    fn list(&mut self, node: &Node) -> Parsed {
        let Some(items) = node.items.as_ref().filter(|items| items.all.len() == node.all.len()) else {
            return self.check(node, b'[', "a list");
        };
        self.at += 1;
        let mut goes_on = !self.takes(b']');
        while goes_on {
            self.value(items)?;
            goes_on = self.goes_on(b']')?;
        }
        node.all.iter().for_each(|cursor| self.values[cursor.field].column.close(cursor.depth));
        Ok(())
    }

    fn object(&mut self, node: &Node) -> Parsed {
        if node.items.is_some() || !node.ending.is_empty() {
            return self.check(node, b'{', "an object");
        }
        let (text, start, seen, mut count) = (self.text, self.at, self.seen.len(), 0);
        self.seen.resize(seen + node.keys.len(), false);
        self.at += 1;
        let (mut goes_on, mut may_have_dots) = (!self.takes(b'}'), false);
        while goes_on {
            let (key, has_escape) = self.key()?;
            let unescaped = if has_escape { Some(self.unescaped(key.clone())?) } else { None };
            let key = unescaped.as_ref().map_or(&text[key], String::as_bytes);
            let is_it =
                |(own, _): &(String, Node)| own.len() == key.len() && own.bytes().zip(key).all(|(a, &b)| a == b);
            match node.keys.iter().position(is_it) {
                Some(at) if std::mem::replace(&mut self.seen[seen + at], true) => {
                    return self.twice(&node.keys[at].1, key);
                }
                Some(at) => self.value(&node.keys[at].1).map(|()| count += 1)?,
                None => {
                    may_have_dots |= node.keys.iter().any(|(own, _)| key.get(own.len()) == Some(&b'.'));
                    self.pass(0)?;
                }
            }
            goes_on = self.goes_on(b'}')?;
        }
        for (at, (_, below)) in node.keys.iter().enumerate().filter(|_| count < node.keys.len()) {
            match (self.seen[seen + at], may_have_dots) {
                (true, _) => {}
                (false, false) => self.absent(&below.all, "the key is absent")?,
                (false, true) => below.all.iter().try_for_each(|&cursor| self.by_joined_keys(cursor, start))?,
            }
        }
        self.seen.truncate(seen);
        Ok(())
    }

    #[cold]
    fn twice(&self, node: &Node, key: &[u8]) -> Parsed {
        let fault = format!("this object has the key {} twice", quoted(&String::from_utf8_lossy(key)));
        Err(Box::new(Stop::Field(self.at, node.all[0].field, fault)))
    }

    /// Reads one field from the object that starts there and has just ended, which lacks its last step as a key.
    fn by_joined_keys(&mut self, cursor: Cursor, start: usize) -> Parsed {
        let (steps, end, mut joined) = (&self.steps[cursor.field], self.at, String::new());
        for (step, own) in steps.iter().enumerate().skip(cursor.step - 1) {
            let Step::Key(own) = own else { break };
            joined = if step < cursor.step { own.clone() } else { format!("{joined}.{own}") };
            let (mut node, mut is_found, mut goes_on) = (Node::default(), false, step >= cursor.step);
            node.add(Cursor { step: step + 1, ..cursor }, steps);
            self.at = start + 1;
            while goes_on {
                let is_it = match self.key()? {
                    (key, true) => self.unescaped(key)? == joined,
                    (key, false) => self.text[key] == *joined.as_bytes(),
                };
                match is_it {
                    true if std::mem::replace(&mut is_found, true) => return self.twice(&node, joined.as_bytes()),
                    true => self.value(&node)?,
                    false => self.pass(0)?,
                }
                goes_on = self.goes_on(b'}')?;
            }
            if is_found {
                return Ok(());
            }
        }
        self.at = end;
        self.absent(&[cursor], "the key is absent")
    }

    #[inline(always)]
    fn scalar(&mut self, node: &Node, first: u8) -> Parsed {
        let text = self.text;
        let (part, has_escape) = if first == b'"' { self.string()? } else { (self.word()?, false) };
        if first == b'n' {
            return self.absent(&node.all, "it is null");
        }
        if node.ending.len() < node.all.len() {
            return self.check(node, first, &quoted(&String::from_utf8_lossy(&text[part])));
        }
        for &field in &node.ending {
            let values = &mut self.values[field];
            match values.field.holds {
                Type::Text if !has_escape => values.column.push_text(text, part.clone()),
                Type::Number(_)
                    if first != b'"'
                        && let Some((number, _)) = short_number(text, part.clone(), b'.') =>
                {
                    values.column.push_small(number);
                }
                _ => {
                    self.rare_scalar(field, part.clone(), first, has_escape)?;
                    continue;
                }
            }
            values.end_value();
        }
        Ok(())
    }

    fn rare_scalar(&mut self, field: usize, part: Range<usize>, first: u8, has_escape: bool) -> Parsed {
        let unescaped = if has_escape { Some(self.unescaped(part.clone())?) } else { None };
        let (text, values) =
            (unescaped.as_ref().map_or(&self.text[part.clone()], String::as_bytes), &mut self.values[field]);
        let number = match first {
            _ if first == b'"' || !matches!(values.field.holds, Type::Number(_)) => None,
            b't' | b'f' => Some(Scalar::Int((first == b't').into())),
            _ => parse_number(text),
        };
        let Some(number) = number else {
            return values.push(text).map_err(|fault| Box::new(Stop::Field(part.start, field, fault)));
        };
        values.column.push_number(number);
        values.end_value();
        Ok(())
    }

    /// Reads a record or a mark between two. Gives what may follow, and whether it was a record.
    fn advance(&mut self, root: &Node, between: Between) -> Parsed<(Between, bool)> {
        let next = match (between, self.peek()) {
            (Between::Record, b'{') => return self.object(root).map(|()| (Between::Record, true)),
            (Between::FirstItem | Between::Item, b'{') => return self.object(root).map(|()| (Between::Comma, true)),
            (Between::FirstItem | Between::Comma, b']') => Between::Nothing,
            (Between::Comma, b',') => Between::Item,
            (Between::Comma, _) => return self.wrong("a comma or ]"),
            (Between::Nothing, _) => return self.wrong("nothing after the list"),
            _ => return self.wrong("a record, which is an object"),
        };
        self.at += 1;
        Ok((next, false))
    }
}

impl Objects {
    pub fn new(fields: &[Field]) -> Self {
        let (steps, mut root): (Vec<_>, _) = (fields.iter().map(Field::steps).collect(), Node::default());
        steps.iter().enumerate().for_each(|(field, steps)| root.add(Cursor { field, step: 0, depth: 0 }, steps));
        Self { fields: fields.to_vec(), steps, root }
    }

    pub fn read(&self, text: &[u8], before: &Progress, is_last: bool) -> Result<Piece> {
        let values = self.fields.iter().map(|field| Values::new(field, None, false)).collect();
        let mut parser = Parser { text, at: 0, steps: &self.steps, values, seen: Vec::new() };
        let (mut after, mut rows) = (before.clone(), 0);
        let used = loop {
            parser.peek();
            let start = parser.at;
            if start == text.len() && (!is_last || matches!(after.between, Between::Record | Between::Nothing)) {
                break start;
            }
            match parser.advance(&self.root, after.between).map_err(|stop| *stop) {
                Ok((between, is_record)) => (after.between, rows) = (between, rows + usize::from(is_record)),
                Err(Stop::Short) if !is_last => break start,
                Err(stop) => return Err(self.describe(stop, text, start, before)),
            }
        };
        let mut columns: Vec<_> = parser.values.into_iter().map(|values| values.column).collect();
        columns.iter_mut().for_each(|column| column.truncate(rows));
        Ok(Piece::new(columns, used, count_lines(&text[..used]), after))
    }

    #[cold]
    fn describe(&self, stop: Stop, text: &[u8], record: usize, before: &Progress) -> Error {
        let facts = match stop {
            Stop::Field(at, field, fault) => return locate(&fault, &self.fields[field], before.line(text, at)),
            Stop::Short if record == text.len() => "the JSON text ends inside its list".into(),
            Stop::Short => {
                format!("the JSON text ends inside the record that starts on line {}", before.line(text, record))
            }
            Stop::Syntax(at, expected) => {
                let rest = text[at..].split(|&byte| byte == b'\n').next().unwrap_or_default();
                let found =
                    if rest.is_empty() { "the line's end".into() } else { quoted(&String::from_utf8_lossy(rest)) };
                let (line, first) = (before.line(text, at), before.line(text, record));
                let start =
                    if first < line { format!(", in the record that starts on line {first}") } else { String::new() };
                format!("on line {line} of the JSON text{start}: expected {expected}, but found {found}")
            }
        };
        Error::new(ErrorKind::Domain, facts)
    }
}
