//! One thread's path from a chunk of lines to the shared tally.

use super::key_list::KeyList;
use super::local::{Cache, LargeTable};
use super::shared::Outbox;
use super::{Measure, Tally};
use crate::input::Chunk;
use crate::line::{Observations, Rules};
use crate::text::scan::PaddedText;

/// How many keys are made before any is looked up. Reading a key straight after writing it in
/// pieces would stall the processor.
const BATCH: usize = 256;

pub struct Counter<M: Measure> {
    repeated_lines: Cache<u64>,
    /// Takes over while that one rests.
    many_lines: LargeTable,
    onward: Onward<M>,
}

/// The part of the path that comes after `repeated_lines`.
struct Onward<M: Measure> {
    rules: Rules,
    noticed: Observations,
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
            many_lines: LargeTable::new(M::ROOM_FOR_LINES),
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

    pub fn noticed(&self) -> &Observations {
        &self.onward.noticed
    }

    pub fn count(&mut self, chunk: &mut Chunk, tally: &Tally<'_, M::Value>) {
        chunk.split(&mut self.onward.noticed.notes);
        if self.onward.rules.is_new_input(chunk, &self.onward.noticed) {
            self.drain_lines(tally);
        }
        let onward = &mut self.onward;
        onward.rules.start_chunk(chunk, &mut onward.noticed);
        if chunk.was_awaited {
            // While this thread napped, the core's cache went to others.
            self.repeated_lines.warm_up(chunk.lines().len());
            onward.frequent.warm_up(chunk.lines().len());
        }
        match M::EACH_LINE {
            Some(one) if onward.rules.are_plain() => {
                let lines = chunk.lines().map(move |line| (line, one));
                onward.frequent.add_all(
                    lines,
                    #[inline(always)]
                    |key, value| onward.outbox.push(key, value),
                );
            }
            _ if self.repeated_lines.is_resting() && self.many_lines.suits(chunk, tally.budget) => {
                self.many_lines.add_all(chunk.lines(), &mut |line, times| {
                    onward.add_rarely(line, times)
                });
                if self.many_lines.has_failed {
                    self.drain_lines(tally);
                }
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
        self.onward.outbox.deliver(tally);
    }

    /// Moves everything that this thread still holds into the tally.
    pub fn flush(&mut self, tally: &Tally<'_, M::Value>) {
        self.drain_lines(tally);
        let onward = &mut self.onward;
        onward.count_batch();
        onward
            .frequent
            .drain(&mut |key, value| onward.outbox.push(key, value));
        onward.outbox.deliver(tally);
    }

    fn drain_lines(&mut self, tally: &Tally<'_, M::Value>) {
        let onward = &mut self.onward;
        self.repeated_lines
            .drain(&mut |line, times| onward.add_rarely(line, times));
        for (number, (line, times)) in (1..).zip(self.many_lines.take()) {
            line.with_text(|line| onward.add_rarely(line, times));
            // Or the outbox would grow as large as the table.
            if number % (16 * BATCH) == 0 {
                onward.outbox.deliver(tally);
            }
        }
    }
}

impl<M: Measure> Onward<M> {
    /// One copy of `add` for all the ways that few lines take.
    #[inline(never)]
    fn add_rarely(&mut self, line: PaddedText<'_>, times: u64) {
        self.add(line, times);
    }

    #[inline(always)]
    fn add(&mut self, line: PaddedText<'_>, times: u64) {
        let key = &mut self.batch.text;
        let weight = self.rules.apply(line, times, key, &mut self.noticed);
        let value = match weight {
            Some(weight) => self.measure.measure(weight, times, key),
            None => None,
        };
        self.noticed.lines += if value.is_some() { times } else { 0 };
        match value {
            Some(value) => self.batch.finish_key(value),
            None => self.batch.abandon_key(),
        }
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
