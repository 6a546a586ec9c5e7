//! The marks by which `carrier run --profile` follows a program, and what each says of its lines.

use super::Lowering;
use crate::flow::{NodeId, Op};
use crate::loops::Global;
use crate::loops::ir::{Address, Val};
use crate::source::Span;
use carrier_runtime::abi::{MARK_SLOT, ProfileRow};
use carrier_runtime::language::scalar::Slot;
use std::ops::Range;

impl Lowering<'_> {
    /// Each of `lines` is a span on it and a note. The last is charged with the work.
    fn mark(&mut self, lines: &[(Span, String)]) {
        let (unit, source) = (self.unit, self.unit.analysed.source);
        let Some(mut table) = unit.profile.as_ref().map(|table| table.borrow_mut()) else { return };
        let slot = unit.slot_number(Global::Mark(table.len()));
        for (number, (span, note)) in (1..).zip(lines) {
            let (start, label) = (source.line_start(*span), &source.line_label(*span));
            ProfileRow { slot, is_charged: number == lines.len(), start, label, note }.write(&mut table);
        }
        for (slot, word) in [(slot, 1), (MARK_SLOT, slot)] {
            self.store(Address::word(Val::Global((slot * Slot::SIZE) as u32), Slot::PAYLOAD), Val::size(word));
        }
    }

    pub(super) fn mark_general(&mut self, id: NodeId) {
        let (node, source) = (&self.routine.nodes[id], self.unit.analysed.source);
        if self.unit.profile.is_none() || matches!(node.op, Op::Constant(_) | Op::Load(_)) {
            return;
        }
        let is_general = self.planner.is_application(id) && !self.is_direct_call(id);
        let reason = || if self.has_given_up { "its fused loop gave up" } else { self.planner.why_general(id) };
        let note = is_general.then(|| format!("general tier: {}: {}", source.excerpt(node.mark), reason()));
        self.mark(&[(node.mark, note.unwrap_or_default())]);
    }

    pub(super) fn mark_fused(&mut self, nodes: Range<NodeId>) {
        if self.unit.profile.is_none() {
            return;
        }
        let source = self.unit.analysed.source;
        let mut spans: Vec<Span> =
            nodes.filter(|&id| self.planner.is_application(id)).map(|id| self.routine.nodes[id].mark).collect();
        spans.dedup_by_key(|span| source.line_start(*span));
        let last = spans.pop().expect("a region has an application");
        let note = format!("fused into line {}", source.line_label(last));
        let others = spans.into_iter().filter(|&span| source.line_start(span) != source.line_start(last));
        self.mark(&others.map(|span| (span, note.clone())).chain([(last, String::new())]).collect::<Vec<_>>());
    }
}
