//! Distributions. They are tallies whose keys end in a number, a value or a bin, so they share
//! the counting loop and their memory follows what is distinct.

mod bins;
mod blocks;
mod stats;

use super::measure::Measure;
use crate::decimal::{Decimal, PLACES, POWERS};
use crate::line::WeighedKeys;
use crate::sys::cpu::append_block;
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;
use crate::tuning::tally::LARGE_CACHE_BYTES_FOR_STATS;
pub use bins::{Bin, BinScale, Binning};
pub use blocks::blocks;
pub use stats::{Stats, stats};

/// Counts the lines of each distinct pair of key and value.
#[derive(Clone, Default)]
pub struct Values {
    entries: KeyList<u64>,
}

impl Measure for Values {
    type Value = u64;

    const LARGE_CACHE_BYTES: usize = LARGE_CACHE_BYTES_FOR_STATS;

    fn entries<'a>(
        &'a mut self,
        lines: &'a WeighedKeys,
    ) -> impl ExactSizeIterator<Item = (PaddedText<'a>, u64)> {
        self.entries.clear();
        for (key, line) in lines.iter() {
            key.append_to(&mut self.entries.text);
            append_value(line.weight, &mut self.entries.text);
            self.entries.finish_key(line.times);
        }
        self.entries.iter()
    }
}

/// In as few bytes as will do, and then their number, so that most keys stay short ones.
#[inline]
fn append_value(value: Decimal, key: &mut Vec<u8>) {
    if let Some(count) = value
        .in_places::<3>()
        .and_then(|count| i32::try_from(count).ok())
    {
        let [a, b, c, d] = count.to_le_bytes();
        append_block(key, &[a, b, c, d, 4], 5);
    } else if let Some(count) = value.in_places::<9>() {
        key.extend_from_slice(&count.to_le_bytes());
        key.push(8);
    } else {
        append_number(value.steps(), key);
    }
}

#[inline]
fn append_number(number: i128, key: &mut Vec<u8>) {
    key.extend_from_slice(&number.to_le_bytes());
    key.push(16);
}

/// The key, and the number that was appended to it; a value comes in steps.
#[inline]
fn split_number(key: &[u8]) -> (&[u8], i128) {
    let steps = |count: i64, places: usize| i128::from(count) * i128::from(POWERS[PLACES - places]);
    let split = match key {
        [rest @ .., 4] => rest
            .split_last_chunk()
            .map(|(key, &bytes)| (key, steps(i32::from_le_bytes(bytes).into(), 3))),
        [rest @ .., 8] => rest
            .split_last_chunk()
            .map(|(key, &bytes)| (key, steps(i64::from_le_bytes(bytes), 9))),
        [rest @ .., _] => rest
            .split_last_chunk()
            .map(|(key, &bytes)| (key, i128::from_le_bytes(bytes))),
        [] => None,
    };
    split.unwrap_or((key, 0))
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
