//! Lays out a tree's rows in printed order: the trunk on one thread, then its branches on all.

use std::ops::{AddAssign, Range, RangeInclusive};
use std::sync::Mutex;

use super::nesting::{Nesting, Node};
use crate::report::Settings;
use crate::report::rank::{self, Amount, Entry, Ranked, RowSelection, Sums, Totals};
use crate::report::row::Shares;
use crate::sys::parallel::{self, Threads, into_inner, lock};

/// Fewer keys are not worth handing to another thread.
const LEAST_BRANCH: usize = if cfg!(test) { 1 } else { 128 };

/// A row as it will print.
pub struct Line<'a, A> {
    pub key: &'a [u8],
    pub amount: A,
    /// The running sum before it.
    pub cumulative: f64,
    /// Where its label starts in the key; none for `[self]`.
    pub label: Option<u32>,
    pub depth: u32,
    /// From 1; or 0 for a remainder, whose sums are at the place that `children` gives.
    pub rank: u32,
    pub children: u32,
}

pub struct Outline<'a, A> {
    trunk: Vec<Line<'a, A>>,
    branches: Vec<Branch<'a, A>>,
    /// Each thread's branches, end to end.
    lists: Vec<Vec<Line<'a, A>>>,
    pub remainders: Vec<Sums>,
    /// Of the top level.
    pub totals: Totals,
}

/// The rows under one of the trunk's.
struct Branch<'a, A> {
    /// That row's place in the trunk.
    parent: usize,
    node: Node<'a, A>,
    /// As they were before it.
    shares: Shares,
    /// Once it is laid out: its list, its place there, and its first level's totals.
    laid: (usize, Range<usize>, Totals),
}

/// Siblings whose rows are being made.
struct Level<'a, A> {
    ranked: Ranked<'a, Node<'a, A>>,
    done: usize,
    shares: Shares,
}

struct Planner<'s> {
    nesting: &'s Nesting,
    settings: &'s Settings,
    remainders: Mutex<Vec<Sums>>,
}

impl<'a, A: Amount> Outline<'a, A> {
    /// The keys must be in byte order.
    pub fn new(keys: &'a [Entry<'a, A>], nesting: &Nesting, settings: &Settings) -> Self
    where
        A: Default + AddAssign,
    {
        let planner = Planner {
            nesting,
            settings,
            remainders: Mutex::default(),
        };
        let root = Node {
            amount: A::default(),
            key: b"",
            own: None,
            below: keys,
            is_self: false,
        };
        let threads = settings.threads.for_rows(keys.len());
        // Small enough to share out evenly.
        let sizes = LEAST_BRANCH..=keys.len() / (4 * threads);
        let (mut trunk, mut branches) = (Vec::new(), Vec::new());
        let top = planner.level(&root, 0, None, settings.threads);
        let mut totals = planner.lay(top, 0, &mut trunk, Some((sizes, &mut branches)));

        let mut lists: Vec<_> = (0..threads).map(|_| Vec::new()).collect();
        let waiting = Mutex::new(branches.iter_mut());
        parallel::for_each(threads, lists.iter_mut().enumerate(), |(number, list)| {
            // Apart from the others, which would share its cache line.
            let mut lines = Vec::new();
            for branch in std::iter::from_fn(|| lock(&waiting).next()) {
                let (start, depth) = (lines.len(), trunk[branch.parent].depth as usize + 1);
                let level = planner.level(&branch.node, depth, Some(branch.shares), Threads::ONE);
                let totals = planner.lay(level, depth, &mut lines, None);
                branch.laid = (number, start..lines.len(), totals);
            }
            *list = lines;
        });
        for Branch { parent, laid, .. } in &branches {
            trunk[*parent].children = laid.2.all.distinct as u32;
            totals.heaviest = totals.heaviest.max(laid.2.heaviest);
        }
        Self {
            trunk,
            branches,
            lists,
            remainders: into_inner(planner.remainders),
            totals,
        }
    }

    pub fn len(&self) -> usize {
        self.trunk.len() + self.lists.iter().map(Vec::len).sum::<usize>()
    }

    /// All the rows, in order.
    pub fn lines(&self) -> impl Iterator<Item = &Line<'a, A>> {
        let mut branches = self.branches.iter().peekable();
        self.trunk
            .iter()
            .enumerate()
            .flat_map(move |(place, line)| {
                let branch = branches.next_if(|branch| branch.parent == place);
                let below = branch.map(|Branch { laid, .. }| &self.lists[laid.0][laid.1.clone()]);
                std::iter::once(line).chain(below.unwrap_or_default())
            })
    }
}

impl Planner<'_> {
    /// A node's children. The top level has no `shares` yet.
    fn level<'a, A: Amount + Default + AddAssign>(
        &self,
        parent: &Node<'a, A>,
        depth: usize,
        shares: Option<Shares>,
        threads: Threads,
    ) -> Level<'a, A> {
        let (tops, selection) = (&self.nesting.deeper_tops, self.settings.selection);
        let top = match depth {
            0 => selection.top,
            _ => tops.get(depth - 1).or(tops.last()).copied(),
        };
        let (children, selection) = (
            self.nesting.children(parent, depth),
            RowSelection { top, ..selection },
        );
        let ranked = rank::rank(
            children.iter().copied(),
            children.len(),
            &selection,
            threads,
        );
        Level {
            shares: shares.unwrap_or_else(|| Shares::of(ranked.totals.all.weight)),
            ranked,
            done: 0,
        }
    }

    /// Appends the rows of a level and all below it, but for branches of the sizes in `put_off`.
    /// It keeps a stack of its own, so no depth is too great.
    fn lay<'a, A: Amount + Default + AddAssign>(
        &self,
        first: Level<'a, A>,
        first_depth: usize,
        lines: &mut Vec<Line<'a, A>>,
        mut put_off: Option<(RangeInclusive<usize>, &mut Vec<Branch<'a, A>>)>,
    ) -> Totals {
        let threads = match put_off {
            Some(_) => self.settings.threads,
            None => Threads::ONE,
        };
        let mut stack = vec![first];
        loop {
            let last = stack.len() - 1;
            let (level, depth) = (&mut stack[last], first_depth + last);
            let shares = level.shares;
            let mut line = Line {
                key: b"",
                amount: A::default(),
                cumulative: shares.cumulative,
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
                let totals = stack.swap_remove(last).ranked.totals;
                // The top level's remainder is the report's own.
                if depth > 0 && totals.rest.distinct > 0 {
                    let mut remainders = lock(&self.remainders);
                    line.children = remainders.len() as u32;
                    remainders.push(totals.rest);
                    lines.push(line);
                }
                let Some(parent) = stack.last_mut() else {
                    return totals;
                };
                let heaviest = &mut parent.ranked.totals.heaviest;
                *heaviest = totals.heaviest.max(*heaviest);
                continue;
            };
            level.done += 1;
            level.shares.add(node.weight());
            (line.key, line.amount, line.rank) = (node.key, node.amount, level.done as u32);
            line.label = (!node.is_self).then(|| (node.key.len() - label.len()) as u32);
            if let Some((sizes, branches)) = &mut put_off
                && sizes.contains(&node.below.len())
            {
                branches.push(Branch {
                    parent: lines.len(),
                    node,
                    shares,
                    laid: Default::default(),
                });
            } else if !node.below.is_empty() {
                let level = self.level(&node, depth + 1, Some(shares), threads);
                line.children = level.ranked.totals.all.distinct as u32;
                stack.push(level);
            }
            lines.push(line);
        }
    }
}
