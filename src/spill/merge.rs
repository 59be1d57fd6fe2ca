//! Merges sorted runs.

use std::cmp::Ordering;

use super::file::Reader;
use super::{Record, Run, RunFile, Stored};

/// Each run that is being read has a buffer, so beyond this many, some are merged first.
const MOST_RUNS: usize = if cfg!(test) { 3 } else { 128 };

/// Visits the records of the runs, which must each be in the order of `compare`, in that order.
pub fn merge<V: Stored>(
    file: &RunFile<'_>,
    mut runs: Vec<Run>,
    hint: impl Fn(&[u8]) -> u64,
    compare: impl Fn(Record<'_, V>, Record<'_, V>) -> Ordering,
    mut visit: impl FnMut(&[u8], V),
) {
    while runs.len() > MOST_RUNS {
        let first: Vec<Run> = runs
            .drain(..MOST_RUNS.min(runs.len() - MOST_RUNS + 1))
            .collect();
        let mut writer = file.writer();
        merge_at_once(file, &first, &hint, &compare, &mut |key, value| {
            writer.push(key, value);
        });
        runs.push(writer.finish());
    }
    merge_at_once(file, &runs, &hint, &compare, &mut visit);
}

fn merge_at_once<V: Stored>(
    file: &RunFile<'_>,
    runs: &[Run],
    hint: &impl Fn(&[u8]) -> u64,
    compare: &impl Fn(Record<'_, V>, Record<'_, V>) -> Ordering,
    visit: &mut impl FnMut(&[u8], V),
) {
    let advance = |reader: &mut Reader<'_, V>| {
        let has_record = reader.advance();
        if has_record {
            reader.hint = hint(reader.record().key);
        }
        has_record
    };
    let mut heap: Vec<Box<Reader<'_, V>>> =
        runs.iter().map(|run| Box::new(file.reader(run))).collect();
    heap.retain_mut(|reader| advance(reader));
    // A sorted list is a heap. `BinaryHeap` cannot take an order that is chosen at run time.
    heap.sort_by(|a, b| compare(a.record(), b.record()));
    while let Some(least) = heap.first_mut() {
        visit(least.record().key, least.record().value);
        if !advance(least) {
            heap.swap_remove(0);
        }
        let mut parent = 0;
        while let Some(left) = heap.get(2 * parent + 1) {
            let is_right = heap
                .get(2 * parent + 2)
                .is_some_and(|right| compare(right.record(), left.record()).is_lt());
            let child = 2 * parent + 1 + usize::from(is_right);
            if compare(heap[parent].record(), heap[child].record()).is_le() {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    }
}
