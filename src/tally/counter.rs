//! One thread's passes over a chunk, from its lines to the shared tally.

use std::ops::Range;

use super::local::{LargeCache, SmallCache};
use super::saved_row::{SavedAmount, SavedRow};
use super::store::Store;
use crate::input::Chunk;
use crate::number::decimal::Decimal;
use crate::pipeline::{MOST_ROWS, Pipeline, Plan, Weighing};
use crate::text::key_list::KeyList;
use crate::text::scan::{PaddedText, Span};
use crate::tuning::FastPath;
use crate::tuning::tally::{LINES_PER_CACHE_PASS, LONGEST_CACHED_LINE};

/// The passes that deal with whole lines. They merge equal ones, and hand the rest to `keys`.
pub struct ChunkCounter<'p, S: Store> {
    repeated_lines: SmallCache<u64>,
    /// This is used when more short lines repeat than the small cache can hold.
    many_repeated_lines: LargeCache,
    /// The lines that those caches have passed on, and how often each was seen.
    passed_on: KeyList<u64>,
    leaves_lines_alone: bool,
    pub keys: KeyCounter<'p, S>,
}

impl<'p, S: Store> ChunkCounter<'p, S> {
    pub fn new(plan: &'p Plan, store: &S) -> Self {
        Self {
            repeated_lines: SmallCache::new(plan.tuning, FastPath::RepeatedLines),
            many_repeated_lines: LargeCache::new(plan.tuning, S::LARGE_CACHE_BYTES),
            passed_on: KeyList::default(),
            leaves_lines_alone: plan.leaves_lines_alone(),
            keys: KeyCounter::new(plan, store),
        }
    }

    pub fn count(&mut self, chunk: &mut Chunk, store: &S) {
        let observed = &mut self.keys.pipeline.observed;
        chunk.split(&mut observed.notes);
        observed.lines_filtered_out += chunk.prefiltered_lines;
        if self
            .keys
            .pipeline
            .is_new_input(chunk.input, chunk.columns.as_ref())
        {
            self.empty_line_caches(store);
            self.keys
                .pipeline
                .start_input(chunk.input, chunk.columns.as_ref());
        }
        self.keys
            .pipeline
            .look_for_total(chunk.offset, chunk.lines_backwards());
        if chunk.has_slow_writer {
            // While this thread slept, other programs had the core's cache.
            self.repeated_lines.warm_up(chunk.lines().len());
            S::warm_up(&self.keys.inlet, chunk.lines().len());
        }
        let is_counted =
            self.leaves_lines_alone && store.add_whole_lines(&mut self.keys.inlet, chunk);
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
        let spans = chunk.spans_in(numbers.clone()).map(|span| (span, 1));
        let mut pass_on = |line: PaddedText<'_>, times: u64| self.passed_on.push(line, times);
        if chunk.prefiltered_lines > 0 {
            // The dropped lines are counted until `-g` has matched, which a cache would put off.
            self.keys.count(chunk.padded_text(), spans, store);
        } else if self.repeated_lines.is_paused()
            && self.repeated_lines.saw_repeats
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
            self.keys.count(chunk.padded_text(), spans, store);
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
        self.keys
            .count(&self.passed_on.text, self.passed_on.spans(), store);
        self.passed_on.clear();
    }
}

/// Takes lines through the pipeline, and adds their keys to the store.
pub struct KeyCounter<'p, S: Store> {
    pub pipeline: Pipeline<'p>,
    /// The rows of a saved tally that are waiting to make up a batch.
    saved: KeyList<Weighing>,
    inlet: S::Inlet,
    /// How many bytes of keys have gone into the inlet since it was last delivered.
    undelivered_bytes: usize,
}

impl<'p, S: Store> KeyCounter<'p, S> {
    pub fn new(plan: &'p Plan, store: &S) -> Self {
        Self {
            pipeline: Pipeline::new(plan),
            saved: KeyList::default(),
            inlet: store.new_inlet(),
            undelivered_bytes: 0,
        }
    }

    /// Counts lines of `text`, each of which comes with the number of times that it was seen.
    ///
    /// A chunk's keys are delivered together, unless they are far longer than its lines, as a long
    /// file name makes them.
    fn count(
        &mut self,
        text: &[u8],
        mut lines: impl ExactSizeIterator<Item = (Span, u64)>,
        store: &S,
    ) {
        while lines.len() > 0 {
            let keys = self.pipeline.run(text, &mut lines);
            store.add(&mut self.inlet, &keys);
            self.undelivered_bytes += keys.written_bytes();
            if self.undelivered_bytes > 2 * store.budget().tuning.delivery_bytes {
                self.deliver(store);
            }
        }
    }

    /// Counts one row of a saved tally. Its key goes through the passes as a line would.
    pub fn count_saved_row(&mut self, row: SavedRow<'_>, store: &S) {
        if self.pipeline.is_new_input(row.input, None) {
            self.count_saved(store);
            self.pipeline.start_input(row.input, None);
        }
        let (weight, times) = match row.amount {
            SavedAmount::Lines(0) => return,
            SavedAmount::Lines(times) => (Decimal::ONE, times),
            SavedAmount::Weight(weight) => (weight, 1),
        };
        self.saved.push_bytes(row.key, Weighing { weight, times });
        if self.saved.len() == MOST_ROWS
            || self.saved.text.len() > store.budget().tuning.delivery_bytes
        {
            self.count_saved(store);
        }
    }

    /// Moves everything that is still held here into the tally.
    pub fn flush(&mut self, store: &S) {
        self.count_saved(store);
        store.flush(&mut self.inlet);
    }

    fn count_saved(&mut self, store: &S) {
        let mut saved = std::mem::take(&mut self.saved);
        self.pipeline
            .set_weights(saved.iter().map(|(_, row)| row.weight));
        self.count(
            &saved.text,
            saved.spans().map(|(span, row)| (span, row.times)),
            store,
        );
        self.deliver(store);
        saved.clear();
        self.saved = saved;
    }

    fn deliver(&mut self, store: &S) {
        store.deliver(&mut self.inlet);
        self.undelivered_bytes = 0;
    }
}
