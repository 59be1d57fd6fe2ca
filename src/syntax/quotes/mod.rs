//! Follows the double quotes of a table.
//!
//! `field` finds the end of one quoted field, and takes its quotes off. `masks` marks all that is
//! between quotes in a block.

mod field;
mod masks;

pub use field::Quotes;
pub use masks::QuoteMasks;
