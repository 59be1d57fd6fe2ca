//! What the tests vary, none of which may change a result.
//!
//! [`Tuning`] says which fast paths are on. It also holds the sizes that the tests shrink, so that a
//! few dozen lines fill every cache and start every thread. Any other
//! constant stands beside its use.

mod fast_paths;
mod trial;

pub use fast_paths::{FastPath, FastPaths};
pub use trial::Trial;

/// The allocator keeps a pool of buffers of this size. Were it a power of two, their starts would all
/// compete for the same few places in the processor's cache.
pub const PAGE_BYTES: usize = (16 << 10) + 64;

/// The sizes that are passed to each stage, and the fast paths that it may take.
#[derive(Clone, Copy)]
pub struct Tuning {
    pub fast_paths: FastPaths,

    /// How many bytes are read at a time. A chunk this small stays in the core's cache between
    /// being read and being counted.
    pub chunk_bytes: usize,
    /// How many bytes are read at a time while finding out what an input is. One page is enough to
    /// recognise most inputs.
    pub peek_bytes: usize,
    /// How much of the first input is kept, so that a note can say what its first lines hold.
    pub first_lines_bytes: usize,

    /// After how many lines that did not fit the line template a new one is learnt. Learning is
    /// slow, so a log whose lines vary must do it seldom.
    pub lines_between_templates: usize,

    /// How many keys a thread's small cache holds. More would not stay in the core's own cache.
    pub cache_keys: usize,
    /// The most buckets that the large cache of lines may have. Each measure also sets a size in
    /// bytes, which is what limits it in a real run.
    pub large_cache_buckets: usize,
    /// How many lookups the large cache of lines is judged on. It needs this many to fill up.
    pub large_cache_trial: usize,
    /// The count at which the large cache passes a line on and starts again. It must fit a byte.
    pub large_cache_count: u8,
    /// How many values a key's list holds before it is first searched for repeats. Sorting fewer
    /// would save next to nothing.
    pub values_before_merging: usize,
    /// A tally has two to the power of this many partitions. With more, a thread's pages would not
    /// stay in its cache; with fewer, the table of a partition would not.
    pub partition_bits: u32,
    /// The size of a page of records, or of keys. It must be under 64 KiB.
    pub page_bytes: usize,

    /// The size of the buffer of each sorted run in a temporary file.
    pub run_buffer_bytes: usize,
    /// How many sorted runs are merged at once. Each has a buffer, which is why there is a limit.
    pub runs_per_merge: usize,
    /// How much of `--memory` each thread needs to rank spilled keys, given its buffers for merging.
    pub merging_bytes_per_thread: usize,

    /// How many rows make it worth starting one more thread to rank or draw them.
    pub rows_per_thread: usize,
    /// The fewest rows that are worth sorting on more than one thread.
    pub parallel_sort_rows: usize,
    /// The fewest keys in a branch of a tree that are worth handing to another thread.
    pub branch_keys: usize,
    /// How many rows are drawn together. Their text then stays in the core's cache.
    pub rows_per_batch: usize,
}

impl Tuning {
    /// What every real run uses.
    pub const DEFAULT: Self = Self {
        fast_paths: FastPaths::ALL,
        chunk_bytes: 256 << 10,
        peek_bytes: 4 << 10,
        first_lines_bytes: 4 << 10,
        lines_between_templates: 256,
        cache_keys: 8192,
        large_cache_buckets: usize::MAX,
        large_cache_trial: 200_000,
        large_cache_count: u8::MAX,
        values_before_merging: 512,
        partition_bits: 7,
        page_bytes: PAGE_BYTES,
        run_buffer_bytes: 32 << 10,
        runs_per_merge: 128,
        merging_bytes_per_thread: 24 << 20,
        rows_per_thread: 16_384,
        parallel_sort_rows: 32_768,
        branch_keys: 128,
        rows_per_batch: 2048,
    };

    /// How many lookups a small cache is judged on. Those that filled it are then a minority.
    pub fn cache_trial(&self) -> usize {
        4 * self.cache_keys
    }

    pub fn uses(&self, path: FastPath) -> bool {
        self.fast_paths.contains(path)
    }
}
