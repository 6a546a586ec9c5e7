//! Changes at either end of an array, in place and in amortised constant time, for stacks and
//! queues. Each says whether it could make the change; if not, the array is as it was.

use super::Array;
use super::leaves::{Leaf, Leaves, with_type};
use crate::heap::{Buffer, Form};
use crate::language::scalar::{Kind, Scalar};

impl Array {
    fn is_own_simple_vector(&self) -> bool {
        self.rank() == 1 && self.implicit() == 0 && !self.is_shared()
    }

    /// Appends a scalar if there is room for it, so that nothing is allocated.
    #[inline]
    pub fn push_within(&mut self, scalar: Scalar) -> bool {
        let kind = self.kind();
        if !self.is_own_simple_vector() || self.lacks_levels() || !self.takes(scalar) {
            return false;
        }
        let [root, leaves] = self.parts().1 else { return false };
        let is_pushed = !root.is_shared() && with_type!(kind, |T| leaves.push_within(T::store(scalar)));
        if is_pushed {
            root.slice_mut::<usize>()[1] += 1;
        }
        is_pushed
    }

    /// Puts the leaves of a simple scalar or vector first, if this kind holds them.
    pub fn prepend(&mut self, more: &Self) -> bool {
        let (kind, count) = (self.kind(), self.leaf_count());
        let fits = more.rank() <= 1
            && more.implicit() == 0
            && kind.join(more.kind()) == kind
            && self.kind_beside(more) == kind;
        // With no leaf on one side, the type of the result is not that of the kind.
        if !self.is_own_simple_vector() || !fits || count == 0 || more.leaf_count() == 0 {
            return false;
        }
        let mut stored = Leaves::new(kind);
        stored.copy(more, 0..more.leaf_count());
        self.parts().1[1].prepend(&stored.into_buffer());
        self.set_count(count + more.leaf_count());
        true
    }

    /// Puts a scalar first, if this kind holds it.
    pub fn push_front(&mut self, scalar: Scalar) -> bool {
        let (kind, count) = (self.kind(), self.leaf_count());
        let can_push = self.is_own_simple_vector() && self.takes(scalar);
        if can_push {
            with_type!(kind, |T| self.parts().1[1].prepend(&[T::store(scalar)]));
            self.set_count(count + 1);
        }
        can_push
    }

    /// Drops major cells from either end.
    #[inline]
    pub fn drop_cells(&mut self, count: i64) -> bool {
        if self.is_shared() {
            return false;
        }
        let (rank, width, cells) = (self.rank(), self.kind().width(), self.count(1));
        let kept = cells.saturating_sub(count.unsigned_abs() as usize);
        let from_front = count > 0 && kept > 0;
        let needs_marks = self.kind() == Kind::Mixed && (rank > 1 || kept == 0);
        if needs_marks || (self.is_sliced() && !from_front) {
            return false;
        }
        if from_front && rank > 1 {
            self.drop_first_rows(cells - kept);
            return true;
        }
        let (levels, mut nodes) = (self.parts().1, kept);
        // Parting from other holders may run out of memory, so it comes before any change.
        levels[0].slice_mut::<usize>();
        levels[1..].iter_mut().for_each(|level| level.own());
        for edges in &mut levels[1..rank] {
            edges.keep(0..(nodes + 1) * size_of::<usize>());
            nodes = edges.slice::<usize>()[nodes];
        }
        let start = if from_front { cells - kept } else { 0 };
        levels[rank].keep(start * width..(start + nodes) * width);
        self.set_count(kept);
        true
    }

    /// What is below the dropped rows stays as waste in a sliced array, until that is half waste. A row remains.
    fn drop_first_rows(&mut self, count: usize) {
        const OFFSET: usize = size_of::<usize>();
        let below = |row| self.children(1, row).len() + self.leaves_below(2, self.children(1, row)).len();
        let (rows, lost) = (self.count(1), (0..count).map(|row| 1 + below(row)).sum::<usize>());
        let size = rows + self.count(2) + self.leaf_count();
        let (header, levels) = self.parts();
        // Parting from other holders may run out of memory, so it comes before any change.
        levels[0].slice_mut::<usize>();
        levels[1].own();
        let all_ends = || Buffer::from_slice(&levels[1].slice::<usize>()[1..]).into_pinned();
        let ends = header.ends.get_or_insert_with(all_ends);
        header.stamp.form = Form::Sliced;
        ends.own();
        ends.keep(count * OFFSET..rows * OFFSET);
        levels[1].keep(count * OFFSET..(rows + 1) * OFFSET);
        header.waste += lost;
        let is_wasteful = header.waste > size / 2;
        self.set_count(rows - count);
        if is_wasteful {
            *self = self.rebuilt();
        }
    }

    #[inline]
    fn set_count(&mut self, count: usize) {
        self.parts().1[0].slice_mut::<usize>()[1] = count;
    }
}
