//! One thread's way into the tally: a cache for the frequent keys, and an outbox for the others.

use super::local::{
    BUDGET_FOR_LARGE_CACHES, KEYS_PER_PASS, KeyedLine, KeyedLines, PassOn, SmallCache,
};
use super::shared::{Outbox, Tally};
use super::value::Value;
use crate::text::scan::PaddedText;
use crate::tuning::FastPath;

pub struct Inlet<V: Value> {
    pub frequent_keys: SmallCache<V::Contribution>,
    /// Whether the keys start with a time bucket, so that old ones seldom come back.
    has_passing_keys: bool,
    outbox: Outbox,
}

impl<V: Value> Inlet<V> {
    pub fn new(tally: &Tally<'_, V>, has_passing_keys: bool) -> Self {
        Self {
            frequent_keys: SmallCache::new(tally.budget.tuning, FastPath::FrequentKeys),
            has_passing_keys,
            outbox: Outbox::new(tally),
        }
    }

    /// Adds each line to its key. They may wait here until the inlet is flushed.
    #[inline(never)]
    pub fn add<'k>(
        &mut self,
        mut lines: impl KeyedLines<'k, V::Contribution>,
        tally: &Tally<'_, V>,
    ) {
        let frequent_keys = &mut self.frequent_keys;
        let sender = &mut Sender(&mut self.outbox, tally);
        if !frequent_keys.accepts(lines.len()) {
            let mut pass = [(PaddedText::unpadded(&[]), Default::default()); KEYS_PER_PASS];
            while lines.len() > 0 {
                let len = lines.len().min(KEYS_PER_PASS);
                pass.iter_mut()
                    .zip(std::iter::from_fn(|| lines.next_line()))
                    .for_each(|(place, line)| *place = line);
                sender.missed(&pass[..len]);
            }
            return;
        }
        frequent_keys.add_all(lines, sender);
        // The budget takes a while to look up, so a short run does not ask for it.
        if !frequent_keys.has_many_long_keys() {
            return;
        }
        if self.has_passing_keys && frequent_keys.may_start_again() {
            frequent_keys.drain(sender);
        } else if !tally.budget.is_exceeded_by(BUDGET_FOR_LARGE_CACHES) {
            frequent_keys.make_roomy(tally.budget.tuning);
        }
    }

    /// Moves everything that it holds into the tally.
    pub fn flush(&mut self, tally: &Tally<'_, V>) {
        self.frequent_keys
            .drain(&mut Sender(&mut self.outbox, tally));
        self.outbox.flush(tally);
    }
}

/// An outbox, and the tally that it is for.
struct Sender<'s, 'a, V>(&'s mut Outbox, &'s Tally<'a, V>);

impl<V: Value> PassOn<V::Contribution> for Sender<'_, '_, V> {
    #[inline(never)]
    fn held(&mut self, key: PaddedText<'_>, held: &V::Contribution) {
        self.0.push(key, held, self.1);
    }

    fn missed(&mut self, lines: &[KeyedLine<'_, V::Contribution>]) {
        self.0.push_all(lines, self.1);
    }
}
