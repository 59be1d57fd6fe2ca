//! What the inputs were counted into, and the kind of report that is made of it.

use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::Printer;
use crate::sys::parallel::Threads;
use crate::tally::distinct::count_values;
use crate::tally::distribution::{Binning, ValueTally, blocks, stats};
use crate::tally::{LineCount, Sums, WeightSum};
use crate::terminal::Progress;

/// A diff has a store for each of its two inputs.
pub enum Counted<'a> {
    Lines(Sums<'a, LineCount>),
    Weights(Sums<'a, WeightSum>),
    Diff([Sums<'a, WeightSum>; 2]),
    /// Each key is joined to one of its values. The text is shown for the empty key.
    Distinct(Sums<'a, LineCount>, &'static [u8]),
    DistinctDiff([Sums<'a, LineCount>; 2], &'static [u8]),
    Stats(ValueTally<'a>),
    StatsDiff([ValueTally<'a>; 2]),
    Histogram(Sums<'a, Binning>, &'a Binning),
    Blocks {
        values: ValueTally<'a>,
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
        match self {
            Self::Lines(counts) => printer.tally(counts.tally),
            Self::Weights(sums) => printer.tally(sums.tally),
            Self::Diff(sides) => printer.diff(sides.map(|sums| sums.tally)),
            Self::Distinct(pairs, empty_key) => {
                printer.distinct(count_values(pairs.tally, 1, empty_key, threads))
            }
            Self::DistinctDiff(sides, empty_key) => printer.diff(
                sides.map(|pairs| count_values(pairs.tally, Decimal::ONE, empty_key, threads)),
            ),
            Self::Stats(mut values) => printer.stats(&stats(&mut values, threads)),
            Self::StatsDiff(mut sides) => {
                printer.stats_diff(sides.each_mut().map(|values| stats(values, threads)))
            }
            Self::Histogram(mut bins, binning) => {
                printer.histogram(&binning.bins(&mut bins.tally)?)
            }
            Self::Blocks {
                mut values,
                p0,
                sums,
            } => {
                let bins = blocks(&mut values, p0, sums, |done, all| {
                    progress.blocks(done, all)
                });
                progress.wipe();
                printer.histogram(&bins)
            }
        }
    }
}
