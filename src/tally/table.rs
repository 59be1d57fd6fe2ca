//! A table from keys to values, which allocates nothing for a key it has seen.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::Value;
use crate::base::scan::Padded;

const INLINE: usize = 23;

/// A short key, zero-filled, with its length in the last byte. It is built, hashed and compared
/// as three words, with no branch on its length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Short([u64; 3]);

/// For each length, the bits of a [`Short`] that hold text.
const MASKS: [[u64; 3]; INLINE + 1] = {
    let mut masks = [[0; 3]; INLINE + 1];
    let mut len = 1;
    while len <= INLINE {
        masks[len] = masks[len - 1];
        masks[len][(len - 1) / 8] |= 0xff << ((len - 1) % 8 * 8);
        len += 1;
    }
    masks
};

impl Short {
    #[inline(always)]
    fn new(key: Padded<'_>) -> Self {
        let bytes = key
            .buffer
            .first_chunk()
            .copied()
            .unwrap_or_else(|| padded(key.text()));
        let word = |i: usize| u64::from_le_bytes(bytes.as_chunks().0[i]) & MASKS[key.len][i];
        Self([word(0), word(1), word(2) | (key.len as u64) << 56])
    }

    #[inline(always)]
    fn bytes(self) -> [u8; INLINE + 1] {
        wide::bytemuck::cast(self.0.map(u64::to_le))
    }
}

#[cold]
fn padded(text: &[u8]) -> [u8; INLINE + 1] {
    let mut bytes = [0; INLINE + 1];
    bytes[..text.len()].copy_from_slice(text);
    bytes
}

impl Hash for Short {
    /// As bytes, which FxHash mixes well. As words, keys that differ only in a word's top byte
    /// would all land in one bucket.
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(&self.bytes());
    }
}

/// A key in the form that a table looks it up in.
#[derive(Clone, Copy)]
pub enum Key<'a> {
    Short(Short),
    Long { hash: u64, text: &'a [u8] },
}

impl<'a> Key<'a> {
    #[inline(always)]
    pub fn new(key: Padded<'a>) -> Self {
        if key.len <= INLINE {
            Self::Short(Short::new(key))
        } else {
            Self::Long {
                hash: hash_bytes(key.text()),
                text: key.text(),
            }
        }
    }

    /// Bits of the hash that the maps do not use, and so are free to choose a shard.
    #[inline(always)]
    pub fn spare_bits(self) -> usize {
        let hash = match self {
            Self::Short(short) => hash_bytes(&short.bytes()),
            Self::Long { hash, .. } => hash,
        };
        (hash >> 48) as usize
    }
}

#[inline(always)]
fn hash_bytes(bytes: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(bytes);
    hasher.finish()
}

/// Keys end to end in one buffer, each with a value, in the order they came.
#[derive(Clone, Default)]
pub struct KeyList<V> {
    pub text: Vec<u8>,
    ends: Vec<(usize, V)>,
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
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Padded<'_>, V)> {
        entries(&self.text, self.ends.iter().copied())
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        self.ends
            .get(index.wrapping_sub(1))
            .map_or(0, |&(end, _)| end)
    }
}

#[inline]
fn entries<V>(
    text: &[u8],
    ends: impl ExactSizeIterator<Item = (usize, V)>,
) -> impl ExactSizeIterator<Item = (Padded<'_>, V)> {
    let mut next = 0;
    ends.map(move |(end, value)| {
        let start = std::mem::replace(&mut next, end);
        (
            Padded {
                buffer: &text[start..],
                len: end - start,
            },
            value,
        )
    })
}

#[derive(Clone, Default)]
pub struct Table<V> {
    short: FxHashMap<Short, V>,
    /// From a long key's tag to its place in `long`. The tag is half its hash, or the next number
    /// that no other key has taken. Growing this map moves 8 bytes a key and reads no text.
    places: FxHashMap<u32, u32>,
    long: KeyList<V>,
}

impl<V: Value> Table<V> {
    pub fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub fn long_bytes(&self) -> usize {
        self.long.text.len()
    }

    /// Adds to the key's value only if the key is here already, and says whether it was.
    #[inline(always)]
    pub fn add_if_present(&mut self, key: Key<'_>, value: V) -> bool {
        let sum = match key {
            Key::Short(short) => self.short.get_mut(&short),
            Key::Long { hash, text } => {
                let mut tag = hash as u32;
                loop {
                    let Some(&place) = self.places.get(&tag) else {
                        return false;
                    };
                    if let Some(sum) = self.long.value_if_key(place, text) {
                        break Some(sum);
                    }
                    tag = tag.wrapping_add(1);
                }
            }
        };
        sum.map(|sum| *sum += value).is_some()
    }

    #[inline(always)]
    pub fn add(&mut self, key: Key<'_>, value: V) {
        let (mut tag, text) = match key {
            Key::Short(short) => return *self.short.entry(short).or_default() += value,
            Key::Long { hash, text } => (hash as u32, text),
        };
        loop {
            match self.places.entry(tag) {
                Entry::Occupied(place) => match self.long.value_if_key(*place.get(), text) {
                    Some(sum) => return *sum += value,
                    None => tag = tag.wrapping_add(1),
                },
                Entry::Vacant(place) => {
                    // 2^32 long keys in one shard would take terabytes in all sixteen.
                    place.insert(self.long.len() as u32);
                    return self.long.push(text, value);
                }
            }
        }
    }

    /// Hands over every key and its value, and keeps the room for more.
    pub fn drain(&mut self, mut take: impl FnMut(Padded<'_>, V)) {
        for (short, value) in self.short.drain() {
            let buffer = short.bytes();
            take(
                Padded {
                    buffer: &buffer,
                    len: buffer[INLINE].into(),
                },
                value,
            );
        }
        self.long.iter().for_each(|(key, value)| take(key, value));
        self.long.clear();
        self.places.clear();
    }

    /// Every key and its value. All but the text is freed on the way, to make room for the rows.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        self.places = FxHashMap::default();
        for (short, value) in std::mem::take(&mut self.short) {
            let buffer = short.bytes();
            self.long.push(&buffer[..buffer[INLINE].into()], value);
        }
        let ends = std::mem::take(&mut self.long.ends).into_iter();
        entries(&self.long.text, ends).map(|(key, value)| (key.text(), value))
    }
}

impl<V: Value> KeyList<V> {
    #[inline(always)]
    fn value_if_key(&mut self, place: u32, key: &[u8]) -> Option<&mut V> {
        let start = self.start(place as usize);
        let (end, value) = &mut self.ends[place as usize];
        (self.text[start..*end] == *key).then_some(value)
    }
}

#[test]
fn keys_with_the_same_hash_stay_apart() {
    let mut table = Table::<u64>::default();
    let key = |text: &'static [u8]| Key::Long {
        hash: u64::MAX,
        text,
    };
    for text in [b"one", b"two", b"six", b"two"] {
        table.add(key(text), 1);
    }
    assert!(table.add_if_present(key(b"six"), 5));
    assert!(!table.add_if_present(key(b"ten"), 5));
    let entries: Vec<_> = table.take_entries().collect();
    assert_eq!(entries, [(&b"one"[..], 1), (b"two", 2), (b"six", 6)]);
}
