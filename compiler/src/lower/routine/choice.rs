//! A branch between two short scalar blocks that meet again becomes a choice between their
//! results: both are computed, so random data costs no missed branch. If either fails, the branch
//! is taken as written.

use super::Lowering;
use crate::flow::{BlockId, Exit, Variable};
use crate::loops::emit::Nest;
use crate::loops::ir::{Label, Stmt, Type, Val, walk};
use crate::lower::region::{self, Input};
use crate::regions::{Origin, Region};
use std::collections::BTreeMap;

const MAX_APPLICATIONS: usize = 4;

type Assignments = BTreeMap<Variable, Input>;

impl Lowering<'_> {
    /// The block that control gets to from here, and the one on the way that does some work.
    fn arm(&self, at: BlockId) -> (BlockId, Option<BlockId>) {
        let block = &self.routine.blocks[at];
        match block.exit {
            Exit::Goto(next) if self.body.reached[at].1 => (next, Some(at)),
            _ => (at, None),
        }
    }

    /// Goes to `taken` if `truth` is 1, and else to `next`.
    pub(super) fn branch(&mut self, truth: Val, taken: BlockId, next: BlockId, repeats: bool) {
        let ((after_taken, on_taken), (after_next, on_next)) = (self.arm(taken), self.arm(next));
        let shape = match () {
            () if after_next == taken => Some((taken, [None, on_next])),
            () if after_taken == next => Some((next, [on_taken, None])),
            () => (after_taken == after_next).then_some((after_next, [on_taken, on_next])),
        };
        if let Some((join, arms)) = shape.filter(|_| repeats) {
            let as_written = self.label();
            if let (code, Some(())) = self.capture(|this| this.choose(truth, arms, as_written)) {
                self.extend(code);
                self.emit.push(Stmt::Goto(self.labels[join]));
                self.place(as_written, true);
            }
        }
        self.emit.push(Stmt::GotoIf(truth, self.labels[taken]));
        self.emit.push(Stmt::Goto(self.labels[next]));
    }

    fn choose(&mut self, truth: Val, arms: [Option<BlockId>; 2], as_written: Label) -> Option<()> {
        let [taken, next] = arms.map(|arm| arm.map_or(Some(Assignments::new()), |arm| self.speculate(arm, as_written)));
        let (taken, next) = (taken?, next?);
        let variables: Assignments = taken.iter().chain(&next).map(|(&variable, &value)| (variable, value)).collect();
        for &variable in variables.keys() {
            let [(tag, word), (other_tag, other_word)] = [&taken, &next].map(|arm| {
                let value = arm.get(&variable).copied().unwrap_or_else(|| self.read_place(self.variables[&variable]));
                self.parts(value, Type::Int)
            });
            let chosen =
                Input::Scalar { tag: self.select(truth, tag, other_tag), word: self.select(truth, word, other_word) };
            self.write(self.variables[&variable], chosen);
        }
        Some(())
    }

    /// Computes what a block would assign, if that is cheap.
    fn speculate(&mut self, at: BlockId, as_written: Label) -> Option<Assignments> {
        let (planner, nodes) = (self.planner, self.routine.blocks[at].nodes.clone());
        let is_cheap = nodes.clone().filter(|&id| planner.is_application(id)).count() <= MAX_APPLICATIONS;
        if !is_cheap || !nodes.clone().all(|id| planner.streams(id)) || !planner.is_loop_free(nodes.clone()) {
            return None;
        }
        let region = Region::new(planner, nodes);
        let inputs = self.inputs(&region);
        let version = region::compile_in_line(self.unit, &mut self.emit, &region, &inputs, as_written)
            .filter(|versions| versions.len() == 1)?
            .remove(0);
        let mut calls = false;
        version.code.iter().filter(|stmt| !matches!(stmt, Stmt::If { rare: true, .. })).for_each(|stmt| {
            walk(std::slice::from_ref(stmt), &mut |inner| calls |= matches!(inner, Stmt::Call { .. }));
        });
        let fitted = self.label();
        self.extend(version.code);
        self.push(Stmt::Goto(fitted));
        self.place(version.next, true);
        self.push(Stmt::Goto(as_written));
        self.place(fitted, false);
        let mut assignments = Assignments::new();
        for (output, destinations) in version.outputs.iter().zip(&region.destinations) {
            for destination in destinations {
                let &Origin::Variable(variable) = destination else { return None };
                self.body.variables.get(&variable).filter(|fact| !fact.may_be_array())?;
                assignments.insert(variable, output.as_input());
            }
        }
        (!calls).then_some(assignments)
    }
}
