//! Changes to an existing array. Some change only how it is stored, so any holder may make them.
//! The others change its value: they work in place when nothing else can see it, which makes
//! `V←V,X` and `V[I]←X` take amortised constant time.

use super::leaves::{Leaf, Leaves, has_large_integer, with_type};
use super::{Array, Builder, Value, marks_like, stores};
use crate::heap::{Buffer, Form, Header, Plain, Vector};
use crate::language::scalar::{Kind, Scalar};
use crate::process::cpu;
use std::mem::ManuallyDrop;
use std::ops::Range;

impl Array {
    /// A packed copy of the narrowest type that holds it.
    pub fn rebuilt(&self) -> Self {
        let mut out = Builder::like(self.rank(), self);
        if self.is_sliced() && self.kind() != Kind::Mixed {
            let leaves = (0..self.count(1)).map(|row| self.leaves_below(2, self.children(1, row)).len());
            out.reserve(self.rank(), leaves.sum());
        }
        out.copy(self, 0, 0..1);
        out.into_array().with_implicit(self.implicit())
    }

    /// The narrowest kind that holds the leaves of both arrays, each as it is.
    pub fn kind_beside(&self, other: &Self) -> Kind {
        let has_large = |side: &Self| side.kind() == Kind::Int && has_large_integer(side.leaves());
        match self.kind().join(other.kind()) {
            Kind::Float if has_large(self) || has_large(other) => Kind::Mixed,
            kind => kind,
        }
    }

    /// The same value stored as booleans, if it is stored as numbers that are all 0 or 1.
    pub fn as_booleans(&self) -> Option<Self> {
        let are_booleans = match self.kind() {
            Kind::Int => self.leaves::<i64>().iter().all(|n| n & !1 == 0),
            Kind::Float => self.leaves::<f64>().iter().all(|&x| x == 0.0 || x == 1.0),
            kind => kind == Kind::Bool,
        };
        are_booleans.then(|| self.widened(Kind::Bool))
    }

    /// The same value with leaves of a wider kind, or of any kind if it has none.
    pub fn widened(&self, kind: Kind) -> Self {
        if kind == self.kind() {
            return self.clone();
        }
        let mut leaves = Leaves::new(kind);
        leaves.copy(self, 0..self.leaf_count());
        let mut array = self.twin();
        let (header, levels) = array.parts();
        header.stamp.kind = kind;
        levels[self.rank()] = leaves.into_buffer().into_vector();
        if kind == Kind::Mixed {
            header.marks = levels[..self.rank()].iter().map(|e| marks_like(e, |_| self.kind().is_text())).collect();
        }
        array
    }

    /// Stores the same value as `other` does, for all holders, and gives an array with the old vectors.
    ///
    /// # Safety
    /// Nothing borrows its compact form, and nothing borrows its vectors once the result is dropped.
    pub(crate) unsafe fn restore_as(&self, mut other: Self) -> Self {
        assert!(self.rank() == other.rank() && self.implicit() == other.implicit() && self.0 != other.0);
        let (theirs, their_levels) = other.parts();
        // SAFETY: the header is live and is not `other`'s, and slices of the old vectors stay valid.
        let (header, levels) = unsafe { (&mut *self.0.as_ptr(), &mut *Header::levels(self.0.as_ptr())) };
        levels.swap_with_slice(their_levels);
        std::mem::swap(&mut header.stamp, &mut theirs.stamp);
        std::mem::swap(&mut header.ends, &mut theirs.ends);
        std::mem::swap(&mut header.marks, &mut theirs.marks);
        std::mem::swap(&mut header.waste, &mut theirs.waste);
        if header.stamp.kind.max(theirs.stamp.kind) > Kind::Int {
            header.compact = None;
        }
        other
    }

    /// Makes the levels of a compact array, and closes the gaps of a sliced one, for all holders.
    /// One of them may have borrowed the old vectors, so those live until the next safepoint.
    #[inline]
    pub fn pack(&self) {
        self.expand();
        if self.is_sliced() {
            self.close_gaps();
        }
    }

    #[cold]
    fn close_gaps(&self) {
        // SAFETY: a sliced array has no compact form. The heap takes over the only hold of the old vectors.
        unsafe { crate::heap::retire(ManuallyDrop::new(self.restore_as(self.rebuilt())).0) };
    }

