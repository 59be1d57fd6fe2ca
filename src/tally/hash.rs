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

/// The hash of a long key, which stands for that key in a map. It is packed, so that an entry of
/// the map takes 12 bytes and not 16.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub struct KeyHash(u64);

impl From<u64> for KeyHash {
    fn from(hash: u64) -> Self {
        Self(hash)
    }
}

impl Hash for KeyHash {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(mix(self.0 ^ SECRET[0], SECRET[1]));
    }
}
