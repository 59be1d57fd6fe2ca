//! Sorts millions of entries, in parallel and with few cache misses.
//!
//! Keys lie all over memory, so comparing two of them is slow. The *prefix sort* copies eight bytes
//! of each key into its entry's hint, sorts by the hints, and repeats that for entries that tie.
//! Each round reads a key once, however many comparisons it takes.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::amount::{Amount, Entry};
use crate::sys::parallel;
use crate::tuning::{FastPath, Tuning};

/// The fewest keys that are sorted by copies of their bytes. Fewer take so few comparisons that
/// copying does not pay.
const FEWEST_PREFIX_SORT_KEYS: usize = 8;
/// How many times keys that tie are sorted again by their next eight bytes. Keys that still tie are
/// compared whole, which limits the recursion on keys that differ only in trailing NULs.
const MOST_PREFIX_SORT_ROUNDS: usize = 16;
/// Into how many jobs per thread the short runs of tied rows are grouped. With this many, the
/// threads finish together, and still seldom take the lock on the list of jobs.
const SORT_JOBS_PER_THREAD: usize = 64;

const HINT_BYTES: usize = size_of::<u64>();

/// Sorts in place, on a given number of threads.
#[derive(Clone, Copy)]
pub struct Sorter {
    pub threads: usize,
    pub tuning: &'static Tuning,
}

impl Sorter {
    /// Puts the largest amount first, and equal ones in the byte order of their keys.
    pub fn by_weight<A: Amount>(self, entries: &mut [Entry<'_, A>]) {
        self.by(entries, &|a, b| {
            b.amount.sort_value().cmp(&a.amount.sort_value())
        });
        self.for_each_tie(
            entries,
            |a, b| a.amount.sort_value() == b.amount.sort_value(),
            |sorter, tied| sorter.by_key(tied),
        );
    }

    /// Puts the entries in the byte order of their keys. This may overwrite their hints.
    pub fn by_key<A: Amount>(self, entries: &mut [Entry<'_, A>]) {
        if self.tuning.uses(FastPath::PrefixSort) {
            self.by_key_prefixes(entries, 0, 0);
        } else {
            self.by_whole_keys(entries);
        }
    }

    fn by_whole_keys<A: Amount>(self, entries: &mut [Entry<'_, A>]) {
        self.by(entries, &|a, b| a.key.cmp(b.key));
    }

    /// Does one round of the prefix sort, on keys that agree in their first `offset` bytes.
    fn by_key_prefixes<A: Amount>(self, entries: &mut [Entry<'_, A>], offset: usize, round: usize) {
        if entries.len() < FEWEST_PREFIX_SORT_KEYS || round == MOST_PREFIX_SORT_ROUNDS {
            return self.by_whole_keys(entries);
        }
        let first = entries[0].key.get(offset..).unwrap_or_default();
        let common_len = AtomicUsize::new(first.len());
        self.for_each_part(entries, |part| {
            common_len.fetch_min(common_prefix_len(first, part, offset), Relaxed);
        });
        let offset = offset + common_len.into_inner();
        self.for_each_part(entries, |part| copy_bytes_to_hints(part, offset));
        self.by(entries, &|a, b| a.hint.cmp(&b.hint));
        self.for_each_tie(
            entries,
            |a, b| a.hint == b.hint,
            |sorter, tied| sorter.by_key_prefixes(tied, offset + HINT_BYTES, round + 1),
        );
    }

    fn for_each_part<T: Send>(self, items: &mut [T], work: impl Fn(&mut [T]) + Sync) {
        match self.threads {
            1 => work(items),
            _ => parallel::for_each(
                self.threads,
                items.chunks_mut(self.tuning.parallel_sort_rows),
                work,
            ),
        }
    }

    /// Sorts by any comparison. A long list is partitioned in two, and each side gets its share of
    /// the threads.
    pub fn by<T: Send>(self, items: &mut [T], compare: &(impl Fn(&T, &T) -> Ordering + Sync)) {
        if self.threads == 1 || items.len() < self.tuning.parallel_sort_rows {
            return items.sort_unstable_by(compare);
        }
        if items.is_sorted_by(|a, b| compare(a, b).is_le()) {
            return;
        }
        let low_threads = self.threads / 2;
        let low_len = items.len() / self.threads * low_threads;
        let (low, _, high) = items.select_nth_unstable_by(low_len, compare);
        let sides = [(low, low_threads), (high, self.threads - low_threads)];
        parallel::for_each(2, sides.into_iter(), |(side, threads)| {
            Self { threads, ..self }.by(side, compare)
        });
    }

    /// Calls `break_tie` on each run of neighbours that tie. The long runs get all the threads in
    /// turn, and then the short ones are shared out.
    pub fn for_each_tie<T: Send>(
        self,
        items: &mut [T],
        is_tie: impl Fn(&T, &T) -> bool,
        break_tie: impl Fn(Self, &mut [T]) + Sync,
    ) {
        let runs = items.chunk_by_mut(is_tie).filter(|run| run.len() > 1);
        if self.threads == 1 {
            return runs.for_each(|run| break_tie(self, run));
        }
        let (long, mut short): (Vec<_>, Vec<_>) =
            runs.partition(|run| run.len() >= self.tuning.parallel_sort_rows);
        for run in long {
            break_tie(self, run);
        }
        let threads = self.threads.min(short.len());
        let runs_per_job = short.len() / (SORT_JOBS_PER_THREAD * self.threads) + 1;
        parallel::for_each(threads, short.chunks_mut(runs_per_job), |runs| {
            for run in runs {
                break_tie(Self { threads: 1, ..self }, run);
            }
        });
    }
}

/// How many of the first bytes of `common` all the keys have, starting at `offset`.
fn common_prefix_len<A>(mut common: &[u8], entries: &[Entry<'_, A>], offset: usize) -> usize {
    for entry in entries {
        if common.is_empty() {
            break;
        }
        let key = entry.key.get(offset..).unwrap_or_default();
        if !key.starts_with(common) {
            let len = common.iter().zip(key).take_while(|(a, b)| a == b).count();
            common = &common[..len];
        }
    }
    common.len()
}

/// Sets each hint to the key's eight bytes from `offset`, padded with zeros if the key ends first.
fn copy_bytes_to_hints<A>(entries: &mut [Entry<'_, A>], offset: usize) {
    for entry in entries {
        let rest = entry.key.get(offset..).unwrap_or_default();
        let padded = || std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
        entry.hint = u64::from_be_bytes(rest.first_chunk().copied().unwrap_or_else(padded));
    }
}
