//! JSON records as typed columns, in one pass for all the fields. The entry point is [`Objects::read`].
//!
//! The fields' places form a tree, which the parser follows; all else it passes over. A key that
//! resembles a wanted one, in another case or with dots, is noted, and its value is read only if the
//! object turns out to lack the wanted one.

use super::skips::Skips;
use super::tokens::{Parsed, Quoted, Stop, Tokens};
use super::values::{Values, locate, short_number};
use super::{Piece, Progress, count_lines};
use crate::formats::names::{check_path, fits_loosely, other_keys};
use crate::formats::text::quoted;
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::fields::{Field, Step, Type};
use crate::language::numeral::parse_number;
use crate::language::scalar::Scalar;
use std::borrow::Cow;
use std::ops::Range;

/// What may come next, between records.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Between {
    /// A record or a list of them, on a line of its own.
    #[default]
    Record,
    FirstItem,
    Item,
    Comma,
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
    /// A bit for each first byte, modulo 32, that a key which resembles one of those may have.
    initials: u32,
}

/// Whether a key starts with a letter or a digit of ASCII, whose other case is the same modulo 32.
#[inline(always)]
fn has_plain_initial(key: &[u8]) -> bool {
    matches!(key.first(), Some(b'#'..0x80))
}

impl Node {
    /// It holds for each key that fits a wanted one loosely, or starts so before a dot, and for few others.
    #[inline(always)]
    fn may_resemble(&self, key: &[u8]) -> bool {
        let resembles = |(own, _): &(String, Node)| {
            let (own, key) = (own.as_bytes().trim_ascii(), key.trim_ascii());
            let ends = || matches!(key.get(own.len()), None | Some(b'.' | b'"'));
            !(own.is_ascii() && key.is_ascii())
                || (key.len() >= own.len() && ends() && key[..own.len()].eq_ignore_ascii_case(own))
        };
        !has_plain_initial(key) || (self.initials >> (key[0] % 32) & 1 == 1 && self.keys.iter().any(resembles))
    }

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
                self.initials |=
                    if has_plain_initial(key.as_bytes()) { 1 << (key.as_bytes()[0] % 32) } else { u32::MAX };
            }
        }
    }
}

pub struct Objects {
    pub fields: Vec<Field>,
    steps: Vec<Vec<Step>>,
    root: Node,
    skips: Skips,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    steps: &'a [Vec<Step>],
    values: Vec<Values<'a>>,
    /// For each key of the objects that are open: whether it has been seen.
    seen: Vec<bool>,
    /// The keys of those objects that resemble wanted ones, each with the place of its value.
    near: Vec<(Quoted, usize)>,
}

impl<'a> Parser<'a> {
    fn spelled(&self, (key, has_escape): Quoted) -> Cow<'a, str> {
        if has_escape { self.tokens.unescaped(key).into() } else { String::from_utf8_lossy(&self.tokens.text[key]) }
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
        Err(Box::new(Stop::Field(self.tokens.at, cursor.field, fault)))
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

    /// `found` says what stands in the place of the values.
    fn absent(&mut self, cursors: &[Cursor], found: impl Fn() -> String) -> Parsed {
        for &Cursor { field, step, depth } in cursors {
            if self.steps[field][step..].contains(&Step::List) {
                self.values[field].column.close(depth);
            } else if let Err(fault) = self.values[field].push_missing(&found) {
                return Err(Box::new(Stop::Field(self.tokens.at - 1, field, fault)));
            }
        }
        Ok(())
    }

    /// The object that starts there has no key for them.
    fn lacks(&mut self, cursors: &[Cursor], start: usize) -> Parsed {
        let object = Tokens { at: start, ..self.tokens };
        self.absent(cursors, || format!("the key is absent, and {}", other_keys(&object.keys())))
    }

    #[inline(always)]
    fn value(&mut self, node: &Node) -> Parsed {
        match self.tokens.peek() {
            b'{' => self.object(node),
            b'[' => self.list(node),
            first => self.scalar(node, first),
        }
    }

    fn list(&mut self, node: &Node) -> Parsed {
        let Some(items) = node.items.as_ref().filter(|items| items.all.len() == node.all.len()) else {
            return self.check(node, b'[', "a list");
        };
        self.tokens.at += 1;
        let mut goes_on = !self.tokens.takes(b']');
        while goes_on {
            self.value(items)?;
            goes_on = self.tokens.goes_on(b']')?;
        }
        node.all.iter().for_each(|cursor| self.values[cursor.field].column.close(cursor.depth));
        Ok(())
    }

