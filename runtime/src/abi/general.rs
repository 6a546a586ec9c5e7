//! The entry points of the general tier. A result goes to a slot that holds no array.

use super::{
    Application, FAILED, FALL_THROUGH, Fault, Form, Operand, PENDING, Printing, TAIL, TAKEN, attempt, image, raise,
    take_pending,
};
use crate::array::{Array, Value};
use crate::formats::print;
use crate::general;
use crate::general::{Callee, Code, Defined, Function, Given, Kernel, traps, update};
use crate::heap::{Stamp, Vector};
use crate::kernels::structure::{amend, index, pick};
use crate::language::error::{Error, ErrorKind, Result, Site};
use crate::language::primitive::{Primitive, TABLE};
use crate::language::ranks::{Pairing, Rank, Reach};
use crate::language::settings::Setting;
use crate::process::halt;
use crate::system::output;
use std::mem::MaybeUninit;
use std::slice;

/// The address of an operand's [`Kernel`] if it is a primitive, and else of its [`Code`].
pub(super) type Address = *const ();

unsafe fn as_kernel(address: Address) -> Kernel {
    // SAFETY: see the module `abi`.
    unsafe { std::mem::transmute(address) }
}

pub(super) unsafe fn function(operand: &Operand, address: Address) -> Function {
    let Operand { primitive, datum, reach, signature, wraps, least_rank: [axes, implicit], has_result, gives_text } =
        *operand;
    // SAFETY: the record says what the address is.
    let callee = unsafe {
        match TABLE.get(primitive as usize) {
            Some(row) => Callee::Primitive(row.primitive, as_kernel(address)),
            None => Callee::Defined(Defined {
                wraps: TABLE.get(wraps as usize).map(|row| row.primitive),
                code: std::mem::transmute::<Address, Code>(address),
                signature,
                least_rank: Rank { axes: axes.into(), implicit: implicit.into() },
                has_result: has_result != 0,
                gives_text: gives_text != 0,
            }),
        }
    };
    Function {
        callee,
        datum: datum as usize,
        reach: [Reach::Declared, Reach::Major, Reach::Cells(reach[1], reach[2])][reach[0] as usize],
    }
}

/// What the entry points of the forms share. They are apart so that each links only its own kernels.
#[inline(always)]
unsafe fn apply(
    application: &Application,
    out: *mut Value,
    [left, right]: [*mut Value; 2],
    f: Address,
    form: impl FnOnce(Function, &Value, &Value) -> Result<Value>,
) -> u64 {
    // SAFETY: see the module `abi`. No callee assigns a slot that is an argument here.
    unsafe {
        attempt(&application.site, || {
            let result = form(function(&application.operands[0], f), left.as_ref().unwrap_or(&Value::Unset), &*right)?;
            for (slot, last) in [left, right].into_iter().zip(application.last_use) {
                if last != 0 {
                    *slot = Value::Unset;
                }
            }
            out.write(result);
            Ok(())
        })
    }
}

/// A monadic application, whose `left` is null, or a scalar or an outer product.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_apply(
    application: *const Application,
    out: *mut Value,
    left: *mut Value,
    right: *mut Value,
    f: Address,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let Application { form, transposed_axes, .. } = *application;
        let transposed = slice::from_raw_parts(application.add(1).cast(), transposed_axes as usize);
        apply(&*application, out, [left, right], f, |f, a, b| match form {
            Form::Outer => general::dyadic(f, Pairing::Outer(transposed), a, b),
            _ => f.apply(a, b),
        })
    }
}

/// A reduction or a scan. `left` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_apply_fold(
    application: *const Application,
    out: *mut Value,
    left: *mut Value,
    right: *mut Value,
    f: Address,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        apply(&*application, out, [left, right], f, |f, _, b| match (*application).form {
            form @ (Form::Reduce | Form::Scan) => general::fold(f, form == Form::Scan, b),
            form => general::fold_major(f, form == Form::ScanMajor, b),
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_apply_inner(
    application: *const Application,
    out: *mut Value,
    left: *mut Value,
    right: *mut Value,
    f: Address,
    g: Address,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let g = function(&(*application).operands[1], g);
        apply(&*application, out, [left, right], f, |f, a, b| general::inner(f, g, a, b))
    }
}

/// `V←V,X`. `right` is not the variable's own slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_append(
    application: *const Application,
    variable: *mut Value,
    right: *const Value,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let Application { site, operands, .. } = &*application;
        if let (Value::Array(array), Some(scalar), 0) = (&mut *variable, (*right).scalar(), operands[0].datum)
            && array.push_within(scalar)
        {
            return 0;
        }
        attempt(site, || update::append(operands[0].datum as usize, &mut *variable, &*right))
    }
}

