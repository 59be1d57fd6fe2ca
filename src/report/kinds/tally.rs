//! The plain report, whose columns the others build on.

use crate::failure::Error;
use crate::report::Printer;
use crate::report::column::{Cell, Column, Kind};
use crate::report::rank::{Amount, rank_parts};
use crate::tally::{Tally, Value};

/// Up to this many rows, finding the top of each part of a tally costs little more than one top.
const SHORT_TOP: usize = if cfg!(test) { 2 } else { 1000 };

pub const RANK: Column = Column::new("rank", |row| {
    row.rank
        .map_or(Cell::Text("..."), |rank| Cell::Count(rank as u64))
})
.framed("{(#)}", 3)
.for_people();
pub const WEIGHT: Column = Column::new("weight", |row| Cell::Weight(row.weight)).framed(" #", 8);
pub const PERCENT: Column =
    Column::new("percent", |row| Cell::Percent(row.percent)).framed(" {(#", 5);
pub const CUMULATIVE: Column =
    Column::new("cumulative", |row| Cell::Percent(row.cumulative)).framed(",#)}", 6);

pub const TALLY: Kind = Kind {
    name: "tally",
    columns: &[RANK, WEIGHT, PERCENT, CUMULATIVE],
    compares: false,
    height: |row| row.weight.to_f64(),
};

impl Printer<'_> {
    pub fn tally<V: Value + Amount>(&mut self, tally: Tally<'_, V>) -> Result<(), Error> {
        self.sums(&TALLY, tally)
    }

    /// Prints amounts that add up, and so may be nested or have spilled.
    pub(super) fn sums<V: Value + Amount>(
        &mut self,
        kind: &Kind,
        mut tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        tally.budget.check()?;
        match self.settings.nesting.clone() {
            Some(nesting) => self.tree(&nesting, kind, tally.len(), tally.take_entries()),
            None if tally.has_spilled() => self.rank_on_disk_and_print(kind, tally),
            None if self
                .settings
                .selection
                .top
                .is_some_and(|top| top <= SHORT_TOP) =>
            {
                let (len, settings) = (tally.len(), &self.settings);
                let ranked = rank_parts(
                    tally.take_parts(),
                    len,
                    &settings.selection,
                    settings.threads,
                );
                self.print(kind, &ranked.shown, ranked.totals)
            }
            None => self.rank_and_print(kind, tally.len(), tally.take_entries()),
        }
    }
}
