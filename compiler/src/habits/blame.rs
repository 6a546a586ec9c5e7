//! [`Blame`]: the places where a RANK ERROR or a LENGTH ERROR may come of a habit, because an array
//! there was made from the habit's value. It also has the notes of `cures`.

use super::node::{Known, Node};
use super::trace::{Trace, follow};
use super::{Habit, cures};
use crate::flow::{Exit, Op, Program};
use crate::infer::Inference;
use crate::source::{Diagnostic, Source, Span};
use carrier_runtime::language::report::Origin;
use std::collections::{BTreeMap, HashMap};

/// The number of the habit that a value comes from. An array that came as an argument says
/// nothing of the result of other calls, so it is told apart.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Descent {
    #[default]
    None,
    Passed(usize),
    Made(usize),
}

impl Trace for Descent {
    const HOLDS_OF_CELLS: bool = true;

    fn join(self, other: Self) -> Self {
        self.max(other)
    }

    fn is_notable(self) -> bool {
        self != Self::None
    }

    fn passed(self) -> Self {
        if let Self::Made(habit) = self { Self::Passed(habit) } else { self }
    }
}

/// The runtime's table of [`Origin`]s.
#[derive(Default)]
pub struct Blame(pub String);

impl Blame {
    /// A comment does not silence it: the error shows that the writer was wrong.
    pub fn new(program: &Program, inference: &Inference, source: &Source, habits: &[Habit]) -> Self {
        let (known, mut table) = (Known { program, inference, source }, String::new());
        let searches: Vec<Habit> = known.nodes().filter_map(cures::search_of_words).collect();
        // An error gets the first note that has its place.
        for habits in [habits, &searches].into_iter().filter(|habits| !habits.is_empty()) {
            for (habit, sites) in sites(known, habits) {
                let Habit { span, advice, .. } = &habits[habit];
                let (line, file, text) = (source.line(*span), source.file(*span).name(), source.excerpt(*span));
                let note = format!("a value here comes from {text}, on line {line} of {file}: {advice}");
                Origin::write(&mut table, sites.iter().map(|site| [site.start, site.end]), &note);
            }
        }
        let cure = |node: Node| cures::cure(node).map(|cure| ([node.mark().start, node.mark().end], cure));
        for (site, cure) in known.nodes().filter_map(cure).collect::<BTreeMap<_, _>>() {
            Origin::write(&mut table, [site].into_iter(), cure);
        }
        Self(table)
    }

    /// An error that the run would raise, with the note that it would have.
    pub fn explain(&self, error: Diagnostic) -> Diagnostic {
        match Origin::find(&self.0, error.kind, [error.span.start, error.span.end]) {
            Some(note) => error.with_note(note),
            None => error,
        }
    }
}

/// All that a node works on. `given` is from its variable, or from its callee's result.
fn taken(node: Node, descents: &[Descent], given: Option<Descent>) -> Descent {
    let is_a_call = node.op().calls().next().is_some();
    let given = given.filter(|given| !is_a_call || matches!(given, Descent::Made(_))).unwrap_or_default();
    node.op().arguments().into_iter().fold(given, |all, id| all.join(descents[id]))
}

/// By the number of each habit.
fn sites(known: Known, habits: &[Habit]) -> BTreeMap<usize, Vec<Span>> {
    let numbers: HashMap<Span, usize> = habits.iter().map(|habit| habit.span).zip(0..).collect();
    let made = |node: Node| numbers.get(&node.span()).filter(|_| node.makes_an_array()).copied();
    let rule = |node: Node, descents: &[Descent], given| match made(node) {
        Some(habit) => Descent::Made(habit),
        // What follows a scalar has the ranks and the lengths that were meant, unless that scalar is the mistake.
        None if node.rank() == Some(0) && node.op().has_value() && !matches!(node.op(), Op::Load(_)) => Descent::None,
        None => taken(node, descents, given),
    };
    let (descents, mut sites) = (follow(known, &rule), BTreeMap::<usize, Vec<Span>>::new());
    let mut add = |descent, mark| {
        if let Descent::Passed(habit) | Descent::Made(habit) = descent {
            sites.entry(habit).or_default().push(mark);
        }
    };
    for node in known.nodes().filter(|node| !matches!(node.op(), Op::Load(_) | Op::Store(..) | Op::Show { .. })) {
        let descents = &descents[&node.instance];
        add(taken(node, descents, None).join(descents[node.id]), node.mark());
    }
    for instance in known.instances() {
        for block in &known.routine(instance).blocks {
            if let Exit::If { condition: value, mark, .. } | Exit::Branch { value, mark, .. } = block.exit {
                add(descents[&instance][value], mark);
            }
        }
    }
    sites
}
