//! The entry points of streamed loops: guards and growing outputs.
//! None raises an error. Where one returns [`FAILED`], the loop gives up.

use super::{FAILED, guarded, note_give_up};
use crate::array::leaves::with_leaves;
use crate::array::selection::Span;
use crate::array::{Array, Value};
use crate::heap::{self, Bounds, Buffer, Compact, Form, PADDING, Plain, Stamp, Vector};
use crate::language::scalar::Kind;
use std::mem::MaybeUninit;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A sink that outgrows this jumps to the size that it reached the last time.
const LARGE_SINK: usize = 32 << 10;

/// A tag, and the last size in bytes of the sink with that tag. It is only a hint.
fn last_size(tag: usize) -> &'static [AtomicUsize; 2] {
    static LAST_SIZES: [[AtomicUsize; 2]; 256] = [const { [const { AtomicUsize::new(0) }; 2] }; 256];
    &LAST_SIZES[tag % LAST_SIZES.len()]
}

fn note_size(tag: usize, bytes: usize) {
    if tag != Sink::UNTAGGED {
        last_size(tag).iter().zip([tag, bytes]).for_each(|(word, value)| word.store(value, Relaxed));
    }
}

/// Where a loop writes one level of a result, or of a stored intermediate. It lives in the loop's
/// frame, and starts on its own `room`, so that a small array needs no heap.
#[repr(C)]
pub struct Sink {
    pub data: *mut u8,
    /// In elements.
    pub capacity: usize,
    pub sealed: Option<Vector>,
    /// Not 0 once it has outgrown its room, and has a `buffer`.
    pub is_on_heap: usize,
    /// How many nodes it has, between the chunks of a loop.
    pub count: usize,
    /// Set with the buffer.
    tag: usize,
    buffer: MaybeUninit<Buffer<u8>>,
    pub room: MaybeUninit<[u8; Self::ROOM + PADDING]>,
}

impl Sink {
    /// In bytes.
    pub const ROOM: usize = 384;
    /// The tag of a sink whose last size says nothing of its next, as in a recursion.
    pub const UNTAGGED: usize = usize::MAX >> 1;

    /// One that has no capacity yet, and so may move.
    pub(super) fn new() -> Self {
        let (data, buffer, room) = (std::ptr::null_mut(), MaybeUninit::uninit(), MaybeUninit::uninit());
        Self { data, capacity: 0, sealed: None, is_on_heap: 0, count: 0, tag: 0, buffer, room }
    }

    pub(super) fn tag(&self) -> usize {
        if self.is_on_heap == 0 { 0 } else { self.tag }
    }

    /// Makes room for more than `needed` elements, and keeps the first `used`, which are written.
    pub(super) unsafe fn grow(&mut self, used: usize, needed: usize, width: usize, tag: usize) {
        // SAFETY: see above.
        let mut buffer = unsafe { self.take(used * width) };
        let mut bytes = needed.saturating_add(1).saturating_mul(width).max(2 * buffer.capacity());
        if used > 0 && bytes > LARGE_SINK {
            let [last_tag, last] = last_size(tag).each_ref().map(|word| word.load(Relaxed));
            let expected = if last_tag == tag { last + last / 16 } else { 0 };
            // An intermediate is never finished, so this is all that its next run will know.
            if bytes > expected {
                note_size(tag, bytes / 16 * 15);
            }
            bytes = bytes.max(expected);
        }
        buffer.reserve(bytes - buffer.len());
        self.put(buffer, width, tag);
    }

    /// Takes the contents out, of which the loop has written `bytes`.
    pub(super) unsafe fn take(&mut self, bytes: usize) -> Buffer<u8> {
        self.capacity = 0;
        // SAFETY: the loop stays within the capacity, and a sink on the heap has its buffer.
        unsafe {
            if std::mem::take(&mut self.is_on_heap) == 0 {
                return if bytes == 0 { Buffer::new() } else { Buffer::from_slice(from_raw_parts(self.data, bytes)) };
            }
            let mut buffer = self.buffer.assume_init_read();
            buffer.set_len(bytes);
            buffer
        }
    }

    /// Takes over what a kernel has written.
    pub(super) fn replace<T: Plain>(&mut self, mut buffer: Buffer<T>) {
        // Even an empty one needs its padding.
        buffer.reserve(usize::from(buffer.is_empty()));
        // SAFETY: none of the old buffer is kept, and bytes are only counted and copied.
        unsafe {
            drop(self.take(0));
            self.put(buffer.cast(), size_of::<T>(), 0);
        }
    }

    #[inline(never)]
    fn free(&mut self) {
        // SAFETY: nothing is kept.
        drop((unsafe { self.take(0) }, self.sealed.take()));
    }

