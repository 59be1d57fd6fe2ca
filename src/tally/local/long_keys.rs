//! The long keys of a small cache. Their text lies end to end in one buffer.

use super::index::Index;
use super::pass_on::{KeyedLine, KeyedLines, PassOn};
use crate::sys::cpu::prefetch_long_key;
use crate::tally::hash::Salts;
use crate::tally::short_key::ShortKey;
use crate::tally::value::Contribution;
use crate::text::scan::same_bytes;
use std::borrow::Borrow;

#[inline(always)]
pub fn hash_of(key: &[u8]) -> u32 {
    Salts::FIXED.hash_long(key) as u32
}

struct Entry<C> {
    hash: u32,
    start: u32,
    end: u32,
    value: C,
}

impl<C> Entry<C> {
    #[inline(always)]
    fn is(&self, hash: u32, key: &[u8], text: &[u8]) -> bool {
        self.hash == hash && same_bytes(&text[self.start as usize..self.end as usize], key)
    }
}

#[derive(Default)]
pub struct LongKeys<C> {
    /// This is made when the first key comes, since many logs have no long keys.
    index: Option<Index>,
    entries: Vec<Entry<C>>,
    text: Vec<u8>,
}

impl<C: Contribution> LongKeys<C> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn text_bytes(&self) -> usize {
        self.text.len()
    }

    /// Adds lines to their keys, up to the first whose key is not here, which it returns.
    #[inline(never)]
    pub fn add_while_known<'a>(
        &mut self,
        lines: &mut impl KeyedLines<'a, C>,
        pass_on: &mut impl PassOn<C>,
    ) -> Option<KeyedLine<'a, C>> {
        let Some(index) = &self.index else {
            return lines.next_line();
        };
        let (entries, text) = (&mut self.entries[..], &self.text[..]);
        loop {
            let (key, line) = lines.next()?;
            let found = Some(key.text())
                .filter(|key| key.len() > ShortKey::LONGEST)
                .and_then(|key| {
                    let hash = hash_of(key);
                    index.find(hash as u16, entries, |entry| entry.is(hash, key, text))
                });
            match found {
                Some(entry) => pass_on.add_to(&mut entry.value, (key, *line.borrow())),
                None => return Some((key, *line.borrow())),
            }
        }
    }

    /// Adds the line to its key, and says whether it did. A new key is added only if `has_room`.
    #[inline(always)]
    pub fn add(
        &mut self,
        hash: u32,
        (key, line): KeyedLine<'_, C>,
        has_room: bool,
        pass_on: &mut impl PassOn<C>,
    ) -> bool {
        let index = self.index.get_or_insert_default();
        let is_key = |entry: &Entry<C>| entry.is(hash, key.text(), &self.text);
        if let Some(entry) = index.find(hash as u16, &mut self.entries, is_key) {
            pass_on.add_to(&mut entry.value, (key, line));
        } else if has_room && index.insert(hash as u16, self.entries.len()) {
            let start = self.text.len() as u32;
            self.text.extend_from_slice(key.text());
            self.entries.push(Entry {
                hash,
                start,
                end: self.text.len() as u32,
                value: C::of(line),
            });
        } else {
            return false;
        }
        true
    }

    /// Starts to fetch the text of the key that has this hash, if one has.
    #[inline]
    pub fn prefetch(&mut self, hash: u32) {
        let has_hash = |entry: &Entry<C>| entry.hash == hash;
        if let Some(index) = &self.index
            && let Some(entry) = index.find(hash as u16, &mut self.entries, has_hash)
        {
            prefetch_long_key(&self.text[entry.start as usize..entry.end as usize]);
        }
    }

    pub fn drain(&mut self, mut take: impl FnMut(&[u8], &C)) {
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
            take(&self.text[start as usize..end as usize], &value);
        }
        self.text.clear();
    }
}
