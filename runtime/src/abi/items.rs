//! The kernels that streamed loops call on lists of words, on fixed haystacks and on text.
//! None raises an error. Where one returns [`FAILED`], the loop gives up.

use super::FAILED;
use super::slices::kind;
use super::stream::status;
use crate::formats::spell;
use crate::kernels::order::grade;
use crate::kernels::search::lookup::{self, Items};
use crate::language::primitive::{Primitive, TABLE};
use crate::language::scalar::Kind;
use crate::language::settings::origin;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// [`Items`], as a loop writes them to its frame.
#[repr(C)]
pub struct Stored {
    pub kind: usize,
    /// Null if the items are the leaves.
    pub offsets: *const usize,
    pub leaves: *const u8,
    pub count: usize,
}

impl Stored {
    pub(super) unsafe fn items(&self) -> Items<'_> {
        // SAFETY: rows have an offset more than their count, and the last is the number of leaves.
        unsafe {
            let offsets = (!self.offsets.is_null()).then(|| from_raw_parts(self.offsets, self.count + 1));
            let (kind, leaves) = (kind(self.kind), offsets.map_or(self.count, |offsets| offsets[self.count]));
            Items { kind, offsets, bytes: from_raw_parts(self.leaves, leaves * kind.width()) }
        }
    }
}

/// Writes an index for each needle for `IndexOf`, and a byte for `Member` and for `Firsts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_search_items(
    out: *mut u8,
    haystack: *const Stored,
    needles: *const Stored,
    primitive: usize,
    is_fixed: u64,
) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        let (haystack, needles, is_fixed) = ((*haystack).items(), (*needles).items(), is_fixed != 0);
        let (origin, absent) = (origin(), haystack.count());
        match TABLE[primitive].primitive {
            Primitive::IndexOf => {
                lookup::find(haystack, needles, is_fixed, |n, place| {
                    out.cast::<i64>().add(n).write(place as i64 + origin)
                });
            }
            Primitive::Member => {
                lookup::find(haystack, needles, is_fixed, |n, place| out.add(n).write((place < absent).into()))
            }
            _ => lookup::find(haystack, needles, is_fixed, |n, place| out.add(n).write((place == n).into())),
        }
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_grade_items(out: *mut i64, items: *const Stored, down: u64) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe { grade::grade_items((*items).items(), down != 0, from_raw_parts_mut(out, (*items).count)) })
}

/// Writes a byte for each character.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_letters(out: *mut u8, leaves: usize, row: *const u8, len: usize) {
    // SAFETY: see the module `abi`.
    unsafe {
        match (kind(leaves), from_raw_parts_mut(out, len)) {
            (Kind::Narrow, out) => spell::mark_letters(from_raw_parts(row, len), out),
            (_, out) => spell::mark_letters(from_raw_parts(row.cast::<u32>(), len), out),
        }
    }
}

/// Fails if a character does not fit the row's kind in the other case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_recase(out: *mut u8, leaves: usize, row: *const u8, len: usize, upper: u64) -> u64 {
    // SAFETY: see the module `abi`.
    let fits = unsafe {
        match kind(leaves) {
            Kind::Narrow => spell::recase_into(from_raw_parts(row, len), upper != 0, from_raw_parts_mut(out, len)),
            _ => spell::recase_into::<u32>(
                from_raw_parts(row.cast(), len),
                upper != 0,
                from_raw_parts_mut(out.cast(), len),
            ),
        }
    };
    if fits { 0 } else { FAILED }
}
