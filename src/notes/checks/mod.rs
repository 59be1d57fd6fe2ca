//! The checks behind the notes. None of them changes what is counted.

pub mod conditions;
pub mod encoding;
pub mod grep;
pub mod mixed_units;
pub mod number;
pub mod offsets;
pub mod pairs;
pub mod rates;
pub mod spreadsheet;
pub mod total;
pub mod tree;
pub mod units;
