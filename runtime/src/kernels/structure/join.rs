//! Rows end to end, with one leaf after or before each, as when words are joined by blanks.

use crate::heap::Plain;

/// `offsets` cuts `leaves` into the rows.
///
/// # Safety
/// Padding follows the leaves, and `to` has room for the result and padding.
pub unsafe fn join<T: Plain>(offsets: &[usize], leaves: *const T, separator: T, is_before: bool, mut to: *mut T) {
    // Most rows move as one piece of this many leaves, which may overshoot.
    let piece = 16 / size_of::<T>() * size_of::<T>().min(4);
    let (row_start, separator_step) = (usize::from(is_before), usize::from(!is_before));
    for (&start, &end) in offsets.iter().zip(&offsets[1..]) {
        let len = end - start;
        // SAFETY: a piece starts within the leaves or the result, and is no longer than the padding.
        unsafe {
            to.add(row_start).copy_from_nonoverlapping(leaves.add(start), piece);
            if len > piece {
                std::hint::cold_path();
                to.add(row_start).copy_from_nonoverlapping(leaves.add(start), len);
            }
            to.add(len * separator_step).write(separator);
            to = to.add(len + 1);
        }
    }
}
