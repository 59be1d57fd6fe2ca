//! Ranks each level of a tree, and lists the rows in the order in which they are printed.
//!
//! One thread walks the tree from the top, and makes the rows of the *trunk*. It skips each subtree
//! that is a good size for a job, which is a *branch*. Then all the threads walk the branches.

use std::ops::{AddAssign, Range, RangeInclusive};
use std::sync::Mutex;

use super::nesting::Nesting;
use super::node::{Node, SELF_LABEL};
use crate::number::decimal::Decimal;
use crate::report::rank::{Amount, Entry, Order, Ranked, Ranker, Subtotal, Totals};
use crate::report::row::Percentages;
use crate::sys::parallel::{self, into_inner, lock};
use crate::tuning::FastPath;

/// A branch of a tree goes to another thread only if this many like it would fit in one thread's
/// share of the keys. Larger branches could not be shared out evenly.
const BRANCHES_PER_THREAD: usize = 4;

/// One row of a tree. There may be millions, so it is kept small.
pub struct TreeRow<'a, A> {
    pub key: &'a [u8],
    pub amount: A,
    /// The running sum of the percentages before this row.
    pub cumulative_before: f64,
    pub depth: u32,
    pub role: TreeRole,
}

const _: () = assert!(size_of::<TreeRow<'_, u64>>() <= 56);

/// What a row of a tree stands for.
#[derive(Clone, Copy)]
pub enum TreeRole {
    Node {
        /// Its place among its siblings, from 1.
        rank: u32,
        label: Label,
        /// How many children it has, shown or not.
        children: u32,
    },
    /// The siblings that were left out. Their sums are at this index of [`Outline::remainders`].
    Remainder { index: u32 },
}

/// What people see of a row's key.
#[derive(Clone, Copy)]
pub enum Label {
    /// The key from this offset on. The rows above show the rest.
    KeyFrom(u32),
    /// The word `[self]`, since the key is the same as the parent's.
    SameAsParent,
}

impl Label {
    pub fn text(self, key: &[u8]) -> &[u8] {
        match self {
            Self::KeyFrom(start) => &key[start as usize..],
            Self::SameAsParent => SELF_LABEL,
        }
    }
}

impl<A> TreeRow<'_, A> {
    fn set_children(&mut self, count: usize) {
        if let TreeRole::Node { children, .. } = &mut self.role {
            *children = count as u32;
        }
    }
}

/// All the rows of a tree.
pub struct Outline<'a, A> {
    trunk: Vec<TreeRow<'a, A>>,
    /// These are in the order of their parents in the trunk.
    branches: Vec<Branch<'a, A>>,
    /// For each thread, the rows of all the branches that it walked.
    rows_by_thread: Vec<Vec<TreeRow<'a, A>>>,
    /// The sums of each remainder below the top level.
    pub remainders: Vec<Subtotal>,
    /// The totals of the top level, except that `heaviest` covers every level.
    pub totals: Totals,
}

/// The subtree under one row of the trunk.
struct Branch<'a, A> {
    /// The index of that row in the trunk.
    parent: usize,
    node: Node<'a, A>,
    /// The running sum as it was before that row.
    percentages: Percentages,
    /// This is empty until a thread has walked the branch.
    walked: WalkedBranch,
}

/// Where a branch's rows are in [`Outline::rows_by_thread`], and what they add up to.
#[derive(Default)]
struct WalkedBranch {
    thread: usize,
    rows: Range<usize>,
    totals: Totals,
}

