//! The report of `--tree`, in which the rows of a plain report or a diff are nested.

use std::ops::AddAssign;

use super::diff::{AFTER, BEFORE, CHANGE, GROWTH};
use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::failure::Error;
use crate::number::WeightKind;
use crate::report::batch::{Pass, in_lists, rows_from};
use crate::report::column::{Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::{Amount, Entry, Subtotal};
use crate::report::row::{Role, Row};
use crate::report::tree::counted_twice::parents_counted_twice;
use crate::report::tree::nesting::Nesting;
use crate::report::tree::outline::{Outline, TreeRole, TreeRow};
use crate::sys::cpu::prefetch_later_key;

const DEPTH: Column =
    Column::new("depth", |row| Cell::Count(row.depth as u64 + 1)).not_in_markdown();
/// How many children a row has. That number is the detail of each row of a tree.
const DISTINCT: Column = Column::new("distinct", |row| {
    Cell::from_detail(row, |children: &u32| Cell::Count((*children).into()))
})
.not_in_markdown();

impl Printer<'_> {
    /// `flat` is the kind of report that the keys would make if they were not nested.
    pub(super) fn print_tree<A: Amount + Default + AddAssign>(
        &mut self,
        nesting: &Nesting,
        flat: &ReportKind<'_>,
        mut keys: Vec<Entry<'_, A>>,
    ) -> Result<(), Error> {
        let ranker = self.ranker();
        ranker.sort_by_key_bytes(&mut keys);
        let has_weights = self.settings.weighting.weights != WeightKind::Lines;
        if has_weights && nesting.joiner.is_none() && !flat.weights_are_changes() {
            let note = parents_counted_twice(
                &keys,
                &nesting.separator,
                |entry| entry.key,
                |entry| entry.amount.weight(),
            );
            self.notes.extend(note);
        }
        let outline = Outline::new(&keys, nesting, ranker);
        let columns: &[Column] = match flat.weights_are_changes() {
            true => &[RANK, CHANGE, BEFORE, AFTER, GROWTH, DEPTH, DISTINCT],
            false => &[RANK, WEIGHT, PERCENT, CUMULATIVE, DEPTH, DISTINCT],
        };
        let kind = ReportKind {
            name: "tree",
            columns,
            ..*flat
        };
        let rows = rows_from(
            outline.row_count(),
            |most_rows| in_lists(outline.rows(), most_rows),
            |rows, pass| pass_through(rows, &outline.remainders, pass),
        );
        self.print(&kind, &rows, outline.totals)?;
        self.rows -= outline.remainders.len();
        Ok(())
    }
}

fn pass_through<A: Amount>(rows: &[&TreeRow<'_, A>], remainders: &[Subtotal], pass: &mut Pass<'_>) {
    for (place, row) in rows.iter().enumerate() {
        let depth = row.depth as usize;
        // Only the top level is added, since it already includes the weight of all the others.
        if depth == 0 {
            pass.at.percentages.add(row.amount.weight());
        }
        pass.show(|index, mut percentages| {
            prefetch_later_key(rows, place, |row| row.key);
            // Each level has its own running sum, which was worked out with the outline.
            percentages.cumulative = row.cumulative_before;
            match &row.role {
                TreeRole::Node {
                    rank,
                    label,
                    children,
                } => Row {
                    role: Role::Key {
                        rank: *rank as usize,
                    },
                    label: label.text(row.key),
                    depth,
                    is_leaf: *children == 0,
                    detail: children,
                    ..Row::new(index, row.key, &row.amount, &mut percentages)
                },
                TreeRole::Remainder { index: sums } => Row {
                    depth,
                    ..Row::remainder(index, remainders[*sums as usize], &mut percentages)
                },
            }
        });
    }
}
