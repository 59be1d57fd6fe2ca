//! The short keys of a small cache. Most lines of most logs end here, so this is the hottest loop.

use super::index::Index;
use crate::sys::cpu::prefetch_all;
use crate::tally::measure::Value;
use crate::tally::short_key::ShortKey;
use crate::text::scan::PaddedText;

#[derive(Default)]
pub struct ShortKeys<V> {
    index: Index,
    entries: Vec<(ShortKey, V)>,
}

impl<V: Value> ShortKeys<V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds values to their keys, up to the first key that is not here, which it returns.
    #[inline]
    pub fn add_while_known<'a>(
        &mut self,
        keys: &mut impl Iterator<Item = (PaddedText<'a>, V)>,
    ) -> Option<(PaddedText<'a>, V)> {
        let index = &self.index;
        let entries = &mut self.entries[..];
        loop {
            let (key, value) = keys.next()?;
            match ShortKey::new(key).and_then(|short| {
                index.find(short.quick_hash() as u16, entries, |entry| entry.0 == short)
            }) {
                Some((_, sum)) => *sum += value,
                None => return Some((key, value)),
            }
        }
    }

    #[inline]
    pub fn get(&mut self, key: ShortKey) -> Option<V> {
        let entry = self
            .index
            .find(key.quick_hash() as u16, &mut self.entries, |entry| {
                entry.0 == key
            })?;
        Some(entry.1)
    }

    pub fn warm_up(&self) {
        self.index.warm_up();
        prefetch_all(&self.entries);
    }

    /// Adds a key that is not here yet, and says whether there was room for it.
    pub fn insert(&mut self, key: ShortKey, value: V) -> bool {
        let fits = self
            .index
            .insert(key.quick_hash() as u16, self.entries.len());
        self.entries.extend(fits.then_some((key, value)));
        fits
    }

    pub fn drain(&mut self, mut take: impl FnMut(ShortKey, V)) {
        for (key, value) in self.entries.drain(..) {
            self.index.clear_from(key.quick_hash() as u16);
            take(key, value);
        }
    }
}
