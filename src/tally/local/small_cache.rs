//! A cache that is small enough to stay in the core's own memory cache.

use super::long_keys::LongKeys;
use super::short_keys::ShortKeys;
use crate::tally::hash::quick_hash;
use crate::tally::measure::Value;
use crate::tally::short_key::ShortKey;
use crate::text::scan::PaddedText;
use crate::tuning::tally::{
    CACHE_TEXT_BYTES, LOOKUPS_PER_PASS, ROOMY_CACHE_KEYS_FACTOR, ROOMY_CACHE_TEXT_BYTES,
    TRIAL_LOOKUPS_PER_KEY,
};
use crate::tuning::{FastPath, Trial, Tuning};

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
///
/// If over half of its lookups miss, it is costing more than it saves. It then empties itself, and
/// its [`Trial`] says when it starts again.
pub struct SmallCache<V> {
    short: ShortKeys<V>,
    long: LongKeys<V>,
    most_short_keys: usize,
    most_long_keys: usize,
    most_text_bytes: usize,
    trial: Trial,
    /// Whether enough keys repeated in its last failed trial for a larger cache to stand a chance.
    pub saw_repeats: bool,
}

impl<V: Value> SmallCache<V> {
    /// If `path` is switched off, the cache is paused for good.
    pub fn new(tuning: &Tuning, path: FastPath) -> Self {
        let trial_length = TRIAL_LOOKUPS_PER_KEY * tuning.cache_keys;
        Self {
            short: ShortKeys::default(),
            long: LongKeys::default(),
            most_short_keys: tuning.cache_keys,
            most_long_keys: tuning.cache_keys,
            most_text_bytes: CACHE_TEXT_BYTES,
            trial: Trial::new(tuning.uses(path), trial_length, trial_length / 2),
            saw_repeats: true,
        }
    }

    /// Whether long keys have taken half the room that a new cache has for them.
    pub fn has_many_long_keys(&self) -> bool {
        self.long.text_bytes() > CACHE_TEXT_BYTES / 2
    }

    /// Lets it hold more long keys than stay in the core's cache. Fetching one from memory still
    /// costs less than copying it to the shards.
    pub fn make_roomy(&mut self, tuning: &Tuning) {
        self.most_long_keys = ROOMY_CACHE_KEYS_FACTOR * tuning.cache_keys;
        self.most_text_bytes = ROOMY_CACHE_TEXT_BYTES;
    }

    fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub fn is_paused(&self) -> bool {
        self.trial.is_resting()
    }

    /// Whether the next `count` keys should be given to the cache. If not, they count towards the
    /// end of its pause.
    pub fn accepts(&mut self, count: usize) -> bool {
        self.trial.allows(count)
    }

    /// Adds each value to its key here, or else gives both to `pass_on`. It must have accepted them.
    #[inline(never)]
    pub fn add_all<'a>(
        &mut self,
        mut entries: impl ExactSizeIterator<Item = (PaddedText<'a>, V)>,
        mut pass_on: impl FnMut(PaddedText<'_>, V),
    ) {
        // A `Vec` here would make musl's allocator map and unmap memory on most calls.
        let mut long_keys = [(PaddedText::unpadded(&[]), V::default()); LOOKUPS_PER_PASS];
        let mut long_count = 0;
        let kept_before = self.len();
        while let Some((key, value)) = self.short.add_while_known(&mut entries) {
            if key.len <= ShortKey::LONGEST {
                self.add_new_short(key.buffer, key.len, value, &mut pass_on);
                continue;
            }
            long_keys[long_count] = (key, value);
            long_count += 1;
            if long_count == LOOKUPS_PER_PASS {
                self.add_long(&long_keys, &mut pass_on);
                long_count = 0;
            }
        }
        if long_count > 0 {
            self.add_long(&long_keys[..long_count], &mut pass_on);
        }
        self.trial.add_fills(self.len() - kept_before);
        let hits = self.trial.hits();
        if self.trial.judge() {
            self.saw_repeats = hits >= self.len() / 64;
            self.drain(&mut pass_on);
        }
    }

    /// Brings the short keys back into the core's cache, if so many lookups are worth that.
    pub fn warm_up(&self, lookups: usize) {
        if lookups.min(self.short.len()) > self.most_short_keys / 16 {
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
    fn add_new_short(
        &mut self,
        buffer: &[u8],
        len: usize,
        value: V,
        pass_on: &mut impl FnMut(PaddedText<'_>, V),
    ) {
        let key = PaddedText { buffer, len };
        let is_kept = self.short.len() < self.most_short_keys
            && ShortKey::new(key).is_some_and(|short| self.short.insert(short, value));
        if !is_kept {
            self.trial.add_misses(1);
            pass_on(key, value);
        }
    }

    /// Adds long keys in passes: one hashes the keys, one fetches the text that they will be
    /// compared with, and one adds their values.
    #[inline(never)]
    fn add_long(
        &mut self,
        keys: &[(PaddedText<'_>, V)],
        pass_on: &mut impl FnMut(PaddedText<'_>, V),
    ) {
        let mut hashes = [0; LOOKUPS_PER_PASS];
        for (hash, (key, _)) in hashes.iter_mut().zip(keys) {
            *hash = quick_hash(key.text());
        }
        if self.long.text_bytes() > CACHE_TEXT_BYTES {
            for &hash in &hashes[..keys.len()] {
                self.long.prefetch(hash);
            }
        }
        for (&hash, &(key, value)) in hashes.iter().zip(keys) {
            let has_room = self.long.len() < self.most_long_keys
                && self.long.text_bytes() + key.len <= self.most_text_bytes;
            if !self.long.add(hash, key.text(), value, has_room) {
                self.trial.add_misses(1);
                pass_on(key, value);
            }
        }
    }
}