impl<'a, A: Amount> Outline<'a, A> {
    /// The keys must be in byte order.
    pub fn new(keys: &'a [Entry<'a, A>], nesting: &Nesting, ranker: Ranker) -> Self
    where
        A: Default + AddAssign,
    {
        let threads = ranker.threads.for_rows(keys.len());
        let remainders = Mutex::default();
        let most_branch_keys = keys.len() / (BRANCHES_PER_THREAD * threads);
        let mut trunk = Walker {
            nesting,
            ranker,
            remainders: &remainders,
            branch_sizes: (ranker.tuning.uses(FastPath::TreeBranches))
                .then_some(ranker.tuning.branch_keys..=most_branch_keys),
            branches: Vec::new(),
            rows: Vec::new(),
        };
        let mut totals = trunk.walk(&Node::root(keys), 0, None);
        let rows_by_thread = trunk.walk_branches(threads);

        let Walker {
            rows: mut trunk,
            branches,
            ..
        } = trunk;
        for Branch { parent, walked, .. } in &branches {
            trunk[*parent].set_children(walked.totals.all.distinct);
            totals.heaviest = totals.heaviest.max(walked.totals.heaviest);
        }
        Self {
            trunk,
            branches,
            rows_by_thread,
            remainders: into_inner(remainders),
            totals,
        }
    }

    pub fn row_count(&self) -> usize {
        self.trunk.len() + self.rows_by_thread.iter().map(Vec::len).sum::<usize>()
    }

    /// All the rows in printed order, in which each branch follows its parent.
    pub fn rows(&self) -> impl Iterator<Item = &TreeRow<'a, A>> {
        let mut branches = self.branches.iter().peekable();
        self.trunk.iter().enumerate().flat_map(move |(index, row)| {
            let branch_rows = match branches.next_if(|branch| branch.parent == index) {
                Some(Branch { walked, .. }) => {
                    &self.rows_by_thread[walked.thread][walked.rows.clone()]
                }
                None => &[],
            };
            std::iter::once(row).chain(branch_rows)
        })
    }
}

/// Walks subtrees depth first on one thread, and collects their rows.
struct Walker<'w, 'a, A> {
    nesting: &'w Nesting,
    ranker: Ranker,
    remainders: &'w Mutex<Vec<Subtotal>>,
    /// The trunk's walker skips a subtree with this many keys, and adds it to `branches`.
    branch_sizes: Option<RangeInclusive<usize>>,
    branches: Vec<Branch<'a, A>>,
    rows: Vec<TreeRow<'a, A>>,
}

/// The ranked children of one node, and how far the walk has come through them.
struct Siblings<'a, A> {
    /// The key of each entry is the child's label.
    ranked: Ranked<'a, Node<'a, A>>,
    visited: usize,
    percentages: Percentages,
}

