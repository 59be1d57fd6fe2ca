//! Where a cache sends what it does not keep.

use crate::tally::value::Contribution;
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;
use std::borrow::Borrow;

/// How many keys go through one loop before the next loop starts. A word has a bit for each.
pub const KEYS_PER_PASS: usize = u64::BITS as usize;

/// A key, and what one line adds to it.
pub type KeyedLine<'a, C> = (PaddedText<'a>, <C as Contribution>::Line);

/// Such lines. What each adds may be a reference, so that a loop need load it only once it has found
/// the key.
pub trait KeyedLines<'a, C: Contribution>:
    ExactSizeIterator<Item = (PaddedText<'a>, Self::Line)>
{
    type Line: Borrow<C::Line>;

    #[inline(always)]
    fn next_line(&mut self) -> Option<KeyedLine<'a, C>> {
        self.next().map(|(key, line)| (key, *line.borrow()))
    }
}

impl<'a, C, L, I> KeyedLines<'a, C> for I
where
    C: Contribution,
    L: Borrow<C::Line>,
    I: ExactSizeIterator<Item = (PaddedText<'a>, L)>,
{
    type Line = L;
}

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
