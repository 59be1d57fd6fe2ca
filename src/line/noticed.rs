//! What is noticed about lines while they are counted.

use std::collections::BTreeSet;

use super::field::Fields;
use super::sheet::Sheets;
use super::units::UnitsSeen;
use crate::notes::{Message, Note, Notes};

/// Each thread has its own, and they are merged at the end.
#[derive(Clone, Default)]
pub struct Observations {
    pub notes: Notes,
    /// How many lines the rules let through.
    pub lines: u64,
    pub(super) units: UnitsSeen,
    pub(super) sheets: Sheets,
    /// The names that were found in lines which lacked others.
    pub(super) names: BTreeSet<Vec<u8>>,
}

impl Observations {
    #[inline(never)]
    pub(super) fn saw_names(&mut self, fields: &Fields) {
        if self.notes.has(Note::HadNames) {
            return;
        }
        for (name, _) in fields.names().filter(|&(_, is_found)| is_found) {
            if !self.names.contains(name) {
                self.names.insert(name.into());
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.lines += other.lines;
        self.notes.merge(&other.notes);
        self.units.merge(&other.units);
        self.sheets.merge(&other.sheets);
        self.names.extend(other.names.iter().cloned());
    }

    /// Takes over all that was noticed about the inputs of one reader.
    pub fn conclude(&mut self, other: &Self) {
        self.merge(other);
        self.sheets.close(&mut self.notes);
    }

    /// The notes, then the errors, with these words in their blanks.
    pub fn messages(&self, words: &[(&str, String)]) -> [Vec<Message>; 2] {
        let notes = self.notes.messages(false, words).chain(self.units.remark());
        [notes.collect(), self.notes.messages(true, words).collect()]
    }
}
