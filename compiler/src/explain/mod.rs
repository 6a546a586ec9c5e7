//! `carrier explain`, and `)help` at the REPL. The entry point is [`explain`].
//!
//! `entries.txt` has a block for each meaning of each glyph: its glyph and name, what it does, an
//! example, and the example's output after `⇒`. The ranks come from the table of primitives, and
//! the errors from the manual's page. `topics` has the help that is about no glyph.

pub mod topics;

use crate::syntax::spelling::{LOOK_ALIKES, names, respell};
use carrier_runtime::language::primitive::{Primitive, Row, TABLE, Valence};
use carrier_runtime::language::ranks::{Datum, Declared};

const ENTRIES: &str = include_str!("entries.txt");
const ERRORS: &str = include_str!("errors.md");
const WIDTH: usize = 100;

pub struct Entry {
    pub glyph: &'static str,
    pub name: &'static str,
    meaning: &'static str,
    pub example: Vec<&'static str>,
    pub output: Vec<&'static str>,
}

pub fn entries() -> impl Iterator<Item = Entry> {
    ENTRIES.split("\n\n").map(|block| {
        let mut lines = block.lines();
        let (glyph, name) =
            lines.next().and_then(|line| line.split_once(' ')).expect("an entry has a glyph and a name");
        let meaning = lines.next().expect("an entry has a meaning");
        let (output, example): (Vec<_>, _) = lines.partition(|line| line.starts_with('⇒'));
        let output = output.iter().map(|line| line.strip_prefix("⇒ ").unwrap_or_default()).collect();
        Entry { glyph, name, meaning, example, output }
    })
}

/// The sections of the page on errors whose titles are in capitals, with those.
fn errors() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = ERRORS.split("\n## ").filter_map(|section| section.split_once('\n'));
    sections.filter(|(title, _)| !title.contains(char::is_lowercase))
}

/// Only its letters and digits count, in any case.
fn folded(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

fn ranks(row: &Row) -> String {
    let list = |spell: fn(Declared) -> String| {
        let [left, right, result] = [row.signature.left, row.signature.right, row.signature.result].map(spell);
        match row.valence {
            Valence::Niladic => result,
            Valence::Monadic => format!("{right} → {result}"),
            Valence::Dyadic => format!("{left} {right} → {result}"),
        }
    };
    let base = list(|declared| if declared.is_bounded() { declared.base.to_string() } else { "*".to_string() });
    let datum = list(|declared| if declared.datum == Datum::Any { "N" } else { "0" }.to_string());
    format!("  base ranks {base}, datum ranks {datum}\n")
}

impl Entry {
    pub fn row(&self) -> Option<&'static Row> {
        TABLE.iter().find(|row| (row.glyph, row.name) == (self.glyph, self.name))
    }

    fn spelled_name(&self) -> Option<&'static str> {
        names().find(|(glyph, _)| self.glyph.chars().eq([*glyph])).map(|(_, name)| name)
    }

    fn is_about(&self, topic: &str) -> bool {
        let words = [Some(self.name), self.spelled_name(), Some(self.glyph)].into_iter().flatten();
        let is_word = !folded(topic).is_empty() && words.map(folded).any(|word| word == folded(topic));
        self.glyph == topic || (is_word && (!topic.starts_with(['⎕', ':']) || topic.eq_ignore_ascii_case(self.glyph)))
    }

    fn render(&self) -> String {
        let (glyph, blank) = (self.glyph, if self.glyph.starts_with('⎕') { " " } else { "" });
        let form = match self.row().map(|row| row.valence) {
            Some(Valence::Monadic) => format!("{glyph}{blank}B"),
            Some(Valence::Dyadic) => format!("A{blank}{glyph}{blank}B"),
            _ => glyph.to_string(),
        };
        let spelled = self.spelled_name().map(|name| format!(", typed `{name}")).unwrap_or_default();
        let example: String = self.example.iter().map(|line| format!("        {line}\n")).collect();
        let output: String = self.output.iter().map(|line| format!("  {line}\n")).collect();
        let ranks = self.row().map(ranks).unwrap_or_default();
        format!("{form}   {}{spelled}\n{ranks}  {}\n{example}{output}", self.name, self.meaning)
    }
}

