//! Says which rows the user wants, and in what order.

use std::cmp::Ordering;

use super::amount::{Amount, Entry};
use super::{by_time, natural};
use crate::number::decimal::Decimal;
use crate::time::Zone;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// The largest amount comes first, and ties are in the byte order of their keys.
    Weight,
    /// The same, by the number of all the lines of a rate.
    Lines,
    /// The same, by the share of those lines that passed.
    Rate,
    /// Keys are in natural order, in which `a2` comes before `a10`.
    Key,
    /// The buckets of `--every` are in time order, and the keys in each are in order of weight.
    Time,
    /// Entries keep the order in which they come. The bins of a histogram use this.
    Given,
}

/// The values of `--min`, `--max`, `--sort`, `--reverse` and `--top`.
#[derive(Clone, Copy)]
pub struct RowSelection {
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
    pub order: Order,
    /// The zone that the buckets of `--every` are in, which has a say in their order.
    pub zone: Option<&'static Zone>,
    pub reverse: bool,
    pub top: Option<usize>,
}

impl RowSelection {
    /// Whether an absolute weight is within `--min` and `--max`.
    #[inline]
    pub fn admits(&self, magnitude: Decimal) -> bool {
        self.min.is_none_or(|min| magnitude >= min) && self.max.is_none_or(|max| magnitude <= max)
    }

    /// Computes [`Entry::hint`] for the key that comes at this position in the input of the
    /// ranking.
    #[inline]
    pub fn hint(&self, key: &[u8], position: usize) -> u64 {
        match self.order {
            Order::Weight | Order::Lines | Order::Rate => 0,
            Order::Key => natural::hint(key),
            Order::Time => by_time::hint(key, self.zone),
            Order::Given => position as u64,
        }
    }

    #[inline]
    pub fn compare<A: Amount>(&self, a: &Entry<'_, A>, b: &Entry<'_, A>) -> Ordering {
        let by_weight = || {
            let heavier_first = b.amount.sort_value().cmp(&a.amount.sort_value());
            heavier_first.then_with(|| a.key.cmp(b.key))
        };
        let order = match self.order {
            Order::Weight => by_weight(),
            Order::Lines => (b.amount.base().cmp(&a.amount.base())).then_with(|| a.key.cmp(b.key)),
            Order::Rate => compare_rates(&b.amount, &a.amount).then_with(|| a.key.cmp(b.key)),
            Order::Time => by_time::compare(a, b, self.zone).then_with(by_weight),
            Order::Key => natural::compare(a, b),
            Order::Given => a.hint.cmp(&b.hint),
        };
        if self.reverse { order.reverse() } else { order }
    }
}

/// This is exact, since both parts of a rate are counts of lines.
fn compare_rates<A: Amount>(a: &A, b: &A) -> Ordering {
    let product = |of: &A, by: &A| of.weight().parts().0 * by.base().parts().0;
    product(a, b).cmp(&product(b, a))
}
