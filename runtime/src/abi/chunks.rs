//! Runs a fused loop in chunks, on all cores if it turns out to be long.
//!
//! The loop starts on the calling thread, writing straight to its sinks, and is timed. If much is
//! left, each thread takes the next chunk, writes it to sinks of its own, and appends those in the
//! chunks' order. A chunk's items do not depend on its bounds, so the result has the same bits for
//! any number of threads.

use super::{FAILED, Sink, guarded};
use crate::process::threads::{self, Shared};
use std::slice;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Condvar, LazyLock, Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

/// The loop over `count` items from `start`. It appends to the sinks, and returns 0 unless it fails.
pub type Chunk = unsafe extern "C" fn(captured: *const u64, start: usize, count: usize, sinks: *mut Sink) -> u64;

/// How long a chunk should take: long enough to repay waking a thread, short enough to stay in the cache.
const CHUNK_TIME: Duration = Duration::from_micros(100);
/// A loop with less than this many chunks left stays on one thread.
const FEWEST_CHUNKS: usize = 8;

/// For tests: every loop that can goes to the threads.
static STRESS: LazyLock<bool> = LazyLock::new(|| super::image::is_set("CARRIER_THREAD_STRESS"));

/// The sinks hold offsets, but for the last, which holds leaves of `width` bytes. `fewest` items
/// are too few to be worth timing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn carrier_in_chunks(
    chunk: Option<Chunk>,
    captured: *const u64,
    count: usize,
    fewest: usize,
    sinks: *mut Sink,
    levels: usize,
    width: usize,
) -> u64 {
    let chunk = chunk.expect("a loop");
    // SAFETY: see the module `abi`.
    let run = |start, count| unsafe { chunk(captured, start, count, sinks) };
    if (count < fewest && !*STRESS) || threads::available() == 1 {
        return run(0, count);
    }
    let (mut done, mut size, mut is_long) = (0, if *STRESS { count } else { fewest / 4 }, *STRESS);
    while !is_long {
        let (clock, now) = (Instant::now(), size.min(count - done));
        let status = run(done, now);
        done += now;
        if status != 0 || done == count {
            return status;
        }
        let took = clock.elapsed();
        if took < CHUNK_TIME / 2 {
            size = size.saturating_mul(if took < CHUNK_TIME / 16 { 8 } else { 2 });
        } else {
            is_long = (count - done) / size >= FEWEST_CHUNKS || (took > 4 * CHUNK_TIME && count - done > size);
        }
    }
    let job = Job {
        chunk,
        captured: Shared::new(captured.cast_mut()),
        items: done..count,
        // Later items may cost more, so the last chunk must stay a small share.
        size: size.min((count - done) / (FEWEST_CHUNKS * threads::available())).max(1),
        sinks: Shared::new(sinks),
        levels,
        width,
        claimed: AtomicUsize::new(0),
        turn: (Mutex::new(0), Condvar::new()),
        moving: RwLock::new(()),
        status: AtomicU64::new(0),
    };
    threads::everywhere(&|| job.take_part());
    job.status.into_inner()
}

struct Job {
    chunk: Chunk,
    captured: Shared<u64>,
    items: std::ops::Range<usize>,
    size: usize,
    sinks: Shared<Sink>,
    levels: usize,
    width: usize,
    claimed: AtomicUsize,
    /// The chunk that may append next. Its thread alone touches the result's sinks.
    turn: (Mutex<usize>, Condvar),
    /// Read while a thread copies into the result, and written while the result grows.
    moving: RwLock<()>,
    /// That of the first chunk that fails.
    status: AtomicU64,
}

impl Job {
    fn width(&self, level: usize) -> usize {
        if level + 1 == self.levels { self.width } else { size_of::<usize>() }
    }

