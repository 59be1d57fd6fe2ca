//! Tallying: adds up the value of each key, on as many threads as help.
//!
//! A line passes two small tables of its thread's own before it reaches the shared one:
//!
//! ```text
//! chunk → repeated lines → rules → frequent keys → outbox → shards
//! ```
//!
//! So the rules run once for a line that repeats, frequent keys need no lock, and every other key
//! is stored once however many threads there are. Where too many short lines repeat for the first
//! table, a larger one takes its place.

mod counter;
pub mod distribution;
mod hash;
mod key_list;
mod local;
mod measure;
mod shared;
mod short_key;
pub mod spill;
mod threads;

pub use key_list::KeyList;
pub use measure::{LineCount, Measure, Value, WeightSum};
pub use shared::{LongKeyMap, Outbox, Tally};
pub use threads::ParallelCount;
