//! Helpers for threads and locks. Threads are only an optimisation: if the system refuses to start
//! one, the work still gets done.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::{self, Scope};

use super::{allocator, os};
use crate::tuning::Tuning;

/// The most threads that are ever started. More would only queue for the shared tables.
const MOST_THREADS: usize = 256;
/// How many times a briefly held lock is tried before the thread sleeps on it. The limit keeps a
/// long wait from using up a core.
const LOCK_ATTEMPTS: usize = 200;

/// Decides how many threads to use.
#[derive(Clone, Copy)]
pub struct Threads {
    /// The limit that the user gave with `-j`.
    limit: Option<NonZero<usize>>,
    rows_per_thread: usize,
}

impl Threads {
    pub const ONE: Self = Self::new(NonZero::new(1), &Tuning::DEFAULT);

    pub const fn new(limit: Option<NonZero<usize>>, tuning: &Tuning) -> Self {
        Self {
            limit,
            rows_per_thread: tuning.rows_per_thread,
        }
    }

    /// The most threads to use. Asking the system reads several files, so this is best not called
    /// for a tiny input.
    pub fn most(self) -> usize {
        self.limit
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
    PREPARED.call_once(os::limit_malloc_arenas);
    // Linux often queues a new thread behind its parent, and takes 10 ms or more to find it an idle
    // core. So the parent gives way, and the thread moves itself.
    let parent_core = os::current_core();
    let work = move || {
        if let Some(core) = os::current_core().filter(|&core| Some(core) == parent_core) {
            os::leave_core(core);
        }
        work();
    };
    let has_started = allocator::has_room_for_thread()
        && thread::Builder::new().spawn_scoped(scope, work).is_ok();
    if parent_core.is_some() {
        thread::yield_now();
    }
    has_started
}

/// Hands each job to whichever of `threads` threads is free, this one included.
pub fn for_each<J>(threads: usize, jobs: impl Iterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    share(threads, jobs, |jobs| jobs.for_each(&work));
}

/// The same, for work that keeps something from one job to the next. It is called once on each
/// thread, with the jobs that fall to that thread.
pub fn share<J>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(&mut dyn Iterator<Item = J>) + Sync,
) {
    let jobs = Mutex::new(jobs);
    let drain = || work(&mut std::iter::from_fn(|| lock(&jobs).next()));
    thread::scope(|scope| {
        for _ in 1..threads {
            spawn(scope, drain);
        }
        drain();
    });
}

/// Locks a mutex. A panic ends the process, so a poisoned lock needs no handling of its own.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Locks a mutex that is usually free again sooner than a sleeping thread could be woken. It tries
/// for a while before it sleeps.
pub fn spin_then_lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let attempt = |_| mutex.try_lock().inspect_err(|_| thread::yield_now()).ok();
    (0..LOCK_ATTEMPTS)
        .find_map(attempt)
        .unwrap_or_else(|| lock(mutex))
}

/// Takes the value out of a mutex. Like [`lock`], it ignores poisoning.
pub fn into_inner<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}
