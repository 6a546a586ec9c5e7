//! Drops the assignments that nothing reads, and the unused nodes that cannot fail. The entry point is [`prune`].

use super::Graph;
use crate::flow::{Op, Routine, Variable};
use std::collections::HashMap;

pub fn prune(graph: &mut Graph) {
    graph.change(|program| {
        program.routines.iter_mut().map(prune_routine).filter(|&has_changed| has_changed).count() > 0
    });
}

/// Says whether any node has gone.
fn prune_routine(routine: &mut Routine) -> bool {
    let mut uses = vec![0; routine.nodes.len()];
    let mut reads: HashMap<Variable, usize> = routine.result.into_iter().map(|result| (result, 1)).collect();
    for node in &routine.nodes {
        node.op.arguments().into_iter().for_each(|argument| uses[argument] += 1);
        let read = node.op.variable().filter(|_| !matches!(node.op, Op::Store(..)));
        read.into_iter().for_each(|variable| *reads.entry(variable).or_default() += 1);
    }
    routine.blocks.iter().filter_map(|block| block.exit.argument()).for_each(|value| uses[value] += 1);

    let mut is_dropped = vec![false; routine.nodes.len()];
    for id in (0..routine.nodes.len()).rev() {
        let node = &routine.nodes[id];
        let is_unread = |variable| routine.is_private(variable) && reads.get(&variable).is_none_or(|&count| count == 0);
        is_dropped[id] = match node.op {
            // To assign a call's result is also to require one.
            Op::Store(variable, value) => is_unread(variable) && routine.nodes[value].op.calls().next().is_none(),
            Op::Constant(_) => uses[id] == 0,
            _ => uses[id] == 0 && node.cannot_fail,
        };
        if !is_dropped[id] {
            continue;
        }
        if let Op::Load(variable) = node.op {
            reads.entry(variable).and_modify(|count| *count -= 1);
        }
        let names_its_arguments = node.is_named || !(node.op.has_value() || node.cannot_fail);
        for argument in node.op.arguments() {
            uses[argument] -= 1;
            routine.nodes[argument].is_named |= names_its_arguments;
        }
    }
    let has_changed = is_dropped.contains(&true);
    if has_changed {
        routine.rebuild(|nodes, id, node| if is_dropped[id] { Routine::NO_VALUE } else { node.push_to(nodes) });
    }
    has_changed
}
