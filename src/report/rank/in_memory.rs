//! Ranks keys that are all in memory.

use std::sync::Mutex;

use super::amount::{Amount, Entry};
use super::by_time;
use super::candidates::Candidates;
use super::selection::{Order, RowSelection};
use super::sort::Sorter;
use super::totals::Totals;
use crate::sys::parallel::{Threads, into_inner, lock};
use crate::tally::{Sum, Tally};
use crate::tuning::Tuning;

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
        let mut candidates = Candidates::new(self.selection, len);
        candidates.add_all(entries);
        self.rank_candidates(candidates)
    }

    /// The same for a tally. Threads find the candidates of each partition, just after counting it.
    pub fn rank_tally<'t, V: Sum + Amount>(&self, tally: &'t mut Tally<'_, V>) -> Ranked<'t, V> {
        let all = Mutex::new(Candidates::new(self.selection, tally.most_keys()));
        let start = || Candidates::new(self.selection, 0);
        tally.for_each_partition(self.threads, start, |own, entries| {
            own.add_all(entries);
            lock(&all).take_from(own);
        });
        self.rank_candidates(into_inner(all))
    }

    fn rank_candidates<'a, A: Amount>(&self, candidates: Candidates<'a, A>) -> Ranked<'a, A> {
        let Candidates {
            entries: mut shown,
            mut totals,
            unchanged_weight,
            ..
        } = candidates;
        self.sort(&mut shown);
        shown.truncate(self.selection.top.unwrap_or(usize::MAX));
        if shown.len() < totals.all.distinct {
            totals.rest = totals.all.without(&shown);
        }
        totals.all.base += unchanged_weight;
        Ranked { shown, totals }
    }

    /// Sorts entries by the bytes of their keys, whatever the selection says.
    pub fn sort_by_key_bytes<A: Amount>(&self, entries: &mut [Entry<'_, A>]) {
        self.sorter(entries.len()).by_key(entries);
    }

    fn sort<A: Amount>(&self, entries: &mut [Entry<'_, A>]) {
        let sorter = self.sorter(entries.len());
        match self.selection.order {
            Order::Weight => sorter.by_weight(entries),
            Order::Time => by_time::sort(entries, self.selection, sorter),
            _ => return sorter.by(entries, &|a, b| self.selection.compare(a, b)),
        }
        if self.selection.reverse {
            entries.reverse();
        }
    }

    fn sorter(&self, rows: usize) -> Sorter {
        Sorter {
            threads: self.threads.for_rows(rows),
            tuning: self.tuning,
        }
    }
}
