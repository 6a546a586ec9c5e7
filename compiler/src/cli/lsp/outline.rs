//! [`Outline`]: a file's words, and where each name is first given a meaning. It needs no parse,
//! so any text has one, in time that is linear in its length.

use super::text::Text;
use carrier::source::Span;
use carrier::syntax::words::{self, Record, Sort, Word};
use std::collections::HashMap;
use std::ops::Range;

/// Deeper braces share the scope around them.
const MAX_DEPTH: usize = 32;
/// No longer a comment is shown, in lines, nor a longer line, in characters.
const MAX_COMMENT: usize = 12;
const MAX_LINE: usize = 120;
pub const GLOBAL: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Role {
    Function,
    Array,
    Parameter,
    Label,
    Module,
}

pub struct Definition {
    pub name: String,
    pub role: Role,
    pub span: Span,
    /// With a function's body.
    pub extent: Span,
    pub scope: usize,
    /// The scope of a function's body.
    pub inner: Option<usize>,
}

struct Scope {
    parent: usize,
    depth: usize,
    /// In braces, a name is local once it is assigned; under a header, only if that lists it.
    is_direct: bool,
}

pub struct Outline {
    pub words: Vec<Word>,
    pub definitions: Vec<Definition>,
    pub records: Vec<Record>,
    scopes: Vec<Scope>,
    /// The scope of each word.
    scope_of: Vec<usize>,
    numbers: HashMap<(usize, String), usize>,
}

fn is(word: Option<&Word>, glyph: char) -> bool {
    word.is_some_and(|word| word.sort == Sort::Punctuation(glyph))
}

/// For each opening brace that is closed, the closing one.
fn closers(words: &[Word]) -> HashMap<usize, usize> {
    let (mut open, mut pairs) = (Vec::new(), HashMap::new());
    for (at, word) in words.iter().enumerate() {
        match word.sort {
            Sort::Punctuation('{') => open.push(at),
            Sort::Punctuation('}') => pairs.extend(open.pop().map(|opener| (opener, at))),
            _ => {}
        }
    }
    pairs
}

/// A text's words, the numbers of those of each line that are no comment, and its records.
pub fn read(text: &Text) -> (Vec<Word>, Vec<Range<usize>>, Vec<Record>) {
    let (mut words, mut lines) = (Vec::new(), Vec::new());
    for &start in &text.line_starts {
        let first = words.len();
        words.extend(words::of_line(&text.all, start));
        let has_comment = words[first..].last().is_some_and(|word| word.sort == Sort::Comment);
        lines.push(first..words.len() - usize::from(has_comment));
    }
    let records = words::mark_records(&mut words, &lines);
    (words, lines, records)
}

impl Outline {
    pub fn new(text: &Text) -> Self {
        let (words, lines, records) = read(text);
        let (closers, scope_of) = (closers(&words), vec![GLOBAL; words.len()]);
        let scopes = vec![Scope { parent: GLOBAL, depth: 0, is_direct: false }];
        let mut outline = Self { words, definitions: Vec::new(), records, scopes, scope_of, numbers: HashMap::new() };
        let (mut scope, mut function, mut awaited) = (GLOBAL, None::<usize>, Vec::new());
        for line in lines.into_iter().filter(|line| !line.is_empty()) {
            if let Some(function) = function.filter(|_| line.len() == 1 || !is(outline.words.get(line.start), '∇')) {
                outline.definitions[function].extent.end = outline.words[line.end - 1].span.end;
            }
            if awaited.is_empty() && is(outline.words.get(line.start), '∇') {
                scope = if line.len() > 1 { outline.open(GLOBAL, false) } else { GLOBAL };
                outline.scope_of[line.clone()].fill(scope);
                function = outline.header(line, scope);
                continue;
            }
            for at in line.clone() {
                if let Some(&closer) = closers.get(&at).filter(|_| outline.scopes[scope].depth < MAX_DEPTH) {
                    scope = outline.open(scope, true);
                    awaited.push(closer);
                    outline.give_body(at, closer, scope);
                }
                outline.scope_of[at] = scope;
                outline.statement_word(at, line.clone(), scope);
                outline.module_name(text, at);
                if awaited.pop_if(|closer| *closer == at).is_some() {
                    scope = outline.scopes[scope].parent;
                }
            }
        }
        outline
    }

    fn open(&mut self, parent: usize, is_direct: bool) -> usize {
        self.scopes.push(Scope { parent, depth: self.scopes[parent].depth + 1, is_direct });
        self.scopes.len() - 1
    }

    /// Gives the number of the definition, unless the name has one in that scope.
    fn define(&mut self, word: usize, role: Role, scope: usize) -> Option<usize> {
        let Word { sort: Sort::Name(name), span } = self.words[word].clone() else { return None };
        let number = self.definitions.len();
        (*self.numbers.entry((scope, name.clone())).or_insert(number) == number).then(|| {
            self.definitions.push(Definition { name, role, span, extent: span, scope, inner: None });
            number
        })
    }

