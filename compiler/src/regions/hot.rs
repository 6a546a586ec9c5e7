//! [`HotLoop`]: a cycle of blocks that only compute scalars, and pick, store, append and drop single leaves.
//!
//! Such a loop calls nothing that could move an array or see a variable. So it gets a second copy,
//! in which scalars are bare words in registers and each array is checked once, at the entry.

use super::{Piece, Planner};
use crate::fact::Fact;
use crate::flow::{BlockId, Exit, NodeId, Op, Variable, cycles};
use crate::options::Tier;
use carrier_runtime::language::scalar::Kind;
use std::collections::{BTreeMap, BTreeSet};

/// A loop with more variables would gain little from registers, and slow the compiler.
const MAX_VARIABLES: usize = 64;

/// How a loop uses a variable.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// All that it holds there.
    pub fact: Fact,
    /// It is assigned, or if it is an array, changed in place.
    pub is_changed: bool,
    /// Code outside may need a value that the loop does not carry, so each goes to the slot at once.
    pub writes_through: bool,
}

pub struct HotLoop {
    /// Its blocks, each with the scalars that the loop may read from there before it assigns them.
    pub blocks: BTreeMap<BlockId, BTreeSet<Variable>>,
    /// Where the ordinary code tries to enter it.
    pub entries: BTreeSet<BlockId>,
    pub scalars: BTreeMap<Variable, Usage>,
    pub arrays: BTreeMap<Variable, Usage>,
}

