//! Distributions. They are tallies whose keys end in a number, a value or a bin, so they share
//! the counting loop and their memory follows what is distinct.

mod bins;
mod blocks;
mod stats;

use crate::base::decimal::Decimal;
use crate::tally::Measure;
pub use bins::{Bin, Binning, Scale};
pub use blocks::blocks;
pub use stats::{Stats, stats};

/// Counts the lines of each distinct pair of key and value.
#[derive(Clone)]
pub struct Values;

impl Measure for Values {
    type Value = u64;

    #[inline]
    fn measure(&mut self, weight: Decimal, times: u64, key: &mut Vec<u8>) -> Option<u64> {
        append_number(weight.steps(), key);
        Some(times)
    }
}

#[inline]
fn append_number(number: i128, key: &mut Vec<u8>) {
    key.extend_from_slice(&number.to_ne_bytes());
}

fn split_number(key: &[u8]) -> (&[u8], i128) {
    key.split_last_chunk()
        .map_or((key, 0), |(key, &bytes)| (key, i128::from_ne_bytes(bytes)))
}

/// What `lines` lines with this value add to their bin: their number, or their sum.
#[inline]
fn bin_weight(value: Decimal, lines: u64, sums: bool) -> Decimal {
    if sums {
        value.times(lines)
    } else {
        lines.into()
    }
}
