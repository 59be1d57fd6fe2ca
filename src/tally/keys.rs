//! The two ways that keys are held: short ones as three words, others end to end in one buffer.

use std::hash::Hasher;

use rustc_hash::FxHasher;
use wide::bytemuck::cast;

use super::Value;
use crate::sys::allocator::footprint;
use crate::text::scan::PaddedText;

pub const LONGEST_SHORT: usize = 23;

/// A short key, zero-filled, with one more than its length in the last byte: so the default is no
/// key. It is built, hashed and compared with no branch on its length.
#[derive(Clone, Copy, Default, Eq)]
pub struct ShortKey([u64; 3]);

/// For each length, the bits of a [`ShortKey`] that hold text, and then its last byte in place.
const SHAPES: [[u64; 4]; LONGEST_SHORT + 1] = {
    let mut shapes = [[0, 0, 0, 1 << 56]; LONGEST_SHORT + 1];
    let mut len = 1;
    while len <= LONGEST_SHORT {
        shapes[len] = shapes[len - 1];
        shapes[len][(len - 1) / 8] |= 0xff << ((len - 1) % 8 * 8);
        shapes[len][3] += 1 << 56;
        len += 1;
    }
    shapes
};

impl ShortKey {
    /// None if the key is too long.
    #[inline(always)]
    pub fn new(key: PaddedText<'_>) -> Option<Self> {
        let shape = SHAPES.get(key.len)?;
        let spare;
        let bytes = match key.buffer.first_chunk() {
            Some(bytes) => bytes,
            None => {
                spare = padded(key.buffer);
                &spare
            }
        };
        let word = |i: usize| u64::from_le_bytes(bytes.as_chunks().0[i]) & shape[i];
        Some(Self([word(0), word(1), word(2) | shape[3]]))
    }

    #[inline(always)]
    pub fn is_key(&self) -> bool {
        self.0[2] != 0
    }

    pub fn with_text<T>(self, take: impl FnOnce(PaddedText<'_>) -> T) -> T {
        // With room after it, so that the rules can take their short ways.
        let [first, second, third] = self.0.map(u64::to_le);
        let buffer: [u8; 64] = cast([first, second, third, 0, 0, 0, 0, 0]);
        take(PaddedText {
            buffer: &buffer,
            len: usize::from(buffer[LONGEST_SHORT]) - 1,
        })
    }

    /// One wide multiplication, with its halves folded together. FxHash adds a second, which makes
    /// the counting loop an eighth slower. The constants are digits of π and φ.
    #[inline(always)]
    pub fn hash(self) -> u64 {
        let [first, second, third] = self.0;
        let rest = second ^ third.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let product =
            u128::from(first ^ 0x243f_6a88_85a3_08d3) * u128::from(rest ^ 0x1319_8a2e_0370_7344);
        product as u64 ^ (product >> 64) as u64
    }
}

#[cold]
#[inline(never)]
fn padded(text: &[u8]) -> [u8; 24] {
    let mut bytes = [0; 24];
    bytes[..text.len()].copy_from_slice(text);
    bytes
}

impl PartialEq for ShortKey {
    /// Word by word. The derived one loads vectors, which stalls on words that were just stored.
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (self.0[0] ^ other.0[0]) | (self.0[1] ^ other.0[1]) | (self.0[2] ^ other.0[2]) == 0
    }
}

#[inline(always)]
pub fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(bytes);
    hasher.finish()
}

/// Keys end to end in one buffer, each with a value, in the order they came.
#[derive(Clone, Default)]
pub struct KeyList<V> {
    pub text: Vec<u8>,
    pub ends: Vec<(usize, V)>,
}

impl<V: Value> KeyList<V> {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn push(&mut self, key: &[u8], value: V) {
        self.text.extend_from_slice(key);
        self.close(Some(value));
    }

    /// Makes an entry of what was added to `text` since the last one, or else drops it.
    #[inline]
    pub fn close(&mut self, value: Option<V>) {
        match value {
            Some(value) => self.ends.push((self.text.len(), value)),
            None => self.text.truncate(self.start(self.len())),
        }
    }

    #[inline]
    pub fn key(&self, place: usize) -> &[u8] {
        &self.text[self.start(place)..self.ends[place].0]
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (PaddedText<'_>, V)> {
        entries(&self.text, self.ends.iter().copied())
    }

    /// Like `iter`, but frees all except the text once it is done.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        let ends = std::mem::take(&mut self.ends).into_iter();
        entries(&self.text, ends).map(|(key, value)| (key.text(), value))
    }

    pub fn bytes(&self) -> usize {
        footprint(&self.text) + footprint(&self.ends)
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    fn start(&self, place: usize) -> usize {
        self.ends
            .get(place.wrapping_sub(1))
            .map_or(0, |&(end, _)| end)
    }
}

#[inline]
fn entries<V>(
    text: &[u8],
    ends: impl ExactSizeIterator<Item = (usize, V)>,
) -> impl ExactSizeIterator<Item = (PaddedText<'_>, V)> {
    let mut next = 0;
    ends.map(move |(end, value)| {
        let start = std::mem::replace(&mut next, end);
        (
            PaddedText {
                buffer: &text[start..],
                len: end - start,
            },
            value,
        )
    })
}

#[test]
fn short_keys_that_differ_in_any_two_bytes_spread_over_every_part_of_the_hash() {
    for [one, other] in (0..LONGEST_SHORT).flat_map(|one| (0..one).map(move |other| [one, other])) {
        let hashes = (0..4096u16).map(|number| {
            let mut key = [b'a'; LONGEST_SHORT];
            (key[one], key[other]) = (b'0' + (number % 64) as u8, b'0' + (number / 64) as u8);
            ShortKey::new(PaddedText::bare(&key)).unwrap().hash()
        });
        // The bits of a thread's own table, of a shard's, and those that choose the shard.
        for shift in [0, 24, 48] {
            let mut loads = [0; 256];
            hashes
                .clone()
                .for_each(|hash| loads[usize::from((hash >> shift) as u8)] += 1);
            assert!(
                loads.iter().all(|&load| load < 64),
                "{one}, {other}, {shift}"
            );
        }
    }
}
