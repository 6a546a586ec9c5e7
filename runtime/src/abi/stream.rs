//! The entry points of streamed loops: guards, growing outputs, and kernels on slices.
//! None raises an error. Where one returns [`FAILED`], the loop gives up.

use super::{FAILED, guarded, note_give_up};
use crate::array::Array;
use crate::array::leaves::with_leaves;
use crate::heap::{self, Buffer, Form, Stamp, Vector};
use crate::kernels::{grade, number, search};
use crate::primitive::TABLE;
use crate::settings::{origin, tolerance};
use crate::value::{Kind, Scalar, Value};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// A sink that outgrows this jumps to the size that it reached the last time.
const LARGE_SINK: usize = 32 << 10;

thread_local! {
    /// By the sink's tag: that tag, and its last size in bytes.
    static LAST_SIZES: [Cell<(usize, usize)>; 256] = const { [const { Cell::new((0, 0)) }; 256] };
}

/// Where a loop writes one level of a result, or of a stored intermediate. It lives in the loop's
/// frame, and starts with `capacity` and `sealed` zero.
#[repr(C)]
pub struct Sink {
    pub data: *mut u8,
    /// In elements.
    pub capacity: usize,
    pub sealed: Option<Vector>,
    tag: usize,
    /// Present while there is a capacity.
    buffer: MaybeUninit<Buffer<u8>>,
}

impl Sink {
    /// Takes the buffer out, of which the loop has written `bytes`.
    unsafe fn take(&mut self, bytes: usize) -> Buffer<u8> {
        if std::mem::take(&mut self.capacity) == 0 {
            return Buffer::new();
        }
        // SAFETY: there was a capacity, and the loop stays within it.
        unsafe {
            let mut buffer = self.buffer.assume_init_read();
            buffer.set_len(bytes);
            buffer
        }
    }

    fn put(&mut self, mut buffer: Buffer<u8>, width: usize) {
        (self.data, self.capacity) = (buffer.as_mut_ptr(), buffer.capacity() >> width.trailing_zeros());
        self.buffer.write(buffer);
    }
}

fn status(work: impl FnOnce()) -> u64 {
    let done = guarded(|| {
        work();
        Ok(())
    });
    done.map_or(FAILED, |()| 0)
}

fn kind(number: usize) -> Kind {
    [Kind::Bool, Kind::Int, Kind::Float, Kind::Narrow, Kind::Wide][number]
}

/// The slow half of a guard. Stores an array as the stamp says, if that changes no value and its
/// kind is one of the bits of `convertible`. A stamp that says sliced takes a packed array too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_admit(value: *const Value, stamp: Stamp, convertible: u64) -> u64 {
    // SAFETY: see the module `abi`.
    let Value::Array(array) = (unsafe { &*value }) else { return FAILED };
    let (have, mut fits) = (array.stamp(), true);
    if (have.rank, have.implicit) != (stamp.rank, stamp.implicit) || have.kind.join(stamp.kind) == Kind::Mixed {
        return FAILED;
    }
    if have.kind != stamp.kind && convertible >> have.kind as u16 & 1 == 0 && array.leaf_count() > 0 {
        return FAILED;
    }
    let failed = status(|| {
        if stamp.form == Form::Packed {
            array.pack();
        }
        if have.kind > stamp.kind {
            use crate::array::leaves::Leaf;
            fits = with_leaves!(array, |leaves| leaves.iter().all(|leaf| leaf.scalar(have.kind).kind() <= stamp.kind));
        }
        if fits && have.kind != stamp.kind {
            array.restore_as(array.widened(stamp.kind));
        }
    });
    if fits { failed } else { FAILED }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_give_up() {
    note_give_up();
}

/// Makes room for more than `needed` elements, and keeps the first `used`. `tag` names the sink.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_grow(sink: *mut Sink, used: usize, needed: usize, width: usize, tag: usize) -> u64 {
    status(|| {
        // SAFETY: see the module `abi`.
        let (sink, mut buffer) = unsafe { (&mut *sink, (*sink).take(used * width)) };
        let mut bytes = needed.saturating_add(1).saturating_mul(width).max(2 * buffer.capacity());
        if let (true, (last_tag, last)) =
            (used > 0 && bytes > LARGE_SINK, LAST_SIZES.with(|sizes| sizes[tag % 256].get()))
        {
            bytes = bytes.max(if last_tag == tag { last + last / 16 } else { 0 });
        }
        buffer.reserve(bytes - buffer.len());
        sink.tag = tag;
        sink.put(buffer, width);
    })
}

/// Repeats the `used` elements of a sink, of which there are some, until it has `needed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_cycle(sink: *mut Sink, used: usize, needed: usize, width: usize) -> u64 {
    status(|| {
        // SAFETY: see the module `abi`.
        let (sink, mut buffer) = unsafe { (&mut *sink, (*sink).take(used * width)) };
        buffer.cycle(needed.saturating_mul(width));
        sink.put(buffer, width);
    })
}

/// Turns the first `bytes` of a sink into its `sealed` vector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_seal(sink: *mut Sink, bytes: usize) -> u64 {
    status(|| {
        // SAFETY: see the module `abi`.
        let (sink, buffer) = unsafe { (&mut *sink, (*sink).take(bytes)) };
        if bytes > LARGE_SINK {
            LAST_SIZES.with(|sizes| sizes[sink.tag % 256].set((sink.tag, bytes)));
        }
        sink.sealed = Some(buffer.into_vector());
    })
}

/// Makes an array of `count` major cells, which shares the vectors of its other levels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_assemble(out: *mut Value, stamp: Stamp, count: usize, levels: *const Vector) -> u64 {
    status(|| {
        // SAFETY: see the module `abi`.
        let levels = unsafe { from_raw_parts(levels, stamp.rank.into()) }.iter().cloned();
        let array =
            Array::assemble(stamp.kind, levels.len(), [Vector::from_slice(&[0, count])].into_iter().chain(levels));
        // SAFETY: as above.
        unsafe { out.write(array.with_implicit(stamp.implicit.into()).into()) };
    })
}

/// Frees a loop's sinks as it ends, and passes a safepoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_finish(sinks: *mut Sink, count: usize) {
    // SAFETY: see the module `abi`. The loop holds no pointer after this call.
    unsafe {
        for sink in from_raw_parts_mut(sinks, count) {
            drop((sink.take(0), sink.sealed.take()));
        }
        // Should the space fail to grow, the general tier's next safepoint says so.
        status(|| heap::safepoint());
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_copy(to: *mut u8, from: *const u8, bytes: usize) {
    // SAFETY: see the module `abi`.
    unsafe { to.copy_from_nonoverlapping(from, bytes) };
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_differ(a: *const u8, b: *const u8, bytes: usize) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe { (a != b && from_raw_parts(a, bytes) != from_raw_parts(b, bytes)).into() }
}

/// Evaluates an expression with a name for the type of a kind that is not mixed.
macro_rules! with_simple_type {
    ($kind:expr, |$type:ident| $body:expr) => {
        with_simple_type!(@arms $kind, $type, $body, Kind::Int => i64, Kind::Float => f64, Kind::Wide => u32, _ => u8)
    };
    (@arms $kind:expr, $type:ident, $body:expr, $($pattern:pat => $stored:ty),*) => {
        match $kind {
            $($pattern => {
                type $type = $stored;
                $body
            })*
        }
    };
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
                search::Searched::find(haystack, needles, |n, place| {
                    out.cast::<i64>().add(n).write(place as i64 + origin)
                });
            } else {
                search::Searched::find(haystack, needles, |n, place| out.add(n).write((place < len).into()));
            }
        });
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
