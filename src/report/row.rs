//! One row of a report, in the form that every kind of report makes and every format draws.

use std::any::Any;

use super::rank::{Amount, Subtotal};
use crate::number::decimal::Decimal;

/// A row is built just before it is drawn, and is never stored.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// How many rows are printed before this one.
    pub index: usize,
    pub role: Role,
    pub key: &'a [u8],
    /// What people see of the key. In a tree, this leaves out what the rows above already show.
    pub label: &'a [u8],
    /// How many rows of a tree this one is nested under.
    pub depth: usize,
    /// Whether this is a key with no rows nested under it.
    pub is_leaf: bool,
    pub weight: Decimal,
    /// See [`Amount::base`].
    pub base: Decimal,
    /// There are no percentages when the total is 0.
    pub percent: Option<f64>,
    pub cumulative: Option<f64>,
    /// Whatever else the columns of this kind of report need. See [`Amount::detail`].
    pub detail: &'a dyn Any,
}

/// What a row stands for.
#[derive(Clone, Copy)]
pub enum Role {
    /// One key. Ranks start at 1, and in a tree they start again under each parent.
    Key { rank: usize },
    /// All the keys that were left out.
    Remainder { hidden_keys: usize },
}

impl<'a> Row<'a> {
    #[inline]
    pub fn new(
        index: usize,
        key: &'a [u8],
        amount: &'a impl Amount,
        percentages: &mut Percentages,
    ) -> Self {
        let percent = percentages.add(amount.weight());
        Self {
            index,
            role: Role::Key { rank: index + 1 },
            key,
            label: key,
            depth: 0,
            is_leaf: true,
            weight: amount.weight(),
            base: amount.base(),
            percent,
            cumulative: percent.and(Some(percentages.cumulative)),
            detail: amount.detail(),
        }
    }

    pub fn remainder(index: usize, rest: Subtotal, percentages: &mut Percentages) -> Self {
        let percent = percentages.add(rest.weight);
        Self {
            index,
            role: Role::Remainder {
                hidden_keys: rest.distinct,
            },
            key: b"",
            label: b"",
            depth: 0,
            is_leaf: false,
            weight: rest.weight,
            base: rest.base,
            percent,
            cumulative: percent.and(Some(percentages.cumulative)),
            detail: &(),
        }
    }

    #[inline]
    pub fn is_remainder(&self) -> bool {
        matches!(self.role, Role::Remainder { .. })
    }
}

/// Works out each row's percentage of the total, and keeps their running sum.
#[derive(Clone, Copy)]
pub struct Percentages {
    total: f64,
    pub cumulative: f64,
    /// In a long report most rows weigh the same as the one base, so the last result is kept.
    last_weight: Decimal,
    last_percent: f64,
}

impl Percentages {
    pub fn of(total: Decimal) -> Self {
        Self {
            total: total.to_f64(),
            cumulative: 0.0,
            last_weight: Decimal::ZERO,
            last_percent: 0.0,
        }
    }

    /// Adds the next row to the running sum. Returns its percentage, unless the total is 0.
    #[inline]
    pub fn add(&mut self, weight: Decimal) -> Option<f64> {
        if weight != self.last_weight {
            self.last_weight = weight;
            // Adding 0 takes the sign off the zero that a negative total would give.
            self.last_percent = weight.to_f64() * 100.0 / self.total + 0.0;
        }
        self.cumulative += self.last_percent;
        (self.total != 0.0).then_some(self.last_percent)
    }
}