fn render_error(title: &str, text: &str) -> String {
    let lines = text.trim().lines().filter(|line| !line.starts_with("```"));
    lines.fold(format!("{title}\n"), |out, line| out + format!("  {}", line.replace('`', "")).trim_end() + "\n")
}

fn in_glyphs(topic: &str) -> String {
    let spelled = respell(topic.trim(), false);
    let alike = LOOK_ALIKES.iter().find(|(alike, _)| spelled.chars().eq([*alike])).map(|(_, glyph)| glyph.to_string());
    alike.unwrap_or(spelled)
}

/// About a word of a program. If the primitives that its application uses are known, only about
/// the meaning that it has there.
pub fn in_use(word: &str, applied: Option<Vec<Primitive>>) -> Option<String> {
    let word = in_glyphs(word);
    let all: Vec<Entry> = entries().filter(|entry| entry.glyph.eq_ignore_ascii_case(&word)).collect();
    let is_applied =
        |entry: &&Entry| entry.row().zip(applied.as_ref()).is_some_and(|(row, all)| all.contains(&row.primitive));
    let is_operator = |entry: &&Entry| applied.is_some() && entry.row().is_none();
    let choices: [Vec<&Entry>; 3] =
        [all.iter().filter(is_applied).collect(), all.iter().filter(is_operator).collect(), all.iter().collect()];
    let meant = choices.into_iter().find(|entries| !entries.is_empty())?;
    Some(meant.into_iter().map(Entry::render).collect::<Vec<_>>().join("\n"))
}

/// About a glyph, any of its names, a topic or an error; or else about the glyphs that have the word in a name.
pub fn explain(topic: &str) -> Option<String> {
    let topic = in_glyphs(topic);
    let glyphs = entries().filter(|entry| entry.is_about(&topic)).map(|entry| entry.render());
    let is_asked = |name: &str| !topic.starts_with('⎕') && [folded(name), folded(name) + "s"].contains(&folded(&topic));
    let ideas = topics::all().filter(|idea| idea.names.iter().any(|name| is_asked(name))).map(|idea| idea.render());
    let is_named = |title: &str| [folded(&topic), folded(&topic) + "error"].contains(&folded(title));
    let errors = errors().filter(|(title, _)| !folded(&topic).is_empty() && is_named(title));
    let errors = errors.map(|(title, text)| render_error(title, text));
    let mut parts: Vec<String> = ideas.chain(glyphs).chain(errors).collect();
    if parts.is_empty() && !folded(&topic).is_empty() {
        parts.extend(entries().filter(|entry| entry.name.split(' ').any(is_asked)).map(|entry| entry.render()));
    }
    (!parts.is_empty()).then(|| parts.join("\n"))
}

/// All that there is something about.
pub fn topics() -> String {
    let mut all: Vec<String> = Vec::new();
    for entry in entries() {
        let topic =
            entry.spelled_name().map_or_else(|| entry.glyph.to_string(), |name| format!("{} {name}", entry.glyph));
        if !all.contains(&topic) {
            all.push(topic);
        }
    }
    all.extend(topics::all().map(|topic| topic.names[0].to_string()));
    all.extend(errors().map(|(title, _)| title.to_string()));
    let width = all.iter().map(|topic| topic.chars().count() + 2).max().unwrap_or(1);
    let line = |topics: &[String]| topics.iter().map(|topic| format!("{topic:width$}")).collect::<String>();
    all.chunks(WIDTH / width).map(|topics| line(topics).trim_end().to_string() + "\n").collect()
}