    /// Whether a packed array has one length of nodes along each axis. Its header keeps the answer yes.
    pub(crate) fn test_rectangle(&self) -> bool {
        let is_even = |level: usize| {
            let (edges, stride) = (self.edges(level), self.edges(level).get(1).copied().unwrap_or(0));
            let steps = edges.iter().zip(&edges[1..]);
            edges[0] == 0 && cpu::vectorised!(steps.fold(0, |all, (start, end)| all | ((end - start) ^ stride))) == 0
        };
        let known = &self.header().is_rectangle;
        known.set(known.get() || (1..self.rank()).all(is_even));
        known.get()
    }

    /// Notes what its maker knows.
    pub(crate) fn known_as_rectangle(self, is_rectangle: bool) -> Self {
        self.header().is_rectangle.set(is_rectangle);
        self
    }

    /// Another header over the same vectors.
    fn twin(&self) -> Self {
        let levels = self.levels();
        let twin = Self(Header::create(self.stamp(), levels.iter().cloned()));
        // SAFETY: nothing else refers to the new header.
        let header = unsafe { &mut *twin.0.as_ptr() };
        let Header { ends, marks, waste, .. } = self.header();
        (header.ends, header.marks, header.waste) = (ends.clone(), marks.clone(), *waste);
        twin
    }

    /// The header and the levels for changing, after parting from any other holder.
    #[inline]
    pub(super) fn parts(&mut self) -> (&mut Header, &mut [Vector]) {
        let (header, levels) = self.parted();
        header.is_rectangle.set(false);
        (header, levels)
    }

    /// The same for a change of its leaves alone.
    #[inline]
    fn leaf_vector(&mut self) -> &mut Vector {
        self.parted().1.last_mut().expect("an array has leaves")
    }

    #[inline]
    fn parted(&mut self) -> (&mut Header, &mut [Vector]) {
        if self.is_shared() {
            *self = self.twin();
        } else if self.compact().is_some() {
            self.expand();
            // SAFETY: this is the only holder.
            Self::drop_compact(unsafe { self.0.as_mut() });
        }
        // SAFETY: this is the only holder, and the levels lie after the header.
        unsafe { (&mut *self.0.as_ptr(), &mut *Header::levels(self.0.as_ptr())) }
    }

    #[inline]
    pub fn with_implicit(mut self, implicit: usize) -> Self {
        if implicit != self.implicit() {
            self.parts().0.stamp.implicit = implicit as u16;
        }
        self
    }

    /// Parts the leaves from any other holder.
    pub(crate) fn own_leaves(&mut self) {
        self.leaf_vector().slice_mut::<u8>();
    }

    /// Makes the leaves able to hold those of another array.
    pub fn admit(&mut self, other: &Self) {
        let kind = if other.needed_kind() == other.kind() { self.kind_beside(other) } else { self.kind() };
        if kind != self.kind() {
            *self = self.widened(kind);
        }
    }

    #[inline]
    pub fn set_leaf(&mut self, at: usize, scalar: Scalar) {
        if !self.kind().holds(scalar) {
            self.admit(&Value::from(scalar).to_array(0));
        }
        with_type!(self.kind(), |T| self.leaf_vector().slice_mut::<T>()[at] = T::store(scalar));
    }

    /// All the leaves for changing, as the type that the kind stores.
    pub fn leaves_mut<T: Plain>(&mut self) -> &mut [T] {
        assert!(stores::<T>(self.kind()));
        self.leaf_vector().slice_mut()
    }

    /// Replaces leaves by those of an array whose kind fits: each pair is a place here and one there.
    pub fn scatter(&mut self, from: &Self, moves: impl Iterator<Item = (usize, usize)>) {
        let (kind, leaves) = (self.kind(), self.leaf_vector());
        with_type!(kind, |T| {
            let to = leaves.slice_mut::<T>();
            if from.kind() == kind {
                let from = from.leaves::<T>();
                moves.for_each(|(here, there)| to[here] = from[there]);
            } else {
                moves.for_each(|(here, there)| to[here] = T::store(from.leaf(there)));
            }
        });
    }

