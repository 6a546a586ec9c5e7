//! [`Builder`]: writes an array in ravel order. It widens its kind as it meets wider leaves, and
//! remembers the type of empty nodes, so the kernels need not. It never changes a number: beside
//! floats, an integer that a float would round makes the leaves mixed.

use super::leaves::{Leaves, has_large_integer, with_type};
use super::{Array, Value};
use crate::heap::{Buffer, Plain, Vector};
use crate::language::scalar::{Kind, Scalar};
use std::ops::Range;

pub struct Builder {
    pub(super) edges: Vec<Buffer<usize>>,
    /// Empty unless the leaves are mixed.
    pub(super) marks: Vec<Buffer<u8>>,
    pub(super) leaves: Leaves,
    /// Whether a leaf or an empty node has fixed the type.
    pub(super) typed: bool,
}

impl Builder {
    /// The kind is a first guess.
    pub fn new(rank: usize, kind: Kind) -> Self {
        let leaves = Leaves::new(if kind == Kind::Mixed { Kind::Bool } else { kind });
        Self { edges: (0..rank).map(|_| Buffer::from_slice(&[0])).collect(), marks: Vec::new(), leaves, typed: false }
    }

    pub fn like(rank: usize, array: &Array) -> Self {
        Self::new(rank, array.kind())
    }

    /// A builder that holds the major cells of a packed array of one type.
    pub fn reopening(array: Array) -> Self {
        let (kind, mut levels) = (array.kind(), array.levels().to_vec());
        assert!(kind != Kind::Mixed && !array.is_sliced());
        drop(array);
        let leaves = Leaves::reopen(kind, levels.pop().expect("there are leaves"));
        let mut edges: Vec<_> = levels.into_iter().map(Buffer::from_vector).collect();
        edges[0].resize(1, 0);
        Self { edges, marks: Vec::new(), leaves, typed: true }
    }

    pub fn rank(&self) -> usize {
        self.edges.len()
    }

    /// How many nodes of a level are finished.
    #[inline]
    pub fn count(&self, level: usize) -> usize {
        self.edges.get(level).map_or_else(|| self.leaves.count(), |edges| edges.len() - 1)
    }

    /// Makes room for more nodes at a level.
    pub fn reserve(&mut self, level: usize, more: usize) {
        match self.edges.get_mut(level) {
            Some(edges) => edges.reserve(more),
            None => self.leaves.reserve(more),
        }
    }

    /// Makes the leaves able to hold a kind.
    #[inline]
    fn admit(&mut self, kind: Kind) {
        if kind != self.leaves.kind() && self.leaves.kind().join(kind) != self.leaves.kind() {
            self.widen(kind);
        }
        self.typed = true;
    }

    /// The same for one leaf.
    #[inline]
    fn admit_leaf(&mut self, leaf: Scalar) {
        if leaf.is_large_integer() {
            self.admit_large_integers();
        }
        self.admit(leaf.kind());
    }

    /// The same for some leaves of an array that is not mixed.
    #[inline]
    fn admit_leaves(&mut self, from: &Array, leaves: impl FnOnce() -> Range<usize>) {
        if (self.leaves.kind(), from.kind()) == (Kind::Float, Kind::Int) && has_large_integer(&from.leaves()[leaves()])
        {
            self.admit_large_integers();
        }
        self.admit(from.needed_kind());
    }

    #[inline]
    fn admit_large_integers(&mut self) {
        match self.leaves.kind() {
            Kind::Float if self.leaves.count() == 0 => self.leaves.widen(Kind::Int),
            Kind::Float => self.widen(Kind::Mixed),
            _ => {}
        }
    }

    #[cold]
    fn widen(&mut self, kind: Kind) {
        let old = self.leaves.kind();
        let would_round = (old, kind) == (Kind::Int, Kind::Float) && self.leaves.typed(|own| has_large_integer(own));
        let joined = if would_round { Kind::Mixed } else { old.join(kind) };
        if joined == Kind::Mixed && !self.typed && kind != Kind::Mixed {
            return self.leaves.widen(kind);
        }
        if joined == Kind::Mixed {
            self.marks = self.edges.iter().map(|edges| Buffer::filled(edges.len() - 1, old.is_text().into())).collect();
        }
        self.leaves.widen(joined);
    }

    #[inline]
    pub fn push(&mut self, scalar: Scalar) {
        self.admit_leaf(scalar);
        self.leaves.push(scalar);
    }

    /// Adds a leaf if the leaves are stored as its kind, and says whether they are.
    #[inline(always)]
    pub fn push_like<T: Plain>(&mut self, kind: Kind, leaf: T) -> bool {
        let is_alike = self.leaves.kind() == kind;
        if is_alike {
            self.leaves.typed(|leaves| leaves.push(leaf));
            self.typed = true;
        }
        is_alike
    }

    pub fn push_str(&mut self, text: &str) {
        if self.leaves.kind() == Kind::Narrow && text.is_ascii() {
            self.typed |= !text.is_empty();
            return self.leaves.typed(|leaves| leaves.extend_from_slice(text.as_bytes()));
        }
        text.chars().for_each(|c| self.push(Scalar::Char(c.into())));
    }

