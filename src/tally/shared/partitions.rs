//! The whole tally. It decides when a partition's pages are counted, and when they are spilled.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::page::Page;
use super::partition::Partition;
use crate::sys::parallel::lock;
use crate::tally::hash::Salts;
use crate::tally::spill::{MemoryBudget, RecordFile};
use crate::tally::value::Value;
use crate::text::scan::PaddedText;

/// Few keys take more of a table than this.
const USUAL_KEY_BYTES: usize = 512;

/// The value of every key that has been counted.
pub struct Tally<'a, V> {
    pub(super) partitions: Vec<Mutex<Partition<V>>>,
    pub budget: &'a MemoryBudget,
    /// How many tallies share the budget, this one included.
    pub(super) sharers: usize,
    /// Its keys are those of one partition of another tally, if this is not 0. So many of the first
    /// bits of their hashes are then the same.
    pub(super) common_bits: u32,
    salts: Salts,
    /// How many bytes of pages may wait in each partition.
    allowance: AtomicUsize,
    /// The memory that all the partitions take.
    pub(super) bytes: AtomicUsize,
    /// This is set when the budget is first passed. It is `None` if the keys must stay in memory.
    pub(super) spill_file: OnceLock<Option<RecordFile<'a>>>,
}

impl<'a, V: Value> Tally<'a, V> {
    pub fn new(budget: &'a MemoryBudget, sharers: usize) -> Self {
        let partitions = 0..1 << budget.tuning.partition_bits;
        Self {
            partitions: partitions.map(|_| Mutex::default()).collect(),
            budget,
            sharers,
            common_bits: 0,
            salts: Salts::secret(),
            allowance: AtomicUsize::new(0),
            bytes: AtomicUsize::new(0),
            spill_file: OnceLock::new(),
        }
    }

    /// An empty tally with the same share of the budget.
    pub fn sibling<W: Value>(&self) -> Tally<'a, W> {
        Tally::new(self.budget, self.sharers)
    }

    /// The most keys that it may have in memory.
    pub fn most_keys(&self) -> usize {
        let partitions = self.partitions.iter().map(lock);
        partitions.map(|partition| partition.most_keys()).sum()
    }

    pub fn has_spilled(&self) -> bool {
        matches!(self.spill_file.get(), Some(Some(_)))
    }

    /// A copy, for the live view to rank while counting goes on.
    pub fn snapshot(&self) -> Self {
        let copy = |partition| Mutex::new(Partition::clone(&lock(partition)));
        Self {
            partitions: self.partitions.iter().map(copy).collect(),
            bytes: self.bytes.load(Relaxed).into(),
            ..self.sibling()
        }
    }

    /// The first bits of the hash choose the partition, and the last the place in its map.
    #[inline(always)]
    pub(super) fn partition_of(&self, key: PaddedText<'_>) -> usize {
        let bits = self.budget.tuning.partition_bits + self.common_bits;
        self.salts.hash(key).rotate_left(bits) as usize & (self.partitions.len() - 1)
    }

    pub(super) fn receive(&self, number: usize, page: Page) {
        let partition = &mut *lock(&self.partitions[number]);
        partition.waiting.push(page);
        // Pages that wait may hold repeats, which must not be what first passes the budget.
        let is_crowded = !self.has_spilled() && self.is_too_much(2 * self.bytes.load(Relaxed));
        if is_crowded || partition.waiting.bytes > self.allowance.load(Relaxed) {
            self.count_waiting(partition);
        }
        // A partition spills unless it holds less than its share, so the others go on meanwhile.
        let all_bytes = self.charge(partition);
        if self.is_too_much(all_bytes)
            && partition.charged_bytes >= all_bytes / self.partitions.len()
            && let Some(file) = self
                .spill_file
                .get_or_init(|| self.budget.new_record_file())
        {
            if number == 0 {
                // Otherwise nothing might ever be counted again, to show that keys have begun to repeat.
                self.count_waiting(partition);
            }
            partition.spill(file);
            self.charge(partition);
        }
    }

    /// Counts the pages, and sets the allowance from what they held.
    ///
    /// The hash makes each partition a fair sample of all the keys. So if these keys were mostly new,
    /// counting the other partitions would free no memory either, and their pages may wait for half
    /// as long again. If many were known, pages are counted as they come, in batches that are just
    /// large enough to be worth fetching the table into the cache.
    fn count_waiting(&self, partition: &mut Partition<V>) {
        let waiting = &partition.waiting;
        let (records, keys_before) = (waiting.record_count, partition.table.len());
        if records == 0 {
            return;
        }
        // A huge key says nothing about the other partitions, here or below.
        let bytes = (waiting.bytes).min(waiting.pages.len() * self.budget.tuning.page_bytes);
        partition.count_waiting(self.budget.tuning);
        let were_mostly_new = 4 * (partition.table.len() - keys_before) > 3 * records;
        let allowance = if were_mostly_new {
            bytes + bytes / 2
        } else {
            let table = &partition.table;
            (table.bytes() - table.value_bytes).min(table.len() * USUAL_KEY_BYTES) / 2
        };
        self.allowance.store(allowance, Relaxed);
    }

    /// Records how much memory the partition takes now, and returns how much they all take.
    fn charge(&self, partition: &mut Partition<V>) -> usize {
        let bytes = partition.bytes();
        let growth = bytes.wrapping_sub(std::mem::replace(&mut partition.charged_bytes, bytes));
        self.bytes.fetch_add(growth, Relaxed).wrapping_add(growth)
    }

    /// Whether so many bytes are over this tally's share of the budget.
    pub(super) fn is_too_much(&self, bytes: usize) -> bool {
        self.budget
            .is_exceeded_by(bytes.saturating_mul(self.sharers))
    }
}

#[test]
fn pages_pile_up_only_while_keys_are_new() {
    let budget = MemoryBudget::new(Some(usize::MAX), None, &crate::tuning::Tuning::DEFAULT);
    let tally = Tally::<u64>::new(&budget, 1);
    let mut outbox = super::Outbox::new(&tally);
    let mut waiting_after = |numbers: &mut dyn Iterator<Item = usize>| {
        for number in numbers {
            outbox.push(
                PaddedText::unpadded(format!("{number:0200}").as_bytes()),
                &1,
                &tally,
            );
        }
        let partitions = tally.partitions.iter().map(lock);
        partitions
            .map(|partition| partition.waiting.record_count)
            .sum::<usize>()
    };
    assert!(waiting_after(&mut (0..100_000)) > 50_000);
    // Repeats wait only until they take half the room of the keys, however many come.
    assert!(waiting_after(&mut (0..5000).cycle().take(600_000)) < 65_000);
    assert!(waiting_after(&mut (100_000..400_000)) > 150_000);
}
