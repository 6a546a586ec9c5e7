//! The entry points of a library: loading it, and the frame around each call.
//!
//! A library has one set of variables, one heap and one stack. A call takes the lock, and borrows
//! the heap and the stack for the host's own thread. So calls from several threads take turns, each
//! on all cores, and no thread of ours waits for work that a `fork` would cut off.

use super::exported::{Call, Export, Lookup};
use super::image::{Image, is_set, prepare, statistics};
use super::stack::{Floor, Stack};
use super::{Program, guarded};
use crate::array::Value;
use crate::fail;
use crate::heap::{Loans, Parked};
use crate::language::error::{Error, ErrorKind, Result};
use crate::language::settings;
use crate::process::console::complain;
use crate::process::halt;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Library {
    heap: Parked,
    /// Present once the top level has been started.
    stack: Option<Stack>,
    /// What keeps any call from running.
    failure: Option<Error>,
    /// There has been a `fork` since the last call, and this is the child.
    is_new_child: bool,
}

// SAFETY: a thread uses the heap and the stack only while it holds the lock.
unsafe impl Send for Library {}

static LIBRARY: Mutex<Library> =
    Mutex::new(Library { heap: Parked::new(), stack: None, failure: None, is_new_child: false });

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static HELD_OVER_FORK: Cell<Option<MutexGuard<'static, Library>>> = const { Cell::new(None) };
}

fn lock() -> MutexGuard<'static, Library> {
    LIBRARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A child process must not start with the lock in the hands of a thread that it does not have.
extern "C" fn before_fork() {
    HELD_OVER_FORK.set(Some(lock()));
}

extern "C" fn in_parent() {
    HELD_OVER_FORK.take();
}

extern "C" fn in_child() {
    if let Some(mut library) = HELD_OVER_FORK.take() {
        library.is_new_child = true;
    }
}

extern "C" fn print_statistics() {
    if let Ok(mut library) = LIBRARY.try_lock() {
        // SAFETY: it only reads counters.
        complain(&unsafe { library.heap.enter(statistics) });
    }
}

impl Library {
    /// # Safety
    /// The work uses only the library's arrays, and leaves them in the library.
    unsafe fn run(&mut self, work: impl FnOnce(Floor) -> Result<()>) -> Result<()> {
        let stack = self.stack.as_mut().expect("the library has a stack");
        // SAFETY: see above. The stack catches what unwinds.
        unsafe { self.heap.enter(|| stack.run(work)) }
    }

    /// Runs the top level, the first time.
    unsafe fn load(&mut self, image: &Image) -> Result<()> {
        if self.stack.is_none() {
            self.stack = Some(Stack::new()?);
            // SAFETY: the library is never unloaded, so the handlers stay.
            unsafe {
                libc::pthread_atfork(Some(before_fork), Some(in_parent), Some(in_child));
                if is_set("CARRIER_STATS") {
                    libc::atexit(print_statistics);
                }
            }
            // SAFETY: this thread has the lock and the heap, and the top level's arrays stay in the globals.
            let outcome = unsafe {
                self.run(|floor| match prepare() {
                    Ok(()) => image.run_top(floor),
                    Err(fault) => fail!(Domain, "{fault}"),
                })
            };
            self.failure = outcome.err();
        }
        self.failure.clone().map_or_else(halt::check, Err)
    }

    unsafe fn call(&mut self, image: &Image, lookup: Lookup, export: *const Export, call: &Call) -> Result<()> {
        let (mut loans, is_new_child) = (Loans::default(), std::mem::take(&mut self.is_new_child));
        // SAFETY: this thread has the lock and the heap, and the loans end before the call does.
        unsafe {
            let outcome = self.run(|floor| {
                let result = image.enter(floor, || {
                    if is_new_child {
                        settings::part_from_parent();
                    }
                    Export::call(export, lookup, image.globals, call, &mut loans)
                })?;
                call.deliver(result)
            });
            self.failure = self
                .run(|_| {
                    loans.end();
                    Ok(())
                })
                .err();
            outcome
        }
    }
}

/// Loads the library, and then makes the call unless `export` is null. Gives the status.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_call(
    lookup: Option<Lookup>,
    globals: *mut Value,
    program: *const Program,
    export: *const Export,
    call: *const Call,
) -> u64 {
    let lookup = lookup.expect("a library has functions");
    // SAFETY: see the module `abi`. The top level is the first function, and the host keeps to the header.
    let (image, outcome) = unsafe {
        let image = Image::new(lookup(0), globals, program);
        let outcome = guarded(|| {
            let mut library = lock();
            library.load(&image)?;
            if export.is_null() { Ok(()) } else { library.call(&image, lookup, export, &*call) }
        });
        (image, outcome)
    };
    let Err(mut error) = outcome else { return 0 };
    if error.is_stop() {
        (error.0.kind, error.0.facts) = (ErrorKind::Signal, "a library cannot end its host's program".into());
    }
    let text = CString::new(image.describe(&error).trim_end().replace('\0', " ")).unwrap_or_default();
    // A thread that is ending has no place for the text.
    let _ = LAST_ERROR.try_with(|last| last.replace(text));
    error.0.kind.status().into()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
