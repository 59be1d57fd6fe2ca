//! The checks behind the notes. None of them changes what is counted.

pub mod encoding;
pub mod grep;
pub mod number;
pub mod pairs;
pub mod spreadsheet;
pub mod total;
pub mod tree;
pub mod units;
