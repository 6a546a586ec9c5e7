//! Arrays whose rows stay where they lie in another's vectors (thesis §5.1).
//!
//! Such an array is sliced, so the first loop that needs its rows side by side packs it. Two rules
//! hold from the start, and a selection that breaks one is packed at once:
//! - it is at most half waste, so a small part never keeps a large array alive;
//! - no two rows overlap, so a leaf can be changed in place once the other array has died.

use super::Array;
use crate::heap::{Buffer, Form, Vector};
use crate::language::scalar::Kind;

/// From this many bytes to a row, its start and its end cost far less than a copy of it.
pub const LONG_ROW: usize = 512;
/// Fewer bytes than this in all are copied, as they are in the cache.
pub const LEAST_SHARED: usize = 32 << 10;

/// The first of some adjacent nodes, and the one after the last.
pub type Span = [usize; 2];

fn are_apart(rows: &[Span]) -> bool {
    let are_in_order = |rows: &[Span]| rows.windows(2).all(|pair| pair[0][1] <= pair[1][0]);
    are_in_order(rows) || {
        let mut sorted = rows.to_vec();
        sorted.sort_unstable();
        are_in_order(&sorted)
    }
}

impl Array {
    /// An array with a major cell for each span of the nodes of `below`, which is the lowest levels
    /// of an array that is not mixed.
    pub fn of_spans(kind: Kind, rows: &[Span], below: &[Vector]) -> Self {
        let nodes = match below {
            [leaves] => leaves.bytes() / kind.width(),
            _ => below[0].slice::<usize>().len() - 1,
        };
        let starts: Buffer<usize> = rows.iter().map(|row| row[0]).chain([nodes]).collect();
        let is_whole = starts[0] == 0 && rows.iter().zip(&starts[1..]).all(|(row, &next)| row[1] == next);
        let above = [Vector::from_slice(&[0, rows.len()]), starts.into_vector()];
        let mut array = Self::assemble(kind, below.len() + 1, above.into_iter().chain(below.iter().cloned()));
        if is_whole {
            return array;
        }
        let ends = rows.iter().map(|row| row[1]).collect::<Buffer<_>>().into_vector();
        let header = array.parts().0;
        (header.stamp.form, header.ends) = (Form::Sliced, Some(ends));
        let size = array.count(2) + array.leaf_count();
        let used: usize = rows.iter().map(|&[start, end]| end - start + array.leaves_below(2, start..end).len()).sum();
        array.parts().0.waste = size.saturating_sub(used);
        if used < size / 2 || !are_apart(rows) { array.rebuilt() } else { array }
    }
}
