//! The entry point for printing a report, with the steps that all kinds of report share.

use std::io::Write;

use super::batch::{Rows, rows_of_entries};
use super::column::ReportKind;
use super::contents::Report;
use super::format;
use super::rank::{Amount, Ranker, Totals};
use super::settings::Settings;
use super::timeline::{EmptyBuckets, Timeline};
use crate::failure::Error;

/// Prints reports. Each file in `kinds` adds the method that prints its kind.
pub struct Printer<'a> {
    pub settings: Settings,
    pub out: &'a mut (dyn Write + Send),
    /// How many rows the last report had, not counting remainders.
    pub rows: usize,
    /// What was found doubtful while the rows were laid out.
    pub notes: Vec<String>,
}

impl Printer<'_> {
    pub(super) fn ranker(&self) -> Ranker {
        let selection = self.settings.selection;
        Ranker {
            selection: match self.settings.empty_buckets {
                Some(_) => EmptyBuckets::selection_for_ranking(selection),
                None => selection,
            },
            threads: self.settings.threads,
            tuning: self.settings.tuning,
        }
    }

    /// `len` is the number of entries.
    pub(super) fn rank_and_print<'k, A: Amount>(
        &mut self,
        kind: &ReportKind<'_>,
        len: usize,
        entries: impl Iterator<Item = (&'k [u8], A)>,
    ) -> Result<(), Error> {
        let ranked = self.ranker().rank(entries, len);
        self.print(kind, &rows_of_entries(&ranked.shown), ranked.totals)
    }

    pub(super) fn print(
        &mut self,
        kind: &ReportKind<'_>,
        rows: &dyn Rows,
        totals: Totals,
    ) -> Result<(), Error> {
        let settings = &self.settings;
        let timeline = settings.empty_buckets.map(|empty_buckets| {
            let rows_per_batch = settings.tuning.rows_per_batch;
            Timeline::new(
                rows,
                totals,
                empty_buckets,
                settings.selection,
                rows_per_batch,
            )
        });
        let with_empty_buckets = timeline.as_ref().map(Timeline::rows);
        let rows: &dyn Rows = match &with_empty_buckets {
            Some(rows) => rows,
            None => rows,
        };
        let totals = timeline.as_ref().map_or(totals, |timeline| timeline.totals);
        self.rows = rows.len();
        let report = Report {
            kind,
            settings: &self.settings,
            rows,
            totals,
        };
        self.notes.extend(format::print(&report, self.out)?);
        Ok(())
    }
}
