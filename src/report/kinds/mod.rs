//! The kinds of report. Each declares its columns once, and says what its keys amount to.

mod diff;
mod histogram;
mod stats;
mod stats_diff;
mod tally;
mod tree;
