//! [`Frame`]: the shape of a carrier, without what it carries.

use super::{Array, marks_like};
use crate::heap::Vector;
use crate::language::error::Error;
use crate::language::scalar::Kind;
use crate::language::settings;

/// The edge vectors of the top levels of an array.
#[derive(Clone, Debug, Default)]
pub struct Frame(pub Vec<Vector>);

impl Frame {
    pub fn of(array: &Array, rank: usize) -> Self {
        assert!(rank <= 1 || !array.is_sliced());
        Self(array.levels()[..rank].to_vec())
    }

    pub fn rank(&self) -> usize {
        self.0.len()
    }

    pub fn edges(&self, level: usize) -> &[usize] {
        self.0[level].slice()
    }

    /// How many cells it carries.
    pub fn count(&self) -> usize {
        self.0.last().and_then(|edges| edges.slice::<usize>().last().copied()).unwrap_or(1)
    }

    /// Lets the frame be held across a safepoint.
    pub fn pin(&mut self) {
        self.0.iter_mut().for_each(|edges| *edges = edges.pinned());
    }

    /// Puts the major cells of `cells` in the frame. Its empty nodes take their type from `data`.
    pub fn carry(&self, cells: &Array, data: Option<&Array>) -> Array {
        assert_eq!(self.count(), cells.count(1));
        let has_empty_nodes = || (0..self.rank()).any(|level| self.edges(level).windows(2).any(|e| e[0] == e[1]));
        let types_differ = |data: &&Array| data.kind().join(cells.kind()) == Kind::Mixed && has_empty_nodes();
        let Some(data) = data.filter(types_differ) else { return cells.regraft(1, self.0.clone()) };
        let marks = self.0.iter().enumerate().map(|(level, edges)| {
            let own = data.levels().get(level).is_some_and(|own| own.slice::<u8>() == edges.slice::<u8>());
            marks_like(edges, |node| if own { data.is_text(level, node) } else { data.is_text(0, 0) })
        });
        cells.widened(Kind::Mixed).regraft_marked(1, self.0.clone(), marks.collect()).rebuilt()
    }

    /// The subscripts of a cell, as a program would write them: `7`, or `[2;7]`.
    pub fn place(&self, mut node: usize) -> String {
        let mut path = Vec::new();
        for level in (0..self.rank()).rev() {
            let edges = self.edges(level);
            let parent = edges.partition_point(|&start| start <= node) - 1;
            path.insert(0, ((node - edges[parent]) as i64 + settings::origin()).to_string());
            node = parent;
        }
        if path.len() == 1 { path.concat() } else { format!("[{}]", path.join(";")) }
    }

    /// Adds to an error's facts which of the frame's cells it is in.
    #[cold]
    pub fn locate(&self, mut error: Error, noun: &str) -> Error {
        if let (Some(cell), 1..) = (error.0.cell.take(), self.rank()) {
            error.0.facts += &format!(", in {noun} {}", self.place(cell));
        }
        error
    }
}
