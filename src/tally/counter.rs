//! One thread's passes over a chunk, from its lines to the shared tally.

use std::ops::Range;

use super::inlet::Inlet;
use super::local::{LargeCache, SmallCache};
use super::measure::Measure;
use super::saved_row::{SavedAmount, SavedRow};
use super::shared::Tally;
use crate::input::Chunk;
use crate::number::decimal::Decimal;
use crate::pipeline::{MOST_ROWS, Pipeline, Plan, Weighing};
use crate::text::key_list::KeyList;
use crate::text::scan::Span;
use crate::tuning::FastPath;

/// How many lines are looked up in a cache before those that it passed on are counted. They are
/// copied, so this bounds a thread's memory.
const LINES_PER_CACHE_PASS: usize = 2048;
/// Lines that are longer than this on average are not looked up in a cache, which could hold only a
/// few of them, and would copy the rest.
const LONGEST_CACHED_LINE: usize = 4 << 10;
/// The rows of a saved tally make up a batch once their keys take this much.
const SAVED_BATCH_BYTES: usize = 256 << 10;

/// The passes that deal with whole lines. They merge equal ones, and hand the rest to `keys`.
pub struct ChunkCounter<'p, M: Measure> {
    repeated_lines: SmallCache<u64>,
    /// This is used when more short lines repeat than the small cache can hold.
    many_repeated_lines: LargeCache,
    /// The lines that those caches have passed on, and how often each was seen.
    passed_on: KeyList<u64>,
    leaves_lines_alone: bool,
    pub keys: KeyCounter<'p, M>,
}

impl<'p, M: Measure> ChunkCounter<'p, M> {
    pub fn new(plan: &'p Plan, measure: M, tally: &Tally<'_, M::Value>) -> Self {
        Self {
            repeated_lines: SmallCache::new(plan.tuning, FastPath::RepeatedLines),
            many_repeated_lines: LargeCache::new(plan.tuning, M::LARGE_CACHE_BYTES),
            passed_on: KeyList::default(),
            leaves_lines_alone: plan.leaves_lines_alone(),
            keys: KeyCounter::new(plan, measure, tally),
        }
    }

    pub fn count(&mut self, chunk: &mut Chunk, tally: &Tally<'_, M::Value>) {
        let observed = &mut self.keys.pipeline.observed;
        chunk.split(&mut observed.notes);
        observed.lines_filtered_out += chunk.prefiltered_lines;
        if self
            .keys
            .pipeline
            .is_new_input(chunk.input, chunk.columns.as_ref())
        {
            self.empty_line_caches(tally);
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
            self.keys.inlet.frequent_keys.warm_up(chunk.lines().len());
        }
        if let Some(one) = M::ONE_LINE.filter(|_| self.leaves_lines_alone) {
            let lines = chunk.lines().map(move |line| (line, one));
            return self.keys.inlet.add(lines, tally);
        }
        let count = chunk.lines().len();
        for first in (0..count).step_by(LINES_PER_CACHE_PASS) {
            self.count_lines(chunk, first..count.min(first + LINES_PER_CACHE_PASS), tally);
        }
    }

    /// Moves everything that this thread still holds into the tally.
    pub fn flush(&mut self, tally: &Tally<'_, M::Value>) {
        self.empty_line_caches(tally);
        self.keys.flush(tally);
    }

