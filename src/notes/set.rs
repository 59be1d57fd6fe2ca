//! A set of notes that fits two registers, so that passing doubts along costs next to nothing.

use std::ops::{BitOr, BitOrAssign};

use super::table::{Note, TABLE};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NoteSet(u128);

const _: () = assert!(
    TABLE.len() <= u128::BITS as usize,
    "a set has one bit for each note"
);

impl NoteSet {
    /// The notes that are printed, as opposed to facts.
    const WORDED: u128 = {
        let mut bits = 0;
        let mut place = 0;
        while place < TABLE.len() {
            bits |= (!TABLE[place].1.what.is_empty() as u128) << place;
            place += 1;
        }
        bits
    };

    pub fn has(self, note: Note) -> bool {
        self.0 >> note as u8 & 1 == 1
    }

    #[inline]
    pub fn has_any(self, notes: &[Note]) -> bool {
        notes.iter().any(|&note| self.has(note))
    }

    #[inline]
    pub fn has_worded(self) -> bool {
        self.0 & Self::WORDED != 0
    }

    /// Those of the set that are not printed.
    #[inline]
    pub fn facts(self) -> Self {
        Self(self.0 & !Self::WORDED)
    }

    /// The place in the table of each note in the set that has a wording.
    pub fn worded_places(self) -> impl Iterator<Item = usize> {
        let mut bits = self.0 & Self::WORDED;
        std::iter::from_fn(move || {
            let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            place
        })
    }
}

impl Note {
    /// A set of this note alone if `holds`, or else an empty set.
    #[inline]
    pub fn when(self, holds: bool) -> NoteSet {
        NoteSet(u128::from(holds) << self as u8)
    }
}

impl From<Note> for NoteSet {
    #[inline]
    fn from(note: Note) -> Self {
        note.when(true)
    }
}

impl<T: Into<Self>> BitOr<T> for NoteSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<Self>> BitOrAssign<T> for NoteSet {
    #[inline]
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}
