//! Ranks a tally that has spilled: as many keys as fit at a time, and then a merge of those.
//!
//! The rows go to a file too. Formats pass over them more than once, and a full disk must be
//! found before any of them prints.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Mutex;

use super::column::Kind;
use super::rank::{self, Amount, Entry, Sums, Totals};
use super::row::{Row, Rows, Shares};
use super::{Printer, Settings};
use crate::base::cpu::fetch_ahead;
use crate::base::failure::Error;
use crate::base::parallel::{Threads, into_inner, lock};
use crate::spill::{self, Record, Run, RunFile};
use crate::tally::{KeyList, Tally, Value};

/// Each thread also needs buffers for its merge, so it is started only for this much of the budget.
const LEAST_SHARE: usize = if cfg!(test) { 1000 } else { 24 << 20 };

struct StoredRows<'a, V> {
    file: RunFile<'a>,
    /// The rows in small runs, each with the index of the first row after it.
    pages: Vec<(Run, usize)>,
    values: PhantomData<V>,
}

impl Printer<'_> {
    pub(super) fn rank_on_disk_and_print<V: Value + Amount>(
        &mut self,
        kind: &Kind,
        tally: Tally<'_, V>,
    ) -> Result<(), Error> {
        let (budget, settings, selection) =
            (tally.budget, &self.settings, &self.settings.selection);
        let Some((ranked_file, file)) = budget.spill().zip(budget.spill()) else {
            return Ok(budget.check()?);
        };
        let (runs, mut totals) = rank_in_batches(tally, settings, &ranked_file);

        let (mut pages, mut writer) = (Vec::new(), file.writer());
        let (mut shown, mut dropped) = (0, Sums::default());
        let compare = |a: Record<'_, V>, b: Record<'_, V>| selection.compare(&entry(a), &entry(b));
        let take = |key: &[u8], value: V| {
            if selection.top == Some(shown) {
                return dropped.count(&value);
            }
            shown += 1;
            if writer.push(key, value) {
                pages.push((writer.finish(), shown));
            }
        };
        spill::merge(
            &ranked_file,
            runs,
            |key| selection.hint(key, 0),
            compare,
            take,
        );
        pages.push((writer.finish(), shown));
        drop(ranked_file);
        budget.check()?;

        totals.rest = totals.rest + dropped;
        let rows = StoredRows::<V> {
            file,
            pages,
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
) -> (Vec<Run>, Totals) {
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
            batch.push(key, value);
            // Each list may have room for as much again, and each key will get an entry.
            if 2 * batch.text.len() + 3 * batch.len() * size_of::<Entry<'_, V>>() > share {
                rank_batch(&mut batch);
            }
        });
        rank_batch(&mut batch);
    });
    into_inner(done)
}

#[inline(always)]
fn entry<V>(Record { key, value, hint }: Record<'_, V>) -> Entry<'_, V> {
    Entry {
        key,
        amount: value,
        hint,
    }
}

impl<V: Value + Amount> StoredRows<'_, V> {
    fn page_of(&self, row: usize) -> usize {
        self.pages.partition_point(|&(_, end)| end <= row)
    }

    /// `rows` must start and end where pages do.
    fn for_each(&self, rows: Range<usize>, mut visit: impl FnMut(usize, Record<'_, V>)) {
        let mut index = rows.start;
        for (page, _) in &self.pages[self.page_of(rows.start)..self.page_of(rows.end)] {
            let mut reader = self.file.reader(page);
            while reader.advance() {
                visit(index, reader.record());
                index += 1;
            }
        }
    }
}

impl<V: Value + Amount> Rows for StoredRows<'_, V> {
    fn len(&self) -> usize {
        self.pages.last().map_or(0, |&(_, end)| end)
    }

    fn batch_end(&self, start: usize) -> usize {
        self.pages[self.page_of(start)].1
    }

    fn visit(&self, rows: Range<usize>, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        self.for_each(rows, |index, record| {
            visit(&Row::new(index, record.key, &record.value, shares))
        });
    }

    fn skip(&self, rows: Range<usize>, shares: &mut Shares) {
        self.for_each(rows, |_, record| {
            shares.add(record.value.weight());
        });
    }
}
