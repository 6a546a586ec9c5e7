//! What a dot selects: a record's field, or a module's name. The entry points are [`View::member`]
//! and [`View::owner`].

use super::documents::View;
use super::fields::Field;
use super::outline::Role;
use super::survey::Global;
use carrier::syntax::words::{self, Sort};

/// How many words before a variable are searched for a use whose fields are known.
const MAX_LOOK_BACK: usize = 2000;

/// What stands before a dot.
pub enum Owner<'a> {
    Record(&'a [Field]),
    /// Its public names, with the file of each.
    Module(Vec<(&'a str, &'a Global)>),
}

/// A word that names no variable or function of its own file's. Each holds `None` if the survey has not found it.
pub enum Member<'a> {
    Field(Option<&'a Field>),
    Imported(Option<(&'a str, &'a Global)>),
}

impl<'a> View<'a> {
    /// Of the dot that is the word of this number.
    pub fn owner(self, dot: usize) -> Option<Owner<'a>> {
        let outline = self.document.outline();
        let at = words::may_select(&outline.words, dot).then(|| dot - 1)?;
        let Sort::Name(name) = &outline.words[at].sort else { return self.fields_at(at).map(Owner::Record) };
        if let Some(module) = self.findings?.imports.get(name) {
            let is_public = |(_, own): &(&str, &Global)| {
                !own.name.starts_with('_') && !matches!(own.role, Role::Module | Role::Label)
            };
            return Some(Owner::Module(self.names_of(module).filter(is_public).collect()));
        }
        // A line with an error has no facts, so an earlier use of the variable stands in.
        let scope = |word| outline.definition_of(word).map(|own| own.scope);
        let is_same = |&other: &usize| outline.words[other].sort == outline.words[at].sort && scope(other) == scope(at);
        let uses = if name.starts_with(['⍺', '⍵']) { at..=at } else { 0..=at };
        uses.rev().take(MAX_LOOK_BACK).filter(is_same).find_map(|word| self.fields_at(word)).map(Owner::Record)
    }

    /// Those of the record that ends with a word.
    fn fields_at(self, word: usize) -> Option<&'a [Field]> {
        self.findings?.fields.get(&self.document.outline().words[word].span.end).map(Vec::as_slice)
    }

    pub fn member(self, at: usize) -> Option<Member<'a>> {
        let outline = self.document.outline();
        let (word, written) = (&outline.words[at], self.quote(outline.words[at].span));
        let name = match &word.sort {
            Sort::Name(name) if !name.starts_with(['⍺', '⍵']) => name.clone(),
            Sort::Field | Sort::Text => words::spelled_name(written),
            _ => return None,
        };
        let among = |fields: &'a [Field]| fields.iter().find(|field| field.name == name);
        if word.sort == Sort::Field {
            let before = &outline.records[..outline.records.partition_point(|record| record.opener < at)];
            let record = before.iter().rfind(|record| record.fields.binary_search(&at).is_ok())?;
            return Some(Member::Field(record.closer.and_then(|closer| self.fields_at(closer)).and_then(among)));
        }
        let dot = at.checked_sub(1).filter(|&dot| words::may_select(&outline.words, dot))?;
        let role = || outline.definition_of(at).map(|own| own.role_in(self.findings));
        match self.owner(dot) {
            Some(Owner::Record(fields)) => Some(Member::Field(among(fields))),
            Some(Owner::Module(names)) => Some(Member::Imported(names.into_iter().find(|(_, own)| own.name == name))),
            // An inner product.
            None if role().or_else(|| self.global(&name).map(|(_, own)| own.role)) == Some(Role::Function) => None,
            None => Some(Member::Field(None)),
        }
    }
}
