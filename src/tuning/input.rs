//! Sizes and thresholds for reading input.

use std::time::Duration;

/// The most inputs that are read at the same time. Each has its own buffers and zstd window.
pub const MOST_OPEN_INPUTS: usize = 16;
/// Inputs may use one in this many of the file descriptors that the process is allowed. Temporary
/// files and the standard streams need the rest.
pub const DESCRIPTORS_PER_OPEN_INPUT: usize = 8;
/// How long to wait before trying again to open a file that another process holds a lease on.
pub const LEASE_RETRY_INTERVAL: Duration = Duration::from_millis(10);
/// How much of a very long line is copied when the first lines are kept for notes.
pub const LONGEST_KEPT_FIRST_LINE: usize = 1 << 20;

/// How many compressed bytes are read at a time. This is about the largest block that zstd writes.
pub const COMPRESSED_BUFFER_BYTES: usize = 128 << 10;
/// How many bytes of another encoding are read at a time. They and their UTF-8 stay in the cache.
pub const ENCODED_PIECE_BYTES: usize = 32 << 10;
/// How much UTF-8 one call to the decoder may write. The buffer is on the stack, so it is small.
pub const DECODED_PIECE_BYTES: usize = 4 << 10;

/// How many unused bytes come before the lines in a chunk's buffer. The kernel copies from the
/// start of a page. On AMD's Zen, that takes up to four times as long if the destination is 1 to 31
/// bytes past the start of a page, which is where a read would land after a carried half line.
pub const BUFFER_LEAD_BYTES: usize = 64;
/// A full buffer grows by its size divided by this. Doubling would let an endless line take far
/// more memory before it is refused.
pub const BUFFER_GROWTH_DIVISOR: usize = 8;
/// A new buffer holds this many chunks, so that a carried line and a full read fit together.
pub const NEW_BUFFER_CHUNKS: usize = 2;
/// A buffer that a long line has grown past this many chunks is given back.
pub const LARGEST_KEPT_BUFFER_CHUNKS: usize = 4;

/// Lines that average more than this many bytes put at most two line ends in most 64-byte blocks,
/// so the scan for line ends records fewer at a time.
pub const LONG_LINE_BYTES: usize = 32;
/// How many places are added when the list of line ends is full, so that it seldom has to grow. It
/// must be at least 64, which is the most that one block can add.
pub const LINE_ENDS_GROWTH: usize = 1024;

/// The prefilter costs more than it saves if it keeps more than one byte in this many.
pub const PREFILTER_BREAK_EVEN: usize = 5;
/// After a chunk on which the prefilter did not pay, it is next tried this many chunks later.
pub const PREFILTER_RETRY_CHUNKS: u8 = 32;
/// The shortest word that the prefilter searches for. Nearly every line holds any single byte.
pub const PREFILTER_SHORTEST_WORD: usize = 2;

/// The first sleep between reads of a pipe. It is short so that a fast writer cannot fill the pipe.
pub const SHORTEST_PIPE_SLEEP: Duration = Duration::from_micros(50);
/// The longest sleep between reads of a pipe. Each waking finds the caches cold, so this is as
/// long as it can be without anybody noticing.
pub const LONGEST_PIPE_SLEEP: Duration = Duration::from_millis(25);
/// A read that waits longer than this shows that the writer had paused.
pub const WRITER_PAUSE: Duration = Duration::from_millis(3);
/// A writer that sends this much at once has its own buffer, and wakes us too seldom to matter.
pub const BUFFERED_WRITE_BYTES: usize = 4096;
/// The capacity that a busy pipe is given. With less, a fast writer and its reader spend their
/// time waking each other.
pub const WIDE_PIPE_BYTES: usize = 1 << 20;
/// How much must come through a pipe before it is widened. Wide pipes come out of a quota for each
/// user (see pipe(7)), so a short input does not get one.
pub const BYTES_BEFORE_WIDENING: usize = 256 << 10;
