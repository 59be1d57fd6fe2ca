//! A thread's own small tables, and the one counting loop.

mod index;
mod large;
mod long;
mod short;

use super::Value;
use super::short_key::ShortKey;
use crate::text::scan::PaddedText;
pub use large::LargeTable;
use long::LongKeys;
use short::ShortKeys;

/// Larger tables would not stay in the core's own cache.
const MOST_KEYS: usize = if cfg!(test) { 7 } else { 8192 };
const MOST_LONG_BYTES: usize = 256 << 10;
/// How many lookups a cache is judged on.
const TRIAL: usize = 4 * MOST_KEYS;

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
/// Where that stops paying, it empties itself and rests, for longer each time.
#[derive(Default)]
pub struct Cache<V> {
    short: ShortKeys<V>,
    long: LongKeys<V>,
    lookups: usize,
    misses: usize,
    failed_trials: u32,
    /// How many more keys to pass on without a look.
    rest: usize,
}

impl<V: Value> Cache<V> {
    /// Adds each value to its key here, or else gives both to `spill`.
    #[inline(never)]
    pub fn add_all<'a>(
        &mut self,
        mut entries: impl ExactSizeIterator<Item = (PaddedText<'a>, V)>,
        mut spill: impl FnMut(PaddedText<'_>, V),
    ) {
        if self.rest > 0 {
            self.rest = self.rest.saturating_sub(entries.len());
            for (key, value) in entries {
                spill(key, value);
            }
            return;
        }
        self.lookups += entries.len();
        while let Some((key, value)) = self.short.add_known(&mut entries) {
            self.add_other(key.buffer, key.len, value, &mut spill);
        }
        if self.lookups >= TRIAL {
            self.judge(&mut spill);
        }
    }

    /// Brings the short keys back into the core's cache, if so many lookups are worth that.
    pub fn warm_up(&self, lookups: usize) {
        if lookups.min(self.short.len()) > MOST_KEYS / 16 {
            self.short.warm_up();
        }
    }

    pub fn is_resting(&self) -> bool {
        self.rest > 0
    }

    pub fn drain(&mut self, spill: &mut dyn FnMut(PaddedText<'_>, V)) {
        self.short
            .drain(|key, value| key.with_text(|key| spill(key, value)));
        self.long
            .drain(|key, value| spill(PaddedText::bare(key), value));
    }

    /// Takes a key that is long or new. It is out of line, and given the key in parts, so that
    /// the loop over known short keys has the registers to itself.
    #[inline(never)]
    fn add_other(
        &mut self,
        buffer: &[u8],
        len: usize,
        value: V,
        spill: &mut impl FnMut(PaddedText<'_>, V),
    ) {
        let key = PaddedText { buffer, len };
        let has_room = self.short.len() + self.long.len() < MOST_KEYS;
        let is_kept = match ShortKey::new(key) {
            Some(short) => has_room && self.short.insert(short, value),
            None => self.long.add(
                key.text(),
                value,
                has_room && self.long.bytes() + len <= MOST_LONG_BYTES,
            ),
        };
        if !is_kept {
            self.misses += 1;
            spill(key, value);
        }
    }

    fn judge(&mut self, spill: &mut dyn FnMut(PaddedText<'_>, V)) {
        if self.misses > self.lookups / 2 {
            self.drain(spill);
            self.failed_trials = (self.failed_trials + 1).min(3);
            self.rest = TRIAL << (2 * self.failed_trials);
        }
        (self.lookups, self.misses) = (0, 0);
    }
}
