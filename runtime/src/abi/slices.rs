//! The kernels that streamed loops call, on slices of stored leaves and on single numbers.
//! None raises an error. Where one returns [`FAILED`](super::FAILED), the loop gives up.

use super::stream::status;
use crate::array::leaves::with_simple_type;
use crate::kernels::order::grade;
use crate::kernels::search::distinct::{self, Distinct};
use crate::kernels::search::{index_of, related};
use crate::kernels::structure::compress::{self, Test};
use crate::kernels::structure::join::join;
use crate::language::number;
use crate::language::numeral::write_number;
use crate::language::primitive::TABLE;
use crate::language::scalar::{Kind, Scalar};
use crate::language::settings::precision;
use crate::language::settings::{origin, tolerance};
use crate::process::cpu;
use std::cell::RefCell;
use std::mem::MaybeUninit;
use std::slice::{from_raw_parts, from_raw_parts_mut};

pub(super) fn kind(number: usize) -> Kind {
    [Kind::Bool, Kind::Int, Kind::Float, Kind::Narrow, Kind::Wide][number]
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_grade(out: *mut i64, leaves: usize, row: *const u8, len: usize, down: u64) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        let out = from_raw_parts_mut(out, len);
        with_simple_type!(kind(leaves), |T| grade::grade_row(
            from_raw_parts(row.cast::<T>(), len),
            down != 0,
            origin(),
            out
        ));
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_sort(out: *mut u8, leaves: usize, row: *const u8, len: usize, down: u64) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        with_simple_type!(kind(leaves), |T| grade::sort_row(
            from_raw_parts(row.cast::<T>(), len),
            down != 0,
            from_raw_parts_mut(out.cast(), len)
        ));
    })
}

/// Writes a byte for each leaf: whether it is a first occurrence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_firsts(out: *mut u8, leaves: usize, row: *const u8, len: usize) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        with_simple_type!(kind(leaves), |T| T::firsts(from_raw_parts(row.cast(), len), |place, is_first| out
            .add(place)
            .write(is_first.into())));
    })
}

/// Writes the first occurrences, and gives their number, or -1 to give up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_distinct(out: *mut u8, leaves: usize, row: *const u8, len: usize) -> i64 {
    let mut count = -1;
    // SAFETY: see the module `abi`. All that a loop stores is padded.
    status(|| unsafe {
        with_simple_type!(kind(leaves), |T| count =
            distinct::distinct::<T>(from_raw_parts(row.cast(), len), out.cast()) as i64);
    });
    count
}

/// Starts to fetch the rows that some indices name. `levels` has the data of each level from
/// theirs down, and the last has leaves of `width` bytes. There are `len` rows, from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_prefetch(
    indices: *const i64,
    count: usize,
    levels: *const *const usize,
    depth: usize,
    width: usize,
    first: usize,
    len: usize,
) {
    const AHEAD: usize = 64;
    let (mut nodes, mut valid, origin) = ([0; AHEAD], 0, origin());
    // SAFETY: see the module `abi`. Only nodes that exist are followed, or the end of a level.
    unsafe {
        for index in from_raw_parts(indices, count.min(AHEAD)) {
            let place = index.wrapping_sub(origin) as usize;
            nodes[valid] = first + place.min(len);
            valid += 1;
        }
        let (leaves, edges) = from_raw_parts(levels, depth).split_last().expect("there are leaves");
        for offsets in edges {
            nodes[..valid].iter().for_each(|&node| cpu::prefetch(offsets.wrapping_add(node + 7)));
            nodes[..valid].iter_mut().for_each(|node| *node = *offsets.add(*node));
        }
        for leaf in nodes[..valid].iter().map(|node| leaves.cast::<u8>().add(node * width)) {
            cpu::prefetch(leaf);
            cpu::prefetch(leaf.wrapping_add(if depth > 2 || width > 1 { 64 } else { 31 }));
        }
    }
}

/// Writes, for each probe, how many of the items it stands in a relation to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_count_related(
    out: *mut i64,
    leaves: usize,
    items: *const u8,
    len: usize,
    probes: *const u8,
    count: usize,
    relation: usize,
) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        let (relation, out) = (TABLE[relation].primitive, from_raw_parts_mut(out, count));
        match kind(leaves) {
            Kind::Float => related::count_related_floats(
                relation,
                from_raw_parts(probes.cast(), count),
                from_raw_parts(items.cast(), len),
                out,
                tolerance(),
            ),
            Kind::Int => related::count_related::<i64>(
                relation,
                from_raw_parts(probes.cast(), count),
                from_raw_parts(items.cast(), len),
                out,
            ),
            Kind::Wide => related::count_related::<u32>(
                relation,
                from_raw_parts(probes.cast(), count),
                from_raw_parts(items.cast(), len),
                out,
            ),
            _ => related::count_related::<u8>(relation, from_raw_parts(probes, count), from_raw_parts(items, len), out),
        }
    })
}

