//! The usual store: it adds up a count or a weight for each key.

use super::local::SmallCache;
use super::measure::{Measure, Value};
use super::shared::{Outbox, Tally};
use super::spill::MemoryBudget;
use super::store::Store;
use crate::input::Chunk;
use crate::pipeline::WeighedKeys;
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;
use crate::tuning::tally::{BUDGET_FOR_LARGE_CACHE, LARGE_CACHE_BYTES};

pub struct Sums<'a, M: Measure> {
    pub tally: Tally<'a, M::Value>,
    measure: M,
}

pub struct SumsInlet<M: Measure> {
    measure: M,
    frequent_keys: SmallCache<M::Value>,
    outbox: Outbox<M::Value>,
}

impl<'a, M: Measure> Sums<'a, M> {
    /// `sharers` is the number of tallies that share the budget, this one included.
    pub fn new(measure: M, budget: &'a MemoryBudget, sharers: usize) -> Self {
        Self {
            tally: Tally::new(budget, sharers),
            measure,
        }
    }
}

impl<M: Measure> Store for Sums<'_, M> {
    type Inlet = SumsInlet<M>;

    const LARGE_CACHE_BYTES: usize = LARGE_CACHE_BYTES;

    fn budget(&self) -> &MemoryBudget {
        self.tally.budget
    }

    fn new_inlet(&self) -> SumsInlet<M> {
        SumsInlet {
            measure: self.measure.clone(),
            frequent_keys: SmallCache::new(self.budget().tuning, FastPath::FrequentKeys),
            outbox: Outbox::default(),
        }
    }

    fn add(&self, inlet: &mut SumsInlet<M>, lines: &WeighedKeys<'_>) {
        add_keys(
            inlet.measure.entries(lines),
            &mut inlet.frequent_keys,
            &mut inlet.outbox,
        );
    }

    fn add_whole_lines(&self, inlet: &mut SumsInlet<M>, chunk: &Chunk) -> bool {
        let Some(one) = M::ONE_LINE else {
            return false;
        };
        add_keys(
            chunk.lines().map(move |line| (line, one)),
            &mut inlet.frequent_keys,
            &mut inlet.outbox,
        );
        true
    }

    fn deliver(&self, inlet: &mut SumsInlet<M>) {
        inlet.outbox.deliver(&self.tally);
        // The budget takes a while to look up, so a short run does not ask for it.
        if inlet.frequent_keys.has_many_long_keys()
            && !self.budget().is_exceeded_by(BUDGET_FOR_LARGE_CACHE)
        {
            inlet.frequent_keys.make_roomy(self.budget().tuning);
        }
    }

    fn flush(&self, inlet: &mut SumsInlet<M>) {
        inlet
            .frequent_keys
            .drain(&mut |key, value| inlet.outbox.push(key, value));
        self.deliver(inlet);
    }

    fn warm_up(inlet: &SumsInlet<M>, lookups: usize) {
        inlet.frequent_keys.warm_up(lookups);
    }

    fn snapshot(&self) -> Self {
        Self {
            tally: self.tally.snapshot(),
            measure: self.measure.clone(),
        }
    }
}

/// Adds each value to its key in the cache, or else sends both towards the shards.
#[inline(never)]
pub fn add_keys<'a, V: Value>(
    entries: impl ExactSizeIterator<Item = (PaddedText<'a>, V)>,
    cache: &mut SmallCache<V>,
    outbox: &mut Outbox<V>,
) {
    if cache.accepts(entries.len()) {
        cache.add_all(entries, |key, value| outbox.push(key, value));
    } else {
        for (key, value) in entries {
            outbox.push(key, value);
        }
    }
}
