//! The entry points of the dense tier.

use super::{FAILED, guarded};
use crate::array::Value;
use crate::dense::{self, recipe::Recipe};
use crate::general::Kernel;
use crate::heap;

/// Follows a recipe, and returns 0 unless it declines. `pointers` are to the inputs, and then to the
/// kernels that the recipe names. The outputs go to adjacent slots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_dense(
    recipe: *const Recipe,
    pointers: *const *const Value,
    results: *mut Value,
) -> u64 {
    #[inline(never)]
    unsafe fn run(recipe: *const Recipe, inputs: &[&Value], kernels: *const Kernel, results: *mut Value) -> u64 {
        // SAFETY: see the module `abi`. Generated code holds only values across this call.
        let outputs = guarded(|| unsafe {
            heap::safepoint();
            Ok(dense::run(Recipe::parts(recipe), (*recipe).purpose, inputs, &|number| kernels.add(number).read()))
        });
        let Ok(Some(outputs)) = outputs else { return FAILED };
        // SAFETY: as above.
        (0..).zip(outputs).for_each(|(number, output)| unsafe { results.add(number).write(output) });
        0
    }
    // SAFETY: as above; a pointer that is not null has the layout of a reference.
    unsafe {
        let inputs: &[&Value] = std::slice::from_raw_parts(pointers.cast(), (*recipe).inputs.into());
        let may_apply = dense::may_apply(Recipe::parts(recipe).0, (*recipe).purpose, inputs);
        if may_apply { run(recipe, inputs, pointers.add(inputs.len()).cast(), results) } else { FAILED }
    }
}

/// Whether a value is an array that the dense tier could do better with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_is_dense(value: *const Value) -> u64 {
    // SAFETY: see the module `abi`.
    dense::is_long(unsafe { &*value }).into()
}
