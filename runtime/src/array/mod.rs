//! [`Array`]: a ragged array as a tree of uniform depth, stored level by level (thesis §5.1).
//!
//! The nodes at level 0 to `rank - 1` are numbered from the left, and level 0 is the root alone.
//! Node `i` of a level has the children `edges[i]..edges[i + 1]` in the next. Level `rank` is the
//! leaves. So the base arguments of an application are simply the nodes at the level of its
//! carrier rank, and arrays of one shape share their edge vectors.

mod builder;
mod cells;
mod compact;
mod edit;
mod ends;
mod frame;
pub(crate) mod leaves;
pub mod pairs;
pub mod selection;
mod value;
mod view;

pub use builder::Builder;
pub use cells::{Cells, PairedCells};
pub use frame::Frame;
pub use value::Value;
pub use view::View;

use crate::heap::{Buffer, Form, Header, Plain, Stamp, Vector};
use crate::language::scalar::{Kind, Scalar};
use std::ops::Range;
use std::ptr::NonNull;

/// A counted reference to a header.
#[derive(Debug)]
#[repr(transparent)]
pub struct Array(NonNull<Header>);

impl Array {
    /// A packed array from `rank` edge vectors and the leaves. A mixed one still needs its marks.
    pub(crate) fn assemble(kind: Kind, rank: usize, levels: impl IntoIterator<Item = Vector>) -> Self {
        Self(Header::create(Stamp { kind, rank: rank as u16, implicit: 0, form: Form::Packed }, levels))
    }

    /// The same with marks, if it is mixed, by which each empty node is numeric.
    pub(crate) fn from_levels(kind: Kind, edges: Vec<Vector>, leaves: Vector) -> Self {
        let marks = edges.iter().filter(|_| kind == Kind::Mixed).map(|edges| marks_like(edges, |_| false)).collect();
        let mut array = Self::assemble(kind, edges.len(), edges.into_iter().chain([leaves]));
        array.parts().0.marks = marks;
        array
    }

    /// A vector of numbers or of text.
    pub fn vector<T: Plain>(kind: Kind, leaves: Buffer<T>) -> Self {
        assert!(stores::<T>(kind) && kind != Kind::Mixed);
        // SAFETY: a leaf that is not mixed has no padding.
        let bytes = unsafe { std::slice::from_raw_parts(leaves.as_ptr().cast(), size_of_val(&*leaves)) };
        Self::from_shelf(kind, leaves.len(), bytes)
            .unwrap_or_else(|| Self::assemble(kind, 1, [Vector::from_slice(&[0, leaves.len()]), leaves.into_vector()]))
    }

    /// The same in the memory of one that has died, if it is short and there is one.
    #[inline]
    pub(crate) fn from_shelf(kind: Kind, count: usize, leaves: &[u8]) -> Option<Self> {
        crate::heap::shelf::take(kind, count, leaves).map(Self)
    }

    /// A matrix of numbers or of text.
    pub fn rows<T: Plain>(kind: Kind, edges: Buffer<usize>, leaves: Buffer<T>) -> Self {
        assert!(stores::<T>(kind) && kind != Kind::Mixed && edges.last() == Some(&leaves.len()));
        Self::assemble(kind, 2, [Vector::from_slice(&[0, edges.len() - 1]), edges.into_vector(), leaves.into_vector()])
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: a header is live while it has a holder.
        unsafe { self.0.as_ref() }
    }

    /// The edge vectors, then the leaves.
    #[inline]
    pub(crate) fn levels(&self) -> &[Vector] {
        self.expand();
        // SAFETY: as in `header`.
        unsafe { &*Header::levels(self.0.as_ptr()) }
    }

    #[inline]
    pub fn stamp(&self) -> Stamp {
        self.header().stamp
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.stamp().rank.into()
    }

    #[inline]
    pub fn implicit(&self) -> usize {
        self.stamp().implicit.into()
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.stamp().kind
    }

    /// The kind that its leaves need beside others. Without a leaf it has no float to round an integer.
    #[inline]
    pub fn needed_kind(&self) -> Kind {
        if self.kind() == Kind::Float && self.leaf_count() == 0 { Kind::Bool } else { self.kind() }
    }

    #[inline]
    pub fn is_sliced(&self) -> bool {
        self.stamp().form == Form::Sliced
    }

    pub fn is_shared(&self) -> bool {
        self.header().holders > 1
    }

    /// The offsets of a packed level.
    #[inline]
    pub fn edges(&self, level: usize) -> &[usize] {
        assert!(level < self.rank() && !(level == 1 && self.is_sliced()));
        self.levels()[level].slice()
    }

    /// How many nodes a level has.
    #[inline]
    pub fn count(&self, level: usize) -> usize {
        if level == self.rank() { self.leaf_count() } else { self.levels()[level].slice::<usize>().len() - 1 }
    }

    #[inline]
    pub fn leaf_count(&self) -> usize {
        if let Some(compact) = self.compact().filter(|_| self.lacks_levels()) {
            return compact.count;
        }
        self.levels()[self.rank()].bytes() >> self.kind().width().trailing_zeros()
    }

