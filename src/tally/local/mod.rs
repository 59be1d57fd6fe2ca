//! A thread's own caches, which stand in front of the shared tally.
//!
//! A cache adds up the values of the keys that it has room for, and passes the others on. Whatever
//! it holds is passed on at the end, so it changes only how much work is done, never a result.

mod index;
mod large_cache;
mod long_keys;
mod pass_on;
mod short_keys;
mod small_cache;

pub use large_cache::LargeCache;
pub use pass_on::{KEYS_PER_PASS, KeyedLine, KeyedLines, PassOn};
pub use small_cache::SmallCache;

/// Under a smaller memory budget than this, threads do without the large cache of lines, and keep
/// few long keys.
pub const BUDGET_FOR_LARGE_CACHES: usize = 1 << 30;
