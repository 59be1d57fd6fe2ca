//! Adds up the value of each key, on as many threads as help.
//!
//! A thread takes each chunk through these steps, which `counter` has from top to bottom:
//!
//! ```text
//! find lines → merge equal lines → make keys → merge frequent keys → hash → add to shards
//!   (input)        (local)         (pipeline)        (local)           (shared)
//! ```
//!
//! The two `local` steps are caches of the thread's own. Thanks to them, a line that repeats is
//! weighed only once, and a frequent key needs no lock. Every other key is stored once in the
//! `shared` shards, however many threads there are.
//!
//! That is the usual `store`, `sums`, in which a `measure` says what a line adds to its key.
//! `distribution` has another store, which keeps every value for `--stats`. `spill` moves keys to
//! temporary files when they outgrow memory.

mod counter;
pub mod distinct;
pub mod distribution;
mod hash;
mod local;
mod measure;
mod saved_row;
mod shared;
mod short_key;
pub mod spill;
mod store;
mod sums;
mod threads;

pub use measure::{LineCount, Measure, Value, WeightSum};
pub use saved_row::{SavedAmount, SavedRow};
pub use shared::{Outbox, Tally};
pub use store::Store;
pub use sums::Sums;
pub use threads::ParallelCount;
