//! How keys are hashed.
//!
//! A log is other people's text, so its keys may have been made to collide. Where a key lands in a
//! shared map therefore depends on a secret that each run chooses. No output depends on it, because
//! rows are ranked afterwards.

use std::hash::{BuildHasher, Hasher, RandomState};
use std::sync::LazyLock;

use rustc_hash::FxHasher;

use crate::text::scan::fold_vectors;

pub static SECRET: LazyLock<[u64; 4]> = LazyLock::new(|| {
    let random = RandomState::new();
    [0, 1, 2, 3].map(|number: u8| random.hash_one(number))
});

/// The FxHash of some text.
#[inline]
pub fn hash_text(text: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(text);
    hasher.finish()
}

/// The hash of a long key for a thread's caches, where a collision costs only a miss. Unlike
/// FxHash, it takes the same steps for any key of up to 64 bytes. The constants are digits of π.
#[inline(always)]
pub fn quick_hash(text: &[u8]) -> u32 {
    const SALTS: [u64; 5] = [
        0x243f_6a88_85a3_08d3,
        0x1319_8a2e_0370_7344,
        0xa409_3822_299f_31d0,
        0x082e_fa98_ec4e_6c89,
        0x4528_21e6_38d0_1377,
    ];
    if text.len() < 16 {
        return hash_text(text) as u32;
    }
    let hash = fold_vectors(text.len(), text.len() as u64, |earlier, starts| {
        let part = |number: usize| {
            let bytes = text[starts[number]..].first_chunk();
            let words = u128::from_le_bytes(bytes.copied().unwrap_or_default());
            mix(
                words as u64 ^ SALTS[number],
                (words >> 64) as u64 ^ SALTS[4],
            )
        };
        earlier.rotate_left(23) ^ part(0).wrapping_add(part(1)) ^ part(2).wrapping_add(part(3))
    });
    (hash ^ hash >> 32) as u32
}

/// Multiplies into 128 bits and folds the halves together, so that every bit of the result depends
/// on every bit of both words.
#[inline]
pub fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first) * u128::from(second);
    product as u64 ^ (product >> 64) as u64
}

/// The hash of a long key, which stands for that key in a map. It has only 32 bits, because a
/// smaller map misses the cache less often. It has met the secret already, so a lookup is short.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct KeyHash(u32);

impl KeyHash {
    /// The hash that stands for a key when another key has taken this one.
    pub fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }
}

impl From<u64> for KeyHash {
    #[inline]
    fn from(hash: u64) -> Self {
        let secret = &*SECRET;
        Self(mix(hash ^ secret[0], secret[1]) as u32)
    }
}

#[test]
fn long_keys_that_differ_in_two_bytes_spread_over_the_quick_hash() {
    for len in [24, 33, 64, 65, 150] {
        for (one, other) in (1..len).flat_map(|at| [(at, at - 1), (at, at / 3)]) {
            let mut loads = [0; 256];
            let mut key = vec![b'a'; len];
            for number in 0..4096u16 {
                key[one] = b'0' + (number % 64) as u8;
                key[other] = b'0' + (number / 64) as u8;
                loads[usize::from((quick_hash(&key) >> 8) as u8)] += 1;
            }
            assert!(loads.iter().all(|&load| load < 64), "{len}: {one}, {other}");
        }
    }
}
