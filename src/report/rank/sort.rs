//! Sorting millions of rows, in parallel and with few cache misses.

use std::cmp::Ordering;

use super::amount::{Amount, Entry};
use crate::sys::parallel;

/// The fewest entries that are worth more than one thread.
const LARGE: usize = if cfg!(test) { 16 } else { 1 << 15 };
/// Below this many entries, or after this many rounds of hints, keys are simply compared.
const SMALL: usize = 8;
const MOST_ROUNDS: usize = 16;

/// Heaviest first, and equal ones by the key's bytes.
pub fn by_weight<A: Amount>(entries: &mut [Entry<'_, A>], threads: usize) {
    by(entries, threads, &|a, b| {
        b.amount.size().cmp(&a.amount.size())
    });
    let same = |a: &Entry<'_, A>, b: &Entry<'_, A>| a.amount.size() == b.amount.size();
    for_each_run(entries, threads, same, |run, threads| {
        by_key(run, 0, 0, threads)
    });
}

/// Sorts keys that agree on their first `depth` bytes, by copying the next eight that can differ
/// into each hint: a round reads each key once, however many comparisons it takes.
pub fn by_key<A: Amount>(entries: &mut [Entry<'_, A>], depth: usize, round: usize, threads: usize) {
    if entries.len() < SMALL || round == MOST_ROUNDS {
        return by(entries, threads, &|a, b| a.key.cmp(b.key));
    }
    let depth = depth + shared_prefix(entries, depth);
    if threads == 1 {
        set_hints(entries, depth);
    } else {
        parallel::for_each(threads, entries.chunks_mut(LARGE), |part| {
            set_hints(part, depth)
        });
    }
    by(entries, threads, &|a, b| a.hint.cmp(&b.hint));
    let next_round = |run: &mut [Entry<'_, A>], threads| by_key(run, depth + 8, round + 1, threads);
    for_each_run(entries, threads, |a, b| a.hint == b.hint, next_round);
}

fn shared_prefix<A>(entries: &[Entry<'_, A>], depth: usize) -> usize {
    let mut shared = entries[0].key.get(depth..).unwrap_or_default();
    for key in entries
        .iter()
        .map(|entry| entry.key.get(depth..).unwrap_or_default())
    {
        if shared.is_empty() {
            break;
        } else if !key.starts_with(shared) {
            shared = &shared[..shared.iter().zip(key).take_while(|(a, b)| a == b).count()];
        }
    }
    shared.len()
}

fn set_hints<A>(entries: &mut [Entry<'_, A>], depth: usize) {
    for entry in entries {
        let rest = entry.key.get(depth..).unwrap_or_default();
        let byte = |i: usize| rest.get(i).copied().unwrap_or(0);
        let bytes = rest
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(byte));
        entry.hint = u64::from_be_bytes(bytes);
    }
}

/// Sorts in place: splits at the median, and gives each side its share of the threads.
pub fn by<T: Send>(
    items: &mut [T],
    threads: usize,
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
) {
    if threads == 1 || items.len() < LARGE {
        return items.sort_unstable_by(compare);
    }
    if items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        return;
    }
    let share = threads / 2;
    let (low, _, high) = items.select_nth_unstable_by(items.len() / threads * share, compare);
    let sides = [(low, share), (high, threads - share)];
    parallel::for_each(2, sides.into_iter(), |(side, threads)| {
        by(side, threads, compare)
    });
}

/// Large runs of equal items get all the threads in turn; the small ones are shared out.
fn for_each_run<T: Send>(
    items: &mut [T],
    threads: usize,
    same: impl Fn(&T, &T) -> bool,
    work: impl Fn(&mut [T], usize) + Sync,
) {
    let runs = items.chunk_by_mut(same).filter(|run| run.len() > 1);
    if threads == 1 {
        return runs.for_each(|run| work(run, 1));
    }
    let (large, mut small): (Vec<_>, Vec<_>) = runs.partition(|run| run.len() >= LARGE);
    large.into_iter().for_each(|run| work(run, threads));
    let per_job = small.len() / (64 * threads) + 1;
    parallel::for_each(
        threads.min(small.len()),
        small.chunks_mut(per_job),
        |runs| {
            runs.iter_mut().for_each(|run| work(run, 1));
        },
    );
}
