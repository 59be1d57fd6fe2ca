//! A second try at repeated lines, for logs that have too many for a thread's small table.
//!
//! A name and a number, such as `Oslo;-3.4`, make some hundred thousand short lines that each come
//! over and over. Looking one up outside the core's cache still costs far less than weighing it.

use crate::input::Chunk;
use crate::sys::cpu::{AHEAD, prefetch};
use crate::tally::short_key::ShortKey;
use crate::tally::spill::MemoryBudget;
use crate::text::scan::PaddedText;

/// How many lookups the table is judged on.
const TRIAL: usize = if cfg!(test) { 12 } else { 200_000 };
/// Under a smaller budget, the threads do without.
const AMPLE_BUDGET: usize = 1 << 30;

/// A line has no other place than its bucket, so no lookup waits for memory that was not fetched,
/// and lines that were made to collide are merely passed on.
#[derive(Clone, Copy, Default)]
struct Bucket {
    lines: [ShortKey; WAYS],
    /// Counts this small leave room for a fifth line in two cache lines.
    times: [u8; WAYS],
}

const WAYS: usize = 5;
/// A line that has come so often is passed on, and counted from 0 again.
const MOST_TIMES: u8 = if cfg!(test) { 3 } else { u8::MAX };

/// Keeps the first short lines that come, and passes the others on.
#[derive(Default)]
pub struct LargeTable {
    /// How many buckets it has while it is in use.
    size: usize,
    buckets: Vec<Bucket>,
    lookups: usize,
    misses: usize,
    /// A trial is dear, so after a failed one there is no other.
    pub has_failed: bool,
}

impl LargeTable {
    pub fn new(bytes: usize) -> Self {
        let size = if cfg!(test) {
            4
        } else {
            bytes / size_of::<Bucket>()
        };
        Self {
            size,
            ..Self::default()
        }
    }

    /// Whether it is worth trying on these lines.
    pub fn suits(&self, chunk: &Chunk, budget: &MemoryBudget) -> bool {
        !self.has_failed
            && chunk.mean_line_len() <= ShortKey::LONGEST
            && !budget.is_passed_by(AMPLE_BUDGET)
    }

    /// Counts each line here, or else gives it to `spill`, with how often it came.
    #[inline(never)]
    pub fn add_all<'a>(
        &mut self,
        lines: impl ExactSizeIterator<Item = PaddedText<'a>>,
        spill: &mut dyn FnMut(PaddedText<'_>, u64),
    ) {
        self.buckets.resize(self.size, Bucket::default());
        self.lookups += lines.len();
        let buckets = &mut self.buckets[..];
        let mut pass_on = |line: PaddedText<'_>, times: u64| {
            self.misses += 1;
            spill(line, times);
        };
        // The lines whose buckets are being fetched.
        let (mut waiting, mut turn) = ([(0, ShortKey::default()); AHEAD], 0);
        for line in lines {
            let Some(short) = ShortKey::new(line) else {
                pass_on(line, 1);
                continue;
            };
            let home =
                ((u64::from(short.quick_hash() as u32) * buckets.len() as u64) >> 32) as usize;
            prefetch(&buckets[home].lines);
            prefetch(&buckets[home].times);
            let (home, line) = std::mem::replace(&mut waiting[turn % AHEAD], (home, short));
            turn += 1;
            buckets[home].add(line, &mut pass_on);
        }
        for (home, line) in waiting {
            buckets[home].add(line, &mut pass_on);
        }
        if self.lookups >= TRIAL {
            self.has_failed = self.misses > self.lookups / 3;
            (self.lookups, self.misses) = (0, 0);
        }
    }

    /// Every line and how often it came. Memory is freed on the way, since the tally grows meanwhile.
    pub fn take(&mut self) -> impl Iterator<Item = (ShortKey, u64)> + use<> {
        let (mut buckets, quarter) = (std::mem::take(&mut self.buckets), self.size / 4);
        let next = move || {
            if buckets.len().is_multiple_of(quarter) {
                buckets.shrink_to_fit();
            }
            buckets.pop()
        };
        std::iter::from_fn(next)
            .flat_map(|Bucket { lines, times }| lines.into_iter().zip(times.map(u64::from)))
            .filter(|&(_, times)| times > 0)
    }
}

impl Bucket {
    #[inline(always)]
    fn add(&mut self, line: ShortKey, pass_on: &mut impl FnMut(PaddedText<'_>, u64)) {
        if !line.is_key() {
            return;
        }
        // Which entry it is in is a coin toss, so all are compared.
        let matches = (0..WAYS).fold(0u32, |bits, at| {
            bits | u32::from(self.lines[at] == line) << at
        });
        let times = if let Some(times) = self.times.get_mut(matches.trailing_zeros() as usize) {
            *times += 1;
            if *times < MOST_TIMES {
                return;
            }
            std::mem::take(times)
        } else if self.lines[WAYS - 1].is_key() {
            1
        } else {
            let empty = self.lines.iter().filter(|line| line.is_key()).count();
            return (self.lines[empty], self.times[empty]) = (line, 1);
        };
        line.with_text(|line| pass_on(line, times.into()));
    }
}
