//! The keys that one shard holds in memory: an `FxHashMap` of short keys, and one of long keys.
//!
//! Keys arrive many at a time, in a [`Parcel`]. A tight loop of lookups lets the processor wait
//! for several cache misses at once, which is most of the cost of a large map.

use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use crate::sys::cpu::prefetch;
use crate::tally::hash::{KeyHash, hash_text};
use crate::tally::measure::Value;
use crate::tally::short_key::ShortKey;
use crate::text::key_list::KeyList;
use crate::text::scan::{PaddedText, same_bytes};
use crate::tuning::tally::{LOOKUPS_PER_PASS, MOST_FALSE_MATCHES};

/// Keys on their way from a thread to one shard.
#[derive(Default)]
pub struct Parcel<V> {
    pub short: Vec<(ShortKey, V)>,
    pub long: KeyList<V>,
    /// The hash of each long key. It was needed to choose the shard, so it is not worked out again.
    pub long_hashes: Vec<KeyHash>,
}

impl<V> Parcel<V> {
    pub fn is_empty(&self) -> bool {
        self.short.is_empty() && self.long_hashes.is_empty()
    }
}

/// The value of each key of one shard.
#[derive(Clone, Default)]
pub struct KeyMaps<V> {
    short: FxHashMap<ShortKey, V>,
    long: LongKeyMap<V>,
}

impl<V: Value> KeyMaps<V> {
    pub fn len(&self) -> usize {
        self.short.len() + self.long.keys.len()
    }

    pub fn values(&self) -> impl Iterator<Item = V> {
        let long_values = self.long.keys.iter().map(|(_, value)| value);
        self.short.values().copied().chain(long_values)
    }

    /// How much memory the maps take.
    pub fn bytes(&self) -> usize {
        map_bytes(&self.short) + self.long.bytes()
    }

    /// Adds each value in the parcel to its key, and empties the parcel.
    pub fn add(&mut self, parcel: &mut Parcel<V>) {
        for (key, value) in parcel.short.drain(..) {
            match self.short.get_mut(&key) {
                Some(sum) => *sum += value,
                None => self.insert_short(key, value),
            }
        }
        self.long.add_all(&parcel.long, &mut parcel.long_hashes);
        parcel.long.clear();
        parcel.long_hashes.clear();
    }

    /// This is out of line, so that the loop of lookups is short and more of them overlap.
    #[inline(never)]
    fn insert_short(&mut self, key: ShortKey, value: V) {
        self.short.insert(key, value);
    }

    pub fn long_key_count(&self) -> usize {
        self.long.keys.len()
    }

    /// Every key and its value, with the long keys first. All but the text is freed on the way, to
    /// make room for the rows.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        self.long.places = FxHashMap::default();
        for (key, value) in std::mem::take(&mut self.short) {
            key.with_text(|key| self.long.keys.push(key, value));
        }
        self.long.keys.take_entries()
    }
}

/// A map keeps an eighth of its buckets free, and has one byte for each bucket besides.
fn map_bytes<K, V>(map: &FxHashMap<K, V>) -> usize {
    map.capacity() * 8 / 7 * (size_of::<(K, V)>() + 1)
}

/// Stands for the place of a hash that is not in the map.
const NO_PLACE: usize = usize::MAX;

/// Keys of any length. Their text lies end to end in a list, and the map leads from a key's hash to
/// its place there. So a key needs no allocation of its own, and growing the map reads no text.
///
/// Now and then two keys have the same hash, and the later one takes the next. FxHash makes it easy
/// to craft a log in which all do, so a long run of false matches moves the whole map to SipHash with
/// a secret key.
#[derive(Clone, Default)]
pub struct LongKeyMap<V> {
    /// A place fits 32 bits, because running out would take a tally of terabytes.
    places: FxHashMap<KeyHash, u32>,
    keys: KeyList<V>,
    secret: Option<RandomState>,
}

impl<V: Value> LongKeyMap<V> {
    /// Adds the value to the key, and returns the key's place. Places count from 0, in the order
    /// that keys first came.
    pub fn add(&mut self, key: &[u8], value: V) -> usize {
        let mut hash = self.hash(key);
        let mut false_matches = 0;
        loop {
            let place = *self.places.entry(hash).or_insert(self.keys.len() as u32) as usize;
            if self.add_at(place, PaddedText::unpadded(key), value) {
                return place;
            }
            hash = hash.next();
            false_matches += 1;
            if false_matches == MOST_FALSE_MATCHES && self.secret.is_none() {
                self.move_to_secret_hash();
                hash = self.hash(key);
            }
        }
    }

    /// The keys in the order of their places.
    pub fn keys(&self) -> impl Iterator<Item = &[u8]> {
        self.keys.iter().map(|(key, _)| key.text())
    }

