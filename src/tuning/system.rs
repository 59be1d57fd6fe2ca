//! Sizes and thresholds for threads, the allocator and the processor's caches.

use std::time::Duration;

/// The most threads that are ever started. More would only queue for the shared tables.
pub const MOST_THREADS: usize = 256;
/// How much memory must be available before a thread is started. It covers the thread's stack and
/// its first buffers.
pub const THREAD_HEADROOM_BYTES: usize = 8 << 20;
/// How many times a briefly held lock is tried before the thread sleeps on it. The limit keeps a
/// long wait from using up a core.
pub const LOCK_ATTEMPTS: usize = 200;

/// How many lookups ahead memory is prefetched. The processor drops prefetches once it has a couple
/// of dozen under way, so asking for a whole batch at once gains less.
pub const PREFETCH_DISTANCE: usize = 16;

/// The smallest block that is mapped directly. `malloc` would hold on to the blocks that a growing
/// table leaves behind, but for smaller ones a system call costs more than that memory is worth.
#[cfg(target_os = "linux")]
pub const SMALLEST_MAPPED_BLOCK: usize = 64 << 10;

/// The longest single wait for a pipe. A signal may land on another thread and leave this one
/// waiting, so this is how late it can be noticed.
#[cfg(unix)]
pub const PIPE_WAIT: Duration = Duration::from_millis(50);
/// How long to sleep when standard output is full. It is short, because nothing ends it early.
#[cfg(windows)]
pub const PIPE_WAIT: Duration = Duration::from_millis(1);
