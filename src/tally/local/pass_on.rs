//! Where a cache sends what it does not keep.

use crate::tally::value::Contribution;
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;

/// How many keys go through one loop before the next loop starts. A word has a bit for each.
pub const KEYS_PER_PASS: usize = u64::BITS as usize;

/// A key, and what one line adds to it.
pub type KeyedLine<'a, C> = (PaddedText<'a>, <C as Contribution>::Line);

pub type Pass<'a, C> = [KeyedLine<'a, C>; KEYS_PER_PASS];

pub trait PassOn<C: Contribution> {
    /// Takes what was held for one key.
    fn held(&mut self, key: PaddedText<'_>, held: &C);

    /// Takes the lines that missed in one pass.
    fn missed(&mut self, lines: &[KeyedLine<'_, C>]) {
        for &(key, line) in lines {
            self.held(key, &C::of(line));
        }
    }

    /// Adds the line to what is held for its key. If it cannot join that, it takes its place.
    #[inline(always)]
    fn add_to(&mut self, held: &mut C, (key, line): KeyedLine<'_, C>) {
        if !held.try_add(line) {
            self.held(key, held);
            *held = C::of(line);
        }
    }
}

impl<C: Contribution> PassOn<C> for KeyList<C> {
    fn held(&mut self, key: PaddedText<'_>, held: &C) {
        self.push(key, *held);
    }
}
