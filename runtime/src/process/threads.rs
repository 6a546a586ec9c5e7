//! Work on all cores. The pool starts when a job is first found to be large, so a small program
//! starts no thread. The calling thread always takes part, and no job starts another.

use super::descriptor::{ENDING_SIGNALS, Held};
use crate::language::settings;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};

const MAX_THREADS: usize = 256;

static WANTED: LazyLock<usize> = LazyLock::new(|| {
    let chosen =
        std::env::var("CARRIER_THREADS").ok().and_then(|text| text.trim().parse().ok()).filter(|&count| count > 0);
    chosen.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)).min(MAX_THREADS)
});

/// With the process that started it: after a `fork`, the child has none of its threads. Without a
/// pool, the calling thread does all the work.
static POOL: LazyLock<Option<(ThreadPool, u32)>> = LazyLock::new(|| Some((start_pool()?, std::process::id())));

/// Its threads take no signal that ends the process, so that the caller alone can put one off.
fn start_pool() -> Option<ThreadPool> {
    let _inherited = Held::new(&ENDING_SIGNALS);
    ThreadPoolBuilder::new().num_threads(*WANTED - 1).build().ok()
}

static JOBS: AtomicUsize = AtomicUsize::new(0);
/// How many jobs are in the background, running or waiting.
static BACKLOG: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static IN_A_JOB: Cell<bool> = const { Cell::new(false) };
}

pub fn is_in_a_job() -> bool {
    IN_A_JOB.get()
}

/// How many threads a job would get here.
pub fn available() -> usize {
    if IN_A_JOB.get() { 1 } else { *WANTED }
}

/// How many jobs have been shared among threads.
pub fn jobs() -> usize {
    JOBS.load(Ordering::Relaxed)
}

fn pool() -> Option<&'static ThreadPool> {
    let (pool, owner) = (available() > 1).then(|| POOL.as_ref()).flatten()?;
    (*owner == std::process::id()).then_some(pool)
}

/// Offers work to another thread, which may never get to it. It must not unwind, or use a system variable.
pub fn in_the_background(work: impl FnOnce() + Send + 'static) {
    if let Some(pool) = pool() {
        JOBS.fetch_add(1, Ordering::Relaxed);
        BACKLOG.fetch_add(1, Ordering::Relaxed);
        pool.spawn(|| {
            work();
            BACKLOG.fetch_sub(1, Ordering::Relaxed);
        });
    }
}

/// Runs `work` here and once on each other thread that is free, with the caller's system variables.
pub fn everywhere(work: &(dyn Fn() + Sync)) {
    let Some(pool) = pool() else { return work() };
    JOBS.fetch_add(1, Ordering::Relaxed);
    let slots = settings::share();
    let take_part = || {
        struct Leave;
        impl Drop for Leave {
            fn drop(&mut self) {
                IN_A_JOB.set(false);
            }
        }
        let _leave = Leave;
        IN_A_JOB.set(true);
        // SAFETY: the caller waits for the job, and a job assigns no system variable.
        unsafe { settings::adopt(slots) };
        work();
    };
    pool.in_place_scope(|scope| {
        (BACKLOG.load(Ordering::Relaxed)..pool.current_num_threads()).for_each(|_| scope.spawn(|_| take_part()));
        take_part();
    });
}

/// Does each task on some thread. With `is_large` false, they all run here, in order.
pub fn each<T>(is_large: bool, tasks: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    if !is_large {
        return tasks.for_each(work);
    }
    let tasks = Mutex::new(tasks);
    let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    everywhere(&|| std::iter::from_fn(next).for_each(&work));
}

/// The thread that a value belongs to. To clone it on any other is a bug, and panics.
pub struct Home(*const Cell<bool>);

impl Home {
    #[inline]
    pub fn here() -> Self {
        Self(IN_A_JOB.with(std::ptr::from_ref))
    }

    #[inline]
    pub fn check(&self) {
        assert!(self.0 == Self::here().0, "a value is held on a thread that only borrows it");
    }
}

impl Clone for Home {
    #[inline]
    fn clone(&self) -> Self {
        self.check();
        Self(self.0)
    }
}

/// A pointer through which several threads reach disjoint places.
pub struct Shared<T>(*mut T);

// SAFETY: it gives only raw pointers, and whoever uses one keeps the threads' places apart.
unsafe impl<T> Sync for Shared<T> {}
// SAFETY: as above.
unsafe impl<T> Send for Shared<T> {}

impl<T> Shared<T> {
    pub fn new(pointer: *mut T) -> Self {
        Self(pointer)
    }

    #[inline(always)]
    pub fn at(&self, place: usize) -> *mut T {
        self.0.wrapping_add(place)
    }
}
