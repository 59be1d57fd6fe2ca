//! The report of `--rate`, which shows how many of each key's lines passed some tests.

use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::column::{Base, Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::Amount;
use crate::tally::{Rate, Tally};

const RATE: ReportKind<'_> = ReportKind {
    name: "rate",
    columns: &[
        RANK,
        WEIGHT.titled(" #", "count", 8),
        PERCENT.dropped_in_round(1),
        CUMULATIVE.dropped_in_round(1),
        Column::new("lines", |row| Cell::Weight(row.base)).titled(" #", "lines", 6),
        Column::new("rate", |row| Cell::share(row.weight, row.base)).titled(" #", "rate", 6),
    ],
    base: Some(Base::AllLines),
    bar_value: |row| row.weight.to_f64() / row.base.to_f64(),
};

impl Amount for Rate {
    fn weight(&self) -> Decimal {
        self.passed.into()
    }

    fn base(&self) -> Decimal {
        self.lines.into()
    }
}

impl Printer<'_> {
    pub fn rate(&mut self, rates: Tally<'_, Rate>) -> Result<(), Error> {
        self.print_sums(&RATE, rates)
    }
}
