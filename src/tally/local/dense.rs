//! A small table of short keys, for the loop that most lines take.
//!
//! It needs fewer instructions than an `FxHashMap` lookup, because it never grows and is mostly
//! empty. Its entries lie in the order they came, so the frequent ones share cache lines.

use crate::base::scan::Padded;
use crate::tally::Value;
use crate::tally::keys::Short;

/// It must be given far fewer keys than this.
const SLOTS: usize = 1 << u16::BITS;

pub struct Dense<V> {
    /// By hash, with linear probing: an entry's number from 1, or 0 for none.
    numbers: Box<[u16; SLOTS]>,
    entries: Vec<(Short, V)>,
}

impl<V> Default for Dense<V> {
    fn default() -> Self {
        // By way of a `Vec`, whose zeroed pages cost nothing until they are touched.
        let Ok(numbers) = vec![0; SLOTS].try_into() else {
            unreachable!()
        };
        Self {
            numbers,
            entries: Vec::new(),
        }
    }
}

impl<V: Value> Dense<V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds values to their keys, up to the first key that is not here, which it returns.
    #[inline(always)]
    pub fn add_known<'a>(
        &mut self,
        keys: &mut impl Iterator<Item = (Padded<'a>, V)>,
    ) -> Option<(Padded<'a>, V)> {
        let (numbers, entries) = (&*self.numbers, &mut self.entries[..]);
        let mut add = |key: Short, value: V| {
            let mut slot = key.hash() as u16;
            while let Some((known, sum)) =
                entries.get_mut(usize::from(numbers[usize::from(slot)]).wrapping_sub(1))
            {
                if *known == key {
                    *sum += value;
                    return true;
                }
                slot = slot.wrapping_add(1);
            }
            false
        };
        loop {
            let (key, value) = keys.next()?;
            if !Short::new(key).is_some_and(|short| add(short, value)) {
                return Some((key, value));
            }
        }
    }

    /// The key must be new.
    pub fn insert(&mut self, key: Short, value: V) {
        let mut slot = key.hash() as u16;
        while self.numbers[usize::from(slot)] != 0 {
            slot = slot.wrapping_add(1);
        }
        self.entries.push((key, value));
        self.numbers[usize::from(slot)] = self.entries.len() as u16;
    }

    pub fn drain(&mut self, mut take: impl FnMut(Short, V)) {
        for (key, value) in self.entries.drain(..) {
            // Clearing only the slots in use leaves the other pages untouched.
            let mut slot = key.hash() as u16;
            while std::mem::take(&mut self.numbers[usize::from(slot)]) != 0 {
                slot = slot.wrapping_add(1);
            }
            take(key, value);
        }
    }
}