    /// Gives the function that a header defines.
    fn header(&mut self, line: Range<usize>, scope: usize) -> Option<usize> {
        let is_name = |&at: &usize| matches!(self.words[at].sort, Sort::Name(_)) && !is(self.words.get(at - 1), ':');
        let locals = line.clone().find(|&at| is(self.words.get(at), ';')).unwrap_or(line.end);
        let arrow = line.clone().find(|&at| is(self.words.get(at), '←')).unwrap_or(line.start);
        let names: Vec<usize> = (line.start + 1..line.end).filter(is_name).collect();
        let call: Vec<usize> = names.iter().copied().filter(|at| (arrow..locals).contains(at)).collect();
        let own = call.get(usize::from(call.len() > 2)).copied();
        for at in names.into_iter().filter(|&at| Some(at) != own) {
            self.define(at, if call.contains(&at) { Role::Parameter } else { Role::Array }, scope);
        }
        let number = self.define(own?, Role::Function, GLOBAL)?;
        let definition = &mut self.definitions[number];
        definition.extent = self.words[line.start].span.to(self.words[line.end - 1].span);
        definition.inner = Some(scope);
        Some(number)
    }

    /// The braces of `NAME←{…}`, which is a function unless an argument follows.
    fn give_body(&mut self, opener: usize, closer: usize, scope: usize) {
        let name = opener.checked_sub(2).map(|at| self.words[at].span);
        if let Some(definition) = self.definitions.last_mut().filter(|last| Some(last.span) == name) {
            (definition.extent.end, definition.inner) = (self.words[closer].span.end, Some(scope));
        }
    }

    /// The name after `:As`.
    fn module_name(&mut self, text: &Text, at: usize) {
        let is_as = |Word { sort, span }: &Word| {
            *sort == Sort::Keyword && text.all[span.start as usize..span.end as usize].eq_ignore_ascii_case(":As")
        };
        if self.words[..at].last().is_some_and(is_as) {
            self.define(at, Role::Module, GLOBAL);
        }
    }

    fn statement_word(&mut self, at: usize, line: Range<usize>, scope: usize) {
        let is_name = |&at: &usize| matches!(self.words[at].sort, Sort::Name(_));
        let (before, is_direct) = (line.start..at, self.scopes[scope].is_direct);
        let assigned: Vec<usize> = match self.words[at].sort {
            Sort::Punctuation(':') if before.len() == 1 && !is_direct => {
                self.define(line.start, Role::Label, scope);
                return;
            }
            Sort::Punctuation('←') | Sort::Keyword => {
                let in_parentheses = is(self.words[before.clone()].last(), ')');
                let names = before.rev().skip(in_parentheses.into()).take_while(is_name);
                names.collect::<Vec<_>>().into_iter().rev().collect()
            }
            _ => return,
        };
        for word in assigned {
            let Sort::Name(name) = &self.words[word].sort else { continue };
            let is_field = word > 0 && words::may_select(&self.words, word - 1);
            if !name.starts_with(['⍺', '⍵']) && !is_field {
                let is_own = is_direct || self.numbers.contains_key(&(scope, name.clone()));
                self.define(word, Role::Array, if is_own { scope } else { GLOBAL });
            }
        }
    }

    /// The number of the word at a byte, or else of the one that ends there.
    pub fn word_at(&self, byte: usize) -> Option<usize> {
        let at = self.words.partition_point(|word| word.span.start as usize <= byte).checked_sub(1)?;
        (byte <= self.words[at].span.end as usize).then_some(at)
    }

    /// The scopes around a word, from the innermost.
    pub fn scopes_around(&self, word: usize) -> impl Iterator<Item = usize> {
        let outer = |&scope: &usize| (scope != GLOBAL).then(|| self.scopes[scope].parent);
        std::iter::successors(Some(self.scope_of.get(word).copied().unwrap_or(GLOBAL)), outer)
    }

    pub fn definition_of(&self, word: usize) -> Option<&Definition> {
        let Sort::Name(name) = &self.words[word].sort else { return None };
        let number = self.scopes_around(word).find_map(|scope| self.numbers.get(&(scope, name.clone())))?;
        Some(&self.definitions[*number])
    }
}

impl Definition {
    /// Its first line.
    pub fn heading(&self, text: &Text) -> String {
        text.line(text.line_of(self.span.start as usize)).trim_start().chars().take(MAX_LINE).collect()
    }

    /// That line, after the comment just above it.
    pub fn description(&self, text: &Text) -> String {
        let above = (0..text.line_of(self.span.start as usize)).rev().map(|line| text.line(line).trim_start());
        let comment = above.take_while(|line| line.starts_with(['⍝', '#']) && !line.starts_with("#!"));
        let lines = comment.take(MAX_COMMENT).map(|line| line.chars().take(MAX_LINE).collect::<String>());
        lines.fold(self.heading(text), |below, line| format!("{line}\n{below}"))
    }
}
