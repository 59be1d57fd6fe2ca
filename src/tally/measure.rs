//! What each line adds to the tally.

use super::inlet::Inlet;
use super::shared::Tally;
use super::value::{LineOf, Value};
use crate::number::decimal::Decimal;
use crate::pipeline::WeighedKeys;

/// Turns the keys and weights of lines into the entries of a tally. Each thread has its own copy.
pub trait Measure: Clone + Send + Sync {
    type Value: Value;

    /// What a line that weighs 1 adds to its key, if the measure leaves keys as they are.
    const ONE_LINE: Option<LineOf<Self::Value>> = None;

    /// How many bytes a thread may spend on merging equal lines before they are weighed. This much
    /// holds about 300,000 short lines.
    const LARGE_CACHE_BYTES: usize = 8 << 20;

    /// Gives the inlet a key and a value for each of these lines.
    fn add(
        &mut self,
        lines: &WeighedKeys<'_>,
        inlet: &mut Inlet<Self::Value>,
        tally: &Tally<'_, Self::Value>,
    );

    /// Gives it any that `add` has held back.
    fn flush(&mut self, _inlet: &mut Inlet<Self::Value>, _tally: &Tally<'_, Self::Value>) {}
}

/// Counts lines. It gives what [`WeightSum`] would, in a third of the memory.
#[derive(Clone)]
pub struct LineCount;

impl Measure for LineCount {
    type Value = u64;

    const ONE_LINE: Option<u64> = Some(1);

    fn add(&mut self, lines: &WeighedKeys<'_>, inlet: &mut Inlet<u64>, tally: &Tally<'_, u64>) {
        inlet.add(lines.iter().map(|(key, line)| (key, line.times)), tally);
    }
}

/// Adds up weights.
#[derive(Clone)]
pub struct WeightSum;

impl Measure for WeightSum {
    type Value = Decimal;

    const ONE_LINE: Option<Decimal> = Some(Decimal::ONE);

    fn add(
        &mut self,
        lines: &WeighedKeys<'_>,
        inlet: &mut Inlet<Decimal>,
        tally: &Tally<'_, Decimal>,
    ) {
        inlet.add(lines.with(lines.total_weights().column()), tally);
    }
}
