//! Open addressing with linear probing.
//!
//! A table too large for the cache spends its time waiting for memory, and `FxHashMap` cannot be
//! asked to fetch a bucket ahead. This can, which makes such lookups three times as fast.

use crate::sys::allocator::footprint;
use crate::sys::cpu::prefetch;

/// The default is an empty slot.
pub trait Slot: Copy + Default {
    fn is_full(&self) -> bool;
    fn hash(&self) -> u32;
}

#[derive(Clone, Default)]
pub struct Slots<S> {
    /// A power of two of them, or none.
    slots: Vec<S>,
    full: usize,
    /// How many slots lookups have had to pass over.
    pub probes: usize,
}

impl<S: Slot> Slots<S> {
    pub fn len(&self) -> usize {
        self.full
    }

    pub fn bytes(&self) -> usize {
        footprint(&self.slots)
    }

    /// Makes room for `more` slots to be filled. It must come before any lookup.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if (self.full + more) * 4 > self.slots.len() * 3 {
            self.grow(more);
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u32) {
        prefetch(&self.slots[self.home(hash)]);
    }

    /// The slot that `matches`, or else the empty one where it would go.
    #[inline(always)]
    pub fn find(&mut self, hash: u32, matches: impl Fn(&S) -> bool) -> &mut S {
        self.find_from(self.home(hash), matches).1
    }

    /// The same, and its place. Until the table grows, a search can go on from where another ended.
    #[inline(always)]
    pub fn find_from(&mut self, mut at: usize, matches: impl Fn(&S) -> bool) -> (usize, &mut S) {
        while self.slots[at].is_full() && !matches(&self.slots[at]) {
            self.probes += 1;
            at = (at + 1) & (self.slots.len() - 1);
        }
        (at, &mut self.slots[at])
    }

    /// Counts a slot that the caller has filled.
    #[inline(always)]
    pub fn count_filled(&mut self) {
        self.full += 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = &S> {
        self.slots.iter().filter(|slot| slot.is_full())
    }

    pub fn into_full(self) -> impl Iterator<Item = S> {
        self.slots.into_iter().filter(S::is_full)
    }

    /// By the top bits, so that growing walks both tables in order.
    #[inline(always)]
    pub fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        let slots = vec![S::default(); ((self.full + more) * 4).div_ceil(3).next_power_of_two()];
        let (old, probes) = (std::mem::replace(&mut self.slots, slots), self.probes);
        for slot in old.into_iter().filter(S::is_full) {
            *self.find(slot.hash(), |_| false) = slot;
        }
        self.probes = probes;
    }
}
