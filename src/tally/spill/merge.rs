//! Reads several sorted runs as one sorted list.

use std::cmp::Ordering;

use super::file::{Record, RecordFile, RecordsOnDisk, RunReader};
use super::stored::Stored;
use crate::text::scan::PaddedText;

/// The order in which the records of some runs are sorted.
pub trait RunOrder<V> {
    /// Computes [`Record::hint`]. This is done once for each record, however often it is compared.
    fn hint(&self, key: &[u8]) -> u64;
    fn compare(&self, a: Record<'_, V>, b: Record<'_, V>) -> Ordering;
}

/// Visits the records of several runs in order. Records with equal keys are not added up.
pub struct Merge<'a, V, O> {
    /// A binary heap with the reader of the least record first. The standard `BinaryHeap` cannot
    /// take an order that is chosen at run time.
    heap: Vec<Box<RunReader<'a, V>>>,
    order: &'a O,
}

/// Merges runs into longer ones until few enough are left for one [`Merge`], which needs a buffer
/// for each.
pub fn merge_down_to_limit<V: Stored>(
    file: &RecordFile<'_>,
    mut runs: Vec<RecordsOnDisk>,
    order: &impl RunOrder<V>,
) -> Vec<RecordsOnDisk> {
    let most_runs = file.budget.tuning.runs_per_merge;
    while runs.len() > most_runs {
        // Merging more runs than it takes to reach the limit would copy records for nothing.
        let count = most_runs.min(runs.len() - most_runs + 1);
        let oldest: Vec<RecordsOnDisk> = runs.drain(..count).collect();
        let mut writer = file.writer(RecordsOnDisk::default());
        Merge::new(file, &oldest, order)
            .for_each(|key, value| writer.push(PaddedText::unpadded(key), &value));
        runs.push(writer.finish());
    }
    runs
}

impl<'a, V: Stored, O: RunOrder<V>> Merge<'a, V, O> {
    pub fn new(file: &'a RecordFile<'_>, runs: &[RecordsOnDisk], order: &'a O) -> Self {
        let mut heap: Vec<_> = runs.iter().map(|run| Box::new(file.reader(run))).collect();
        heap.retain_mut(|reader| advance(reader, order));
        // A sorted list is a heap.
        heap.sort_by(|a, b| order.compare(a.record(), b.record()));
        Self { heap, order }
    }

    pub fn for_each(mut self, mut visit: impl FnMut(&[u8], V)) {
        while self.visit_next(&mut visit) {}
    }

    /// Visits the next record, and says whether there was one.
    #[inline]
    pub fn visit_next(&mut self, visit: impl FnOnce(&[u8], V)) -> bool {
        let Self { heap, order } = self;
        let Some(reader) = heap.first_mut() else {
            return false;
        };
        visit(reader.record().key, reader.record().value);
        if !advance(reader, *order) {
            heap.swap_remove(0);
        }
        // The first reader has changed, so it sinks to its place in the heap.
        let mut parent = 0;
        while let Some(left) = heap.get(2 * parent + 1) {
            let is_right = heap
                .get(2 * parent + 2)
                .is_some_and(|right| order.compare(right.record(), left.record()).is_lt());
            let child = 2 * parent + 1 + usize::from(is_right);
            if order
                .compare(heap[parent].record(), heap[child].record())
                .is_le()
            {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
        true
    }
}

/// Moves the reader to its next record and sets the hint. Returns false at the end of the run.
#[inline]
fn advance<V: Stored>(reader: &mut RunReader<'_, V>, order: &impl RunOrder<V>) -> bool {
    let has_record = reader.advance();
    if has_record {
        reader.hint = order.hint(reader.record().key);
    }
    has_record
}
