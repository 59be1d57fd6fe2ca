//! Everything that a format is given to draw.

use super::batch::{Batches, Position, Rows};
use super::column::ReportKind;
use super::rank::Totals;
use super::row::Row;
use super::settings::Settings;

/// Ranked rows, with the totals of all the keys that they were chosen from.
pub struct Report<'a> {
    pub kind: &'a ReportKind<'a>,
    pub settings: &'a Settings,
    pub rows: &'a dyn Rows,
    pub totals: Totals,
}

impl Report<'_> {
    pub fn batches(&self) -> Batches<'_> {
        self.rows.batches(self.settings.tuning.rows_per_batch)
    }

    /// Visits every row on this thread, ending with the remainder if there is one.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row<'_>)) {
        let mut position = Position::first(self.totals.all.weight);
        for batch in self.batches() {
            position.go_through(&batch, Some(&mut visit));
        }
        if let Some(remainder) = self.remainder(position) {
            visit(&remainder);
        }
    }

    /// The row for the keys that were left out, if any were. It comes at the `end` of all the
    /// other rows.
    pub fn remainder(&self, mut end: Position) -> Option<Row<'static>> {
        let rest = self.totals.rest;
        (rest.distinct > 0).then(|| Row::remainder(self.rows.len(), rest, &mut end.percentages))
    }
}
