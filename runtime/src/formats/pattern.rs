//! Regular expressions: `⎕MATCH`, `⎕FIND`, `⎕GROUPS` and `⎕REPLACE`.
//!
//! The last few patterns stay compiled, so one that is used again and again is compiled once. Each
//! thread keeps its own copies, whose automata grow as they are used and are never locked.

use super::parts::{for_each_pair, in_parts};
use super::text::{quoted, to_str};
use crate::array::{Array, Builder, Cells, PairedCells};
use crate::fail;
use crate::language::error::{Result, counted};
use crate::language::scalar::{Kind, Scalar};
use regex::{CaptureLocations, Regex, RegexBuilder};
use std::cell::RefCell;
use std::ops::{Deref, Range};
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

const KEPT: usize = 16;
/// Bounds the memory that parsing a pattern takes. A character weighs 1.
const MAX_WEIGHT: usize = 1 << 18;
/// That of what may stand for a class of Unicode, with its hundreds of ranges.
const CLASS_WEIGHT: usize = 64;
/// Bounds the bytes of a compiled pattern. Each of the 255 letters of `\w{1,255}` takes about 50 KB.
const MAX_SIZE: usize = 64 << 20;

#[derive(Clone)]
struct Pattern {
    regex: Regex,
    is_self_contained: bool,
}

impl Deref for Pattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        &self.regex
    }
}

static COMPILED: Mutex<Vec<Pattern>> = Mutex::new(Vec::new());

thread_local! {
    static OWN: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

fn compile(pattern: &str) -> Result<Pattern> {
    let too_large = || fail!(Limit, "the pattern {} is too large to compile", quoted(pattern));
    if pattern.len() + CLASS_WEIGHT * pattern.matches(['\\', '[']).count() > MAX_WEIGHT {
        return too_large();
    }
    let built = RegexBuilder::new(pattern).size_limit(MAX_SIZE).build();
    built.map(|regex| Pattern { regex, is_self_contained: is_self_contained(pattern) }).or_else(|_| {
        let (cause, start) = match regex_syntax::parse(pattern) {
            Err(regex_syntax::Error::Parse(error)) => (error.kind().to_string(), error.span().start),
            Err(regex_syntax::Error::Translate(error)) => (error.kind().to_string(), error.span().start),
            _ => return too_large(),
        };
        let place = pattern[..start.offset].chars().count() + 1;
        fail!(Domain, "at character {place} of the pattern {}: {cause}", quoted(pattern))
    })
}

/// The entry that fits, or else a new one in place of the oldest.
fn kept<T: Clone>(list: &mut Vec<T>, fits: impl Fn(&T) -> bool, make: impl FnOnce() -> Result<T>) -> Result<T> {
    if let Some(found) = list.iter().find(|entry| fits(entry)) {
        return Ok(found.clone());
    }
    list.insert(0, make()?);
    list.truncate(KEPT);
    Ok(list[0].clone())
}

fn compiled(pattern: &str) -> Result<Rc<Pattern>> {
    let shared = || {
        let mut all = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        kept(&mut all, |regex| regex.as_str() == pattern, || compile(pattern)).map(Rc::new)
    };
    OWN.with_borrow_mut(|own| kept(own, |regex| regex.as_str() == pattern, shared))
}

/// A compiled pattern that threads can share.
pub(super) fn regex(pattern: &str) -> Result<Regex> {
    compiled(pattern).map(|pattern| pattern.regex.clone())
}

fn pattern(patterns: Cells, row: usize) -> Result<Rc<Pattern>> {
    compiled(&to_str(patterns, row, "a pattern")?)
}

fn push_row(out: &mut Builder, text: &str) {
    out.push_str(text);
    out.close(2, true);
}

/// Whether a match is short but never empty, and would be one whatever stood around it.
fn is_self_contained(pattern: &str) -> bool {
    const LONGEST: usize = 256;
    regex_syntax::parse(pattern).is_ok_and(|tree| {
        let facts = tree.properties();
        facts.look_set().is_empty()
            && facts.minimum_len() > Some(0)
            && facts.maximum_len().is_some_and(|len| len <= LONGEST)
    })
}

/// Searches the rows end to end, and tests only those in which a match starts. They are ASCII.
fn matches_across(regex: &Regex, texts: Cells, rows: Range<usize>, out: &mut Builder) -> Option<()> {
    let edges = &texts.array.edges(texts.level)[rows.start..=rows.end];
    let bytes = &texts.array.leaves::<u8>()[edges[0]..edges[rows.len()]];
    let text = str::from_utf8(bytes).ok().filter(|text| text.is_ascii())?;
    let (place, mut row) = (|row: usize| edges[row] - edges[0], 0);
    while let Some(found) = (row < rows.len()).then(|| regex.find_at(text, place(row))).flatten() {
        let passed = (row + 1..rows.len()).take_while(|&next| place(next) <= found.start()).count();
        out.repeat(Scalar::Int(0), passed);
        row += passed + 1;
        out.push(Scalar::Int((found.end() <= place(row) || regex.is_match(&text[place(row - 1)..place(row)])).into()));
    }
    out.repeat(Scalar::Int(0), rows.len() - row);
    Some(())
}

fn push_match(regex: &Regex, texts: Cells, row: usize, out: &mut Builder) -> Result<()> {
    to_str(texts, row, "the argument of ⎕MATCH").map(|text| out.push(Scalar::Int(regex.is_match(&text).into())))
}

pub fn matches(both: &PairedCells) -> Result<Array> {
    let is_one_for_many = both.left.count() == 1 && both.pairs.count() == both.right.count() && both.right.count() > 2;
    if is_one_for_many && both.right.array.kind() == Kind::Narrow && pattern(both.left, 0)?.is_self_contained {
        let source = to_str(both.left, 0, "a pattern")?;
        return in_parts(both.right, (1, Kind::Bool), |texts, mut rows, out| {
            let regex = compiled(&source)?;
            let across = matches_across(&regex, texts, rows.clone(), out);
            across.map_or_else(|| rows.try_for_each(|row| push_match(&regex, texts, row, out)), Ok)
        });
    }
    for_each_pair(both, (1, Kind::Bool), pattern, |regex, texts, row, out| push_match(regex, texts, row, out))
}

pub fn find(both: &PairedCells) -> Result<Array> {
    for_each_pair(both, (3, Kind::Narrow), pattern, |regex, texts, row, out| {
        regex.find_iter(&to_str(texts, row, "the argument of ⎕FIND")?).for_each(|found| push_row(out, found.as_str()));
        out.close(1, true);
        Ok(())
    })
}

fn group<'a>(text: &'a str, places: &CaptureLocations, number: usize) -> &'a str {
    places.get(number).map_or("", |(start, end)| &text[start..end])
}

