//! The fields of records, as the survey finds them. The entry points are [`add`], [`describe`] and
//! [`without_loose_dots`].
//!
//! All of this reads the program as it is before its records are split into their fields.

use super::facts::names_variable;
use super::repair::Drafts;
use super::survey::Survey;
use super::text::Text;
use carrier::fact::{self, Fact};
use carrier::flow::Op;
use carrier::regions::Analysed;
use carrier::source::Span;
use carrier::syntax::words::{self, Sort};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

#[derive(Serialize, Deserialize)]
pub struct Field {
    pub name: String,
    /// Its rank and type, under the axes of the records that have it.
    pub about: String,
}

fn about(field: &fact::Field, records: Fact) -> String {
    let notes = [(field.is_date, ", a date"), (field.optional.is_some(), ", may be missing")];
    let notes = notes.into_iter().filter_map(|(holds, note)| holds.then_some(note));
    notes.fold(field.under(records.ranks).to_string(), |text, note| text + note)
}

fn fields(records: Fact) -> impl Iterator<Item = Field> {
    let all = records.record.into_iter().flat_map(|schema| schema.fields());
    all.map(move |field| Field { name: field.name.clone(), about: about(field, records) })
}

/// A value's rank and type, and a line for each field if it has any.
pub fn describe(value: Fact) -> String {
    let width = fields(value).map(|field| field.name.chars().count()).max().unwrap_or(0);
    fields(value).fold(value.to_string(), |text, Field { name, about }| format!("{text}\n  .{name:width$}  {about}"))
}

/// Notes the fields of each record that a dot could follow, at the byte where it ends. What is noted already stays.
pub fn add(survey: &mut Survey, drafts: &Drafts, Analysed { source, program, inference }: Analysed) {
    for instance in inference.shown.iter().flatten().map(|&id| &inference.instances[id]) {
        // Of the expressions that end together, a dot binds to the shortest. `R.a←X` loads R and then stores it.
        let mut ends: HashMap<u32, (Span, Fact)> = HashMap::new();
        for (id, node) in program.routines[instance.routine].nodes.iter().enumerate() {
            let Some(own) = instance.body.facts[id] else { continue };
            let is_named = |variable| names_variable(source.quote(node.mark), program.name(variable));
            let (span, value) = match node.op {
                Op::Load(variable) if is_named(variable) => (node.span, own),
                Op::Store(variable, value) if is_named(variable) => (node.mark, instance.body.value(value)),
                Op::Load(_) | Op::Store(..) => continue,
                Op::Niladic(_) => (node.span, own),
                _ if node.op.has_value() && source.quote(node.span).ends_with([')', ']']) => (node.span, own),
                _ => continue,
            };
            if value.record.is_some() && ends.get(&span.end).is_none_or(|(other, _)| other.start <= span.start) {
                ends.insert(span.end, (span, value));
            }
        }
        for (span, value) in ends.into_values() {
            let (file, span) = drafts.locate(source, span);
            let known = survey.file(file).fields.entry(span.end).or_default();
            let new: Vec<Field> = fields(value).filter(|new| known.iter().all(|old| old.name != new.name)).collect();
            known.extend(new);
        }
    }
}

/// The text with a blank for each dot whose field is still to be typed, so that the value before it is inferred.
pub fn without_loose_dots(text: &str) -> String {
    let Text { mut all, line_starts, .. } = Text::new(text);
    for start in line_starts {
        let words = words::of_line(&all, start);
        for at in (0..words.len()).filter(|&at| words::may_select(&words, at)) {
            if !matches!(words.get(at + 1).map(|next| &next.sort), Some(Sort::Name(_) | Sort::Text)) {
                all.replace_range(words[at].span.start as usize..words[at].span.end as usize, " ");
            }
        }
    }
    all
}
