//! The tally that all threads share.
//!
//! Keys are divided by their hash among *partitions*, each of which has a lock and a table. A thread
//! writes each key into its [`Outbox`]'s *page* for that partition, and hands the page over when it
//! is full. So the lookups in a table come hundreds at a time, and find it in the core's cache.
//!
//! Where keys repeat, a page is counted as it arrives. Where they do not, that would gain nothing, so
//! the pages wait until the end, or go to disk as they are. `partitions` chooses between the two.

mod drain;
mod outbox;
mod page;
mod partition;
mod partitions;
mod table;

pub use outbox::Outbox;
pub use partitions::Tally;
