//! [`Queue`]: tasks that any thread works on, a step at a time, and whose products are taken in order.
//!
//! A thread takes the earliest task that no other has, so few tasks are under way at once. The
//! threads run ahead only while the products that wait are within a budget. The taker works too
//! whenever its next product is not ready, so it needs no other thread.

use crate::heap::limit::LIMIT;
use crate::language::error::Result;
use crate::process::{halt, threads};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// The bytes that may wait, for each thread, and at most as a share of the heap's limit.
const BUDGET: usize = 12 << 20;
const SHARE: usize = 16;
/// So many products of the first task may wait, whatever the budget.
const ALWAYS_AHEAD: usize = 2;
/// Work is looked for among so many tasks.
const WINDOW: usize = 512;

/// Any product with its bytes, and the tasks that take the place of the one that made it.
pub type Stepped<T> = (Option<(<T as Task>::Product, usize)>, Vec<T>);

pub trait Task: Send + Sized + 'static {
    type Product: Send;

    fn step(self) -> Result<Stepped<Self>>;
}

struct Lane<T: Task> {
    id: usize,
    /// Absent while a thread has it, and once it is done.
    task: Option<T>,
    is_done: bool,
    ready: VecDeque<Result<(T::Product, usize)>>,
}

struct State<T: Task> {
    lanes: VecDeque<Lane<T>>,
    ids: std::ops::RangeFrom<usize>,
    /// Of the products that wait.
    bytes: usize,
    budget: usize,
    /// How many other threads are at work, or have been asked to.
    helpers: usize,
}

impl<T: Task> State<T> {
    fn insert(&mut self, at: usize, tasks: impl Iterator<Item = T>) {
        for (at, task) in (at..).zip(tasks) {
            let id = self.ids.next().expect("there are always more");
            self.lanes.insert(at, Lane { id, task: Some(task), is_done: false, ready: VecDeque::new() });
        }
    }

    /// The places of the tasks that a thread may take.
    fn free(&self) -> impl Iterator<Item = usize> {
        let is_behind = self.lanes.front().is_some_and(|first| first.ready.len() < ALWAYS_AHEAD);
        let reach = if self.bytes < self.budget { WINDOW } else { usize::from(is_behind) };
        self.lanes.iter().take(reach).enumerate().filter(|(_, lane)| lane.task.is_some()).map(|(at, _)| at)
    }

    fn claim(&mut self) -> Option<(usize, T)> {
        let at = self.free().next()?;
        Some((self.lanes[at].id, self.lanes[at].task.take()?))
    }
}

struct Shared<T: Task> {
    state: Mutex<State<T>>,
    has_changed: Condvar,
}

type Locked<'a, T> = MutexGuard<'a, State<T>>;

impl<T: Task> Shared<T> {
    fn lock(&self) -> Locked<'_, T> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks other threads to take the free tasks.
    fn call_helpers(self: &Arc<Self>, state: &mut State<T>) {
        for _ in 0..state.free().take((threads::available() - 1).saturating_sub(state.helpers)).count() {
            let shared = self.clone();
            state.helpers += 1;
            threads::in_the_background(move || {
                let mut state = shared.lock();
                while let Some(claimed) = state.claim() {
                    state = shared.work(state, claimed);
                }
                state.helpers -= 1;
            });
        }
    }

    /// Does one step, without the lock.
    fn work<'a>(&'a self, state: Locked<'a, T>, (id, task): (usize, T)) -> Locked<'a, T> {
        drop(state);
        let outcome = catch_unwind(AssertUnwindSafe(|| task.step())).unwrap_or_else(|_| Err(halt::note_bug()));
        let (product, tasks) =
            outcome.map_or_else(|error| (Some(Err(error)), Vec::new()), |(product, tasks)| (product.map(Ok), tasks));
        let (mut state, mut tasks) = (self.lock(), tasks.into_iter());
        if let Some(at) = state.lanes.iter().position(|lane| lane.id == id) {
            state.bytes += product.iter().flatten().map(|(_, bytes)| bytes).sum::<usize>();
            let lane = &mut state.lanes[at];
            lane.ready.extend(product);
            lane.task = tasks.next();
            lane.is_done = lane.task.is_none();
            state.insert(at + 1, tasks);
        }
        self.has_changed.notify_one();
        state
    }
}

pub struct Queue<T: Task>(Arc<Shared<T>>);

impl<T: Task> Queue<T> {
    pub fn new() -> Self {
        let budget = (BUDGET * threads::available()).min(*LIMIT / SHARE);
        let state = State { lanes: VecDeque::new(), ids: 0.., bytes: 0, budget, helpers: 0 };
        Self(Arc::new(Shared { state: Mutex::new(state), has_changed: Condvar::new() }))
    }

    /// Their products come before all others.
    pub fn put_first(&self, tasks: impl Iterator<Item = T>) {
        self.0.lock().insert(0, tasks);
    }

    pub fn next(&self) -> Result<Option<T::Product>> {
        let mut state = self.0.lock();
        while let Some(first) = state.lanes.front_mut() {
            halt::check()?;
            if let Some(product) = first.ready.pop_front() {
                let (product, bytes) = product?;
                state.bytes -= bytes;
                self.0.call_helpers(&mut state);
                return Ok(Some(product));
            }
            if first.is_done {
                state.lanes.pop_front();
            } else if let Some(claimed) = state.claim() {
                self.0.call_helpers(&mut state);
                state = self.0.work(state, claimed);
            } else {
                state = self.0.has_changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
        Ok(None)
    }
}

impl<T: Task> Drop for Queue<T> {
    fn drop(&mut self) {
        self.0.lock().lanes.clear();
    }
}
