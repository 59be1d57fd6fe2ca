//! What the inputs were counted into, and the kind of report that is made of it.

use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::Printer;
use crate::sys::parallel::Threads;
use crate::tally::distinct::count_values;
use crate::tally::distribution::{Binning, ValueList, blocks, stats};
use crate::tally::{Rate, Tally};
use crate::terminal::Progress;

/// A diff has a tally for each of its two inputs.
pub enum Counted<'a> {
    Lines(Tally<'a, u64>),
    Weights(Tally<'a, Decimal>),
    Diff([Tally<'a, Decimal>; 2]),
    /// Each key is joined to one of its values.
    Distinct(Tally<'a, u64>),
    DistinctDiff([Tally<'a, u64>; 2]),
    Rate(Tally<'a, Rate>),
    Stats(Tally<'a, ValueList>),
    StatsDiff([Tally<'a, ValueList>; 2]),
    Histogram(Tally<'a, Decimal>, &'a Binning),
    Blocks {
        values: Tally<'a, ValueList>,
        p0: f64,
        sums: bool,
    },
}

impl Counted<'_> {
    pub fn print(
        self,
        printer: &mut Printer<'_>,
        threads: Threads,
        progress: &Progress,
    ) -> Result<(), Error> {
        let percentiles = printer.settings.percentiles().to_vec();
        let stats = |values| stats(values, &percentiles, threads);
        match self {
            Self::Lines(counts) => printer.tally(counts),
            Self::Weights(sums) => printer.tally(sums),
            Self::Diff(sides) => printer.diff(sides),
            Self::Distinct(pairs) => printer.distinct(count_values(pairs, 1, threads)),
            Self::DistinctDiff(sides) => {
                printer.diff(sides.map(|pairs| count_values(pairs, Decimal::ONE, threads)))
            }
            Self::Rate(rates) => printer.rate(rates),
            Self::Stats(values) => printer.stats(&stats(values)?),
            Self::StatsDiff([before, after]) => printer.stats_diff([stats(before)?, stats(after)?]),
            Self::Histogram(bins, binning) => printer.histogram(&binning.bins(bins)?),
            Self::Blocks { values, p0, sums } => {
                let bins = blocks(values, p0, sums, |done, all| progress.blocks(done, all));
                progress.wipe();
                printer.histogram(&bins)
            }
        }
    }
}
