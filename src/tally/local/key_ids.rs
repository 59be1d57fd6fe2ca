//! A cache of the ids that a store has given to keys.

use super::long_keys::LongKeys;
use super::short_keys::ShortKeys;
use crate::tally::hash::quick_hash;
use crate::tally::short_key::ShortKey;
use crate::text::scan::PaddedText;
use crate::tuning::tally::CACHE_TEXT_BYTES;
use crate::tuning::{FastPath, Tuning};

/// Remembers the first keys that come, which are mostly the frequent ones.
pub struct KeyIds {
    short: ShortKeys<u64>,
    long: LongKeys<u64>,
    /// How many more keys may be offered to it.
    room: usize,
}

impl KeyIds {
    pub fn new(tuning: &Tuning) -> Self {
        Self {
            short: ShortKeys::default(),
            long: LongKeys::default(),
            room: if tuning.uses(FastPath::FrequentKeys) {
                tuning.cache_keys
            } else {
                0
            },
        }
    }

    #[inline]
    pub fn get(&mut self, key: PaddedText<'_>) -> Option<u64> {
        match ShortKey::new(key) {
            Some(short) => self.short.get(short),
            None => self.long.get(quick_hash(key.text()), key.text()),
        }
    }

    pub fn has_room(&self) -> bool {
        self.room > 0
    }

    /// Offers a key that is not here yet. There must be room.
    pub fn offer(&mut self, key: PaddedText<'_>, id: u64) {
        self.room -= 1;
        match ShortKey::new(key) {
            Some(short) => self.short.insert(short, id),
            None => self.long.add(
                quick_hash(key.text()),
                key.text(),
                id,
                self.long.text_bytes() + key.len <= CACHE_TEXT_BYTES,
            ),
        };
    }
}
