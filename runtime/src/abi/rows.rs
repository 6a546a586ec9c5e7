//! The kernels that streamed loops call for a better algorithm on one row than a loop would have.
//! None raises an error. Where one returns [`FAILED`], the loop gives up.

use super::items::Stored;
use super::slices::kind;
use super::stream::{Sink, status};
use super::{FAILED, guarded};
use crate::array::leaves::with_simple_type;
use crate::heap::Buffer;
use crate::kernels::arithmetic::windows;
use crate::kernels::booleans::{self, Table};
use crate::kernels::order::ends;
use crate::kernels::search::classes::Classes;
use crate::kernels::search::{find, interval, lookup};
use crate::kernels::structure::{spread, transpose};
use crate::language::primitive::{Primitive, TABLE};
use crate::language::scalar::Kind;
use crate::language::settings::origin;
use std::slice::{from_raw_parts, from_raw_parts_mut};

fn unless(is_done: bool) -> u64 {
    if is_done { 0 } else { FAILED }
}

/// `+/`, `∧/`, `∨/`, `≠/` or `=/`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_reduce_booleans(mask: *const u8, len: usize, primitive: usize) -> usize {
    // SAFETY: see the module `abi`.
    booleans::reduce(TABLE[primitive].primitive, unsafe { from_raw_parts(mask, len) })
}

/// `table` is the function's results, from the lowest bit: on 0 0, 0 1, 1 0 and 1 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_scan_booleans(out: *mut u8, mask: *const u8, len: usize, table: u64) {
    // SAFETY: see the module `abi`. All that a loop stores is padded.
    unsafe { booleans::scan(Table(table as u8), from_raw_parts(mask, len), out) }
}

/// Writes the sum or the extreme of each window. Booleans sum to integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_windows(
    out: *mut u8,
    leaves: usize,
    row: *const u8,
    len: usize,
    width: usize,
    primitive: usize,
) -> u64 {
    let (primitive, count) = (TABLE[primitive].primitive, (len + 1).saturating_sub(width));
    // SAFETY: see the module `abi`.
    unless(unsafe {
        match (primitive, kind(leaves)) {
            (Primitive::Add, Kind::Bool) => {
                windows::sum(from_raw_parts(row, len), width, from_raw_parts_mut(out.cast(), count))
            }
            (Primitive::Add, Kind::Int) => {
                windows::sum::<i64>(from_raw_parts(row.cast(), len), width, from_raw_parts_mut(out.cast(), count))
            }
            (Primitive::Add, _) => {
                windows::sum_floats(from_raw_parts(row.cast(), len), width, from_raw_parts_mut(out.cast(), count))
            }
            _ if width == 0 => false,
            (_, kind) => with_simple_type!(kind, |T| {
                windows::extreme::<T>(
                    primitive,
                    from_raw_parts(row.cast(), len),
                    width,
                    from_raw_parts_mut(out.cast(), count),
                );
                true
            }),
        }
    })
}

/// Writes the first `count` indices of a grade, or if that is negative the last. The row has as many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_grade_end(
    out: *mut i64,
    leaves: usize,
    row: *const u8,
    len: usize,
    down: u64,
    count: i64,
) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        let out = from_raw_parts_mut(out, count.unsigned_abs() as usize);
        with_simple_type!(kind(leaves), |T| ends::grade_end::<T>(
            from_raw_parts(row.cast(), len),
            down != 0,
            count < 0,
            origin(),
            out
        ));
    })
}

/// Writes a byte for each leaf of the row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_find(
    out: *mut u8,
    leaves: usize,
    pattern: *const u8,
    len: usize,
    row: *const u8,
    count: usize,
) -> u64 {
    // SAFETY: see the module `abi`. All that a loop stores is padded.
    status(|| unsafe {
        with_simple_type!(kind(leaves), |T| {
            find::mark::<T>(
                from_raw_parts(pattern.cast(), len),
                from_raw_parts(row.cast(), count),
                from_raw_parts_mut(out, count),
            )
        });
    })
}

/// Gives `∨/P⍷V`, or -1 to give up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_contains(
    leaves: usize,
    pattern: *const u8,
    len: usize,
    row: *const u8,
    count: usize,
) -> i64 {
    // SAFETY: as in `carrier_find`.
    let found = guarded(|| unsafe {
        Ok(with_simple_type!(kind(leaves), |T| {
            find::contains::<T>(from_raw_parts(pattern.cast(), len), from_raw_parts(row.cast(), count))
        }))
    });
    found.map_or(-1, i64::from)
}

/// Writes an index for each probe. Fails unless the bounds ascend.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_intervals(
    out: *mut i64,
    leaves: usize,
    bounds: *const u8,
    len: usize,
    probes: *const u8,
    count: usize,
    are_fixed: u64,
) -> u64 {
    // SAFETY: see the module `abi`.
    with_simple_type!(kind(leaves), |T| unsafe {
        let (bounds, probes) = (from_raw_parts(bounds.cast::<T>(), len), from_raw_parts(probes.cast(), count));
        interval::locate(bounds, probes, origin() - 1, from_raw_parts_mut(out, count));
        unless(if are_fixed == 0 { interval::ascends(bounds) } else { lookup::fixed_bounds_ascend(bounds) })
    })
}

/// Writes a leaf for each boolean. Fails unless there is an item for each 1, or one for all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_expand(
    out: *mut u8,
    leaves: usize,
    items: *const u8,
    count: usize,
    mask: *const u8,
    len: usize,
) -> u64 {
    // SAFETY: see the module `abi`.
    unless(with_simple_type!(kind(leaves), |T| unsafe {
        let (mask, items) = (from_raw_parts(mask, len), from_raw_parts(items.cast::<T>(), count));
        spread::expand_row(mask, items, kind(leaves).is_text(), out.cast())
    }))
}

/// Puts the first place and the size of each class in a sink, and each item's class in a third if
/// that is not null. Gives the number of classes, or -1 to give up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_classify(
    items: *const Stored,
    firsts: *mut Sink,
    sizes: *mut Sink,
    numbers: *mut Sink,
) -> i64 {
    // SAFETY: see the module `abi`.
    let count = guarded(|| unsafe {
        let classes = Classes::of((*items).items(), !numbers.is_null());
        let count = classes.firsts.len();
        (*firsts).replace(classes.firsts);
        (*sizes).replace(classes.sizes);
        if let Some(numbers) = numbers.as_mut() {
            numbers.replace(classes.numbers);
        }
        Ok(count as i64)
    });
    count.unwrap_or(-1)
}

/// Writes the indices group by group, and puts the groups' offsets in a sink. Gives the number of
/// groups, or -1 to give up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_group(out: *mut i64, items: *const Stored, offsets: *mut Sink) -> i64 {
    // SAFETY: see the module `abi`.
    let count = guarded(|| unsafe {
        let ends = Classes::of((*items).items(), true).sort(origin(), from_raw_parts_mut(out, (*items).count));
        let mut edges = Buffer::from_slice(&[0]);
        edges.extend_from_slice(&ends);
        (*offsets).replace(edges);
        Ok(ends.len() as i64)
    });
    count.unwrap_or(-1)
}

/// Writes the columns of some rows of leaves, and gives their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_transpose(out: *mut u8, rows: *const Stored) -> usize {
    // SAFETY: see the module `abi`.
    unsafe {
        let rows = (*rows).items();
        let offsets = rows.offsets.unwrap_or_default();
        with_simple_type!(rows.kind, |T| transpose::columns::<T>(offsets, rows.leaves(), out.cast()))
    }
}
