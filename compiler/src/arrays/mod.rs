//! [`Graph`]: the whole program as array values, with the passes that rewrite it.
//!
//! It has the nodes and blocks of `flow`, so every pass leaves a program that can be inferred, printed
//! and lowered. Within a block a value is a node. Between blocks it is a variable, and after `rename`
//! each variable is one **web**: the assignments that some load could not tell apart. A web with one
//! assignment is an SSA value, and any other is a block parameter with its arguments.
//!
//! No pass may lose an error, raise a new one, or move one past an effect. So none moves a node: a pass
//! only reuses a value that the program has computed already, or replaces a node where it stands.
//!
//! - `conditions` gives a scalar to a branch on a vector.
//! - `masks` makes an indexed assignment of `F@G` on a vector.
//! - `inline` puts a function's nodes in the place of its call.
//! - `rename` splits variables into webs, and joins those that only pass an array on.
//! - `for_loops` lets a `:For` do without its array, if that is a progression or a row.
//! - `simplify` applies the table of `rules`, each to a `site`, and propagates constants.
//! - `values` is value numbering, by which the rules and `share` see through names.
//! - `share` computes a common subexpression once, and `hoist` a loop's invariant.
//! - `prune` drops what the others have left unused.

mod conditions;
mod for_loops;
mod hoist;
mod inline;
mod masks;
mod prune;
mod rename;
mod rules;
mod share;
mod simplify;
mod site;
mod values;

pub use conditions::make_conditions_scalar;
pub use for_loops::elide_loop_arrays;
pub use hoist::hoist;
pub use inline::{inline, inline_with_branches};
pub use masks::amend_vectors;
pub use prune::prune;
pub use rename::rename;
pub use share::share;
pub use simplify::{normalise, replace_idioms, seed_extremes};

use crate::fact::Fact;
use crate::flow::{self, Program};
use crate::goal::Goal;
use crate::infer::{self, Exported, Inference, Instance};
use crate::source::Focus;
use std::cell::OnceCell;

pub struct Graph<'a> {
    program: Program,
    pub goal: &'a Goal,
    /// Found again, when they are next needed, after each change.
    inference: OnceCell<Inference>,
    /// What a library promises its hosts follows from the program as written, and so stays as it was first found.
    exports: Vec<Exported>,
}

impl<'a> Graph<'a> {
    pub fn new(mut program: Program, inference: Inference, goal: &'a Goal) -> Self {
        for routine in &mut program.routines {
            (0..routine.nodes.len()).for_each(|id| routine.nodes[id].must_give = !routine.may_lack_a_value(id));
        }
        Self { program, goal, exports: inference.exports.clone(), inference: inference.into() }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn inference(&self) -> &Inference {
        self.inference.get_or_init(|| {
            let mut inference = infer::infer(&self.program, self.goal);
            for (export, first) in inference.exports.iter_mut().zip(&self.exports) {
                (export.results, export.pairing) = (first.results, first.pairing);
            }
            inference
        })
    }

    /// Runs an edit, which says whether it has changed any node, and passes its answer on.
    pub fn change(&mut self, edit: impl FnOnce(&mut Program) -> bool) -> bool {
        let has_changed = edit(&mut self.program);
        if has_changed {
            self.program.mend();
            self.inference.take();
        }
        has_changed
    }

    pub fn verify(&self) -> Result<(), String> {
        flow::verify::verify(&self.program).and_then(|()| infer::verify::verify(&self.program, self.inference()))
    }

    /// By routine: the instances that the program can call.
    fn instances(&self) -> Vec<Vec<&Instance>> {
        let (inference, mut all) = (self.inference(), vec![Vec::new(); self.program.routines.len()]);
        inference.reachable.iter().map(|&id| &inference.instances[id]).for_each(|it| all[it.routine].push(it));
        all
    }

    /// By routine and node: what holds in every instance. `None` for a node that never runs.
    fn facts(&self) -> Vec<Vec<Option<Fact>>> {
        let of_routine = |(routine, instances): (&flow::Routine, Vec<&Instance>)| {
            let joined = |id: usize| instances.iter().filter_map(|it| it.body.facts[id]).reduce(|a, b| a | b);
            (0..routine.nodes.len()).map(joined).collect()
        };
        self.program.routines.iter().zip(self.instances()).map(of_routine).collect()
    }

    /// `carrier emit arrays`: the routines that can run, with the facts about each value.
    pub fn listing(&self, focus: &Focus) -> String {
        let (facts, instances) = (self.facts(), self.instances());
        let shown = (0..facts.len()).filter(|&number| !instances[number].is_empty());
        flow::print::annotated(&self.program, shown, focus, |routine, id| {
            let node = &self.program.routines[routine].nodes[id];
            let mut notes = vec![facts[routine][id].filter(|_| node.op.has_value())?.to_string()];
            notes.extend(node.is_named.then(|| "named".to_string()));
            notes.extend(
                node.call.map(|call| {
                    format!("from {}", self.program.routines[self.program.inlined_calls[call].callee].name)
                }),
            );
            Some(notes.join("; "))
        })
    }
}
