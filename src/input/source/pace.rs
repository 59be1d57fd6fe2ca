//! Reads a pipe at the least cost to the program that writes it.
//!
//! A reader that waits on the pipe is woken by every write, at the writer's expense. A reader that
//! sleeps on a timer lets the writes pile up for free, as long as they fit. So the sleeps start
//! short, and grow only until the pipe is two thirds full after each.

use std::fs::File;
use std::time::{Duration, Instant};

use crate::sys::os;

/// The first sleep between reads of a pipe. It is short so that a fast writer cannot fill the pipe.
const SHORTEST_PIPE_SLEEP: Duration = Duration::from_micros(50);
/// The longest sleep between reads of a pipe. Each waking finds the caches cold, so this is as
/// long as it can be without anybody noticing.
const LONGEST_PIPE_SLEEP: Duration = Duration::from_millis(25);
/// A read that waits longer than this shows that the writer had paused.
const WRITER_PAUSE: Duration = Duration::from_millis(3);
/// A writer that sends this much at once has its own buffer, and wakes us too seldom to matter.
const BUFFERED_WRITE_BYTES: usize = 4096;
/// The capacity that a busy pipe is given. With less, a fast writer and its reader spend their
/// time waking each other.
const WIDE_PIPE_BYTES: usize = 1 << 20;
/// How much must come through a pipe before it is widened. Wide pipes come out of a quota for each
/// user (see pipe(7)), so a short input does not get one.
const BYTES_BEFORE_WIDENING: usize = 256 << 10;

/// Chooses how long to sleep before each read of one pipe, and when to widen that pipe.
pub struct PipePacer {
    capacity: usize,
    /// How many more bytes must come before the pipe is widened. `None` if that will not be tried.
    bytes_until_widening: Option<usize>,
    /// How long to sleep after emptying the pipe.
    sleep: Duration,
    /// How many bytes have been read since the pipe was last empty.
    backlog: usize,
    /// Whether the last read emptied the pipe.
    is_drained: bool,
    read_started: Instant,
    /// Whether most of the time is spent waiting for the writer.
    pub is_writer_slow: bool,
}

impl PipePacer {
    /// Returns `None` if the pipe's capacity is unknown, since any sleep might then stall the writer.
    pub fn for_pipe(pipe: &File) -> Option<Self> {
        Some(Self::new(os::pipe_capacity(pipe)?))
    }

    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            bytes_until_widening: (capacity < WIDE_PIPE_BYTES).then_some(BYTES_BEFORE_WIDENING),
            sleep: Duration::ZERO,
            backlog: 0,
            is_drained: false,
            read_started: Instant::now(),
            is_writer_slow: false,
        }
    }

    pub fn before_read(&mut self) {
        if self.is_drained && !self.sleep.is_zero() {
            std::thread::sleep(self.sleep);
        }
        self.read_started = Instant::now();
    }

    /// Takes account of a read that asked for `requested` bytes and got `len`.
    pub fn after_read(&mut self, pipe: &File, len: usize, requested: usize) {
        self.bytes_until_widening = self
            .bytes_until_widening
            .map(|bytes| bytes.saturating_sub(len));
        let is_busy = self.backlog + len >= self.capacity / 8;
        if self.bytes_until_widening == Some(0) && is_busy {
            os::widen_pipe(pipe, WIDE_PIPE_BYTES);
            self.capacity = os::pipe_capacity(pipe).unwrap_or(self.capacity);
            self.bytes_until_widening = None;
        }
        self.adapt(len, requested, self.read_started.elapsed());
    }

    /// Chooses the next sleep. `waited` is how long the read took.
    fn adapt(&mut self, len: usize, requested: usize, waited: Duration) {
        self.backlog += len;
        self.is_drained = len < requested;
        if !self.is_drained {
            // A writer that stays a whole pipe ahead of us is no longer slow.
            self.is_writer_slow &= self.backlog < self.capacity;
            return;
        }
        let backlog = std::mem::take(&mut self.backlog);
        // A writer that has paused may be about to send a burst, which a sleep would hold up.
        let has_paused = waited > WRITER_PAUSE;
        let is_large = backlog >= BUFFERED_WRITE_BYTES;
        let writes_whole_buffers = self.sleep.is_zero() && is_large;
        let was_nearly_full = backlog >= self.capacity / 8 * 7;
        self.sleep = if has_paused || writes_whole_buffers || was_nearly_full {
            Duration::ZERO
        } else {
            // Aim for a pipe that is two thirds full, but at most double the sleep.
            let growth = (self.capacity as f32 / 1.5 / backlog as f32).min(2.0);
            self.sleep
                .mul_f32(growth)
                .clamp(SHORTEST_PIPE_SLEEP, LONGEST_PIPE_SLEEP)
        };
        self.is_writer_slow = self.sleep > 2 * SHORTEST_PIPE_SLEEP || (has_paused && !is_large);
    }
}

#[test]
fn sleeps_grow_behind_a_slow_writer_and_never_let_a_fast_one_fill_the_pipe() {
    for capacity in [8 << 10, 64 << 10, WIDE_PIPE_BYTES] {
        let mut pacer = PipePacer::new(capacity);
        // Follows a writer of `rate` bytes a microsecond, and returns what it adds in one sleep.
        let follow = |pacer: &mut PipePacer, rate: usize| {
            let mut backlog = 0;
            for _ in 0..50 {
                backlog = 14 + rate * pacer.sleep.as_micros() as usize;
                pacer.adapt(backlog.min(capacity), usize::MAX, Duration::ZERO);
            }
            backlog
        };
        follow(&mut pacer, 0);
        assert_eq!(pacer.sleep, LONGEST_PIPE_SLEEP);
        assert!(
            (capacity / 2..capacity / 4 * 3).contains(&follow(&mut pacer, 40)),
            "{capacity}"
        );
        pacer.adapt(capacity, usize::MAX, Duration::ZERO);
        assert_eq!(pacer.sleep, Duration::ZERO);
        follow(&mut pacer, 0);
        assert!(pacer.is_writer_slow);
        pacer.adapt(capacity, capacity, Duration::ZERO);
        assert!(!pacer.is_writer_slow);
        follow(&mut pacer, 0);
        pacer.adapt(14, usize::MAX, Duration::from_secs(1));
        assert_eq!(pacer.sleep, Duration::ZERO);
    }
}
