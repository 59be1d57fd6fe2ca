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
use crate::tuning::{FastPath, Tuning};

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
///
/// If over half of its lookups miss, it is costing more than it saves. It then empties itself and
/// pauses, for longer each time.
pub struct SmallCache<V> {
    short: ShortKeys<V>,
    long: LongKeys<V>,
    most_short_keys: usize,
    most_long_keys: usize,
    most_text_bytes: usize,
    /// The lookups and the misses since it was last judged.
    lookups: usize,
    misses: usize,
    failed_trials: u32,
    /// Whether it passed its last trial.
    has_paid: bool,
    /// How many more keys must go by before it is tried again.
    pause: usize,
}

impl<V: Value> SmallCache<V> {
    /// If `path` is switched off, the cache is paused for good.
    pub fn new(tuning: &Tuning, path: FastPath) -> Self {
        Self {
            short: ShortKeys::default(),
            long: LongKeys::default(),
            most_short_keys: tuning.cache_keys,
            most_long_keys: tuning.cache_keys,
            most_text_bytes: CACHE_TEXT_BYTES,
            lookups: 0,
            misses: 0,
            failed_trials: 0,
            has_paid: false,
            pause: if tuning.uses(path) { 0 } else { usize::MAX },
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
        // A `Vec` here would make musl's allocator map and unmap memory on most calls.
        let mut long_keys = [(PaddedText::unpadded(&[]), V::default()); LOOKUPS_PER_PASS];
        let mut long_count = 0;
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
        if self.lookups >= self.trial_length() || self.misses > self.trial_length() / 2 {
            self.judge(&mut pass_on);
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
            self.misses += 1;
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
                self.misses += 1;
                pass_on(key, value);
            }
        }
    }

    fn trial_length(&self) -> usize {
        TRIAL_LOOKUPS_PER_KEY * self.most_short_keys
    }

    fn judge(&mut self, pass_on: &mut dyn FnMut(PaddedText<'_>, V)) {
        let pays = self.misses <= self.lookups / 2;
        let had_paid = std::mem::replace(&mut self.has_paid, pays);
        if !pays && had_paid {
            // The frequent keys may have changed, as time buckets do, so it starts again at once.
            self.drain(pass_on);
        } else if !pays {
            // The pauses last for 4, then 16, and from then on 64 trials. If hardly any key
            // repeated, another trial soon would only be wasted.
            let kept = self.short.len() + self.long.len();
            let hits = self.lookups.saturating_sub(self.misses + kept);
            let steps = if hits < self.lookups / 16 { 2 } else { 1 };
            self.drain(pass_on);
            self.failed_trials = (self.failed_trials + steps).min(3);
            self.pause = self.trial_length() * 4usize.pow(self.failed_trials);
        }
        self.lookups = 0;
        self.misses = 0;
    }
}
