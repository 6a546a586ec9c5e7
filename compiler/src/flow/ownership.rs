//! [`Ownership`]: which loads borrow their variable's array, and where a variable lets go of it.
//!
//! A variable holds an array only while something may still read it. Its last reader may take the array
//! over, so that a callee or another variable becomes the only holder, and can change it in place.

use super::{BlockId, Exit, Liveness, NodeId, Op, Program, Routine, Variable};
use std::collections::{BTreeSet, HashMap};

/// With more calls and assignments than this before its last use, a loaded value is simply copied.
const MAX_WRITERS: usize = 32;
/// Where more variables than this die on the way to a block, they wait for the return.
const MAX_RELEASED_AT_ONCE: usize = 32;

pub struct Ownership {
    /// For each load: whether the variable stays as it is until the value's last use.
    borrowed: Vec<bool>,
    /// The variables whose values nothing needs once a node has run.
    dead_after: HashMap<NodeId, Vec<Variable>>,
    /// Those that die on some way to a block.
    dead_before: Vec<BTreeSet<Variable>>,
}

impl Ownership {
    pub fn of(program: &Program, routine: &Routine, liveness: &Liveness) -> Self {
        let (borrowed, mut dead_after) = (borrowed_loads(program, routine), HashMap::<_, Vec<_>>::new());
        let lender = |id: NodeId| routine.nodes[id].op.variable().filter(|_| borrowed[id]);
        // A caller's variable is dead only if this routine is about to replace it, and no trap can look at it first.
        let may_die = |variable: &Variable| {
            let is_replaced = !program.has_traps && routine.effects.assigned.contains(variable);
            variable.setting().is_none() && (routine.locals.contains(variable) || is_replaced)
        };
        let mut dead_before = vec![BTreeSet::new(); routine.blocks.len()];
        for (at, block) in routine.blocks.iter().enumerate() {
            let mut live = liveness.live_out[at].clone();
            live.extend(block.exit.argument().and_then(lender));
            if let Exit::Return = block.exit {
                live.extend(routine.result.iter().chain(&routine.effects.assigned));
            }
            for next in block.exit.successors() {
                dead_before[next].extend(live.difference(&liveness.live_in[next]).copied().filter(may_die));
            }
            let is_caught = |variable| block.handler.is_some_and(|it| liveness.live_in[it].contains(&variable));
            for id in block.nodes.clone().rev() {
                let op = &routine.nodes[id].op;
                let mut dead = BTreeSet::new();
                if let Op::Store(variable, _) = *op
                    && !is_caught(variable)
                    && !live.remove(&variable)
                {
                    dead.insert(variable);
                }
                let read = program.reads(op).chain(op.arguments().into_iter().filter_map(lender));
                dead.extend(read.filter(|&variable| live.insert(variable)));
                dead_after.entry(id).or_default().extend(dead.into_iter().filter(may_die));
            }
        }
        dead_before.iter_mut().filter(|dead| dead.len() > MAX_RELEASED_AT_ONCE).for_each(BTreeSet::clear);
        Self { borrowed, dead_after, dead_before }
    }

    pub fn is_borrowed(&self, load: NodeId) -> bool {
        self.borrowed[load]
    }

    pub fn dead_after(&self, id: NodeId) -> &[Variable] {
        self.dead_after.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn dead_before(&self, at: BlockId) -> &BTreeSet<Variable> {
        &self.dead_before[at]
    }
}

fn borrowed_loads(program: &Program, routine: &Routine) -> Vec<bool> {
    let nodes = &routine.nodes;
    let writers: Vec<NodeId> = (0..nodes.len()).filter(|&id| program.writes(&nodes[id].op).next().is_some()).collect();
    let mut borrowed = vec![false; nodes.len()];
    for block in &routine.blocks {
        for id in block.nodes.clone() {
            let Op::Load(variable) = nodes[id].op else { continue };
            let last = nodes[id].last_use.min(block.nodes.end - 1);
            let between = &writers[writers.partition_point(|&at| at < id)..writers.partition_point(|&at| at <= last)];
            let stays = || between.iter().all(|&at| program.writes(&nodes[at].op).all(|written| written != variable));
            borrowed[id] = variable.setting().is_none() && between.len() <= MAX_WRITERS && stays();
        }
    }
    borrowed
}
