//! Compress by a mask of bytes. When both sides have the same rows, the rows do not matter: one
//! pass takes all the leaves. It reads the mask eight at a time, copies or skips a uniform group
//! whole, and stores the rest without a branch.

use super::PairedCells;
use crate::array::Array;
use crate::array::leaves::with_leaves;
use crate::heap::{Buffer, Plain};
use crate::value::Kind;

const ALL_EIGHT: u64 = u64::from_ne_bytes([1; 8]);

pub fn count(mask: &[u8]) -> usize {
    let (groups, rest) = mask.as_chunks::<8>();
    let in_groups: usize = groups.iter().map(|&group| u64::from_ne_bytes(group).count_ones() as usize).sum();
    in_groups + rest.iter().map(|&bit| usize::from(bit)).sum::<usize>()
}

/// Writes the items whose mask is 1, and gives their number.
///
/// # Safety
/// `to` has room for them and for eight more, and the mask holds only 0 and 1.
pub unsafe fn compress<T: Plain>(mask: &[u8], items: &[T], to: *mut T) -> usize {
    assert_eq!(mask.len(), items.len());
    let ((groups, mask_rest), (item_groups, item_rest)) = (mask.as_chunks::<8>(), items.as_chunks::<8>());
    let mut kept = 0;
    let one_by_one = |mask: &[u8], items: &[T], kept: &mut usize| {
        for (&bit, &item) in mask.iter().zip(items) {
            // SAFETY: this writes at most one place past the items that are kept.
            unsafe { to.add(*kept).write(item) };
            *kept += usize::from(bit);
        }
    };
    for (group, items) in groups.iter().zip(item_groups) {
        match u64::from_ne_bytes(*group) {
            0 => {}
            ALL_EIGHT => {
                // SAFETY: all eight are kept, so there is room for them.
                unsafe { to.add(kept).cast::<[T; 8]>().write(*items) };
                kept += 8;
            }
            _ => one_by_one(group, items, &mut kept),
        }
    }
    one_by_one(mask_rest, item_rest, &mut kept);
    kept
}

/// `M/V` for simple items of one type and a boolean mask of the same shape.
pub fn rows(both: &PairedCells) -> Option<Array> {
    let PairedCells { left, right, pairs } = *both;
    let in_step = matches!(&*pairs.runs, [run] if run.left_moves && run.right_moves && run.len == left.count());
    if !in_step || left.array.kind() != Kind::Bool || right.array.kind() == Kind::Mixed || right.rank() != 1 {
        return None;
    }
    if left.array.edges(left.level) != right.array.edges(right.level) {
        return None;
    }
    let (mask, mut edges, mut total) = (left.array.leaves::<u8>(), Buffer::from_slice(&[0]), 0);
    edges.extend(left.rows().map(|row| {
        total += count(&mask[row]);
        total
    }));
    with_leaves!(right.array, |items| {
        let mut out = Buffer::with_capacity(total + 8);
        // SAFETY: there is room, and `compress` initialises what it counts.
        unsafe {
            let kept = compress(mask, items, out.spare());
            out.set_len(kept);
        }
        Some(Array::rows(right.array.kind(), edges, out))
    })
}
