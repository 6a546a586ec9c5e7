//! [`Image`]: a compiled program in memory. Executables, libraries and the REPL all run their code
//! through one.

use super::general::carrier_release;
use super::stack::Floor;
use super::{CPU_SLOT, Program, STACK_LIMIT_SLOT, guarded, take_pending};
use crate::array::Value;
use crate::general::Code;
use crate::general::traps::{self, TEXTS};
use crate::heap;
use crate::language::error::{Error, Result, Site};
use crate::language::report::Texts;
use crate::language::settings;
use crate::process::halt;
use crate::system::output;
use std::collections::BTreeSet;
use std::ptr;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

static GIVE_UPS: AtomicU64 = AtomicU64::new(0);
/// Where the regions start that have given up.
static GIVEN_UP: Mutex<BTreeSet<usize>> = Mutex::new(BTreeSet::new());

/// `place` is where the region starts in the source.
pub fn note_give_up(place: usize) {
    GIVE_UPS.fetch_add(1, Ordering::Relaxed);
    GIVEN_UP.lock().unwrap_or_else(PoisonError::into_inner).insert(place);
}

/// The source text at a site.
pub fn quote(site: &Site) -> &'static str {
    &TEXTS.get().source[site.start as usize..site.end as usize]
}

pub fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty() && value != "0")
}

/// Applies the environment to this thread's heap and to the kernels, or says what is wrong with it.
pub fn prepare() -> std::result::Result<(), String> {
    heap::limit::chosen()?;
    heap::set_stress(is_set("CARRIER_GC_STRESS"));
    crate::dense::set_stress(is_set("CARRIER_DENSE_STRESS"));
    if !is_set("CARRIER_PORTABLE") {
        crate::process::cpu::detect(!is_set("CARRIER_NO_AVX512"));
    }
    Ok(())
}

/// What `CARRIER_STATS` prints.
pub fn statistics() -> String {
    let heap::Statistics { collections, peak, .. } = heap::statistics();
    let (give_ups, jobs, dense) =
        (GIVE_UPS.load(Ordering::Relaxed), crate::process::threads::jobs(), crate::dense::runs());
    let regions = GIVEN_UP.lock().unwrap_or_else(PoisonError::into_inner).len();
    format!(
        "collections: {collections}\npeak heap: {peak} bytes\ngive-ups: {give_ups}\nthreaded jobs: {jobs}\ndense regions: {dense}\nregions that gave up: {regions}\n"
    )
}

pub struct Image {
    top: Code,
    pub globals: *mut Value,
    pub slots: usize,
    pub texts: Texts,
    pub profile: &'static str,
}

impl Image {
    /// # Safety
    /// The three are of one compiled program, which outlives the image.
    pub unsafe fn new(top: Code, globals: *mut Value, program: *const Program) -> Self {
        // SAFETY: the compiler wrote the texts after the record, as UTF-8.
        unsafe {
            let mut next = program.add(1).cast::<u8>();
            let [files, source, functions, profile, origins] = (*program).lengths.map(|len| {
                let text = std::str::from_utf8_unchecked(std::slice::from_raw_parts(next, len as usize));
                next = next.add(text.len());
                text
            });
            let texts = Texts { files, source, functions, origins };
            Self { top, globals, slots: (*program).global_slots as usize, texts, profile }
        }
    }

    /// Runs work that calls the program's code on this thread, and then flushes what it has printed.
    ///
    /// # Safety
    /// No other thread uses the program meanwhile, and this one has the heap that its arrays are in.
    pub unsafe fn enter<T>(&self, Floor(floor): Floor, work: impl FnOnce() -> Result<T>) -> Result<T> {
        TEXTS.set(self.texts);
        // SAFETY: the globals start with the settings, the limit and the level.
        let outer = unsafe {
            self.globals.add(STACK_LIMIT_SLOT).write(Value::Int(floor as i64));
            self.globals.add(CPU_SLOT).write(Value::Int(crate::process::cpu::level().into()));
            settings::install(self.globals.cast())
        };
        let outcome = guarded(work);
        traps::keep_report();
        // SAFETY: they are the slots that this thread had.
        unsafe { settings::install(outer) };
        match (outcome, output::flush().and_then(|()| halt::check())) {
            (Err(error), _) if !error.is_stop() => Err(error),
            (outcome, flushed) => flushed.and(outcome),
        }
    }

    /// # Safety
    /// As for [`Image::enter`].
    pub unsafe fn run_top(&self, floor: Floor) -> Result<()> {
        // SAFETY: the top level takes no arguments.
        unsafe {
            self.enter(floor, || match (self.top)(&mut Value::Unset, ptr::null_mut(), ptr::null_mut()) {
                0 => Ok(()),
                _ => Err(take_pending()),
            })
        }
    }

    /// Empties the globals.
    ///
    /// # Safety
    /// As for [`Image::enter`].
    pub unsafe fn release(&self) {
        // SAFETY: there are that many.
        unsafe { carrier_release(self.globals, self.slots) };
    }

    /// The message for an error of this program.
    pub fn describe(&self, error: &Error) -> String {
        self.texts.describe(error)
    }
}