/// Writes the items whose byte of the mask passes a [`Test`], and gives their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_compress(
    out: *mut u8,
    mask: *const u8,
    test: u64,
    items: *const u8,
    len: usize,
    width: usize,
) -> usize {
    // SAFETY: see the module `abi`. All that a loop stores is padded.
    unsafe {
        let mask = Test::new(from_raw_parts(mask, len), test);
        match width {
            1 => compress::compress(mask, from_raw_parts(items, len), out),
            2 => compress::compress::<u16>(mask, from_raw_parts(items.cast(), len), out.cast()),
            4 => compress::compress::<u32>(mask, from_raw_parts(items.cast(), len), out.cast()),
            _ => compress::compress::<u64>(mask, from_raw_parts(items.cast(), len), out.cast()),
        }
    }
}

/// Writes `count` rows end to end, with the leaf that has these bits after each, or before it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_join(
    out: *mut u8,
    offsets: *const usize,
    count: usize,
    leaves: *const u8,
    separator: u64,
    width: usize,
    is_before: u64,
) {
    // SAFETY: as in `carrier_compress`.
    unsafe {
        let (offsets, is_before) = (from_raw_parts(offsets, count + 1), is_before != 0);
        match width {
            1 => join(offsets, leaves, separator as u8, is_before, out),
            4 => join(offsets, leaves.cast(), separator as u32, is_before, out.cast()),
            _ => join(offsets, leaves.cast(), separator, is_before, out.cast()),
        }
    }
}

/// Writes the offset of the end of each run of ones, and gives their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_run_ends(out: *mut usize, mask: *const u8, test: u64, len: usize) -> usize {
    // SAFETY: as in `carrier_compress`.
    unsafe { crate::kernels::structure::partition::run_ends(Test::new(from_raw_parts(mask, len), test), 0, out) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_count_ones(mask: *const u8, test: u64, len: usize) -> usize {
    // SAFETY: as in `carrier_compress`.
    unsafe { compress::count_ones(Test::new(from_raw_parts(mask, len), test)) }
}

/// Writes `first` plus the place of each 1, and gives their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_where(out: *mut i64, mask: *const u8, test: u64, first: i64, len: usize) -> usize {
    // SAFETY: as in `carrier_compress`.
    unsafe { compress::places(Test::new(from_raw_parts(mask, len), test), first, out) }
}

/// Writes an index for each needle, or with `member` a byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_search(
    out: *mut u8,
    leaves: usize,
    haystack: *const u8,
    len: usize,
    needles: *const u8,
    count: usize,
    member: u64,
) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        let origin = origin();
        with_simple_type!(kind(leaves), |T| {
            let (haystack, needles) =
                (from_raw_parts(haystack.cast::<T>(), len), from_raw_parts(needles.cast::<T>(), count));
            if member == 0 {
                index_of::Searched::find(haystack, needles, |n, place| {
                    out.cast::<i64>().add(n).write(place as i64 + origin)
                });
            } else {
                index_of::Searched::mark(haystack, needles, from_raw_parts_mut(out, count));
            }
        });
    })
}

/// The first place in a row of the leaf with these bits, or else the row's length. It needs no memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_position(leaves: usize, row: *const u8, len: usize, needle: u64) -> usize {
    // SAFETY: see the module `abi`.
    let place = unsafe {
        match kind(leaves) {
            Kind::Bool | Kind::Narrow => memchr::memchr(needle as u8, from_raw_parts(row, len)),
            Kind::Wide => index_of::position(from_raw_parts(row.cast(), len), needle as u32),
            Kind::Int => index_of::position(from_raw_parts(row.cast(), len), needle as i64),
            _ => {
                let (needle, tolerance) = (f64::from_bits(needle), tolerance());
                from_raw_parts(row.cast(), len).iter().position(|&x| number::tolerantly_equal(x, needle, tolerance))
            }
        }
    };
    place.unwrap_or(len)
}

/// In characters.
pub const LONGEST_NUMERAL: usize = 48;

/// Writes `⍕` of the number with these bits in narrow text, and gives its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_numeral(out: *mut u8, bits: u64, is_float: u64) -> usize {
    thread_local! {
        static TEXT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }
    let number = if is_float == 0 { Scalar::Int(bits as i64) } else { Scalar::Float(f64::from_bits(bits)) };
    // SAFETY: see the module `abi`.
    let out = unsafe { std::slice::from_raw_parts_mut(out.cast::<MaybeUninit<u8>>(), LONGEST_NUMERAL) };
    TEXT.with_borrow_mut(|text| {
        text.clear();
        write_number(text, number, precision());
        // Only the high minus has two bytes, and the second is its code.
        out.iter_mut().zip(text.iter().filter(|&&byte| byte != 0xC2)).map(|(to, &byte)| to.write(byte)).count()
    })
}

/// A function from a float to a float, whose result the loop checks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_monadic(primitive: usize, x: f64) -> f64 {
    number::monadic_float(TABLE[primitive].primitive, x)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_dyadic(primitive: usize, x: f64, y: f64) -> f64 {
    number::dyadic_float(TABLE[primitive].primitive, x, y, tolerance())
}

/// A function of two integers, or the least integer if its result is anything but another integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_exact(primitive: usize, m: i64, n: i64) -> i64 {
    match number::dyadic(TABLE[primitive].primitive, Scalar::Int(m), Scalar::Int(n)) {
        Ok(Scalar::Int(result)) => result,
        _ => i64::MIN,
    }
}