impl Planner<'_> {
    /// The blocks that may be part of a hot loop.
    pub fn scalar_blocks(&self) -> BTreeSet<BlockId> {
        let is_fit = |&at: &BlockId| {
            let block = &self.routine.blocks[at];
            let exit_is_scalar = !matches!(block.exit, Exit::Raise(..) | Exit::Return)
                && block.exit.argument().is_none_or(|value| self.body.value(value).is_scalar());
            let is_scalar = |piece: Piece| match piece {
                Piece::General(id) => self.is_scalar_step(id),
                Piece::Fused(nodes) => self.gives_only_scalars(nodes, true),
            };
            block.repeats && self.body.reached[at].1 && exit_is_scalar && self.pieces(block).into_iter().all(is_scalar)
        };
        (0..self.routine.blocks.len()).filter(|_| self.fusion.tier == Tier::Streamed).filter(is_fit).collect()
    }

    fn is_scalar_step(&self, id: NodeId) -> bool {
        match self.routine.nodes[id].op {
            Op::Constant(_) => true,
            Op::Load(_) => self.needs_no_slot(id) || self.body.value(id).is_scalar(),
            Op::Store(_, value) if self.moves_the_end_of(value).is_some() => true,
            Op::Store(variable, value) => variable.setting().is_none() && self.body.value(value).is_scalar(),
            _ => self.stores_one_leaf(id) || self.moves_the_end_of(id).is_some(),
        }
    }

    /// The loops among some of those blocks.
    pub fn hot_loops(&self, blocks: &BTreeSet<BlockId>) -> Vec<HotLoop> {
        let parts = cycles(blocks, |at| self.routine.blocks[at].exit.successors());
        let mut predecessors = vec![Vec::new(); if parts.is_empty() { 0 } else { self.routine.blocks.len() }];
        for (at, block) in self.routine.blocks.iter().enumerate().take(predecessors.len()) {
            block.exit.successors().into_iter().chain(block.handler).for_each(|next| predecessors[next].push(at));
        }
        parts.iter().filter_map(|part| self.hot_loop(part, &predecessors)).collect()
    }

    fn hot_loop(&self, part: &BTreeSet<BlockId>, predecessors: &[Vec<BlockId>]) -> Option<HotLoop> {
        let (arrays, mut scalars): (BTreeMap<_, _>, BTreeMap<_, _>) =
            self.usages(part).into_iter().partition(|(_, usage)| usage.fact.may_be_array());
        let can_be_viewed = |usage: &Usage| usage.fact.ranks.single().is_some() && !usage.fact.kinds.has(Kind::Mixed);
        if arrays.len() + scalars.len() > MAX_VARIABLES || !arrays.values().all(can_be_viewed) {
            return None;
        }
        let mut blocks: BTreeMap<BlockId, BTreeSet<Variable>> = part.iter().map(|&at| (at, BTreeSet::new())).collect();
        for (&variable, usage) in &mut scalars {
            let live = self.live_within(part, predecessors, variable);
            let is_lost_at = |&at: &BlockId| !live.contains(&at) && self.is_live_into(at, variable);
            usage.writes_through = part.iter().any(is_lost_at);
            live.iter().for_each(|at| _ = blocks.get_mut(at).map(|live| live.insert(variable)));
        }
        let is_entry = |&at: &BlockId| predecessors[at].iter().any(|&from| from >= at || !part.contains(&from));
        Some(HotLoop { blocks, entries: part.iter().copied().filter(is_entry).collect(), scalars, arrays })
    }

    /// The stores and the loads of a block whose arrays never leave their region, nor reach a variable.
    fn passing_arrays(&self, at: BlockId) -> Vec<NodeId> {
        let mut passing = Vec::new();
        for piece in self.pieces(&self.routine.blocks[at]) {
            let (Piece::Fused(nodes), mut named) = (piece, BTreeSet::new()) else { continue };
            for id in nodes.clone() {
                match self.routine.nodes[id].op {
                    Op::Store(variable, value) if self.body.value(value).may_be_array() => {
                        named.insert(variable);
                        passing.extend((!self.is_needed_after(id, nodes.end)).then_some(id));
                    }
                    Op::Load(variable) if named.contains(&variable) => passing.push(id),
                    _ => {}
                }
            }
        }
        passing
    }

    fn usages(&self, part: &BTreeSet<BlockId>) -> BTreeMap<Variable, Usage> {
        let mut usages: BTreeMap<Variable, Usage> = BTreeMap::new();
        let passing: BTreeSet<NodeId> = part.iter().flat_map(|&at| self.passing_arrays(at)).collect();
        let nodes = part.iter().flat_map(|&at| self.routine.blocks[at].nodes.clone());
        for id in nodes.filter(|id| !passing.contains(id)) {
            let (variable, fact, is_changed) = match self.routine.nodes[id].op {
                Op::Load(variable) => (variable, self.body.facts[id].unwrap_or_default(), false),
                Op::Store(variable, value) => (variable, self.body.value(value), true),
                Op::Amend { variable, .. } => (variable, self.body.value(id), true),
                _ => continue,
            };
            let usage = usages.entry(variable).or_default();
            (usage.fact, usage.is_changed) = (usage.fact | fact, usage.is_changed | is_changed);
        }
        // A function that is fused reads its free variables without a load.
        for (&(id, _), &callee) in &self.body.callees {
            if part.iter().any(|&at| self.routine.blocks[at].nodes.contains(&id)) {
                for (variable, fact) in self.captures(callee) {
                    let usage = usages.entry(variable).or_default();
                    usage.fact = usage.fact | fact;
                }
                for variable in self.changed_by(id) {
                    let usage = usages.entry(variable).or_default();
                    (usage.fact, usage.is_changed) = (usage.fact | self.body.variables[&variable], true);
                }
            }
        }
        usages
    }

    /// Whether a node reads a variable, by itself or through a function.
    pub fn reads(&self, id: NodeId, variable: Variable) -> bool {
        let (op, routines) = (&self.routine.nodes[id].op, &self.fusion.analysed.program.routines);
        matches!(*op, Op::Load(own) if own == variable)
            || op.calls().any(|callee| routines[callee].effects.free.contains(&variable))
    }

    /// The blocks from whose start the loop itself may read a variable before it assigns it.
    fn live_within(
        &self,
        part: &BTreeSet<BlockId>,
        predecessors: &[Vec<BlockId>],
        variable: Variable,
    ) -> BTreeSet<BlockId> {
        let first_mention = |at: BlockId| {
            let mentions =
                |&id: &NodeId| self.reads(id, variable) || self.routine.nodes[id].op.assigns() == Some(variable);
            self.routine.blocks[at].nodes.clone().find(mentions)
        };
        let reads_first = |&at: &BlockId| first_mention(at).is_some_and(|id| self.reads(id, variable));
        let (mut live, mut pending) = (BTreeSet::new(), Vec::from_iter(part.iter().copied().filter(reads_first)));
        while let Some(at) = pending.pop() {
            if live.insert(at) {
                let passes_it_on = |&&from: &&BlockId| part.contains(&from) && first_mention(from).is_none();
                pending.extend(predecessors[at].iter().filter(passes_it_on));
            }
        }
        live
    }

    /// Whether a caller may look at a variable after an error.
    fn outlives_errors(&self, variable: Variable) -> bool {
        self.fusion.analysed.program.has_traps && !self.routine.locals.contains(&variable)
    }

    pub fn is_live_into(&self, at: BlockId, variable: Variable) -> bool {
        self.liveness.live_in[at].contains(&variable) || self.outlives_errors(variable)
    }

    /// Whether the value that a variable has before a node may be needed.
    pub fn may_be_live_at(&self, at: BlockId, node: NodeId, variable: Variable) -> bool {
        let nodes = &self.routine.nodes;
        let is_read_later = |id: NodeId| self.reads(id, variable) && nodes[id].last_use.max(id) >= node;
        self.liveness.live_out[at].contains(&variable)
            || self.outlives_errors(variable)
            || self.routine.blocks[at].nodes.clone().any(is_read_later)
    }
}
