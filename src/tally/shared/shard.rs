//! One shard of the tally: the keys in its maps, and those that it has spilled to a temporary file.

use std::cmp::Ordering;

use super::maps::KeyMaps;
use crate::sys::cpu::prefetch_later_key;
use crate::tally::hash::hash_text;
use crate::tally::measure::Value;
use crate::tally::spill::{self, Merge, Record, RunFile, RunOrder, SortedRun};

use crate::tuning::tally::SWEEPS;

#[derive(Clone, Default)]
pub struct Shard<V> {
    pub maps: KeyMaps<V>,
    /// How much of the memory budget this shard was last found to take.
    pub bytes: usize,
    /// What the maps held each time that they were spilled.
    runs: Vec<SortedRun>,
    pub spilled_total: V,
}

impl<V: Value> Shard<V> {
    /// Writes the keys to the file as one sorted run, and frees their memory.
    pub fn spill(&mut self, file: &RunFile<'_>) {
        let mut maps = std::mem::take(&mut self.maps);
        let mut records = Vec::with_capacity(maps.len());
        records.extend(maps.take_entries().map(|(key, value)| Record {
            key,
            value,
            hint: hash_text(key),
        }));
        records.sort_unstable_by(|a, b| ByHash.compare(*a, *b));

        let mut writer = file.writer();
        for (place, &Record { key, value, .. }) in records.iter().enumerate() {
            prefetch_later_key(&records, place, |record| record.key);
            writer.push(key, value);
            self.spilled_total += value;
        }
        self.runs.push(writer.finish());
    }

    /// If there is a file, all the shard's keys must have been spilled to it.
    pub fn finish<'a>(self, file: Option<&'a RunFile<'a>>) -> FinishedShard<'a, V> {
        FinishedShard { shard: self, file }
    }
}

/// A shard that will get no more keys, and is ready to be read.
pub struct FinishedShard<'a, V> {
    shard: Shard<V>,
    file: Option<&'a RunFile<'a>>,
}

impl<V: Value> FinishedShard<'_, V> {
    /// Visits each key once, with its whole value.
    pub fn drain(mut self, mut visit: impl FnMut(&[u8], V)) {
        let Some(file) = self.file else {
            let long_count = self.shard.maps.long_key_count();
            let mut entries = self.shard.maps.take_entries();
            for (key, value) in entries.by_ref().take(long_count) {
                visit(key, value);
            }
            // Short keys come in the order of their hashes. If the visitor put them into another
            // map in that order, one end of it would be crowded, so they go in sweeps.
            let entries: Vec<_> = entries.collect();
            let sweeps = (0..SWEEPS).flat_map(|first| entries.iter().skip(first).step_by(SWEEPS));
            return sweeps.for_each(|&(key, value)| visit(key, value));
        };
        // A key may be in several runs. Merging them brings its values together.
        let runs = spill::merge_down_to_limit::<V>(file, self.shard.runs, &ByHash);
        let mut current_key = Vec::new();
        let mut current_sum = None;
        Merge::new(file, &runs, &ByHash).for_each(|key, value: V| match &mut current_sum {
            Some(sum) if current_key == key => *sum += value,
            _ => {
                if let Some(sum) = current_sum.replace(value) {
                    visit(&current_key, sum);
                }
                key.clone_into(&mut current_key);
            }
        });
        if let Some(sum) = current_sum {
            visit(&current_key, sum);
        }
    }
}

/// The order of spilled keys. Any order would bring equal keys together, and this one seldom needs
/// to read their text.
struct ByHash;

impl<V> RunOrder<V> for ByHash {
    #[inline]
    fn hint(&self, key: &[u8]) -> u64 {
        hash_text(key)
    }

    #[inline]
    fn compare(&self, a: Record<'_, V>, b: Record<'_, V>) -> Ordering {
        a.hint.cmp(&b.hint).then_with(|| a.key.cmp(b.key))
    }
}
