//! What a thread notices about its lines while it counts them.

use std::sync::Arc;

use super::batch::{Batch, Row};
use super::total::Totals;
use crate::notes::{NoteSet, Notes};
use crate::table::Columns;

/// Each thread has its own, and they are merged at the end.
#[derive(Clone, Default)]
pub struct Observations {
    pub notes: Notes,
    /// How many lines have been counted.
    pub lines: u64,
    /// How many lines the filters dropped. It is exact only if `-g` matched none.
    pub lines_filtered_out: u64,
    pub totals: Totals,
    /// Up to two different headers over the lines whose stamps got a note. Advice can name a column
    /// only if there was one.
    pub headers_of_stamps: Vec<Arc<Columns>>,
}

impl Observations {
    /// Raises notes about one line of a batch.
    #[inline]
    pub(super) fn note(
        &mut self,
        notes: impl Into<NoteSet>,
        text: &[u8],
        batch: &Batch<'_>,
        row: Row,
    ) {
        self.notes
            .add(notes, batch.line(text, row).text(), batch.times[row]);
    }

    pub(super) fn add_header_of_stamp(&mut self, columns: &Arc<Columns>) {
        let is_same = |known: &Arc<Columns>| {
            Arc::ptr_eq(known, columns)
                || (known.names == columns.names && known.separator() == columns.separator())
        };
        if self.headers_of_stamps.len() < 2 && !self.headers_of_stamps.iter().any(is_same) {
            self.headers_of_stamps.push(Arc::clone(columns));
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.lines += other.lines;
        self.lines_filtered_out += other.lines_filtered_out;
        self.notes.merge(&other.notes);
        self.totals.merge(&other.totals);
        for columns in &other.headers_of_stamps {
            self.add_header_of_stamp(columns);
        }
    }

    /// Runs the checks that need whole inputs. Every thread's share of those must have been merged.
    pub fn finish_inputs(&mut self) {
        self.totals.note_totals(&mut self.notes);
    }
}
