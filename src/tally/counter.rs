//! One thread's path from a chunk of lines to the shared tally.

use super::cache::Cache;
use super::keys::KeyList;
use super::shards::Outbox;
use super::{Measure, Rules, Tally};
use crate::base::scan::Padded;
use crate::input::Chunk;

/// How many keys are made before any is looked up. Reading a key straight after writing it in
/// pieces would stall the processor.
const BATCH: usize = 256;

pub struct Counter<M: Measure> {
    repeated_lines: Cache<u64>,
    keys: Keys<M>,
}

/// The part of the path that comes after `repeated_lines`.
struct Keys<M: Measure> {
    rules: Rules,
    measure: M,
    batch: KeyList<M::Value>,
    frequent: Cache<M::Value>,
    outbox: Outbox<M::Value>,
}

impl<M: Measure> Counter<M> {
    pub fn new(rules: Rules, measure: M) -> Self {
        let (batch, frequent, outbox) = Default::default();
        Self {
            repeated_lines: Cache::default(),
            keys: Keys {
                rules,
                measure,
                batch,
                frequent,
                outbox,
            },
        }
    }

    pub fn rules(&self) -> &Rules {
        &self.keys.rules
    }

    pub fn count(&mut self, chunk: &Chunk, tally: &Tally<M::Value>) {
        let keys = &mut self.keys;
        keys.rules.state.checks_text |= chunk.is_garbled();
        match M::EACH_LINE {
            Some(one) if keys.rules.are_plain() && !chunk.is_garbled() => {
                let lines = chunk.lines().map(move |line| (line, one));
                keys.frequent.add_all(
                    lines,
                    #[inline(always)]
                    |key, value| keys.outbox.push(key, value),
                );
            }
            _ => {
                let lines = chunk.lines().map(|line| (line, 1));
                self.repeated_lines.add_all(
                    lines,
                    #[inline(always)]
                    |line, times| keys.add(line, times),
                );
            }
        }
        keys.outbox.deliver(tally);
    }

    /// Moves everything that this thread still holds into the tally.
    pub fn flush(&mut self, tally: &Tally<M::Value>) {
        let keys = &mut self.keys;
        self.repeated_lines
            .drain(&mut |line, times| keys.add(line, times));
        keys.count_batch();
        keys.frequent
            .drain(&mut |key, value| keys.outbox.push(key, value));
        keys.outbox.deliver(tally);
    }
}

impl<M: Measure> Keys<M> {
    #[inline(always)]
    fn add(&mut self, line: Padded<'_>, times: u64) {
        let key = &mut self.batch.text;
        let weight = self.rules.apply(line.text(), times, key);
        let value = weight.and_then(|weight| self.measure.measure(weight, times, key));
        self.batch.close(value);
        if self.batch.len() == BATCH || self.batch.text.len() > BATCH * 256 {
            self.count_batch();
        }
    }

    #[inline(never)]
    fn count_batch(&mut self) {
        self.frequent
            .add_all(self.batch.iter(), |key, value| self.outbox.push(key, value));
        self.batch.clear();
    }
}