    /// The same for adjacent leaves, which go to the places from `start` on.
    pub fn overwrite(&mut self, start: usize, from: &Self, leaves: Range<usize>) {
        let (kind, places) = (self.kind(), start..start + leaves.len());
        if from.kind() != kind {
            return self.scatter(from, places.zip(leaves));
        }
        with_type!(kind, |T| self.leaves_mut::<T>()[places].copy_from_slice(&from.leaves::<T>()[leaves]));
    }

    /// Whether it is a simple vector whose kind holds the scalar.
    #[inline]
    pub fn takes(&self, scalar: Scalar) -> bool {
        self.rank() == 1
            && self.implicit() == 0
            && self.needed_kind().join(scalar.kind()) == self.kind()
            && self.kind().holds(scalar)
    }

    /// Appends a scalar that it takes.
    #[inline]
    pub fn push(&mut self, scalar: Scalar) {
        let kind = self.kind();
        let [root, leaves] = self.parts().1 else { unreachable!("a vector has two levels") };
        let mut open = Leaves::reopen(kind, std::mem::replace(leaves, root.clone()));
        open.push(scalar);
        *leaves = open.into_buffer().into_pinned();
        root.slice_mut::<usize>()[1] += 1;
    }

    /// Lends the array out as a builder whose root is open. A sliced array's ends come with it.
    fn reopen(&mut self, work: impl FnOnce(&mut Builder, &mut Option<Buffer<usize>>)) {
        let (kind, rank, implicit, text) = (self.needed_kind(), self.rank(), self.implicit(), self.is_text(0, 0));
        let (typed, nothing) = (self.count(1) > 0 || kind == Kind::Mixed, Vector::from_slice::<u8>(&[]));
        let (header, levels) = self.parts();
        let mut take = |level: usize| std::mem::replace(&mut levels[level], nothing.clone());
        let mut builder = Builder {
            edges: (0..rank).map(|level| Buffer::from_vector(take(level))).collect(),
            marks: header.marks.drain(..).map(Buffer::from_vector).collect(),
            leaves: Leaves::reopen(kind, take(rank)),
            typed,
        };
        let (mut ends, waste) = (header.ends.take().map(Buffer::from_vector), header.waste);
        builder.edges[0].resize(1, 0);
        builder.marks.iter_mut().take(1).for_each(Buffer::clear);
        work(&mut builder, &mut ends);
        builder.close(0, text);
        *self = builder.into_vectors(Buffer::into_pinned, Buffer::into_pinned).with_implicit(implicit);
        let header = self.parts().0;
        header.stamp.form = if ends.is_some() { Form::Sliced } else { Form::Packed };
        (header.ends, header.waste) = (ends.map(Buffer::into_pinned), waste);
    }

    /// Appends nodes of another array as major cells.
    pub fn append(&mut self, from: &Self, level: usize, nodes: Range<usize>) {
        self.reopen(|builder, ends| {
            builder.copy(from, level, nodes);
            if let Some(ends) = ends {
                ends.extend_from_slice(&builder.edges[1][ends.len() + 1..]);
            }
        });
    }

    /// Replaces a major cell of an array of rank 2 or more, by appending the new one and pointing
    /// at it. The array is packed again once it is half waste.
    pub fn replace_row(&mut self, row: usize, from: &Self, level: usize, node: usize) {
        let old = self.children(1, row);
        let lost = 1 + old.len() + self.leaves_below(2, old).len();
        self.reopen(|builder, ends| {
            let rows = builder.count(1);
            let ends = ends.get_or_insert_with(|| Buffer::from_slice(&builder.edges[1][1..]));
            builder.copy(from, level, node..node + 1);
            let starts = &mut builder.edges[1];
            (starts[row], ends[row]) = (starts[rows], starts[rows + 1]);
            starts[rows] = ends[row];
            starts.resize(rows + 1, 0);
            if let Some(marks) = builder.marks.get_mut(1) {
                marks[row] = marks[rows];
                marks.resize(rows, 0);
            }
        });
        let size = self.count(1) + self.count(2) + self.leaf_count();
        let header = self.parts().0;
        header.waste += lost;
        if header.waste > size / 2 {
            *self = self.rebuilt();
        }
    }
}
