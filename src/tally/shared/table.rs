//! One shard's table. Keys come in parcels, so that memory is fetched for many at once.
//!
//! Some collisions of the fast hashes hold whatever the seed. So a table whose lookups grow long
//! moves all its keys to SipHash, with a secret key. Rows are ranked afterwards, so no output
//! depends on that.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};

use super::slots::{Slot, Slots};
use crate::sys::cpu::{prefetch, staggered};
use crate::tally::Value;
use crate::tally::keys::{KeyList, ShortKey, hash};

/// How many lookups have their memory fetched together.
const GROUP: usize = 64;

/// The probes that a lookup may take on average, which is well over what the fullest table needs,
/// and how far over that a table may get.
const FAIR_PROBES: usize = 32;
const MOST_EXCESS: usize = 8192;
/// A long key that has the right hash and the wrong text costs as much as this many probes.
const FALSE_MATCH: usize = 32;

/// Keys on their way to a table, each with the low half of its hash.
#[derive(Default)]
pub struct Parcel<V> {
    pub short: Vec<(u32, ShortKey, V)>,
    pub long: KeyList<V>,
    pub long_hashes: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct Table<V> {
    short: Slots<(ShortKey, V)>,
    places: Slots<Place>,
    long: KeyList<V>,
    /// Once there is one, all keys are held as long ones.
    secret: Option<RandomState>,
}

/// Where a long key is. Growing moves only these 8 bytes, and reads no text.
#[derive(Clone, Copy, Default)]
struct Place {
    hash: u32,
    /// Its place in `long`, from 1. To run out, the tally would have to fill terabytes.
    number: u32,
}

impl Slot for Place {
    fn is_full(&self) -> bool {
        self.number > 0
    }

    fn hash(&self) -> u32 {
        self.hash
    }
}

impl<V: Value> Slot for (ShortKey, V) {
    fn is_full(&self) -> bool {
        self.0.is_key()
    }

    fn hash(&self) -> u32 {
        self.0.hash() as u32
    }
}

impl<V: Value> Table<V> {
    pub fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub fn values(&self) -> impl Iterator<Item = V> {
        self.short
            .iter()
            .map(|&(_, value)| value)
            .chain(self.long.iter().map(|(_, value)| value))
    }

    pub fn bytes(&self) -> usize {
        self.short.bytes() + self.places.bytes() + self.long.bytes()
    }

    /// Empties the parcel into the table.
    pub fn add(&mut self, parcel: &mut Parcel<V>) {
        for group in parcel.short.chunks(GROUP) {
            if self.is_keyed(group.len()) {
                for &(_, key, value) in group {
                    key.with_text(|key| self.add_one(key.text(), value));
                }
            } else {
                self.add_short(group);
            }
        }
        let mut keys = parcel.long.iter();
        for hashes in parcel.long_hashes.chunks(GROUP) {
            if self.is_keyed(hashes.len()) {
                for (key, value) in keys.by_ref().take(hashes.len()) {
                    self.add_one(key.text(), value);
                }
                continue;
            }
            let starts = self.fetch_long(hashes);
            for ((&hash, start), (key, value)) in hashes.iter().zip(starts).zip(&mut keys) {
                self.add_long(hash, start, key.text(), value);
            }
        }
        drop(keys);
        parcel.short.clear();
        parcel.long.clear();
        parcel.long_hashes.clear();
    }

    /// Every key and its value. All but the text is freed on the way, to make room for the rows.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        self.places = Slots::default();
        for (short, value) in std::mem::take(&mut self.short).into_full() {
            short.with_text(|key| self.long.push(key.text(), value));
        }
        self.long.take_entries()
    }

    /// Whether the table has had to leave its fast hash. It is about to look up so many keys.
    #[inline]
    fn is_keyed(&mut self, lookups: usize) -> bool {
        let excess = std::mem::take(&mut self.short.probes) + self.places.probes;
        self.places.probes = excess.saturating_sub(lookups * FAIR_PROBES);
        if excess > MOST_EXCESS && self.secret.is_none() {
            self.rehash();
        }
        self.secret.is_some()
    }

    /// Long keys keep their order, and so their places.
    #[cold]
    fn rehash(&mut self) {
        let mut old = std::mem::replace(
            self,
            Self {
                secret: Some(RandomState::new()),
                ..Self::default()
            },
        );
        for (key, value) in old.take_entries() {
            self.add_one(key, value);
        }
    }

    /// Returns the key's place.
    fn add_one(&mut self, key: &[u8], value: V) -> usize {
        let hash = match &self.secret {
            Some(secret) => secret.hash_one(key),
            None => hash(key),
        } as u32;
        self.places.reserve(1);
        self.add_long(hash, self.places.home(hash), key, value)
    }

