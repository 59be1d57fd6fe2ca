//! A cache that is small enough to stay in the core's own memory cache.

use super::long_keys::{LongKeys, hash_of};
use super::pass_on::{KEYS_PER_PASS, KeyedLine, KeyedLines, Pass, PassOn};
use super::short_keys::ShortKeys;
use crate::tally::short_key::ShortKey;
use crate::tally::value::Contribution;
use crate::text::scan::PaddedText;
use crate::tuning::{FastPath, Trial, Tuning};
use std::iter::once;

/// How many bytes of long keys it holds. More would not stay in the core's cache.
const TEXT_BYTES: usize = 256 << 10;
/// The same once it is roomy. It is enough for the names of a large program's types or functions.
const ROOMY_TEXT_BYTES: usize = 4 << 20;
/// How many times more long keys it holds then. With more, its index would be too crowded.
const ROOMY_KEYS_FACTOR: usize = 3;

/// After this many lookups for each key, starting again costs less than finding keys in a roomy cache.
const LOOKUPS_THAT_PAY_FOR_KEY: usize = 5;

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
    /// How many there have been since it was empty.
    lookups: usize,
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
            lookups: 0,
            trial: Trial::new(tuning.uses(path), trial_length, trial_length / 2),
            saw_repeats: true,
        }
    }

    /// Whether long keys have taken half the room that a new cache has for them.
    pub fn has_many_long_keys(&self) -> bool {
        self.long.text_bytes() > TEXT_BYTES / 2
    }

    /// Whether it is not roomy, and its keys have been used often enough to be given up.
    pub fn may_start_again(&self) -> bool {
        self.most_text_bytes == TEXT_BYTES && self.lookups >= LOOKUPS_THAT_PAY_FOR_KEY * self.len()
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

    fn is_full(&self) -> bool {
        self.short.len() == self.most_short_keys
    }

    /// Whether most keys are long, and few enough to be found without waiting for memory.
    fn has_mostly_long_keys(&self) -> bool {
        self.long.len() > self.short.len() && !self.has_many_long_keys()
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
    pub fn add_all<'a>(&mut self, mut lines: impl KeyedLines<'a, C>, pass_on: &mut impl PassOn<C>) {
        // A `Vec` here would make musl's allocator map and unmap memory on most calls.
        let mut pass = [(PaddedText::unpadded(&[]), C::Line::default()); KEYS_PER_PASS];
        let kept_before = self.len();
        self.lookups += lines.len();
        while lines.len() > 0 {
            let mut left = if self.is_full() {
                self.short
                    .add_without_branches(&mut lines, &mut pass, pass_on)
            } else if self.has_mostly_long_keys() {
                self.add_known_long(&mut lines, &mut pass, pass_on)
            } else {
                self.add_short(&mut lines, &mut pass, pass_on)
            };
            if pass[..left]
                .iter()
                .any(|(key, _)| key.len > ShortKey::LONGEST)
            {
                left = self.add_long(&mut pass[..left], pass_on);
            }
            if left > 0 {
                self.trial.add_misses(left);
                pass_on.missed(&pass[..left]);
            }
        }
        self.trial.add_fills(self.len() - kept_before);
        let hits = self.trial.hits();
        if self.trial.judge() {
            self.saw_repeats = hits >= self.len() / 64;
            self.drain(pass_on);
        }
    }

    /// Brings the short keys back into the core's cache, if so many lookups are worth that.
    pub fn warm_up(&self, lookups: usize) {
        if lookups.min(self.short.len()) > self.most_short_keys / 16 {
            self.short.warm_up();
        }
    }

    /// Passes on everything that the cache holds.
    pub fn drain(&mut self, pass_on: &mut impl PassOn<C>) {
        self.lookups = 0;
        self.short
            .drain(|key, held| key.with_text(|key| pass_on.held(key, held)));
        self.long
            .drain(|key, held| pass_on.held(PaddedText::unpadded(key), held));
    }

    /// Adds the lines with short keys, until `pass` is full of the others. It returns their number.
    #[inline(always)]
    fn add_short<'a>(
        &mut self,
        lines: &mut impl KeyedLines<'a, C>,
        pass: &mut Pass<'a, C>,
        pass_on: &mut impl PassOn<C>,
    ) -> usize {
        let mut left = 0;
        while left < KEYS_PER_PASS
            && let Some((key, line)) = self.short.add_while_known(lines, pass_on)
        {
            if key.len > ShortKey::LONGEST || !self.add_new_short(key.buffer, key.len, line) {
                pass[left] = (key, line);
                left += 1;
            }
        }
        left
    }

    /// The same, where most keys are long. It leaves only those that are new.
    #[inline(always)]
    fn add_known_long<'a>(
        &mut self,
        lines: &mut impl KeyedLines<'a, C>,
        pass: &mut Pass<'a, C>,
        pass_on: &mut impl PassOn<C>,
    ) -> usize {
        let mut left = 0;
        while left < KEYS_PER_PASS
            && let Some(line) = self.long.add_while_known(lines, pass_on)
        {
            let unknown = self.short.add_while_known(&mut once(line), pass_on);
            if unknown.is_some_and(|(key, line)| !self.add_new_short(key.buffer, key.len, line)) {
                pass[left] = line;
                left += 1;
            }
        }
        left
    }

    /// This is out of line, and is given the key in two parts, so that the loop over known short
    /// keys has the registers to itself.
    #[inline(never)]
    fn add_new_short(&mut self, buffer: &[u8], len: usize, line: C::Line) -> bool {
        let key = ShortKey::of_padded(PaddedText { buffer, len });
        !self.is_full() && key.is_some_and(|key| self.short.insert(key, line))
    }

    /// Adds those of the lines that have long keys, moves the rest to the start, and returns their
    /// number. One loop hashes the keys, one fetches the text to compare them with, and one adds.
    #[inline(never)]
    fn add_long(&mut self, lines: &mut [KeyedLine<'_, C>], pass_on: &mut impl PassOn<C>) -> usize {
        let is_long = |key: PaddedText<'_>| key.len > ShortKey::LONGEST;
        let mut hashes = [0; KEYS_PER_PASS];
        for (hash, &(key, _)) in hashes.iter_mut().zip(&*lines) {
            if is_long(key) {
                *hash = hash_of(key.text());
            }
        }
        if self.long.text_bytes() > TEXT_BYTES {
            hashes[..lines.len()]
                .iter()
                .for_each(|&hash| self.long.prefetch(hash));
        }
        let mut left = 0;
        for (at, &hash) in (0..lines.len()).zip(&hashes) {
            let (key, line) = lines[at];
            let has_room = self.long.len() < self.most_long_keys
                && self.long.text_bytes() + key.len <= self.most_text_bytes;
            if !is_long(key) || !self.long.add(hash, (key, line), has_room, pass_on) {
                lines[left] = (key, line);
                left += 1;
            }
        }
        left
    }
}
