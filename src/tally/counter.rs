//! One thread's path from a chunk of lines to the shared tally.

use super::keys::KeyList;
use super::local::Cache;
use super::shared::Outbox;
use super::{Measure, Tally};
use crate::base::scan::Padded;
use crate::input::Chunk;
use crate::line::{Noticed, Rules};

/// How many keys are made before any is looked up. Reading a key straight after writing it in
/// pieces would stall the processor.
const BATCH: usize = 256;

pub struct Counter<M: Measure> {
    repeated_lines: Cache<u64>,
    onward: Onward<M>,
}

/// The part of the path that comes after `repeated_lines`.
struct Onward<M: Measure> {
    rules: Rules,
    noticed: Noticed,
    measure: M,
    batch: KeyList<M::Value>,
    frequent: Cache<M::Value>,
    outbox: Outbox<M::Value>,
}

impl<M: Measure> Counter<M> {
    pub fn new(rules: Rules, measure: M) -> Self {
        let (noticed, batch, frequent, outbox) = Default::default();
        Self {
            repeated_lines: Cache::default(),
            onward: Onward {
                rules,
                noticed,
                measure,
                batch,
                frequent,
                outbox,
            },
        }
    }

    pub fn noticed(&self) -> &Noticed {
        &self.onward.noticed
    }

    pub fn count(&mut self, chunk: &mut Chunk, tally: &Tally<'_, M::Value>) {
        let onward = &mut self.onward;
        chunk.split(&mut onward.noticed.notes);
        if onward.rules.is_new_input(chunk, &onward.noticed) {
            self.repeated_lines
                .drain(&mut |line, times| onward.add(line, times));
        }
        onward.rules.start_chunk(chunk, &mut onward.noticed);
        match M::EACH_LINE {
            Some(one) if onward.rules.are_plain() => {
                let lines = chunk.lines().map(move |line| (line, one));
                onward.frequent.add_all(
                    lines,
                    #[inline(always)]
                    |key, value| onward.outbox.push(key, value),
                );
            }
            _ => {
                let lines = chunk.lines().map(|line| (line, 1));
                self.repeated_lines.add_all(
                    lines,
                    #[inline(always)]
                    |line, times| onward.add(line, times),
                );
            }
        }
        onward.outbox.deliver(tally);
    }

    /// Moves everything that this thread still holds into the tally.
    pub fn flush(&mut self, tally: &Tally<'_, M::Value>) {
        let onward = &mut self.onward;
        self.repeated_lines
            .drain(&mut |line, times| onward.add(line, times));
        onward.count_batch();
        onward
            .frequent
            .drain(&mut |key, value| onward.outbox.push(key, value));
        onward.outbox.deliver(tally);
    }
}

impl<M: Measure> Onward<M> {
    #[inline(always)]
    fn add(&mut self, line: Padded<'_>, times: u64) {
        let key = &mut self.batch.text;
        let weight = self.rules.apply(line, times, key, &mut self.noticed);
        let value = match weight {
            Some(weight) => self.measure.measure(weight, times, key),
            None => None,
        };
        self.noticed.lines += if value.is_some() { times } else { 0 };
        self.batch.close(value);
        if self.batch.len() == BATCH || self.batch.text.len() > BATCH * 256 {
            self.count_batch();
        }
    }

    #[inline(never)]
    fn count_batch(&mut self) {
        self.frequent.add_all(
            self.batch.iter(),
            #[inline(always)]
            |key, value| self.outbox.push(key, value),
        );
        self.batch.clear();
    }
}
