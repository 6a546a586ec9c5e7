//! The loops on one tile of integers, for each width. They are plain loops, which the compiler
//! turns into vectors for each instruction set.

use crate::heap::{Bounds, Plain, Width};
use crate::language::primitive::Primitive;
use crate::process::cpu::vectorised;
use std::ops::Shr;

/// What a tile is a slice of: an integer, or a word of 64 booleans.
pub trait Unit: Plain {
    const WIDTH: Width;
}

impl Unit for u64 {
    const WIDTH: Width = Width::Bit;
}

pub trait Lane: Unit + Ord + Shr<u32, Output = Self> {
    /// It wraps.
    fn of(value: i64) -> Self;
    fn get(self) -> i64;
}

macro_rules! lanes {
    ($($type:ty: $width:ident),*) => {$(
        impl Unit for $type {
            const WIDTH: Width = Width::$width;
        }

        impl Lane for $type {
            #[inline(always)]
            fn of(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> i64 {
                self.into()
            }
        }
    )*};
}

lanes!(i8: I8, i16: I16, i32: I32, i64: I64);

/// Evaluates an expression with a name for the integer of a width. Bits get bytes.
macro_rules! with_lane {
    ($width:expr, |$type:ident| $body:expr) => {
        $crate::dense::lanes::with_lane!(@arms $width, $type, $body, Bit | I8 => i8, I16 => i16, I32 => i32, I64 => i64)
    };
    (@arms $width:expr, $type:ident, $body:expr, $($($name:ident)|+ => $lane:ty),*) => {
        match $width {
            $($($crate::heap::Width::$name)|+ => {
                type $type = $lane;
                $body
            })*
        }
    };
}

pub(super) use with_lane;

/// Writes a tile from two others.
pub type Kernel<T, R> = fn(&[T], &[T], &mut [R]);

#[inline(always)]
pub fn zip<T: Copy, R>(a: &[T], b: &[T], out: &mut [R], function: impl Fn(T, T) -> R) {
    vectorised!(move {
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
            *out = function(a, b);
        }
    })
}

/// It wraps.
pub fn arithmetic<T: Lane>(primitive: Primitive) -> Kernel<T, T> {
    match primitive {
        Primitive::Add => |a, b, out| zip(a, b, out, |a, b| T::of(a.get().wrapping_add(b.get()))),
        Primitive::Subtract => |a, b, out| zip(a, b, out, |a, b| T::of(a.get().wrapping_sub(b.get()))),
        Primitive::Multiply => |a, b, out| zip(a, b, out, |a, b| T::of(a.get().wrapping_mul(b.get()))),
        Primitive::Minimum => |a, b, out| zip(a, b, out, T::min),
        Primitive::Maximum => |a, b, out| zip(a, b, out, T::max),
        Primitive::BitAnd => |a, b, out| zip(a, b, out, |a, b| T::of(a.get() & b.get())),
        Primitive::BitOr => |a, b, out| zip(a, b, out, |a, b| T::of(a.get() | b.get())),
        Primitive::BitXor => |a, b, out| zip(a, b, out, |a, b| T::of(a.get() ^ b.get())),
        _ => unreachable!("it has no kernel in lanes"),
    }
}

/// Keeps the integers under the ones of a mask, and makes the others 0.
pub fn keep<T: Lane>(mask: &[T], leaves: &[T], out: &mut [T]) {
    zip(mask, leaves, out, |bit, leaf| T::of(bit.get().wrapping_neg() & leaf.get()))
}

/// A division by positive divisors, rounded down. A float that holds both numbers exactly is too
/// precise to round a quotient up to the next integer.
pub trait Division: Lane {
    /// The largest magnitude that it takes.
    const LIMIT: u64;
    fn quotient(self, divisor: Self) -> Self;
}

impl Division for i32 {
    const LIMIT: u64 = 1 << 23;

    #[inline(always)]
    fn quotient(self, divisor: Self) -> Self {
        // SAFETY: it is whole, and no larger than the dividend.
        unsafe { (self as f32 / divisor as f32).floor().to_int_unchecked() }
    }
}

