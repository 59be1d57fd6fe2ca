//! A cache that is small enough to stay in the core's own memory cache.

use super::long_keys::LongKeys;
use super::short_keys::ShortKeys;
use crate::tally::hash::Salts;
use crate::tally::short_key::ShortKey;
use crate::tally::value::Contribution;
use crate::text::scan::PaddedText;
use crate::tuning::{FastPath, Trial, Tuning};

/// How many keys are set aside for a later loop, at most.
const KEYS_PER_PASS: usize = 64;
/// How many bytes of long keys it holds. More would not stay in the core's cache.
const TEXT_BYTES: usize = 256 << 10;
/// The same once it is roomy. It is enough for the names of a large program's types or functions.
const ROOMY_TEXT_BYTES: usize = 4 << 20;
/// How many times more long keys it holds then. With more, its index would be too crowded.
const ROOMY_KEYS_FACTOR: usize = 3;

/// Keeps the first keys that come, which are mostly the frequent ones, and passes the others on.
///
/// If over half of its lookups miss, it is costing more than it saves. It then empties itself, and
/// its [`Trial`] says when it starts again.
pub struct SmallCache<C> {
    short: ShortKeys<C>,
    long: LongKeys<C>,
    most_short_keys: usize,
    most_long_keys: usize,
    most_text_bytes: usize,
    trial: Trial,
    /// Whether enough keys repeated in its last failed trial for a larger cache to stand a chance.
    pub saw_repeats: bool,
}

impl<C: Contribution> SmallCache<C> {
    /// If `path` is switched off, the cache is paused for good.
    pub fn new(tuning: &Tuning, path: FastPath) -> Self {
        let trial_length = tuning.cache_trial();
        Self {
            short: ShortKeys::default(),
            long: LongKeys::default(),
            most_short_keys: tuning.cache_keys,
            most_long_keys: tuning.cache_keys,
            most_text_bytes: TEXT_BYTES,
            trial: Trial::new(tuning.uses(path), trial_length, trial_length / 2),
            saw_repeats: true,
        }
    }

    /// Whether long keys have taken half the room that a new cache has for them.
    pub fn has_many_long_keys(&self) -> bool {
        self.long.text_bytes() > TEXT_BYTES / 2
    }

    /// Lets it hold more long keys than stay in the core's cache. Fetching one from memory still
    /// costs less than sending it to its partition.
    pub fn make_roomy(&mut self, tuning: &Tuning) {
        self.most_long_keys = ROOMY_KEYS_FACTOR * tuning.cache_keys;
        self.most_text_bytes = ROOMY_TEXT_BYTES;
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

    /// Adds each line to its key here, or else gives both to `pass_on`. It must have accepted them.
    #[inline(never)]
    pub fn add_all<'a>(
        &mut self,
        mut lines: impl ExactSizeIterator<Item = (PaddedText<'a>, C::Line)>,
        mut pass_on: impl FnMut(PaddedText<'_>, &C),
    ) {
        // A `Vec` here would make musl's allocator map and unmap memory on most calls.
        let mut aside = [(PaddedText::unpadded(&[]), C::Line::default()); KEYS_PER_PASS];
        let kept_before = self.len();
        while lines.len() > 0 {
            let long_count = if self.short.len() == self.most_short_keys {
                self.add_short_when_full(&mut lines, &mut aside, &mut pass_on)
            } else {
                self.add_short(&mut lines, &mut aside, &mut pass_on)
            };
            if long_count > 0 {
                self.add_long(&aside[..long_count], &mut pass_on);
            }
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
    pub fn drain(&mut self, pass_on: &mut dyn FnMut(PaddedText<'_>, &C)) {
        self.short
            .drain(|key, value| key.with_text(|key| pass_on(key, value)));
        self.long
            .drain(|key, value| pass_on(PaddedText::unpadded(key), value));
    }

    /// Adds the lines with short keys, until `aside` is full of the others. It returns their number.
    #[inline(always)]
    fn add_short<'a>(
        &mut self,
        lines: &mut impl Iterator<Item = (PaddedText<'a>, C::Line)>,
        aside: &mut [(PaddedText<'a>, C::Line); KEYS_PER_PASS],
        pass_on: &mut impl FnMut(PaddedText<'_>, &C),
    ) -> usize {
        let mut long_count = 0;
        while long_count < KEYS_PER_PASS
            && let Some((key, line)) = self.short.add_while_known(lines, pass_on)
        {
            if key.len <= ShortKey::LONGEST {
                self.add_new_short(key.buffer, key.len, line, pass_on);
            } else {
                aside[long_count] = (key, line);
                long_count += 1;
            }
        }
        long_count
    }

    /// The same for a full cache, which misses far more often.
    #[inline(always)]
    fn add_short_when_full<'a>(
        &mut self,
        lines: &mut impl Iterator<Item = (PaddedText<'a>, C::Line)>,
        aside: &mut [(PaddedText<'a>, C::Line); KEYS_PER_PASS],
        pass_on: &mut impl FnMut(PaddedText<'_>, &C),
    ) -> usize {
        let missed_count = self.short.add_without_branches(lines, aside, pass_on);
        let mut long_count = 0;
        for at in 0..missed_count {
            let (key, line) = aside[at];
            if key.len <= ShortKey::LONGEST {
                pass_on(key, &C::of(line));
            } else {
                aside[long_count] = (key, line);
                long_count += 1;
            }
        }
        self.trial.add_misses(missed_count - long_count);
        long_count
    }

    /// This is out of line, and is given the key in two parts, so that the loop over known short
    /// keys has the registers to itself.
    #[inline(never)]
    fn add_new_short(
        &mut self,
        buffer: &[u8],
        len: usize,
        line: C::Line,
        pass_on: &mut impl FnMut(PaddedText<'_>, &C),
    ) {
        let key = PaddedText { buffer, len };
        let is_kept = self.short.len() < self.most_short_keys
            && ShortKey::new(key).is_some_and(|short| self.short.insert(short, line));
        if !is_kept {
            self.trial.add_misses(1);
            pass_on(key, &C::of(line));
        }
    }

    /// Adds long keys in passes: one hashes the keys, one fetches the text that they will be
    /// compared with, and one adds their lines.
    #[inline(never)]
    fn add_long(
        &mut self,
        keys: &[(PaddedText<'_>, C::Line)],
        pass_on: &mut impl FnMut(PaddedText<'_>, &C),
    ) {
        let mut hashes = [0; KEYS_PER_PASS];
        for (hash, (key, _)) in hashes.iter_mut().zip(keys) {
            *hash = Salts::FIXED.hash_long(key.text()) as u32;
        }
        if self.long.text_bytes() > TEXT_BYTES {
            for &hash in &hashes[..keys.len()] {
                self.long.prefetch(hash);
            }
        }
        for (&hash, &(key, line)) in hashes.iter().zip(keys) {
            let has_room = self.long.len() < self.most_long_keys
                && self.long.text_bytes() + key.len <= self.most_text_bytes;
            if !self.long.add(hash, (key, line), has_room, pass_on) {
                self.trial.add_misses(1);
                pass_on(key, &C::of(line));
            }
        }
    }
}