    fn put(&mut self, mut buffer: Buffer<u8>, width: usize, tag: usize) {
        (self.data, self.capacity) = (buffer.as_mut_ptr(), buffer.capacity() >> width.trailing_zeros());
        (self.is_on_heap, self.tag) = (1, tag);
        self.buffer.write(buffer);
    }

    /// Makes a vector of the `bytes` that the loop has written.
    #[inline]
    unsafe fn finish(&mut self, bytes: usize) -> Vector {
        // SAFETY: see above.
        unsafe {
            if bytes <= Vector::SHORT {
                return Vector::from_slice(from_raw_parts(self.data, bytes));
            }
            if bytes > LARGE_SINK {
                note_size(self.tag, bytes);
            }
            self.take(bytes).into_vector()
        }
    }
}

#[inline]
pub(super) fn status(work: impl FnOnce()) -> u64 {
    let done = guarded(|| {
        work();
        Ok(())
    });
    done.map_or(FAILED, |()| 0)
}

/// The slow half of a guard. Stores an array as the stamp says, if that changes no value and its
/// kind is one of the bits of `convertible`. A stamp that says sliced takes a packed array too.
/// With `is_rectangle`, it must be one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_admit(value: *const Value, stamp: Stamp, convertible: u64, is_rectangle: u64) -> u64 {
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
        array.expand();
        if stamp.form == Form::Packed && array.is_sliced() {
            // SAFETY: generated code takes the addresses of an array's vectors only after its guards.
            drop(unsafe { array.restore_as(array.rebuilt()) });
        }
        if have.kind > stamp.kind {
            use crate::array::leaves::Leaf;
            fits = with_leaves!(array, |leaves| leaves.iter().all(|leaf| leaf.scalar(have.kind).kind() <= stamp.kind));
        }
        if (have.kind, stamp.kind) == (Kind::Int, Kind::Float) {
            fits = !crate::array::leaves::has_large_integer(array.leaves());
        }
        if fits && have.kind != stamp.kind {
            // SAFETY: as above.
            drop(unsafe { array.restore_as(array.widened(stamp.kind)) });
        }
    });
    if failed == 0 && fits && (is_rectangle == 0 || array.test_rectangle()) { 0 } else { FAILED }
}

/// Likewise for a guard that expects a compact form with some bounds. The slot gets an array of its own, as another
/// holder may expect another form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_admit_compact(
    slot: *mut Value,
    rank: usize,
    low: i64,
    high: i64,
    is_strided: u64,
) -> u64 {
    // SAFETY: see the module `abi`.
    let Value::Array(array) = (unsafe { &mut *slot }) else { return FAILED };
    let (bounds, is_strided, mut fits) = (Bounds { low, high }, is_strided != 0, false);
    if array
        .compact()
        .is_some_and(|it| (array.kind(), it.width, it.is_strided) == (Kind::Int, bounds.bytewise(), is_strided))
    {
        return u64::from(array.rank() != rank) * FAILED;
    }
    if (array.rank(), array.implicit()) == (rank, 0) && array.needed_kind() <= Kind::Int {
        status(|| fits = array.compacted(bounds, is_strided).map(|compact| *array = compact).is_some());
    }
    if fits { 0 } else { FAILED }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_give_up(place: usize) {
    note_give_up(place);
}

/// Makes room for more than `needed` elements, and keeps the first `used`. `tag` names the sink.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_grow(sink: *mut Sink, used: usize, needed: usize, width: usize, tag: usize) -> u64 {
    // A thread's own sinks hold one chunk, whatever the whole came to.
    let tag = if tag != Sink::UNTAGGED && crate::process::threads::is_in_a_job() { 0 } else { tag };
    // SAFETY: see the module `abi`.
    status(|| unsafe { (*sink).grow(used, needed, width, tag) })
}

/// Repeats the `used` elements of a sink, of which there are some, until it has `needed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_cycle(sink: *mut Sink, used: usize, needed: usize, width: usize) -> u64 {
    status(|| {
        // SAFETY: see the module `abi`.
        let sink = unsafe { &mut *sink };
        if needed < sink.capacity && sink.is_on_heap == 0 {
            let mut done = used * width;
            while done < needed * width {
                let more = done.min(needed * width - done);
                // SAFETY: there is room, and the first `done` bytes are written.
                unsafe { sink.data.copy_to_nonoverlapping(sink.data.add(done), more) };
                done += more;
            }
            return;
        }
        // SAFETY: as above.
        let (tag, mut buffer) = (sink.tag(), unsafe { sink.take(used * width) });
        buffer.cycle(needed.saturating_mul(width));
        sink.put(buffer, width, tag);
    })
}

/// Turns the first `bytes` of a sink into its `sealed` vector.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_seal(sink: *mut Sink, bytes: usize) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe { (*sink).sealed = Some((*sink).finish(bytes)) })
}