impl Division for i64 {
    const LIMIT: u64 = 1 << 50;

    #[inline(always)]
    fn quotient(self, divisor: Self) -> Self {
        // Added to a whole float, it puts the integer in the low bits. AVX2 has no other conversion.
        const MAGIC: f64 = 1.5 * (1_u64 << 52) as f64;
        let float = |n: i64| f64::from_bits(MAGIC.to_bits().wrapping_add(n as u64)) - MAGIC;
        ((float(self) / float(divisor)).floor() + MAGIC).to_bits().wrapping_sub(MAGIC.to_bits()) as i64
    }
}

pub fn division<T: Division>(gives_rest: bool) -> Kernel<T, T> {
    if gives_rest {
        |a, b, out| zip(a, b, out, |a, b| T::of(a.get().wrapping_sub(b.get().wrapping_mul(a.quotient(b).get()))))
    } else {
        |a, b, out| zip(a, b, out, T::quotient)
    }
}

pub fn shift_right<T: Lane>(from: &[T], places: u32, out: &mut [T]) {
    let places = places.min(8 * size_of::<T>() as u32 - 1);
    vectorised!(move {
        for (out, &leaf) in out.iter_mut().zip(from) {
            *out = leaf >> places;
        }
    })
}

/// It wraps.
pub fn convert<S: Lane, T: Lane>(from: &[S], out: &mut [T]) {
    vectorised!(for (out, &leaf) in out.iter_mut().zip(from) {
        *out = T::of(leaf.get());
    })
}

pub fn count_up<T: Lane>(first: i64, step: i64, out: &mut [T]) {
    const LANES: usize = 32;
    let mut next: [T; LANES] = std::array::from_fn(|lane| T::of(first.wrapping_add(step.wrapping_mul(lane as i64))));
    let ((whole, rest), stride) = (out.as_chunks_mut(), T::of(step.wrapping_mul(LANES as i64)));
    let last = vectorised!(move {
        for out in whole {
            *out = next;
            for lane in &mut next {
                *lane = T::of(lane.get().wrapping_add(stride.get()));
            }
        }
        next
    });
    rest.copy_from_slice(&last[..rest.len()]);
}

pub fn reverse<T: Lane>(from: &[T], out: &mut [T]) {
    vectorised!(for (out, &leaf) in out.iter_mut().zip(from.iter().rev()) {
        *out = leaf;
    })
}

/// The first leaf of each pair, and the second.
#[inline(never)]
pub fn unzip<T: Lane>(from: &[T], even: &mut [T], odd: &mut [T]) {
    vectorised!(move {
        for ((even, odd), pair) in even.iter_mut().zip(odd).zip(from.as_chunks::<2>().0) {
            (*even, *odd) = (pair[0], pair[1]);
        }
    })
}

/// Of a tile that is not empty.
#[inline(never)]
pub fn measure<T: Lane>(tile: &[T]) -> Bounds {
    let (low, high) = vectorised!({
        let (mut low, mut high) = (tile[0], tile[0]);
        for &leaf in tile {
            (low, high) = (low.min(leaf), high.max(leaf));
        }
        (low, high)
    });
    Bounds { low: low.get(), high: high.get() }
}

/// The sum fits.
#[inline(never)]
pub fn sum<T: Lane>(leaves: &[T]) -> i64 {
    /// No `W` can overflow with `most` leaves.
    #[inline(always)]
    fn in_lanes<T: Lane, W: Lane>(leaves: &[T], most: usize) -> i64 {
        let mut total = 0_i64;
        for part in leaves.chunks(most) {
            let mut partial = W::of(0);
            for &leaf in part {
                partial = W::of(partial.get().wrapping_add(leaf.get()));
            }
            total = total.wrapping_add(partial.get());
        }
        total
    }
    vectorised!(match T::WIDTH {
        Width::I8 => in_lanes::<T, i16>(leaves, 1 << 8),
        Width::I16 => in_lanes::<T, i32>(leaves, 1 << 16),
        _ => in_lanes::<T, i64>(leaves, usize::MAX),
    })
}
