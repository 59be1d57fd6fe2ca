//! The plain report of counts or sums. The other kinds reuse its columns.

use crate::failure::Error;
use crate::report::batch::rows_of_entries;
use crate::report::column::{Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::Amount;
use crate::report::rank::on_disk::RowsOnDisk;
use crate::report::row::Role;
use crate::tally::{Tally, Value};
use crate::tuning::FastPath;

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

pub const TALLY: ReportKind = ReportKind {
    name: "tally",
    columns: &[RANK, WEIGHT, PERCENT, CUMULATIVE],
    weights_are_changes: false,
    bar_value: |row| row.weight.to_f64(),
};

impl Printer<'_> {
    pub fn tally<V: Value + Amount>(&mut self, tally: Tally<'_, V>) -> Result<(), Error> {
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
    pub(super) fn print_sums<V: Value + Amount>(
        &mut self,
        kind: &ReportKind,
        mut tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        tally.budget.check()?;
        let len = tally.len();
        if let Some(nesting) = self.settings.nesting.clone() {
            self.print_tree(&nesting, kind, len, tally.take_entries())
        } else if tally.has_spilled() {
            self.print_spilled(kind, tally)
        } else if self.ranks_shards_separately() {
            let ranked = self
                .ranker()
                .rank_top_of_each_shard(tally.take_parts(), len);
            self.print(kind, &rows_of_entries(&ranked.shown), ranked.totals)
        } else {
            self.rank_and_print(kind, len, tally.take_entries())
        }
    }

    fn ranks_shards_separately(&self) -> bool {
        let tuning = self.settings.tuning;
        let top = self.settings.selection.top;
        tuning.uses(FastPath::TopOfEachShard) && top.is_some_and(|top| top <= tuning.short_top_rows)
    }

    fn print_spilled<V: Value + Amount>(
        &mut self,
        kind: &ReportKind,
        tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        let budget = tally.budget;
        if let Some(file) = budget.new_run_file() {
            let ranked = RowsOnDisk::rank(tally, self.ranker(), file);
            budget.check()?;
            self.print(kind, &ranked.rows(), ranked.totals)?;
        }
        // This reports a failure to make the file, or to read it while the rows were printed.
        Ok(budget.check()?)
    }
}