    /// Merges equal lines in whichever cache is paying its way, and makes keys of the others.
    fn count_lines(&mut self, chunk: &Chunk, numbers: Range<usize>, tally: &Tally<'_, M::Value>) {
        let lines = chunk.lines_in(numbers.clone()).map(|line| (line, 1));
        let spans = chunk.spans_in(numbers.clone()).map(|span| (span, 1));
        if chunk.prefiltered_lines > 0 {
            // The dropped lines are counted until `-g` has matched, which a cache would put off.
            self.keys.count(chunk.padded_text(), spans, tally);
        } else if self.repeated_lines.is_paused()
            && self.repeated_lines.saw_repeats
            && self
                .many_repeated_lines
                .accepts(lines.len(), chunk, tally.budget)
        {
            let lines = chunk.lines_in(numbers);
            if self
                .many_repeated_lines
                .add_all(lines, &mut |line, times| self.passed_on.push(line, times))
            {
                self.empty_line_caches(tally);
            }
        } else if chunk.mean_line_len() <= LONGEST_CACHED_LINE
            && self.repeated_lines.accepts(lines.len())
        {
            self.repeated_lines.add_all(lines, &mut self.passed_on);
        } else {
            self.keys.count(chunk.padded_text(), spans, tally);
        }
        self.count_passed_on(tally);
    }

    fn empty_line_caches(&mut self, tally: &Tally<'_, M::Value>) {
        self.repeated_lines.drain(&mut self.passed_on);
        for (line, times) in self.many_repeated_lines.take() {
            line.with_text(|line| self.passed_on.push(line, times));
            // Without this, the lines would pile up until they took as much memory as the cache.
            if self.passed_on.len() >= LINES_PER_CACHE_PASS {
                self.count_passed_on(tally);
            }
        }
        self.count_passed_on(tally);
    }

    fn count_passed_on(&mut self, tally: &Tally<'_, M::Value>) {
        self.keys
            .count(&self.passed_on.text, self.passed_on.spans(), tally);
        self.passed_on.clear();
    }
}

/// Takes lines through the pipeline, and adds their keys to the tally.
pub struct KeyCounter<'p, M: Measure> {
    pub pipeline: Pipeline<'p>,
    /// The rows of a saved tally that are waiting to make up a batch.
    saved: KeyList<Weighing>,
    measure: M,
    inlet: Inlet<M::Value>,
}

impl<'p, M: Measure> KeyCounter<'p, M> {
    pub fn new(plan: &'p Plan, measure: M, tally: &Tally<'_, M::Value>) -> Self {
        Self {
            pipeline: Pipeline::new(plan),
            saved: KeyList::default(),
            measure,
            inlet: Inlet::new(tally, plan.bucket.is_some()),
        }
    }

    /// Counts lines of `text`, each of which comes with the number of times that it was seen.
    fn count(
        &mut self,
        text: &[u8],
        mut lines: impl ExactSizeIterator<Item = (Span, u64)>,
        tally: &Tally<'_, M::Value>,
    ) {
        while lines.len() > 0 {
            let keys = self.pipeline.run(text, &mut lines);
            self.measure.add(&keys, &mut self.inlet, tally);
        }
    }

    /// Counts one row of a saved tally. Its key goes through the passes as a line would.
    pub fn count_saved_row(&mut self, row: SavedRow<'_>, tally: &Tally<'_, M::Value>) {
        if self.pipeline.is_new_input(row.input, None) {
            self.count_saved(tally);
            self.pipeline.start_input(row.input, None);
        }
        let (weight, times) = match row.amount {
            SavedAmount::Lines(0) => return,
            SavedAmount::Lines(times) => (Decimal::ONE, times),
            SavedAmount::Weight(weight) => (weight, 1),
        };
        self.saved.push_bytes(row.key, Weighing { weight, times });
        if self.saved.len() == MOST_ROWS || self.saved.text.len() > SAVED_BATCH_BYTES {
            self.count_saved(tally);
        }
    }

    /// Moves everything that is still held here into the tally.
    pub fn flush(&mut self, tally: &Tally<'_, M::Value>) {
        self.count_saved(tally);
        self.measure.flush(&mut self.inlet, tally);
        self.inlet.flush(tally);
    }

    fn count_saved(&mut self, tally: &Tally<'_, M::Value>) {
        let mut saved = std::mem::take(&mut self.saved);
        self.pipeline
            .set_weights(saved.iter().map(|(_, row)| row.weight));
        self.count(
            &saved.text,
            saved.spans().map(|(span, row)| (span, row.times)),
            tally,
        );
        saved.clear();
        self.saved = saved;
    }
}
