//! Sizes and thresholds for the tally.

/// How many shards the keys are divided among. With this many, two threads seldom want the same
/// one, and only a small part of the keys is sorted at a time when they spill.
pub const SHARDS: usize = 16;

/// What a key takes while it is ranked, besides its text. A tally that fits in `--memory` must
/// leave room for that.
pub const ROW_BYTES: usize = 48;

/// How many long keys are looked up before any is compared. The text of the first has arrived from
/// memory by the time the last is found, and has not been pushed out of the cache again.
pub const LOOKUPS_PER_PASS: usize = 64;

/// How many other keys a long key may be compared with in one lookup, before its shard moves to a
/// secret hash. By chance, even two are rare.
pub const MOST_FALSE_MATCHES: usize = 4;

/// In how many sweeps the keys of one map are copied to another. Each sweep then adds less than the
/// eighth of a map that is always kept free.
pub const SWEEPS: usize = 16;

/// How many lines are looked up in a cache before those that it passed on are counted. They are
/// copied, so this bounds a thread's memory.
pub const LINES_PER_CACHE_PASS: usize = 2048;

/// How many chunks of input earn one more thread. A small input is counted before a second thread
/// could start.
pub const CHUNKS_PER_THREAD: u64 = 2;

/// How many bytes of long keys a thread's small cache holds. More would not stay in the core's cache.
pub const CACHE_TEXT_BYTES: usize = 256 << 10;

/// The same for the cache in front of the shards, if the memory budget is large. It is enough for
/// the names of a large program's types or functions.
pub const ROOMY_CACHE_TEXT_BYTES: usize = 4 << 20;

/// How many times more long keys that cache holds. With more, its index would be too crowded.
pub const ROOMY_CACHE_KEYS_FACTOR: usize = 3;

/// Lines that are longer than this on average are not looked up in a cache, which could hold only a
/// few of them, and would copy the rest.
pub const LONGEST_CACHED_LINE: usize = 4 << 10;

/// A small cache is judged after this many lookups for each key that it can hold, so that the
/// lookups which filled it are a minority.
pub const TRIAL_LOOKUPS_PER_KEY: usize = 4;

/// The most slots that a lookup in a small cache looks at. Keys that were made to collide therefore
/// cost little there, and go on to the shards, which have their own defence.
pub const LONGEST_PROBE: usize = 8;

/// The size of a thread's large cache of lines. It holds about 300,000 short lines.
pub const LARGE_CACHE_BYTES: usize = 8 << 20;

/// The same under `--stats`, whose tally holds every distinct value a second time.
pub const LARGE_CACHE_BYTES_FOR_STATS: usize = 4 << 20;

/// Under a smaller memory budget than this, threads do without the large cache of lines, and keep
/// few long keys.
pub const BUDGET_FOR_LARGE_CACHE: usize = 1 << 30;
