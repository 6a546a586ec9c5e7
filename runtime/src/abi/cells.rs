//! An application of the general tier inside a fused function, on arrays that lie in its frame.
//!
//! The arguments are copied to the heap, and the result back to sinks. Nothing stays in the heap and there is no
//! safepoint, so the loop's other pointers stay valid, and any thread may do this.

use super::general::{Address, function};
use super::slices::kind;
use super::stream::Sink;
use super::{Application, Form, Record, guarded};
use crate::array::leaves::{Leaf, with_simple_type};
use crate::array::{Array, Value};
use crate::general;
use crate::heap::{self, Buffer, Plain, Vector};
use crate::language::error::Result;
use crate::language::ranks::{Pairing, Rank};
use crate::language::scalar::{Kind, Scalar};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// What the entry points give in the place of the result's length: after any error, and for leaves that need a
/// wider kind.
pub const CELL_FAILED: i64 = -1;
pub const CELL_IS_WIDER: i64 = -2;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Layout {
    pub axes: u32,
    pub implicit: u32,
    pub kind: u32,
}

/// An argument is passed as words: a scalar's own, or an array's length and the address of each level.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CellCall {
    pub left: Layout,
    pub right: Layout,
    pub result: Layout,
    pub has_left: u32,
    /// Whether floats may stand in for the result's integers.
    pub takes_stand_ins: u32,
}

// SAFETY: all its fields are 32-bit.
unsafe impl Record for CellCall {}

/// Reads an argument, and moves past its words.
unsafe fn argument(layout: Layout, words: &mut *const usize) -> Value {
    let (axes, leaves) = (layout.axes as usize, kind(layout.kind as usize));
    // SAFETY: see the module `abi`. Each level's offsets lie within the next.
    unsafe {
        let own = from_raw_parts(*words, axes + 1);
        *words = words.add(own.len());
        if axes == 0 {
            return match leaves {
                Kind::Float => Value::Float(f64::from_bits(own[0] as u64)),
                Kind::Narrow | Kind::Wide => Value::Char(own[0] as u64),
                _ => Value::Int(own[0] as i64),
            };
        }
        let mut nodes = 0..own[0];
        let level = |depth: usize| match depth {
            0 => Vector::from_slice(&[0, own[0]]),
            _ if depth == axes => {
                let start = std::ptr::with_exposed_provenance::<u8>(own[depth]).add(nodes.start * leaves.width());
                Vector::from_slice(if nodes.is_empty() {
                    &[]
                } else {
                    from_raw_parts(start, nodes.len() * leaves.width())
                })
            }
            _ => {
                let start = std::ptr::with_exposed_provenance::<usize>(own[depth]).add(nodes.start);
                let offsets = from_raw_parts(start, nodes.len() + 1);
                nodes = offsets[0]..offsets[nodes.len()];
                match nodes.start {
                    0 => Vector::from_slice(offsets),
                    first => offsets.iter().map(|offset| offset - first).collect::<Buffer<usize>>().into_vector(),
                }
            }
        };
        Value::from(Array::assemble(leaves, axes, (0..=axes).map(level))).with_implicit(layout.implicit as usize)
    }
}

/// Room for so many elements, which replace what the sink held.
unsafe fn room<T: Plain>(sink: &mut Sink, len: usize) -> &mut [T] {
    // SAFETY: nothing is kept, and the caller writes each element before anything reads it.
    unsafe {
        if len >= sink.capacity {
            sink.grow(0, len, size_of::<T>(), Sink::UNTAGGED);
        }
        from_raw_parts_mut(sink.data.cast(), len)
    }
}

/// Writes each level below the first to a sink, or a scalar to one as a leaf. Gives the length.
unsafe fn deliver(call: &CellCall, result: &Value, sinks: *mut Sink) -> i64 {
    let (wanted, axes) = (kind(call.result.kind as usize), call.result.axes as usize);
    let array = result.to_array(1);
    let has_its_rank = result.rank() == Rank { axes, implicit: call.result.implicit as usize };
    let would_stand_in = wanted == Kind::Float && array.needed_kind() != wanted && array.leaf_count() > 0;
    if !has_its_rank || wanted.join(array.kind()) == Kind::Mixed || array.kind() == Kind::Mixed {
        return CELL_FAILED;
    }
    let leaves = || (0..array.leaf_count()).map(|at| array.leaf(at));
    let is_held = |leaf: Scalar| wanted.holds(leaf);
    if (would_stand_in && call.takes_stand_ins == 0) || (array.kind() != wanted && !leaves().all(is_held)) {
        return CELL_IS_WIDER;
    }
    // SAFETY: see the module `abi`. There is a sink for each level below the first.
    unsafe {
        for level in 1..array.rank() {
            room(&mut *sinks.add(level - 1), array.edges(level).len()).copy_from_slice(array.edges(level));
        }
        with_simple_type!(wanted, |T| {
            let out = room::<T>(&mut *sinks.add(array.rank() - 1), array.leaf_count());
            match array.kind() == wanted {
                true => out.copy_from_slice(array.leaves()),
                false => out.iter_mut().zip(leaves()).for_each(|(out, leaf)| *out = T::store(leaf)),
            }
        });
    }
    array.count(1) as i64
}

/// What the entry points of the forms share. They are apart so that each links only its own kernels.
unsafe fn apply(
    call: *const CellCall,
    mut words: *const usize,
    sinks: *mut Sink,
    form: &dyn Fn(&Value, &Value) -> Result<Value>,
) -> i64 {
    // SAFETY: see the module `abi`. Every array that the work makes has died by its end.
    unsafe {
        let call = &*call;
        let work = || {
            let left = if call.has_left == 0 { Value::Unset } else { argument(call.left, &mut words) };
            Ok(deliver(call, &form(&left, &argument(call.right, &mut words))?, sinks))
        };
        heap::without_a_trace(|| guarded(work).unwrap_or(CELL_FAILED))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_apply_to_cells(
    application: *const Application,
    call: *const CellCall,
    words: *const usize,
    sinks: *mut Sink,
    f: Address,
) -> i64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let (Application { form, transposed_axes, operands, .. }, rest) = (&*application, application.add(1));
        let (f, transposed) = (function(&operands[0], f), from_raw_parts(rest.cast(), *transposed_axes as usize));
        apply(call, words, sinks, &|a, b| match form {
            Form::Outer => general::dyadic(f, Pairing::Outer(transposed), a, b),
            _ => f.apply(a, b),
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_fold_cells(
    application: *const Application,
    call: *const CellCall,
    words: *const usize,
    sinks: *mut Sink,
    f: Address,
) -> i64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let (f, form) = (function(&(*application).operands[0], f), (*application).form);
        apply(call, words, sinks, &|_, b| match form {
            Form::Reduce | Form::Scan => general::fold(f, form == Form::Scan, b),
            _ => general::fold_major(f, form == Form::ScanMajor, b),
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_inner_of_cells(
    application: *const Application,
    call: *const CellCall,
    words: *const usize,
    sinks: *mut Sink,
    f: Address,
    g: Address,
) -> i64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let [f, g] = [(0, f), (1, g)].map(|(number, address)| function(&(*application).operands[number], address));
        apply(call, words, sinks, &|a, b| general::inner(f, g, a, b))
    }
}
