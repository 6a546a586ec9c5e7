//! The names that a program reads and never assigns. The entry point is [`unassigned`].
//!
//! It needs no ranks, so it also covers the functions that nothing calls.

use super::Habit;
use super::node::Known;
use crate::flow::{Op, Routine, Variable};
use std::collections::{BTreeMap, HashSet};

/// The first use of each, unless that is the error which the top level cannot avoid.
pub fn unassigned(Known { program, inference, source }: Known) -> Vec<Habit> {
    let assigned: HashSet<Variable> = program.routines.iter().flat_map(given_values).collect();
    let mut first_uses = BTreeMap::new();
    for node in program.routines.iter().flat_map(|routine| &routine.nodes) {
        let (variable, span) = match node.op {
            Op::Load(variable) => (variable, node.span),
            Op::Amend { variable, name, .. } => (variable, name),
            _ => continue,
        };
        if assigned.contains(&variable) || variable.setting().is_some() {
            continue;
        }
        let name = program.name(variable);
        if source.quote(span) == name && !name.starts_with(['⍺', '⍵']) {
            let first = first_uses.entry(name).or_insert(span);
            *first = if span.start < first.start { span } else { *first };
        }
    }
    let error = inference.certain_error(program).map(|error| error.span);
    let habit = |(name, span)| {
        Habit::at(
            span,
            format!(
                "{name} is assigned nowhere, so this is VALUE ERROR if it runs; mend its spelling, or write {name}←… first"
            ),
        )
    };
    first_uses.into_iter().filter(|&(_, span)| Some(span) != error).map(habit).collect()
}

fn given_values(routine: &Routine) -> impl Iterator<Item = Variable> {
    let stored = routine
        .nodes
        .iter()
        .filter_map(|node| if let Op::Store(variable, _) = node.op { Some(variable) } else { None });
    stored.chain(routine.left).chain(routine.right).chain(routine.labels.iter().map(|&(label, _)| label))
}
