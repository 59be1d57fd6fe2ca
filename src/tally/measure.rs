//! What each line adds to the tally.

use std::ops::AddAssign;

use super::spill::Stored;
use crate::decimal::Decimal;

/// What a table holds for each key.
pub trait Value: Stored + AddAssign + Send + Sync {}

impl<V: Stored + AddAssign + Send + Sync> Value for V {}

/// What each line adds to the tally.
pub trait Measure: Clone + Send + Sync {
    type Value: Value;

    /// What any line adds, if that needs no look at it.
    const EACH_LINE: Option<Self::Value> = None;

    /// The bytes that a thread may spend on counting lines before they are weighed.
    const ROOM_FOR_LINES: usize = 8 << 20;

    /// The value of `times` lines of this weight, unless they are dropped. Their key is at the
    /// end of `key`, and may be added to.
    fn measure(&mut self, weight: Decimal, times: u64, key: &mut Vec<u8>) -> Option<Self::Value>;
}

#[derive(Clone)]
pub struct LineCount;

impl Measure for LineCount {
    type Value = u64;

    const EACH_LINE: Option<u64> = Some(1);

    fn measure(&mut self, _: Decimal, times: u64, _: &mut Vec<u8>) -> Option<u64> {
        Some(times)
    }
}

#[derive(Clone)]
pub struct WeightSum;

impl Measure for WeightSum {
    type Value = Decimal;

    #[inline]
    fn measure(&mut self, weight: Decimal, times: u64, _: &mut Vec<u8>) -> Option<Decimal> {
        Some(weight.times(times))
    }
}
