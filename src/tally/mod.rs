//! Tallying: adds up the value of each key, on as many threads as help.
//!
//! A line passes two small tables of its thread's own before it reaches the shared one:
//!
//! ```text
//! chunk → repeated lines → rules → frequent keys → outbox → shards
//! ```
//!
//! So the rules run once for a line that repeats, frequent keys need no lock, and every other key
//! is stored once however many threads there are. Where too many short lines repeat for the first
//! table, a larger one takes its place.

mod counter;
pub mod distribution;
mod keys;
mod local;
mod shared;
pub mod spill;
mod threads;

use std::ops::AddAssign;

use crate::decimal::Decimal;
use crate::tally::spill::Stored;
pub use keys::KeyList;
pub use shared::{Numbering, Outbox, Tally};
pub use threads::ParallelCount;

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
