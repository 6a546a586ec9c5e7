//! [`Liveness`]: how long each assigned value is needed. One that a fused loop uses up is never stored.

use super::{Block, Exit, NodeId, Op, Program, Routine, Variable};
use std::collections::{BTreeSet, HashMap};

/// Later than any node.
const AFTER_THE_BLOCK: NodeId = usize::MAX;

pub struct Liveness {
    /// For each `Store`: the last node that can read what it assigns, or itself if there is none.
    pub needed_until: Vec<NodeId>,
    /// The stores of another variable's value that nothing can read there afterwards.
    pub moves: BTreeSet<NodeId>,
    /// By block: the variables that may be read before they are assigned, from its start and from its end.
    pub live_in: Vec<BTreeSet<Variable>>,
    pub live_out: Vec<BTreeSet<Variable>>,
}

fn reads(program: &Program, op: &Op) -> Vec<Variable> {
    let own = if let Op::Load(variable) = op { Some(*variable) } else { op.changes() };
    op.calls().flat_map(|callee| &program.routines[callee].effects.free).copied().chain(own).collect()
}

/// The stores that copy a variable while no other value of it is waiting for a use, each with that
/// variable. Under a trap there are none.
fn last_copies(routine: &Routine, block: &Block) -> HashMap<NodeId, Variable> {
    let (mut used_until, mut copies) = (HashMap::new(), HashMap::new());
    for id in block.nodes.clone().filter(|_| block.handler.is_none()) {
        match routine.nodes[id].op {
            Op::Load(variable) => {
                let until = used_until.entry(variable).or_insert(id);
                *until = routine.nodes[id].last_use.max(*until);
            }
            Op::Store(variable, value) if let Op::Load(source) = routine.nodes[value].op => {
                let is_last = source != variable && source.setting().is_none() && used_until[&source] == id;
                copies.extend(is_last.then_some((id, source)));
            }
            _ => {}
        }
    }
    copies
}

impl Liveness {
    pub fn of(program: &Program, routine: &Routine) -> Self {
        // What each block reads before it assigns it, and what it assigns.
        let summaries: Vec<(BTreeSet<Variable>, BTreeSet<Variable>)> = (routine.blocks.iter())
            .map(|block| {
                let (mut read, mut assigned) = (BTreeSet::new(), BTreeSet::new());
                for node in &routine.nodes[block.nodes.clone()] {
                    read.extend(reads(program, &node.op).into_iter().filter(|variable| !assigned.contains(variable)));
                    // Under a trap, an error may come before any assignment.
                    if let (&Op::Store(variable, _), None) = (&node.op, block.handler) {
                        assigned.insert(variable);
                    }
                }
                if let Exit::Return = block.exit {
                    read.extend(routine.result.iter().chain(&routine.effects.assigned));
                }
                (read, assigned)
            })
            .collect();
        let mut predecessors = vec![Vec::new(); routine.blocks.len()];
        for (at, block) in routine.blocks.iter().enumerate() {
            block.exit.successors().into_iter().chain(block.handler).for_each(|next| predecessors[next].push(at));
        }

        // Each read makes its variable live backwards, as far as the assignments.
        let mut live_out = vec![BTreeSet::new(); routine.blocks.len()];
        let mut pending: Vec<(usize, Variable)> = summaries
            .iter()
            .enumerate()
            .flat_map(|(at, (read, _))| read.iter().map(move |&variable| (at, variable)))
            .collect();
        while let Some((at, variable)) = pending.pop() {
            for &before in &predecessors[at] {
                if live_out[before].insert(variable) && !summaries[before].1.contains(&variable) {
                    pending.push((before, variable));
                }
            }
        }

        let (mut needed_until, mut moves) = (vec![0; routine.nodes.len()], BTreeSet::new());
        for (block, live_out) in routine.blocks.iter().zip(&live_out) {
            let mut last_read: HashMap<Variable, Option<NodeId>> = HashMap::new();
            let at_exit = |variable| live_out.contains(&variable).then_some(AFTER_THE_BLOCK);
            let last_copies = last_copies(routine, block);
            for id in block.nodes.clone().rev() {
                if let Some(&source) = last_copies.get(&id) {
                    let (is_own, later) = (routine.locals.contains(&source), last_read.get(&source));
                    let is_replaced = later == Some(&None) && (is_own || !program.has_traps);
                    let is_done_with = later.is_none() && is_own && !live_out.contains(&source);
                    moves.extend((is_replaced || is_done_with).then_some(id));
                }
                if let Op::Store(variable, _) = routine.nodes[id].op {
                    needed_until[id] =
                        last_read.insert(variable, None).unwrap_or_else(|| at_exit(variable)).unwrap_or(id);
                    if block.handler.is_some() || (program.has_traps && !routine.locals.contains(&variable)) {
                        needed_until[id] = AFTER_THE_BLOCK;
                    }
                }
                for variable in reads(program, &routine.nodes[id].op) {
                    last_read.entry(variable).or_insert_with(|| at_exit(variable)).get_or_insert(id);
                }
            }
        }
        let live_in = summaries.iter().zip(&live_out).map(|((read, assigned), after)| read | &(after - assigned));
        Self { needed_until, moves, live_in: live_in.collect(), live_out }
    }
}
