//! What can be typed at a place. The entry point is [`View::complete`].

use super::documents::View;
use super::members::Owner;
use super::outline::Role;
use carrier::explain;
use carrier::syntax::KEYWORDS;
use carrier::syntax::spelling::names;
use carrier::syntax::words::{self, Sort};
use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, Position, Range, TextEdit};
use std::collections::HashSet;

pub const TRIGGERS: [&str; 4] = ["`", "⎕", ":", "."];

struct Choice {
    /// What the user types for it.
    typed: String,
    inserted: String,
    kind: CompletionItemKind,
    detail: Option<String>,
}

/// The names of its meanings, as `length, reshape`.
fn meanings(entries: &[explain::Entry], glyph: &str) -> Option<String> {
    let names: Vec<&str> = entries.iter().filter(|entry| entry.glyph == glyph).map(|entry| entry.name).collect();
    (!names.is_empty()).then(|| names.join(", "))
}

fn glyphs(entries: &[explain::Entry]) -> impl Iterator<Item = Choice> {
    names().map(|(glyph, name)| Choice {
        typed: format!("`{name}"),
        inserted: glyph.to_string(),
        kind: CompletionItemKind::OPERATOR,
        detail: Some(format!("{glyph} {}", meanings(entries, &glyph.to_string()).unwrap_or_default())),
    })
}

/// `mark` is `⎕`, or the backtick that stands for it.
fn system_names(entries: &[explain::Entry], mark: char) -> impl Iterator<Item = Choice> {
    entries.iter().filter_map(move |entry| {
        Some(Choice {
            typed: format!("{mark}{}", entry.glyph.strip_prefix('⎕').filter(|name| !name.is_empty())?),
            inserted: entry.glyph.to_string(),
            kind: CompletionItemKind::FUNCTION,
            detail: meanings(entries, entry.glyph),
        })
    })
}

fn keywords() -> impl Iterator<Item = Choice> {
    KEYWORDS.split(' ').map(|word| format!(":{word}")).map(|typed| Choice {
        inserted: typed.clone(),
        typed,
        kind: CompletionItemKind::KEYWORD,
        detail: None,
    })
}

fn members(owner: Owner) -> Vec<Choice> {
    let choice =
        |name: &str, kind, detail| Choice { typed: name.into(), inserted: words::field_word(name), kind, detail };
    match owner {
        Owner::Record(fields) => fields
            .iter()
            .map(|field| choice(&field.name, CompletionItemKind::FIELD, Some(field.about.clone())))
            .collect(),
        Owner::Module(names) => names.iter().map(|(_, own)| choice(&own.name, kind_of(own.role), None)).collect(),
    }
}

fn kind_of(role: Role) -> CompletionItemKind {
    match role {
        Role::Function => CompletionItemKind::FUNCTION,
        Role::Module => CompletionItemKind::MODULE,
        Role::Array | Role::Parameter | Role::Label => CompletionItemKind::VARIABLE,
    }
}

fn continues_a_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_∆⍙".contains(c)
}

impl View<'_> {
    /// The number of the word, if what is being typed follows a dot that may select a field or a module's name.
    pub fn dot_before(self, position: Position) -> Option<usize> {
        let text = &self.document.text;
        let before = text.all[..text.byte(position)].trim_end_matches(continues_a_name).strip_suffix('.')?;
        let outline = self.document.outline();
        outline.word_at(before.len()).filter(|&dot| words::may_select(&outline.words, dot))
    }

    pub fn complete(self, position: Position) -> Vec<CompletionItem> {
        let (text, entries) = (&self.document.text, Vec::from_iter(explain::entries()));
        let end = text.byte(position);
        let line = &text.all[text.line_starts[text.line_of(end)]..end];
        // With a letter after it, a colon that starts a keyword is read as one.
        let last = words::of_line(&format!("{line}X"), 0).pop();
        let is_prose = last.as_ref().is_some_and(|word| {
            word.sort == Sort::Comment
                || (word.sort == Sort::Unreadable && line[word.span.start as usize..].starts_with(['\'', '"']))
        });
        let before = line.trim_end_matches(continues_a_name);
        let (mark, choices): (&str, Vec<Choice>) = match before.chars().next_back() {
            _ if is_prose => return Vec::new(),
            Some('`') => ("`", glyphs(&entries).chain(system_names(&entries, '`')).collect()),
            Some('⎕') => ("⎕", system_names(&entries, '⎕').collect()),
            Some(':') if last.is_some_and(|word| word.sort == Sort::Keyword) || is_in_a_loop(before) => {
                (":", keywords().collect())
            }
            Some('.') => match self.dot_before(position).and_then(|dot| self.owner(dot)) {
                Some(owner) => ("", members(owner)),
                // The dot of a number or of a product asks for nothing.
                None if before == line => return Vec::new(),
                None => ("", self.names(end)),
            },
            _ => ("", self.names(end)),
        };
        let typed = &line[before.len() - mark.len()..];
        let (range, mut seen) = (Range::new(text.position(end - typed.len()), text.position(end)), HashSet::new());
        let fits =
            |choice: &Choice| choice.typed.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed));
        let item = |Choice { typed, inserted, kind, detail }| CompletionItem {
            filter_text: (typed != inserted).then(|| typed.clone()),
            label: typed,
            kind: Some(kind),
            detail,
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, inserted))),
            ..Default::default()
        };
        choices.into_iter().filter(fits).filter(|choice| seen.insert(choice.typed.clone())).map(item).collect()
    }

    /// Those in scope at a byte. The survey may be of an older text, so this file's own come from its outline.
    fn names(self, byte: usize) -> Vec<Choice> {
        let outline = self.document.outline();
        let word = outline.words.partition_point(|word| (word.span.start as usize) < byte).saturating_sub(1);
        let scopes: Vec<usize> = outline.scopes_around(word).collect();
        let functions: HashSet<&str> =
            self.globals().filter(|(_, own)| own.role == Role::Function).map(|(_, own)| own.name.as_str()).collect();
        let visible =
            outline.definitions.iter().filter(|own| scopes.contains(&own.scope) && own.span.end as usize != byte);
        let others = self.globals().filter(|(file, _)| *file != self.document.identity);
        let choice = |(name, role): (&String, Role)| Choice {
            typed: name.clone(),
            inserted: name.clone(),
            kind: kind_of(if functions.contains(name.as_str()) { Role::Function } else { role }),
            detail: None,
        };
        visible
            .map(|own| (&own.name, own.role))
            .chain(others.map(|(_, own)| (&own.name, own.role)))
            .map(choice)
            .collect()
    }
}

/// Whether the colon that ends a text may be that of `:In`.
fn is_in_a_loop(before: &str) -> bool {
    words::of_line(&format!("{before}In"), 0).pop().is_some_and(|word| word.sort == Sort::Keyword)
}
