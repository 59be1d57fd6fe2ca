//! Adds up the value of each key, on as many threads as help.
//!
//! A thread takes each chunk through these steps, which `counter` has from top to bottom:
//!
//! ```text
//! find lines → merge equal lines → make keys → merge frequent keys → partition → count
//!   (input)        (local)         (pipeline)        (local)           (shared)
//! ```
//!
//! The two `local` steps are caches of the thread's own. Thanks to them, a line that repeats is
//! weighed only once, and a frequent key needs no lock. Every other key goes to one of the `shared`
//! partitions, however many threads there are.
//!
//! A `measure` says what a line adds to its key's `value`. That is usually a sum, but `distribution`
//! keeps every number for `--stats`. `spill` moves keys to temporary files when they outgrow memory.

mod counter;
pub mod distinct;
pub mod distribution;
mod hash;
mod inlet;
mod local;
mod measure;
mod rate;
mod saved_row;
mod shared;
mod short_key;
pub mod spill;
mod threads;
mod value;

pub use measure::{LineCount, Measure, WeightSum};
pub use rate::{PassedLines, Rate};
pub use saved_row::{SavedAmount, SavedRow};
pub use shared::{Outbox, Tally};
pub use threads::ParallelCount;
pub use value::Sum;
