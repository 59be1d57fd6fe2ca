//! A thread's way into the shared tally.

use super::table::Parcel;
use super::{ROW_BYTES, SHARDS, Tally};
use crate::sys::parallel::lock;
use crate::tally::Value;
use crate::tally::keys::{ShortKey, hash};
use crate::text::scan::PaddedText;

/// Keys on their way to the tally, in a parcel for each shard, so that locks are taken rarely.
#[derive(Default)]
pub struct Outbox<V> {
    /// How much `post` has been given since the last delivery.
    posted: usize,
    parcels: [Parcel<V>; SHARDS],
}

impl<V: Value> Outbox<V> {
    #[inline(always)]
    pub fn push(&mut self, key: PaddedText<'_>, value: V) {
        if let Some(short) = ShortKey::new(key) {
            let hash = short.hash();
            self.parcel(hash).short.push((hash as u32, short, value));
        } else {
            let hash = hash(key.text());
            let parcel = self.parcel(hash);
            parcel.long.push(key.text(), value);
            parcel.long_hashes.push(hash as u32);
        }
    }

    /// Takes a key from anywhere but a chunk, and delivers now and then.
    pub fn post(&mut self, key: &[u8], value: V, tally: &Tally<'_, V>) {
        self.push(PaddedText::bare(key), value);
        self.posted += key.len() + ROW_BYTES;
        if self.posted > if cfg!(test) { 200 } else { 256 << 10 } {
            self.posted = 0;
            self.deliver(tally);
        }
    }

    /// Chosen by bits that the tables do not use.
    #[inline(always)]
    fn parcel(&mut self, hash: u64) -> &mut Parcel<V> {
        &mut self.parcels[(hash >> 48) as usize % SHARDS]
    }

    /// Delivers every parcel, first to the shards that no other thread is using.
    pub fn deliver(&mut self, tally: &Tally<'_, V>) {
        for may_wait in [false, true] {
            for (parcel, shard) in self.parcels.iter_mut().zip(&*tally.shards) {
                if parcel.short.is_empty() && parcel.long_hashes.is_empty() {
                    continue;
                }
                let shard = if may_wait {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                };
                if let Some(mut shard) = shard {
                    tally.add(&mut shard, parcel);
                }
            }
        }
    }
}
