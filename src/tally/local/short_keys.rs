//! The short keys of a small cache. Most lines of most logs end here, so these are the hottest loops.

use std::hint::select_unpredictable;

use super::index::Index;
use crate::sys::cpu::prefetch_all;
use crate::tally::short_key::ShortKey;
use crate::tally::value::Contribution;
use crate::text::scan::PaddedText;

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
        lines: &mut impl Iterator<Item = (PaddedText<'a>, C::Line)>,
        pass_on: &mut impl FnMut(PaddedText<'_>, &C),
    ) -> Option<(PaddedText<'a>, C::Line)> {
        let index = &self.index;
        let entries = &mut self.entries[..];
        loop {
            let (key, line) = lines.next()?;
            let Some((_, held)) = ShortKey::new(key).and_then(|short| {
                index.find(short.quick_hash() as u16, entries, |entry| entry.0 == short)
            }) else {
                return Some((key, line));
            };
            if !held.try_add(line) {
                start_again(held, key, line, pass_on);
            }
        }
    }

    /// Adds lines to their keys until `missed` is full of the others, and returns how many those are.
    ///
    /// Where many miss, the processor cannot guess which. So this looks in only one slot, always adds
    /// something to the key that it finds, and always writes the line down as missed.
    #[inline(never)]
    pub fn add_without_branches<'a>(
        &mut self,
        lines: &mut impl Iterator<Item = (PaddedText<'a>, C::Line)>,
        missed: &mut [(PaddedText<'a>, C::Line)],
        pass_on: &mut impl FnMut(PaddedText<'_>, &C),
    ) -> usize {
        let index = &self.index;
        let entries = &mut self.entries[..];
        let mut missed_count = 0;
        while let Some(next_missed) = missed.get_mut(missed_count)
            && let Some((key, line)) = lines.next()
        {
            *next_missed = (key, line);
            missed_count += 1;
            if let Some(short) = ShortKey::new(key) {
                let (found, held) = &mut entries[index.likeliest_place(short.quick_hash() as u16)];
                let is_hit = *found == short;
                missed_count -= usize::from(is_hit);
                if !held.try_add(select_unpredictable(is_hit, line, C::Line::default())) && is_hit {
                    start_again(held, key, line, pass_on);
                }
            }
        }
        missed_count
    }

    pub fn warm_up(&self) {
        self.index.warm_up();
        prefetch_all(&self.entries);
    }

    /// Adds a key that is not here yet, and says whether there was room for it.
    pub fn insert(&mut self, key: ShortKey, line: C::Line) -> bool {
        let fits = self
            .index
            .insert(key.quick_hash() as u16, self.entries.len());
        self.entries.extend(fits.then(|| (key, C::of(line))));
        fits
    }

    pub fn drain(&mut self, mut take: impl FnMut(ShortKey, &C)) {
        for (key, held) in &self.entries {
            self.index.clear_from(key.quick_hash() as u16);
            take(*key, held);
        }
        self.entries.clear();
    }
}

/// Passes on what is held for a key, because this line cannot join it.
#[cold]
#[inline(never)]
pub fn start_again<C: Contribution>(
    held: &mut C,
    key: PaddedText<'_>,
    line: C::Line,
    pass_on: &mut impl FnMut(PaddedText<'_>, &C),
) {
    pass_on(key, held);
    *held = C::of(line);
}
