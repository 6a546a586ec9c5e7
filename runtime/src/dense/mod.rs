//! The dense tier: a region on long arrays of booleans, small integers or narrow text, in the
//! narrowest lanes that their values allow. Only the run knows those, so the compiler writes no
//! loops for it but a [`recipe`], which is followed a tile at a time. The entry point is [`run`].
//!
//! It changes no value until it has succeeded, and raises no error. Where it declines, the region's
//! fused loops or the general tier do the work.
//!
//! - `stream` is the delayed leaves, `storage` gives them a shape, and `item` is the value of a step.
//! - `lanes`, `bits`, `compare`, `running` and `shuffle` are the loops on one tile.
//! - `scalar`, `arrange`, `runs`, `fold`, `filter`, `search`, `rectangle` and `transpose` make streams of streams.
//! - `apply` picks among those, and `evaluate` follows the recipe.

mod apply;
mod arrange;
mod bits;
mod compare;
mod evaluate;
mod filter;
mod fold;
mod item;
mod lanes;
pub mod recipe;
mod rectangle;
mod room;
mod running;
mod runs;
mod scalar;
mod search;
mod shuffle;
mod storage;
mod stream;
mod transpose;
mod tuning;

pub use storage::lent;
pub use tuning::set_stress;

use crate::array::{Array, Value};
use crate::general::Kernel;
use crate::heap::Width;
use evaluate::{Call, evaluate};
use recipe::{Action, Purpose, Reading, Step};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// To make an array's levels takes as long, for this many leaves, as a recipe that does little.
const LEAVES_FOR_A_CALL: usize = 1024;

static RUNS: AtomicUsize = AtomicUsize::new(0);

/// How many regions it has done.
pub fn runs() -> usize {
    RUNS.load(Relaxed)
}

/// A recipe that was not worth following is passed over for twice as long each time.
#[derive(Clone, Copy)]
struct Record {
    recipe: *const Step,
    to_pass_over: u32,
    penalty: u32,
}

thread_local! {
    static RECORDS: [Cell<Record>; 61] =
        const { [const { Cell::new(Record { recipe: std::ptr::null(), to_pass_over: 0, penalty: 0 }) }; 61] };
}

fn with_record<T>(steps: &[Step], work: impl FnOnce(&mut Record) -> T) -> T {
    RECORDS.with(|records| {
        let (recipe, cell) = (steps.as_ptr(), &records[steps.as_ptr().addr() / 8 % records.len()]);
        let mut record =
            Some(cell.get()).filter(|it| it.recipe == recipe).unwrap_or(Record { recipe, to_pass_over: 0, penalty: 0 });
        let result = work(&mut record);
        cell.set(record);
        result
    })
}

fn arrays<'a>(inputs: &[&'a Value]) -> impl Iterator<Item = (usize, &'a Array)> {
    inputs
        .iter()
        .enumerate()
        .filter_map(|(number, input)| if let Value::Array(array) = input { Some((number, array)) } else { None })
}

/// Whether fused code would have an input's levels made.
#[inline]
fn would_be_widened(input: &Step, array: &Array) -> bool {
    array.lacks_levels() && input.right == recipe::ABSENT
}

/// Whether a value is an array that it could do better with.
pub fn is_long(value: &Value) -> bool {
    let Value::Array(array) = value else { return false };
    let is_narrow = || array.compact().map_or_else(|| storage::likely_width(array), |it| it.width) < Width::I64;
    storage::is_fit(array) && tuning::is_long(array.leaf_count()) && is_narrow()
}

/// Whether there may be a long array in it. This is all that a region on short arrays pays.
#[inline]
pub fn may_apply(steps: &[Step], purpose: Purpose, inputs: &[&Value]) -> bool {
    let is_long = |(step, input): (&Step, &&Value)| match input {
        Value::Array(array) => {
            would_be_widened(step, array) || (step.reading == Reading::All && tuning::is_long(array.leaf_count()))
        }
        &&Value::Int(count) => purpose == Purpose::Generates && tuning::is_long(count.max(0) as usize),
        _ => false,
    };
    let is_long_count = |step: &Step| step.action == Action::Integer && tuning::is_long(step.word.max(0) as usize);
    steps.iter().zip(inputs).any(is_long) || (purpose == Purpose::Generates && steps.iter().any(is_long_count))
}

/// Whether the long inputs are compact, or likely to repay being made so. Gives the widest result
/// that does, and whether an input would be better off with its levels.
fn judge(steps: &[Step], purpose: Purpose, inputs: &[&Value]) -> Option<(Width, bool)> {
    let (mut widest_result, mut repays, mut spares_levels) = (Width::I16, true, false);
    for (number, array) in arrays(inputs).filter(|(_, array)| tuning::is_long(array.leaf_count())) {
        if steps[number].reading == Reading::Shape && array.rank() == 1 && !would_be_widened(&steps[number], array) {
            continue;
        }
        let uses = storage::is_fit(array).then(|| array.count_use())?;
        if would_be_widened(&steps[number], array) {
            spares_levels |= (uses.max(0) as usize) < array.leaf_count() / LEAVES_FOR_A_CALL;
            widest_result = Width::I64;
        } else if steps[number].word == 0 {
            // At its first use, only a much narrower result pays for a pass over an array.
            let width = array.compact().map_or_else(|| storage::likely_width(array), |compact| compact.width);
            let is_early = uses < i32::from(purpose == Purpose::Totals || width > Width::I16);
            repays &= width < Width::I64 && (array.compact().is_some() || !is_early);
            widest_result = widest_result.max(Width::I32);
        }
    }
    (repays || widest_result == Width::I64).then_some((widest_result, !spares_levels))
}

/// Gives the outputs, unless it declines.
pub fn run(
    (steps, literals): (&[Step], &[i64]),
    purpose: Purpose,
    inputs: &[&Value],
    kernels: &dyn Fn(usize) -> Kernel,
) -> Option<Vec<Value>> {
    let is_passed_over =
        |record: &mut Record| record.to_pass_over.checked_sub(1).map(|left| record.to_pass_over = left).is_some();
    let (widest_result, may_expand) = match tuning::is_stressed() {
        true => (Width::I64, false),
        false if with_record(steps, is_passed_over) => return None,
        false => judge(steps, purpose, inputs)?,
    };
    let longest = arrays(inputs).map(|(_, array)| array.leaf_count()).max().unwrap_or(0);
    tuning::take_work();
    let outputs = evaluate(&Call { steps, literals, inputs, kernels, widest_result, longest });
    let was_worth_it = outputs.is_some() && (tuning::is_long(tuning::take_work()) || !may_expand);
    with_record(steps, |record| {
        record.to_pass_over = if was_worth_it { 0 } else { record.penalty };
        record.penalty = if was_worth_it { 0 } else { (2 * record.penalty + 1).min(1 << 16) };
    });
    RUNS.fetch_add(outputs.is_some().into(), Relaxed);
    outputs
}
