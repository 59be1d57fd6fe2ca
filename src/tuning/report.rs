//! Sizes and thresholds for ranking and drawing rows, and for keys in temporary files.

/// How many candidates for `-n` are collected beyond twice its value, before the losers are
/// dropped. Without these, a tiny `-n` would drop losers after almost every key.
pub const SPARE_CANDIDATES: usize = 64;

/// The fewest keys that are sorted by copies of their bytes. Fewer take so few comparisons that
/// copying does not pay.
pub const FEWEST_PREFIX_SORT_KEYS: usize = 8;

/// How many times keys that tie are sorted again by their next eight bytes. Keys that still tie are
/// compared whole, which limits the recursion on keys that differ only in trailing NULs.
pub const MOST_PREFIX_SORT_ROUNDS: usize = 16;

/// Into how many jobs per thread the short runs of tied rows are grouped. With this many, the
/// threads finish together, and still seldom take the lock on the list of jobs.
pub const SORT_JOBS_PER_THREAD: usize = 64;

/// A branch of a tree goes to another thread only if this many like it would fit in one thread's
/// share of the keys. Larger branches could not be shared out evenly.
pub const BRANCHES_PER_THREAD: usize = 4;

/// The most keys under a row of a tree that are prefetched. This is about what a core's cache
/// holds, so more would be evicted before they were used.
pub const MOST_PREFETCHED_KEYS: usize = 4096;

/// The room for the keys of one batch of rows that is read from disk. The allocator would map a
/// larger block afresh for each batch.
pub const BATCH_KEY_BYTES: usize = 60 << 10;

/// A batch with this many bytes of keys takes no more, so its last key seldom outgrows the room.
pub const FULL_BATCH_KEY_BYTES: usize = BATCH_KEY_BYTES / 8 * 7;

/// The numbers of most rows of a table fit in this many bytes, so they are copied out in one piece.
pub const USUAL_NUMBERS_BYTES: usize = 48;

/// The least value of `--memory`, which leaves the keys some room beside the threads' buffers.
pub const LEAST_BUDGET: usize = 16 << 20;

/// A tally up to this size is taken to fit the default budget. This spares small runs from asking
/// the system how much memory they may use.
pub const ALWAYS_AFFORDABLE_BYTES: usize = LEAST_BUDGET / 4;

/// How many quarters of the budget the keys may take. The rest is for the threads' buffers, for
/// decoders, and for tables while they grow.
pub const BUDGET_QUARTERS_FOR_KEYS: usize = 3;
