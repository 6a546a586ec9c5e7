//! The cycles of a directed graph. The entry point is [`cycles`].

use std::collections::{BTreeMap, BTreeSet};

/// The strongly connected parts that have a cycle, of the graph on some vertices (Kosaraju).
pub fn cycles(vertices: &BTreeSet<usize>, successors: impl Fn(usize) -> Vec<usize>) -> Vec<BTreeSet<usize>> {
    let inside = |vertex| successors(vertex).into_iter().filter(|next| vertices.contains(next));
    let mut predecessors: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    let (mut finished, mut seen) = (Vec::new(), BTreeSet::new());
    let mut pending: Vec<(usize, bool)> = vertices.iter().map(|&vertex| (vertex, false)).collect();
    while let Some((vertex, is_done)) = pending.pop() {
        if is_done {
            finished.push(vertex);
        } else if seen.insert(vertex) {
            pending.push((vertex, true));
            for next in inside(vertex) {
                predecessors.entry(next).or_default().push(vertex);
                pending.push((next, false));
            }
        }
    }

    let mut parts = Vec::new();
    for &root in finished.iter().rev() {
        let (mut part, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(vertex) = pending.pop() {
            if seen.remove(&vertex) {
                part.insert(vertex);
                pending.extend(predecessors.get(&vertex).into_iter().flatten());
            }
        }
        if part.len() > 1 || (part.len() == 1 && inside(root).any(|next| next == root)) {
            parts.push(part);
        }
    }
    parts
}
