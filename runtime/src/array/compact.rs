//! An array's compact form, which only the dense tier reads.
//!
//! An array has its levels, its compact form, or both. Whoever asks for levels that it lacks has
//! them made, so no other code needs to know. A change to the array drops the compact form.

use super::Array;
use crate::heap::{Buffer, Compact, Form, Header, Plain, Shape, Stamp, Vector, Width};
use crate::language::scalar::Kind;
use crate::process::cpu::vectorised;

/// An array that has been changed is not made compact again before it has had this many uses.
const USES_AFTER_A_CHANGE: i32 = 16;

impl Array {
    /// One that has no levels yet. Its kind is boolean, integer or narrow text.
    pub(crate) fn from_compact(kind: Kind, compact: Compact) -> Self {
        let rank = if let Shape::Vector = compact.shape { 1 } else { 2 };
        let stamp = Stamp { kind, rank, implicit: 0, form: Form::Compact };
        let array = Self(Header::create(stamp, vec![Vector::from_slice::<u8>(&[]); usize::from(rank) + 1]));
        array.keep_compact(compact);
        array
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
        let edges: Option<Vector> = match &compact.shape {
            Shape::Vector => None,
            &Shape::Rectangle { rows, columns } => {
                let mut edges = Buffer::new();
                edges.extend((0..rows + 1).map(|row| row * columns));
                Some(edges.into_vector())
            }
            Shape::Ragged(edges) => Some(edges.clone()),
        };
        let cells = edges.as_ref().map_or(compact.count, |edges| edges.slice::<usize>().len() - 1);
        let (root, leaves) = (Vector::from_slice(&[0, cells]), full_leaves(compact, self.kind()));
        // SAFETY: the header is live, and nothing borrows levels that are not there.
        unsafe {
            let levels = (*Header::levels(self.0.as_ptr())).iter_mut();
            levels.zip([root].into_iter().chain(edges).chain([leaves])).for_each(|(level, new)| *level = new);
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
    let mut out = Buffer::<i64>::new();
    vectorised!(out.extend(leaves.iter().map(|&leaf| leaf.into())));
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
