//! How keys nest under `--tree`.
//!
//! In byte order, the keys under any row lie together, so one sort serves every level.

use std::borrow::Cow;
use std::ops::AddAssign;

use crate::decimal::Decimal;
use crate::report::rank::{Amount, Entry};
use crate::sys::cpu::fetch_ends;
use crate::text::scan::{equal, seek};

pub const SELF: &[u8] = b"[self]";
/// Rows that are never joined must stop somewhere, or indentation alone would grow quadratically.
const MOST_LEVELS: usize = 64;
/// About how many keys a core's cache holds.
const FITS_CACHE: usize = 4096;

#[derive(Clone)]
pub struct Nesting {
    pub separator: Vec<u8>,
    /// What shows between the parts, if they are fields or groups and so not cut from the key.
    pub joiner: Option<Vec<u8>>,
    /// `-n` for the second level and on. The last repeats.
    pub deeper_tops: Vec<usize>,
}

impl Nesting {
    /// Where the part that starts at `start` ends, if another follows it.
    #[inline]
    fn part_end(&self, key: &[u8], start: usize) -> Option<usize> {
        // A leading separator stays with the first part.
        let is_leading = start == 0 && self.joiner.is_none() && key.starts_with(&self.separator);
        let mut from = if is_leading {
            self.separator.len()
        } else {
            start
        };
        loop {
            let at = seek(key, from, |b| equal(b, self.separator[0]));
            if at == key.len() {
                return None;
            } else if self.separator.len() == 1 || key[at..].starts_with(&self.separator) {
                return Some(at);
            }
            from = at + 1;
        }
    }

    /// A key, or the end of one, as it is to be read.
    pub fn spell<'k>(&self, key: &'k [u8], is_folded: bool) -> Cow<'k, [u8]> {
        let Some(joiner) = is_folded.then_some(&b";"[..]).or(self.joiner.as_deref()) else {
            return key.into();
        };
        let (mut spelled, mut start) = (Vec::new(), 0);
        loop {
            let end = self.part_end(key, start);
            // To a flame graph, a semicolon would start another frame.
            let part = key[start..end.unwrap_or(key.len())].iter();
            spelled.extend(part.map(|&byte| {
                if is_folded && byte == b';' {
                    b':'
                } else {
                    byte
                }
            }));
            let Some(end) = end else {
                return spelled.into();
            };
            spelled.extend_from_slice(joiner);
            start = end + self.separator.len();
        }
    }
}

/// A row to be, and the keys under it.
#[derive(Clone, Copy)]
pub struct Node<'a, A> {
    pub amount: A,
    /// The start of every key under it.
    pub key: &'a [u8],
    /// The amount of that very key, if it is one.
    pub own: Option<&'a A>,
    pub below: &'a [Entry<'a, A>],
    pub is_self: bool,
}

impl<A: Amount> Amount for Node<'_, A> {
    fn weight(&self) -> Decimal {
        self.amount.weight()
    }

    fn size(&self) -> impl Ord {
        self.amount.size()
    }

    fn before(&self) -> Decimal {
        self.amount.before()
    }

    /// Changes that cancel out are still there to be seen.
    fn is_unchanged(&self) -> bool {
        self.amount.is_unchanged() && self.below.iter().all(|entry| entry.amount.is_unchanged())
    }
}

impl Nesting {
    /// Each with its label.
    pub fn children<'a, A: Amount + Default + AddAssign>(
        &self,
        parent: &Node<'a, A>,
        depth: usize,
    ) -> Vec<(&'a [u8], Node<'a, A>)> {
        let start = if depth == 0 {
            0
        } else {
            parent.key.len() + self.separator.len()
        };
        let leaf = |key: &'a [u8], own: &'a A| Node {
            amount: *own,
            key,
            own: Some(own),
            below: &[],
            is_self: false,
        };
        let (mut leaves, mut groups, mut rest) =
            (Vec::<Node<'a, A>>::new(), Vec::new(), parent.below);
        while let [first, ..] = rest {
            let Some(end) = self
                .part_end(first.key, start)
                .filter(|_| self.joiner.is_none() || depth + 1 < MOST_LEVELS)
            else {
                leaves.push(leaf(first.key, &first.amount));
                rest = &rest[1..];
                continue;
            };
            let (key, prefix) = (
                &first.key[..end],
                &first.key[start..end + self.separator.len()],
            );
            let is_under = |entry: &Entry<'_, A>| entry.key[start..].starts_with(prefix);
            // Doubling first keeps a small group from costing a search of all the rest.
            let bound = (0..)
                .map(|power| 1 << power)
                .find(|&at| !rest.get(at).is_some_and(is_under))
                .unwrap_or(0);
            let below;
            (below, rest) = rest.split_at(
                bound / 2 + rest[bound / 2..bound.min(rest.len())].partition_point(is_under),
            );
            // Its own key, if it is one, came earlier.
            let own = leaves
                .binary_search_by(|leaf| leaf.key[start..].cmp(&key[start..]))
                .ok()
                .and_then(|place| leaves[place].own.take());
            let mut amount = own.copied().unwrap_or_default();
            for entry in below {
                amount += entry.amount;
                if parent.below.len() <= FITS_CACHE {
                    // Keys lie all over memory, and these will soon be cut into parts.
                    fetch_ends(entry.key);
                }
            }
            groups.push(self.joined(Node {
                amount,
                key,
                own,
                below,
                is_self: false,
            }));
        }
        let nodes = leaves
            .into_iter()
            .filter(|leaf| leaf.own.is_some())
            .chain(groups);
        let own = parent.own.map(|own| {
            (
                SELF,
                Node {
                    is_self: true,
                    ..leaf(parent.key, own)
                },
            )
        });
        nodes
            .map(|node| (&node.key[start..], node))
            .chain(own)
            .collect()
    }

    /// Joins a row to its child for as long as that is all it has.
    fn joined<'a, A>(&self, mut node: Node<'a, A>) -> Node<'a, A> {
        while self.joiner.is_none() && node.own.is_none() {
            let start = node.key.len() + self.separator.len();
            let (first, others) = match node.below {
                [only] => {
                    return Node {
                        key: only.key,
                        own: Some(&only.amount),
                        below: &[],
                        ..node
                    };
                }
                [first, others @ ..] => (first, others),
                [] => break,
            };
            let end = self.part_end(first.key, start);
            let part = &first.key[start..end.unwrap_or(first.key.len())];
            let is_under = |entry: &Entry<'_, A>| {
                entry.key[start..].starts_with(part)
                    && self.part_end(entry.key, start) == Some(start + part.len())
            };
            if !(is_under(&others[0]) && is_under(&others[others.len() - 1])) {
                break;
            }
            node.key = &first.key[..start + part.len()];
            if end.is_none() {
                (node.own, node.below) = (Some(&first.amount), others);
            }
        }
        node
    }
}