/// `V←N↓V` or `V←X,V`. `left` is not the variable's own slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_change_an_end(
    application: *const Application,
    variable: *mut Value,
    left: *const Value,
    f: Address,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let Application { site, operands, .. } = &*application;
        attempt(site, || update::change_an_end(function(&operands[0], f), &mut *variable, &*left))
    }
}

/// An empty subscript is a slot that is `Unset`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_index(
    site: *const Site,
    out: *mut Value,
    array: *const Value,
    subscripts: *const *const Value,
    count: usize,
) -> u64 {
    // SAFETY: see the module `abi`; a pointer that is not null has the layout of a reference.
    unsafe {
        attempt(&*site, || index::index(&*array, slice::from_raw_parts(subscripts.cast(), count)).map(|v| out.write(v)))
    }
}

/// Neither `new` nor a subscript is the variable's own slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_amend(
    site: *const Site,
    variable: *mut Value,
    new: *const Value,
    subscripts: *const *const Value,
    count: usize,
) -> u64 {
    // SAFETY: as in `carrier_index`.
    unsafe { attempt(&*site, || amend::amend(&mut *variable, slice::from_raw_parts(subscripts.cast(), count), &*new)) }
}

/// `A[I]F←B`. Neither `new` nor a subscript is the variable's own slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_modify(
    application: *const Application,
    variable: *mut Value,
    new: *const Value,
    subscripts: *const *const Value,
    count: usize,
    f: Address,
) -> u64 {
    // SAFETY: as in `carrier_index`.
    unsafe {
        let Application { site, operands, .. } = &*application;
        attempt(site, || {
            update::modify(function(&operands[0], f), variable, slice::from_raw_parts(subscripts.cast(), count), &*new)
        })
    }
}

/// Selective assignment. Neither `new` nor `places` is the variable's own slot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_scatter(
    site: *const Site,
    variable: *mut Value,
    new: *const Value,
    places: *const Value,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe { attempt(&*site, || update::scatter(&mut *variable, &*places, &*new)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_strand(
    site: *const Site,
    out: *mut Value,
    items: *const *const Value,
    count: usize,
) -> u64 {
    // SAFETY: as in `carrier_index`.
    unsafe {
        attempt(&*site, || pick::strand(slice::from_raw_parts(items.cast(), count)).map(|strand| out.write(strand)))
    }
}

/// Leaves a call for the caller to make, and takes its arguments over. `left` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_tail_call(code: Option<Code>, left: *mut Value, right: *mut Value) {
    // SAFETY: see the module `abi`.
    let arguments = [left, right].map(|slot| unsafe { slot.as_mut() }.map(std::mem::take).unwrap_or_default());
    TAIL.set(code.map(|code| (code, arguments)));
}

/// Takes the pending error for `:Trap`, and returns 0 unless it is none that can be caught.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_catch() -> u64 {
    let error = take_pending();
    if !error.0.kind.can_be_trapped() {
        PENDING.set(Some(error));
        return FAILED;
    }
    traps::catch(error);
    0
}

/// Makes a vector from constant leaves, unless the slot has it already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_literal(
    site: *const Site,
    slot: *mut Value,
    stamp: Stamp,
    leaves: *const u8,
    count: usize,
) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        if !matches!(*slot, Value::Unset) {
            return 0;
        }
        attempt(&*site, || {
            let leaves = Vector::from_slice(slice::from_raw_parts(leaves, count * stamp.kind.width()));
            slot.write(Array::assemble(stamp.kind, 1, [Vector::from_slice(&[0, count]), leaves]).into());
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_niladic(site: *const Site, out: *mut Value, primitive: usize, kernel: Address) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        let result = || as_kernel(kernel)(TABLE[primitive].primitive, Given::Niladic);
        attempt(&*site, || result().map(|array| out.write(array.into())))
    }
}

