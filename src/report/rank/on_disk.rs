//! Ranks a tally that has spilled to disk, and so has more keys than fit in memory.
//!
//! As many keys as fit are ranked at a time, and written as a sorted run. The rows of the report
//! come from a merge of those runs. That merge writes nothing, so a full disk is found before any
//! row is printed. It runs while other threads draw its rows, and runs again if a format needs
//! another pass over them.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::sync::Mutex;

use super::amount::{Amount, Entry};
use super::in_memory::Ranker;
use super::selection::RowSelection;
use super::totals::Totals;
use crate::report::batch::{Rows, rows_from};
use crate::sys::cpu::prefetch_later_key;
use crate::sys::parallel::{into_inner, lock};
use crate::tally::spill::{self, Merge, Record, RecordFile, RecordsOnDisk, RunOrder};
use crate::tally::{Sum, Tally};
use crate::text::key_list::KeyList;
use crate::text::scan::PaddedText;

/// The room for the keys of one batch of rows that is read from disk. The allocator would map a
/// larger block afresh for each batch.
const BATCH_KEY_BYTES: usize = 60 << 10;
/// A batch with this many bytes of keys takes no more, so its last key seldom outgrows the room.
const FULL_BATCH_KEY_BYTES: usize = BATCH_KEY_BYTES / 8 * 7;

/// The rows of a report, as sorted runs in a temporary file.
pub struct RowsOnDisk<'a, V> {
    file: RecordFile<'a>,
    runs: Vec<RecordsOnDisk>,
    selection: RowSelection,
    /// How many records of the merge are shown. The others are beyond `--top`.
    len: usize,
    pub totals: Totals,
    value_type: PhantomData<V>,
}

impl<'a, V: Sum + Amount> RowsOnDisk<'a, V> {
    /// Ranks the tally into `file`. The caller must check the budget for a failure afterwards.
    pub fn rank(tally: Tally<'_, V>, ranker: Ranker, file: RecordFile<'a>) -> Self {
        let selection = ranker.selection;
        let RankedRuns { runs, totals } = write_ranked_runs(tally, ranker, &file);
        let mut rows = Self {
            runs: spill::merge_down_to_limit::<V>(&file, runs, &selection),
            file,
            selection,
            len: totals.all.distinct - totals.rest.distinct,
            totals,
            value_type: PhantomData,
        };
        if let Some(top) = selection.top.filter(|&top| top < rows.len) {
            rows.keep_first(top);
        }
        rows
    }

    pub fn rows(&self) -> impl Rows {
        let split = |most_rows| self.merged_lists(most_rows);
        rows_from(self.len, split, |keys, pass| {
            for (key, value) in keys.iter() {
                let row = pass.next_row(key.text(), &value);
                pass.show(|_, _| row);
            }
        })
    }

    /// Copies the keys out of the merge, so that it can go on while they are drawn.
    fn merged_lists(&self, most_rows: usize) -> impl Iterator<Item = KeyList<V>> + Send {
        let mut merge = Merge::new(&self.file, &self.runs, &self.selection);
        let mut rows_left = self.len;
        std::iter::from_fn(move || {
            let wanted = most_rows.min(rows_left);
            let mut keys = KeyList::<V>::default();
            keys.text.reserve(BATCH_KEY_BYTES);
            while keys.len() < wanted && keys.text.len() < FULL_BATCH_KEY_BYTES {
                if !merge.visit_next(|key, value| keys.push_bytes(key, value)) {
                    break;
                }
            }
            rows_left -= keys.len();
            (keys.len() > 0).then_some(keys)
        })
    }

    /// Moves all but the first `top` rows to the remainder. Each run has a top of its own, so
    /// together they hold too many.
    fn keep_first(&mut self, top: usize) {
        self.len = 0;
        Merge::new(&self.file, &self.runs, &self.selection).for_each(|_, value: V| {
            if self.len < top {
                self.len += 1;
            } else {
                self.totals.rest.add_key(&value);
            }
        });
    }
}

/// What the threads have written so far.
#[derive(Default)]
struct RankedRuns {
    runs: Vec<RecordsOnDisk>,
    totals: Totals,
}

/// Drains the tally. Each thread collects keys until they fill its share of the budget, and then
/// ranks them and writes them as a run.
fn write_ranked_runs<V: Sum + Amount>(
    tally: Tally<'_, V>,
    ranker: Ranker,
    file: &RecordFile<'_>,
) -> RankedRuns {
    let bytes_per_thread = tally.budget.bytes() / tally.threads(ranker.threads);

    let written = Mutex::new(RankedRuns::default());
    let write_run = |keys: &mut KeyList<V>| {
        let entries = keys.iter().map(|(key, value)| (key.text(), value));
        let ranked = ranker.on_one_thread().rank(entries, keys.len());
        let mut writer = file.writer(RecordsOnDisk::default());
        for (index, entry) in ranked.shown.iter().enumerate() {
            prefetch_later_key(&ranked.shown, index, |entry| entry.key);
            writer.push(PaddedText::unpadded(entry.key), &entry.amount);
        }
        let run = writer.finish();
        let mut written = lock(&written);
        written.runs.push(run);
        written.totals.merge(ranked.totals);
        keys.clear();
    };
    tally.drain(ranker.threads, |part| {
        let mut keys = KeyList::default();
        part.for_each(&mut |key, value| {
            keys.push_bytes(key, value);
            // The vectors may have twice the capacity that they use, and ranking adds an entry for
            // each key.
            if 2 * keys.text.len() + 3 * keys.len() * size_of::<Entry<'_, V>>() > bytes_per_thread {
                write_run(&mut keys);
            }
        });
        write_run(&mut keys);
    });
    into_inner(written)
}

impl<V: Amount> RunOrder<V> for RowSelection {
    #[inline]
    fn hint(&self, key: &[u8]) -> u64 {
        // Only histograms are ordered by position, and they never spill.
        self.hint(key, 0)
    }

    #[inline]
    fn compare(&self, a: Record<'_, V>, b: Record<'_, V>) -> Ordering {
        self.compare(&entry(a), &entry(b))
    }
}

#[inline]
fn entry<V>(Record { key, value, hint }: Record<'_, V>) -> Entry<'_, V> {
    Entry {
        key,
        amount: value,
        hint,
    }
}
