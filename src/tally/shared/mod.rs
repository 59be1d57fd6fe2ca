//! The tally that all threads share: tables that each hold the keys of one range of hashes.

mod slots;
mod table;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::Value;
use super::keys::{Short, hash};
use crate::base::cpu::fetch_ahead;
use crate::base::parallel::{into_inner, lock};
use crate::base::scan::Padded;
use crate::spill::{self, Budget, Record, Run, RunFile};
pub use table::Numbering;
use table::{Parcel, Table};

const SHARDS: usize = 16;
/// What a key takes while it is ranked, besides its text. A tally that fits must leave room for that.
const ROW_BYTES: usize = 48;

pub struct Tally<'a, V> {
    /// Boxed, since every copy of them on the stack would cost a short run a page fault.
    shards: Box<[Mutex<Shard<V>>; SHARDS]>,
    pub budget: &'a Budget,
    /// Among how many tallies the budget is shared.
    sharers: usize,
    bytes: AtomicUsize,
    file: OnceLock<Option<RunFile<'a>>>,
}

#[derive(Clone, Default)]
struct Shard<V> {
    table: Table<V>,
    bytes: usize,
    /// What the table held each time it was spilled, in the order of the keys' hashes.
    runs: Vec<Run>,
    spilled_total: V,
}

impl<'a, V: Value> Tally<'a, V> {
    pub fn new(budget: &'a Budget, sharers: usize) -> Self {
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
    pub fn drain(self, mut visit: impl FnMut(&[u8], V)) {
        let mut shards = self.shards.map(into_inner);
        let Some(file) = self.file.into_inner().flatten() else {
            return shards.into_iter().for_each(|mut shard| {
                shard
                    .table
                    .take_entries()
                    .for_each(|(key, value)| visit(key, value))
            });
        };
        shards.iter_mut().for_each(|shard| shard.spill(&file));
        let (mut last, mut sum) = (Vec::new(), None);
        for shard in shards {
            spill::merge(
                &file,
                shard.runs,
                hash,
                in_run_order,
                |key, value| match &mut sum {
                    Some(sum) if last == key => *sum += value,
                    _ => {
                        sum.replace(value).inspect(|&sum| visit(&last, sum));
                        key.clone_into(&mut last);
                    }
                },
            );
        }
        sum.inspect(|&sum| visit(&last, sum));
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

impl<V: Value> Shard<V> {
    fn spill(&mut self, file: &RunFile<'_>) {
        let (mut table, mut writer) = (std::mem::take(&mut self.table), file.writer());
        let mut records = Vec::with_capacity(table.len());
        records.extend(table.take_entries().map(|(key, value)| Record {
            key,
            value,
            hint: hash(key),
        }));
        records.sort_unstable_by(|a, b| in_run_order(*a, *b));
        for (place, &Record { key, value, .. }) in records.iter().enumerate() {
            fetch_ahead(&records, place, |record| record.key);
            writer.push(key, value);
            self.spilled_total += value;
        }
        self.runs.push(writer.finish());
    }
}

/// Any order would bring equal keys together, and this one seldom needs their text.
#[inline(always)]
fn in_run_order<V>(a: Record<'_, V>, b: Record<'_, V>) -> std::cmp::Ordering {
    a.hint.cmp(&b.hint).then_with(|| a.key.cmp(b.key))
}

/// Keys on their way to the tally, in a parcel for each shard, so that locks are taken rarely.
#[derive(Default)]
pub struct Outbox<V> {
    /// How much `post` has been given since the last delivery.
    posted: usize,
    parcels: [Parcel<V>; SHARDS],
}

impl<V: Value> Outbox<V> {
    #[inline(always)]
    pub fn push(&mut self, key: Padded<'_>, value: V) {
        if let Some(short) = Short::new(key) {
            let hash = short.hash();
            self.parcel(hash).short.push((hash as u32, short, value));
        } else {
            let hash = hash(key.text());
            let parcel = self.parcel(hash);
            parcel.long.push(key.text(), value);
            parcel.long_hashes.push(hash as u32);
        }
    }

    /// Takes a key from anywhere but a chunk, and delivers now and then.
    pub fn post(&mut self, key: &[u8], value: V, tally: &Tally<'_, V>) {
        self.push(Padded::bare(key), value);
        self.posted += key.len() + ROW_BYTES;
        if self.posted > if cfg!(test) { 200 } else { 256 << 10 } {
            self.posted = 0;
            self.deliver(tally);
        }
    }

    /// Chosen by bits that the tables do not use.
    #[inline(always)]
    fn parcel(&mut self, hash: u64) -> &mut Parcel<V> {
        &mut self.parcels[(hash >> 48) as usize % SHARDS]
    }

    /// Delivers every parcel, first to the shards that no other thread is using.
    pub fn deliver(&mut self, tally: &Tally<'_, V>) {
        for may_wait in [false, true] {
            for (parcel, shard) in self.parcels.iter_mut().zip(&*tally.shards) {
                if parcel.short.is_empty() && parcel.long_hashes.is_empty() {
                    continue;
                }
                let shard = if may_wait {
                    Some(lock(shard))
                } else {
                    shard.try_lock().ok()
                };
                if let Some(mut shard) = shard {
                    tally.add(&mut shard, parcel);
                }
            }
        }
    }
}
