//! The vector form of a long loop in AVX2 and in AVX-512, which Cranelift does not have. The entry
//! point is [`Leaf::new`].
//!
//! A **leaf** is a function that does whole steps from item 0, and stops when no whole one is left or at
//! the first step with a doubt. The 128-bit form goes on from there with the leaf's totals. Floats
//! are grouped as in that form, so the bits do not depend on the processor.
//!
//! A costly loop has a second leaf for the rows that are too short for that one. Its step is one
//! vector, and its last step is masked, so it does all the items unless it has a doubt.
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
    /// `None` if the loop has an operation with no wide form, or too many values.
    pub fn new(function: &Function, plan: &Vectorised) -> Option<Self> {
        Self::with_steps(function, plan, Reach::WholeSteps)
    }

    /// `None` if the loop is cheap, or its last window may not pass the end.
    pub fn for_short_rows(function: &Function, plan: &Vectorised, count: Val) -> Option<Self> {
        // A vector of AVX2 must be whole windows, for floats to be grouped alike.
        let fits = plan.masked_tail && plan.lane_bytes == 8 && plan.vectors == 2 && plan.ops.len() >= COSTLY;
        fits.then(|| Self::with_steps(function, &plan.masked(function, count), Reach::AllItems))?
    }

    fn with_steps(function: &Function, plan: &Vectorised, reach: Reach) -> Option<Self> {
        let inputs = select::inputs(plan);
        let [avx2, avx512] = [Isa::Avx2, Isa::Avx512].map(|isa| select::select(isa, reach, function, plan, &inputs));
        let (avx2, avx512) = (avx2?, avx512?);
        let work = plan.ops.len() + plan.stores.len() + plan.totals.len() + emulated(function, plan);
        let fewest = match reach {
            Reach::WholeSteps => (plan.lanes() * BREAK_EVEN / work.max(1)).max(avx512.items) as i64,
            Reach::AllItems => 1,
        };
        let (code, listing) = assemble::assemble(&avx2, &avx512)?;
        Some(Self { code, listing, inputs, fewest })
    }

    pub fn total_offset(&self, number: usize) -> usize {
        input_offset(self.inputs.len()) + 16 * number
    }
}
