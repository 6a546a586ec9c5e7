//! [`Drafts`]: the files of a program that may be half written. The compiler stops at its first
//! error, so that error's line is left out, and it tries again. No line changes its number.
//!
//! An error that may only come of what has been left out is not reported.

use super::outline;
use super::text::{Text, identity};
use carrier::source::{File, STANDARD, Span};
use carrier::syntax::words::{self, Sort};
use carrier::{Diagnostic, Source};
use carrier_runtime::formats::decode::decode;
use carrier_runtime::language::error::reason;
use carrier_runtime::system::paths;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;

/// A text with more errors than this gets no ranks, and the rest are not reported.
pub const MAX_REPAIRS: usize = 100;

pub struct Draft {
    pub text: Text,
    /// The lines that the compiler does not see as they are.
    replaced: BTreeMap<usize, &'static str>,
}

pub struct Drafts {
    main: String,
    /// The texts that the editor holds, by identity.
    open: HashMap<String, String>,
    pub files: BTreeMap<String, Draft>,
    identities: HashMap<String, String>,
    /// The names that the lines left out may have defined.
    lost_names: HashSet<String>,
    has_lost_keywords: bool,
}

/// The lines of a record that spans several. One that is not closed has no last.
struct LongRecord {
    first: usize,
    last: Option<usize>,
    fields: Vec<usize>,
}

impl Draft {
    fn new(text: &str) -> Self {
        Self { text: Text::new(text), replaced: BTreeMap::new() }
    }

    fn count(&self) -> usize {
        self.text.line_starts.len()
    }

    fn seen(&self) -> String {
        let line = |number| self.replaced.get(&number).copied().unwrap_or_else(|| self.text.line(number));
        (0..self.count() + usize::from(self.replaced.contains_key(&self.count())))
            .map(line)
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// The code of a line as the compiler sees it.
    fn sorts(&self, line: usize) -> Vec<Sort> {
        let words = words::of_line(self.replaced.get(&line).copied().unwrap_or_else(|| self.text.line(line)), 0);
        words.into_iter().map(|word| word.sort).filter(|sort| *sort != Sort::Comment).collect()
    }

    fn starts_with_del(&self, line: usize) -> bool {
        self.sorts(line).first() == Some(&Sort::Punctuation('∇'))
    }

    /// A line, with those that its own braces join to it.
    fn with_braces(&self, line: usize) -> RangeInclusive<usize> {
        let mut open = Vec::new();
        let (mut first, mut last) = (line, line);
        for number in 0..self.count() {
            for sort in self.sorts(number) {
                if sort == Sort::Punctuation('{') {
                    open.push(number);
                } else if sort == Sort::Punctuation('}')
                    && let Some(opened) = open.pop().filter(|&opened| opened == line || number == line)
                {
                    (first, last) = (first.min(opened), last.max(number));
                }
            }
            if number >= line && !open.contains(&line) {
                break;
            }
        }
        first..=last
    }

    fn long_records(&self) -> Vec<LongRecord> {
        let text = Text::new(&self.seen());
        let (words, _, records) = outline::read(&text);
        let line = |word: usize| text.line_of(words[word].span.start as usize);
        let all = records.iter().map(|record| LongRecord {
            first: line(record.opener),
            last: record.closer.map(line),
            fields: record.fields.iter().copied().map(line).collect(),
        });
        all.filter(|record| record.last != Some(record.first)).collect()
    }

    /// A line, with those that its own braces join to it, and any record that could not do without them.
    fn with_joined(&self, line: usize, records: &[LongRecord]) -> RangeInclusive<usize> {
        let mut lines = self.with_braces(line);
        for LongRecord { first, last, fields } in records {
            let Some(last) = last else { continue };
            if lines.contains(first) || lines.contains(last) || fields.iter().all(|field| lines.contains(field)) {
                let (start, end) = (*self.with_braces(*first).start(), *self.with_braces(*last).end());
                lines = start.min(*lines.start())..=end.max(*lines.end());
            }
        }
        lines
    }

    /// The lines to leave out for an error on a header's; or none, if it has been enough to close the definition.
    fn mend_definition(&mut self, header: usize) -> Option<RangeInclusive<usize>> {
        let next = (header + 1..self.count()).find(|&line| self.starts_with_del(line));
        if let Some(closer) = next.filter(|&line| self.sorts(line).len() == 1) {
            return Some(header..=closer);
        }
        let end = next.unwrap_or(self.count());
        let closer = (header + 1..end).find(|&line| self.text.line(line).trim().is_empty());
        match closer.unwrap_or(end - usize::from(next.is_some())) {
            closer if closer == header || self.replaced.insert(closer, "∇") == Some("∇") => Some(header..=closer),
            _ => None,
        }
    }
}

fn from_disk(path: &Path) -> Result<String, String> {
    // A pipe or a device may never end.
    if !path.metadata().map_err(|error| reason(&error))?.is_file() {
        return Err("it is no regular file".to_string());
    }
    decode(&std::fs::read(path).map_err(|error| reason(&error))?)
}

impl Drafts {
    pub fn new(main: String, open: HashMap<String, String>) -> Self {
        let (files, identities, lost_names) = Default::default();
        Self { main, open, files, identities, lost_names, has_lost_keywords: false }
    }

    /// Of a program that has been read, and may not be there to read again.
    pub fn of(source: &Source) -> Self {
        let open = |file: &File| (identity(&paths::from_text(&file.path)), source.text[file.bytes.clone()].to_string());
        Self::new(source.files[0].path.clone(), source.files.iter().map(open).collect())
    }