    fn take_part(&self) {
        let mut own: Vec<Sink> = (0..self.levels).map(|_| Sink::new()).collect();
        loop {
            let number = self.claimed.fetch_add(1, Ordering::Relaxed);
            let start = self.items.start.saturating_add(number.saturating_mul(self.size));
            if start >= self.items.end {
                break;
            }
            let failed = self.status.load(Ordering::Relaxed) != 0;
            // SAFETY: the chunk reads only what the waiting caller holds, and writes only `own`.
            let status = if failed {
                FAILED
            } else {
                guarded(|| Ok(unsafe { self.compute(start, &mut own) })).unwrap_or(FAILED)
            };
            // SAFETY: `own` holds the chunk's nodes.
            if !unsafe { self.append(number, status, &own) } {
                break;
            }
        }
        crate::kernels::search::lookup::forget();
        // SAFETY: the sinks are done with.
        own.iter_mut().for_each(|sink| drop(unsafe { sink.take(0) }));
    }

    unsafe fn compute(&self, start: usize, own: &mut [Sink]) -> u64 {
        // SAFETY: a sink with room for more than no elements has room for the first offset.
        unsafe {
            for (level, sink) in own.iter_mut().enumerate() {
                if sink.capacity == 0 {
                    sink.grow(0, 0, self.width(level), 0);
                }
                sink.count = 0;
            }
            (self.chunk)(self.captured.at(0), start, self.size.min(self.items.end - start), own.as_mut_ptr())
        }
    }

    /// Waits for the chunk's turn, claims room in the result, and then copies. Says whether to go on.
    unsafe fn append(&self, number: usize, status: u64, own: &[Sink]) -> bool {
        let lock = || self.turn.0.lock().unwrap_or_else(PoisonError::into_inner);
        // The chunk before is usually about to end, and sleeping costs more than that.
        let clock = Instant::now();
        while *lock() != number && clock.elapsed() < 2 * CHUNK_TIME {
            std::thread::yield_now();
        }
        let mut turn = self.turn.1.wait_while(lock(), |turn| *turn != number).unwrap_or_else(PoisonError::into_inner);
        let status = match self.status.load(Ordering::Relaxed) {
            // SAFETY: it is this thread's turn.
            0 if status == 0 => guarded(|| Ok(unsafe { self.claim(own) })).map_err(|_| FAILED),
            0 => Err(status),
            earlier => Err(earlier),
        };
        self.status.store(status.as_ref().err().copied().unwrap_or(0), Ordering::Relaxed);
        let _reading = self.moving.read().unwrap_or_else(PoisonError::into_inner);
        *turn += 1;
        drop(turn);
        self.turn.1.notify_all();
        let Ok(places) = status else { return false };
        for (level, (from, &(data, before))) in own.iter().zip(&places).enumerate() {
            // SAFETY: the claimed range is this thread's, and nothing moves while it reads the lock.
            unsafe {
                let Some(&(_, shift)) = places.get(level + 1) else {
                    data.add(before * self.width).copy_from_nonoverlapping(from.data, from.count * self.width);
                    continue;
                };
                let ends = slice::from_raw_parts(from.data.cast::<usize>().add(1), from.count);
                ends.iter()
                    .enumerate()
                    .for_each(|(node, end)| data.cast::<usize>().add(before + 1 + node).write(end + shift));
            }
        }
        true
    }

    /// For each level: the result's data, and how many nodes come before the chunk's.
    unsafe fn claim(&self, own: &[Sink]) -> Vec<(*mut u8, usize)> {
        let claim = |(level, from): (usize, &Sink)| {
            // SAFETY: the caller has the turn, and no copy is under way while the result grows.
            unsafe {
                let sink = &mut *self.sinks.at(level);
                let before = sink.count;
                sink.count += from.count;
                if sink.count >= sink.capacity {
                    let _growing = self.moving.write().unwrap_or_else(PoisonError::into_inner);
                    sink.grow(before + usize::from(level + 1 < self.levels), sink.count, self.width(level), sink.tag());
                }
                (sink.data, before)
            }
        };
        own.iter().enumerate().map(claim).collect()
    }
}
