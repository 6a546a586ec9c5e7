//! A region that bridges other work. It runs at its first part, and a flag says whether the second is still to do.

use super::Lowering;
use crate::flow::NodeId;
use crate::loops::emit::Nest;
use crate::loops::ir::{Stmt, Val, Var};
use crate::lower::region::{self, Input};
use crate::regions::{Bridge, Origin, Region};
use carrier_runtime::abi::Entry;
use std::ops::Range;

/// What the second part needs.
pub(super) struct Pending {
    region: Region,
    nodes: Range<NodeId>,
    has_given_up: Var,
}

impl Pending {
    pub(super) fn starts_at(&self, id: NodeId) -> bool {
        self.nodes.start == id
    }
}

impl Lowering<'_> {
    /// `None` if the region cannot be compiled, and then nothing is emitted.
    pub(super) fn start_bridge(&mut self, bridge: Bridge) -> Option<Pending> {
        let region = Region::bridged(self.planner, &bridge);
        let function = region::compile(self.unit, &region, &self.name)?;
        // The second part's values wait in their slots while the work between runs.
        for destination in region.destinations.concat() {
            if let Origin::Node(id) = destination {
                self.define(id);
            }
        }
        self.source = region.last;
        let (done, has_given_up) = (self.label(), self.variable_from(Val::Int(0)));
        let (spent, inputs) = (self.spent(&region, bridge.first.clone()), self.inputs(&region));
        let general = self.after_giving_up(bridge.first.clone());
        self.note_fused(bridge.nodes(), false);
        self.mark_fused(bridge.nodes());
        self.push(Stmt::Source(region.span));
        let offer = if region.is_narrow() { Self::offer_if_compact } else { Self::offer };
        self.recipe(&region).into_iter().for_each(|recipe| offer(self, &region, &recipe, &inputs, &spent, done));
        let (failed, values): (Val, Vec<Input>) = self.call_region(function, &region, inputs);
        self.when(failed, true, |this| {
            this.call(Entry::GiveUp, &[Val::Int(region.span.start.into())]);
            this.set(has_given_up, Val::Int(1));
            this.extend(general);
            this.push(Stmt::Goto(done));
        });
        self.commit(&region, &spent, &values, true);
        self.place(done, false);
        Some(Pending { region, nodes: bridge.second, has_given_up })
    }

    pub(super) fn end_bridge(&mut self, Pending { region, nodes, has_given_up }: Pending) {
        let (done, spent) = (self.label(), self.spent(&region, nodes.clone()));
        let (general, has_given_up) = (self.after_giving_up(nodes), self.get(has_given_up));
        self.when(has_given_up, true, |this| {
            this.extend(general);
            this.push(Stmt::Goto(done));
        });
        self.commit(&region, &spent, &[], false);
        self.place(done, false);
    }
}
