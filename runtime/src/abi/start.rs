//! The start and the end of an executable.

use super::Program;
use super::image::{Image, is_set, prepare, statistics};
use super::stack::Stack;
use crate::array::Value;
use crate::general::Code;
use crate::heap;
use crate::language::error::{Result, USAGE_STATUS};
use crate::process::console::complain;
use crate::process::{descriptor, profile};
use crate::system::{environment, output, paths};
use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;

/// A program that is run through a descriptor, as by `carrier run`, would have its number for a name.
///
/// # Safety
/// `path` is a C string.
unsafe fn name_process(path: *const c_char) {
    // SAFETY: see above. What the system was asked to run is one too, and the end of one is one.
    unsafe {
        let executed = libc::getauxval(libc::AT_EXECFN) as *const c_char;
        if !executed.is_null() && CStr::from_ptr(executed).to_bytes().starts_with(b"/proc/self/fd/") {
            let folder = CStr::from_ptr(path).to_bytes().iter().rposition(|&byte| byte == b'/');
            libc::prctl(libc::PR_SET_NAME, path.add(folder.map_or(0, |end| end + 1)));
        }
    }
}

unsafe fn run(image: &Image) -> Result<()> {
    Stack::new()?.run(|floor| {
        // SAFETY: the program is the process's own, and runs once.
        unsafe {
            if !image.profile.is_empty() {
                profile::start(image.globals.cast(), image.slots, super::MARK_SLOT);
            }
            let outcome = image.run_top(floor);
            if is_set("CARRIER_GC_STRESS") && image.profile.is_empty() {
                image.release();
                assert_eq!(heap::statistics().live_arrays, 0, "heap audit: arrays outlive the program");
            }
            outcome
        }
    })
}

/// The body of an executable's `main`. Gives the exit status.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_start(
    count: usize,
    arguments: *const *const c_char,
    top: Option<Code>,
    globals: *mut Value,
    program: *const Program,
) -> i64 {
    descriptor::own_the_process();
    // SAFETY: see the module `abi`. The first two parameters are those of C's `main`, whose count has 32 bits.
    let image = unsafe {
        // Another arena would reserve address space that `ulimit -v` may not have.
        #[cfg(target_env = "gnu")]
        libc::mallopt(libc::M_ARENA_MAX, 1);
        if count as u32 > 0 {
            name_process(*arguments);
        }
        let argument = |n| paths::to_text(OsStr::from_bytes(CStr::from_ptr(*arguments.add(n)).to_bytes()));
        environment::ARGUMENTS.set((1..count as u32 as usize).map(argument).collect());
        Image::new(top.expect("a top level"), globals, program)
    };
    if let Err(fault) = prepare() {
        complain(&format!("error: {fault}\n"));
        return USAGE_STATUS.into();
    }
    // SAFETY: as above.
    let error = unsafe { run(&image) }.err().filter(|error| !error.is_stop()).map(crate::batches::relocate);
    error.iter().for_each(|error| complain(&image.describe(error)));
    complain(&profile::report(image.profile, image.texts.source));
    if is_set("CARRIER_STATS") {
        complain(&statistics());
    }
    if let Some(error) = error {
        return error.0.kind.status().into();
    }
    output::end_if_unread();
    environment::EXIT_STATUS.get().unwrap_or(0).into()
}
