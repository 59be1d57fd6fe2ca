//! A cache that is small enough to stay in the core's own memory cache.

use super::long_keys::LongKeys;
use super::short_keys::ShortKeys;
use crate::tally::measure::Value;
use crate::tally::short_key::ShortKey;
use crate::text::scan::PaddedText;
use crate::tuning::tally::{CACHE_TEXT_BYTES, TRIAL_LOOKUPS_PER_KEY};
use crate::tuning::{FastPath, Tuning};

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
///
/// If over half of its lookups miss, it is costing more than it saves. It then empties itself and
/// pauses, for longer each time.
pub struct SmallCache<V> {
    short: ShortKeys<V>,
    long: LongKeys<V>,
    most_keys: usize,
    /// The lookups and the misses since it was last judged.
    lookups: usize,
    misses: usize,
    failed_trials: u32,
    /// How many more keys must go by before it is tried again.
    pause: usize,
}

impl<V: Value> SmallCache<V> {
    /// If `path` is switched off, the cache is paused for good.
    pub fn new(tuning: &Tuning, path: FastPath) -> Self {
        Self {
            short: ShortKeys::default(),
            long: LongKeys::default(),
            most_keys: tuning.cache_keys,
            lookups: 0,
            misses: 0,
            failed_trials: 0,
            pause: if tuning.uses(path) { 0 } else { usize::MAX },
        }
    }

    pub fn is_paused(&self) -> bool {
        self.pause > 0
    }

    /// Whether the next `count` keys should be given to the cache. If not, they count towards the
    /// end of its pause.
    pub fn accepts(&mut self, count: usize) -> bool {
        let accepts = !self.is_paused();
        self.pause = self.pause.saturating_sub(count);
        accepts
    }

    /// Adds each value to its key here, or else gives both to `pass_on`.
    #[inline(never)]
    pub fn add_all<'a>(
        &mut self,
        mut entries: impl ExactSizeIterator<Item = (PaddedText<'a>, V)>,
        mut pass_on: impl FnMut(PaddedText<'_>, V),
    ) {
        self.lookups += entries.len();
        while let Some((key, value)) = self.short.add_while_known(&mut entries) {
            self.add_long_or_new(key.buffer, key.len, value, &mut pass_on);
        }
        if self.lookups >= self.trial_length() {
            self.judge(&mut pass_on);
        }
    }

    /// Brings the short keys back into the core's cache, if so many lookups are worth that.
    pub fn warm_up(&self, lookups: usize) {
        if lookups.min(self.short.len()) > self.most_keys / 16 {
            self.short.warm_up();
        }
    }

    /// Passes on everything that the cache holds.
    pub fn drain(&mut self, pass_on: &mut dyn FnMut(PaddedText<'_>, V)) {
        self.short
            .drain(|key, value| key.with_text(|key| pass_on(key, value)));
        self.long
            .drain(|key, value| pass_on(PaddedText::unpadded(key), value));
    }

    /// This is out of line, and is given the key in two parts, so that the loop over known short
    /// keys has the registers to itself.
    #[inline(never)]
    fn add_long_or_new(
        &mut self,
        buffer: &[u8],
        len: usize,
        value: V,
        pass_on: &mut impl FnMut(PaddedText<'_>, V),
    ) {
        let key = PaddedText { buffer, len };
        let has_room = self.short.len() + self.long.len() < self.most_keys;
        let is_kept = match ShortKey::new(key) {
            Some(short) => has_room && self.short.insert(short, value),
            None => {
                let has_room = has_room && self.long.text_bytes() + len <= CACHE_TEXT_BYTES;
                self.long.add(key.text(), value, has_room)
            }
        };
        if !is_kept {
            self.misses += 1;
            pass_on(key, value);
        }
    }

    fn trial_length(&self) -> usize {
        TRIAL_LOOKUPS_PER_KEY * self.most_keys
    }

    fn judge(&mut self, pass_on: &mut dyn FnMut(PaddedText<'_>, V)) {
        if self.misses > self.lookups / 2 {
            self.drain(pass_on);
            // The pauses last for 4, then 16, and from then on 64 trials.
            self.failed_trials = (self.failed_trials + 1).min(3);
            self.pause = self.trial_length() * 4usize.pow(self.failed_trials);
        }
        self.lookups = 0;
        self.misses = 0;
    }
}
