//! The invariants of the graph:
//! - the blocks cover the nodes, in order, and every exit leads to a block;
//! - a node uses only earlier nodes of its own block, and only ones that have a value;
//! - `last_use` is a node's last use;
//! - only a `Branch` leads to a `Dispatch`.

use super::{Exit, Program, Routine};

pub fn verify(program: &Program) -> Result<(), String> {
    program
        .routines
        .iter()
        .try_for_each(|routine| verify_routine(routine).map_err(|fault| format!("{}: {fault}", routine.name)))
}

fn verify_routine(routine: &Routine) -> Result<(), String> {
    let (mut covered, mut last_use) = (0, Vec::from_iter(0..routine.nodes.len()));
    for (at, block) in routine.blocks.iter().enumerate() {
        if std::mem::replace(&mut covered, block.nodes.end) != block.nodes.start {
            return Err(format!("block {at} does not follow the one before"));
        }
        let uses = block
            .nodes
            .clone()
            .flat_map(|id| routine.nodes[id].op.arguments().into_iter().map(move |value| (id, value)));
        for (id, value) in uses.chain(block.exit.argument().map(|value| (block.nodes.end, value))) {
            if !(block.nodes.start..id).contains(&value) || !routine.nodes[value].op.has_value() {
                return Err(format!("node {id} cannot use node {value}"));
            }
            last_use[value] = id;
        }
        for next in block.exit.successors() {
            let dispatches = matches!(
                routine.blocks.get(next).ok_or(format!("block {next} is missing"))?.exit,
                Exit::Dispatch { .. }
            );
            if dispatches != matches!(block.exit, Exit::Branch { dispatch, .. } if dispatch == next) {
                return Err(format!("block {at} leads wrongly to block {next}"));
            }
        }
    }
    if covered != routine.nodes.len() || !routine.nodes.iter().map(|node| node.last_use).eq(last_use) {
        return Err("the nodes or their last uses are out of step".to_string());
    }
    Ok(())
}
