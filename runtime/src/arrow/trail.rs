//! [`Trail`]: the levels of an argument that have been read so far, with the nulls in them. It
//! gives the shape of the result, and the place of any node as the host numbers it.

use crate::array::Frame;
use crate::heap::{Buffer, Vector};

/// The nodes below those of the level above that are not null.
#[derive(Clone)]
struct Level {
    edges: Vector,
    /// The numbers of the null ones, ascending.
    nulls: Vec<usize>,
}

/// Level 0 is the root.
#[derive(Clone)]
pub struct Trail {
    levels: Vec<Level>,
    /// The number of the first row.
    first: usize,
}

impl Trail {
    pub fn new(first: usize) -> Self {
        let mut trail = Self { levels: Vec::new(), first };
        trail.push(&Vector::from_slice(&[0_usize, 1]));
        trail
    }

    /// That of the last level.
    pub fn depth(&self) -> usize {
        self.levels.len() - 1
    }

    pub fn push(&mut self, edges: &Vector) {
        self.levels.push(Level { edges: edges.pinned(), nulls: Vec::new() });
    }

    /// The edges down to the last level, with its nulls.
    pub fn edges(&self) -> &[usize] {
        self.levels[self.depth()].edges.slice()
    }

    pub fn set_nulls(&mut self, nulls: Vec<usize>) {
        self.levels.last_mut().expect("there is a root").nulls = nulls;
    }

    pub fn nulls(&self, level: usize) -> &[usize] {
        &self.levels[level].nulls
    }

    /// How many nodes a level has, with the null ones.
    pub fn count(&self, level: usize) -> usize {
        self.levels[level].edges.slice::<usize>().last().copied().unwrap_or_default()
    }

    /// How many nodes of the last level are not null.
    pub fn kept(&self) -> usize {
        self.count(self.depth()) - self.nulls(self.depth()).len()
    }

    /// The edges down to the last level, without its nulls.
    pub fn kept_edges(&self) -> Vector {
        let Level { edges, nulls } = &self.levels[self.depth()];
        if nulls.is_empty() {
            return edges.clone();
        }
        let kept = |&end: &usize| end - nulls.partition_point(|&null| null < end);
        edges.slice::<usize>().iter().map(kept).collect::<Buffer<usize>>().into_vector()
    }

    /// The shape of all the levels, in which a null is an empty node.
    pub fn frame(&self) -> Frame {
        let spread = |level: usize| {
            let (nulls, edges) = (self.nulls(level - 1), &self.levels[level].edges);
            if nulls.is_empty() {
                return edges.clone();
            }
            let start = |node: usize| edges.slice::<usize>()[node - nulls.partition_point(|&null| null < node)];
            (0..=self.count(level - 1)).map(start).collect::<Buffer<usize>>().into_vector()
        };
        Frame((1..=self.depth()).map(spread).collect())
    }

    /// The number among all of a level's nodes, from that among those which are not null.
    fn with_nulls(&self, level: usize, node: usize) -> usize {
        self.nulls(level).iter().fold(node, |node, &null| node + usize::from(null <= node))
    }

    /// The place of a node of the last level, numbered among those that are not null.
    pub fn place(&self, mut node: usize) -> String {
        let mut place = String::new();
        for level in (1..=self.depth()).rev() {
            let (edges, own) = (self.levels[level].edges.slice::<usize>(), self.with_nulls(level, node));
            node = edges.partition_point(|&start| start <= own) - 1;
            place.insert_str(0, &format!("[{}]", own - edges[node] + if level == 1 { self.first } else { 0 }));
        }
        place
    }
}
