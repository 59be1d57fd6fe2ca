//! `--diff`: each key's change from one tally to another.

use rustc_hash::FxHashMap;

use super::amount::{Amount, Detail};
use crate::base::decimal::Decimal;
use crate::tally::Tally;

#[derive(Clone, Copy, Default)]
pub struct Change {
    before: Decimal,
    after: Decimal,
}

impl Amount for Change {
    fn weight(&self) -> Decimal {
        self.after - self.before
    }

    fn detail(&self) -> Detail<'_> {
        Detail::Before(self.before)
    }
}

/// Unchanged keys are here too, since they are part of the totals.
pub fn changes<'a>(
    before: &'a mut Tally<Decimal>,
    after: &'a mut Tally<Decimal>,
) -> FxHashMap<&'a [u8], Change> {
    let mut changes = FxHashMap::<_, Change>::default();
    changes.reserve(before.len().max(after.len()));
    for (key, weight) in before.take_entries() {
        changes.entry(key).or_default().before = weight;
    }
    for (key, weight) in after.take_entries() {
        changes.entry(key).or_default().after = weight;
    }
    changes
}
