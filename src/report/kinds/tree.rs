//! `--tree`: rows nested by the parts of their keys.

use std::any::Any;
use std::ops::{AddAssign, Range};

use super::diff::{AFTER, BEFORE, CHANGE, GROWTH};
use super::tally::{CUMULATIVE, PERCENT, RANK, WEIGHT};
use crate::base::cpu::fetch_ahead;
use crate::base::failure::Error;
use crate::report::column::{Cell, Column, Kind};
use crate::report::nesting::{Nesting, Node, SELF};
use crate::report::rank::{self, Amount, Entry, Ranked, Selection, Sums, Totals};
use crate::report::row::{Row, Rows, Shares};
use crate::report::{Printer, Settings};

const DEPTH: Column =
    Column::new("depth", |row| Cell::Count(row.depth as u64 + 1)).not_in_markdown();
const DISTINCT: Column = Column::new("distinct", |row| {
    row.read(|children: &u32| Cell::Count((*children).into()))
})
.not_in_markdown();

/// A row as it will print.
struct Line<'a, A> {
    key: &'a [u8],
    amount: A,
    /// The running sum before it.
    cumulative: f64,
    /// Where its label starts in the key; none for `[self]`.
    label: Option<u32>,
    depth: u32,
    /// From 1; or 0 for a remainder, whose sums are at the place that `children` gives.
    rank: u32,
    children: u32,
}

struct Tree<'a, A> {
    lines: Vec<Line<'a, A>>,
    remainders: Vec<Sums>,
}

/// Siblings whose rows are being made.
struct Level<'a, A> {
    ranked: Ranked<'a, Node<'a, A>>,
    done: usize,
    shares: Shares,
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
        let (tree, totals) = grow(&keys, nesting, settings);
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
            totals,
        )?;
        self.rows -= tree.remainders.len();
        Ok(())
    }
}

/// The rows in printed order, and the top level's totals. It keeps a stack of its own, so no depth
/// is too great.
fn grow<'a, A: Amount + Default + AddAssign>(
    keys: &'a [Entry<'a, A>],
    nesting: &Nesting,
    settings: &Settings,
) -> (Tree<'a, A>, Totals) {
    let ranked_children = |parent: &Node<'a, A>, depth: usize| {
        let deeper = nesting
            .deeper_tops
            .get(depth.wrapping_sub(1))
            .or(nesting.deeper_tops.last());
        let selection = Selection {
            top: if depth == 0 {
                settings.selection.top
            } else {
                deeper.copied()
            },
            ..settings.selection
        };
        let children = nesting.children(parent, depth);
        rank::rank(
            children.iter().copied(),
            children.len(),
            &selection,
            settings.threads,
        )
    };
    let root = Node {
        amount: A::default(),
        key: b"",
        own: None,
        below: keys,
        is_self: false,
    };
    let ranked = ranked_children(&root, 0);
    let mut stack = vec![Level {
        shares: Shares::of(ranked.totals.all.weight),
        ranked,
        done: 0,
    }];
    let mut tree = Tree {
        lines: Vec::new(),
        remainders: Vec::new(),
    };
    loop {
        let depth = stack.len() - 1;
        let level = &mut stack[depth];
        let (shares, cumulative) = (level.shares, level.shares.cumulative);
        let mut line = Line {
            key: b"",
            amount: A::default(),
            cumulative,
            label: None,
            depth: depth as u32,
            rank: 0,
            children: 0,
        };
        let Some(&Entry {
            key: label,
            amount: node,
            ..
        }) = level.ranked.shown.get(level.done)
        else {
            let totals = stack.swap_remove(depth).ranked.totals;
            let Some(parent) = stack.last_mut() else {
                return (tree, totals);
            };
            let heaviest = &mut parent.ranked.totals.heaviest;
            *heaviest = totals.heaviest.max(*heaviest);
            if totals.rest.distinct > 0 {
                tree.lines.push(Line {
                    children: tree.remainders.len() as u32,
                    ..line
                });
                tree.remainders.push(totals.rest);
            }
            continue;
        };
        level.done += 1;
        level.shares.add(node.weight());
        (line.key, line.amount, line.rank) = (node.key, node.amount, level.done as u32);
        line.label = (!node.is_self).then(|| (node.key.len() - label.len()) as u32);
        if !node.below.is_empty() {
            let ranked = ranked_children(&node, depth + 1);
            line.children = ranked.totals.all.distinct as u32;
            stack.push(Level {
                ranked,
                done: 0,
                shares,
            });
        }
        tree.lines.push(line);
    }
}

impl<A: Amount> Rows for Tree<'_, A> {
    fn len(&self) -> usize {
        self.lines.len()
    }

    fn visit(&self, rows: Range<usize>, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        for (index, line) in rows.clone().zip(&self.lines[rows.clone()]) {
            fetch_ahead(&self.lines, index, |line| line.key);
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
        for line in self.lines[rows].iter().filter(|line| line.depth == 0) {
            shares.add(line.amount.weight());
        }
    }
}
