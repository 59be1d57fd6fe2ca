//! `--tree`: rows nested by the parts of their keys.

use std::any::Any;
use std::ops::AddAssign;

use super::diff::{AFTER, BEFORE, CHANGE, GROWTH};
use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::failure::Error;
use crate::report::Printer;
use crate::report::column::{Cell, Column, Kind};
use crate::report::rank::{self, Amount, Entry, Sums};
use crate::report::row::{BATCH_ROWS, Batch, Batches, Row, Rows, Shares};
use crate::report::tree::nesting::{Nesting, SELF};
use crate::report::tree::outline::{Line, Outline};
use crate::sys::cpu::fetch_ahead;

const DEPTH: Column =
    Column::new("depth", |row| Cell::Count(row.depth as u64 + 1)).not_in_markdown();
const DISTINCT: Column = Column::new("distinct", |row| {
    row.read(|children: &u32| Cell::Count((*children).into()))
})
.not_in_markdown();

struct Lines<'a, A> {
    /// The index of the first.
    first: usize,
    lines: Vec<&'a Line<'a, A>>,
    remainders: &'a [Sums],
}

impl Printer<'_> {
    /// `flat` is the kind of report that the keys would make, were they not nested.
    pub(super) fn tree<'k, A: Amount + Default + AddAssign>(
        &mut self,
        nesting: &Nesting,
        flat: &Kind,
        len: usize,
        entries: impl Iterator<Item = (&'k [u8], A)>,
    ) -> Result<(), Error> {
        let (settings, mut keys) = (&self.settings, Vec::with_capacity(len));
        keys.extend(entries.map(|(key, amount)| Entry {
            key,
            amount,
            hint: 0,
        }));
        rank::sort_by_key(&mut keys, settings.threads);
        let outline = Outline::new(&keys, nesting, settings);
        let columns: &[Column] = match flat.compares {
            true => &[RANK, CHANGE, BEFORE, AFTER, GROWTH, DEPTH, DISTINCT],
            false => &[RANK, WEIGHT, PERCENT, CUMULATIVE, DEPTH, DISTINCT],
        };
        self.print(
            &Kind {
                name: "tree",
                columns,
                ..*flat
            },
            &outline,
            outline.totals,
        )?;
        self.rows -= outline.remainders.len();
        Ok(())
    }
}

impl<A: Amount> Rows for Outline<'_, A> {
    fn len(&self) -> usize {
        self.len()
    }

    fn batches(&self) -> Batches<'_> {
        let mut lines = self.lines();
        Box::new((0..self.len()).step_by(BATCH_ROWS).map(move |first| {
            Box::new(Lines {
                first,
                lines: lines.by_ref().take(BATCH_ROWS).collect(),
                remainders: &self.remainders,
            }) as _
        }))
    }
}

impl<A: Amount> Batch for Lines<'_, A> {
    fn visit(&self, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        for (place, line) in self.lines.iter().enumerate() {
            fetch_ahead(&self.lines, place, |line| line.key);
            let index = self.first + place;
            let (depth, mut shares) = (line.depth as usize, *shares);
            shares.cumulative = line.cumulative;
            visit(&match line.rank {
                0 => Row {
                    depth,
                    ..Row::remainder(index, self.remainders[line.children as usize], &mut shares)
                },
                rank => Row {
                    rank: Some(rank as usize),
                    label: line.label.map_or(SELF, |start| &line.key[start as usize..]),
                    depth,
                    is_leaf: line.children == 0,
                    detail: &line.children as &dyn Any,
                    ..Row::new(index, line.key, &line.amount, &mut shares)
                },
            });
        }
        self.skip(shares);
    }

    fn skip(&self, shares: &mut Shares) {
        for line in self.lines.iter().filter(|line| line.depth == 0) {
            shares.add(line.amount.weight());
        }
    }
}
