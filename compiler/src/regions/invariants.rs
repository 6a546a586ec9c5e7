//! Moves the costly steps that are the same for each cell out of an operand, as `⌈/V` is in `{⍵÷⌈/V}¨V`. The
//! entry point is [`hoist`].
//!
//! They then run even if there is no cell. That raises no error that the program would not: a region only gives up.
//! A procedure stays where it is, as it might never end.

use super::graph::{Applied, Graph, Inlined, Step, StepId, StepOp};
use crate::flow::Constant;

/// Adds those steps to `outer` and their values to `captures`, and gives the function that takes them as inputs.
pub fn hoist(function: &Inlined, arguments: usize, captures: &mut Vec<StepId>, outer: &mut Graph) -> Option<Inlined> {
    let mut steps = function.graph.steps.clone();
    let mut is_invariant: Vec<bool> = Vec::new();
    for step in &steps {
        is_invariant.push(match step.op {
            StepOp::Input(number) => number >= arguments,
            _ if step.op.may_not_end() => false,
            _ => step.op.arguments().into_iter().all(|argument| is_invariant[argument]),
        });
    }
    let is_costly = |step: &Step| match &step.op {
        StepOp::Apply { form, .. } => form.is_costly(Applied::primitive),
        op => matches!(op, StepOp::Kernel(..)),
    };
    // The invariant steps that a costly one needs go with it. Only those that the rest uses become inputs.
    let (mut moves, mut is_used_inside) = (vec![false; steps.len()], vec![false; steps.len()]);
    function.graph.outputs.iter().for_each(|&output| is_used_inside[output] = true);
    let mut stays = vec![true; steps.len()];
    for id in (0..steps.len()).rev() {
        let is_hoisted = is_invariant[id] && is_costly(&steps[id]);
        stays[id] = !is_hoisted && (is_used_inside[id] || !moves[id]);
        moves[id] |= is_hoisted;
        for argument in steps[id].op.arguments() {
            moves[argument] |= moves[id];
            is_used_inside[argument] |= stays[id];
        }
    }
    moves.contains(&true).then_some(())?;

    let mut moved = vec![0; steps.len()];
    for id in (0..steps.len()).filter(|&id| moves[id]) {
        if let StepOp::Input(number) = steps[id].op {
            moved[id] = captures[number - arguments];
            continue;
        }
        outer.steps.push(Step { op: steps[id].op.renumbered(|argument| moved[argument]), ..steps[id] });
        moved[id] = outer.steps.len() - 1;
        if !stays[id] && is_used_inside[id] {
            steps[id].op = StepOp::Input(arguments + captures.len());
            captures.push(moved[id]);
        } else if !stays[id] {
            steps[id].op = StepOp::Constant(Constant::ZERO);
        }
    }
    Some(Inlined { graph: Graph { steps, outputs: function.graph.outputs.clone() } })
}
