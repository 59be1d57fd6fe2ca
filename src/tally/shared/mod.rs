//! The tally that all threads share: tables that each hold the keys of one range of hashes.

mod outbox;
mod shard;
mod slots;
mod table;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::Value;
use super::spill::{MemoryBudget, RunFile};
use crate::sys::parallel::{self, into_inner, lock};
pub use outbox::Outbox;
use shard::{Part, Shard};
pub use table::Numbering;
use table::Parcel;

const SHARDS: usize = 16;
/// What a key takes while it is ranked, besides its text. A tally that fits must leave room for that.
const ROW_BYTES: usize = 48;

pub struct Tally<'a, V> {
    /// Boxed, since every copy of them on the stack would cost a short run a page fault.
    shards: Box<[Mutex<Shard<V>>; SHARDS]>,
    pub budget: &'a MemoryBudget,
    /// Among how many tallies the budget is shared.
    sharers: usize,
    bytes: AtomicUsize,
    file: OnceLock<Option<RunFile<'a>>>,
}

impl<'a, V: Value> Tally<'a, V> {
    pub fn new(budget: &'a MemoryBudget, sharers: usize) -> Self {
        Self {
            shards: Default::default(),
            budget,
            sharers,
            bytes: AtomicUsize::new(0),
            file: OnceLock::new(),
        }
    }

    /// An empty tally with the same share of the budget.
    pub fn sibling<W: Value>(&self) -> Tally<'a, W> {
        Tally::new(self.budget, self.sharers)
    }

    /// The number of keys in memory.
    pub fn len(&self) -> usize {
        self.shards
            .iter()
            .map(|shard| lock(shard).table.len())
            .sum()
    }

    pub fn has_spilled(&self) -> bool {
        matches!(self.file.get(), Some(Some(_)))
    }

    pub fn total(&self) -> V {
        let mut total = V::default();
        for shard in self.shards.iter().map(lock) {
            shard
                .table
                .values()
                .chain([shard.spilled_total])
                .for_each(|value| total += value);
        }
        total
    }

    /// Every key and its value, in no useful order, of a tally that has not spilled. It is spent
    /// afterwards.
    pub fn take_entries(&mut self) -> impl Iterator<Item = (&[u8], V)> {
        self.take_parts().flatten()
    }

    /// The same in several parts, which do no work until they are walked.
    pub fn take_parts(&mut self) -> impl Iterator<Item = impl Iterator<Item = (&[u8], V)>> {
        self.shards.iter_mut().map(|shard| {
            shard
                .get_mut()
                .into_iter()
                .flat_map(|shard| shard.table.take_entries())
        })
    }

    /// Visits every key and its value, in no useful order, and frees them on the way.
    pub fn drain(self, visit: impl FnMut(&[u8], V) + Send) {
        let visit = Mutex::new(visit);
        self.drain_parts(1, |part| part.drain(&mut *lock(&visit)));
    }

    /// The same in parts, which `threads` threads take in turn.
    pub fn drain_parts(self, threads: usize, work: impl Fn(Part<'_, V>) + Sync) {
        let (mut shards, file) = (
            self.shards.map(into_inner),
            self.file.into_inner().flatten(),
        );
        if let Some(file) = &file {
            // All of them first, since the work needs their memory.
            parallel::for_each(threads, shards.iter_mut(), |shard| shard.spill(file));
        }
        parallel::for_each(threads, shards.into_iter(), |shard| {
            work(Part {
                shard,
                file: file.as_ref(),
            })
        });
    }

    pub(super) fn snapshot(&self) -> Self {
        Self {
            shards: Box::new(
                self.shards
                    .each_ref()
                    .map(|shard| Mutex::new(lock(shard).clone())),
            ),
            ..self.sibling()
        }
    }

    /// Past the budget, a shard spills unless others hold far more. So only a sixteenth of the keys
    /// are sorted at a time, while the other threads go on.
    fn add(&self, shard: &mut Shard<V>, parcel: &mut Parcel<V>) {
        shard.table.add(parcel);
        let old = std::mem::replace(
            &mut shard.bytes,
            shard.table.bytes() + shard.table.len() * ROW_BYTES,
        );
        if shard.bytes == old {
            return;
        }
        let grown = shard.bytes.wrapping_sub(old);
        let all = self.bytes.fetch_add(grown, Relaxed).wrapping_add(grown);
        if self.budget.is_passed_by(all.saturating_mul(self.sharers))
            && shard.bytes >= all / SHARDS
            && let Some(file) = self.file.get_or_init(|| self.budget.spill())
        {
            shard.spill(file);
            self.bytes
                .fetch_sub(std::mem::take(&mut shard.bytes), Relaxed);
        }
    }
}
