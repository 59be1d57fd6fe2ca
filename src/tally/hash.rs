//! How keys are hashed.
//!
//! A log is other people's text, so its keys may have been made to collide. A key's partition, and
//! its place in that partition's map, therefore depend on a secret that each run chooses. No output
//! depends on it, because rows are ranked afterwards.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::short_key::ShortKey;
use crate::text::scan::{PaddedText, fold_vectors};

/// The numbers that a key's words are combined with.
#[derive(Clone, Copy)]
pub struct Salts([u64; 6]);

impl Salts {
    /// These are for a thread's caches, where a collision costs only a miss. They are digits of π.
    pub const FIXED: Self = Self([
        0x243f_6a88_85a3_08d3,
        0x1319_8a2e_0370_7344,
        0xa409_3822_299f_31d0,
        0x082e_fa98_ec4e_6c89,
        0x4528_21e6_38d0_1377,
        0xbe54_66cf_34e9_0c6c,
    ]);

    pub fn secret() -> Self {
        static SECRET: LazyLock<Salts> = LazyLock::new(|| {
            let random = RandomState::new();
            Salts(Salts::FIXED.0.map(|number| random.hash_one(number)))
        });
        *SECRET
    }

    /// Every word of the key meets a salt before it is multiplied. So nobody who lacks the salts can
    /// make a factor 0, or make two products cancel out.
    #[inline(always)]
    pub fn hash(&self, key: PaddedText<'_>) -> u64 {
        let salts = &self.0;
        let Some([first, second, third]) = ShortKey::new(key).map(ShortKey::words) else {
            return self.hash_long(key.text());
        };
        let start = mix(first ^ salts[0], second ^ salts[1]);
        mix(start ^ salts[2], third ^ salts[3])
    }

    #[inline(always)]
    pub fn hash_number(&self, number: i128) -> u64 {
        mix(number as u64 ^ self.0[0], (number >> 64) as u64 ^ self.0[1])
    }

    /// The key must have at least 16 bytes. Unlike FxHash, this takes the same steps for any key of
    /// up to 64.
    #[inline(always)]
    pub fn hash_long(&self, key: &[u8]) -> u64 {
        let salts = &self.0;
        let sum = fold_vectors(
            key.len(),
            0,
            #[inline(always)]
            |earlier: u64, starts| {
                let part = |number: usize, salt: u64| {
                    let bytes = key[starts[number]..].first_chunk();
                    let words = u128::from_le_bytes(bytes.copied().unwrap_or_default());
                    mix(words as u64 ^ salt, (words >> 64) as u64 ^ salts[4])
                };
                part(0, salts[0] ^ earlier).wrapping_add(part(1, salts[1]))
                    ^ part(2, salts[2]).wrapping_add(part(3, salts[3]))
            },
        );
        mix(sum, key.len() as u64 ^ salts[5])
    }
}

/// How much memory a map takes. It keeps an eighth of its buckets free, and has one byte for each
/// bucket besides.
pub fn map_bytes<K, V>(map: &FxHashMap<K, V>) -> usize {
    map.capacity() * 8 / 7 * (size_of::<(K, V)>() + 1)
}

/// Multiplies into 128 bits and folds the halves together, so that every bit of the result depends
/// on every bit of both words.
#[inline]
pub fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first) * u128::from(second);
    product as u64 ^ (product >> 64) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether 4,096 keys spread over 256 places, by the bits for a cache, a map and a partition.
    fn spread(salts: Salts, key: impl Fn(u16) -> Vec<u8>) -> bool {
        let hash = |number| salts.hash(PaddedText::unpadded(&key(number)));
        let hashes: Vec<u64> = (0..4096).map(hash).collect();
        [8, 24, 56].into_iter().all(|shift| {
            let mut loads = [0; 256];
            for hash in &hashes {
                loads[usize::from((hash >> shift) as u8)] += 1;
            }
            loads.iter().all(|&load| load < 64)
        })
    }

    #[test]
    fn keys_that_differ_in_two_bytes_spread_out() {
        for len in [5, 23, 24, 33, 64, 65, 150] {
            for (one, other) in (1..len).flat_map(|at| [(at, at - 1), (at, at / 3)]) {
                let key = |number: u16| {
                    let mut key = vec![b'a'; len];
                    key[one] = b'0' + (number % 64) as u8;
                    key[other] = b'0' + (number / 64) as u8;
                    key
                };
                assert!(spread(Salts::FIXED, key), "{len}: {one}, {other}");
            }
        }
    }

    #[test]
    fn keys_made_to_collide_under_known_salts_do_not_under_others() {
        let other_salts = Salts(Salts::FIXED.0.map(|salt| mix(salt, salt)));
        for end in ["", "/and/the/same/long/end"] {
            let start = Salts::FIXED.0[0].to_le_bytes();
            let key = |number| [&start, format!("{number:08}{end}").as_bytes()].concat();
            assert!(!spread(Salts::FIXED, key) && spread(other_salts, key));
        }
    }
}
