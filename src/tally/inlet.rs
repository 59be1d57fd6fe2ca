//! One thread's way into the tally: a cache for the frequent keys, and an outbox for the others.

use super::local::{BUDGET_FOR_LARGE_CACHES, SmallCache};
use super::shared::{Outbox, Tally};
use super::value::{Contribution, LineOf, Value};
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;

pub struct Inlet<V: Value> {
    pub frequent_keys: SmallCache<V::Contribution>,
    outbox: Outbox,
}

impl<V: Value> Inlet<V> {
    pub fn new(tally: &Tally<'_, V>) -> Self {
        Self {
            frequent_keys: SmallCache::new(tally.budget.tuning, FastPath::FrequentKeys),
            outbox: Outbox::new(tally),
        }
    }

    /// Adds each line to its key. They may wait here until the inlet is flushed.
    #[inline(never)]
    pub fn add<'k>(
        &mut self,
        lines: impl ExactSizeIterator<Item = (PaddedText<'k>, LineOf<V>)>,
        tally: &Tally<'_, V>,
    ) {
        let Self {
            frequent_keys,
            outbox,
        } = self;
        if !frequent_keys.accepts(lines.len()) {
            return lines.for_each(|(key, line)| outbox.push(key, &Contribution::of(line), tally));
        }
        frequent_keys.add_all(lines, |key, value| outbox.push(key, value, tally));
        // The budget takes a while to look up, so a short run does not ask for it.
        if frequent_keys.has_many_long_keys()
            && !tally.budget.is_exceeded_by(BUDGET_FOR_LARGE_CACHES)
        {
            frequent_keys.make_roomy(tally.budget.tuning);
        }
    }

    /// Moves everything that it holds into the tally.
    pub fn flush(&mut self, tally: &Tally<'_, V>) {
        self.frequent_keys
            .drain(&mut |key, value| self.outbox.push(key, value, tally));
        self.outbox.flush(tally);
    }
}
