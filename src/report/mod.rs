//! Reporting: a kind of report says what keys amount to, `rank` chooses and orders them, and a
//! format draws the rows.

mod column;
mod format;
mod kinds;
mod on_disk;
mod rank;
mod row;
mod tree;

use std::io::Write;

use crate::decimal::Decimal;
use crate::failure::Error;
use crate::line::weight::Weighting;
use crate::sys::parallel::Threads;
use crate::tally::distribution::Stats;
use crate::tuning::Tuning;
use column::Kind;
pub use format::{Format, MOST_DECIMALS};
use rank::{Amount, Totals};
pub use rank::{Order, RowSelection};
use row::{Report, Rows};
pub use tree::nesting::Nesting;

#[derive(Clone)]
pub struct Settings {
    pub weighting: Weighting,
    pub selection: RowSelection,
    /// What `--stats` is sorted by, if the user named a column.
    pub statistic: Option<fn(&Stats) -> Decimal>,
    pub nesting: Option<Nesting>,
    pub format: Format,
    pub precision: Option<usize>,
    pub bars: bool,
    pub screen: Screen,
    pub threads: Threads,
    pub tuning: &'static Tuning,
}

/// Where the report goes.
#[derive(Clone, Copy)]
pub struct Screen {
    pub is_terminal: bool,
    pub obeys_codes: bool,
    pub colour: bool,
    /// Asked when needed, since the window may be resized during a long count.
    pub columns: fn() -> usize,
}

/// Prints a report of any kind.
pub struct Printer<'a> {
    pub settings: Settings,
    pub out: &'a mut (dyn Write + Send),
    /// How many rows the last report had.
    pub rows: usize,
}

impl Printer<'_> {
    fn rank_and_print<'k, A: Amount>(
        &mut self,
        kind: &Kind,
        len: usize,
        entries: impl Iterator<Item = (&'k [u8], A)>,
    ) -> Result<(), Error> {
        let ranked = rank::rank(
            entries,
            len,
            &self.settings.selection,
            self.settings.threads,
        );
        self.print(kind, &ranked.shown, ranked.totals)
    }

    fn print(&mut self, kind: &Kind, rows: &dyn Rows, totals: Totals) -> Result<(), Error> {
        self.rows = rows.len();
        let report = Report {
            kind,
            settings: &self.settings,
            rows,
            totals,
        };
        Ok(format::print(&report, self.out)?)
    }
}
