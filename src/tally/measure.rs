//! What each line adds to the tally.

use std::ops::AddAssign;

use super::spill::Stored;
use crate::number::decimal::Decimal;
use crate::pipeline::WeighedKeys;
use crate::text::scan::PaddedText;

/// What the tally holds for each key.
pub trait Value: Stored + AddAssign + Send + Sync {}

impl<V: Stored + AddAssign + Send + Sync> Value for V {}

/// Turns the keys and weights of lines into the entries of a tally. Each thread has its own copy.
pub trait Measure: Clone + Send + Sync {
    type Value: Value;

    /// What a line that weighs 1 adds to its key, if the measure leaves keys as they are.
    const ONE_LINE: Option<Self::Value> = None;

    /// The key and the value that each of these lines adds.
    fn entries<'a>(
        &'a mut self,
        lines: &WeighedKeys<'a>,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, Self::Value)>;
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
