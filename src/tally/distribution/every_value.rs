//! The measure that keeps the weight of every line.

use super::value_list::ValueList;
use crate::pipeline::{WeighedKeys, Weighing};
use crate::tally::inlet::Inlet;
use crate::tally::local::SmallCache;
use crate::tally::spill::{Stored, read_key, write_record};
use crate::tally::{Measure, Tally};
use crate::text::key_list::KeyList;
use crate::tuning::FastPath;

/// It first counts the pairs of key and value that repeat. Otherwise the threads would queue to do so
/// in the lists of a few keys.
#[derive(Default)]
pub struct EveryValue {
    /// Each thread makes its own. A pair is written as a record.
    frequent_pairs: Option<SmallCache<u64>>,
    pairs: KeyList<u64>,
    passed_on: KeyList<u64>,
}

impl Clone for EveryValue {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Measure for EveryValue {
    type Value = ValueList;

    /// The tally holds every distinct value a second time, so this is less than usual.
    const LARGE_CACHE_BYTES: usize = 4 << 20;

    fn add(
        &mut self,
        lines: &WeighedKeys<'_>,
        inlet: &mut Inlet<ValueList>,
        tally: &Tally<'_, ValueList>,
    ) {
        let new_cache = || SmallCache::new(tally.budget.tuning, FastPath::FrequentKeys);
        let cache = self.frequent_pairs.get_or_insert_with(new_cache);
        if !cache.accepts(lines.iter().len()) {
            return inlet.add(lines.iter(), tally);
        }
        for (key, line) in lines.iter() {
            write_record(key, &line.weight, &mut self.pairs.text);
            self.pairs.finish_key(line.times);
        }
        self.pairs.pad();
        cache.add_all(self.pairs.iter(), &mut self.passed_on);
        self.pairs.clear();
        self.add_passed_on(inlet, tally);
    }

    fn flush(&mut self, inlet: &mut Inlet<ValueList>, tally: &Tally<'_, ValueList>) {
        if let Some(cache) = &mut self.frequent_pairs {
            cache.drain(&mut self.passed_on);
        }
        self.add_passed_on(inlet, tally);
    }
}

impl EveryValue {
    fn add_passed_on(&mut self, inlet: &mut Inlet<ValueList>, tally: &Tally<'_, ValueList>) {
        self.passed_on.pad();
        let lines = self.passed_on.iter().map(|(pair, times)| {
            let mut record = pair.buffer;
            let (key, weight) = (read_key(&mut record), Stored::take(&mut record));
            (key, Weighing { weight, times })
        });
        inlet.add(lines, tally);
        self.passed_on.clear();
    }
}
