//! The tally that all threads share: tables that each hold the keys of one range of hashes.

mod slots;
mod table;

use std::sync::Mutex;

use super::Value;
use super::keys::{Short, hash};
use crate::base::parallel::lock;
use crate::base::scan::Padded;
use table::{Parcel, Table};

const SHARDS: usize = 16;

#[derive(Default)]
pub struct Tally<V> {
    shards: [Mutex<Table<V>>; SHARDS],
}

impl<V: Value> Tally<V> {
    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| lock(shard).len()).sum()
    }

    pub fn total(&self) -> V {
        let mut total = V::default();
        self.shards
            .iter()
            .for_each(|shard| lock(shard).values().for_each(|value| total += value));
        total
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

/// Keys on their way to the tally, in a parcel for each shard, so that locks are taken rarely.
#[derive(Default)]
pub struct Outbox<V> {
    parcels: [Parcel<V>; SHARDS],
}

impl<V: Value> Outbox<V> {
    #[inline(always)]
    pub fn push(&mut self, key: Padded<'_>, value: V) {
        if let Some(short) = Short::new(key) {
            let hash = short.hash();
            self.parcel(hash).short.push((hash as u32, short, value));
        } else {
            let hash = hash(key.text());
            let parcel = self.parcel(hash);
            parcel.long.push(key.text(), value);
            parcel.long_hashes.push(hash as u32);
        }
    }

    /// Chosen by bits that the tables do not use.
    #[inline(always)]
    fn parcel(&mut self, hash: u64) -> &mut Parcel<V> {
        &mut self.parcels[(hash >> 48) as usize % SHARDS]
    }

    /// Delivers every parcel, first to the shards that no other thread is using.
    pub fn deliver(&mut self, tally: &Tally<V>) {
        for may_wait in [false, true] {
            for (parcel, shard) in self.parcels.iter_mut().zip(&tally.shards) {
                if parcel.short.is_empty() && parcel.long_hashes.is_empty() {
                    continue;
                }
                let table = if may_wait {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                };
                if let Some(mut table) = table {
                    table.add(parcel);
                }
            }
        }
    }
}