/// A slot that is `Unset`, from a function without a result, prints nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_print(site: *const Site, value: *const Value, how: Printing) -> u64 {
    let show = |value: &Value| match (how, value, print::DISPLAY.get()) {
        (_, Value::Unset, _) => Ok(()),
        (Printing::Statement, Value::Array(_), Some(display)) => {
            output::to_stdout(display(&value.to_array(1)).as_bytes())
        }
        (Printing::ToStderr, ..) => print::print(value, &mut output::to_stderr),
        _ => print::print(value, &mut output::to_stdout),
    };
    // SAFETY: see the module `abi`.
    unsafe { attempt(&*site, || show(&*value)) }
}

/// Finds the line that `→V` names: 0 for any that cannot exist, or [`FALL_THROUGH`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_branch(site: *const Site, value: *const Value, line: *mut i64) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe {
        attempt(&*site, || {
            let lines = (*value).to_array(0);
            line.write(if lines.leaf_count() == 0 {
                FALL_THROUGH
            } else {
                lines.leaf(0).whole("a line number")?.max(0)
            });
            Ok(())
        })
    }
}

/// Whether `→CONDITION/LINE`, or the same with another primitive, branches; or whether a
/// condition holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_branch_if(
    site: *const Site,
    condition: *const Value,
    primitive: usize,
    kernel: Address,
) -> u64 {
    let mut taken = false;
    // SAFETY: see the module `abi`.
    let status = unsafe {
        attempt(&*site, || {
            let function = Function::with_kernel(TABLE[primitive].primitive, as_kernel(kernel), 0);
            taken = if TABLE[primitive].primitive == Primitive::Condition {
                general::monadic(function, &*condition)?
                    .scalar()
                    .is_some_and(|truth| truth.boolean().is_ok_and(|truth| truth))
            } else {
                general::dyadic(function, Pairing::Scalar, &*condition, &Value::Int(1))?.to_array(0).leaf_count() > 0
            };
            Ok(())
        })
    };
    if taken { TAKEN } else { status }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_set(site: *const Site, setting: Setting, value: *const Value) -> u64 {
    // SAFETY: see the module `abi`. The value is copied, as it may be the setting's own slot.
    unsafe {
        attempt(&*site, || {
            let array = (*value).to_array(0);
            if array.leaf_count() != 1 {
                crate::fail!(Domain, "{} must be one number, not {}", setting.name(), array.leaf_count());
            }
            setting.assign(array.leaf(0))
        })
    }
}

/// Checks the result of a bounded function that was called on simple items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_check_result(site: *const Site, result: *const Value, rank: usize) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe { attempt(&*site, || general::check_result(&*result, Rank::simple(rank))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_raise(site: *const Site, fault: Fault) {
    // SAFETY: see the module `abi`.
    let site = unsafe { &*site };
    let error = match fault {
        Fault::UnsetName => Error::new(ErrorKind::Value, format!("{} has no value", image::quote(site))),
        Fault::NoResult => Error::new(ErrorKind::Value, format!("{} gave no result", image::quote(site))),
        Fault::TooDeep => {
            Error::new(ErrorKind::Limit, "the calls are nested too deeply; does this recursion end?".into())
        }
        Fault::IntoStructure => Error::new(ErrorKind::Syntax, "this branch goes into a control structure".into()),
        Fault::Stop => Error::new(ErrorKind::Stop, String::new()),
        Fault::Halt => halt::requested(),
    };
    raise(site, error);
}

/// Follows a call that returned anything but 0: makes its tail calls, and adds it to an error's stack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_resume(site: *const Site, status: u64, result: *mut Value) -> u64 {
    // SAFETY: see the module `abi`.
    unsafe { if general::resume(status, result) == 0 { 0 } else { raise(&*site, take_pending()) } }
}

/// Empties some adjacent slots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_release(slots: *mut Value, count: usize) {
    // SAFETY: see the module `abi`.
    unsafe { slice::from_raw_parts_mut(slots, count) }.fill_with(|| Value::Unset);
}

/// Replaces what one slot holds by what another does, which is left empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_move(to: *mut Value, from: *mut Value) {
    // The words go one by one, as they were written: a wider load would wait for those stores.
    // SAFETY: see the module `abi`. A value is two words, which are copied whether they are written or not.
    unsafe {
        let words = [0, 1].map(|word| from.cast::<MaybeUninit<u64>>().add(word).read_volatile());
        from.write(Value::Unset);
        *to = std::mem::transmute::<[MaybeUninit<u64>; 2], Value>(words);
    }
}