    #[inline]
    pub fn children(&self, level: usize, node: usize) -> Range<usize> {
        let starts = self.levels()[level].slice::<usize>();
        match &self.header().ends {
            Some(ends) if level == 1 => starts[node]..ends.slice()[node],
            _ => starts[node]..starts[node + 1],
        }
    }

    /// The leaves below some nodes of a packed level.
    #[inline]
    pub fn leaves_below(&self, level: usize, nodes: Range<usize>) -> Range<usize> {
        (level..self.rank()).fold(nodes, |nodes, level| self.edges(level)[nodes.start]..self.edges(level)[nodes.end])
    }

    /// All the leaves, as the type that the kind stores.
    #[inline]
    pub fn leaves<T: Plain>(&self) -> &[T] {
        assert!(stores::<T>(self.kind()));
        self.levels()[self.rank()].slice()
    }

    #[inline]
    pub fn leaf(&self, at: usize) -> Scalar {
        leaves::with_leaves!(self, |leaves| leaves::Leaf::scalar(leaves[at], self.kind()))
    }

    /// Whether a node's type is character: that of its first leaf, or its own if it is empty.
    #[inline]
    pub fn is_text(&self, level: usize, node: usize) -> bool {
        if self.kind() == Kind::Mixed { self.is_mixed_text(level, node) } else { self.kind().is_text() }
    }

    fn is_mixed_text(&self, level: usize, mut node: usize) -> bool {
        for level in level..self.rank() {
            let children = self.children(level, node);
            if children.is_empty() {
                return self.header().marks[level].slice::<u8>()[node] == 1;
            }
            node = children.start;
        }
        matches!(self.leaf(node), Scalar::Char(_))
    }

    /// A copy of one node, with all below it.
    pub fn node(&self, level: usize, node: usize) -> Value {
        if level == self.rank() {
            return self.leaf(node).into();
        }
        if level == 0 {
            return self.clone().into();
        }
        if level + 1 == self.rank() && self.kind() != Kind::Mixed {
            let (row, width) = (self.children(level, node), self.kind().width());
            let leaves = &self.levels()[self.rank()].slice::<u8>()[row.start * width..row.end * width];
            let whole = || [Vector::from_slice(&[0, row.len()]), Vector::from_slice(leaves)];
            let array = Self::from_shelf(self.kind(), row.len(), leaves);
            return array.unwrap_or_else(|| Self::assemble(self.kind(), 1, whole())).into();
        }
        let mut out = Builder::like(self.rank() - level, self);
        out.copy(self, level, node..node + 1);
        out.into_array().into()
    }

    /// The array with leading axes of length one up to the given rank.
    pub fn promoted(&self, rank: usize) -> Self {
        let Some(more @ 1..) = rank.checked_sub(self.rank()) else { return self.clone() };
        self.pack();
        self.regraft(0, vec![Vector::from_slice(&[0_usize, 1]); more]).with_implicit(self.implicit())
    }

    /// The nodes of a level under other edge vectors, with everything below them shared.
    /// A new node that is empty has the array's type.
    pub fn regraft(&self, level: usize, above: Vec<Vector>) -> Self {
        let text = self.is_text(0, 0);
        let marks = match self.kind() {
            Kind::Mixed => above.iter().map(|edges| marks_like(edges, |_| text)).collect(),
            _ => Vec::new(),
        };
        self.regraft_marked(level, above, marks)
    }

    fn regraft_marked(&self, level: usize, above: Vec<Vector>, mut marks: Vec<Vector>) -> Self {
        let rank = above.len() + self.rank() - level;
        let array = Self::assemble(self.kind(), rank, above.into_iter().chain(self.levels()[level..].iter().cloned()));
        if self.kind() == Kind::Mixed {
            marks.extend_from_slice(&self.header().marks[level..]);
            // SAFETY: nothing else refers to the new header.
            unsafe { (*array.0.as_ptr()).marks = marks };
        }
        array
    }

    /// An array of the same shape with other leaves, which share one type.
    pub fn with_leaves(&self, kind: Kind, leaves: Vector) -> Self {
        assert!(kind != Kind::Mixed && leaves.bytes() == self.leaf_count() * kind.width() && !self.is_sliced());
        Self::assemble(kind, self.rank(), self.levels()[..self.rank()].iter().cloned().chain([leaves]))
    }
}

/// Whether the leaves of a kind may be read and written as this type.
#[inline(always)]
fn stores<T: Plain>(kind: Kind) -> bool {
    T::IS_LEAF && size_of::<T>() == kind.width()
}

fn marks_like(edges: &Vector, is_text: impl Fn(usize) -> bool) -> Vector {
    (0..edges.slice::<usize>().len() - 1).map(|node| u8::from(is_text(node))).collect::<Buffer<_>>().into_vector()
}

impl Clone for Array {
    #[inline]
    fn clone(&self) -> Self {
        // SAFETY: the header is live, and belongs to this thread.
        unsafe { (*self.0.as_ptr()).holders += 1 };
        Self(self.0)
    }
}

impl Drop for Array {
    #[inline]
    fn drop(&mut self) {
        let header = self.0.as_ptr();
        // SAFETY: as in `clone`; the last holder destroys it.
        unsafe {
            (*header).holders -= 1;
            if (*header).holders == 0 {
                Header::destroy(header);
            }
        }
    }
}

#[cfg(test)]
mod tests;
