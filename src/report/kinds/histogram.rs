//! `--hist`: a row for each bin.

use std::any::Any;

use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::decimal::Decimal;
use crate::failure::Error;
use crate::report::Printer;
use crate::report::column::{Cell, Column, Kind};
use crate::report::rank::Amount;
use crate::tally::distribution::Bin;

const HISTOGRAM: Kind = Kind {
    name: "histogram",
    columns: &[
        RANK,
        WEIGHT,
        PERCENT,
        CUMULATIVE,
        // People see the edges in the key.
        Column::new("lo", |row| row.read(|bin: &Bin| Cell::Text(&bin.lo))).not_in_markdown(),
        Column::new("hi", |row| row.read(|bin: &Bin| Cell::Text(&bin.hi))).not_in_markdown(),
    ],
    compares: false,
    height: |row| {
        row.weight.to_f64()
            / row
                .detail
                .downcast_ref()
                .map_or(1.0, |bin: &Bin| bin.bar_divisor)
    },
};

impl Amount for &Bin {
    fn weight(&self) -> Decimal {
        self.weight
    }

    fn detail(&self) -> &dyn Any {
        *self
    }
}

impl Printer<'_> {
    pub fn histogram(&mut self, bins: &[Bin]) -> Result<(), Error> {
        self.rank_and_print(
            &HISTOGRAM,
            bins.len(),
            bins.iter().map(|bin| (bin.label.as_bytes(), bin)),
        )
    }
}
