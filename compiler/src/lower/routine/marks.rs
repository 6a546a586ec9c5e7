//! Notes what becomes of each application, for `carrier emit regions`; and sets the marks by which
//! `carrier run --profile` knows what has run, which say the same of their lines.

use super::Lowering;
use crate::batches;
use crate::flow::{Callee, NodeId, Op};
use crate::loops::ir::{Address, Val};
use crate::regions::report::Fate;
use crate::source::Span;
use carrier_runtime::language::scalar::Slot;

impl Lowering<'_> {
    /// Notes that some work has run. Each of `lines` is a span on one of its lines, and a note.
    fn mark(&mut self, lines: &[(Span, String)]) {
        let slot = self.unit.add_mark(lines.iter().map(|(span, note)| (*span, 0, note.as_str())));
        self.store(Address::word(Val::Global((slot * Slot::SIZE) as u32), Slot::PAYLOAD), Val::Int(1));
    }

    /// What becomes of a node that is in no region, if it is one that the user sees as work.
    fn fate_alone(&self, id: NodeId) -> Option<Fate> {
        let (planner, mark) = (self.planner, self.routine.nodes[id].mark);
        if let Some(part) = batches::describe(self.routine, id) {
            return part.map(Fate::Streams);
        }
        if let Some(held) = self.unit.analysed.program.held.iter().find(|held| held.reader == mark) {
            return Some(Fate::Held(held.user, held.reason));
        }
        Some(match (&self.routine.nodes[id].op, planner.check(id)) {
            (Op::Niladic(Callee::Defined(_)), _) => Fate::Call,
            (Op::Amend { .. }, _) if planner.stores_one_leaf(id) => Fate::Scalar,
            (Op::Amend { .. } | Op::Scatter { .. }, _) if !self.has_given_up => Fate::General("it assigns in place"),
            _ if !planner.is_application(id) => return None,
            _ if self.has_given_up => Fate::General("its fused loop gave up"),
            _ if planner.is_direct_call(id) => Fate::Call,
            (_, Err(reason)) => Fate::General(reason),
            _ if planner.is_loop_free(id..id + 1) => Fate::Scalar,
            _ if planner.shares_vectors(id) => Fate::General("it copies nothing"),
            _ if planner.reduces_columns(id) => Fate::General("it runs in a kernel of its own"),
            _ if planner.stacks_matrices(id) => Fate::General("it only copies"),
            _ => Fate::General("no loop could be compiled for these ranks and types"),
        })
    }

    pub(super) fn mark_general(&mut self, id: NodeId) {
        let (node, source) = (&self.routine.nodes[id], self.unit.analysed.source);
        if matches!(node.op, Op::Constant(_) | Op::Load(_)) {
            return;
        }
        let fate = self.fate_alone(id);
        if let (Some(fate), false) = (fate, self.has_given_up) {
            let mut report = self.unit.report.borrow_mut();
            report.note(self.instance, node.mark, fate);
            (0..2).filter_map(|operand| self.callee(id, operand)).for_each(|to| report.note_call(self.instance, to));
        }
        if self.unit.profile.is_some() {
            let general = fate.filter(|fate| matches!(fate, Fate::General(_) | Fate::Streams(_) | Fate::Held(..)));
            self.mark(&[(node.mark, general.map(|fate| fate.describe(&[node.mark], source)).unwrap_or_default())]);
        }
    }

    /// Those of a region's applications.
    fn marks(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<Span> {
        let is_written = |&id: &NodeId| self.planner.is_application(id) && !batches::is_bookkeeping(self.routine, id);
        nodes.filter(is_written).map(|id| self.routine.nodes[id].mark).collect()
    }

    pub(super) fn note_fused(&mut self, nodes: impl Iterator<Item = NodeId>, is_in_line: bool) {
        let marks = self.marks(nodes);
        let Some(&last) = marks.last() else { return };
        let fate = if is_in_line { Fate::Scalar } else { Fate::Fused(last) };
        marks.iter().for_each(|&mark| self.unit.report.borrow_mut().note(self.instance, mark, fate));
    }

    pub(super) fn mark_fused(&mut self, nodes: impl Iterator<Item = NodeId>) {
        if self.unit.profile.is_some() {
            let (source, marks) = (self.unit.analysed.source, self.marks(nodes));
            let Some(&last) = marks.last() else { return };
            let lines = marks.chunk_by(|&a, &b| source.line_start(a) == source.line_start(b));
            let others = lines.filter(|line| source.line_start(line[0]) != source.line_start(last));
            let notes = others.map(|line| (line[0], Fate::Fused(last).describe(line, source)));
            self.mark(&notes.chain([(last, String::new())]).collect::<Vec<_>>());
        }
    }
}
