//! `--stats`: a tally with the statistics of each key's values.

use std::any::Any;

use super::tally::{CUMULATIVE, PERCENT, RANK, TALLY, WEIGHT};
use crate::decimal::Decimal;
use crate::failure::Error;
use crate::report::Printer;
use crate::report::column::{Cell, Column, Kind};
use crate::report::rank::Amount;
use crate::tally::distribution::Stats;

#[rustfmt::skip]
const STATS: Kind = Kind {
    columns: &[
        RANK,
        WEIGHT.titled(" #", "sum", 8),
        PERCENT.dropped(2),
        CUMULATIVE.dropped(2),
        Column::new("lines", |row| row.read(|stats: &Stats| Cell::Count(stats.lines))).titled(" #", "lines", 5).dropped(5),
        Column::new("mean", |row| row.read(|stats: &Stats| Cell::Mean(stats.mean()))).titled(" #", "mean", 4).dropped(7),
        Column::new("min", |row| row.read(|stats: &Stats| Cell::Value(stats.min))).titled(" #", "min", 3).dropped(1),
        Column::new("p50", |row| row.read(|stats: &Stats| Cell::Median(stats.p50))).titled(" #", "p50", 3).dropped(4),
        Column::new("p99", |row| row.read(|stats: &Stats| Cell::Value(stats.p99))).titled(" #", "p99", 3).dropped(6),
        Column::new("max", |row| row.read(|stats: &Stats| Cell::Value(stats.max))).titled(" #", "max", 3).dropped(3),
    ],
    ..TALLY
};

/// Statistics, and the one that rows go by if it is not the sum.
impl Amount for (&Stats, Option<Decimal>) {
    fn weight(&self) -> Decimal {
        self.0.sum
    }

    fn size(&self) -> impl Ord {
        self.1.unwrap_or(self.0.sum.abs())
    }

    fn detail(&self) -> &dyn Any {
        self.0
    }
}

impl Printer<'_> {
    pub fn stats(&mut self, stats: &[(&[u8], Stats)]) -> Result<(), Error> {
        let statistic = self.settings.statistic;
        let entries = stats
            .iter()
            .map(|(key, stats)| (*key, (stats, statistic.map(|of| of(stats)))));
        self.rank_and_print(&STATS, stats.len(), entries)
    }
}
