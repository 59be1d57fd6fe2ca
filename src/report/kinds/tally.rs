//! The plain report of counts or sums. The other kinds reuse its columns.

use crate::failure::Error;
use crate::report::batch::rows_of_entries;
use crate::report::column::{Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::on_disk::RowsOnDisk;
use crate::report::rank::{Amount, Entry};
use crate::report::row::Role;
use crate::tally::{Sum, Tally};

pub const RANK: Column = Column::new("rank", |row| match row.role {
    Role::Key { rank } => Cell::Count(rank as u64),
    Role::Remainder { .. } => Cell::Text("..."),
})
.in_table("{(#)}", 3)
.not_in_csv_or_json();
pub const WEIGHT: Column = Column::new("weight", |row| Cell::Weight(row.weight)).in_table(" #", 8);
pub const PERCENT: Column =
    Column::new("percent", |row| Cell::Percent(row.percent)).in_table(" {(#", 5);
pub const CUMULATIVE: Column =
    Column::new("cumulative", |row| Cell::Percent(row.cumulative)).in_table(",#)}", 6);

pub const TALLY: ReportKind<'_> = ReportKind {
    name: "tally",
    columns: &[RANK, WEIGHT, PERCENT, CUMULATIVE],
    base: None,
    bar_value: |row| row.weight.to_f64(),
};

impl Printer<'_> {
    pub fn tally<V: Sum + Amount>(&mut self, tally: Tally<'_, V>) -> Result<(), Error> {
        self.print_sums(&TALLY, tally)
    }

    /// Prints counts of different values. They look like a tally, but `--load` must not add them up.
    pub fn distinct(&mut self, counts: Tally<'_, u64>) -> Result<(), Error> {
        self.print_sums(
            &ReportKind {
                name: "distinct",
                ..TALLY
            },
            counts,
        )
    }

    /// Prints amounts that can be added up. Only these can be nested in a tree, or have spilled.
    pub(super) fn print_sums<V: Sum + Amount>(
        &mut self,
        kind: &ReportKind<'_>,
        mut tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        tally.budget.check()?;
        if let Some(nesting) = self.settings.nesting.clone() {
            let entry = |key, amount| Entry {
                key,
                amount,
                hint: 0,
            };
            self.print_tree(&nesting, kind, tally.collect(self.settings.threads, entry))
        } else if tally.has_spilled() {
            self.print_spilled(kind, tally)
        } else {
            let ranked = self.ranker().rank_tally(&mut tally);
            self.print(kind, &rows_of_entries(&ranked.shown), ranked.totals)
        }
    }

    fn print_spilled<V: Sum + Amount>(
        &mut self,
        kind: &ReportKind<'_>,
        tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        let budget = tally.budget;
        if let Some(file) = budget.new_record_file() {
            let ranked = RowsOnDisk::rank(tally, self.ranker(), file);
            budget.check()?;
            self.print(kind, &ranked.rows(), ranked.totals)?;
        }
        // This reports a failure to make the file, or to read it while the rows were printed.
        Ok(budget.check()?)
    }
}
