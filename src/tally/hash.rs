//! How keys are hashed.
//!
//! A log is other people's text, so its keys may have been made to collide. Where a key lands in a
//! shared map therefore depends on a secret that each run chooses. No output depends on it, because
//! rows are ranked afterwards.

use std::hash::{BuildHasher, Hash, Hasher, RandomState};
use std::sync::LazyLock;

use rustc_hash::FxHasher;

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

/// Multiplies into 128 bits and folds the halves together, so that every bit of the result depends
/// on every bit of both words.
#[inline]
pub fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first) * u128::from(second);
    product as u64 ^ (product >> 64) as u64
}

/// The hash of a long key, which stands for that key in a map. It has only 32 bits, because a
/// smaller map misses the cache less often.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct KeyHash(u32);

impl KeyHash {
    /// The hash that stands for a key when another key has taken this one.
    pub fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }
}

impl From<u64> for KeyHash {
    fn from(hash: u64) -> Self {
        Self(hash as u32)
    }
}

impl Hash for KeyHash {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(mix(u64::from(self.0) ^ SECRET[0], SECRET[1]));
    }
}
