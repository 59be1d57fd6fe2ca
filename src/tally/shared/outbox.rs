//! A thread's way into the shared tally.

use super::maps::Parcel;
use super::shards::Tally;
use crate::tally::hash::hash_text;
use crate::tally::measure::Value;
use crate::tally::short_key::ShortKey;
use crate::text::scan::PaddedText;
use crate::tuning::tally::{ROW_BYTES, SHARDS};

/// Keys on their way to the tally. There is a parcel for each shard, so that locks are taken rarely.
#[derive(Default)]
pub struct Outbox<V> {
    parcels: [Parcel<V>; SHARDS],
    /// How many bytes `post` has been given since the last delivery.
    undelivered_bytes: usize,
}

impl<V: Value> Outbox<V> {
    /// Hashes the key, and puts it in the parcel for its shard.
    #[inline(always)]
    pub fn push(&mut self, key: PaddedText<'_>, value: V) {
        if let Some(key) = ShortKey::new(key) {
            self.parcel(key.quick_hash()).short.push((key, value));
        } else {
            let hash = hash_text(key.text());
            let parcel = self.parcel(hash);
            parcel.long.push_bytes(key.text(), value);
            parcel.long_hashes.push(hash.into());
        }
    }

    /// Like `push`, but also delivers now and then. It is for keys that do not come in chunks.
    pub fn push_and_deliver_when_full(&mut self, key: &[u8], value: V, tally: &Tally<'_, V>) {
        self.push(PaddedText::unpadded(key), value);
        self.undelivered_bytes += key.len() + ROW_BYTES;
        if self.undelivered_bytes > tally.budget.tuning.delivery_bytes {
            self.deliver(tally);
        }
    }

    /// Moves every key into the tally.
    pub fn deliver(&mut self, tally: &Tally<'_, V>) {
        self.undelivered_bytes = 0;
        tally.receive(&mut self.parcels);
    }

    /// The maps hash a key again, with a secret. So the bits that choose the shard still spread keys
    /// within it, and keys that were made to collide here merely share one lock.
    fn parcel(&mut self, hash: u64) -> &mut Parcel<V> {
        &mut self.parcels[(hash >> 48) as usize % SHARDS]
    }
}
