//! A thread's own caches, which stand in front of the shared tally.
//!
//! A cache adds up the values of the keys that it has room for, and passes the others on. Whatever
//! it holds is passed on at the end, so it changes only how much work is done, never a result.

mod index;
mod key_ids;
mod large_cache;
mod long_keys;
mod short_keys;
mod small_cache;

pub use key_ids::KeyIds;
pub use large_cache::LargeCache;
pub use small_cache::SmallCache;
