//! `--stats`: a tally with the statistics of each key's values.

use std::any::Any;

use super::tally::{CUMULATIVE, PERCENT, RANK, TALLY, WEIGHT};
use crate::base::decimal::Decimal;
use crate::base::failure::Error;
use crate::distribution::Stats;
use crate::report::Printer;
use crate::report::rank::Amount;
use crate::report::row::{Cell, Column, Kind};

#[rustfmt::skip]
const STATS: Kind = Kind {
    columns: &[
        RANK,
        WEIGHT.titled(" #", "sum", 8),
        PERCENT,
        CUMULATIVE,
        Column::new("lines", |row| row.read(|stats: &Stats| Cell::Count(stats.lines))).titled(" #", "lines", 5),
        Column::new("mean", |row| row.read(|stats: &Stats| Cell::Mean(stats.mean()))).titled(" #", "mean", 4),
        Column::new("min", |row| row.read(|stats: &Stats| Cell::Value(stats.min))).titled(" #", "min", 3),
        Column::new("p50", |row| row.read(|stats: &Stats| Cell::Median(stats.p50))).titled(" #", "p50", 3),
        Column::new("p99", |row| row.read(|stats: &Stats| Cell::Value(stats.p99))).titled(" #", "p99", 3),
        Column::new("max", |row| row.read(|stats: &Stats| Cell::Value(stats.max))).titled(" #", "max", 3),
    ],
    ..TALLY
};

impl Amount for &Stats {
    fn weight(&self) -> Decimal {
        self.sum
    }

    fn detail(&self) -> &dyn Any {
        *self
    }
}

impl Printer<'_> {
    pub fn stats(&mut self, stats: &[(&[u8], Stats)]) -> Result<(), Error> {
        self.rank_and_print(
            &STATS,
            stats.len(),
            stats.iter().map(|(key, stats)| (*key, stats)),
        )
    }
}