    /// How much memory the map and its keys take.
    pub fn bytes(&self) -> usize {
        map_bytes(&self.places) + self.keys.bytes()
    }

    /// Does what `add` does for each key, in passes: one looks the hashes up, one adds those that are
    /// new, one fetches the keys that the others lead to, and one compares the text.
    fn add_all(&mut self, arrivals: &KeyList<V>, hashes: &mut [KeyHash]) {
        if self.secret.is_some() {
            for (hash, (key, _)) in hashes.iter_mut().zip(arrivals.iter()) {
                *hash = self.hash(key.text());
            }
        }
        let mut arrivals = arrivals.iter();
        let mut places = [0; LOOKUPS_PER_PASS];
        let mut collided = Vec::new();
        for hashes in hashes.chunks(LOOKUPS_PER_PASS) {
            let places = &mut places[..hashes.len()];
            self.find_places(hashes, places);
            for (place, &hash) in places.iter_mut().zip(hashes) {
                if *place == NO_PLACE {
                    *place = self.claim_place(hash);
                } else {
                    self.keys.prefetch_entry(*place);
                }
            }
            for &place in &*places {
                self.keys.prefetch_text(place);
            }
            for (&place, (key, value)) in places.iter().zip(&mut arrivals) {
                if !self.add_at(place, key, value) {
                    collided.push((key.text(), value));
                }
            }
        }
        // These come last, because a new secret would make the other hashes stale.
        for (key, value) in collided {
            self.add(key, value);
        }
    }

    /// This loop does nothing but look, so that the processor has many lookups under way at once.
    #[inline(never)]
    fn find_places(&self, hashes: &[KeyHash], places: &mut [usize]) {
        for (place, hash) in places.iter_mut().zip(hashes) {
            *place = self.places.get(hash).map_or(NO_PLACE, |&at| at as usize);
        }
    }

    /// Gives a hash the next free place, unless an earlier key of the same pass had that hash too.
    #[inline]
    fn claim_place(&mut self, hash: KeyHash) -> usize {
        let new_place = self.places.len();
        match self.places.entry(hash) {
            // Reading the new place back from the map would wait for its bucket to be fetched.
            Entry::Vacant(vacant) => prefetch(vacant.insert(new_place as u32)),
            Entry::Occupied(known) => return *known.get() as usize,
        }
        new_place
    }

    /// Adds the value to the key at this place, or to a new key if the place is the next free one.
    /// It returns false if another key is there.
    #[inline]
    fn add_at(&mut self, place: usize, key: PaddedText<'_>, value: V) -> bool {
        if place == self.keys.len() {
            self.keys.push_bytes(key.text(), value);
        } else if same_bytes(self.keys.key(place), key.text()) {
            *self.keys.value_mut(place) += value;
        } else {
            return false;
        }
        true
    }

    fn hash(&self, key: &[u8]) -> KeyHash {
        KeyHash::from(match &self.secret {
            Some(secret) => secret.hash_one(key),
            None => hash_text(key),
        })
    }

    /// Adds every key to a new map, in order, so that the keys keep their places.
    #[cold]
    fn move_to_secret_hash(&mut self) {
        let secret = Some(RandomState::new());
        let old = std::mem::replace(
            self,
            Self {
                secret,
                ..Self::default()
            },
        );
        for (key, value) in old.keys.iter() {
            self.add(key.text(), value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_with_the_same_hash_stay_apart_and_move_the_map_to_a_secret_hash() {
        // FxHash multiplies the first word, less this constant, by the second. That gives 0.
        let start = 0x243f_6a88_85a3_08d3_u64.to_le_bytes();
        let key = |number: u32| {
            [
                &start,
                format!("{number:08}/and/the/same/long/end").as_bytes(),
            ]
            .concat()
        };
        assert_eq!(hash_text(&key(1)), hash_text(&key(2)));

        let mut maps = KeyMaps::<u64>::default();
        let mut parcel = Parcel::default();
        for _ in 0..3 {
            for number in 0..200 {
                parcel.long.push_bytes(&key(number), 1);
                parcel.long_hashes.push(hash_text(&key(number)).into());
            }
            maps.add(&mut parcel);
        }
        assert!(maps.long.secret.is_some());
        let entries: Vec<_> = maps
            .take_entries()
            .map(|(key, count)| (key.to_vec(), count))
            .collect();
        assert_eq!(
            entries,
            Vec::from_iter((0..200).map(|number| (key(number), 3)))
        );
    }

    #[test]
    fn ordinary_keys_keep_the_fast_hash() {
        let mut map = LongKeyMap::<u64>::default();
        for number in 0..200_000 {
            assert_eq!(map.add(format!("key {number}").as_bytes(), 0), number);
        }
        assert!(map.secret.is_none());
    }
}
