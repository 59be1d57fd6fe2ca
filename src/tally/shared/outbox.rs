//! The keys that a thread has collected for each partition.

use super::page::{Page, make_room};
use super::partitions::Tally;
use crate::sys::cpu::prefetch;
use crate::tally::local::{KEYS_PER_PASS, KeyedLine};
use crate::tally::spill::{room_for_record, write_record};
use crate::tally::value::{Contribution, Value};
use crate::text::scan::PaddedText;

/// How far beyond its end a page is fetched. The processor cannot follow so many pages by itself.
const WRITE_AHEAD_BYTES: usize = 128;

pub struct Outbox(Vec<Page>);

impl Outbox {
    pub fn new<V: Value>(tally: &Tally<'_, V>) -> Self {
        Self(vec![Page::default(); tally.partitions.len()])
    }

    /// Writes a record in the page for the key's partition.
    #[inline(always)]
    pub fn push<V: Value>(
        &mut self,
        key: PaddedText<'_>,
        contribution: &V::Contribution,
        tally: &Tally<'_, V>,
    ) {
        self.write(tally.partition_of(key), key, contribution, tally);
    }

    /// The same for one pass of lines. All are hashed first, so that no hash waits for a write.
    #[inline(never)]
    pub fn push_all<V: Value>(
        &mut self,
        lines: &[KeyedLine<'_, V::Contribution>],
        tally: &Tally<'_, V>,
    ) {
        let mut partitions = [0; KEYS_PER_PASS];
        for (partition, (key, _)) in partitions.iter_mut().zip(lines) {
            *partition = tally.partition_of(*key);
        }
        for (&partition, &(key, line)) in partitions.iter().zip(lines) {
            self.write(partition, key, &Contribution::of(line), tally);
        }
    }

    #[inline(always)]
    fn write<V: Value>(
        &mut self,
        partition: usize,
        key: PaddedText<'_>,
        contribution: &V::Contribution,
        tally: &Tally<'_, V>,
    ) {
        let page = &mut self.0[partition];
        let room = room_for_record::<V::Contribution>(key.len);
        if room > page.records.capacity() - page.records.len() {
            grow_or_hand_over(page, room, partition, tally);
        }
        write_record(key, contribution, &mut page.records);
        page.record_count += 1;
        let ahead = page.records.spare_capacity_mut().get(WRITE_AHEAD_BYTES);
        ahead.inspect(|byte| prefetch(*byte));
    }

    /// Moves every key into the tally.
    pub fn flush<V: Value>(&mut self, tally: &Tally<'_, V>) {
        for (partition, page) in self.0.iter_mut().enumerate() {
            if page.record_count > 0 {
                tally.receive(partition, std::mem::take(page));
            }
        }
    }
}

#[cold]
#[inline(never)]
fn grow_or_hand_over<V: Value>(
    page: &mut Page,
    room: usize,
    partition: usize,
    tally: &Tally<'_, V>,
) {
    let page_bytes = tally.budget.tuning.page_bytes;
    if !make_room(&mut page.records, room, page_bytes) {
        tally.receive(partition, std::mem::take(page));
        page.records.reserve_exact(page_bytes.max(room));
    }
}
