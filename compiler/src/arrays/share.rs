//! Common subexpressions: a block computes each costly value once. The entry point is [`share`].

use super::Graph;
use super::values::Values;
use crate::flow::conduct::Conduct;
use crate::flow::{Node, NodeId, Op};
use std::collections::HashSet;

pub fn share(graph: &mut Graph) {
    graph.change(|program| {
        let (conduct, mut has_changed) = (Conduct::of_each(program), false);
        for number in 0..program.routines.len() {
            let (old, mut values) = (&program.routines[number], Values::new(program, &conduct));
            let (mut routine, mut optional) = (old.clone(), HashSet::new());
            routine.rebuild(|nodes, id, node| {
                if old.starts_a_block(id) {
                    values.start_block();
                }
                let (is_costly, own) = (node.op.is_costly(), node.push_to(nodes));
                let first = values.note(nodes);
                optional.extend(old.may_lack_a_value(id).then_some(own));
                if first == own || !is_costly || optional.contains(&own) || optional.contains(&first) {
                    return own;
                }
                has_changed = true;
                mark_repeated(nodes, &values, own);
                first
            });
            program.routines[number] = routine;
        }
        has_changed
    });
}

/// Lets `prune` drop an expression whose errors its first occurrence has found.
fn mark_repeated(nodes: &mut [Node], values: &Values, id: NodeId) {
    let first = values.number(id);
    if first == id || nodes[id].cannot_fail || matches!(nodes[id].op, Op::Load(_)) {
        return;
    }
    nodes[first].is_named |= nodes[id].is_named;
    nodes[id].cannot_fail = true;
    nodes[id].op.arguments().into_iter().for_each(|argument| mark_repeated(nodes, values, argument));
}
