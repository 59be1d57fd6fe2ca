//! A list of keys that share one buffer, so that no key needs an allocation of its own.

use crate::sys::allocator::footprint;
use crate::sys::cpu::{prefetch, prefetch_long_key};
use crate::text::scan::PaddedText;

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
    pub fn key(&self, place: usize) -> &[u8] {
        &self.text[self.start(place)..self.entries[place].0]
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

    /// Starts to fetch the value at this place, and where its key lies, if there is such a place.
    #[inline]
    pub fn prefetch_entry(&self, place: usize) {
        self.entries.get(place).inspect(|entry| prefetch(*entry));
    }

    /// Starts to fetch the key at this place, if there is one.
    #[inline]
    pub fn prefetch_text(&self, place: usize) {
        if place < self.len() {
            prefetch_long_key(self.key(place));
        }
    }

    #[inline]
    pub fn value_mut(&mut self, place: usize) -> &mut V {
        &mut self.entries[place].1
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (PaddedText<'_>, V)> {
        with_keys(&self.text, self.entries.iter().copied())
    }

    /// Like `iter`, but frees all except the text once it is done.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        let entries = std::mem::take(&mut self.entries).into_iter();
        with_keys(&self.text, entries).map(|(key, value)| (key.text(), value))
    }

    /// How much memory the list takes.
    pub fn bytes(&self) -> usize {
        footprint(&self.text) + footprint(&self.entries)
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

#[inline]
fn with_keys<V>(
    text: &[u8],
    entries: impl ExactSizeIterator<Item = (usize, V)>,
) -> impl ExactSizeIterator<Item = (PaddedText<'_>, V)> {
    let mut next_start = 0;
    entries.map(move |(end, value)| {
        let start = std::mem::replace(&mut next_start, end);
        let key = PaddedText {
            buffer: &text[start..],
            len: end - start,
        };
        (key, value)
    })
}
