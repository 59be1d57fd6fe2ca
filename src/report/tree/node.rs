//! Groups keys into the nodes of a tree, one level at a time.
//!
//! The keys are sorted by their bytes, which puts all those under any node next to each other. So a
//! node needs only a slice of that one list, and no tree is ever built.

use std::ops::AddAssign;

use super::nesting::Nesting;
use crate::number::decimal::Decimal;
use crate::report::rank::{Amount, Entry};
use crate::sys::cpu::prefetch_key;

/// The most keys under a row of a tree that are prefetched. This is about what a core's cache
/// holds, so more would be evicted before they were used.
const MOST_PREFETCHED_KEYS: usize = 4096;

/// The label of the row for a node's own key, where there are longer keys under it too.
pub const SELF_LABEL: &[u8] = b"[self]";

/// The deepest nesting of fields or groups. Their chains of only children are not collapsed, so
/// without a limit the indentation would grow with the square of a key's length.
const MOST_LEVELS: usize = 64;

/// A prefix that some keys share. It becomes a row if it is chosen.
#[derive(Clone, Copy)]
pub struct Node<'a, A> {
    /// The sum of `own_amount` and all the descendants.
    pub amount: A,
    /// The prefix, from the start of the keys.
    pub key: &'a [u8],
    /// The amount of the key that is exactly this prefix, if there is one.
    own_amount: Option<&'a A>,
    /// The longer keys under this node, in byte order.
    pub descendants: &'a [Entry<'a, A>],
    /// Whether this is the `[self]` row of its parent.
    pub is_self: bool,
}

impl<A: Amount> Amount for Node<'_, A> {
    fn weight(&self) -> Decimal {
        self.amount.weight()
    }

    fn sort_value(&self) -> impl Ord {
        self.amount.sort_value()
    }

    fn base(&self) -> Decimal {
        self.amount.base()
    }

    /// A node whose changes cancel out keeps its row, so that those changes can be seen under it.
    fn is_unchanged(&self) -> bool {
        self.amount.is_unchanged()
            && self
                .descendants
                .iter()
                .all(|entry| entry.amount.is_unchanged())
    }
}

impl<'a, A: Amount + Default + AddAssign> Node<'a, A> {
    /// The node above the top level. The keys must be in byte order.
    pub fn root(keys: &'a [Entry<'a, A>]) -> Self {
        Self {
            amount: A::default(),
            key: b"",
            own_amount: None,
            descendants: keys,
            is_self: false,
        }
    }

    fn leaf(key: &'a [u8], amount: &'a A) -> Self {
        Self {
            amount: *amount,
            key,
            own_amount: Some(amount),
            descendants: &[],
            is_self: false,
        }
    }

    /// Returns the label and node of each child. `depth` is that of the children, from 0.
    pub fn children(&self, nesting: &Nesting, depth: usize) -> Vec<(&'a [u8], Self)> {
        let label_start = match depth {
            0 => 0,
            _ => self.key.len() + nesting.separator_after(depth - 1).len(),
        };
        let may_nest = nesting.joiner.is_none() || depth + 1 < MOST_LEVELS;
        let mut leaves: Vec<Self> = Vec::new();
        let mut groups = Vec::new();
        let mut rest = self.descendants;
        while let [first, ..] = rest {
            let Some(label_end) = nesting
                .part_end(first.key, label_start, depth)
                .filter(|_| may_nest)
            else {
                leaves.push(Self::leaf(first.key, &first.amount));
                rest = &rest[1..];
                continue;
            };
            let prefix = &first.key[label_start..label_end + nesting.separator_after(depth).len()];
            let len = count_leading(rest, |entry| entry.key[label_start..].starts_with(prefix));
            let descendants = &rest[..len];
            rest = &rest[len..];

            // A key that equals the group's prefix sorts before the group, and was taken for a leaf.
            let key = &first.key[..label_end];
            let own_amount = leaves
                .binary_search_by(|leaf| leaf.key[label_start..].cmp(&key[label_start..]))
                .ok()
                .and_then(|index| leaves[index].own_amount.take());
            let mut amount = own_amount.copied().unwrap_or_default();
            for entry in descendants {
                amount += entry.amount;
                if self.descendants.len() <= MOST_PREFETCHED_KEYS {
                    // Keys lie all over memory, and these will soon be split into parts.
                    prefetch_key(entry.key);
                }
            }
            let group = Self {
                amount,
                key,
                own_amount,
                descendants,
                is_self: false,
            };
            groups.push(group.collapse_only_children(nesting, depth));
        }
        let self_row = self.own_amount.map(|amount| Self {
            is_self: true,
            ..Self::leaf(self.key, amount)
        });
        leaves
            .into_iter()
            .filter(|leaf| leaf.own_amount.is_some())
            .chain(groups)
            .map(|node| (&node.key[label_start..], node))
            .chain(self_row.map(|node| (SELF_LABEL, node)))
            .collect()
    }

    /// Merges the node with its child for as long as it has nothing else, so that a chain such as
    /// `a/b/c` takes one row. Fields, groups and leading parts always keep a level each.
    fn collapse_only_children(mut self, nesting: &Nesting, depth: usize) -> Self {
        let may_collapse = nesting.joiner.is_none() && depth >= nesting.leading_levels;
        while may_collapse && self.own_amount.is_none() {
            let (first, others) = match self.descendants {
                [] => break,
                [only] => return Self::leaf(only.key, &only.amount),
                [first, others @ ..] => (first, others),
            };
            let start = self.key.len() + nesting.separator.len();
            let end = nesting.part_end(first.key, start, depth + 1);
            let part = &first.key[start..end.unwrap_or(first.key.len())];
            let is_under_part = |entry: &Entry<'_, A>| {
                entry.key[start..].starts_with(part)
                    && nesting.part_end(entry.key, start, depth + 1) == Some(start + part.len())
            };
            // The keys are sorted, so what holds for both ends holds for all between them.
            if !(is_under_part(&others[0]) && is_under_part(&others[others.len() - 1])) {
                break;
            }
            self.key = &first.key[..start + part.len()];
            if end.is_none() {
                self.own_amount = Some(&first.amount);
                self.descendants = others;
            }
        }
        self
    }
}

/// Counts the items that match, all of which must come first.
///
/// A bound is doubled before the binary search, so that a small group does not cost a search of the
/// whole list.
fn count_leading<T>(items: &[T], is_match: impl Fn(&T) -> bool) -> usize {
    let mut bound = 1;
    while items.get(bound).is_some_and(&is_match) {
        bound *= 2;
    }
    bound / 2 + items[bound / 2..bound.min(items.len())].partition_point(is_match)
}
