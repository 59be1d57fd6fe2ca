//! `--tree`: rows nested by the parts of their keys.

use std::any::Any;
use std::ops::{AddAssign, Range};

use super::diff::{AFTER, BEFORE, CHANGE, GROWTH};
use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::base::cpu::{AHEAD, fetch_ends};
use crate::base::failure::Error;
use crate::report::Printer;
use crate::report::column::{Cell, Column, Kind};
use crate::report::nesting::{Nesting, SELF};
use crate::report::outline::{Line, Outline};
use crate::report::rank::{self, Amount, Entry, Sums};
use crate::report::row::{Row, Rows, Shares};

const DEPTH: Column =
    Column::new("depth", |row| Cell::Count(row.depth as u64 + 1)).not_in_markdown();
const DISTINCT: Column = Column::new("distinct", |row| {
    row.read(|children: &u32| Cell::Count((*children).into()))
})
.not_in_markdown();

struct Tree<'a, A> {
    /// Each with the index of its first row.
    pieces: Vec<(usize, &'a [Line<'a, A>])>,
    len: usize,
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
        let tree = Tree::new(outline.pieces(), &outline.remainders);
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
            &tree,
            outline.totals,
        )?;
        self.rows -= tree.remainders.len();
        Ok(())
    }
}

impl<'a, A> Tree<'a, A> {
    fn new(pieces: Vec<&'a [Line<'a, A>]>, remainders: &'a [Sums]) -> Self {
        let mut len = 0;
        let number = |piece: &'a [_]| {
            len += piece.len();
            (len - piece.len(), piece)
        };
        Self {
            pieces: pieces.into_iter().map(number).collect(),
            len,
            remainders,
        }
    }

    fn lines(&self, rows: Range<usize>) -> impl Iterator<Item = &Line<'a, A>> {
        let place = self.pieces.partition_point(|piece| piece.0 <= rows.start) - 1;
        let from_start =
            move |&(first, piece): &(usize, &'a [_])| &piece[rows.start.saturating_sub(first)..];
        self.pieces[place..]
            .iter()
            .flat_map(from_start)
            .take(rows.len())
    }
}

impl<A: Amount> Rows for Tree<'_, A> {
    fn len(&self) -> usize {
        self.len
    }

    fn visit(&self, rows: Range<usize>, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        let mut later = self.lines(rows.clone()).skip(AHEAD);
        for (index, line) in rows.clone().zip(self.lines(rows.clone())) {
            later.next().inspect(|line| fetch_ends(line.key));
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
        self.skip(rows, shares);
    }

    fn skip(&self, rows: Range<usize>, shares: &mut Shares) {
        for line in self.lines(rows).filter(|line| line.depth == 0) {
            shares.add(line.amount.weight());
        }
    }
}
