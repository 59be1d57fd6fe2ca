//! One row of a saved tally, on its way into a new tally.

use crate::number::decimal::Decimal;

pub struct SavedRow<'a> {
    /// The number of the input that it came from, counted from 1.
    pub input: usize,
    pub key: &'a [u8],
    pub amount: SavedAmount,
}

/// What the row's weight is taken to be.
pub enum SavedAmount {
    /// What the key weighs.
    Weight(Decimal),
    /// How many lines like the key there were. They are to be weighed anew.
    Lines(u64),
}
