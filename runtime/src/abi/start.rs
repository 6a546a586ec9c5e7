//! The start and the end of an executable: its environment, its stack, its error and its statistics.

use super::general::carrier_release;
use super::{FAILED, Program, STACK_LIMIT_SLOT, Site, take_pending};
use crate::error::{Error, ErrorKind};
use crate::forms::Code;
use crate::io::{files, output, process};
use crate::report::{Files, Mark, render};
use crate::value::Value;
use crate::{heap, kernels, settings};
use std::ffi::{CStr, c_char};
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

const STACK: usize = 512 << 20;
/// What the deepest call leaves for its own frame and for the kernels.
const STACK_RESERVE: usize = 2 << 20;
/// The exit status after a fault in Carrier itself.
const BUG: i32 = 70;
const USAGE: i64 = 2;

struct Texts {
    files: &'static str,
    source: &'static str,
    functions: &'static str,
}

static TEXTS: OnceLock<Texts> = OnceLock::new();
static GIVE_UPS: AtomicU64 = AtomicU64::new(0);

pub fn note_give_up() {
    GIVE_UPS.fetch_add(1, Ordering::Relaxed);
}

/// The source text at a site.
pub fn quote(site: &Site) -> &'static str {
    TEXTS.get().map_or("", |texts| &texts.source[site.start as usize..site.end as usize])
}

fn complain(message: &str) {
    // With standard error gone, the exit status is all that can be said.
    let _ = std::io::stderr().write_all(message.as_bytes());
}

pub fn report_bug() -> ! {
    let _ = output::flush();
    complain("This is a bug in Carrier's runtime, not in your program. Please report it, with the program.\n");
    std::process::exit(BUG)
}

fn report(error: &Error) {
    let texts = TEXTS.get().expect("the program has started");
    let names: Vec<&str> = texts.functions.split('\n').collect();
    let mark = |site: &Site| Mark {
        bytes: site.start as usize..site.end as usize,
        function: (site.function > 0).then(|| names[site.function as usize]),
    };
    let marks: Vec<Mark> = error.0.trace.iter().map(mark).collect();
    let start = |file: &'static str| file.split_once(' ').and_then(|(start, path)| Some((start.parse().ok()?, path)));
    let files = Files { text: texts.source, starts: texts.files.split('\0').filter_map(start).collect() };
    complain(&render(&error.0.kind, &error.0.facts, &files, &marks));
}

pub fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty() && value != "0")
}

/// Runs the top level on the current thread, which has `stack` bytes of stack.
unsafe fn run(top: Code, globals: *mut Value, slots: usize, stack: usize) -> i64 {
    let stress = is_set("CARRIER_GC_STRESS");
    heap::set_stress(stress);
    let mut result = Value::Unset;
    // SAFETY: the globals are the executable's own, and the top level takes no arguments.
    let failed = unsafe {
        settings::install(globals);
        let limit = (&raw const result).addr() - stack + STACK_RESERVE;
        globals.add(STACK_LIMIT_SLOT).write(Value::Int(limit as i64));
        top(&mut result, std::ptr::null_mut(), std::ptr::null_mut()) != 0
    };
    let errors = [failed.then(take_pending), output::flush().err()];
    let error = errors.into_iter().flatten().find(|error| error.0.kind != ErrorKind::Stop).inspect(report);
    if stress {
        // SAFETY: the program has ended.
        unsafe { carrier_release(globals, slots) };
        assert_eq!(heap::statistics().live_arrays, 0, "heap audit: arrays outlive the program");
    }
    if is_set("CARRIER_STATS") {
        let heap::Statistics { collections, peak, .. } = heap::statistics();
        let (give_ups, jobs) = (GIVE_UPS.load(Ordering::Relaxed), crate::threads::jobs());
        complain(&format!(
            "collections: {collections}\npeak heap: {peak} bytes\ngive-ups: {give_ups}\nthreaded jobs: {jobs}\n"
        ));
    }
    if error.is_some() { FAILED as i64 } else { process::EXIT_STATUS.get().into() }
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
    // SAFETY: see the module `abi`. The first two parameters are those of C's `main`, whose count
    // has 32 bits, and the compiler wrote the texts as UTF-8.
    let (arguments, slots) = unsafe {
        let mut next = program.add(1).cast::<u8>();
        let [files, source, functions] = (*program).lengths.map(|len| {
            let text = std::str::from_utf8_unchecked(std::slice::from_raw_parts(next, len as usize));
            next = next.add(text.len());
            text
        });
        TEXTS.get_or_init(|| Texts { files, source, functions });
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        // Another arena would reserve address space that `ulimit -v` may not have.
        #[cfg(target_env = "gnu")]
        libc::mallopt(libc::M_ARENA_MAX, 1);
        let argument = |n| CStr::from_ptr(*arguments.add(n)).to_string_lossy().into_owned();
        ((1..count as u32 as usize).map(argument).collect::<Vec<_>>(), (*program).global_slots as usize)
    };
    if let Err(fault) = heap::limit::chosen() {
        complain(&format!("error: {fault}\n"));
        return USAGE;
    }
    // SAFETY: no handler is installed. A write past `ulimit -f` then fails as any other does.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    if !is_set("CARRIER_PORTABLE") {
        kernels::cpu::detect();
    }
    let (top, globals) = (top.expect("a top level"), globals.expose_provenance());
    let mut stack = STACK.min(address_space() / 4).max(2 * STACK_RESERVE);
    loop {
        let arguments = arguments.clone();
        let thread = std::thread::Builder::new().stack_size(stack).spawn(move || {
            process::ARGUMENTS.set(arguments);
            // SAFETY: only this thread touches the globals.
            unsafe { run(top, std::ptr::with_exposed_provenance_mut(globals), slots, stack) }
        });
        match thread {
            Ok(thread) => return thread.join().unwrap_or_else(|_| report_bug()),
            Err(_) if stack >= 4 * STACK_RESERVE => stack /= 2,
            Err(error) => {
                complain(&format!("{}: cannot make a stack: {}\n", ErrorKind::WsFull, files::reason(&error)));
                return FAILED as i64;
            }
        }
    }
}

fn address_space() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the call writes only to `limit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur as usize
}
