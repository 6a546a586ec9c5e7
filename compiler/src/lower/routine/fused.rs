//! A region in its routine: the streamed versions first, and behind them the same nodes in the
//! general tier. Both leave the same values in the same places.

use super::Lowering;
use crate::flow::{Block, BlockId, Exit, NodeId, Variable};
use crate::loops::emit::Nest;
use crate::loops::ir::{Cond, Label, Stmt, Target, Type, Val};
use crate::lower::lazy::amend::is_shared;
use crate::lower::region::{self, InLine, Input, Output};
use crate::regions::{Origin, Region};
use carrier_runtime::abi::Entry;
use carrier_runtime::language::scalar::tag;
use std::collections::BTreeSet;
use std::ops::Range;

/// Whether code in line has a kernel reduce booleans, which as bits would be an eighth as long.
fn counts_booleans(code: &[Stmt]) -> bool {
    code.iter().any(|stmt| matches!(stmt, Stmt::Call { target: Target::Runtime(Entry::ReduceBooleans), .. }))
}

impl Lowering<'_> {
    /// Says whether the region could be compiled. If not, nothing is emitted.
    pub(super) fn fused(&mut self, nodes: Range<NodeId>, block: &Block) -> bool {
        let region = Region::new(self.planner, nodes.clone());
        if !region.can_stand_alone() {
            return false;
        }
        self.source = region.last;
        let (done, give_up, as_written) = (self.label(), self.label(), self.label());
        let (reads, inputs) = self.capture(|this| this.inputs(&region));
        let is_loop_free = self.planner.is_loop_free(nodes.clone());
        let may_be_short = self.planner.runs_often(block) && self.planner.gives_only_scalars(nodes.clone(), false);
        let assigns_few = region.amendment.is_none() || self.planner.assigns_few_leaves(nodes.end - 1);
        let in_line = (is_loop_free || (may_be_short && assigns_few))
            .then(|| region::compile_in_line(self.unit, &mut self.emit, &region, &inputs, give_up));
        // Halves of a region on scalars are better than a function for it.
        let is_alone = nodes.clone().filter(|&id| self.planner.is_application(id)).count() == 1;
        let versions = match in_line.flatten() {
            Some(in_line) => Ok(in_line),
            None if (!is_loop_free || is_alone)
                && let Some(function) = region::compile(self.unit, &region, &self.name) =>
            {
                Err(function)
            }
            None => return false,
        };

        // The general code comes first here, as it decides which slots the surviving values have.
        let spent = self.spent(&region, nodes.clone());
        let general = self.after_giving_up(nodes.clone());

        self.note_fused(nodes.clone(), versions.is_ok());
        self.mark_fused(nodes.clone());
        self.push(Stmt::Source(region.span));
        self.extend(reads);
        let is_sweep = nodes.len() == 1 && self.planner.is_sweeping_call(nodes.start);
        if is_sweep {
            self.leave_if_dense(&region, &inputs, as_written);
        }
        let may_be_long = versions.as_ref().map_or(true, |all| all.iter().any(|it| counts_booleans(&it.code)));
        match self.recipe(&region) {
            Some(recipe) if !is_loop_free && may_be_long && !region.is_narrow() => {
                self.offer(&region, &recipe, &inputs, &spent, done)
            }
            Some(recipe) if !is_loop_free || !recipe.indexes => {
                self.offer_if_compact(&region, &recipe, &inputs, &spent, done)
            }
            _ => {}
        }
        if let Some(amendment) = &region.amendment {
            self.own(amendment.variable, amendment.subscripts.len(), as_written);
        }
        match versions {
            Ok(in_line) => {
                for InLine { code, outputs, next } in in_line {
                    self.extend(code);
                    let values: Vec<Input> = outputs.iter().map(|output| output.as_input()).collect();
                    let branch = self.branch_at_once(&region, &outputs, block, nodes.end);
                    self.commit(&region, &spent, &values, branch.is_none());
                    match branch {
                        Some((truth, [taken, next])) => {
                            self.emit.push(Stmt::GotoIf(truth, self.labels[taken]));
                            self.emit.push(Stmt::Goto(self.labels[next]));
                        }
                        None => self.push(Stmt::Goto(done)),
                    }
                    self.place_next_version(next);
                }
                if region.amendment.is_some() {
                    self.push(Stmt::Goto(as_written));
                }
            }
            Err(function) => {
                let (failed, values) = self.call_region(function, &region, inputs);
                if region.amendment.is_some() {
                    // An assignment that widens the array is no give-up: the general tier does that once.
                    let widens = self.compare(Cond::Eq, failed, Val::Int(region::NO_VERSION as i64));
                    self.goto_if(widens, as_written);
                }
                self.goto_if(failed, give_up);
                self.commit(&region, &spent, &values, true);
                self.push(Stmt::Goto(done));
            }
        }
        self.place(give_up, true);
        self.call(Entry::GiveUp, &[Val::Int(region.span.start.into())]);
        if region.amendment.is_some() || is_sweep {
            self.place(as_written, true);
        }
        self.extend(general);
        self.place(done, false);
        true
    }

    /// The code for a region's nodes in the general tier.
    pub(super) fn after_giving_up(&mut self, nodes: Range<NodeId>) -> Vec<Stmt> {
        let source = self.source;
        self.has_given_up = true;
        let (general, ()) = self.capture(|this| nodes.for_each(|id| this.node(id)));
        (self.has_given_up, self.source) = (false, source);
        general
    }

    /// Gives the status of a region's function, and where it leaves its outputs.
    pub(super) fn call_region(&mut self, function: usize, region: &Region, inputs: Vec<Input>) -> (Val, Vec<Input>) {
        let first_input = region.destinations.len();
        let addresses: Vec<Val> = (first_input..).zip(inputs).map(|(stage, it)| self.address_of(it, stage)).collect();
        let values: Vec<Input> = (0..first_input).map(|stage| Input::Slot(self.stage(stage))).collect();
        let (pointers, results) = (self.pointers_to(&addresses), self.stage(0));
        (self.call_function(function, &[pointers, results]), values)
    }

    /// The slots of the earlier arrays that a region's nodes use for the last time.
    pub(super) fn spent(&self, region: &Region, nodes: Range<NodeId>) -> Vec<Val> {
        let arguments = nodes.clone().flat_map(|id| self.routine.nodes[id].op.arguments());
        let is_spent =
            |&id: &NodeId| nodes.contains(&self.routine.nodes[id].last_use) && self.body.value(id).may_be_array();
        let mut spent: Vec<Val> =
            arguments.filter(is_spent).filter_map(|id| self.temporaries.get(&id).copied()).collect();
        spent.dedup();
        let is_only_read = |variable: Variable| {
            let origin = Origin::Variable(variable);
            region.inputs.iter().any(|&(input, _)| input == origin) && !region.destinations.concat().contains(&origin)
        };
        let dead: BTreeSet<Variable> = nodes.flat_map(|id| self.planner.ownership.dead_after(id)).copied().collect();
        let dead = dead.into_iter().filter(|&variable| is_only_read(variable) && self.is_worth_releasing(variable));
        spent.extend(dead.map(|variable| self.variables[&variable]));
        spent
    }

    /// Gives a variable's array leaves that nothing else can see.
    fn own(&mut self, variable: Variable, axes: usize, otherwise: Label) {
        let slot = self.variables[&variable];
        let (held, header) = self.parts(Input::Slot(slot), Type::Int);
        self.goto_if_not_equal(held, Val::Int(tag::ARRAY as i64), otherwise);
        let is_shared = is_shared(self, header, axes);
        self.when(is_shared, true, |this| {
            let failed = this.call(Entry::Own, &[slot]);
            this.goto_if(failed, otherwise);
        });
    }

    pub(super) fn inputs(&mut self, region: &Region) -> Vec<Input> {
        let read = |&(origin, _): &(Origin, _)| match origin {
            Origin::Variable(variable) => Input::Slot(self.variables[&variable]),
            Origin::Node(id) => self.input(id),
        };
        region.inputs.iter().map(read).collect()
    }

    /// If the region ends with the boolean that its block branches on: that, and the two targets.
    fn branch_at_once(
        &self,
        region: &Region,
        outputs: &[Output],
        block: &Block,
        end: NodeId,
    ) -> Option<(Val, [BlockId; 2])> {
        let Exit::If { condition, taken, next, .. } = block.exit else { return None };
        let output =
            outputs[region.destinations.iter().position(|places| places.contains(&Origin::Node(condition)))?];
        (end == block.nodes.end && output.tag == tag::INT && output.is_boolean).then_some((output.word, [taken, next]))
    }

    /// Releases the values that the region has used up, and puts its own in their places.
    pub(super) fn commit(&mut self, region: &Region, spent: &[Val], values: &[Input], to_nodes: bool) {
        for &slot in spent {
            self.call(Entry::Release, &[slot, Val::Int(1)]);
        }
        for (&value, destinations) in values.iter().zip(&region.destinations) {
            let in_slot = matches!(value, Input::Slot(_));
            for (number, &destination) in destinations.iter().enumerate() {
                let is_last = number + 1 == destinations.len();
                match destination {
                    Origin::Variable(variable) => self.assign(variable, value, in_slot, is_last && in_slot),
                    Origin::Node(_) if !to_nodes => {}
                    Origin::Node(id) if is_last || !in_slot => self.write(self.temporaries[&id], value),
                    Origin::Node(id) => self.copy(self.temporaries[&id], value, true),
                }
            }
        }
    }
}
