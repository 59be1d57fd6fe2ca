//! The keys of one partition that have been counted: an `FxHashMap`, and the text of the keys.

use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

use super::page::make_room;
use crate::sys::allocator::footprint;
use crate::sys::cpu::{prefetch, prefetch_long_key};
use crate::tally::hash::{Salts, map_bytes};
use crate::tally::short_key::same_key;
use crate::tally::spill::{Stored, read_key};
use crate::tally::value::Value;
use crate::text::scan::{COPIED_BLOCK_BYTES, PaddedText};
use crate::tuning::Tuning;

/// How many keys are looked up before any is compared. The text of the first has arrived from
/// memory by the time the last is found, and has not been pushed out of the cache again.
const LOOKUPS_PER_PASS: usize = 64;

/// How far ahead a page is fetched. It was written long ago, and has left the cache.
const READ_AHEAD_BYTES: usize = 1024;

/// A key needs no allocation of its own, and growing the map reads no text.
#[derive(Clone, Default)]
pub struct Table<V> {
    pub lookup: Lookup<V>,
    text: KeyText,
    /// What the values have allocated.
    pub value_bytes: usize,
}

/// All of a table but its text. Once it has been emptied it can serve another table, and is then
/// still in the core's cache.
#[derive(Clone, Default)]
pub struct Lookup<V> {
    /// Leads from a key's hash to its place among the entries. Both have only 32 bits, because a
    /// smaller map misses the cache less often. When two keys have one hash, the later takes the next.
    places: FxHashMap<u32, u32>,
    entries: Vec<(Address, V)>,
}

impl<V: Value> Table<V> {
    pub fn len(&self) -> usize {
        self.lookup.entries.len()
    }

    /// How much memory it takes.
    pub fn bytes(&self) -> usize {
        map_bytes(&self.lookup.places)
            + footprint(&self.lookup.entries)
            + self.text.bytes()
            + self.value_bytes
    }

    pub fn iter(&self) -> impl Iterator<Item = (PaddedText<'_>, &V)> {
        let entries = self.lookup.entries.iter();
        entries.map(|(address, value)| (self.text.get(*address), value))
    }

    /// Every key and its value. Only the text stays in the table; the rest becomes the `spare`.
    pub fn take_entries<'s>(&mut self, spare: &'s mut Lookup<V>) -> Entries<'_, 's, V> {
        *spare = std::mem::take(&mut self.lookup);
        spare.places.clear();
        Entries {
            text: &self.text,
            entries: spare.entries.drain(..),
        }
    }

    /// Adds each record to its key. It works in passes, so that the processor waits for several cache
    /// misses at once: it hashes the keys, looks them up, fetches those that are known, and adds.
    #[inline(never)]
    pub fn add_records(&mut self, mut records: &[u8], tuning: &Tuning) {
        let salts = Salts::secret();
        let mut keys = [PaddedText::unpadded(&[]); LOOKUPS_PER_PASS];
        let mut hashes = [0; LOOKUPS_PER_PASS];
        let mut places = [0; LOOKUPS_PER_PASS];
        let mut collided = Vec::new();
        while !records.is_empty() {
            let mut len = 0;
            while len < LOOKUPS_PER_PASS && !records.is_empty() {
                records
                    .get(READ_AHEAD_BYTES)
                    .inspect(|byte| prefetch(*byte));
                let key = read_key(&mut records);
                V::Contribution::take(&mut records);
                (keys[len], hashes[len]) = (key, salts.hash(key) as u32);
                len += 1;
            }
            self.lookup.find_places(&hashes[..len], &mut places);
            for (place, &hash) in places.iter_mut().zip(&hashes[..len]) {
                match self.lookup.entries.get(*place) {
                    Some(entry) => prefetch(entry),
                    None => *place = self.lookup.claim_place(hash),
                }
            }
            for &place in &places[..len] {
                if let Some(&(address, _)) = self.lookup.entries.get(place) {
                    prefetch_long_key(self.text.get(address).text());
                }
            }
            for at in 0..len {
                if !self.add_at(places[at], keys[at], tuning) {
                    collided.push((keys[at], hashes[at]));
                }
            }
            // These come last, because the places that the pass has claimed must be filled in order.
            for (key, hash) in collided.drain(..) {
                self.add_after_collision(key, hash, tuning);
            }
        }
    }

    /// Adds a record to the key at this place, or to a new key if the place is the next free one. It
    /// returns false if another key is there. The record's value is what follows `key` in its buffer.
    #[inline(always)]
    fn add_at(&mut self, place: usize, key: PaddedText<'_>, tuning: &Tuning) -> bool {
        let entries = &mut self.lookup.entries;
        if place == entries.len() {
            entries.push((self.text.push(key, tuning.page_bytes), V::default()));
        } else if !same_key(self.text.get(entries[place].0), key) {
            return false;
        }
        let value = &mut entries[place].1;
        let bytes_before = value.allocated_bytes();
        value.add(&Stored::take(&mut &key.buffer[key.len..]), tuning);
        self.value_bytes = self.value_bytes + value.allocated_bytes() - bytes_before;
        true
    }

    #[cold]
    #[inline(never)]
    fn add_after_collision(&mut self, key: PaddedText<'_>, mut hash: u32, tuning: &Tuning) {
        loop {
            hash = hash.wrapping_add(1);
            let place = self.lookup.claim_place(hash);
            if self.add_at(place, key, tuning) {
                return;
            }
        }
    }
}

