//! The keys of one range of hashes: those in its table, and those that it has spilled.

use super::table::Table;
use crate::sys::cpu::fetch_ahead;
use crate::tally::Value;
use crate::tally::keys::hash;
use crate::tally::spill::{self, Merge, Record, RunFile, RunOrder, SortedRun};

#[derive(Clone, Default)]
pub struct Shard<V> {
    pub table: Table<V>,
    pub bytes: usize,
    /// What the table held each time it was spilled, in the order of the keys' hashes.
    runs: Vec<SortedRun>,
    pub spilled_total: V,
}

impl<V: Value> Shard<V> {
    pub fn spill(&mut self, file: &RunFile<'_>) {
        let (mut table, mut writer) = (std::mem::take(&mut self.table), file.writer());
        let mut records = Vec::with_capacity(table.len());
        records.extend(table.take_entries().map(|(key, value)| Record {
            key,
            value,
            hint: hash(key),
        }));
        records.sort_unstable_by(|a, b| ByHash.compare(*a, *b));
        for (place, &Record { key, value, .. }) in records.iter().enumerate() {
            fetch_ahead(&records, place, |record| record.key);
            writer.push(key, value);
            self.spilled_total += value;
        }
        self.runs.push(writer.finish());
    }
}

/// A shard that is to be drained. If there is a file, all its keys are there.
pub struct Part<'a, V> {
    pub(super) shard: Shard<V>,
    pub(super) file: Option<&'a RunFile<'a>>,
}

impl<V: Value> Part<'_, V> {
    pub fn drain(mut self, mut visit: impl FnMut(&[u8], V)) {
        let Some(file) = self.file else {
            return self
                .shard
                .table
                .take_entries()
                .for_each(|(key, value)| visit(key, value));
        };
        let (mut last, mut sum) = (Vec::new(), None);
        let add = |key: &[u8], value: V| match &mut sum {
            Some(sum) if last == key => *sum += value,
            _ => {
                sum.replace(value).inspect(|&sum| visit(&last, sum));
                key.clone_into(&mut last);
            }
        };
        let runs = spill::fewer_runs::<V>(file, self.shard.runs, &ByHash);
        Merge::new(file, &runs, &ByHash).for_each(add);
        sum.inspect(|&sum| visit(&last, sum));
    }
}

/// Any order would bring equal keys together, and this one seldom needs their text.
struct ByHash;

impl<V> RunOrder<V> for ByHash {
    #[inline(always)]
    fn hint(&self, key: &[u8]) -> u64 {
        hash(key)
    }

    #[inline(always)]
    fn compare(&self, a: Record<'_, V>, b: Record<'_, V>) -> std::cmp::Ordering {
        a.hint.cmp(&b.hint).then_with(|| a.key.cmp(b.key))
    }
}
