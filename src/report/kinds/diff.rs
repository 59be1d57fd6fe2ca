//! The report of `--diff`, which shows each key's change from one tally to another.

use std::ops::AddAssign;

use super::tally::{RANK, TALLY};
use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::column::{Base, Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::Amount;
use crate::tally::spill::Stored;
use crate::tally::{Outbox, Tally};
use crate::text::scan::PaddedText;

pub const CHANGE: Column = Column::new("weight", |row| Cell::Change(row.weight)).in_table(" #", 8);
pub const BEFORE: Column = Column::new("before", |row| Cell::Weight(row.base)).in_table(" (#", 8);
pub const AFTER: Column =
    Column::new("after", |row| Cell::Weight(row.base + row.weight)).in_table(" -> #", 8);
pub const GROWTH: Column = Column::new("growth", |row| growth(row.weight, row.base))
    .in_table(",{#})", 8)
    .not_in_csv_or_json()
    .not_in_markdown();

pub const DIFF: ReportKind<'_> = ReportKind {
    name: "diff",
    columns: &[RANK, CHANGE, BEFORE, AFTER, GROWTH],
    base: Some(Base::EarlierWeight),
    ..TALLY
};

/// Shows a change as a percentage of the earlier weight.
pub fn growth(change: Decimal, before: Decimal) -> Cell<'static> {
    match before {
        Decimal::ZERO => Cell::Text("new"),
        _ => Cell::Growth(change.to_f64() * 100.0 / before.abs().to_f64()),
    }
}

/// One key's weight on each side of the diff. A side that lacks the key has 0.
#[derive(Clone, Copy, Default)]
pub struct Change {
    before: Decimal,
    after: Decimal,
}

impl AddAssign for Change {
    fn add_assign(&mut self, other: Self) {
        self.before += other.before;
        self.after += other.after;
    }
}

impl Amount for Change {
    fn weight(&self) -> Decimal {
        self.after - self.before
    }

    fn base(&self) -> Decimal {
        self.before
    }

    fn is_unchanged(&self) -> bool {
        self.before == self.after
    }
}

impl Stored for Change {
    const MOST_BYTES: usize = 2 * Decimal::MOST_BYTES;

    fn put(&self, out: &mut Vec<u8>) {
        self.before.put(out);
        self.after.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        Self {
            before: Decimal::take(bytes),
            after: Decimal::take(bytes),
        }
    }
}

impl Printer<'_> {
    /// Moves both tallies into one tally of changes, which can spill like any other, and prints
    /// that.
    pub fn diff(&mut self, [before, after]: [Tally<'_, Decimal>; 2]) -> Result<(), Error> {
        let changes = before.sibling::<Change>();
        for (tally, is_after) in [(before, false), (after, true)] {
            tally.drain(self.settings.threads, |weights| {
                let mut outbox = Outbox::new(&changes);
                weights.for_each(&mut |key, weight| {
                    let mut change = Change::default();
                    *(if is_after {
                        &mut change.after
                    } else {
                        &mut change.before
                    }) = weight;
                    outbox.push(PaddedText::unpadded(key), &change, &changes);
                });
                outbox.flush(&changes);
            });
        }
        self.print_sums(&DIFF, changes)
    }
}