    fn object(&mut self, node: &Node) -> Parsed {
        if node.items.is_some() || !node.ending.is_empty() {
            return self.check(node, b'{', "an object");
        }
        let (Tokens { text, at: start }, seen, near, mut count) = (self.tokens, self.seen.len(), self.near.len(), 0);
        self.seen.resize(seen + node.keys.len(), false);
        self.tokens.at += 1;
        let mut goes_on = !self.tokens.takes(b'}');
        while goes_on {
            let (inside, has_escape) = self.tokens.key()?;
            let unescaped = has_escape.then(|| self.tokens.unescaped(inside.clone()));
            let key = unescaped.as_ref().map_or(&text[inside.clone()], String::as_bytes);
            let is_it =
                |(own, _): &(String, Node)| own.len() == key.len() && own.bytes().zip(key).all(|(a, &b)| a == b);
            match node.keys.iter().position(is_it) {
                Some(at) if std::mem::replace(&mut self.seen[seen + at], true) => {
                    return self.twice(node.keys[at].1.all[0], [node.keys[at].0.as_str(); 2]);
                }
                Some(at) => self.value(&node.keys[at].1).map(|()| count += 1)?,
                None => {
                    if count < node.keys.len() && node.may_resemble(key) {
                        self.near.push(((inside, has_escape), self.tokens.at));
                    }
                    self.tokens.pass(0)?;
                }
            }
            goes_on = self.tokens.goes_on(b'}')?;
        }
        for (at, (key, below)) in node.keys.iter().enumerate().filter(|_| count < node.keys.len()) {
            match self.seen[seen + at] {
                true => {}
                false if self.near.len() == near => self.lacks(&below.all, start)?,
                false => self.by_near_keys(key, below, near, start)?,
            }
        }
        self.seen.truncate(seen);
        self.near.truncate(near);
        Ok(())
    }

    #[cold]
    fn twice<T>(&self, cursor: Cursor, keys: [&str; 2]) -> Parsed<T> {
        let fault = match keys.map(quoted) {
            [first, second] if keys[0] != keys[1] => {
                format!("the keys {first} and {second} of this object fit equally well")
            }
            [key, _] => format!("this object has the key {key} twice"),
        };
        Err(Box::new(Stop::Field(self.tokens.at, cursor.field, fault)))
    }

    /// Reads the value of the one key that fits, among the near ones from `first` on. Says whether there is one.
    fn near_value(&mut self, node: &Node, first: usize, fits: impl Fn(&str) -> bool) -> Parsed<bool> {
        let keys = self.near[first..].iter().map(|(key, place)| (self.spelled(key.clone()), *place));
        let mut fitting = keys.filter(|(key, _)| fits(key));
        let Some((key, place)) = fitting.next() else { return Ok(false) };
        if let Some((other, _)) = fitting.next() {
            return self.twice(node.all[0], [&key, &other]);
        }
        let end = std::mem::replace(&mut self.tokens.at, place);
        self.value(node)?;
        self.tokens.at = end;
        Ok(true)
    }

