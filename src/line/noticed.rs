//! What is noticed about lines while they are counted.

use crate::base::notes::Notes;
use crate::weight::UnitsSeen;

/// Each thread has its own, and they are merged at the end.
#[derive(Clone, Default)]
pub struct Noticed {
    pub notes: Notes,
    pub(super) units: UnitsSeen,
}

impl Noticed {
    pub fn merge(&mut self, other: &Self) {
        self.notes.merge(&other.notes);
        self.units.merge(&other.units);
    }

    /// The messages that leave the exit status alone.
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        self.notes.messages(false).chain(self.units.remark())
    }
}
