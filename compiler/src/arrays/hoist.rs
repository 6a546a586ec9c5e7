//! A loop computes a costly invariant only in its first round. The entry point is [`hoist`].
//!
//! The first round is peeled off, and keeps the value for the others. So the value is computed just where
//! the program first asks for it: a loop that never runs pays nothing, and no error comes early.

use super::Graph;
use super::rename::rename;
use crate::flow::conduct::Conduct;
use crate::flow::{Block, BlockId, Exit, NodeId, Op, Program, Routine, Variable};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Of a loop that is peeled.
const MAX_NODES: usize = 600;

pub fn hoist(graph: &mut Graph) {
    let has_peeled = graph.change(|program| {
        let (conduct, mut has_changed) = (Conduct::of_each(program), false);
        for number in 0..program.routines.len() {
            // Later heads come first, so that inner loops do, and peeling moves no head that is still to come.
            for head in heads(&program.routines[number]).into_iter().rev() {
                let found = Loop::at(program, &conduct, &program.routines[number], head);
                if let Some(found) = found.filter(|found| !found.hoisted.is_empty()) {
                    found.peel(program, number);
                    has_changed = true;
                }
            }
        }
        has_changed
    });
    if has_peeled {
        rename(graph);
    }
}

fn heads(routine: &Routine) -> BTreeSet<BlockId> {
    let ways_back =
        |(at, block): (BlockId, &Block)| block.exit.successors().into_iter().filter(move |&next| next <= at);
    routine.blocks.iter().enumerate().flat_map(ways_back).collect()
}

struct Loop {
    /// The first is its head, and its only way in.
    blocks: Range<BlockId>,
    /// The nodes that give the same in each round, among those that each round runs.
    invariants: Vec<NodeId>,
    /// The costly ones.
    hoisted: Vec<NodeId>,
}

impl Loop {
    fn at(program: &Program, conduct: &[Conduct], routine: &Routine, head: BlockId) -> Option<Self> {
        let last = routine.blocks.iter().rposition(|block| block.exit.successors().contains(&head))?;
        let (blocks, nodes) = (head..last + 1, routine.blocks[head].nodes.start..routine.blocks[last].nodes.end);
        let ops = || routine.nodes[nodes.clone()].iter().map(|node| &node.op);
        let all = ops().fold(Conduct::default(), |all, op| all | Conduct::of(op, conduct));
        if nodes.len() > MAX_NODES || all.sets || all.is_barrier || !ops().any(Op::is_costly) {
            return None;
        }
        let is_plain = |(at, block): (BlockId, &Block)| match blocks.contains(&at) {
            true => !matches!(block.exit, Exit::Branch { .. } | Exit::Dispatch { .. }),
            false => block.targets().all(|next| next == head || !blocks.contains(&next)),
        };
        routine.blocks.iter().enumerate().all(is_plain).then_some(())?;

        let assigned: BTreeSet<Variable> = ops().flat_map(|op| program.writes(op)).collect();
        let mut found = Self { blocks: blocks.clone(), invariants: Vec::new(), hoisted: Vec::new() };
        for at in blocks {
            if routine.blocks[at].handler.is_none() && found.always_passes(routine, at) {
                found.add_invariants(program, conduct, routine, at, assigned.clone());
            }
        }
        Some(found)
    }

    /// Whether each way from the head back to it goes through a block.
    fn always_passes(&self, routine: &Routine, block: BlockId) -> bool {
        let (mut seen, mut pending) = (BTreeSet::from([block]), vec![self.blocks.start]);
        while let Some(at) = pending.pop() {
            if self.blocks.contains(&at) && seen.insert(at) {
                if routine.blocks[at].targets().any(|next| next == self.blocks.start) {
                    return false;
                }
                pending.extend(routine.blocks[at].targets());
            }
        }
        true
    }

    /// `varying` are the variables that may differ from round to round, where the block starts.
    fn add_invariants(
        &mut self,
        program: &Program,
        conduct: &[Conduct],
        routine: &Routine,
        at: BlockId,
        mut varying: BTreeSet<Variable>,
    ) {
        for id in routine.blocks[at].nodes.clone() {
            let op = &routine.nodes[id].op;
            let takes_invariants = op.arguments().iter().all(|it| self.invariants.binary_search(it).is_ok())
                && program.reads(op).all(|variable| !varying.contains(&variable));
            match *op {
                Op::Store(variable, _) if takes_invariants => _ = varying.remove(&variable),
                _ if takes_invariants && program.is_pure(op, Conduct::of(op, conduct)) => {
                    self.invariants.push(id);
                    self.hoisted.extend((op.is_costly() && !routine.may_lack_a_value(id)).then_some(id));
                }
                _ => varying.extend(program.writes(op)),
            }
        }
    }

    fn peel(self, program: &mut Program, number: usize) {
        let kept: BTreeMap<NodeId, Variable> =
            self.hoisted.iter().map(|&id| (id, program.variable("hoisted"))).collect();
        let routine = &mut program.routines[number];
        routine.locals.extend(kept.values());
        let shift = routine.repeat_blocks(self.blocks);
        routine.rebuild(|nodes, id, mut node| {
            if let Some(&variable) = kept.get(&id) {
                let store = node.with(Op::Store(variable, nodes.len()));
                return [node, store].map(|node| node.push_to(nodes))[0];
            }
            if let Some(own) = id.checked_sub(shift).filter(|own| self.invariants.binary_search(own).is_ok()) {
                node.cannot_fail = true;
                kept.get(&own).into_iter().for_each(|&variable| node.op = Op::Load(variable));
            }
            node.push_to(nodes)
        });
    }
}
