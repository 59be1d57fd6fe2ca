//! What is noticed about lines while they are counted.

use super::units::UnitsSeen;
use crate::base::notes::Notes;
use crate::weight::Unit;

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

    /// The notes, then the errors. `unit` is the one that was asked for.
    pub fn messages(&self, unit: Option<Unit>) -> [Vec<String>; 2] {
        let unit = unit.map_or("", Unit::name);
        let notes = self.notes.messages(false, unit).chain(self.units.remark());
        [notes.collect(), self.notes.messages(true, unit).collect()]
    }
}
