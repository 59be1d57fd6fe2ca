//! Reads a tally that is complete. Threads take one partition at a time, and count what is left of it.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::outbox::Outbox;
use super::partition::{Partition, ROW_BYTES};
use super::partitions::Tally;
use super::table::{Entries, Lookup};
use crate::sys::allocator::release_pool;
use crate::sys::parallel::{self, Threads, into_inner, lock};
use crate::tally::spill::{RecordFile, records_in};
use crate::tally::value::{Sum, Value};

impl<'a, V: Value> Tally<'a, V> {
    /// How many threads are worth starting to read it, and have room to.
    pub fn threads(&self, threads: Threads) -> usize {
        if !self.has_spilled() {
            return threads.for_rows(self.bytes.load(Relaxed) / ROW_BYTES);
        }
        let bytes_per_thread = self.budget.tuning.merging_bytes_per_thread;
        let affordable = self.budget.bytes().div_ceil(bytes_per_thread);
        threads.most().min(affordable).max(1)
    }

    /// Hands out the keys and values of each partition, in no useful order. The keys stay in the tally,
    /// which must not have spilled, and cannot be used again.
    ///
    /// Each thread passes what it has made with `start` to all its calls of `work`.
    pub fn for_each_partition<'t, T>(
        &'t mut self,
        threads: Threads,
        start: impl Fn() -> T + Sync,
        work: impl Fn(&mut T, Entries<'t, '_, V>) + Sync,
    ) {
        let (threads, tuning) = (self.threads(threads), self.budget.tuning);
        let partitions = self.partitions.iter_mut().flat_map(Mutex::get_mut);
        let filled = partitions.filter(|partition| partition.most_keys() > 0);
        parallel::share(threads, filled, |partitions| {
            let (mut state, mut spare) = (start(), Lookup::default());
            for partition in partitions {
                partition.borrow_lookup(&mut spare);
                partition.count_waiting(tuning);
                work(&mut state, partition.table.take_entries(&mut spare));
            }
        });
    }

    /// The same, with a list of what `make` makes of each key and its value.
    pub fn collect<'t, T: Send>(
        &'t mut self,
        threads: Threads,
        make: impl Fn(&'t [u8], V) -> T + Sync,
    ) -> Vec<T> {
        let all = Mutex::new(Vec::with_capacity(self.most_keys()));
        self.for_each_partition(
            threads,
            || (),
            |(), entries| {
                lock(&all).extend(entries.map(|(key, value)| make(key, value)));
            },
        );
        into_inner(all)
    }

    /// Hands out every key and its value, spilled or not, in no useful order, and frees them on the
    /// way. `work` is called once on each thread.
    pub fn drain(mut self, threads: Threads, work: impl Fn(Drain<'_, 'a, V>) + Sync) {
        let threads = self.threads(threads);
        let partitions = self.take_partitions(threads);
        // The other half of a thread's share is for whatever `work` makes of the keys.
        self.sharers *= 2 * threads;
        parallel::share(threads, partitions.into_iter(), |partitions| {
            work(Drain {
                tally: &self,
                partitions,
                most_bytes_to_divide: usize::MAX,
            })
        });
    }

    /// If any have spilled, all do before one is read back, because that needs their memory.
    fn take_partitions(&mut self, threads: usize) -> Vec<Partition<V>> {
        let mut partitions: Vec<_> = self.partitions.drain(..).map(into_inner).collect();
        if let Some(file) = self.file() {
            parallel::for_each(threads, partitions.iter_mut(), |partition| {
                partition.spill(file)
            });
            release_pool();
        }
        partitions
    }

    fn file(&self) -> Option<&RecordFile<'a>> {
        self.spill_file.get()?.as_ref()
    }

    fn for_each_spilled_page(&self, partition: &Partition<V>, visit: impl FnMut(&[u8])) {
        if let Some(file) = self.file() {
            file.for_each_piece(&partition.spilled, visit);
        }
    }
}

impl<S: Sum> Tally<'_, S> {
    /// The sum of all the values, spilled ones included.
    pub fn total(&self) -> S {
        let mut total = S::default();
        for partition in self.partitions.iter().map(lock) {
            partition
                .table
                .iter()
                .for_each(|(_, value)| total += *value);
            let mut add = |page: &[u8]| records_in(page).for_each(|(_, value)| total += value);
            partition.waiting.pages.iter().for_each(|page| add(page));
            self.for_each_spilled_page(&partition, add);
        }
        total
    }
}

/// One thread's part of the keys of a tally.
pub struct Drain<'d, 'a, V> {
    tally: &'d Tally<'a, V>,
    partitions: &'d mut dyn Iterator<Item = Partition<V>>,
    /// A larger partition is mostly one key, so dividing it would not make it smaller.
    most_bytes_to_divide: usize,
}

impl<V: Value> Drain<'_, '_, V> {
    /// Visits each key once, with its whole value.
    pub fn for_each(self, visit: &mut dyn FnMut(&[u8], V)) {
        let budget = self.tally.budget;
        let outbox_bytes = budget.tuning.page_bytes << budget.tuning.partition_bits;
        let mut spare = Lookup::default();
        for mut partition in self.partitions {
            let bytes = partition.spilled_bytes;
            if (outbox_bytes..self.most_bytes_to_divide).contains(&bytes)
                && self.tally.is_too_much(bytes)
            {
                divide(self.tally, &partition, visit);
                continue;
            }
            partition.borrow_lookup(&mut spare);
            let mut table = std::mem::take(&mut partition.table);
            self.tally.for_each_spilled_page(&partition, |page| {
                table.add_records(page, budget.tuning);
                budget.fail_if_stats_exceed(table.value_bytes);
            });
            partition.table = table;
            partition.count_waiting(budget.tuning);
            let entries = partition.table.take_entries(&mut spare);
            entries.for_each(|(key, value)| visit(key, value));
        }
    }
}

/// Visits the keys of a spilled partition that may not fit in memory. They go through a tally of their
/// own, which divides them by the next bits of their hashes.
fn divide<V: Value>(
    tally: &Tally<'_, V>,
    partition: &Partition<V>,
    visit: &mut dyn FnMut(&[u8], V),
) {
    let mut smaller: Tally<'_, V> = tally.sibling();
    smaller.common_bits = tally.common_bits + tally.budget.tuning.partition_bits;
    let mut outbox = Outbox::new(&smaller);
    tally.for_each_spilled_page(partition, |page| {
        records_in(page).for_each(|(key, value)| outbox.push(key, &value, &smaller));
    });
    outbox.flush(&smaller);
    let partitions = smaller.take_partitions(1);
    let drain = Drain {
        tally: &smaller,
        partitions: &mut partitions.into_iter(),
        most_bytes_to_divide: partition.spilled_bytes / 2,
    };
    drain.for_each(visit);
}