/// Makes a vector of the first `count` leaves of a sink.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_deliver(out: *mut Value, stamp: Stamp, count: usize, sink: *mut Sink) -> u64 {
    #[inline(never)]
    unsafe fn anew(out: *mut Value, kind: Kind, count: usize, sink: *mut Sink) -> u64 {
        // SAFETY: see the module `abi`.
        status(|| unsafe {
            let levels = [Vector::from_slice(&[0, count]), (*sink).finish(count * kind.width())];
            out.write(Value::Array(Array::assemble(kind, 1, levels)));
        })
    }
    // SAFETY: as above.
    unsafe {
        match Array::from_shelf(stamp.kind, count, from_raw_parts((*sink).data, count * stamp.kind.width())) {
            Some(array) => out.write(Value::Array(array)),
            None => return anew(out, stamp.kind, count, sink),
        }
    }
    0
}

/// Gives one sink the `bytes` that are written in another, of which there are some.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_pass(to: *mut Sink, from: *mut Sink, bytes: usize, width: usize) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        drop((*to).take(0));
        let tag = (*from).tag();
        (*to).put((*from).take(bytes), width, tag);
    })
}

/// Gives an array leaves that nothing else can see, so that a loop may change them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_own(variable: *mut Value) -> u64 {
    // SAFETY: see the module `abi`.
    let Value::Array(array) = (unsafe { &mut *variable }) else { return FAILED };
    status(|| array.own_leaves())
}

/// Gives a variable whose value nothing will read a vector of `count` zeros, for a loop to write over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_scratch(variable: *mut Value, stamp: Stamp, count: usize) -> u64 {
    const ZEROS: [u8; 64] = [0; 64];
    status(|| {
        let zeros = &ZEROS[..count * stamp.kind.width()];
        let anew = || Array::assemble(stamp.kind, 1, [Vector::from_slice(&[0, count]), Vector::from_slice(zeros)]);
        // SAFETY: see the module `abi`.
        unsafe { *variable = Value::Array(Array::from_shelf(stamp.kind, count, zeros).unwrap_or_else(anew)) };
    })
}

/// The lowest address that the frame of a recursive procedure may have, if its first is at `frame`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_stack_floor(frame: usize) -> usize {
    super::stack::floor_below(frame)
}

/// Makes an array of `count` major cells, which shares the vectors of its other levels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_assemble(
    out: *mut Value,
    stamp: Stamp,
    count: usize,
    levels: *const Vector,
    is_rectangle: u64,
) -> u64 {
    status(|| {
        // SAFETY: see the module `abi`.
        let levels = unsafe { from_raw_parts(levels, stamp.rank.into()) }.iter().cloned();
        let array =
            Array::assemble(stamp.kind, levels.len(), [Vector::from_slice(&[0, count])].into_iter().chain(levels));
        // SAFETY: as above.
        unsafe { out.write(array.with_implicit(stamp.implicit.into()).known_as_rectangle(is_rectangle != 0).into()) };
    })
}

/// Makes an array of integers that has only a compact form. It takes holds of its own on the vectors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_assemble_compact(out: *mut Value, rank: usize, compact: *const Compact) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe { out.write(Array::from_compact(Kind::Int, rank, (*compact).clone()).into()) })
}

/// Makes an array of `count` major cells, which are spans of the nodes of another's lowest levels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_share(
    out: *mut Value,
    stamp: Stamp,
    count: usize,
    spans: *const Span,
    below: *const Vector,
) -> u64 {
    // SAFETY: see the module `abi`.
    status(|| unsafe {
        let (spans, below) = (from_raw_parts(spans, count), from_raw_parts(below, usize::from(stamp.rank) - 1));
        out.write(Array::of_spans(stamp.kind, spans, below).with_implicit(stamp.implicit.into()).into());
    })
}

/// Frees a loop's sinks as it ends. With `is_safepoint`, nothing holds a pointer after this call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_finish(sinks: *mut Sink, count: usize, is_safepoint: u64) {
    // SAFETY: see the module `abi`.
    unsafe {
        for sink in from_raw_parts_mut(sinks, count) {
            if sink.is_on_heap != 0 || sink.sealed.is_some() {
                sink.free();
            }
        }
        // Should the space fail to grow, the general tier's next safepoint says so.
        if is_safepoint != 0 {
            status(|| heap::safepoint());
        }
    }
}

/// Drops the indexes of fixed haystacks, at the end of a loop that may have made some.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_forget_haystacks() {
    crate::kernels::search::lookup::forget();
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_differ(a: *const u8, b: *const u8, bytes: usize) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe { (a != b && from_raw_parts(a, bytes) != from_raw_parts(b, bytes)).into() }
}