impl<'a, A: Amount + Default + AddAssign> Walker<'_, 'a, A> {
    /// Walks the branches that this walker skipped. Returns the rows that each thread made.
    fn walk_branches(&mut self, threads: usize) -> Vec<Vec<TreeRow<'a, A>>> {
        let mut rows_by_thread: Vec<_> = (0..threads).map(|_| Vec::new()).collect();
        let waiting = Mutex::new(self.branches.iter_mut());
        parallel::for_each(
            threads,
            rows_by_thread.iter_mut().enumerate(),
            |(thread, rows)| {
                // The walker has a vector of its own, because those in the list share a cache line.
                let mut walker = Walker {
                    nesting: self.nesting,
                    ranker: self.ranker.on_one_thread(),
                    remainders: self.remainders,
                    branch_sizes: None,
                    branches: Vec::new(),
                    rows: Vec::new(),
                };
                for branch in std::iter::from_fn(|| lock(&waiting).next()) {
                    let start = walker.rows.len();
                    let depth = self.rows[branch.parent].depth as usize + 1;
                    let totals = walker.walk(&branch.node, depth, Some(branch.percentages));
                    branch.walked = WalkedBranch {
                        thread,
                        rows: start..walker.rows.len(),
                        totals,
                    };
                }
                *rows = walker.rows;
            },
        );
        rows_by_thread
    }

    /// Adds the rows of everything under `parent`, and returns the totals of its children, which
    /// are at `first_depth`. This uses a stack in place of recursion, so no tree is too deep.
    fn walk(
        &mut self,
        parent: &Node<'a, A>,
        first_depth: usize,
        percentages: Option<Percentages>,
    ) -> Totals {
        let mut stack = vec![self.rank_children(parent, first_depth, percentages)];
        let mut heaviest = Decimal::ZERO;
        loop {
            let last = stack.len() - 1;
            let depth = first_depth + last;
            let siblings = &mut stack[last];
            if siblings.visited < siblings.ranked.shown.len() {
                if let Some(children) = self.visit_next(siblings, depth) {
                    stack.push(children);
                }
                continue;
            }
            self.add_remainder(siblings, depth);
            let totals = siblings.ranked.totals;
            heaviest = heaviest.max(totals.heaviest);
            stack.pop();
            if stack.is_empty() {
                return Totals { heaviest, ..totals };
            }
        }
    }

    /// Adds the row of the next sibling. Returns its children, if they are to be walked now.
    fn visit_next(
        &mut self,
        siblings: &mut Siblings<'a, A>,
        depth: usize,
    ) -> Option<Siblings<'a, A>> {
        let Entry {
            key: label,
            amount: node,
            ..
        } = siblings.ranked.shown[siblings.visited];
        // The running sum of the children starts where that of their parent does.
        let percentages = siblings.percentages;
        siblings.percentages.add(node.weight());
        siblings.visited += 1;

        let size = node.descendants.len();
        let mut children = None;
        if self
            .branch_sizes
            .as_ref()
            .is_some_and(|sizes| sizes.contains(&size))
        {
            self.branches.push(Branch {
                parent: self.rows.len(),
                node,
                percentages,
                walked: WalkedBranch::default(),
            });
        } else if size > 0 {
            children = Some(self.rank_children(&node, depth + 1, Some(percentages)));
        }
        self.rows.push(TreeRow {
            key: node.key,
            amount: node.amount,
            cumulative_before: percentages.cumulative,
            depth: depth as u32,
            role: TreeRole::Node {
                rank: siblings.visited as u32,
                label: match node.is_self {
                    true => Label::SameAsParent,
                    false => Label::KeyFrom((node.key.len() - label.len()) as u32),
                },
                children: children
                    .as_ref()
                    .map_or(0, |children| children.ranked.totals.all.distinct as u32),
            },
        });
        children
    }

    /// Adds a row for the siblings that were left out, if any were. The top level gets none here,
    /// because every report ends with its own remainder.
    fn add_remainder(&mut self, siblings: &Siblings<'a, A>, depth: usize) {
        let rest = siblings.ranked.totals.rest;
        if depth == 0 || rest.distinct == 0 {
            return;
        }
        let mut remainders = lock(self.remainders);
        self.rows.push(TreeRow {
            key: b"",
            amount: A::default(),
            cumulative_before: siblings.percentages.cumulative,
            depth: depth as u32,
            role: TreeRole::Remainder {
                index: remainders.len() as u32,
            },
        });
        remainders.push(rest);
    }

    /// There are no `percentages` yet for the top level, whose total is only found here.
    fn rank_children(
        &self,
        parent: &Node<'a, A>,
        depth: usize,
        percentages: Option<Percentages>,
    ) -> Siblings<'a, A> {
        let mut ranker = self.ranker;
        if depth > 0 {
            let tops = &self.nesting.deeper_tops;
            ranker.selection.top = tops.get(depth - 1).or(tops.last()).copied();
            // Only the top level has buckets.
            if ranker.selection.order == Order::Time {
                ranker.selection.order = Order::Weight;
            }
        }
        let children = parent.children(self.nesting, depth);
        let ranked = ranker.rank(children.iter().copied(), children.len());
        Siblings {
            percentages: percentages.unwrap_or_else(|| Percentages::of(ranked.totals.all.weight)),
            ranked,
            visited: 0,
        }
    }
}
