//! The invariants of inference, for each instance that the program can call:
//! - a block that gets to its exit has a fact for every node, and its successors are reached;
//! - a node that runs and calls a function names an instance of that function;
//! - the facts at an instance's start and end cover its free variables.

use super::Inference;
use crate::flow::Program;

pub fn verify(program: &Program, inference: &Inference) -> Result<(), String> {
    for instance in inference.reachable.iter().map(|&id| &inference.instances[id]) {
        let (routine, body) = (&program.routines[instance.routine], &instance.body);
        let fault = |what: String| Err(format!("{}: {what}", routine.name));
        if instance
            .exit
            .iter()
            .chain([&instance.entry])
            .any(|boundary| boundary.free.len() != routine.effects.free.len())
        {
            return fault("a boundary does not match the free variables".to_string());
        }
        for (at, block) in routine.blocks.iter().enumerate().filter(|&(at, _)| body.reached[at].1) {
            if block.nodes.clone().any(|id| body.facts[id].is_none())
                || block.exit.successors().iter().any(|&next| !body.reached[next].0)
            {
                return fault(format!("block {at} is only partly analysed"));
            }
        }
        for (id, node) in routine.nodes.iter().enumerate().filter(|&(id, _)| body.facts[id].is_some()) {
            let named = (0..2)
                .filter_map(|operand| body.callees.get(&(id, operand)))
                .map(|&callee| inference.instances[callee].routine);
            if !named.eq(node.op.calls()) {
                return fault(format!("node {id} does not name its callees"));
            }
        }
    }
    Ok(())
}
