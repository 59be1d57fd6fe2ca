//! How a line's numbers are spread: `--stats` and `--hist`.
//!
//! `bins` makes a histogram whose edges are known in advance, by counting each line under the index
//! of its bin. Percentiles and Bayesian Blocks need every value, so the tally keeps a
//! `value_list` for each key, from which `stats` and `blocks` work. The measure `every_value`
//! sends them there, a `value_run` at a time.

mod bins;
mod blocks;
mod every_value;
mod percentile;
mod stats;
mod value_list;
mod value_run;

pub use bins::{Bin, BinScale, Binning};
pub use blocks::blocks;
pub use every_value::EveryValue;
pub use percentile::Percentile;
pub use stats::{Statistic, Stats, StatsRow, stats};
pub use value_list::ValueList;
