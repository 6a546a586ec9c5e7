//! The call that offers a region to the runtime's dense tier, before its other code.

use super::Lowering;
use crate::fact::Kinds;
use crate::flow::{NodeId, Op};
use crate::loops::emit::Nest;
use crate::loops::ir::{Address, Cond, Label, Stmt, Type, Val};
use crate::lower::application::kernel;
use crate::lower::lazy::store::stamp;
use crate::lower::region::{Input, recipe};
use crate::options::Tier;
use crate::regions::graph::StepOp;
use crate::regions::{Origin, Region};
use carrier_runtime::abi::{Entry, Header, Layout};
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::{Kind, tag};
use std::mem::offset_of;
use std::ops::Range;

impl Lowering<'_> {
    pub(super) fn recipe(&self, region: &Region) -> Option<recipe::Written> {
        let kinds = |destination: &Origin| match *destination {
            Origin::Variable(variable) => self.body.variables.get(&variable).map_or(Kinds::ANY, |fact| fact.kinds),
            Origin::Node(id) => self.body.value(id).kinds,
        };
        let assigned = region.amendment.iter().map(|amendment| Origin::Variable(amendment.variable));
        let expected: Vec<Kinds> =
            region.destinations.iter().map(|places| places[0]).chain(assigned).map(|it| kinds(&it)).collect();
        recipe::write(self.unit, region, &expected)
    }

    /// Goes to `done` if the dense tier has done the region.
    pub(super) fn offer(
        &mut self,
        region: &Region,
        recipe: &recipe::Written,
        inputs: &[Input],
        spent: &[Val],
        done: Label,
    ) {
        let outputs = region.destinations.len() + usize::from(region.amendment.is_some());
        let mut addresses: Vec<Val> =
            (outputs..).zip(inputs).map(|(stage, &input)| self.address_of(input, stage)).collect();
        addresses.extend(recipe.kernels.iter().copied().map(kernel));
        let values: Vec<Input> = (0..outputs).map(|stage| Input::Slot(self.stage(stage))).collect();
        let arguments = [self.constants.bytes(&recipe.bytes), self.pointers_to(&addresses), self.stage(0)];
        let declined = self.call(Entry::Dense, &arguments);
        let is_done = self.not(declined);
        self.when(is_done, true, |this| {
            this.commit(region, spent, &values, true);
            region.amendment.iter().for_each(|amendment| this.assign(amendment.variable, values[0], true, true));
            this.push(Stmt::Goto(done));
        });
    }

    /// Likewise for a region that has no loop or has narrow cells, and only if an array would need its levels made for it.
    pub(super) fn offer_if_compact(
        &mut self,
        region: &Region,
        recipe: &recipe::Written,
        inputs: &[Input],
        spent: &[Val],
        done: Label,
    ) {
        let mut forms = Val::Int(0);
        let needs_levels =
            |&number: &usize| region.inputs[number].1.may_be_array() && region.narrow[0][number].is_none();
        for input in (0..inputs.len()).filter(needs_levels).map(|number| inputs[number]) {
            let (Input::Slot(slot), (held, header)) = (input, self.parts(input, Type::Int)) else { continue };
            // The slot stands in for the header of what has no value: no tag is like the bit of that form.
            let is_array = self.compare(Cond::Eq, held, Val::Int(tag::ARRAY as i64));
            let header = self.select(is_array, header, slot);
            let stamp = self.load(Address::word(header, offset_of!(Header, stamp)));
            forms = self.or(forms, stamp);
        }
        let is_compact = self.and(forms, stamp(Kind::Bool, Rank::default(), Layout::Compact));
        self.when(is_compact, true, |this| this.offer(region, recipe, inputs, spent, done));
    }

    /// Of a region that is one call: goes to a label if an argument is long and narrow.
    pub(super) fn leave_if_dense(&mut self, region: &Region, inputs: &[Input], label: Label) {
        let Some(StepOp::Apply { left, right, .. }) = region.graph.steps.last().map(|step| &step.op) else { return };
        for &argument in left.iter().chain([right]) {
            if let StepOp::Input(number) = region.graph.steps[argument].op
                && let Input::Slot(slot) = inputs[number]
            {
                let is_dense = self.call(Entry::IsDense, &[slot]);
                self.goto_if(is_dense, label);
            }
        }
    }

    /// Some nodes in the general tier, unless the dense tier does them.
    pub(super) fn unfused(&mut self, nodes: Range<NodeId>) {
        let planner = self.planner;
        let can_be_offered = |id: NodeId| match &self.routine.nodes[id].op {
            _ if planner.appends_to(id).or(planner.changes_an_end_of(id)).is_some() => false,
            Op::Apply { form, .. } => form.operands().all(|f| f.primitive().is_some()),
            _ => planner.streams(id),
        };
        let has_arrays = |id: NodeId| {
            planner.is_application(id) && self.body.value(id).may_be_array() || !planner.is_loop_free(id..id + 1)
        };
        let may_be_dense =
            planner.fusion.tier == Tier::Streamed && nodes.clone().all(can_be_offered) && nodes.clone().any(has_arrays);
        let region = may_be_dense.then(|| Region::new(planner, nodes.clone()));
        let Some((recipe, region)) = region.and_then(|region| Some((self.recipe(&region)?, region))) else {
            return nodes.for_each(|id| self.node(id));
        };
        let (done, spent, inputs) = (self.label(), self.spent(&region, nodes.clone()), self.inputs(&region));
        let (general, ()) = self.capture(|this| nodes.clone().for_each(|id| this.node(id)));
        self.mark_fused(nodes);
        self.offer(&region, &recipe, &inputs, &spent, done);
        self.extend(general);
        self.place(done, false);
    }
}
