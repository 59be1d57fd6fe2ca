//! The keys that a thread has collected for each partition.

use super::page::{Page, make_room};
use super::partitions::Tally;
use crate::sys::cpu::prefetch;
use crate::tally::spill::{room_for_record, write_record};
use crate::tally::value::Value;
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
        let partition = tally.partition_of(key);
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
