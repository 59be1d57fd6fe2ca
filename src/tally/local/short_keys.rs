//! The short keys of a small cache. Most lines of most logs end here, so these are the hottest loops.

use super::index::Index;
use super::pass_on::{KEYS_PER_PASS, KeyedLine, KeyedLines, Pass, PassOn};
use crate::sys::cpu::{prefetch, prefetch_all};
use crate::sys::vectors::{first_bits, set_bits};
use crate::tally::short_key::ShortKey;
use crate::tally::value::Contribution;
use std::borrow::Borrow;

#[derive(Default)]
pub struct ShortKeys<C> {
    index: Index,
    entries: Vec<(ShortKey, C)>,
}

impl<C: Contribution> ShortKeys<C> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds lines to their keys, up to the first whose key is not here, which it returns.
    #[inline]
    pub fn add_while_known<'a>(
        &mut self,
        lines: &mut impl KeyedLines<'a, C>,
        pass_on: &mut impl PassOn<C>,
    ) -> Option<KeyedLine<'a, C>> {
        let index = &self.index;
        let entries = &mut self.entries[..];
        loop {
            let (key, line) = lines.next()?;
            match ShortKey::of_padded(key).and_then(|short| {
                index.find(short.quick_hash() as u16, entries, |entry| entry.0 == short)
            }) {
                Some((_, held)) => pass_on.add_to(held, (key, *line.borrow())),
                None => return Some((key, *line.borrow())),
            }
        }
    }

    /// Takes one pass of lines, and adds those whose keys are in their own slots. It leaves the others at
    /// the start of `pass`, and returns their number. There must be some entries.
    ///
    /// Where many miss, the processor cannot guess which, so this takes no branch on a lookup.
    #[inline(never)]
    pub fn add_without_branches<'a>(
        &mut self,
        lines: &mut impl KeyedLines<'a, C>,
        pass: &mut Pass<'a, C>,
        pass_on: &mut impl PassOn<C>,
    ) -> usize {
        let entries = &mut self.entries[..];
        let mut keys = [ShortKey::default(); KEYS_PER_PASS];
        let mut places = [0; KEYS_PER_PASS];
        let mut len = 0;
        while len < KEYS_PER_PASS
            && let Some(line) = lines.next_line()
        {
            pass[len] = line;
            keys[len] = ShortKey::of_padded(line.0).unwrap_or_default();
            places[len] = keys[len].quick_hash() as u16;
            self.index.prefetch(places[len]);
            len += 1;
        }
        for place in &mut places[..len] {
            *place = self.index.likeliest_place(*place);
            prefetch(&entries[usize::from(*place)]);
        }
        let is_hit = |at: usize| entries[usize::from(places[at])].0 == keys[at];
        let hits = (0..len)
            .rev()
            .fold(0, |hits, at| hits << 1 | u64::from(is_hit(at)));
        for at in set_bits(hits) {
            pass_on.add_to(&mut entries[usize::from(places[at])].1, pass[at]);
        }
        let mut missed_count = 0;
        for at in set_bits(!hits & first_bits(len)) {
            pass[missed_count] = pass[at];
            missed_count += 1;
        }
        missed_count
    }

    /// Adds a key that is not here yet, and says whether there was room for it.
    pub fn insert(&mut self, key: ShortKey, line: C::Line) -> bool {
        let fits = self
            .index
            .insert(key.quick_hash() as u16, self.entries.len());
        self.entries.extend(fits.then(|| (key, C::of(line))));
        fits
    }

    pub fn warm_up(&self) {
        self.index.warm_up();
        prefetch_all(&self.entries);
    }

    pub fn drain(&mut self, mut take: impl FnMut(ShortKey, &C)) {
        for (key, held) in &self.entries {
            self.index.clear_from(key.quick_hash() as u16);
            take(*key, held);
        }
        self.entries.clear();
    }
}
