//! `⎕JSON`: nested lists of one depth as an array. The entry point is [`read`].
//!
//! The text is parsed as far as its first leaf, which gives the rank, and then whole. `serde_json`
//! gives a large number without its spelling, so a text that has one is parsed once more for that.

use super::names::{check_path, fits_loosely, other_keys};
use super::numerals::{LOSES_DIGITS, loses_digits};
use super::parts::in_parts;
use super::text::{quoted, to_str, to_string};
use crate::array::{Array, Builder, Cells};
use crate::fail;
use crate::language::error::Result;
use crate::language::number::{EXACT, is_small_whole};
use crate::language::numeral::parse_number;
use crate::language::ranks::{MAX_RANK, check_rank};
use crate::language::scalar::{Kind, Scalar};
use serde_core::de::{self, Deserialize, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Follows each key in [`Reading::keys`].
const AFTER_A_KEY: char = '\0';

#[derive(Default)]
struct Reading<'b> {
    /// The depth of the leaves, once there is one. A string's are one deeper than it is.
    depth: Option<usize>,
    /// The depth that the lists so far need.
    least: usize,
    has_text: bool,
    /// Whether a number may have been rounded, and whether numbers are read from their spelling.
    has_large: bool,
    is_exact: bool,
    /// The keys of the current object so far, while it lacks the wanted one.
    keys: String,
    too_deep: bool,
    has_stopped: bool,
    /// Without one, the reading stops at the first leaf.
    out: Option<&'b mut Builder>,
    /// The way back from a fault to the top.
    place: Vec<String>,
}

/// One value, at a depth, with the fields that are still to be picked from it.
struct Node<'a, 'b> {
    reading: &'a mut Reading<'b>,
    depth: usize,
    fields: &'a [&'a str],
}

type Visited<E> = std::result::Result<(), E>;

impl Node<'_, '_> {
    fn parse(self, text: &str) -> serde_json::Result<()> {
        let mut parser = serde_json::Deserializer::from_str(text);
        parser.disable_recursion_limit();
        self.deserialize(&mut parser).and_then(|()| parser.end())
    }

    /// Notes that there are leaves at a depth, or that they lie at least there.
    fn reach<E: de::Error>(&mut self, depth: usize, is_leaf: bool) -> Visited<E> {
        let reading = &mut *self.reading;
        if let (Some(field), true) = (self.fields.first(), is_leaf) {
            return Err(E::custom(format!("this is no object, so it has no field '{field}'")));
        }
        (reading.least, reading.too_deep) = (reading.least.max(depth), depth > MAX_RANK);
        reading.depth = reading.depth.or(is_leaf.then_some(depth));
        match reading.depth {
            _ if reading.too_deep => Err(E::custom(format!("the lists are nested past the limit of {MAX_RANK}"))),
            Some(even) if even < reading.least || (is_leaf && even != depth) => {
                Err(E::custom("the depth is uneven, and an array has one rank; a string counts as a list"))
            }
            Some(_) if reading.out.is_none() => {
                reading.has_stopped = true;
                Err(E::custom(""))
            }
            _ => Ok(()),
        }
    }

    fn leaf<E: de::Error>(mut self, leaf: Scalar) -> Visited<E> {
        self.reach(self.depth, true).map(|()| self.reading.out.iter_mut().for_each(|out| out.push(leaf)))
    }
}

impl<'de> DeserializeSeed<'de> for Node<'_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Visited<D::Error> {
        if !(self.reading.is_exact && self.fields.is_empty() && self.reading.depth == Some(self.depth)) {
            return parser.deserialize_any(self);
        }
        let word = <&RawValue>::deserialize(parser)?.get();
        match parse_number(word.as_bytes()) {
            Some(number) if loses_digits(word.as_bytes(), number) => {
                Err(de::Error::custom(format!("{} {LOSES_DIGITS}; ⎕TABLE can read it as :text", quoted(word))))
            }
            Some(number) => self.leaf(number),
            // The earlier pass has refused any other value here.
            None => self.visit_bool(word == "true"),
        }
    }
}

/// How a key fits the next steps of a path, when they are joined by their dots. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    is_loose: bool,
    steps: usize,
}

