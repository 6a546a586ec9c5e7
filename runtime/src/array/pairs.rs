//! [`Pairs`]: which base argument on the left meets which on the right. It descends both carriers
//! one axis at a time (thesis §3.2.3.1), and keeps the pairs as runs.

use super::{Array, Frame};
use crate::fail;
use crate::heap::{Buffer, Plain, Vector};
use crate::language::error::{Result, counted};
use crate::language::ranks::Axis;

/// `len` pairs, in which each side stays on its node or moves on by one.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub left: usize,
    pub right: usize,
    pub len: usize,
    pub left_moves: bool,
    pub right_moves: bool,
}

// SAFETY: it is words and booleans.
unsafe impl Plain for Run {}

impl Run {
    #[inline]
    fn pairs(self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let (left_step, right_step) = (usize::from(self.left_moves), usize::from(self.right_moves));
        (0..self.len).map(move |n| (self.left + n * left_step, self.right + n * right_step))
    }
}

pub struct Pairs {
    /// The carrier of the result.
    pub frame: Frame,
    pub runs: Buffer<Run>,
    pub left_level: usize,
    pub right_level: usize,
    /// Whether the frame so far is that argument's own.
    left_whole: bool,
    right_whole: bool,
}

impl Pairs {
    pub fn new(left: &Array, right: &Array, axes: &[Axis]) -> Result<Self> {
        let runs = Buffer::from_slice(&[Run { left: 0, right: 0, len: 1, left_moves: true, right_moves: true }]);
        let frame = Frame(Vec::with_capacity(axes.len()));
        let mut pairs = Self { frame, runs, left_level: 0, right_level: 0, left_whole: true, right_whole: true };
        for &axis in axes {
            if !pairs.share(left, right, axis) {
                pairs.descend(left, right, axis)?;
            }
            pairs.left_level += usize::from(axis != Axis::Right);
            pairs.right_level += usize::from(axis != Axis::Left);
        }
        Ok(pairs)
    }

    pub fn count(&self) -> usize {
        self.frame.count()
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.runs.iter().flat_map(|run| run.pairs())
    }

    /// Visits the pairs in ravel order, and blames an error on the pair that raised it.
    #[inline]
    pub fn each(&self, mut visit: impl FnMut(usize, usize) -> Result<()>) -> Result<()> {
        let mut cell = 0;
        for run in self.runs.iter() {
            crate::process::halt::check()?;
            for (left, right) in run.pairs() {
                visit(left, right).map_err(|error| error.in_cell(cell))?;
                cell += 1;
            }
        }
        Ok(())
    }

    /// Descends without looking at each node, if an argument's edge vector serves the result.
    fn share(&mut self, left: &Array, right: &Array, axis: Axis) -> bool {
        let (l, r) = (self.left_level, self.right_level);
        let same = |a: &Vector, b: &Vector| a.same(b) || a.slice::<u8>() == b.slice::<u8>();
        let edges = match axis {
            Axis::Left if self.left_whole && right.count(r) == 1 => &left.levels()[l],
            Axis::Right if self.right_whole && left.count(l) == 1 => &right.levels()[r],
            Axis::Matched | Axis::Trimmed
                if self.left_whole && self.right_whole && same(&left.levels()[l], &right.levels()[r]) =>
            {
                &left.levels()[l]
            }
            _ => return false,
        };
        self.frame.0.push(edges.clone());
        (self.left_whole, self.right_whole) = (axis != Axis::Right, axis != Axis::Left);
        let (left_moves, right_moves) = (self.left_whole, self.right_whole);
        self.runs[0] = Run { left: 0, right: 0, len: self.count(), left_moves, right_moves };
        true
    }

    fn descend(&mut self, left: &Array, right: &Array, axis: Axis) -> Result<()> {
        let (left_moves, right_moves) = (axis != Axis::Right, axis != Axis::Left);
        let (mut edges, mut runs) = (Buffer::with_capacity(self.count() + 1), Buffer::with_capacity(self.count()));
        let mut total = 0;
        edges.push(0);
        for (node, (i, j)) in self.iter().enumerate() {
            let a = if left_moves { left.children(self.left_level, i) } else { i..usize::MAX };
            let b = if right_moves { right.children(self.right_level, j) } else { j..usize::MAX };
            if axis == Axis::Matched && a.len() != b.len() {
                let row = match self.frame.rank() {
                    0 => "the first axis".to_string(),
                    _ => format!("row {}", self.frame.place(node)),
                };
                let is_lone = self.frame.rank() == 0 && a.len().min(b.len()) == 1;
                let hint =
                    if is_lone { "; a one-item vector is not a scalar, so write ⊃V to take its item" } else { "" };
                fail!(Length, "{row} has {} on the left, {} on the right{hint}", counted(a.len(), "item"), b.len());
            }
            let len = a.len().min(b.len());
            runs.push(Run { left: a.start, right: b.start, len, left_moves, right_moves });
            total += len;
            edges.push(total);
        }
        self.frame.0.push(edges.into_vector());
        (self.runs, self.left_whole, self.right_whole) = (runs, false, false);
        Ok(())
    }
}
