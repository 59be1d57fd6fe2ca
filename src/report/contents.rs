//! Everything that a format is given to draw.

use super::batch::{Batches, RowSource};
use super::column::ReportKind;
use super::rank::Totals;
use super::row::{Percentages, Row};
use super::settings::Settings;

/// Ranked rows, with the totals of all the keys that they were chosen from.
pub struct Report<'a> {
    pub kind: &'a ReportKind,
    pub settings: &'a Settings,
    pub rows: &'a dyn RowSource,
    pub totals: Totals,
}

impl Report<'_> {
    pub fn batches(&self) -> Batches<'_> {
        self.rows.batches(self.settings.tuning.rows_per_batch)
    }

    /// Visits every row on this thread, ending with the remainder if there is one.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row<'_>)) {
        let mut percentages = Percentages::of(self.totals.all.weight);
        for batch in self.batches() {
            batch.for_each_row(&mut percentages, &mut visit);
        }
        if let Some(remainder) = self.remainder(percentages) {
            visit(&remainder);
        }
    }

    /// The row for the keys that were left out, if any were. `percentages` must already hold all
    /// the other rows.
    pub fn remainder(&self, mut percentages: Percentages) -> Option<Row<'static>> {
        let rest = self.totals.rest;
        (rest.distinct > 0).then(|| Row::remainder(self.rows.len(), rest, &mut percentages))
    }
}