/// Finds how a key fits some steps. It adds the key to a list, unless it is the first step itself.
struct Key<'a>(&'a [&'a str], &'a mut String);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Option<Fit>;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> std::result::Result<Self::Value, D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Option<Fit>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> std::result::Result<Self::Value, E> {
        let Self(path, keys) = self;
        if key == path[0] {
            return Ok(Some(Fit { is_loose: false, steps: 1 }));
        }
        keys.push_str(key);
        keys.push(AFTER_A_KEY);
        let steps = 1 + key.bytes().filter(|&byte| byte == b'.').count();
        let wanted = path.get(..steps).map(|some| if steps == 1 { Cow::from(some[0]) } else { some.join(".").into() });
        Ok(wanted.filter(|wanted| fits_loosely(key, wanted)).map(|wanted| Fit { is_loose: wanted != key, steps }))
    }
}

impl<'de> Visitor<'de> for Node<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, a string or a list")
    }

    fn visit_unit<E: de::Error>(self) -> Visited<E> {
        Err(E::custom("an array cannot hold null"))
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> Visited<E> {
        self.leaf(Scalar::Int(truth.into()))
    }

    fn visit_i64<E: de::Error>(self, n: i64) -> Visited<E> {
        self.leaf(Scalar::Int(n))
    }

    fn visit_u64<E: de::Error>(self, n: u64) -> Visited<E> {
        match i64::try_from(n) {
            Ok(n) => self.visit_i64(n),
            Err(_) => self.visit_f64(n as f64),
        }
    }

    fn visit_f64<E: de::Error>(self, x: f64) -> Visited<E> {
        self.reading.has_large |= x.abs() >= EXACT;
        // As for `⎕NUM`, `-0` and `1.0` are integers.
        self.leaf(if is_small_whole(x) { Scalar::Int(x as i64) } else { Scalar::Float(x) })
    }

    fn visit_str<E: de::Error>(mut self, text: &str) -> Visited<E> {
        self.reading.has_text = true;
        self.reach(self.depth + 1, true)?;
        if let Some(out) = &mut self.reading.out {
            out.push_str(text);
            out.close(self.depth, true);
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Visited<A::Error> {
        self.reach(self.depth + 1, false)?;
        let Self { reading, depth, fields } = self;
        for number in 1.. {
            let item = items.next_element_seed(Node { reading, depth: depth + 1, fields });
            if item.inspect_err(|_| reading.place.push(format!("[{number}]")))?.is_none() {
                break;
            }
        }
        if let Some(out) = &mut reading.out {
            // An empty list where a string could stand is a row of numbers.
            out.close(depth, reading.has_text && depth + 1 < out.rank());
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Visited<A::Error> {
        let Self { reading, depth, fields: fields @ &[field, ..] } = self else {
            return Err(de::Error::custom("an array cannot hold an object; pick a field, as in 'name' ⎕JSON T"));
        };
        let twice = |key: &str| Err(de::Error::custom(format!("this object has the field '{key}' twice")));
        // A key with dots or in another case counts only if no better one follows, so its value waits as text.
        let (mut found, mut waiting) = (false, Vec::<(Fit, &RawValue)>::new());
        reading.keys.clear();
        while let Some(fit) = entries.next_key_seed(Key(fields, &mut reading.keys))? {
            match fit {
                Some(Fit { is_loose: false, steps: 1 }) => {
                    if std::mem::replace(&mut found, true) {
                        return twice(field);
                    }
                    let value = entries.next_value_seed(Node { reading, depth, fields: &fields[1..] });
                    value.inspect_err(|_| reading.place.push(format!(".{field}")))?;
                }
                Some(fit) if !found => waiting.push((fit, entries.next_value()?)),
                _ => _ = entries.next_value::<IgnoredAny>()?,
            }
        }
        if found {
            return Ok(());
        }
        let Some(&(fit, value)) = waiting.iter().min_by_key(|(fit, _)| fit) else {
            let keys = other_keys(&Vec::from_iter(reading.keys.split_terminator(AFTER_A_KEY)));
            return Err(de::Error::custom(format!("this object has no field '{field}'; {keys}")));
        };
        let key = || fields[..fit.steps].join(".");
        if waiting.iter().filter(|(other, _)| *other == fit).count() > 1 {
            return twice(&key());
        }
        Node { reading, depth, fields: &fields[fit.steps..] }.parse(value.get()).map_err(|error| {
            reading.place.push(format!(".{}", key()));
            de::Error::custom(cause(&error))
        })
    }
}

/// A JSON text with `\ufffd` in the place of each escape that is half a surrogate pair.
pub(super) fn without_half_pairs(text: &str) -> Cow<'_, str> {
    const LEN: usize = r"\ud800".len();
    let unit = |at: usize| u16::from_str_radix(text.get(at..at + LEN)?.strip_prefix(r"\u")?, 16).ok();
    let (mut mended, mut at) = (Cow::from(text), 0);
    while let Some(more) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += more;
        at += match unit(at) {
            Some(0xD800..0xDC00) if matches!(unit(at + LEN), Some(0xDC00..0xE000)) => 2 * LEN,
            Some(0xD800..0xE000) => {
                mended.to_mut().replace_range(at..at + LEN, r"\ufffd");
                LEN
            }
            _ => 2,
        };
    }
    mended
}

/// The message without its place.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).into()
}

impl Reading<'_> {
    /// Some lines, or with a level of 0 the one text.
    fn read(&mut self, texts: Cells, rows: Range<usize>, fields: &[&str]) -> Result<()> {
        for row in rows {
            match to_str(texts, row, "the argument of ⎕JSON")? {
                _ if self.has_stopped => break,
                text if texts.level > 0 && text.trim().is_empty() => {}
                text => self.parse(&without_half_pairs(&text), (texts.level > 0).then_some(row + 1), fields)?,
            }
        }
        Ok(())
    }

    /// `line` is the text's number in JSON Lines.
    fn parse(&mut self, text: &str, line: Option<usize>, fields: &[&str]) -> Result<()> {
        let node = Node { reading: self, depth: line.is_some().into(), fields };
        let Err(error) = node.parse(text) else { return Ok(()) };
        if self.has_stopped {
            return Ok(());
        }
        let mut cause = cause(&error);
        if cause == "trailing characters" && error.line() > 1 {
            cause += "; JSON Lines is read from a matrix of lines, as in ⎕JSON ⎕LINES P";
        }
        let line = line.unwrap_or(error.line());
        if self.too_deep {
            fail!(Limit, "on line {line} of the JSON text, {cause}");
        }
        let place: String = self.place.drain(..).rev().collect();
        let place = if place.is_empty() { place } else { format!(", in {}", place.trim_start_matches('.')) };
        fail!(Domain, "at line {line}, column {} of the JSON text{place}: {cause}", error.column())
    }
}

