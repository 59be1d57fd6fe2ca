//! Chooses the rows to show: thresholds first, then the order, then `--top`.

mod amount;
mod natural;
mod sort;

use std::cmp::Ordering;
use std::ops::Add;
use std::sync::Mutex;

use crate::decimal::Decimal;
use crate::sys::parallel::{self, Threads, lock};
pub use amount::{Amount, Entry};

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Weight,
    Key,
    /// As the entries come, which for bins is by value.
    Given,
}

#[derive(Clone, Copy)]
pub struct RowSelection {
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
    pub order: Order,
    pub reverse: bool,
    pub top: Option<usize>,
}

/// The totals of some rows.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub distinct: usize,
    pub weight: Decimal,
    /// In a diff, the weight before the change.
    pub before: Decimal,
}

/// What is known of the whole that rows were chosen from.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub all: Sums,
    /// The rows that were left out.
    pub rest: Sums,
    /// The largest absolute weight, shown or not.
    pub heaviest: Decimal,
}

pub struct Ranked<'a, A> {
    pub shown: Vec<Entry<'a, A>>,
    pub totals: Totals,
}

pub fn rank<'a, A: Amount>(
    entries: impl Iterator<Item = (&'a [u8], A)>,
    len: usize,
    selection: &RowSelection,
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
        if amount.is_unchanged() {
            return unchanged += amount.before();
        }
        all.count(&amount);
        // `max` would copy through memory, and stall on every key.
        if size > heaviest {
            heaviest = size;
        }
        let entry = Entry {
            key,
            amount,
            hint: selection.hint(key, all.distinct),
        };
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
        totals: Totals {
            all,
            rest,
            heaviest,
        },
    }
}

/// Like [`rank`], for a short top of keys in several parts. Each part's top is found on any thread.
pub fn rank_parts<'a, A: Amount>(
    parts: impl Iterator<Item = impl Iterator<Item = (&'a [u8], A)>> + Send,
    len: usize,
    selection: &RowSelection,
    threads: Threads,
) -> Ranked<'a, A> {
    let found = Mutex::new((Vec::new(), Totals::default()));
    parallel::for_each(threads.for_rows(len), parts, |part| {
        let ranked = rank(part, len, selection, Threads::ONE);
        let (tops, totals) = &mut *lock(&found);
        tops.extend(ranked.shown.iter().map(|entry| (entry.key, entry.amount)));
        totals.merge(ranked.totals);
    });
    let (tops, mut totals) = parallel::into_inner(found);
    let ranked = rank(tops.iter().copied(), tops.len(), selection, threads);
    totals.rest = totals.rest + ranked.totals.rest;
    Ranked { totals, ..ranked }
}

/// Into byte order.
pub fn sort_by_key<A: Amount>(entries: &mut [Entry<'_, A>], threads: Threads) {
    sort::by_key(entries, 0, 0, threads.for_rows(entries.len()));
}

impl RowSelection {
    #[inline]
    fn admits(&self, size: Decimal) -> bool {
        self.min.is_none_or(|min| size >= min) && self.max.is_none_or(|max| size <= max)
    }

    /// For the key that comes in this place.
    #[inline]
    pub fn hint(&self, key: &[u8], place: usize) -> u64 {
        match self.order {
            Order::Weight => 0,
            Order::Key => natural::hint(key),
            Order::Given => place as u64,
        }
    }

    #[inline]
    pub fn compare<A: Amount>(&self, a: &Entry<'_, A>, b: &Entry<'_, A>) -> Ordering {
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

impl Totals {
    /// Takes in those of other keys.
    pub fn merge(&mut self, other: Self) {
        (self.all, self.rest) = (self.all + other.all, self.rest + other.rest);
        self.heaviest = self.heaviest.max(other.heaviest);
    }
}

impl Sums {
    #[inline]
    pub fn count(&mut self, amount: &impl Amount) {
        self.distinct += 1;
        self.weight += amount.weight();
        self.before += amount.before();
    }

    fn without<A: Amount>(self, entries: &[Entry<'_, A>]) -> Self {
        let mut taken = Self::default();
        entries.iter().for_each(|entry| taken.count(&entry.amount));
        Self {
            distinct: self.distinct - taken.distinct,
            weight: self.weight - taken.weight,
            before: self.before - taken.before,
        }
    }
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            distinct: self.distinct + other.distinct,
            weight: self.weight + other.weight,
            before: self.before + other.before,
        }
    }
}
