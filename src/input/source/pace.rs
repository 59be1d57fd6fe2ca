//! Reads a pipe at the least cost to the program that writes it.
//!
//! A reader that waits on the pipe is woken by every write, at the writer's expense. One that
//! sleeps on a timer lets the writes pile up for free, as long as they fit. So naps start short,
//! and grow only until the pipe is two thirds full after each.

use std::fs::File;
use std::time::{Duration, Instant};

use crate::sys::os;

const SHORTEST_NAP: Duration = Duration::from_micros(50);
/// Each waking finds the caches cold, so naps are as long as nobody would notice.
const LONGEST_NAP: Duration = Duration::from_millis(25);
const PAUSE: Duration = Duration::from_millis(3);
/// With less, a fast writer and its reader spend their time waking each other.
const WIDE: usize = 1 << 20;
/// Wide pipes come out of a quota for each user (pipe(7)), so only a long input gets one.
const LONG_INPUT: usize = 256 << 10;

pub struct Pace {
    capacity: usize,
    /// How many more bytes earn a wider pipe; none once that has been tried.
    until_wide: Option<usize>,
    nap: Duration,
    /// The bytes read since the pipe was last empty, and whether it is empty now.
    backlog: usize,
    is_drained: bool,
    awake_since: Instant,
    /// Whether most of the time goes in waiting for the writer.
    pub is_slow: bool,
}

impl Pace {
    /// None unless it is known how much `pipe` holds.
    pub fn of(pipe: &File) -> Option<Self> {
        Some(Self::new(os::pipe_capacity(pipe)?))
    }

    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            until_wide: (capacity < WIDE).then_some(LONG_INPUT),
            nap: Duration::ZERO,
            backlog: 0,
            is_drained: false,
            awake_since: Instant::now(),
            is_slow: false,
        }
    }

    pub fn before_read(&mut self) {
        if self.is_drained && !self.nap.is_zero() {
            std::thread::sleep(self.nap);
        }
        self.awake_since = Instant::now();
    }

    /// `len` bytes came, where there was `room` for more.
    pub fn after_read(&mut self, pipe: &File, len: usize, room: usize) {
        self.until_wide = self.until_wide.map(|bytes| bytes.saturating_sub(len));
        if self.until_wide == Some(0) && self.backlog + len >= self.capacity / 8 {
            os::widen_pipe(pipe, WIDE);
            (self.capacity, self.until_wide) =
                (os::pipe_capacity(pipe).unwrap_or(self.capacity), None);
        }
        self.adapt(len, room, self.awake_since.elapsed());
    }

    fn adapt(&mut self, len: usize, room: usize, waited: Duration) {
        (self.backlog, self.is_drained) = (self.backlog + len, len < room);
        if !self.is_drained {
            // A writer that keeps ahead of us is slow no longer.
            self.is_slow &= self.backlog < self.capacity;
            return;
        }
        let backlog = std::mem::take(&mut self.backlog);
        // A writer that has paused may be about to burst. And one that fills whole pages wakes us
        // too rarely to notice.
        let is_eager = waited > PAUSE || (self.nap.is_zero() && backlog >= 4096);
        self.nap = if is_eager || backlog >= self.capacity / 8 * 7 {
            Duration::ZERO
        } else {
            let room_to_grow = self.capacity as f32 / 1.5 / backlog as f32;
            self.nap
                .mul_f32(room_to_grow.min(2.0))
                .clamp(SHORTEST_NAP, LONGEST_NAP)
        };
        self.is_slow = self.nap > 2 * SHORTEST_NAP || (waited > PAUSE && backlog < 4096);
    }
}

#[test]
fn naps_grow_behind_a_slow_writer_and_never_let_a_fast_one_fill_the_pipe() {
    for capacity in [8 << 10, 64 << 10, WIDE] {
        let mut pace = Pace::new(capacity);
        // What a writer of so many bytes a microsecond adds during our last nap.
        let follow = |pace: &mut Pace, rate: usize| {
            let mut backlog = 0;
            for _ in 0..50 {
                backlog = 14 + rate * pace.nap.as_micros() as usize;
                pace.adapt(backlog.min(capacity), usize::MAX, Duration::ZERO);
            }
            backlog
        };
        follow(&mut pace, 0);
        assert_eq!(pace.nap, LONGEST_NAP);
        assert!(
            (capacity / 2..capacity / 4 * 3).contains(&follow(&mut pace, 40)),
            "{capacity}"
        );
        pace.adapt(capacity, usize::MAX, Duration::ZERO);
        assert_eq!(pace.nap, Duration::ZERO);
        follow(&mut pace, 0);
        assert!(pace.is_slow);
        pace.adapt(capacity, capacity, Duration::ZERO);
        assert!(!pace.is_slow);
        follow(&mut pace, 0);
        pace.adapt(14, usize::MAX, Duration::from_secs(1));
        assert_eq!(pace.nap, Duration::ZERO);
    }
}
