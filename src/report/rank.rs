//! Chooses the rows to show: thresholds first, then the order, then `--top`.

use std::cmp::Ordering;

use super::amount::{Amount, Detail};
use super::{natural, sort};
use crate::base::cpu::prefetch;
use crate::base::decimal::Decimal;
use crate::base::parallel::Threads;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Weight,
    Key,
    /// As the entries come, which for bins is by value.
    Given,
}

#[derive(Clone)]
pub struct Selection {
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
    pub order: Order,
    pub reverse: bool,
    pub top: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Entry<'a, A> {
    pub key: &'a [u8],
    pub amount: A,
    /// Settles most comparisons without a cache miss on the key. Each order has its own use for it.
    pub hint: u64,
}

/// The totals of some rows.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub distinct: usize,
    pub weight: Decimal,
    /// In a diff, the weight before the change.
    pub before: Decimal,
}

/// Ranked entries of any [`Amount`], so that the formats need not be generic.
pub trait Rows: Sync {
    fn len(&self) -> usize;
    fn get(&self, index: usize) -> (&[u8], Decimal, Detail<'_>);
    fn prefetch(&self, index: usize);
}

pub struct Ranked<'a, A> {
    pub shown: Vec<Entry<'a, A>>,
    pub all: Sums,
    pub rest: Sums,
    /// The largest absolute weight, shown or not.
    pub heaviest: Decimal,
}

pub fn rank<'a, A: Amount>(
    entries: impl Iterator<Item = (&'a [u8], A)>,
    len: usize,
    selection: &Selection,
    threads: Threads,
) -> Ranked<'a, A> {
    let top = selection.top.unwrap_or(len).min(len);
    let compare = |a: &Entry<'_, A>, b: &Entry<'_, A>| selection.compare(a, b);
    // Candidates are thinned to the top whenever they fill this, so the others are never sorted.
    let room = 2 * top + 64;
    let (mut shown, mut cutoff) = (Vec::with_capacity(room.min(len)), None);
    let (mut all, mut unchanged, mut heaviest) = (Sums::default(), Decimal::ZERO, Decimal::ZERO);
    entries.for_each(|(key, amount)| {
        let size = amount.weight().abs();
        if let (Detail::Before(before), Decimal::ZERO) = (amount.detail(), size) {
            return unchanged += before;
        }
        all.add(&amount);
        heaviest = heaviest.max(size);
        let hint = match selection.order {
            Order::Weight => 0,
            Order::Key => natural::hint(key),
            Order::Given => all.distinct as u64,
        };
        let entry = Entry { key, amount, hint };
        if selection.admits(size) && cutoff.is_none_or(|cutoff| compare(&entry, &cutoff).is_lt()) {
            shown.push(entry);
            if shown.len() == room {
                cutoff = Some(*shown.select_nth_unstable_by(top, compare).1);
                shown.truncate(top);
            }
        }
    });
    let threads = threads.for_rows(shown.len());
    if selection.order == Order::Weight {
        sort::by_weight(&mut shown, threads);
        if selection.reverse {
            shown.reverse();
        }
    } else {
        sort::by(&mut shown, threads, &compare);
    }
    shown.truncate(top);
    let rest = if shown.len() == all.distinct {
        Sums::default()
    } else {
        all.without(&shown)
    };
    all.before += unchanged;
    Ranked {
        shown,
        all,
        rest,
        heaviest,
    }
}

impl Selection {
    #[inline]
    fn admits(&self, size: Decimal) -> bool {
        self.min.is_none_or(|min| size >= min) && self.max.is_none_or(|max| size <= max)
    }

    #[inline]
    fn compare<A: Amount>(&self, a: &Entry<'_, A>, b: &Entry<'_, A>) -> Ordering {
        let order = match self.order {
            Order::Weight => b
                .amount
                .size()
                .cmp(&a.amount.size())
                .then_with(|| a.key.cmp(b.key)),
            Order::Key => natural::compare((a.hint, a.key), (b.hint, b.key)),
            Order::Given => a.hint.cmp(&b.hint),
        };
        if self.reverse { order.reverse() } else { order }
    }
}

impl Sums {
    #[inline]
    fn add(&mut self, amount: &impl Amount) {
        self.distinct += 1;
        self.weight += amount.weight();
        self.before += amount.detail().before();
    }

    fn without<A: Amount>(self, entries: &[Entry<'_, A>]) -> Self {
        let mut taken = Self::default();
        entries.iter().for_each(|entry| taken.add(&entry.amount));
        Self {
            distinct: self.distinct - taken.distinct,
            weight: self.weight - taken.weight,
            before: self.before - taken.before,
        }
    }
}

impl<A: Amount> Rows for Vec<Entry<'_, A>> {
    fn len(&self) -> usize {
        self.as_slice().len()
    }

    fn get(&self, index: usize) -> (&[u8], Decimal, Detail<'_>) {
        let entry = &self[index];
        (entry.key, entry.amount.weight(), entry.amount.detail())
    }

    fn prefetch(&self, index: usize) {
        if let Some(Entry {
            key: [first, .., last],
            ..
        }) = self.as_slice().get(index)
        {
            prefetch(first);
            prefetch(last);
        }
    }
}
