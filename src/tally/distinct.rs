//! The second half of `--distinct`: it turns a tally of pairs of key and value into a tally of how
//! many values each key has.

use super::inlet::Inlet;
use super::shared::Tally;
use super::value::Sum;
use crate::pipeline::key_of_pair;
use crate::sys::parallel::Threads;
use crate::text::key_list::KeyList;

/// How many lines go through one pass before the next pass starts. Their keys stay in the core's
/// first cache, and none is read straight after being written, which would stall the processor.
const LINES_PER_PASS: usize = 256;

/// Each pair adds `one` to its key.
pub fn count_values<'a, V: Sum>(pairs: Tally<'a, u64>, one: V, threads: Threads) -> Tally<'a, V> {
    let counts = pairs.sibling();
    pairs.drain(threads, |pairs| {
        let mut keys = KeyList::default();
        let mut inlet = Inlet::new(&counts, false);
        let mut add_all = |keys: &mut KeyList<V>| {
            keys.pad();
            inlet.add(keys.iter(), &counts);
            keys.clear();
        };
        pairs.for_each(&mut |pair, _| {
            keys.push_bytes(key_of_pair(pair), one);
            if keys.len() == LINES_PER_PASS {
                add_all(&mut keys);
            }
        });
        add_all(&mut keys);
        inlet.flush(&counts);
    });
    counts
}
