//! The vector form of a long loop in AVX2 and in AVX-512, which Cranelift does not have. The entry
//! point is [`Leaf::all`].
//!
//! A **leaf** is a function that does whole steps from item 0, and stops when no whole one is left or at
//! the first step with a doubt. The 128-bit form goes on from there with the leaf's totals. Floats
//! are grouped as in that form, so the bits do not depend on the processor.
//!
//! An inner loop, or a costly one, has a second leaf for short rows. Its steps are shorter and masked,
//! so it does all the items unless it has a doubt.
//!
//! It takes a record, the number of items and the processor's level, and keeps every register. The
//! record has a word for the item that it reaches, then its inputs, and then 16 bytes for each total.
//!
//! - `steps` is the instructions on any number of values, and `select` picks them.
//! - `registers` gives the values their places.
//! - `assemble` lays out the function and encodes it.

mod assemble;
mod lanes;
mod registers;
mod select;
mod steps;

use crate::loops::ir::{Binary, Function, Type, Unary, Val};
use crate::loops::vector::{Op, V, Vectorised};
use steps::{Isa, Reach};

/// Of the code, for its constants.
pub const ALIGNMENT: u64 = 64;
/// About how many operations on 128-bit vectors take as long as a call of a leaf saves.
const BREAK_EVEN: usize = 120;
/// From this many operations, even one item is worth a call.
const COSTLY: usize = 48;
/// From this many items, to mask each step costs more than to leave the last few to the 128-bit form.
const LONG_ROW: i64 = 64;

pub struct Leaf {
    pub code: Vec<u8>,
    pub listing: assemble::Listing,
    pub inputs: Vec<Val>,
    /// The fewest items that are worth the call.
    pub fewest: i64,
}

/// Where the record has an input.
pub fn input_offset(number: usize) -> usize {
    8 * (1 + number)
}

/// How many more operations the 128-bit form takes, as it lacks a product of 64-bit integers.
fn emulated(function: &Function, plan: &Vectorised) -> usize {
    const PRODUCT: usize = 8;
    fn is_float(function: &Function, plan: &Vectorised, value: V) -> bool {
        match plan.ops[value] {
            Op::Splat(val) => function.type_of(val) == Type::Float,
            Op::Load { cell, .. } | Op::Gather(cell, _) => cell.holds() == Type::Float,
            Op::Unary(Unary::Reinterpret, a) => !is_float(function, plan, a),
            Op::Unary(_, a) | Op::Binary(_, a, _) | Op::Blend(_, a, _) => is_float(function, plan, a),
            Op::Count { .. } | Op::Compare { .. } => false,
        }
    }
    let is_emulated = |op: &&Op| matches!(**op, Op::Binary(Binary::Mul, a, _) if plan.lane_bytes == 8 && !is_float(function, plan, a));
    PRODUCT * plan.ops.iter().filter(is_emulated).count()
}

impl Leaf {
    /// A loop's leaves, from the one that needs most items. It has none if an operation has no wide form, or if it has
    /// too many values.
    pub fn all(function: &Function, plan: &Vectorised, count: Val, is_nested: bool) -> Vec<Self> {
        let work = plan.ops.len() + plan.stores.len() + plan.totals.len() + emulated(function, plan);
        let worthwhile = (plan.lanes() * BREAK_EVEN / work.max(1)) as i64;
        let (may_mask, is_costly) = (plan.masked_tail && plan.lane_bytes == 8, plan.ops.len() >= COSTLY);
        let may_have = |fewest: i64, most: i64| count.as_int().is_none_or(|count| (fewest..most).contains(&count));
        let step = 8 * plan.lanes() as i64;
        let may_leave_some = count.as_int().is_none_or(|count| count % step > 0 || count < worthwhile);
        let fewest = if is_costly { 1 } else { worthwhile.max(plan.window() as i64 + 1) };
        let short = (may_mask && may_leave_some && (is_nested || is_costly) && may_have(fewest, LONG_ROW))
            .then(|| Self::new(function, &plan.masked(function, count), Reach::AllItems, fewest))
            .flatten();
        let fewest = if short.is_some() { LONG_ROW } else { worthwhile.max(step) };
        let long = may_have(fewest, i64::MAX).then(|| Self::new(function, plan, Reach::WholeSteps, fewest));
        long.flatten().into_iter().chain(short).collect()
    }

    fn new(function: &Function, plan: &Vectorised, reach: Reach, fewest: i64) -> Option<Self> {
        let inputs = select::inputs(plan);
        let [avx2, avx512] = [Isa::Avx2, Isa::Avx512].map(|isa| select::select(isa, reach, function, plan, &inputs));
        let (avx2, avx512) = (avx2?, avx512?);
        assert!(reach == Reach::AllItems || fewest >= avx512.items as i64, "a first step needs no test");
        let (code, listing) = assemble::assemble(&avx2, &avx512)?;
        Some(Self { code, listing, inputs, fewest })
    }

    pub fn total_offset(&self, number: usize) -> usize {
        input_offset(self.inputs.len()) + 16 * number
    }
}
