//! The report of `--hist`, which has a row for each bin.

use std::any::Any;

use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::column::{Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::Amount;
use crate::tally::distribution::Bin;

const HISTOGRAM: ReportKind<'_> = ReportKind {
    name: "histogram",
    columns: &[
        RANK,
        WEIGHT,
        PERCENT,
        CUMULATIVE,
        // The formats for people already show the edges, in the key.
        Column::new("lo", |row| {
            Cell::from_detail(row, |bin: &Bin| Cell::Text(&bin.lo))
        })
        .not_in_markdown(),
        Column::new("hi", |row| {
            Cell::from_detail(row, |bin: &Bin| Cell::Text(&bin.hi))
        })
        .not_in_markdown(),
    ],
    base: None,
    bar_value: |row| {
        let bin: Option<&Bin> = row.detail.downcast_ref();
        row.weight.to_f64() / bin.map_or(1.0, |bin| bin.bar_divisor)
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
