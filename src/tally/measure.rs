//! What each line adds to the tally.

use super::value::{LineOf, Value};
use crate::number::decimal::Decimal;
use crate::pipeline::WeighedKeys;
use crate::text::scan::PaddedText;

/// Turns the keys and weights of lines into the entries of a tally. Each thread has its own copy.
pub trait Measure: Clone + Send + Sync {
    type Value: Value;

    /// What a line that weighs 1 adds to its key, if the measure leaves keys as they are.
    const ONE_LINE: Option<LineOf<Self::Value>> = None;

    /// How many bytes a thread may spend on merging equal lines before they are weighed. This much
    /// holds about 300,000 short lines.
    const LARGE_CACHE_BYTES: usize = 8 << 20;

    /// The key and the value that each of these lines adds.
    fn entries<'a>(
        &'a mut self,
        lines: &WeighedKeys<'a>,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, LineOf<Self::Value>)>;
}

/// Counts lines. It gives what [`WeightSum`] would, in a third of the memory.
#[derive(Clone)]
pub struct LineCount;

impl Measure for LineCount {
    type Value = u64;

    const ONE_LINE: Option<u64> = Some(1);

    fn entries<'a>(
        &'a mut self,
        lines: &WeighedKeys<'a>,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, u64)> {
        lines.iter().map(|(key, line)| (key, line.times))
    }
}

/// Adds up weights.
#[derive(Clone)]
pub struct WeightSum;

impl Measure for WeightSum {
    type Value = Decimal;

    const ONE_LINE: Option<Decimal> = Some(Decimal::ONE);

    fn entries<'a>(
        &'a mut self,
        lines: &WeighedKeys<'a>,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, Decimal)> {
        lines
            .iter()
            .map(|(key, line)| (key, line.weight.times(line.times)))
    }
}
