//! Threads as an optimisation: when the system refuses one, the work still gets done.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::{self, Scope};

use super::allocator;
use super::os;
use crate::tuning::Tuning;

/// More would only queue for the shared tables.
const MOST_THREADS: usize = 256;

/// The most threads to use, if the user said.
#[derive(Clone, Copy)]
pub struct Threads {
    asked: Option<NonZero<usize>>,
    rows_per_thread: usize,
}

impl Threads {
    pub const ONE: Self = Self::new(NonZero::new(1), &Tuning::DEFAULT);

    pub const fn new(asked: Option<NonZero<usize>>, tuning: &Tuning) -> Self {
        Self {
            asked,
            rows_per_thread: tuning.rows_per_thread,
        }
    }

    /// Asking the system reads several files, so tiny inputs never call this.
    pub fn most(self) -> usize {
        self.asked
            .or_else(|| thread::available_parallelism().ok())
            .map_or(1, |most| most.get().min(MOST_THREADS))
    }

    /// How many threads are worth starting for this many rows.
    pub fn for_rows(self, rows: usize) -> usize {
        match rows / self.rows_per_thread {
            0 | 1 => 1,
            shares => shares.min(self.most()),
        }
    }
}

/// Starts `work` on a new thread, and says whether that was possible.
pub fn spawn<'s>(scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> bool {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(os::spare_address_space);
    // Linux often queues a new thread behind its parent, and takes 10 ms or more to find it an idle
    // core. So the parent gives way, and the thread moves itself.
    let parents = os::core();
    let work = move || {
        if let Some(core) = os::core().filter(|&core| Some(core) == parents) {
            os::leave_core(core);
        }
        work();
    };
    let has_started =
        allocator::has_room() && thread::Builder::new().spawn_scoped(scope, work).is_ok();
    if parents.is_some() {
        thread::yield_now();
    }
    has_started
}

/// Hands each job to whichever of `threads` threads is free, this one included.
pub fn for_each<J>(threads: usize, jobs: impl Iterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    let jobs = Mutex::new(jobs);
    let next = || lock(&jobs).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for _ in 1..threads {
            spawn(scope, drain);
        }
        drain();
    });
}

/// A panic ends the process, so a poisoned lock needs no handling of its own.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a lock that is usually free again sooner than a sleeping thread could be woken.
pub fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let attempt = |_| mutex.try_lock().inspect_err(|_| thread::yield_now()).ok();
    (0..200).find_map(attempt).unwrap_or_else(|| lock(mutex))
}

pub fn into_inner<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}
