//! Reporting: ranks a tally, makes rows of it once, and has a format draw them.

mod amount;
mod bars;
mod cursor;
mod diff;
mod digits;
mod format;
mod natural;
mod print;
mod rank;
mod row;
mod sort;

use std::io::Write;

use crate::base::decimal::{Decimal, POWERS};
use crate::base::failure::Error;
use crate::base::parallel::Threads;
use crate::distribution::{Bin, Stats};
use crate::tally::{Tally, Value};
use crate::weight::{Weighting, Weights};
use amount::Amount;
pub use digits::MOST_DECIMALS;
pub use format::Format;
pub use rank::{Order, Selection};
use rank::{Rows, Sums};

#[derive(Clone)]
pub struct Settings {
    pub weighting: Weighting,
    pub selection: Selection,
    pub format: Format,
    pub precision: Option<usize>,
    pub bars: bool,
    pub screen: Screen,
    pub threads: Threads,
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

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Tally,
    Stats,
    Diff,
    Histogram,
}

/// Prints a report of any kind.
pub struct Printer<'a> {
    pub settings: Settings,
    pub out: &'a mut (dyn Write + Send),
    /// How many rows the last report had.
    pub rows: usize,
}

impl Printer<'_> {
    pub fn tally<V: Value + Amount>(&mut self, tally: &mut Tally<V>) -> Result<(), Error> {
        self.print(Kind::Tally, tally.len(), tally.take_entries())
    }

    pub fn diff(&mut self, [before, after]: &mut [Tally<Decimal>; 2]) -> Result<(), Error> {
        let changes = diff::changes(before, after);
        self.print(Kind::Diff, changes.len(), changes.into_iter())
    }

    pub fn stats(&mut self, stats: &[(&[u8], Stats)]) -> Result<(), Error> {
        let entries = stats.iter().map(|(key, stats)| (*key, stats));
        self.print(Kind::Stats, stats.len(), entries)
    }

    pub fn histogram(&mut self, bins: &[Bin]) -> Result<(), Error> {
        let entries = bins.iter().map(|bin| (bin.label.as_bytes(), bin));
        self.print(Kind::Histogram, bins.len(), entries)
    }

    fn print<'k, A: Amount>(
        &mut self,
        kind: Kind,
        len: usize,
        entries: impl Iterator<Item = (&'k [u8], A)>,
    ) -> Result<(), Error> {
        let settings = &self.settings;
        let ranked = rank::rank(entries, len, &settings.selection, settings.threads);
        self.rows = ranked.shown.len();
        let decimals = match (settings.weighting.weights, settings.precision) {
            (Weights::Lines | Weights::Integral, _) => 0,
            (Weights::Fractional, Some(decimals)) => decimals,
            _ if ranked.heaviest >= Decimal::ONE => 1,
            _ => three_digits(ranked.heaviest),
        };
        let report = Report {
            kind,
            settings,
            rows: &ranked.shown,
            all: ranked.all,
            rest: ranked.rest,
            decimals,
        };
        Ok(print::print(
            &report,
            &*settings.format.drawing(&report),
            self.out,
        )?)
    }
}

/// Ranked rows, and what is known of the whole that they were chosen from.
struct Report<'a> {
    kind: Kind,
    settings: &'a Settings,
    rows: &'a dyn Rows,
    all: Sums,
    /// The rows that were left out.
    rest: Sums,
    /// How many decimals weights are shown with.
    decimals: usize,
}

/// The decimals that show a number to three significant digits, and at least one.
fn three_digits(number: Decimal) -> usize {
    match number.parts() {
        (0, 0) | (10.., _) => 1,
        (1.., _) => 2,
        (0, fraction) => {
            2 + POWERS[..=18]
                .iter()
                .filter(|&&power| fraction < power)
                .count()
        }
    }
}