    fn add_short(&mut self, group: &[(u32, ShortKey, V)]) {
        self.short.reserve(group.len());
        let fetch = |slots: &Slots<_>, &(hash, ..): &(u32, ShortKey, V)| slots.prefetch(hash);
        let add = |slots: &mut Slots<(ShortKey, V)>, &(hash, key, value): &(u32, ShortKey, V)| {
            let slot = slots.find(hash, |(known, _)| *known == key);
            if slot.is_full() {
                slot.1 += value;
            } else {
                *slot = (key, value);
                slots.count_filled();
            }
        };
        staggered(&mut self.short, group, fetch, add);
    }

    /// A long key is three steps away: its slot, its entry, then its text. Returns the slot where
    /// each search got to.
    fn fetch_long(&mut self, hashes: &[u32]) -> [usize; GROUP] {
        self.places.reserve(hashes.len());
        let (mut likely, mut count) = ([0; GROUP], 0);
        let (mut starts, mut done) = ([0; GROUP], 0);
        let fetch = |places: &Slots<_>, &hash: &_| places.prefetch(hash);
        staggered(&mut self.places, hashes, fetch, |places, &hash| {
            let (at, found) = places.find_from(places.home(hash), |place| place.hash == hash);
            (starts[done], done) = (at, done + 1);
            if let Some(place) = (found.number as usize).checked_sub(1) {
                prefetch(&self.long.ends[place]);
                (likely[count], count) = (place, count + 1);
            }
        });
        for key in likely[..count].iter().map(|&place| self.long.key(place)) {
            key.iter()
                .step_by(64)
                .take(4)
                .chain(key.last())
                .for_each(prefetch);
        }
        starts
    }

    /// Returns the key's place.
    #[inline(always)]
    fn add_long(&mut self, hash: u32, start: usize, key: &[u8], value: V) -> usize {
        let false_matches = Cell::new(0);
        let is_key = |place: &Place| {
            place.hash == hash
                && (self.long.key(place.number as usize - 1) == key || {
                    false_matches.set(false_matches.get() + 1);
                    false
                })
        };
        let (_, place) = self.places.find_from(start, is_key);
        let mut number = place.number as usize;
        if place.is_full() {
            self.long.ends[number - 1].1 += value;
        } else {
            self.long.push(key, value);
            number = self.long.len();
            *place = Place {
                hash,
                number: number as u32,
            };
            self.places.count_filled();
        }
        self.places.probes += false_matches.get() * FALSE_MATCH;
        number - 1
    }
}

/// Numbers keys from 0, in the order they first come.
#[derive(Default)]
pub struct Numbering(Table<u64>);

impl Numbering {
    #[inline]
    pub fn number_of(&mut self, key: &[u8]) -> usize {
        self.0.is_keyed(1);
        self.0.add_one(key, 0)
    }
}

#[test]
fn keys_that_collide_move_the_table_to_a_secret_hash() {
    for (key_len, hash_step) in [(8, 0), (8, 1), (40, 0), (40, 1)] {
        let (mut table, mut parcel) = (Table::<u64>::default(), Parcel::default());
        for round in 0..4000u32 {
            let (number, key) = (round % 2000, format!("{:key_len$}", round % 2000));
            match ShortKey::new(crate::text::scan::PaddedText::bare(key.as_bytes())) {
                // The table of short keys works their hashes out again when it grows.
                Some(short) => {
                    table.short.reserve(4000);
                    parcel.short.push((number * hash_step, short, 1));
                }
                None => {
                    parcel.long.push(key.as_bytes(), 1);
                    parcel.long_hashes.push(number * hash_step);
                }
            }
        }
        table.add(&mut parcel);
        assert!(table.secret.is_some() && table.len() == 2000);
        assert!(table.take_entries().all(|(_, count)| count == 2));
    }
}

#[test]
fn ordinary_keys_keep_the_fast_hash() {
    let mut numbering = Numbering::default();
    assert!(
        (0..200_000)
            .all(|number| numbering.number_of(format!("key {number}").as_bytes()) == number)
    );
    assert!(numbering.0.secret.is_none());
}

#[test]
fn keys_with_the_same_hash_stay_apart() {
    let (mut table, mut parcel) = (Table::<u64>::default(), Parcel::default());
    for key in ["one", "two", "six", "two"] {
        parcel.long.push(key.as_bytes(), 1);
        parcel.long_hashes.push(u32::MAX);
    }
    table.add(&mut parcel);
    let entries: Vec<_> = table.take_entries().collect();
    assert_eq!(entries, [(&b"one"[..], 1), (b"two", 2), (b"six", 1)]);
}
