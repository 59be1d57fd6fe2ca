//! Adds up the keys of a report, both those that are shown and those that are left out.

use std::ops::Add;

use super::amount::{Amount, Entry};
use crate::number::decimal::Decimal;

/// The number of some keys, and their combined weight.
#[derive(Clone, Copy, Default)]
pub struct Subtotal {
    pub distinct: usize,
    pub weight: Decimal,
    /// See [`Amount::base`].
    pub base: Decimal,
}

/// The sums of all the keys that were ranked.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub all: Subtotal,
    /// The keys that were left out, which the remainder row stands for.
    pub rest: Subtotal,
    /// The largest absolute weight of any key, shown or not. It decides how many decimals are
    /// shown.
    pub heaviest: Decimal,
}

impl Totals {
    /// Adds the totals of a separate set of keys.
    pub fn merge(&mut self, other: Self) {
        self.all = self.all + other.all;
        self.rest = self.rest + other.rest;
        self.heaviest = self.heaviest.max(other.heaviest);
    }
}

impl Subtotal {
    #[inline]
    pub fn add_key(&mut self, amount: &impl Amount) {
        self.distinct += 1;
        self.weight += amount.weight();
        self.base += amount.base();
    }

    pub(super) fn without<A: Amount>(self, entries: &[Entry<'_, A>]) -> Self {
        let mut taken = Self::default();
        entries
            .iter()
            .for_each(|entry| taken.add_key(&entry.amount));
        Self {
            distinct: self.distinct - taken.distinct,
            weight: self.weight - taken.weight,
            base: self.base - taken.base,
        }
    }
}

impl Add for Subtotal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            distinct: self.distinct + other.distinct,
            weight: self.weight + other.weight,
            base: self.base + other.base,
        }
    }
}