impl<V> Lookup<V> {
    /// This loop does nothing but look, so that the processor has many lookups under way at once. A
    /// hash that is not there gets a place beyond any entry.
    #[inline(never)]
    fn find_places(&self, hashes: &[u32], places: &mut [usize]) {
        for (place, hash) in places.iter_mut().zip(hashes) {
            *place = self.places.get(hash).map_or(usize::MAX, |&at| at as usize);
        }
    }

    /// Gives a hash the next free place, unless it has one by now.
    #[inline(always)]
    fn claim_place(&mut self, hash: u32) -> usize {
        let next_free = self.places.len();
        match self.places.entry(hash) {
            // Reading the new place back from the map would wait for its bucket to be fetched.
            Entry::Vacant(vacant) => prefetch(vacant.insert(next_free as u32)),
            Entry::Occupied(known) => return *known.get() as usize,
        }
        next_free
    }
}

/// The keys and values that are being taken from a table.
pub struct Entries<'t, 's, V> {
    text: &'t KeyText,
    entries: std::vec::Drain<'s, (Address, V)>,
}

impl<'t, V> Iterator for Entries<'t, '_, V> {
    type Item = (&'t [u8], V);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (address, value) = self.entries.next()?;
        Some((self.text.get(address).text(), value))
    }
}

/// Where a key lies in the [`KeyText`].
#[derive(Clone, Copy)]
struct Address {
    page: u32,
    start: u16,
    /// A key that is too long for this has a page to itself, and the greatest length.
    len: u16,
}

/// Keys end to end, in pages. Those are mostly the ones that the records have just left.
#[derive(Clone, Default)]
struct KeyText {
    pages: Vec<Vec<u8>>,
    /// The size of all the pages but the last.
    full_bytes: usize,
}

impl KeyText {
    fn bytes(&self) -> usize {
        self.full_bytes + self.pages.last().map_or(0, Vec::capacity)
    }

    #[inline(always)]
    fn get(&self, Address { page, start, len }: Address) -> PaddedText<'_> {
        let buffer = &self.pages[page as usize][start.into()..];
        let len = if len == u16::MAX {
            buffer.len()
        } else {
            len.into()
        };
        PaddedText { buffer, len }
    }

    #[inline(always)]
    fn push(&mut self, key: PaddedText<'_>, page_bytes: usize) -> Address {
        let room = key.len + COPIED_BLOCK_BYTES;
        let last = self.pages.last_mut();
        if !last.is_some_and(|page| make_room(page, room, page_bytes)) {
            self.add_page(room, page_bytes);
        }
        let page = self.pages.len() - 1;
        let start = self.pages[page].len();
        key.append_to(&mut self.pages[page]);
        Address {
            page: page as u32,
            start: start as u16,
            len: key.len.try_into().unwrap_or(u16::MAX),
        }
    }

    #[cold]
    fn add_page(&mut self, room: usize, page_bytes: usize) {
        self.full_bytes = self.bytes();
        let least = if self.pages.is_empty() { 0 } else { page_bytes };
        self.pages.push(Vec::with_capacity(room.max(least)));
    }
}

/// Among this many keys, some dozens have the hash of another.
#[test]
fn keys_stay_apart_whatever_their_hash_or_their_length() {
    let key = |number: usize| match number {
        0..8 => vec![b'x'; usize::from(u16::MAX) + number - 4],
        8 => Vec::new(),
        _ => format!("{number:0width$}", width = number % 40).into(),
    };
    let mut records = Vec::new();
    for number in 0..500_000 {
        crate::tally::spill::write_record(PaddedText::unpadded(&key(number)), &1u64, &mut records);
    }
    let mut table = Table::<u64>::default();
    for _ in 0..2 {
        table.add_records(&records, &Tuning::DEFAULT);
    }
    let counted = table
        .iter()
        .map(|(key, count)| (key.text().to_vec(), *count));
    let expected = (0..500_000).map(|number| (key(number), 2));
    assert_eq!(table.len(), 500_000);
    assert!(std::collections::BTreeSet::from_iter(counted) == expected.collect());
}
