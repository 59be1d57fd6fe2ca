//! The tally that all threads share: tables that each hold the keys of one range of hashes.

use std::sync::Mutex;

use super::Value;
use super::table::{Key, KeyList, Short, Table};
use crate::base::parallel::lock;
use crate::base::scan::Padded;

const SHARDS: usize = 16;

#[derive(Default)]
pub struct Tally<V> {
    shards: [Mutex<Table<V>>; SHARDS],
}

impl<V: Value> Tally<V> {
    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| lock(shard).len()).sum()
    }

    /// Adds one value. Threads use an [`Outbox`] instead.
    pub fn add(&mut self, key: &[u8], value: V) {
        let key = Key::new(Padded::bare(key));
        lock(&self.shards[key.spare_bits() % SHARDS]).add(key, value);
    }

    /// Every key and its value, in no useful order. The tally is spent afterwards.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        self.shards
            .iter_mut()
            .flat_map(Mutex::get_mut)
            .flat_map(Table::take_entries)
    }

    pub(super) fn snapshot(&self) -> Self {
        Self {
            shards: self
                .shards
                .each_ref()
                .map(|shard| Mutex::new(lock(shard).clone())),
        }
    }
}

/// Keys on their way to the shards. They go in parcels, so a lock is taken rarely, and the cache
/// misses of one lookup overlap with those of the next.
#[derive(Default)]
pub struct Outbox<V> {
    parcels: [Parcel<V>; SHARDS],
}

#[derive(Default)]
struct Parcel<V> {
    short: Vec<(Short, V)>,
    long: KeyList<V>,
    hashes: Vec<u64>,
}

impl<V: Value> Outbox<V> {
    #[inline(always)]
    pub fn push(&mut self, key: Padded<'_>, value: V) {
        let key = Key::new(key);
        let parcel = &mut self.parcels[key.spare_bits() % SHARDS];
        match key {
            Key::Short(short) => parcel.short.push((short, value)),
            Key::Long { hash, text } => {
                parcel.long.push(text, value);
                parcel.hashes.push(hash);
            }
        }
    }

    /// Delivers every parcel, to the shards that are free first.
    pub fn deliver(&mut self, tally: &Tally<V>) {
        for may_wait in [false, true] {
            for (parcel, shard) in self.parcels.iter_mut().zip(&tally.shards) {
                if parcel.short.is_empty() && parcel.hashes.is_empty() {
                    continue;
                }
                if let Some(mut table) = if may_wait {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                } {
                    parcel.empty_into(&mut table);
                }
            }
        }
    }
}

impl<V: Value> Parcel<V> {
    fn empty_into(&mut self, table: &mut Table<V>) {
        for (short, value) in self.short.drain(..) {
            table.add(Key::Short(short), value);
        }
        for ((key, value), hash) in self.long.iter().zip(self.hashes.drain(..)) {
            table.add(
                Key::Long {
                    hash,
                    text: key.text(),
                },
                value,
            );
        }
        self.long.clear();
    }
}
