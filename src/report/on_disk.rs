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

/// With fewer, the threads that draw them would mostly be waking each other.
const PAGES_AT_ONCE: usize = 4;

/// A small run of rows.
struct Page {
    run: Run,
    /// The index of the first row after it, and the running sum there.
    end: usize,
    shares: Shares,
}

struct StoredRows<'a, V> {
    file: RunFile<'a>,
    pages: Vec<Page>,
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
        let (mut end, mut shares) = (0, Shares::of(totals.all.weight));
        let mut dropped = Sums::default();
        let take = |key: &[u8], value: V| {
            if selection.top == Some(end) {
                return dropped.count(&value);
            }
            end += 1;
            shares.add(value.weight());
            if writer.push(key, value) {
                let run = writer.finish();
                pages.push(Page { run, end, shares });
            }
        };
        let compare = |a: Record<'_, V>, b: Record<'_, V>| selection.compare(&entry(a), &entry(b));
        let hint = |key: &[u8]| selection.hint(key, 0);
        spill::merge(&ranked_file, runs, hint, compare, take);
        let run = writer.finish();
        pages.push(Page { run, end, shares });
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

impl<V> StoredRows<'_, V> {
    fn page_of(&self, row: usize) -> usize {
        self.pages.partition_point(|page| page.end <= row)
    }
}

/// Ranges of rows must start and end where pages do.
impl<V: Value + Amount> Rows for StoredRows<'_, V> {
    fn len(&self) -> usize {
        self.pages.last().map_or(0, |page| page.end)
    }

    fn batch_end(&self, start: usize) -> usize {
        let last = self.page_of(start) + PAGES_AT_ONCE - 1;
        self.pages.get(last).map_or(self.len(), |page| page.end)
    }

    fn visit(&self, rows: Range<usize>, shares: &mut Shares, visit: &mut dyn FnMut(&Row<'_>)) {
        let mut index = rows.start;
        for page in &self.pages[self.page_of(rows.start)..self.page_of(rows.end)] {
            let mut reader = self.file.reader::<V>(&page.run);
            while reader.advance() {
                let Record { key, value, .. } = reader.record();
                visit(&Row::new(index, key, &value, shares));
                index += 1;
            }
        }
    }

    fn skip(&self, rows: Range<usize>, shares: &mut Shares) {
        *shares = self.pages[self.page_of(rows.end - 1)].shares;
    }
}
