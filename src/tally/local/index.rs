//! Finds the entries of a small table by their hashes.
//!
//! It needs fewer instructions than an `FxHashMap` lookup, because it never grows and is mostly
//! empty. The entries lie in the order they came, so the frequent ones share cache lines.

use crate::sys::cpu::fetch_all;

/// It must be given far fewer entries than this.
const SLOTS: usize = 1 << u16::BITS;
/// No run of full slots gets longer, so keys that were made to collide cost little. They go on to
/// the shared tables, which have their own defence.
const LONGEST_RUN: usize = 8;

/// By hash, with linear probing: an entry's number from 1, or 0 for none.
pub struct Index(Box<[u16; SLOTS]>);

impl Default for Index {
    fn default() -> Self {
        // By way of a `Vec`, whose zeroed pages cost nothing until they are touched.
        let Ok(numbers) = vec![0; SLOTS].try_into() else {
            unreachable!()
        };
        Self(numbers)
    }
}

impl Index {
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

    pub fn warm_up(&self) {
        fetch_all(&self.0[..]);
    }

    /// Points to the entry at `place`, unless that would make a run too long.
    pub fn insert(&mut self, home: u16, place: usize) -> bool {
        let run = |from: u16, step: i16| {
            let slots =
                std::iter::successors(Some(from), |slot| Some(slot.wrapping_add_signed(step)));
            slots
                .take_while(|&slot| self.0[usize::from(slot)] != 0)
                .count()
        };
        let slot = home.wrapping_add(run(home, 1) as u16);
        let fits = run(slot.wrapping_sub(1), -1) + run(slot.wrapping_add(1), 1) < LONGEST_RUN;
        if fits {
            self.0[usize::from(slot)] = place as u16 + 1;
        }
        fits
    }

    /// Clearing only the runs in use leaves the other pages untouched.
    pub fn clear_from(&mut self, mut slot: u16) {
        while std::mem::take(&mut self.0[usize::from(slot)]) != 0 {
            slot = slot.wrapping_add(1);
        }
    }
}
