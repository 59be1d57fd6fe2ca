//! The threads that count. Each reads a chunk, and then counts it while the others read. So reading
//! and decompression overlap with counting, for files and pipes alike.

use std::sync::{Arc, Mutex};
use std::thread;

use super::counter::{ChunkCounter, KeyCounter};
use super::measure::Measure;
use super::saved_row::SavedRow;
use super::shared::Tally;
use crate::input::{Chunk, ReadCursor, Reader};
use crate::pipeline::{Observations, Plan};
use crate::sys::parallel::{self, Threads, lock};

/// How many chunks of input earn one more thread. A small input is counted before a second thread
/// could start.
const CHUNKS_PER_THREAD: u64 = 2;

/// A tally that is being filled, and the threads that fill it.
pub struct ParallelCount<'a, M: Measure> {
    plan: &'a Plan,
    measure: M,
    tally: Tally<'a, M::Value>,
    /// Each thread's counter is here so that the live view can empty its caches. A counter is
    /// locked only while its thread counts, and never while that waits for input.
    counters: Mutex<Vec<Arc<Mutex<ChunkCounter<'a, M>>>>>,
    /// What the threads that have finished observed.
    observed: Mutex<Observations>,
}

impl<'a, M: Measure> ParallelCount<'a, M> {
    pub fn new(plan: &'a Plan, measure: M, tally: Tally<'a, M::Value>) -> Self {
        Self {
            plan,
            measure,
            tally,
            counters: Mutex::default(),
            observed: Mutex::default(),
        }
    }

    /// Counts until the reader ends or pauses. More threads start as the input proves long and
    /// fast, so a tiny input gets none, and neither does a slow writer.
    pub fn count_logs(&self, reader: &Reader<'_>, threads: Threads) {
        let bytes_per_thread = CHUNKS_PER_THREAD * self.plan.tuning.chunk_bytes as u64;
        let bytes_before = reader.bytes_read_without_waiting();
        thread::scope(|scope| {
            let mut started = 1;
            let mut most = None;
            self.count_chunks(reader, &mut || {
                let earned =
                    (reader.bytes_read_without_waiting() - bytes_before) / bytes_per_thread;
                while started <= earned
                    && started < *most.get_or_insert_with(|| threads.most() as u64)
                {
                    parallel::spawn(scope, || self.count_chunks(reader, &mut || {}));
                    started += 1;
                }
            });
        });
    }

    /// Counts the rows of saved tallies, on this thread. `load` must pass
    /// each row to the function that it is given.
    pub fn count_saved<T>(&self, load: impl FnOnce(&mut dyn FnMut(SavedRow<'_>)) -> T) -> T {
        let mut counter = KeyCounter::new(self.plan, self.measure.clone(), &self.tally);
        let result = load(&mut |row| counter.count_saved_row(row, &self.tally));
        counter.flush(&self.tally);
        lock(&self.observed).merge(&counter.pipeline.observed);
        result
    }

    /// A copy of the tally so far.
    pub fn snapshot(&self) -> Tally<'a, M::Value> {
        for counter in lock(&self.counters).iter() {
            lock(counter).flush(&self.tally);
        }
        self.tally.snapshot()
    }

    /// The whole tally, and all that was observed about its lines.
    pub fn finish(self) -> (Tally<'a, M::Value>, Observations) {
        let mut observed = parallel::into_inner(self.observed);
        observed.finish_inputs();
        (self.tally, observed)
    }

    /// One thread's work: it counts chunks until there are none, and calls `after_read` for each.
    fn count_chunks(&self, reader: &Reader<'_>, after_read: &mut dyn FnMut()) {
        let counter = Arc::new(Mutex::new(ChunkCounter::new(
            self.plan,
            self.measure.clone(),
            &self.tally,
        )));
        lock(&self.counters).push(Arc::clone(&counter));

        let mut chunk = Chunk::new(reader.settings);
        let mut cursor = ReadCursor::default();
        while self.tally.budget.check().is_ok() && reader.fill(&mut cursor, &mut chunk) {
            after_read();
            lock(&counter).count(&mut chunk, &self.tally);
        }
        lock(&counter).flush(&self.tally);

        lock(&self.counters).retain(|other| !Arc::ptr_eq(other, &counter));
        let mut observed = lock(&self.observed);
        observed.merge(&lock(&counter).keys.pipeline.observed);
        observed.notes.merge(&cursor.notes);
    }
}
