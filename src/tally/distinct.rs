//! The second half of `--distinct`: it turns a tally of pairs of key and value into a tally of how
//! many values each key has.

use super::local::SmallCache;
use super::measure::Value;
use super::shared::{Outbox, Tally};
use super::sums::add_keys;
use crate::pipeline::key_of_pair;
use crate::sys::parallel::Threads;
use crate::text::key_list::KeyList;
use crate::tuning::FastPath;

/// How many lines go through one pass before the next pass starts. Their keys stay in the core's
/// first cache, and none is read straight after being written, which would stall the processor.
const LINES_PER_PASS: usize = 256;

/// Each pair adds `one` to its key. `empty_key` is shown in place of a key that is empty.
pub fn count_values<'a, V: Value>(
    pairs: Tally<'a, u64>,
    one: V,
    empty_key: &[u8],
    threads: Threads,
) -> Tally<'a, V> {
    let counts = pairs.sibling();
    let tuning = pairs.budget.tuning;
    let threads = if pairs.has_spilled() {
        threads.most()
    } else {
        threads.for_rows(pairs.len())
    };
    pairs.drain_parts(threads, |shard| {
        let mut keys = KeyList::default();
        let mut cache = SmallCache::new(tuning, FastPath::FrequentKeys);
        let mut outbox = Outbox::default();
        shard.drain(|pair, _| {
            let key = key_of_pair(pair);
            keys.push_bytes(if key.is_empty() { empty_key } else { key }, one);
            if keys.len() == LINES_PER_PASS {
                add_keys(keys.iter(), &mut cache, &mut outbox);
                outbox.deliver(&counts);
                keys.clear();
            }
        });
        add_keys(keys.iter(), &mut cache, &mut outbox);
        cache.drain(&mut |key, value| outbox.push(key, value));
        outbox.deliver(&counts);
    });
    counts
}
