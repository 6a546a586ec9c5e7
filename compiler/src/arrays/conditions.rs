//! A branch on a vector, as `X∊V` is, gets a scalar in its place, so that the loop around it stays one of scalars.
//! The entry point is [`make_conditions_scalar`].

use super::Graph;
use crate::flow::{Block, Constant, Exit, Node, NodeId, Op, Routine};
use crate::infer::Instance;
use carrier_runtime::language::primitive::Primitive::*;
use carrier_runtime::language::ranks::Rank;
use carrier_runtime::language::scalar::Scalar;
use std::collections::BTreeMap;

pub fn make_conditions_scalar(graph: &mut Graph) {
    let of_routine = |(routine, instances): (&Routine, Vec<&Instance>)| {
        let is_a_vector = |id| instances.iter().any(|it| it.body.value(id).ranks.single() == Some(Rank::simple(1)));
        let tests_one =
            |&at: &usize| matches!(routine.blocks[at].exit, Exit::If { condition, .. } if is_a_vector(condition));
        (0..routine.blocks.len()).filter(tests_one).collect()
    };
    let found: Vec<Vec<usize>> = graph.program.routines.iter().zip(graph.instances()).map(of_routine).collect();
    graph.change(|program| {
        for (routine, blocks) in program.routines.iter_mut().zip(&found).filter(|(_, blocks)| !blocks.is_empty()) {
            let by_last_node: BTreeMap<NodeId, Block> =
                blocks.iter().map(|&at| (routine.blocks[at].nodes.end - 1, routine.blocks[at].clone())).collect();
            let mut moved = Vec::new();
            routine.rebuild(|nodes, id, node| {
                moved.push(node.push_to(nodes));
                by_last_node.get(&id).into_iter().for_each(|block| push_test(nodes, block, &moved));
                moved[id]
            });
            for &at in blocks {
                let Block { nodes, exit, .. } = &mut routine.blocks[at];
                exit.argument_mut().into_iter().for_each(|condition| *condition = nodes.end - 1);
            }
        }
        found.iter().any(|blocks| !blocks.is_empty())
    });
}

/// Adds the nodes that do what a block's exit does with its condition. The last says whether the branch is taken.
fn push_test(nodes: &mut Vec<Node>, block: &Block, moved: &[NodeId]) {
    let Exit::If { condition, primitive, mark, .. } = block.exit else { unreachable!("it has a condition") };
    let mut push = |op| Node { call: block.call, ..Node::new(op, mark, mark) }.push_to(nodes);
    if primitive == Condition {
        push(Op::plain(Condition, None, moved[condition]));
        return;
    }
    let [zero, line] = [0, 1].map(|number| push(Op::Constant(Constant::Scalar(Scalar::Int(number)))));
    let lines = push(Op::plain(primitive, Some(moved[condition]), line));
    let count = [Ravel, Tally].into_iter().fold(lines, |array, f| push(Op::plain(f, None, array)));
    push(Op::plain(Less, Some(zero), count));
}
