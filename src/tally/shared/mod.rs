//! The tally that all threads share.
//!
//! Keys are divided by their hash among a few shards, each of which is a pair of `FxHashMap`s behind
//! a lock. A thread collects keys in its [`Outbox`], and delivers them to one shard at a time.

mod maps;
mod outbox;
mod shard;
mod shards;

pub use maps::LongKeyMap;
pub use outbox::Outbox;
pub use shards::Tally;
