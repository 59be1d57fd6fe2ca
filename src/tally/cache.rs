//! A thread's own small tables, and the one counting loop.

use rustc_hash::FxHashMap;

use super::Value;
use super::keys::Short;
use crate::base::scan::Padded;

/// What 2^13 buckets hold. Larger tables would not stay in the core's own cache.
const MOST_KEYS: usize = if cfg!(test) { 7 } else { 7168 };
const MOST_LONG_BYTES: usize = 512 << 10;
/// How many lookups a cache is judged on.
const TRIAL: usize = 4 * MOST_KEYS;

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
/// Where that stops paying, it empties itself and rests, for longer each time.
#[derive(Default)]
pub struct Cache<V> {
    short: FxHashMap<Short, V>,
    long: FxHashMap<Box<[u8]>, V>,
    long_bytes: usize,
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
            return entries.for_each(|(key, value)| spill(key, value));
        }
        self.lookups += entries.len();
        for (key, value) in entries {
            let sum = match Short::new(key) {
                Some(short) => self.short.get_mut(&short),
                None => self.long.get_mut(key.text()),
            };
            if let Some(sum) = sum {
                *sum += value;
            } else if self.has_room_for(key) {
                self.admit(key, value);
            } else {
                self.misses += 1;
                spill(key, value);
            }
        }
        if self.lookups >= TRIAL {
            self.judge(spill);
        }
    }

    pub fn drain(&mut self, mut spill: impl FnMut(Padded<'_>, V)) {
        self.short
            .drain()
            .for_each(|(key, value)| key.with_text(|key| spill(key, value)));
        self.long
            .drain()
            .for_each(|(key, value)| spill(Padded::bare(&key), value));
        self.long_bytes = 0;
    }

    #[inline(always)]
    fn has_room_for(&self, key: Padded<'_>) -> bool {
        self.short.len() + self.long.len() < MOST_KEYS
            && self.long_bytes + key.len <= MOST_LONG_BYTES
    }

    #[cold]
    fn admit(&mut self, key: Padded<'_>, value: V) {
        if let Some(short) = Short::new(key) {
            self.short.insert(short, value);
        } else {
            self.long.insert(key.text().into(), value);
            self.long_bytes += key.len;
        }
    }

    #[cold]
    fn judge(&mut self, spill: impl FnMut(Padded<'_>, V)) {
        if self.misses > self.lookups / 2 {
            self.drain(spill);
            self.failed_trials = (self.failed_trials + 1).min(3);
            self.rest = TRIAL << (2 * self.failed_trials);
        }
        (self.lookups, self.misses) = (0, 0);
    }
}