/// A vector is one text, and a matrix is JSON Lines. `path` names a field, as in `muons.pt`.
pub fn read(path: Option<&Array>, texts: &Array) -> Result<Array> {
    if texts.rank() > 2 || path.is_some_and(|path| path.rank() > 1) {
        fail!(Rank, "⎕JSON takes one field on its left, and a text or lines on its right; for more, use ⎕JSON¨");
    }
    let path = path.map(|path| to_string(Cells { array: &path.promoted(1), level: 0 }, 0, "the field")).transpose()?;
    path.iter().try_for_each(|path| check_path(path, "let it go through all the items of each list"))?;
    let fields: Vec<&str> = path.iter().filter(|path| !path.is_empty()).flat_map(|path| path.split('.')).collect();
    let (is_lines, array) = (texts.rank() == 2, texts.promoted(1));
    let (texts, mut start) = (Cells { array: &array, level: is_lines.into() }, Reading::default());
    start.read(texts, 0..texts.count(), &fields)?;
    let (depth, rank, mut has_text) = (start.depth, start.least.max(is_lines.into()), start.has_text);
    check_rank(rank)?;
    // Empty lists take their type from whether there is a string anywhere, which may turn out late.
    let mut is_exact = false;
    loop {
        let ([meets_text, meets_large], kind) = (<[AtomicBool; 2]>::default(), Kind::least(has_text));
        let fill = |texts: Cells, rows, out: &mut Builder| {
            let mut reading = Reading { depth, has_text, is_exact, out: Some(out), ..Reading::default() };
            reading.read(texts, rows, &fields)?;
            meets_text.fetch_or(reading.has_text, Relaxed);
            meets_large.fetch_or(reading.has_large, Relaxed);
            Ok(())
        };
        let array = if is_lines {
            in_parts(texts, (rank, kind), fill)?
        } else {
            let mut out = Builder::new(rank, kind);
            fill(texts, 0..1, &mut out).map(|()| out.into_array())?
        };
        let needed = (has_text || meets_text.into_inner(), is_exact || meets_large.into_inner());
        if needed == (has_text, is_exact) {
            return Ok(array);
        }
        (has_text, is_exact) = needed;
    }
}
