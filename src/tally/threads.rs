//! The threads. Each reads a chunk, then counts it while the others read, so reading and
//! decompression overlap with counting, for files and pipes alike.

use std::sync::{Arc, Mutex};
use std::thread;

use super::counter::Counter;
use super::{Measure, Tally};
use crate::input::{Chunk, ReadCursor, Reader};
use crate::line::{Observations, Rules};
use crate::sys::parallel::{self, Threads, lock};

/// How many chunks' worth of input earn one more thread.
const CHUNKS_PER_THREAD: u64 = 2;

/// A count in progress.
pub struct ParallelCount<'a, M: Measure> {
    tally: Tally<'a, M::Value>,
    /// Each is locked only while its thread counts, never while it waits for input.
    counters: Mutex<Vec<Arc<Mutex<Counter<M>>>>>,
    /// What the threads that are done have noticed.
    noticed: Mutex<Observations>,
    measure: M,
}

impl<'a, M: Measure> ParallelCount<'a, M> {
    pub fn new(measure: M, tally: Tally<'a, M::Value>) -> Self {
        Self {
            tally,
            counters: Mutex::default(),
            noticed: Mutex::default(),
            measure,
        }
    }

    /// Counts until the reader ends or pauses. Threads start as the input proves long and fast, so
    /// a tiny one gets none, and neither does a slow writer.
    pub fn count(&self, reader: &Reader<'_>, rules: &Rules, threads: Threads) {
        let share = CHUNKS_PER_THREAD * reader.settings.tuning.chunk_bytes as u64;
        let earlier = reader.prompt_bytes();
        thread::scope(|scope| {
            let (mut started, mut most) = (1, None);
            self.work(reader, rules, &mut |bytes| {
                while started <= (bytes - earlier) / share
                    && started < *most.get_or_insert_with(|| threads.most() as u64)
                {
                    parallel::spawn(scope, || self.work(reader, rules, &mut |_| {}));
                    started += 1;
                }
            });
        });
    }

    /// A copy of the tally so far.
    pub fn snapshot(&self) -> Tally<'a, M::Value> {
        for counter in lock(&self.counters).iter() {
            lock(counter).flush(&self.tally);
        }
        self.tally.snapshot()
    }

    /// The tally. The threads' notes go to `noticed`.
    pub fn finish(self, noticed: &mut Observations) -> Tally<'a, M::Value> {
        noticed.conclude(&lock(&self.noticed));
        self.tally
    }

    /// Counts chunks until there are none. `on_read` hears how many bytes have come promptly.
    fn work(&self, reader: &Reader<'_>, rules: &Rules, on_read: &mut dyn FnMut(u64)) {
        let counter = Arc::new(Mutex::new(Counter::new(
            rules.clone(),
            self.measure.clone(),
        )));
        lock(&self.counters).push(Arc::clone(&counter));
        let (mut chunk, mut cursor) = (Chunk::new(reader.settings), ReadCursor::default());
        while self.tally.budget.check().is_ok() && reader.fill(&mut cursor, &mut chunk) {
            on_read(reader.prompt_bytes());
            lock(&counter).count(&mut chunk, &self.tally);
        }
        lock(&counter).flush(&self.tally);
        lock(&self.noticed).merge(lock(&counter).noticed());
        lock(&self.noticed).notes.merge(&cursor.notes);
        lock(&self.counters).retain(|other| !Arc::ptr_eq(other, &counter));
    }
}
