//! Makes a branch of a direct function's tail call of itself. The entry point is [`make_branches`].

use super::{Exit, Liveness, NodeId, Op, Program, Routine, Variable};
use std::collections::BTreeSet;

pub fn make_branches(program: &mut Program) {
    for number in 0..program.routines.len() {
        let routine = &program.routines[number];
        let calls_itself = |&id: &NodeId| routine.nodes[id].op.calls().eq([number]);
        let calls: BTreeSet<NodeId> = routine.tail_calls.iter().copied().filter(calls_itself).collect();
        if !calls.is_empty() && !may_read_an_unset_local(program, routine) {
            branch_to_the_start(&mut program.routines[number], &calls);
        }
    }
}

/// A branch leaves the locals as they are, where a call would unset them. Only an inner function can tell, as the
/// routine's own text means the outer name until it assigns one.
fn may_read_an_unset_local(program: &Program, routine: &Routine) -> bool {
    let is_exposed_local = |variable: &Variable| {
        routine.effects.exposed.contains(variable) && ![routine.left, routine.right].contains(&Some(*variable))
    };
    !routine.effects.exposed.is_empty() && Liveness::of(program, routine).live_in[0].iter().any(is_exposed_local)
}

/// Only the store of the result follows each call in its block.
fn branch_to_the_start(routine: &mut Routine, calls: &BTreeSet<NodeId>) {
    let entry = &routine.blocks[0];
    let start = usize::from(entry.nodes.is_empty() && matches!(entry.exit, Exit::Goto(1)));
    for at in start..routine.blocks.len() {
        if calls.range(routine.blocks[at].nodes.clone()).next().is_some() {
            routine.blocks[at].exit = Exit::Goto(start);
            routine.blocks[start..=at].iter_mut().for_each(|block| block.repeats = true);
        }
    }
    let parameters = [routine.left, routine.right];
    routine.rebuild(|nodes, id, node| match node.op {
        Op::Apply { left, right, .. } if calls.contains(&id) => {
            let stores = parameters.into_iter().zip([left, Some(right)]).filter_map(|(name, value)| name.zip(value));
            nodes.extend(stores.map(|(name, value)| node.with(Op::Store(name, value))));
            Routine::NO_VALUE
        }
        Op::Store(_, Routine::NO_VALUE) => Routine::NO_VALUE,
        _ => node.push_to(nodes),
    });
}
