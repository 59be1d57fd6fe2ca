//! Keys of up to 23 bytes, held as three words.
//!
//! Most keys are that short. As words they are built, hashed and compared with no loop and no
//! branch on their length, and a cache holds them with no pointer to follow.

use wide::bytemuck::cast;

use super::hash::mix;
use crate::text::scan::{PaddedText, same_bytes};

/// The key's bytes, then zeros, with one more than its length in the last byte. So the default, which
/// is all zeros, differs from every key, and can mark an empty place in a cache.
#[derive(Clone, Copy, Default, Eq)]
pub struct ShortKey([u64; 3]);

/// For each length: the bits of the three words that hold text, and then the last byte in its place.
const MASKS: [[u64; 4]; ShortKey::LONGEST + 1] = {
    let mut masks = [[0, 0, 0, 1 << 56]; ShortKey::LONGEST + 1];
    let mut len = 1;
    while len <= ShortKey::LONGEST {
        masks[len] = masks[len - 1];
        masks[len][(len - 1) / 8] |= 0xff << ((len - 1) % 8 * 8);
        masks[len][3] += 1 << 56;
        len += 1;
    }
    masks
};

impl ShortKey {
    pub const LONGEST: usize = 23;

    /// Returns `None` if the key is too long.
    #[inline]
    pub fn new(key: PaddedText<'_>) -> Option<Self> {
        match key.buffer.first_chunk() {
            Some(bytes) => Self::of_bytes(bytes, key.len),
            None => Self::of_bytes(&zero_filled(key.buffer), key.len),
        }
    }

    /// The same, but it also returns `None` if the key has too little padding. It calls nothing, which
    /// leaves the registers to the loop around it.
    #[inline(always)]
    pub fn of_padded(key: PaddedText<'_>) -> Option<Self> {
        Self::of_bytes(key.buffer.first_chunk()?, key.len)
    }

    #[inline(always)]
    fn of_bytes(bytes: &[u8; 24], len: usize) -> Option<Self> {
        let masks = MASKS.get(len)?;
        let word = |i: usize| u64::from_le_bytes(bytes.as_chunks().0[i]) & masks[i];
        Some(Self([word(0), word(1), word(2) | masks[3]]))
    }

    /// Whether it is a key, and not the default.
    #[inline]
    pub fn is_key(&self) -> bool {
        self.0[2] != 0
    }

    /// Lends out the key as text, with enough padding for any vector load.
    pub fn with_text<T>(self, borrow: impl FnOnce(PaddedText<'_>) -> T) -> T {
        let [first, second, third] = self.0.map(u64::to_le);
        let buffer: [u8; 64] = cast([first, second, third, 0, 0, 0, 0, 0]);
        borrow(PaddedText {
            buffer: &buffer,
            len: usize::from(buffer[Self::LONGEST]) - 1,
        })
    }

    /// The hash for a thread's caches, where collisions cost little. It has one wide
    /// multiplication; a second makes the counting loop an eighth slower. The constants are digits
    /// of π and φ.
    #[inline]
    pub fn quick_hash(self) -> u64 {
        let [first, second, third] = self.0;
        let rest = second ^ third.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mix(first ^ 0x243f_6a88_85a3_08d3, rest ^ 0x1319_8a2e_0370_7344)
    }

    pub fn words(self) -> [u64; 3] {
        self.0
    }
}

/// Whether two keys are the same. For short ones it needs no branch on their length.
#[inline(always)]
pub fn same_key(a: PaddedText<'_>, b: PaddedText<'_>) -> bool {
    match (ShortKey::new(a), ShortKey::new(b)) {
        (Some(a), Some(b)) => a == b,
        _ => same_bytes(a.text(), b.text()),
    }
}

#[cold]
#[inline(never)]
fn zero_filled(text: &[u8]) -> [u8; 24] {
    let mut bytes = [0; 24];
    bytes[..text.len()].copy_from_slice(text);
    bytes
}

impl PartialEq for ShortKey {
    /// Compares word by word. The derived code loads vectors, which stalls on words that were just
    /// stored.
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.0[0] ^ other.0[0]) | (self.0[1] ^ other.0[1]) | (self.0[2] ^ other.0[2]) == 0
    }
}

#[test]
fn keys_that_differ_in_any_two_bytes_spread_over_every_part_of_the_quick_hash() {
    for one in 0..ShortKey::LONGEST {
        for other in 0..one {
            // The small cache uses the lowest bits, and the large cache the bits below 32.
            for shift in [0, 24, 48] {
                let mut loads = [0; 256];
                for number in 0..4096u16 {
                    let mut key = [b'a'; ShortKey::LONGEST];
                    key[one] = b'0' + (number % 64) as u8;
                    key[other] = b'0' + (number / 64) as u8;
                    let hash = ShortKey::new(PaddedText::unpadded(&key))
                        .unwrap()
                        .quick_hash();
                    loads[usize::from((hash >> shift) as u8)] += 1;
                }
                assert!(
                    loads.iter().all(|&load| load < 64),
                    "{one}, {other}, {shift}"
                );
            }
        }
    }
}
