//! Ranks keys that are all in memory.

use std::sync::Mutex;

use super::amount::{Amount, Entry};
use super::selection::{Order, RowSelection};
use super::sort::Sorter;
use super::totals::{Subtotal, Totals};
use crate::number::decimal::Decimal;
use crate::sys::parallel::{self, Threads, lock};
use crate::tuning::Tuning;

/// How many candidates for `-n` are collected beyond twice its value, before the losers are
/// dropped. Without these, a tiny `-n` would drop losers after almost every key.
const SPARE_CANDIDATES: usize = 64;

/// Applies a selection to keys, with the threads that it may use.
#[derive(Clone, Copy)]
pub struct Ranker {
    pub selection: RowSelection,
    pub threads: Threads,
    pub tuning: &'static Tuning,
}

/// The entries that get a row, in order, and the totals of all the entries.
pub struct Ranked<'a, A> {
    pub shown: Vec<Entry<'a, A>>,
    pub totals: Totals,
}

/// The result of the one pass over all the keys.
struct Candidates<'a, A> {
    /// The entries that might get a row, in no order.
    entries: Vec<Entry<'a, A>>,
    /// The sums of all the keys, except those that a diff leaves unchanged.
    all: Subtotal,
    unchanged_weight: Decimal,
    heaviest: Decimal,
}

impl Ranker {
    /// A ranker for use in work that is already shared among threads.
    pub fn on_one_thread(self) -> Self {
        Self {
            threads: Threads::ONE,
            ..self
        }
    }

    /// Chooses and orders the entries, of which there are at most `len`.
    pub fn rank<'a, A: Amount>(
        &self,
        entries: impl Iterator<Item = (&'a [u8], A)>,
        len: usize,
    ) -> Ranked<'a, A> {
        let top = self.selection.top.unwrap_or(len).min(len);
        let Candidates {
            entries: mut shown,
            mut all,
            unchanged_weight,
            heaviest,
        } = self.find_candidates(entries, len, top);
        self.sort(&mut shown);
        shown.truncate(top);
        let rest = if shown.len() == all.distinct {
            Subtotal::default()
        } else {
            all.without(&shown)
        };
        all.before += unchanged_weight;
        Ranked {
            shown,
            totals: Totals {
                all,
                rest,
                heaviest,
            },
        }
    }

    /// Adds up all the entries, and keeps those that might be among the first `top`.
    ///
    /// Whenever the list of candidates fills up, it is cut down to the best `top`. The best of the
    /// losers is then a cutoff for later entries, so most are never stored or sorted.
    fn find_candidates<'a, A: Amount>(
        &self,
        entries: impl Iterator<Item = (&'a [u8], A)>,
        len: usize,
        top: usize,
    ) -> Candidates<'a, A> {
        let selection = &self.selection;
        let compare = |a: &Entry<'_, A>, b: &Entry<'_, A>| selection.compare(a, b);
        let capacity = 2 * top + SPARE_CANDIDATES;
        let mut kept = Vec::with_capacity(capacity.min(len));
        let mut cutoff = None;
        let mut all = Subtotal::default();
        let mut unchanged_weight = Decimal::ZERO;
        let mut heaviest = Decimal::ZERO;
        entries.for_each(|(key, amount)| {
            let magnitude = amount.weight().abs();
            if amount.is_unchanged() {
                unchanged_weight += amount.before();
                return;
            }
            all.add_key(&amount);
            // Calling `max` would copy through memory, and stall on every key.
            if magnitude > heaviest {
                heaviest = magnitude;
            }
            let hint = selection.hint(key, all.distinct);
            let entry = Entry { key, amount, hint };
            if selection.admits(magnitude)
                && cutoff.is_none_or(|cutoff| compare(&entry, &cutoff).is_lt())
            {
                kept.push(entry);
                if kept.len() == capacity {
                    let (_, best_loser, _) = kept.select_nth_unstable_by(top, compare);
                    cutoff = Some(*best_loser);
                    kept.truncate(top);
                }
            }
        });
        Candidates {
            entries: kept,
            all,
            unchanged_weight,
            heaviest,
        }
    }

    /// Gives the same result as [`Self::rank`], for keys that are divided among shards.
    ///
    /// The threads find the top of each shard, and then the winners are ranked together. That pays
    /// only if the top is short.
    pub fn rank_top_of_each_shard<'a, A: Amount>(
        &self,
        shards: impl Iterator<Item = impl Iterator<Item = (&'a [u8], A)>> + Send,
        len: usize,
    ) -> Ranked<'a, A> {
        let winners = Mutex::new(Vec::new());
        let totals = Mutex::new(Totals::default());
        parallel::for_each(self.threads.for_rows(len), shards, |shard| {
            let ranked = self.on_one_thread().rank(shard, len);
            lock(&winners).extend(ranked.shown.iter().map(|entry| (entry.key, entry.amount)));
            lock(&totals).merge(ranked.totals);
        });
        let winners = parallel::into_inner(winners);
        let mut totals = parallel::into_inner(totals);
        let ranked = self.rank(winners.iter().copied(), winners.len());
        totals.rest = totals.rest + ranked.totals.rest;
        Ranked { totals, ..ranked }
    }

    /// Sorts entries by the bytes of their keys, whatever the selection says.
    pub fn sort_by_key_bytes<A: Amount>(&self, entries: &mut [Entry<'_, A>]) {
        self.sorter(entries.len()).by_key(entries);
    }

    fn sort<A: Amount>(&self, entries: &mut [Entry<'_, A>]) {
        let sorter = self.sorter(entries.len());
        if self.selection.order == Order::Weight {
            sorter.by_weight(entries);
            if self.selection.reverse {
                entries.reverse();
            }
        } else {
            sorter.by(entries, &|a, b| self.selection.compare(a, b));
        }
    }

    fn sorter(&self, rows: usize) -> Sorter {
        Sorter {
            threads: self.threads.for_rows(rows),
            tuning: self.tuning,
        }
    }
}