    pub fn repeat(&mut self, scalar: Scalar, count: usize) {
        if count > 0 {
            self.admit_leaf(scalar);
            self.leaves.repeat(scalar, count);
        }
    }

    /// Ends a node, which takes the children added since the last one. `text` is its type if it has none.
    #[inline]
    pub fn close(&mut self, level: usize, text: bool) {
        let below = self.count(level + 1);
        if self.edges[level].last() == Some(&below) {
            self.admit(Kind::least(text));
        }
        self.edges[level].push(below);
        if let Some(marks) = self.marks.get_mut(level) {
            marks.push(text.into());
        }
    }

    /// Adds a node whose every axis has length one.
    pub fn push_singleton(&mut self, level: usize, scalar: Scalar) {
        self.push(scalar);
        for level in (level..self.rank()).rev() {
            self.close(level, false);
        }
    }

    /// Adds fill items at a level.
    pub fn fill(&mut self, level: usize, text: bool, count: usize) {
        if level == self.rank() {
            return self.repeat(Scalar::fill(text), count);
        }
        self.reserve(level, count);
        (0..count).for_each(|_| self.push_singleton(level, Scalar::fill(text)));
    }

    /// Adds a value as one node, at the level that its rank gives.
    pub fn push_value(&mut self, value: &Value) {
        match value {
            Value::Array(array) => self.copy(array, 0, 0..1),
            _ => self.push(value.scalar().expect("a value to add")),
        }
    }

    /// Adds copies of adjacent nodes, with all below them, at the level that their rank gives.
    #[inline]
    pub fn copy(&mut self, from: &Array, level: usize, nodes: Range<usize>) {
        if nodes.is_empty() {
            return;
        }
        if level == from.rank() && from.kind() != Kind::Mixed {
            self.admit_leaves(from, || nodes.clone());
            return self.leaves.copy(from, nodes);
        }
        self.copy_trees(from, level, nodes);
    }

    fn copy_trees(&mut self, from: &Array, level: usize, mut nodes: Range<usize>) {
        let here = self.rank() + level - from.rank();
        if from.kind() == Kind::Mixed || (from.is_sliced() && level <= 1) {
            for node in nodes {
                if level == from.rank() {
                    self.push(from.leaf(node));
                } else {
                    self.copy(from, level + 1, from.children(level, node));
                    self.close(here, from.is_text(level, node));
                }
            }
            return;
        }
        self.admit_leaves(from, || from.leaves_below(level, nodes.clone()));
        for (here, level) in (here..).zip(level..from.rank()) {
            let offsets = &from.edges(level)[nodes.start..=nodes.end];
            let shift = self.count(here + 1).wrapping_sub(offsets[0]);
            self.edges[here].extend(offsets[1..].iter().map(|offset| offset.wrapping_add(shift)));
            if let Some(marks) = self.marks.get_mut(here) {
                marks.resize(marks.len() + nodes.len(), from.kind().is_text().into());
            }
            nodes = offsets[0]..offsets[nodes.len()];
        }
        self.leaves.copy(from, nodes);
    }

    /// Adds copies of nodes of one level, in any order.
    #[inline]
    pub fn gather(&mut self, from: &Array, level: usize, nodes: impl ExactSizeIterator<Item = usize>) {
        if level < from.rank() || from.kind() != self.leaves.kind() || from.kind() == Kind::Mixed {
            self.reserve(self.rank() + level - from.rank(), nodes.len());
            return nodes.for_each(|node| self.copy(from, level, node..node + 1));
        }
        self.typed |= nodes.len() > 0;
        with_type!(from.kind(), |T| {
            let source = from.leaves::<T>();
            self.leaves.typed(|leaves| leaves.extend(nodes.map(|at| source[at])));
        });
    }

    /// Closes the root, whose type is `text` if it is empty.
    pub fn finish(mut self, text: bool) -> Array {
        self.close(0, text);
        self.into_array()
    }

    /// The same, with the type that the builder has.
    pub fn finish_as_it_is(self) -> Array {
        let text = self.leaves.kind().is_text();
        self.finish(text)
    }

    /// The array, once its root is closed.
    pub fn into_array(self) -> Array {
        self.into_vectors(Buffer::into_vector, Buffer::into_vector)
    }

    pub(super) fn into_vectors(self, offsets: fn(Buffer<usize>) -> Vector, bytes: fn(Buffer<u8>) -> Vector) -> Array {
        let (kind, rank) = (self.leaves.kind(), self.rank());
        let array =
            Array::assemble(kind, rank, self.edges.into_iter().map(offsets).chain([bytes(self.leaves.into_buffer())]));
        if kind == Kind::Mixed {
            // SAFETY: nothing else refers to the new header.
            unsafe { (*array.0.as_ptr()).marks = self.marks.into_iter().map(bytes).collect() };
        }
        array
    }
}
