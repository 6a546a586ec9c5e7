//! `⎕JSON`: nested lists of one depth as an array. The entry point is [`read`].
//!
//! The text is parsed as far as its first leaf, which gives the rank, and then whole.

use super::json_field::{Item, Picker};
use super::parts::in_parts;
use super::text::{to_str, to_string};
use crate::array::{Array, Builder, Cells};
use crate::fail;
use crate::language::error::Result;
use crate::language::number::is_small_whole;
use crate::language::ranks::{MAX_RANK, check_rank};
use crate::language::scalar::{Kind, Scalar};
use serde_core::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The items of a line wait outside the heap, whose limit could not stop a longer one.
const LONGEST_PICKED: usize = 1 << 16;

#[derive(Default)]
struct Reading<'b> {
    /// The depth of the leaves, once there is one. A string's are one deeper than it is.
    depth: Option<usize>,
    /// The depth that the lists so far need.
    least: usize,
    has_text: bool,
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
        parser.deserialize_any(self)
    }
}

/// How many of the next steps of a path a key is, when they are joined by their dots.
struct Key<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = Option<usize>;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> std::result::Result<Self::Value, D::Error> {
        parser.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = Option<usize>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, mut key: &str) -> std::result::Result<Self::Value, E> {
        for (number, step) in self.0.iter().enumerate() {
            match key.strip_prefix(step) {
                Some("") => return Ok(Some(number + 1)),
                Some(rest) if rest.starts_with('.') => key = &rest[1..],
                _ => break,
            }
        }
        Ok(None)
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
        self.leaf(i64::try_from(n).map_or(Scalar::Float(n as f64), Scalar::Int))
    }

    fn visit_f64<E: de::Error>(self, x: f64) -> Visited<E> {
        // As for `⎕NUM`, `-0` and `1.0` are integers, and so do not round the large ones beside them.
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
        // A key with dots counts only if no shorter one follows, so its value waits as text.
        let (mut found, mut joined) = (false, Vec::<(usize, &RawValue)>::new());
        while let Some(steps) = entries.next_key_seed(Key(fields))? {
            match steps {
                Some(1) if std::mem::replace(&mut found, true) => return twice(field),
                Some(1) => {
                    let value = entries.next_value_seed(Node { reading, depth, fields: &fields[1..] });
                    value.inspect_err(|_| reading.place.push(format!(".{field}")))?;
                }
                Some(steps) if !found => joined.push((steps, entries.next_value()?)),
                _ => _ = entries.next_value::<IgnoredAny>()?,
            }
        }
        if found {
            return Ok(());
        }
        let Some(&(steps, value)) = joined.iter().min_by_key(|(steps, _)| steps) else {
            return Err(de::Error::custom(format!("this object has no field '{field}'")));
        };
        let key = || fields[..steps].join(".");
        if joined.iter().filter(|(other, _)| *other == steps).count() > 1 {
            return twice(&key());
        }
        Node { reading, depth, fields: &fields[steps..] }.parse(value.get()).map_err(|error| {
            reading.place.push(format!(".{}", key()));
            de::Error::custom(cause(&error))
        })
    }
}

/// The message without its place.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).into()
}

impl Reading<'_> {
    /// Some lines, or with a level of 0 the one text.
    fn read(&mut self, texts: Cells, rows: Range<usize>, fields: &[&str]) -> Result<()> {
        let mut picker = Picker::default();
        for row in rows {
            match to_str(texts, row, "the argument of ⎕JSON")? {
                _ if self.has_stopped => break,
                text if texts.level > 0 && text.trim().is_empty() => {}
                text if texts.level > 0 && self.picks(&mut picker, &text, fields) => {}
                text => self.parse(&text, (texts.level > 0).then_some(row + 1), fields)?,
            }
        }
        Ok(())
    }

    /// Reads a line quickly, if the depth is known and the line is as most are. Says whether it has.
    fn picks(&mut self, picker: &mut Picker, line: &str, fields: &[&str]) -> bool {
        let (Some(depth), Some(out)) = (self.depth, &mut self.out) else { return false };
        if line.len() > LONGEST_PICKED || !picker.pick(line, [1, depth], fields) {
            return false;
        }
        for item in &picker.items {
            match *item {
                Item::Number(number) => out.push(number),
                Item::Text(ref part, depth) => {
                    self.has_text = true;
                    out.push_str(&line[part.clone()]);
                    out.close(depth, true);
                }
                Item::EndOfList(depth) => out.close(depth, self.has_text && depth + 1 < out.rank()),
            }
        }
        true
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
    let fields: Vec<&str> = path.iter().filter(|path| !path.is_empty()).flat_map(|path| path.split('.')).collect();
    let (is_lines, array) = (texts.rank() == 2, texts.promoted(1));
    let (texts, mut start) = (Cells { array: &array, level: is_lines.into() }, Reading::default());
    start.read(texts, 0..texts.count(), &fields)?;
    let (depth, rank, mut has_text) = (start.depth, start.least.max(is_lines.into()), start.has_text);
    check_rank(rank)?;
    // Empty lists take their type from whether there is a string anywhere, which may turn out late.
    loop {
        let (meets_text, kind) = (AtomicBool::new(false), Kind::least(has_text));
        let fill = |texts: Cells, rows, out: &mut Builder| {
            let mut reading = Reading { depth, has_text, out: Some(out), ..Reading::default() };
            reading.read(texts, rows, &fields).map(|()| _ = meets_text.fetch_or(reading.has_text, Relaxed))
        };
        let array = if is_lines {
            in_parts(texts, (rank, kind), fill)?
        } else {
            let mut out = Builder::new(rank, kind);
            fill(texts, 0..1, &mut out).map(|()| out.into_array())?
        };
        if has_text || !meets_text.into_inner() {
            return Ok(array);
        }
        has_text = true;
    }
}
