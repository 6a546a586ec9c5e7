//! An array's compact form, which the dense tier reads, and fused loops that expect it.
//!
//! An array has its levels, its compact form, or both. Whoever asks for levels that it lacks has
//! them made, so no other code needs to know. A change to the array drops the compact form.

use super::Array;
use crate::heap::{Bounds, Buffer, Compact, Form, Header, Plain, Stamp, Vector, Width};
use crate::language::scalar::Kind;
use crate::process::cpu::vectorised;

/// An array that has been changed is not made compact again before it has had this many uses.
const USES_AFTER_A_CHANGE: i32 = 16;

impl Array {
    /// One that has no levels yet. Its kind is boolean, integer or narrow text.
    pub(crate) fn from_compact(kind: Kind, rank: usize, compact: Compact) -> Self {
        let stamp = Stamp { kind, rank: rank as u16, implicit: 0, form: Form::Compact };
        let array = Self(Header::create(stamp, vec![Vector::from_slice::<u8>(&[]); rank + 1]));
        array.header().is_rectangle.set(compact.is_strided);
        array.keep_compact(compact);
        array
    }

    /// The same integers in nothing but a compact form with these bounds, unless they do not fit it.
    pub(crate) fn compacted(&self, bounds: Bounds, is_strided: bool) -> Option<Self> {
        self.pack();
        (!is_strided || self.test_rectangle()).then_some(())?;
        let (whole, width) = (self.widened(Kind::Int), bounds.bytewise());
        let leaves = whole.leaves::<i64>();
        vectorised!(leaves.iter().fold(true, |all, &leaf| all & Bounds::of(leaf).within(bounds))).then_some(())?;
        let narrow = match width {
            Width::I8 => converted(leaves, |leaf| leaf as i8),
            Width::I16 => converted(leaves, |leaf| leaf as i16),
            _ => converted(leaves, |leaf| leaf as i32),
        };
        let mut compact =
            Compact { cells: self.count(1), is_strided, ..Compact::vector(leaves.len(), width, bounds, narrow) };
        for level in 1..self.rank() {
            compact.strides[level - 1] = self.edges(level).get(1).copied().unwrap_or(0);
            compact.offsets[level - 1] = (!is_strided).then(|| self.levels()[level].clone());
        }
        Some(Self::from_compact(Kind::Int, self.rank(), compact))
    }

    #[inline]
    pub(crate) fn compact(&self) -> Option<&Compact> {
        self.header().compact.as_deref()
    }

    #[inline]
    pub(crate) fn lacks_levels(&self) -> bool {
        self.stamp().form == Form::Compact
    }

    /// Adds a compact form, for all holders. It has none yet.
    pub(crate) fn keep_compact(&self, compact: Compact) {
        assert!(self.compact().is_none());
        // SAFETY: the header is live, and with no compact form nothing borrows that field.
        unsafe { (*self.0.as_ptr()).compact = Some(Box::new(compact)) };
    }

    /// Counts a use by the dense tier, and says how many came before. They may be negative.
    #[inline]
    pub(crate) fn count_use(&self) -> i32 {
        let uses = &self.header().uses;
        uses.replace(uses.get().saturating_add(1))
    }

    /// Leaves it only its levels.
    pub(crate) fn forget_compact(&mut self) {
        self.parts().0.uses.set(0);
    }

    #[cold]
    pub(super) fn drop_compact(header: &mut Header) {
        header.compact = None;
        header.uses.set(-USES_AFTER_A_CHANGE);
    }

    /// Makes the levels, for all holders, if it lacks them.
    #[inline]
    pub(crate) fn expand(&self) {
        if self.lacks_levels() {
            self.make_levels();
        }
    }

    #[cold]
    #[inline(never)]
    fn make_levels(&self) {
        let compact = self.compact().expect("an array has one form or the other");
        let (mut nodes, mut all) = (compact.cells, vec![Vector::from_slice(&[0, compact.cells])]);
        for (&stride, offsets) in compact.strides.iter().zip(&compact.offsets).take(self.rank() - 1) {
            let edges = offsets.clone().unwrap_or_else(|| {
                let mut edges = Buffer::new();
                edges.extend((0..nodes + 1).map(|node| node * stride));
                edges.into_vector()
            });
            nodes = edges.slice::<usize>()[nodes];
            all.push(edges);
        }
        all.push(full_leaves(compact, self.kind()));
        // SAFETY: the header is live, and nothing borrows levels that are not there.
        unsafe {
            let levels = (*Header::levels(self.0.as_ptr())).iter_mut();
            levels.zip(all).for_each(|(level, new)| *level = new);
            (*self.0.as_ptr()).stamp.form = Form::Packed;
        }
    }
}

fn full_leaves(compact: &Compact, kind: Kind) -> Vector {
    let Compact { leaves, count, .. } = compact;
    match (compact.width, kind) {
        (Width::I64, _) | (Width::I8, Kind::Bool | Kind::Narrow) => leaves.clone(),
        (Width::Bit, Kind::Int) => widened(&bits_as_bytes(leaves, *count)),
        (Width::Bit, _) => bits_as_bytes(leaves, *count).into_vector(),
        (Width::I8, _) => widened(leaves.slice::<i8>()),
        (Width::I16, _) => widened(leaves.slice::<i16>()),
        (Width::I32, _) => widened(leaves.slice::<i32>()),
    }
}

fn widened<T: Plain + Into<i64>>(leaves: &[T]) -> Vector {
    converted(leaves, T::into)
}

fn converted<T: Plain, U: Plain>(leaves: &[T], convert: impl Fn(T) -> U) -> Vector {
    let mut out = Buffer::new();
    vectorised!(out.extend(leaves.iter().map(|&leaf| convert(leaf))));
    out.into_vector()
}

fn bits_as_bytes(bits: &Vector, count: usize) -> Buffer<i8> {
    const LOWEST: u64 = 0x0101_0101_0101_0101;
    const DIAGONAL: u64 = 0x8040_2010_0804_0201;
    let spread = |&eight: &u8| ((((u64::from(eight) * LOWEST) & DIAGONAL) + 0x7F * LOWEST) >> 7) & LOWEST;
    let mut words = Buffer::<u64>::new();
    vectorised!(words.extend(bits.slice::<u8>().iter().map(spread)));
    // SAFETY: any bytes are integers.
    let mut bytes: Buffer<i8> = unsafe { words.cast() };
    bytes.resize(count, 0);
    bytes
}
