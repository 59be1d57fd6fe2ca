//! Ranks a tally that has spilled: as many keys as fit at a time, and then a merge of those.
//!
//! The merge writes nothing, so a full disk is found before any row prints. It runs while other
//! threads draw its rows, and runs again if a format needs another pass over them.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::sync::Mutex;

use super::column::Kind;
use super::rank::{self, Amount, Entry, RowSelection, Totals};
use super::row::{BATCH_ROWS, Batch, Batches, Row, Rows, Shares};
use super::{Printer, Settings};
use crate::failure::Error;
use crate::sys::cpu::fetch_ahead;
use crate::sys::parallel::{Threads, into_inner, lock};
use crate::tally::spill::{self, Merge, Record, RunFile, RunOrder, SortedRun};
use crate::tally::{KeyList, Tally, Value};

/// Each thread also needs buffers for its merge, so it is started only for this much of the budget.
const LEAST_SHARE: usize = if cfg!(test) { 1000 } else { 24 << 20 };

/// The text that is drawn together. A larger block would be mapped afresh for each batch.
const BATCH_BYTES: usize = 60 << 10;

/// The first `len` rows of a merge.
struct StoredRows<'a, V> {
    file: RunFile<'a>,
    runs: Vec<SortedRun>,
    selection: RowSelection,
    len: usize,
    values: PhantomData<V>,
}

impl Printer<'_> {
    pub(super) fn rank_on_disk_and_print<V: Value + Amount>(
        &mut self,
        kind: &Kind,
        tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        let (budget, selection) = (tally.budget, self.settings.selection);
        let Some(file) = budget.spill() else {
            return Ok(budget.check()?);
        };
        let (runs, mut totals) = rank_in_batches(tally, &self.settings, &file);
        let runs = spill::fewer_runs::<V>(&file, runs, &selection);
        let mut len = totals.all.distinct - totals.rest.distinct;
        if let Some(top) = selection.top.filter(|&top| top < len) {
            len = 0;
            Merge::new(&file, &runs, &selection).for_each(|_, value: V| match len < top {
                true => len += 1,
                false => totals.rest.count(&value),
            });
        }
        budget.check()?;

        let rows = StoredRows::<V> {
            file,
            runs,
            selection,
            len,
            values: PhantomData,
        };
        self.print(kind, &rows, totals)?;
        Ok(budget.check()?)
    }
}

/// Writes a run of ranked rows for each batch of keys. The threads share the budget.
fn rank_in_batches<V: Value + Amount>(
    tally: Tally<'_, V>,
    settings: &Settings,
    file: &RunFile<'_>,
) -> (Vec<SortedRun>, Totals) {
    let threads = settings
        .threads
        .most()
        .min(tally.budget.bytes().div_ceil(LEAST_SHARE))
        .max(1);
    let (share, done) = (
        tally.budget.bytes() / threads,
        Mutex::new((Vec::new(), Totals::default())),
    );
    let rank_batch = |batch: &mut KeyList<V>| {
        let entries = batch.iter().map(|(key, value)| (key.text(), value));
        let ranked = rank::rank(entries, batch.len(), &settings.selection, Threads::ONE);
        let mut writer = file.writer();
        for (place, entry) in ranked.shown.iter().enumerate() {
            fetch_ahead(&ranked.shown, place, |entry| entry.key);
            writer.push(entry.key, entry.amount);
        }
        let run = writer.finish();
        let (runs, totals) = &mut *lock(&done);
        runs.push(run);
        totals.merge(ranked.totals);
        batch.clear();
    };
    tally.drain_parts(threads, |part| {
        let mut batch = KeyList::default();
        part.drain(|key, value| {
            batch.push_bytes(key, value);
            // Each list may have room for as much again, and each key will get an entry.
            if 2 * batch.text.len() + 3 * batch.len() * size_of::<Entry<'_, V>>() > share {
                rank_batch(&mut batch);
            }
        });
        rank_batch(&mut batch);
    });
    into_inner(done)
}

impl<V: Amount> RunOrder<V> for RowSelection {
    #[inline(always)]
    fn hint(&self, key: &[u8]) -> u64 {
        self.hint(key, 0)
    }

    #[inline(always)]
    fn compare(&self, a: Record<'_, V>, b: Record<'_, V>) -> Ordering {
        self.compare(&entry(a), &entry(b))
    }
}

#[inline(always)]
fn entry<V>(Record { key, value, hint }: Record<'_, V>) -> Entry<'_, V> {
    Entry {
        key,
        amount: value,
        hint,
    }
}

impl<V: Value + Amount> Rows for StoredRows<'_, V> {
    fn len(&self) -> usize {
        self.len
    }

    fn batches(&self) -> Batches<'_> {
        let (mut merge, mut next) = (Merge::new(&self.file, &self.runs, &self.selection), 0);
        Box::new(std::iter::from_fn(move || {
            let (first, most) = (next, BATCH_ROWS.min(self.len - next));
            let mut rows = KeyList::<V>::default();
            rows.text.reserve(BATCH_BYTES);
            while rows.len() < most
                && rows.text.len() < BATCH_BYTES / 8 * 7
                && merge.visit_next(|key, value| rows.push_bytes(key, value))
            {}
            next += rows.len();
            (next > first).then(|| Box::new((first, rows)) as _)
        }))
    }
}

/// With the index of the first.
impl<V: Value + Amount> Batch for (usize, KeyList<V>) {
    fn visit(&self, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        for (index, (key, value)) in (self.0..).zip(self.1.iter()) {
            visit(&Row::new(index, key.text(), &value, shares));
        }
    }

    fn skip(&self, shares: &mut Shares) {
        for (_, value) in self.1.iter() {
            shares.add(value.weight());
        }
    }
}
