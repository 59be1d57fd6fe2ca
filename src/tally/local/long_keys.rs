//! The long keys of a small cache. Their text lies end to end in one buffer. The caller gives the
//! `quick_hash` of each key, so that it can hash many in one pass.

use super::index::Index;
use crate::sys::cpu::prefetch_long_key;
use crate::tally::measure::Value;
use crate::text::scan::same_bytes;

struct Entry<V> {
    hash: u32,
    start: u32,
    end: u32,
    value: V,
}

impl<V> Entry<V> {
    #[inline(always)]
    fn is(&self, hash: u32, key: &[u8], text: &[u8]) -> bool {
        self.hash == hash && same_bytes(&text[self.start as usize..self.end as usize], key)
    }
}

#[derive(Default)]
pub struct LongKeys<V> {
    /// This is made when the first key comes, since many logs have no long keys.
    index: Option<Index>,
    entries: Vec<Entry<V>>,
    text: Vec<u8>,
}

impl<V: Value> LongKeys<V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn text_bytes(&self) -> usize {
        self.text.len()
    }

    /// Adds the value to its key, and says whether it did. A new key is added only if `has_room`.
    #[inline(always)]
    pub fn add(&mut self, hash: u32, key: &[u8], value: V, has_room: bool) -> bool {
        let index = self.index.get_or_insert_default();
        let is_key = |entry: &Entry<V>| entry.is(hash, key, &self.text);
        if let Some(entry) = index.find(hash as u16, &mut self.entries, is_key) {
            entry.value += value;
        } else if has_room && index.insert(hash as u16, self.entries.len()) {
            let start = self.text.len() as u32;
            self.text.extend_from_slice(key);
            self.entries.push(Entry {
                hash,
                start,
                end: self.text.len() as u32,
                value,
            });
        } else {
            return false;
        }
        true
    }

    /// Starts to fetch the text of the key that has this hash, if one has.
    #[inline]
    pub fn prefetch(&mut self, hash: u32) {
        let has_hash = |entry: &Entry<V>| entry.hash == hash;
        if let Some(index) = &self.index
            && let Some(entry) = index.find(hash as u16, &mut self.entries, has_hash)
        {
            prefetch_long_key(&self.text[entry.start as usize..entry.end as usize]);
        }
    }

    #[inline]
    pub fn get(&mut self, hash: u32, key: &[u8]) -> Option<V> {
        let is_key = |entry: &Entry<V>| entry.is(hash, key, &self.text);
        Some(
            self.index
                .as_ref()?
                .find(hash as u16, &mut self.entries, is_key)?
                .value,
        )
    }

    pub fn drain(&mut self, mut take: impl FnMut(&[u8], V)) {
        for Entry {
            hash,
            start,
            end,
            value,
        } in self.entries.drain(..)
        {
            self.index
                .iter_mut()
                .for_each(|index| index.clear_from(hash as u16));
            take(&self.text[start as usize..end as usize], value);
        }
        self.text.clear();
    }
}
