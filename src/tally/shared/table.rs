//! One shard's table. Keys come in parcels, so that memory is fetched for many at once.

use super::slots::{Slot, Slots};
use crate::base::cpu::prefetch;
use crate::tally::Value;
use crate::tally::keys::{KeyList, Short};

/// How many lookups have their memory fetched together.
const GROUP: usize = 64;

/// Keys on their way to a table, each with the low half of its hash.
#[derive(Default)]
pub struct Parcel<V> {
    pub short: Vec<(u32, Short, V)>,
    pub long: KeyList<V>,
    pub long_hashes: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct Table<V> {
    short: Slots<(Short, V)>,
    places: Slots<Place>,
    long: KeyList<V>,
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

impl<V: Value> Slot for (Short, V) {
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

    /// Empties the parcel into the table.
    pub fn add(&mut self, parcel: &mut Parcel<V>) {
        parcel
            .short
            .chunks(GROUP)
            .for_each(|group| self.add_short(group));
        let mut keys = parcel.long.iter();
        for hashes in parcel.long_hashes.chunks(GROUP) {
            self.fetch_long(hashes);
            for (&hash, (key, value)) in hashes.iter().zip(&mut keys) {
                self.add_long(hash, key.text(), value);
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

    fn add_short(&mut self, group: &[(u32, Short, V)]) {
        self.short.reserve(group.len());
        group
            .iter()
            .for_each(|&(hash, ..)| self.short.prefetch(hash));
        for &(hash, key, value) in group {
            let slot = self.short.find(hash, |(known, _)| *known == key);
            if slot.is_full() {
                slot.1 += value;
            } else {
                *slot = (key, value);
                self.short.count_filled();
            }
        }
    }

    /// A long key is three steps away: its slot, its entry, then its text.
    fn fetch_long(&mut self, hashes: &[u32]) {
        self.places.reserve(hashes.len());
        hashes.iter().for_each(|&hash| self.places.prefetch(hash));
        let (mut likely, mut count) = ([0; GROUP], 0);
        for &hash in hashes {
            if let Some(place) = self
                .places
                .find(hash, |place| place.hash == hash)
                .number
                .checked_sub(1)
            {
                prefetch(&self.long.ends[place as usize]);
                (likely[count], count) = (place as usize, count + 1);
            }
        }
        for key in likely[..count].iter().map(|&place| self.long.key(place)) {
            key.iter()
                .step_by(64)
                .take(4)
                .chain(key.last())
                .for_each(prefetch);
        }
    }

    #[inline]
    fn add_long(&mut self, hash: u32, key: &[u8], value: V) {
        let is_key =
            |place: &Place| place.hash == hash && self.long.key(place.number as usize - 1) == key;
        let place = self.places.find(hash, is_key);
        if place.is_full() {
            self.long.ends[place.number as usize - 1].1 += value;
        } else {
            self.long.push(key, value);
            *place = Place {
                hash,
                number: self.long.len() as u32,
            };
            self.places.count_filled();
        }
    }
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
