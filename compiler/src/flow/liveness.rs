//! [`Liveness`]: how long each assigned value is needed. One that a fused loop uses up is never stored.

use super::{Exit, NodeId, Op, Program, Routine, Variable};
use std::collections::{BTreeSet, HashMap};

/// Later than any node.
const AFTER_THE_BLOCK: NodeId = usize::MAX;

pub struct Liveness {
    /// For each `Store`: the last node that can read what it assigns, or itself if there is none.
    pub needed_until: Vec<NodeId>,
    /// By block: the variables that may be read before they are assigned, from its start and from its end.
    pub live_in: Vec<BTreeSet<Variable>>,
    pub live_out: Vec<BTreeSet<Variable>>,
}

impl Liveness {
    pub fn of(program: &Program, routine: &Routine) -> Self {
        // What each block reads before it assigns it, and what it assigns.
        let summaries: Vec<(BTreeSet<Variable>, BTreeSet<Variable>)> = (routine.blocks.iter())
            .map(|block| {
                let (mut read, mut assigned) = (BTreeSet::new(), BTreeSet::new());
                for node in &routine.nodes[block.nodes.clone()] {
                    read.extend(program.reads(&node.op).filter(|variable| !assigned.contains(variable)));
                    // Under a trap, an error may come before any assignment.
                    if let (&Op::Store(variable, _), None) = (&node.op, block.handler) {
                        assigned.insert(variable);
                    }
                }
                if let Exit::Return = block.exit {
                    read.extend(
                        routine.result.iter().chain(&routine.effects.assigned).filter(|it| !assigned.contains(it)),
                    );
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

        let mut needed_until = vec![0; routine.nodes.len()];
        for (block, live_out) in routine.blocks.iter().zip(&live_out) {
            let mut last_read: HashMap<Variable, Option<NodeId>> = HashMap::new();
            let at_exit = |variable| live_out.contains(&variable).then_some(AFTER_THE_BLOCK);
            for id in block.nodes.clone().rev() {
                if let Op::Store(variable, _) = routine.nodes[id].op {
                    needed_until[id] =
                        last_read.insert(variable, None).unwrap_or_else(|| at_exit(variable)).unwrap_or(id);
                    if block.handler.is_some() || (program.has_traps && !routine.locals.contains(&variable)) {
                        needed_until[id] = AFTER_THE_BLOCK;
                    }
                }
                for variable in program.reads(&routine.nodes[id].op) {
                    last_read.entry(variable).or_insert_with(|| at_exit(variable)).get_or_insert(id);
                }
            }
        }
        let live_in = summaries.iter().zip(&live_out).map(|((read, assigned), after)| read | &(after - assigned));
        Self { needed_until, live_in: live_in.collect(), live_out }
    }
}
