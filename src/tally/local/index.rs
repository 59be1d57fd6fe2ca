//! Finds the entries of a small cache by their hashes.
//!
//! It needs fewer instructions than an `FxHashMap` lookup, because it never grows and is mostly
//! empty. The entries lie in the order they came, so the frequent ones share cache lines.

use crate::sys::cpu::{prefetch, prefetch_all};

/// The most slots that a lookup looks at. Keys that were made to collide therefore cost little here,
/// and go on to the partitions, whose hash is secret.
const LONGEST_PROBE: usize = 8;

/// There is a slot for every 16-bit hash. An index must be given far fewer entries than this.
const SLOTS: usize = 1 << u16::BITS;

/// Each slot has an entry's number, counted from 1, or 0 if it is empty. An entry whose own slot is
/// taken goes in the next empty one.
pub struct Index(Box<[u16; SLOTS]>);

impl Default for Index {
    fn default() -> Self {
        // It is made as a `Vec`, whose zeroed pages cost nothing until they are touched.
        let Ok(numbers) = vec![0; SLOTS].try_into() else {
            unreachable!()
        };
        Self(numbers)
    }
}

impl Index {
    /// The entry for which `is_key` holds, if it is in this slot or in the full ones after it.
    #[inline(always)]
    pub fn find<'e, E>(
        &self,
        mut slot: u16,
        entries: &'e mut [E],
        is_key: impl Fn(&E) -> bool,
    ) -> Option<&'e mut E> {
        loop {
            let place = usize::from(self.0[usize::from(slot)]).wrapping_sub(1);
            if is_key(entries.get(place)?) {
                return entries.get_mut(place);
            }
            slot = slot.wrapping_add(1);
        }
    }

    /// The place of the entry in this slot. If there is none, it is that of the first entry.
    #[inline(always)]
    pub fn likeliest_place(&self, slot: u16) -> u16 {
        self.0[usize::from(slot)].saturating_sub(1)
    }

    #[inline(always)]
    pub fn prefetch(&self, slot: u16) {
        prefetch(&self.0[usize::from(slot)]);
    }

    pub fn warm_up(&self) {
        prefetch_all(&self.0[..]);
    }

    /// Adds the entry at `place`, unless that would make too long a run of full slots.
    pub fn insert(&mut self, home: u16, place: usize) -> bool {
        let run = |from: u16, step: i16| {
            let slots =
                std::iter::successors(Some(from), |slot| Some(slot.wrapping_add_signed(step)));
            slots
                .take_while(|&slot| self.0[usize::from(slot)] != 0)
                .count()
        };
        let slot = home.wrapping_add(run(home, 1) as u16);
        let fits = run(slot.wrapping_sub(1), -1) + run(slot.wrapping_add(1), 1) < LONGEST_PROBE;
        if fits {
            self.0[usize::from(slot)] = place as u16 + 1;
        }
        fits
    }

    /// Empties the run of full slots that starts here. Clearing only the runs in use leaves the other pages untouched.
    pub fn clear_from(&mut self, mut slot: u16) {
        while std::mem::take(&mut self.0[usize::from(slot)]) != 0 {
            slot = slot.wrapping_add(1);
        }
    }
}
