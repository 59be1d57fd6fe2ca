//! Defines the time order of `--every`, for keys that start with the label of a bucket.
//!
//! Labels with a year come first, then those without one, and then bare times of day.

use std::cmp::Ordering;

use super::amount::{Amount, Entry};
use super::selection::RowSelection;
use super::sort::Sorter;
use crate::pipeline::PART_END;
use crate::time::{Stamp, Zone};

/// Returns an integer that sorts as the key's bucket does, though buckets in one microsecond tie.
pub fn hint(key: &[u8], zone: Option<&Zone>) -> u64 {
    Stamp::parse_label(label_of(key)).map_or(u64::MAX, |bucket| {
        // Ten thousand years have fewer than 2^59 microseconds.
        (bucket.largest as u64) << 60 | (place_of(bucket, zone) / 1000) as u64
    })
}

/// Compares the buckets of two entries, whose hints must come from [`hint`].
pub fn compare<A>(a: &Entry<'_, A>, b: &Entry<'_, A>, zone: Option<&Zone>) -> Ordering {
    a.hint.cmp(&b.hint).then_with(|| {
        let [a, b] = [a.key, b.key].map(label_of);
        if a == b {
            return Ordering::Equal;
        }
        let place = |label| Stamp::parse_label(label).map(|bucket| place_of(bucket, zone));
        place(a).cmp(&place(b)).then_with(|| a.cmp(b))
    })
}

/// Puts entries in rising time order. Those of one bucket are then sorted with no look at its label.
pub fn sort<A: Amount>(entries: &mut [Entry<'_, A>], selection: RowSelection, sorter: Sorter) {
    sorter.by(entries, &|a, b| a.hint.cmp(&b.hint));
    let rising = RowSelection {
        reverse: false,
        ..selection
    };
    sorter.for_each_tie(
        entries,
        |a, b| a.hint == b.hint,
        |sorter, tied| {
            let label = label_of(tied[0].key);
            if tied.iter().all(|entry| label_of(entry.key) == label) {
                sorter.by_weight(tied);
            } else {
                sorter.by(tied, &|a, b| rising.compare(a, b));
            }
        },
    );
}

fn place_of(bucket: Stamp, zone: Option<&Zone>) -> i128 {
    let start = zone.and_then(|zone| zone.true_start(bucket));
    start.unwrap_or(bucket).place_in_time()
}

fn label_of(key: &[u8]) -> &[u8] {
    &key[..memchr::memchr2(b' ', PART_END, key).unwrap_or(key.len())]
}
