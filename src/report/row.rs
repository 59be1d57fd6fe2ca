//! What every kind of report turns into, and every format draws: rows, with their shares.

use std::any::Any;

use super::Settings;
use super::column::{Cell, Kind};
use super::rank::{Amount, Entry, Sums, Totals};
use crate::decimal::Decimal;
use crate::sys::cpu::fetch_ahead;

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// Its place among the report's rows, from 0.
    pub index: usize,
    /// None for a row that stands for those left out, of which there are `hidden`.
    pub rank: Option<usize>,
    pub hidden: usize,
    pub key: &'a [u8],
    /// In a tree: the part of the key that people see, how many rows it is under, and whether
    /// none is under it.
    pub label: &'a [u8],
    pub depth: usize,
    pub is_leaf: bool,
    pub weight: Decimal,
    pub before: Decimal,
    pub percent: Option<f64>,
    pub cumulative: Option<f64>,
    pub detail: &'a dyn Any,
}

/// The running sum of the percentages.
#[derive(Clone, Copy)]
pub struct Shares {
    total: f64,
    pub cumulative: f64,
    /// The last weight and its percentage. Long reports are mostly runs of one weight.
    last: (Decimal, f64),
}

impl Shares {
    pub fn of(total: Decimal) -> Self {
        Self {
            total: total.to_f64(),
            cumulative: 0.0,
            last: (Decimal::ZERO, 0.0),
        }
    }

    /// The percentage of the next row, and the running sum.
    #[inline(always)]
    pub fn add(&mut self, weight: Decimal) -> [Option<f64>; 2] {
        if weight != self.last.0 {
            // Adding 0 takes the sign off the zero that a negative total would give.
            self.last = (weight, weight.to_f64() * 100.0 / self.total + 0.0);
        }
        self.cumulative += self.last.1;
        let has_total = self.total != 0.0;
        [
            has_total.then_some(self.last.1),
            has_total.then_some(self.cumulative),
        ]
    }
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn new(index: usize, key: &'a [u8], amount: &'a impl Amount, shares: &mut Shares) -> Self {
        let [percent, cumulative] = shares.add(amount.weight());
        let (weight, before, detail) = (amount.weight(), amount.before(), amount.detail());
        Self {
            index,
            rank: Some(index + 1),
            hidden: 0,
            key,
            label: key,
            depth: 0,
            is_leaf: true,
            weight,
            before,
            percent,
            cumulative,
            detail,
        }
    }

    pub fn remainder(index: usize, rest: Sums, shares: &mut Shares) -> Self {
        let [percent, cumulative] = shares.add(rest.weight);
        let Sums {
            distinct: hidden,
            weight,
            before,
        } = rest;
        Self {
            index,
            rank: None,
            hidden,
            key: b"",
            label: b"",
            depth: 0,
            is_leaf: false,
            weight,
            before,
            percent,
            cumulative,
            detail: &(),
        }
    }

    /// The cell that `read` makes of its detail, which a remainder lacks.
    #[inline]
    pub fn read<D: 'static>(&self, read: impl FnOnce(&'a D) -> Cell<'a>) -> Cell<'a> {
        self.detail.downcast_ref().map_or(Cell::Blank, read)
    }
}

/// The most rows that are drawn together.
pub const BATCH_ROWS: usize = if cfg!(test) { 3 } else { 2048 };

/// Rows in their order, of any [`Amount`], so that the formats need not be generic.
pub trait Rows: Sync {
    fn len(&self) -> usize;
    fn batches(&self) -> Batches<'_>;
}

pub type Batches<'a> = Box<dyn Iterator<Item = Box<dyn Batch + 'a>> + Send + 'a>;

/// Some rows that follow each other.
pub trait Batch {
    /// `shares` must have had all the earlier rows.
    fn visit(&self, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>));
    /// Like `visit`, but only for the sake of `shares`.
    fn skip(&self, shares: &mut Shares);
}

impl<A: Amount> Rows for Vec<Entry<'_, A>> {
    fn len(&self) -> usize {
        self.as_slice().len()
    }

    fn batches(&self) -> Batches<'_> {
        let batches = (0usize..).step_by(BATCH_ROWS).zip(self.chunks(BATCH_ROWS));
        Box::new(batches.map(|batch| Box::new(batch) as _))
    }
}

/// With the index of the first.
impl<A: Amount> Batch for (usize, &[Entry<'_, A>]) {
    fn visit(&self, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        let (first, entries) = *self;
        for (place, entry) in entries.iter().enumerate() {
            fetch_ahead(entries, place, |entry| entry.key);
            visit(&Row::new(first + place, entry.key, &entry.amount, shares));
        }
    }

    fn skip(&self, shares: &mut Shares) {
        for entry in self.1 {
            shares.add(entry.amount.weight());
        }
    }
}

/// Ranked rows, and what is known of the whole that they were chosen from.
pub struct Report<'a> {
    pub kind: &'a Kind,
    pub settings: &'a Settings,
    pub rows: &'a dyn Rows,
    pub totals: Totals,
}

impl Report<'_> {
    /// Visits every row, and last the one for those left out.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row<'_>)) {
        let mut shares = Shares::of(self.totals.all.weight);
        for batch in self.rows.batches() {
            batch.visit(&mut shares, &mut visit);
        }
        self.remainder(shares).inspect(visit);
    }

    /// `shares` must have had all the rows.
    pub fn remainder(&self, mut shares: Shares) -> Option<Row<'static>> {
        let rest = self.totals.rest;
        (rest.distinct > 0).then(|| Row::remainder(self.rows.len(), rest, &mut shares))
    }
}
