//! Reporting: ranks a tally, makes rows of it once, and has a format draw them.

mod bars;
mod diff;
mod digits;
mod format;
mod natural;
mod print;
mod rank;
mod row;
mod sort;

use std::io::{self, Write};

use crate::base::decimal::{Decimal, POWERS};
use crate::base::parallel::Threads;
use crate::distribution::{Bin, Stats};
use crate::tally::{Tally, Value};
use crate::weight::{Weighting, Weights};
pub use digits::MOST_DECIMALS;
pub use format::Format;
pub use rank::{Order, Selection};
pub use row::Amount;
use row::{Rows, Sums};

#[derive(Clone)]
pub struct Settings {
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

/// Ranked rows, and what is known of the whole that they were chosen from.
pub struct Report<'a> {
    kind: Kind,
    weighting: Weighting,
    settings: &'a Settings,
    rows: Box<dyn Rows + 'a>,
    all: Sums,
    /// The rows that were left out.
    rest: Sums,
    /// How many decimals weights are shown with.
    decimals: usize,
}

impl<'a> Report<'a> {
    pub fn tally<V: Value + Amount>(
        tally: &'a mut Tally<V>,
        weighting: Weighting,
        settings: &'a Settings,
    ) -> Self {
        let len = tally.len();
        Self::new(Kind::Tally, tally.take_entries(), len, weighting, settings)
    }

    pub fn diff(
        [before, after]: &'a mut [Tally<Decimal>; 2],
        weighting: Weighting,
        settings: &'a Settings,
    ) -> Self {
        let changes = diff::changes(before, after);
        let len = changes.len();
        Self::new(Kind::Diff, changes.into_iter(), len, weighting, settings)
    }

    pub fn stats(
        stats: &'a [(&[u8], Stats)],
        weighting: Weighting,
        settings: &'a Settings,
    ) -> Self {
        let entries = stats.iter().map(|(key, stats)| (*key, stats));
        Self::new(Kind::Stats, entries, stats.len(), weighting, settings)
    }

    pub fn histogram(bins: &'a [Bin], weighting: Weighting, settings: &'a Settings) -> Self {
        let entries = bins.iter().map(|bin| (bin.label.as_bytes(), bin));
        Self::new(Kind::Histogram, entries, bins.len(), weighting, settings)
    }

    fn new<A: Amount + 'a>(
        kind: Kind,
        entries: impl Iterator<Item = (&'a [u8], A)>,
        len: usize,
        weighting: Weighting,
        settings: &'a Settings,
    ) -> Self {
        let ranked = rank::rank(entries, len, &settings.selection, settings.threads);
        let decimals = match weighting.weights {
            Weights::Fractional if ranked.heaviest >= Decimal::ONE => {
                settings.precision.unwrap_or(1)
            }
            Weights::Fractional => settings.precision.unwrap_or(three_digits(ranked.heaviest)),
            Weights::Lines | Weights::Integral => 0,
        };
        let (rows, all, rest) = (Box::new(ranked.shown), ranked.all, ranked.rest);
        Self {
            kind,
            weighting,
            settings,
            rows,
            all,
            rest,
            decimals,
        }
    }

    pub fn print(&self, out: &mut (dyn Write + Send)) -> io::Result<()> {
        print::print(self, &*self.settings.format.drawing(self), out)
    }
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