pub fn groups(both: &PairedCells) -> Result<Array> {
    let prepare = |patterns: Cells, row| pattern(patterns, row).map(|regex| (regex.capture_locations(), regex));
    for_each_pair(both, (3, Kind::Narrow), prepare, |(places, regex), texts, row, out| {
        let text = to_str(texts, row, "the argument of ⎕GROUPS")?;
        if regex.captures_read(places, &text).is_some() {
            (1..places.len()).for_each(|number| push_row(out, group(&text, places, number)));
        }
        out.close(1, true);
        Ok(())
    })
}

struct Replacement {
    regex: Rc<Pattern>,
    places: CaptureLocations,
    /// Each group, after the text that stands before it.
    pieces: Vec<(String, usize)>,
    end: String,
}

impl Replacement {
    fn new(pairs: Cells, cell: usize) -> Result<Self> {
        let rows = pairs.items(cell);
        let row = |at: usize| to_str(pairs.below(), rows.start + at, "the left argument of ⎕REPLACE");
        let (pattern, template) = match rows.len() {
            2 => (row(0)?.to_string(), row(1)?.to_string()),
            // A strand of two characters is one row.
            1 if let [first, second] = row(0)?.chars().take(3).collect::<Vec<_>>()[..] => (first.into(), second.into()),
            count => fail!(Length, "⎕REPLACE takes a pattern and its replacement, not {}", counted(count, "row")),
        };
        let (regex, mut pieces, mut end, mut rest) = (compiled(&pattern)?, Vec::new(), String::new(), &*template);
        while let Some((before, after)) = rest.split_once('$') {
            end += before;
            let digits = after.bytes().take_while(u8::is_ascii_digit).count();
            let braced = after.strip_prefix('{').and_then(|inside| inside.split_once('}'));
            let Some((name, after)) = braced.or((digits > 0).then(|| after.split_at(digits))) else {
                end.push('$');
                rest = after.strip_prefix('$').unwrap_or(after);
                continue;
            };
            let number = name.parse().ok().filter(|&number| number < regex.captures_len());
            let Some(number) = number.or_else(|| regex.capture_names().position(|own| own == Some(name))) else {
                fail!(Domain, "the pattern {} has no group {name}; for a dollar sign, write $$", quoted(&pattern))
            };
            pieces.push((std::mem::take(&mut end), number));
            rest = after;
        }
        Ok(Self { places: regex.capture_locations(), regex, pieces, end: end + rest })
    }

    fn apply(&mut self, text: &str, out: &mut Builder) {
        let mut copied = 0;
        for found in self.regex.find_iter(text) {
            out.push_str(&text[std::mem::replace(&mut copied, found.end())..found.start()]);
            if !self.pieces.is_empty() {
                self.regex.captures_read_at(&mut self.places, text, found.start());
            }
            for (before, number) in &self.pieces {
                out.push_str(before);
                out.push_str(group(text, &self.places, *number));
            }
            out.push_str(&self.end);
        }
        out.push_str(&text[copied..]);
        out.close(1, true);
    }
}

pub fn replace(both: &PairedCells) -> Result<Array> {
    for_each_pair(both, (2, Kind::Narrow), Replacement::new, |replacement, texts, row, out| {
        to_str(texts, row, "the argument of ⎕REPLACE").map(|text| replacement.apply(&text, out))
    })
}
