//! `(F@G)V` of a vector is `V[I]←F V[I]`, as its leaves are its major cells. The general form changes a copy of the
//! chosen leaves, and then scatters that. The entry point is [`amend_vectors`].

use super::Graph;
use crate::flow::{NodeId, Op, Routine};
use carrier_runtime::language::ranks::Rank;

pub fn amend_vectors(graph: &mut Graph) {
    let facts = graph.facts();
    graph.change(|program| {
        let mut has_changed = false;
        for (routine, facts) in program.routines.iter_mut().zip(facts) {
            let is_a_vector = |id: NodeId| facts[id].is_some_and(|fact| fact.ranks.single() == Some(Rank::simple(1)));
            let dropped: Vec<NodeId> =
                (0..routine.nodes.len()).filter_map(|id| amend(routine, id, is_a_vector)).flatten().collect();
            if !dropped.is_empty() {
                routine.rebuild(
                    |nodes, id, node| if dropped.contains(&id) { Routine::NO_VALUE } else { node.push_to(nodes) },
                );
                has_changed = true;
            }
        }
        has_changed
    });
}

/// Changes the nodes that lead to a `Scatter`, and gives those that are no longer needed.
fn amend(routine: &mut Routine, scatter: NodeId, is_a_vector: impl Fn(NodeId) -> bool) -> Option<Vec<NodeId>> {
    let at = routine.under_a_mask(scatter).filter(|at| is_a_vector(at.array))?;
    let nodes = &mut routine.nodes;
    let (amended, chosen) = (nodes[scatter].op.variable()?, nodes[at.value].op.variable()?);
    let mentions: Vec<NodeId> = (at.indices..at.value).filter(|&id| nodes[id].op.variable() == Some(chosen)).collect();
    let [store, load, change] = mentions[..] else { return None };
    let Op::Amend { name, value, .. } = nodes[change].op else { return None };
    let (array, subscripts) = (at.indices + 1, vec![Some(at.indices)]);
    (nodes[array].op == Op::Load(amended)).then_some(())?;
    nodes[load].op = Op::Index { array, subscripts: subscripts.clone() };
    nodes[change].op = Op::Amend { variable: amended, name, subscripts, with: None, value };
    Some((array + 1..=store).chain(at.value..=scatter).collect())
}
