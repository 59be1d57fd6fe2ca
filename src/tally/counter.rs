//! One thread's passes over a chunk, from its lines to the shared tally.

use std::iter::once;
use std::ops::Range;

use super::local::{LargeCache, SmallCache};
use super::saved_row::{SavedAmount, SavedRow};
use super::store::Store;
use crate::input::Chunk;
use crate::line::{Plan, WeighedKeys, Worker};
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;
use crate::tuning::tally::{LINES_PER_CACHE_PASS, LINES_PER_PASS, LONGEST_CACHED_LINE};

/// The passes that deal with whole lines. They merge equal ones, and hand the rest to `keys`.
pub struct ChunkCounter<'p, S: Store> {
    repeated_lines: SmallCache<u64>,
    /// This is used when more short lines repeat than the small cache can hold.
    many_repeated_lines: LargeCache,
    /// The lines that those caches have passed on, and how often each was seen.
    passed_on: KeyList<u64>,
    pub keys: KeyCounter<'p, S>,
}

impl<'p, S: Store> ChunkCounter<'p, S> {
    pub fn new(plan: &'p Plan, store: &S) -> Self {
        Self {
            repeated_lines: SmallCache::new(plan.tuning, FastPath::RepeatedLines),
            many_repeated_lines: LargeCache::new(plan.tuning, S::LARGE_CACHE_BYTES),
            passed_on: KeyList::default(),
            keys: KeyCounter::new(plan, store),
        }
    }

    pub fn count(&mut self, chunk: &mut Chunk, store: &S) {
        let observed = &mut self.keys.worker.observed;
        chunk.split(&mut observed.notes);
        observed.record_filtered_out(chunk.prefiltered_lines);
        if self
            .keys
            .worker
            .is_new_input(chunk.input, chunk.columns.as_ref())
        {
            self.empty_line_caches(store);
            self.keys
                .worker
                .start_input(chunk.input, chunk.columns.as_ref());
        }
        self.keys
            .worker
            .look_for_total(chunk.offset, chunk.lines_backwards());
        if chunk.has_slow_writer {
            // While this thread slept, other programs had the core's cache.
            self.repeated_lines.warm_up(chunk.lines().len());
            S::warm_up(&self.keys.inlet, chunk.lines().len());
        }
        let is_counted = self.keys.worker.has_nothing_to_do()
            && store.add_whole_lines(&mut self.keys.inlet, chunk);
        if !is_counted {
            let count = chunk.lines().len();
            for first in (0..count).step_by(LINES_PER_CACHE_PASS) {
                self.count_lines(chunk, first..count.min(first + LINES_PER_CACHE_PASS), store);
            }
        }
        self.keys.deliver(store);
    }

    /// Moves everything that this thread still holds into the tally.
    pub fn flush(&mut self, store: &S) {
        self.empty_line_caches(store);
        self.keys.flush(store);
    }

    /// Merges equal lines in whichever cache is paying its way, and makes keys of the others.
    fn count_lines(&mut self, chunk: &Chunk, numbers: Range<usize>, store: &S) {
        let lines = chunk.lines_in(numbers.clone()).map(|line| (line, 1));
        let mut pass_on = |line: PaddedText<'_>, times: u64| self.passed_on.push(line, times);
        if chunk.prefiltered_lines > 0 {
            // The dropped lines are counted until `-g` has matched, which a cache would put off.
            self.keys.count(lines, store);
        } else if self.repeated_lines.is_paused()
            && self.many_repeated_lines.suits(chunk, store.budget())
        {
            self.many_repeated_lines
                .add_all(chunk.lines_in(numbers), &mut pass_on);
            if self.many_repeated_lines.has_given_up {
                self.empty_line_caches(store);
            }
        } else if chunk.mean_line_len() <= LONGEST_CACHED_LINE
            && self.repeated_lines.accepts(lines.len())
        {
            self.repeated_lines.add_all(lines, pass_on);
        } else {
            self.keys.count(lines, store);
        }
        self.count_passed_on(store);
    }

    fn empty_line_caches(&mut self, store: &S) {
        self.repeated_lines
            .drain(&mut |line, times| self.passed_on.push(line, times));
        for (line, times) in self.many_repeated_lines.take() {
            line.with_text(|line| self.passed_on.push(line, times));
            // Without this, the lines would pile up until they took as much memory as the cache.
            if self.passed_on.len() >= LINES_PER_CACHE_PASS {
                self.count_passed_on(store);
                self.keys.deliver(store);
            }
        }
        self.count_passed_on(store);
    }

    fn count_passed_on(&mut self, store: &S) {
        self.keys.count(self.passed_on.iter(), store);
        self.passed_on.clear();
    }
}

/// The passes that make keys and count them.
pub struct KeyCounter<'p, S: Store> {
    pub worker: Worker<'p>,
    weighed: WeighedKeys,
    inlet: S::Inlet,
    /// How many bytes of keys have gone into the inlet since it was last delivered.
    undelivered_bytes: usize,
}

impl<'p, S: Store> KeyCounter<'p, S> {
    pub fn new(plan: &'p Plan, store: &S) -> Self {
        Self {
            worker: Worker::new(plan),
            weighed: WeighedKeys::default(),
            inlet: store.new_inlet(),
            undelivered_bytes: 0,
        }
    }

    /// Counts lines, each of which comes with the number of times that it was seen.
    fn count<'a>(
        &mut self,
        mut lines: impl ExactSizeIterator<Item = (PaddedText<'a>, u64)>,
        store: &S,
    ) {
        while lines.len() > 0 {
            self.worker
                .count(lines.by_ref().take(LINES_PER_PASS), &mut self.weighed);
            self.count_weighed(store);
        }
    }

    /// Counts one row of a saved tally. Its key goes through the plan as a line would.
    pub fn count_saved_row(&mut self, row: SavedRow<'_>, store: &S) {
        if self.worker.is_new_input(row.input, None) {
            self.worker.start_input(row.input, None);
        }
        let place = self.weighed.len();
        let key = PaddedText::unpadded(row.key);
        match row.amount {
            SavedAmount::Lines(0) => {}
            SavedAmount::Lines(times) => self.worker.count(once((key, times)), &mut self.weighed),
            SavedAmount::Weight(weight) => {
                self.worker.count(once((key, 1)), &mut self.weighed);
                if self.weighed.len() > place {
                    self.weighed.value_mut(place).weight = weight;
                }
            }
        }
        let bytes = self.weighed.text.len();
        if self.weighed.len() == LINES_PER_PASS || bytes > store.budget().tuning.delivery_bytes {
            self.count_weighed(store);
            self.deliver(store);
        }
    }

    /// Moves everything that is still held here into the tally.
    pub fn flush(&mut self, store: &S) {
        self.count_weighed(store);
        store.flush(&mut self.inlet);
    }

    /// A chunk's keys are delivered together, unless they are far longer than its lines, as a long
    /// file name makes them.
    fn count_weighed(&mut self, store: &S) {
        store.add(&mut self.inlet, &self.weighed);
        self.undelivered_bytes += self.weighed.text.len();
        self.weighed.clear();
        if self.undelivered_bytes > 2 * store.budget().tuning.delivery_bytes {
            self.deliver(store);
        }
    }

    fn deliver(&mut self, store: &S) {
        store.deliver(&mut self.inlet);
        self.undelivered_bytes = 0;
    }
}
