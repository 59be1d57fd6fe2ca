//! What the counting threads put their keys into.

use super::spill::MemoryBudget;
use crate::input::Chunk;
use crate::pipeline::WeighedKeys;

/// A tally that all threads share. [`Sums`](super::Sums) keeps one number for each key, and
/// [`ValueTally`](super::distribution::ValueTally) keeps all of each key's values.
pub trait Store: Sized + Sync {
    /// One thread's caches and buffers for adding to the store, so that it seldom takes a lock.
    type Inlet: Send;

    /// How many bytes a thread may spend on merging equal lines before they are weighed.
    const LARGE_CACHE_BYTES: usize;

    fn budget(&self) -> &MemoryBudget;

    fn new_inlet(&self) -> Self::Inlet;

    /// Adds these lines. They may wait in the inlet until it is flushed.
    fn add(&self, inlet: &mut Self::Inlet, lines: &WeighedKeys<'_>);

    /// Adds each line of the chunk as a key that weighs 1, or returns false if it has no quicker way
    /// to do so than `add`.
    fn add_whole_lines(&self, _inlet: &mut Self::Inlet, _chunk: &Chunk) -> bool {
        false
    }

    /// Moves what the inlet's caches have passed on into the store.
    fn deliver(&self, inlet: &mut Self::Inlet);

    /// Moves everything that the inlet holds into the store.
    fn flush(&self, inlet: &mut Self::Inlet);

    /// Brings the inlet's caches back into the core's cache, if so many lookups are worth that.
    fn warm_up(_inlet: &Self::Inlet, _lookups: usize) {}

    /// A copy, for the live view to rank while counting goes on.
    fn snapshot(&self) -> Self;
}
