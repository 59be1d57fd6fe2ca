//! A list of keys that share one buffer, so that no key needs an allocation of its own.

use crate::text::scan::{COPIED_BLOCK_BYTES, PaddedText};

/// It follows the last of some keys, so that each can be loaded as one block. The tally caches only
/// keys that have it.
pub const KEY_PADDING: [u8; COPIED_BLOCK_BYTES] = [0; COPIED_BLOCK_BYTES];

/// Keys end to end, each with a value, in the order they came.
#[derive(Clone, Default)]
pub struct KeyList<V> {
    pub text: Vec<u8>,
    /// Where each key ends in `text`, and its value.
    entries: Vec<(usize, V)>,
}

impl<V: Copy> KeyList<V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn push(&mut self, key: PaddedText<'_>, value: V) {
        key.append_to(&mut self.text);
        self.finish_key(value);
    }

    #[inline]
    pub fn push_bytes(&mut self, key: &[u8], value: V) {
        self.text.extend_from_slice(key);
        self.finish_key(value);
    }

    /// Makes a key of what has been added to `text` since the last one.
    #[inline]
    pub fn finish_key(&mut self, value: V) {
        self.entries.push((self.text.len(), value));
    }

    #[inline]
    pub fn padded_key(&self, place: usize) -> PaddedText<'_> {
        PaddedText::unpadded(&self.text).part(self.start(place)..self.entries[place].0)
    }

    /// Where each key lies in `text`, and its value.
    #[inline]
    pub fn spans(&self) -> impl ExactSizeIterator<Item = ([usize; 2], V)> {
        let mut start = 0;
        (self.entries.iter())
            .map(move |&(end, value)| ([std::mem::replace(&mut start, end), end], value))
    }

    #[inline]
    pub fn value(&self, place: usize) -> V {
        self.entries[place].1
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (PaddedText<'_>, V)> {
        let text = PaddedText::unpadded(&self.text);
        self.spans()
            .map(move |([start, end], value)| (text.part(start..end), value))
    }

    /// Gives the last keys padding too. No key may be added until the list has been cleared.
    pub fn pad(&mut self) {
        self.text.extend_from_slice(&KEY_PADDING);
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
    }

    #[inline]
    fn start(&self, place: usize) -> usize {
        let previous = self.entries.get(place.wrapping_sub(1));
        previous.map_or(0, |&(end, _)| end)
    }
}
