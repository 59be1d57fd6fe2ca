//! Keeps keys on disk when there are more than fit in memory.
//!
//! To *spill* is to move keys from memory to a temporary file, which happens once they pass the
//! [`MemoryBudget`]. Each partition writes its *records* as they are, and counts them when it reads
//! them back. To be ranked, they are written again in sorted *runs*, which a [`Merge`] reads as one list.

mod budget;
mod file;
mod merge;
mod stored;

pub use budget::{LEAST_BUDGET, MemoryBudget};
pub use file::{Record, RecordFile, RecordsOnDisk};
pub use merge::{Merge, RunOrder, merge_down_to_limit};
pub use stored::{Stored, read_key, records_in, room_for_record, write_record};