    /// Reads the fields under a key that the object from `start` on lacks. For each, the steps joined
    /// by their dots are tried as one key, the fewest first: as they are, and then in any case.
    fn by_near_keys(&mut self, key: &str, below: &Node, first: usize, start: usize) -> Parsed {
        let has_dots = |((inside, has_escape), _): &(Quoted, usize)| {
            *has_escape || self.tokens.text[inside.clone()].contains(&b'.')
        };
        if !self.near[first..].iter().any(has_dots) {
            let is_found = self.near_value(below, first, |own| fits_loosely(own, key))?;
            return if is_found { Ok(()) } else { self.lacks(&below.all, start) };
        }
        'fields: for &cursor in &below.all {
            let steps = &self.steps[cursor.field];
            for is_exact in [true, false] {
                let mut joined = String::new();
                for (step, own) in steps.iter().enumerate().skip(cursor.step - 1) {
                    let Step::Key(own) = own else { break };
                    joined = if step < cursor.step { own.clone() } else { format!("{joined}.{own}") };
                    if is_exact && step < cursor.step {
                        continue;
                    }
                    let mut node = Node::default();
                    node.add(Cursor { step: step + 1, ..cursor }, steps);
                    if self.near_value(&node, first, |own| {
                        if is_exact { own == joined } else { fits_loosely(own, &joined) }
                    })? {
                        continue 'fields;
                    }
                }
            }
            self.lacks(&[cursor], start)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn scalar(&mut self, node: &Node, first: u8) -> Parsed {
        let text = self.tokens.text;
        let (part, has_escape) = if first == b'"' { self.tokens.string()? } else { (self.tokens.word()?, false) };
        if first == b'n' {
            return self.absent(&node.all, || "it is null".into());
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
        let unescaped = has_escape.then(|| self.tokens.unescaped(part.clone()));
        let (text, values) =
            (unescaped.as_ref().map_or(&self.tokens.text[part.clone()], String::as_bytes), &mut self.values[field]);
        let number = match first {
            _ if first == b'"' || !matches!(values.field.holds, Type::Number(_)) => None,
            b't' | b'f' => Some(Scalar::Int((first == b't').into())),
            _ => parse_number(text),
        };
        let outcome = match number {
            Some(number) => values.push_number(number, text),
            None => values.push(text),
        };
        outcome.map_err(|fault| Box::new(Stop::Field(part.start, field, fault)))
    }

    /// Passes over the next record if a pattern matches it, and says whether one does. Outside a
    /// list, a line that starts no valid record is matched in its place.
    fn skips(&mut self, skips: &Skips, between: Between, is_last: bool) -> Parsed<bool> {
        let (Tokens { text, at: start }, mut ahead) = (self.tokens, self.tokens);
        let end = match (between, self.tokens.peek()) {
            (Between::Comma, _) | (Between::Record, b'[') => return Ok(false),
            (Between::Record, first) => match ahead.pass(0).and_then(|()| ahead.end_line()) {
                Ok(()) if first == b'{' => ahead.at,
                Err(stop) if matches!(*stop, Stop::Short) && !is_last => return Err(stop),
                _ => memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |len| start + len),
            },
            (_, b'{') => ahead.pass(0).map(|()| ahead.at)?,
            _ => return Ok(false),
        };
        let is_skipped = skips.matches(&text[start..end]);
        self.tokens.at = if is_skipped { end } else { start };
        Ok(is_skipped)
    }

    /// Reads a record or a mark between two. Gives what may follow, and whether it was a row.
    fn advance(&mut self, objects: &Objects, between: Between, is_last: bool) -> Parsed<(Between, bool)> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        let after_a_record = if between == Between::Record { Between::Record } else { Between::Comma };
        if between == Between::Record && self.tokens.text[self.tokens.at..].starts_with(MARK) {
            self.tokens.at += MARK.len();
            return Ok((between, false));
        }
        if !objects.skips.is_empty() && self.skips(&objects.skips, between, is_last)? {
            return Ok((after_a_record, false));
        }
        let (next, is_a_row) = match (between, self.tokens.peek()) {
            (Between::Record | Between::FirstItem | Between::Item, b'{') => (after_a_record, true),
            (Between::Record, b'[') => (Between::FirstItem, false),
            (Between::FirstItem | Between::Comma, b']') => (Between::Record, false),
            (Between::Comma, b',') => (Between::Item, false),
            (Between::Comma, _) => return self.tokens.wrong("a comma or ]"),
            _ => return self.tokens.wrong("a record, which is an object"),
        };
        if is_a_row {
            self.object(&objects.root)?;
        } else {
            self.tokens.at += 1;
        }
        if next == Between::Record {
            self.tokens.end_line()?;
        }
        Ok((next, is_a_row))
    }
}

impl Objects {
    /// A blank text may be CSV too, whose titles can have any characters.
    pub fn new(fields: &[Field], skips: Skips, is_blank: bool) -> Result<Self> {
        for field in fields.iter().filter(|_| !is_blank) {
            check_path(&field.place, "write [] for all the items of a list")?;
        }
        let (steps, mut root): (Vec<_>, _) = (fields.iter().map(Field::steps).collect(), Node::default());
        steps.iter().enumerate().for_each(|(field, steps)| root.add(Cursor { field, step: 0, depth: 0 }, steps));
        Ok(Self { fields: fields.to_vec(), steps, root, skips })
    }

    pub fn read(&self, text: &[u8], before: &Progress, is_last: bool) -> Result<Piece> {
        let values = self.fields.iter().map(|field| Values::new(field, None, false)).collect();
        let tokens = Tokens { text, at: 0 };
        let mut parser = Parser { tokens, steps: &self.steps, values, seen: Vec::new(), near: Vec::new() };
        let (mut after, mut rows) = (before.clone(), 0);
        let used = loop {
            parser.tokens.peek();
            let start = parser.tokens.at;
            if start == text.len() && (!is_last || after.between == Between::Record) {
                break start;
            }
            match parser.advance(self, after.between, is_last).map_err(|stop| *stop) {
                Ok((between, is_a_row)) => (after.between, rows) = (between, rows + usize::from(is_a_row)),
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