    fn read(&mut self, path: &Path) -> Result<(String, String), String> {
        let (name, path) = (path.to_string_lossy(), paths::from_text(&path.to_string_lossy()));
        let identity = identity(&path);
        if !self.files.contains_key(&identity) {
            let text = self.open.remove(&identity).map_or_else(|| from_disk(&path), Ok)?;
            self.files.insert(identity.clone(), Draft::new(&text));
        }
        self.identities.insert(name.into_owned(), identity.clone());
        let seen = self.files[&identity].seen();
        Ok((identity, seen))
    }

    /// What is left of the program.
    pub fn source(&mut self) -> Source {
        let main = self.main.clone();
        let (identity, text) = self.read(Path::new(&main)).expect("the main file is open");
        let source = Source::with_includes(&main, &identity, &text, &mut |path| self.read(path));
        if let Some(standard) = source.files.iter().find(|file| file.path == STANDARD) {
            self.files.insert(STANDARD.into(), Draft::new(&source.text[standard.bytes.clone()]));
            self.identities.insert(STANDARD.into(), STANDARD.into());
        }
        source
    }

    pub fn identity(&self, file: &File) -> &str {
        &self.identities[&file.path]
    }

    pub fn is_repaired(&self) -> bool {
        self.files.values().any(|draft| !draft.replaced.is_empty())
    }

    /// The file that holds a span of the source, and the same span in that file as it is written.
    pub fn locate(&self, source: &Source, span: Span) -> (&str, Span) {
        let identity = &self.identities[&source.file(span).path];
        let [start, end] = [span.start, span.end].map(|byte| {
            let at = Span { start: byte, end: byte };
            self.files[identity].text.byte_at(source.line(at) - 1, byte as usize - source.line_start(at)) as u32
        });
        (identity, Span { start, end: end.max(start) })
    }

    /// Whether a line has a name that one left out may have defined.
    pub fn is_in_doubt(&self, source: &Source, span: Span) -> bool {
        words::of_line(&source.text, source.line_start(span)).iter().any(|word| match &word.sort {
            Sort::Name(name) => self.lost_names.contains(name),
            Sort::Keyword => self.has_lost_keywords && word.span.start == span.start,
            _ => false,
        })
    }

    /// Gets an error out of the way. Says whether it is to be reported, or `None` if nothing can be done.
    pub fn repair(&mut self, source: &Source, error: &Diagnostic) -> Option<bool> {
        let (line, is_in_doubt) = (source.line(error.span) - 1, self.is_in_doubt(source, error.span));
        let draft = self.files.get_mut(&self.identities[&source.file(error.span).path])?;
        let is_header = draft.starts_with_del(line) && draft.sorts(line).len() > 1;
        let records = draft.long_records();
        // A record that is not closed takes in all that follows, so the error may be far below its cause.
        let unclosed = records.iter().find(|record| record.last.is_none() && record.first < line);
        let line = unclosed.filter(|_| !is_header).map_or(line, |record| record.first);
        // A header that is both wrong and open comes back, with the same error.
        let Some(lines) =
            (if is_header { draft.mend_definition(line) } else { Some(draft.with_joined(line, &records)) })
        else {
            return Some(true);
        };
        let follows_another = draft.replaced.range(lines.clone()).next().is_some();
        let sorts: Vec<Vec<Sort>> = lines.clone().map(|line| draft.sorts(line)).collect();
        if sorts.iter().all(Vec::is_empty) {
            return None;
        }
        let ends_a_record = records.iter().any(|record| record.first == line || record.last == Some(line));
        let is_garbled = is_garbled(&if ends_a_record { sorts.concat() } else { draft.sorts(line) });
        draft.replaced.extend(lines.map(|line| (line, "")));
        let mut lost = BTreeSet::new();
        for (number, sorts) in sorts.iter().enumerate() {
            let defines_all = (is_header && number == 0) || is_a_loop(sorts);
            let is_arrow = |sort: &Sort| matches!(sort, Sort::Punctuation('←' | ':'));
            let end = if defines_all { sorts.len() } else { sorts.iter().rposition(is_arrow).unwrap_or(0) };
            lost.extend(
                sorts[..end].iter().filter_map(|sort| if let Sort::Name(name) = sort { Some(&**name) } else { None }),
            );
            self.has_lost_keywords |= sorts.contains(&Sort::Keyword);
        }
        let count = |glyph| sorts.iter().flatten().filter(|sort| **sort == Sort::Punctuation(glyph)).count();
        lost.retain(|name| !name.starts_with(['⍺', '⍵']));
        lost.extend(["⍺", "⍵"].into_iter().filter(|_| count('{') > count('}')));
        self.lost_names.extend(lost.into_iter().map(String::from));
        Some(is_garbled || !(is_in_doubt || follows_another))
    }
}

/// `:For X :In`.
fn is_a_loop(sorts: &[Sort]) -> bool {
    sorts.iter().take_while(|sort| **sort != Sort::Punctuation('⋄')).filter(|sort| **sort == Sort::Keyword).count() > 1
}

/// Whether a line is wrong whatever its names mean.
fn is_garbled(sorts: &[Sort]) -> bool {
    let count = |glyph| sorts.iter().filter(|sort| **sort == Sort::Punctuation(glyph)).count();
    sorts.contains(&Sort::Unreadable) || count('(') != count(')') || count('[') != count(']')
}
