//! Says which rows the user wants, and in what order.

use std::cmp::Ordering;

use super::amount::{Amount, Entry};
use super::natural;
use crate::decimal::Decimal;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// The largest amount comes first, and ties are in the byte order of their keys.
    Weight,
    /// Keys are in natural order, in which `a2` comes before `a10`.
    Key,
    /// Entries keep the order in which they come. The bins of a histogram use this.
    Given,
}

/// The values of `--min`, `--max`, `--sort`, `--reverse` and `--top`.
#[derive(Clone, Copy)]
pub struct RowSelection {
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
    pub order: Order,
    pub reverse: bool,
    pub top: Option<usize>,
}

impl RowSelection {
    /// Whether an absolute weight is within `--min` and `--max`.
    #[inline]
    pub(super) fn admits(&self, magnitude: Decimal) -> bool {
        self.min.is_none_or(|min| magnitude >= min) && self.max.is_none_or(|max| magnitude <= max)
    }

    /// Computes [`Entry::hint`] for the key that comes at this position in the input of the
    /// ranking.
    #[inline]
    pub fn hint(&self, key: &[u8], position: usize) -> u64 {
        match self.order {
            Order::Weight => 0,
            Order::Key => natural::hint(key),
            Order::Given => position as u64,
        }
    }

    #[inline]
    pub fn compare<A: Amount>(&self, a: &Entry<'_, A>, b: &Entry<'_, A>) -> Ordering {
        let order = match self.order {
            Order::Weight => b
                .amount
                .sort_value()
                .cmp(&a.amount.sort_value())
                .then_with(|| a.key.cmp(b.key)),
            Order::Key => natural::compare(a, b),
            Order::Given => a.hint.cmp(&b.hint),
        };
        if self.reverse { order.reverse() } else { order }
    }
}
