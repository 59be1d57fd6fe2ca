//! The whole tally: its shards, how much memory they take, and the ways to read them.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::maps::Parcel;
use super::shard::{FinishedShard, Shard};
use crate::sys::parallel::{self, into_inner, lock};
use crate::tally::measure::Value;
use crate::tally::spill::{MemoryBudget, RunFile};
use crate::tuning::tally::{ROW_BYTES, SHARDS};

/// The value of every key that has been counted.
pub struct Tally<'a, V> {
    /// They are boxed, because every copy of them on the stack would cost a short run a page fault.
    shards: Box<[Mutex<Shard<V>>; SHARDS]>,
    pub budget: &'a MemoryBudget,
    /// How many tallies share the budget, this one included.
    sharers: usize,
    /// The memory that all the shards take.
    bytes: AtomicUsize,
    /// This is set when the budget is first passed. It is `None` if the keys must stay in memory.
    spill_file: OnceLock<Option<RunFile<'a>>>,
}

impl<'a, V: Value> Tally<'a, V> {
    pub fn new(budget: &'a MemoryBudget, sharers: usize) -> Self {
        Self {
            shards: Default::default(),
            budget,
            sharers,
            bytes: AtomicUsize::new(0),
            spill_file: OnceLock::new(),
        }
    }

    /// An empty tally with the same share of the budget.
    pub fn sibling<W: Value>(&self) -> Tally<'a, W> {
        Tally::new(self.budget, self.sharers)
    }

    /// The number of keys in memory.
    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| lock(shard).maps.len()).sum()
    }

    pub fn has_spilled(&self) -> bool {
        matches!(self.spill_file.get(), Some(Some(_)))
    }

    /// The sum of all the values, spilled ones included.
    pub fn total(&self) -> V {
        let mut total = V::default();
        for shard in self.shards.iter().map(lock) {
            total += shard.spilled_total;
            shard.maps.values().for_each(|value| total += value);
        }
        total
    }

    /// Every key and its value, in no useful order. The tally must not have spilled, and cannot be
    /// used again.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        self.take_parts().flatten()
    }

    /// The same, with a part for each shard. A part does no work until it is walked, so the parts
    /// can be handed to different threads.
    pub fn take_parts(&mut self) -> impl Iterator<Item = impl Iterator<Item = (&[u8], V)>> {
        self.shards.iter_mut().map(|shard| {
            let shard = shard.get_mut().into_iter();
            shard.flat_map(|shard| shard.maps.take_entries())
        })
    }

    /// Visits every key and its value, spilled or not, in no useful order, and frees them on the way.
    pub fn drain(self, visit: impl FnMut(&[u8], V) + Send) {
        let visit = Mutex::new(visit);
        self.drain_parts(1, |part| part.drain(&mut *lock(&visit)));
    }

    /// The same, with `threads` threads that each take one shard at a time.
    pub fn drain_parts(self, threads: usize, work: impl Fn(FinishedShard<'_, V>) + Sync) {
        let mut shards = self.shards.map(into_inner);
        let file = self.spill_file.into_inner().flatten();
        if let Some(file) = &file {
            // Every shard spills before any is read back, because the work needs their memory.
            parallel::for_each(threads, shards.iter_mut(), |shard| shard.spill(file));
        }
        parallel::for_each(threads, shards.into_iter(), |shard| {
            work(shard.finish(file.as_ref()))
        });
    }

    /// A copy, for the live view to rank while counting goes on.
    pub fn snapshot(&self) -> Self {
        let copy = |shard| Mutex::new(Shard::clone(&lock(shard)));
        Self {
            shards: Box::new(self.shards.each_ref().map(copy)),
            ..self.sibling()
        }
    }

    /// Empties each parcel into its shard. The shards that no other thread is using come first.
    pub(super) fn receive(&self, parcels: &mut [Parcel<V>; SHARDS]) {
        for may_wait in [false, true] {
            for (parcel, shard) in parcels.iter_mut().zip(&*self.shards) {
                if parcel.is_empty() {
                    continue;
                }
                let shard = if may_wait {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                };
                if let Some(mut shard) = shard {
                    shard.maps.add(parcel);
                    self.keep_within_budget(&mut shard);
                }
            }
        }
    }

    /// Past the budget, a shard spills unless it holds less than its share. So only one shard's keys
    /// are sorted at a time, while the other threads go on.
    fn keep_within_budget(&self, shard: &mut Shard<V>) {
        let bytes = shard.maps.bytes() + shard.maps.len() * ROW_BYTES;
        let growth = bytes.wrapping_sub(std::mem::replace(&mut shard.bytes, bytes));
        if growth == 0 {
            return;
        }
        let all_bytes = self.bytes.fetch_add(growth, Relaxed).wrapping_add(growth);
        if self
            .budget
            .is_exceeded_by(all_bytes.saturating_mul(self.sharers))
            && bytes >= all_bytes / SHARDS
            && let Some(file) = self.spill_file.get_or_init(|| self.budget.new_run_file())
        {
            shard.spill(file);
            self.bytes
                .fetch_sub(std::mem::take(&mut shard.bytes), Relaxed);
        }
    }
}
