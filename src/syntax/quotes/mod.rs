//! Follows the double quotes of a table.
//!
//! `field` finds the end of one quoted field, and takes its quotes off. `masks` marks all that is
//! between quotes in a block. `rows` tells the line ends between quotes from those that end a row.

mod field;
mod masks;
mod rows;

pub use field::Quotes;
pub use masks::QuoteMasks;
pub use rows::{Mark, RowSyntax};
