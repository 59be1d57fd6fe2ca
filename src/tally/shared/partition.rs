//! One partition of the tally. Its keys are in its table, in pages that wait for that, or on disk.

use super::page::Page;
use super::table::{Lookup, Table};
use crate::tally::spill::{RecordFile, RecordsOnDisk};
use crate::tally::value::Value;
use crate::tuning::Tuning;

/// What a key takes while it is ranked, besides its text. A tally that fits in `--memory` must
/// leave room for that.
pub const ROW_BYTES: usize = 48;

#[derive(Clone, Default)]
pub struct Partition<V> {
    pub table: Table<V>,
    pub waiting: Waiting,
    pub spilled: RecordsOnDisk,
    /// How much memory the spilled keys took.
    pub spilled_bytes: usize,
    /// How much of the memory budget the partition was last found to take.
    pub charged_bytes: usize,
}

/// The pages that have not been counted yet.
#[derive(Clone, Default)]
pub struct Waiting {
    pub pages: Vec<Vec<u8>>,
    pub bytes: usize,
    pub record_count: usize,
}

impl Waiting {
    pub fn push(&mut self, page: Page) {
        self.bytes += page.records.capacity();
        self.record_count += page.record_count;
        self.pages.push(page.records);
    }
}

impl<V: Value> Partition<V> {
    /// The most keys that it may have in memory. Some that wait may be the same.
    pub fn most_keys(&self) -> usize {
        self.table.len() + self.waiting.record_count
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes() + self.waiting.bytes + self.most_keys() * ROW_BYTES
    }

    pub fn count_waiting(&mut self, tuning: &Tuning) {
        for page in std::mem::take(&mut self.waiting).pages {
            self.table.add_records(&page, tuning);
        }
    }

    /// Takes the spare lookup for its table, unless that has keys already.
    pub fn borrow_lookup(&mut self, spare: &mut Lookup<V>) {
        if self.table.len() == 0 {
            self.table.lookup = std::mem::take(spare);
        }
    }

    /// Writes all that it has in memory to the file, and frees that.
    pub fn spill(&mut self, file: &RecordFile<'_>) {
        self.spilled_bytes += self.bytes();
        let mut writer = file.writer(std::mem::take(&mut self.spilled));
        for (key, value) in std::mem::take(&mut self.table).iter() {
            value.for_each_contribution(|contribution| writer.push(key, contribution));
        }
        for page in std::mem::take(&mut self.waiting).pages {
            writer.push_records(&page);
        }
        self.spilled = writer.finish();
    }
}
