//! The user's choices about the report. They are made once, from the flags.

use super::rank::RowSelection;
use super::timeline::EmptyBuckets;
use super::tree::nesting::Nesting;
use crate::number::Weighting;
use crate::sys::parallel::Threads;
use crate::tally::distribution::{Percentile, Statistic};
use crate::tuning::Tuning;

#[derive(Clone)]
pub struct Settings {
    pub weighting: Weighting,
    /// The field whose different values are counted, under `--distinct`.
    pub distinct_field: Option<String>,
    /// The tests of `--rate`, as they were written.
    pub rate_tests: Option<String>,
    pub selection: RowSelection,
    /// The statistic that `--stats` is sorted by, if the user named one.
    pub statistic: Option<Statistic>,
    /// The list of `--percentiles`, in rising order, if it was given.
    pub chosen_percentiles: Option<Vec<Percentile>>,
    /// How keys are split into levels, under `--tree`.
    pub nesting: Option<Nesting>,
    /// How the empty buckets of `--every` are shown, if they are.
    pub empty_buckets: Option<EmptyBuckets>,
    pub format: Format,
    /// How many decimals to show, if the user said.
    pub precision: Option<usize>,
    pub bars: bool,
    pub screen: Screen,
    pub threads: Threads,
    pub tuning: &'static Tuning,
}

impl Settings {
    pub fn percentiles(&self) -> &[Percentile] {
        self.chosen_percentiles
            .as_deref()
            .unwrap_or(Percentile::USUAL)
    }

    /// Whether a table should find room for this percentile. The median matters less, unless it was
    /// asked for.
    pub(super) fn stresses(&self, percentile: Percentile) -> bool {
        self.chosen_percentiles.is_some() || percentile != Percentile::MEDIAN
    }
}

/// The values of `--format`, and the form that the table takes in the live view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
    Markdown,
    Uniq,
    Folded,
    /// The table in a frame of `--live`, where each row must stay on one line.
    LiveTable {
        /// If there are more rows than this, only the last ones are drawn.
        last_rows: Option<usize>,
    },
}

/// What is known about the place where the report is shown.
#[derive(Clone, Copy)]
pub struct Screen {
    pub is_terminal: bool,
    /// Whether it understands terminal escape codes.
    pub obeys_escape_codes: bool,
    pub colour: bool,
    /// Returns the width. This is a function because the window may be resized during a long count.
    pub columns: fn() -> usize,
}
