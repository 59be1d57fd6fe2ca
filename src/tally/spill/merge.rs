//! Merges sorted runs.

use std::cmp::Ordering;

use super::file::Reader;
use super::{Record, RunFile, SortedRun, Stored};

/// Each run that is being read has a buffer, so beyond this many, some are merged first.
const MOST_RUNS: usize = if cfg!(test) { 3 } else { 128 };

/// The order that runs are in.
pub trait RunOrder<V> {
    fn hint(&self, key: &[u8]) -> u64;
    fn compare(&self, a: Record<'_, V>, b: Record<'_, V>) -> Ordering;
}

/// The records of several runs, in their order.
pub struct Merge<'a, V, O> {
    /// `BinaryHeap` cannot take an order that is chosen at run time.
    heap: Vec<Box<Reader<'a, V>>>,
    order: &'a O,
}

/// The same records, in few enough runs for a [`Merge`].
pub fn fewer_runs<V: Stored>(
    file: &RunFile<'_>,
    mut runs: Vec<SortedRun>,
    order: &impl RunOrder<V>,
) -> Vec<SortedRun> {
    while runs.len() > MOST_RUNS {
        let first: Vec<SortedRun> = runs
            .drain(..MOST_RUNS.min(runs.len() - MOST_RUNS + 1))
            .collect();
        let mut writer = file.writer();
        Merge::new(file, &first, order).for_each(|key, value| writer.push(key, value));
        runs.push(writer.finish());
    }
    runs
}

impl<'a, V: Stored, O: RunOrder<V>> Merge<'a, V, O> {
    pub fn new(file: &'a RunFile<'_>, runs: &[SortedRun], order: &'a O) -> Self {
        let mut heap: Vec<_> = runs.iter().map(|run| Box::new(file.reader(run))).collect();
        heap.retain_mut(|reader| advance(reader, order));
        // A sorted list is a heap.
        heap.sort_by(|a, b| order.compare(a.record(), b.record()));
        Self { heap, order }
    }

    pub fn for_each(mut self, mut visit: impl FnMut(&[u8], V)) {
        while self.visit_next(&mut visit) {}
    }

    /// Says whether there was a record left.
    #[inline(always)]
    pub fn visit_next(&mut self, visit: impl FnOnce(&[u8], V)) -> bool {
        let Self { heap, order } = self;
        let Some(least) = heap.first_mut() else {
            return false;
        };
        visit(least.record().key, least.record().value);
        if !advance(least, *order) {
            heap.swap_remove(0);
        }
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

#[inline(always)]
fn advance<V: Stored>(reader: &mut Reader<'_, V>, order: &impl RunOrder<V>) -> bool {
    let has_record = reader.advance();
    if has_record {
        reader.hint = order.hint(reader.record().key);
    }
    has_record
}
