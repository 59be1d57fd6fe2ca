//! Keeps keys on disk when there are more than fit in memory.
//!
//! To *spill* is to move keys from memory to a temporary file, which happens once they pass the
//! [`MemoryBudget`]. Each spill writes a *run*: a sorted list of *records*, each of which is a key
//! and its value. A [`Merge`] later reads several runs back as one sorted list.

mod budget;
mod file;
mod merge;
mod stored;

pub use budget::{LEAST_BUDGET, MemoryBudget};
pub use file::{Record, RunFile, SortedRun};
pub use merge::{Merge, RunOrder, merge_down_to_limit};
pub use stored::Stored;
