//! The kinds of report. Each file declares the columns of one kind, says what amount a key has in
//! it, and adds the method that prints it to `Printer`.

mod diff;
mod histogram;
mod rate;
mod stats;
mod stats_diff;
mod tally;
mod tree;
