//! A thread's own small table, and the one counting loop.

use super::Value;
use super::table::{Key, Table};
use crate::base::scan::Padded;

/// What 2^15 buckets hold: about the size of a core's own cache.
const MOST_KEYS: usize = if cfg!(test) { 7 } else { 28_672 };
const MOST_BYTES: usize = 4 << 20;
/// How many lookups a full cache is judged on.
const TRIAL: usize = 2 * MOST_KEYS;

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
/// Where that stops paying, it empties itself and rests, for longer each time.
#[derive(Default)]
pub struct Cache<V> {
    table: Table<V>,
    lookups: usize,
    misses: usize,
    failed_trials: u32,
    /// How many more keys to pass on without a look.
    rest: usize,
}

impl<V: Value> Cache<V> {
    /// Adds each value to its key here, or else gives both to `spill`.
    #[inline(always)]
    pub fn add_all<'a>(
        &mut self,
        entries: impl ExactSizeIterator<Item = (Padded<'a>, V)>,
        mut spill: impl FnMut(Padded<'_>, V),
    ) {
        if self.rest > 0 {
            self.rest = self.rest.saturating_sub(entries.len());
            return entries.for_each(|(text, value)| spill(text, value));
        }
        self.lookups += entries.len();
        for (text, value) in entries {
            if self.table.add_if_present(Key::new(text), value) {
                continue;
            }
            if self.table.len() < MOST_KEYS && self.table.long_bytes() + text.len <= MOST_BYTES {
                self.admit(text, value);
            } else {
                self.misses += 1;
                spill(text, value);
            }
        }
        if self.lookups >= TRIAL {
            if self.misses > self.lookups / 2 {
                self.drain(spill);
                self.failed_trials = (self.failed_trials + 1).min(3);
                self.rest = TRIAL << (2 * self.failed_trials);
            }
            (self.lookups, self.misses) = (0, 0);
        }
    }

    pub fn drain(&mut self, spill: impl FnMut(Padded<'_>, V)) {
        self.table.drain(spill);
    }

    #[cold]
    fn admit(&mut self, text: Padded<'_>, value: V) {
        self.table.add(Key::new(text), value);
    }
}
