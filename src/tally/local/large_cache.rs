//! A larger cache of lines, for logs in which more short lines repeat than the small cache holds.
//!
//! A name and a number, such as `Oslo;-3.4`, make some hundred thousand short lines that each come
//! over and over. Looking one up outside the core's cache still costs far less than weighing it.

use super::BUDGET_FOR_LARGE_CACHES;
use crate::input::Chunk;
use crate::sys::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::tally::short_key::ShortKey;
use crate::tally::spill::MemoryBudget;
use crate::text::scan::PaddedText;
use crate::tuning::{FastPath, Trial, Tuning};

/// Five lines and their counts fill two cache lines.
const LINES_PER_BUCKET: usize = 5;

/// A line can be in only one bucket. So no lookup waits for memory that was not fetched ahead, and
/// lines that were made to collide are merely passed on.
#[derive(Clone, Copy, Default)]
struct Bucket {
    lines: [ShortKey; LINES_PER_BUCKET],
    times: [u8; LINES_PER_BUCKET],
}

/// Counts the first short lines that come, and passes the others on.
pub struct LargeCache {
    /// These are allocated only while the cache is in use.
    buckets: Vec<Bucket>,
    bucket_count: usize,
    /// A line that has come this often is passed on, and counted from 0 again.
    most_times: u8,
    trial: Trial,
}

impl LargeCache {
    pub fn new(tuning: &Tuning, bytes: usize) -> Self {
        Self {
            buckets: Vec::new(),
            bucket_count: tuning.large_cache_buckets.min(bytes / size_of::<Bucket>()),
            most_times: tuning.large_cache_count,
            trial: Trial::new(
                tuning.uses(FastPath::ManyRepeatedLines),
                tuning.large_cache_trial,
                tuning.large_cache_trial / 3,
            ),
        }
    }

    /// Whether the next `count` lines of this chunk should be given to the cache.
    pub fn accepts(&mut self, count: usize, chunk: &Chunk, budget: &MemoryBudget) -> bool {
        chunk.mean_line_len() <= ShortKey::LONGEST
            && !budget.is_exceeded_by(BUDGET_FOR_LARGE_CACHES)
            && self.trial.allows(count)
    }

    /// Counts each line here, or else gives it to `pass_on`, with how often it came. It returns true
    /// if the cache has failed its trial, and should be emptied.
    #[inline(never)]
    pub fn add_all<'a>(
        &mut self,
        lines: impl Iterator<Item = PaddedText<'a>>,
        pass_on: &mut dyn FnMut(PaddedText<'_>, u64),
    ) -> bool {
        self.buckets.resize(self.bucket_count, Bucket::default());
        let buckets = &mut self.buckets[..];
        let most_times = self.most_times;
        let mut miss = |line: PaddedText<'_>, times: u64| {
            self.trial.add_misses(1);
            pass_on(line, times);
        };
        // Each line waits in this ring while its bucket is fetched from memory.
        let mut waiting = [(0, ShortKey::default()); PREFETCH_DISTANCE];
        let mut turn = 0;
        for line in lines {
            let Some(short) = ShortKey::new(line) else {
                miss(line, 1);
                continue;
            };
            let home =
                ((u64::from(short.quick_hash() as u32) * buckets.len() as u64) >> 32) as usize;
            prefetch(&buckets[home].lines);
            prefetch(&buckets[home].times);
            let (home, line) =
                std::mem::replace(&mut waiting[turn % PREFETCH_DISTANCE], (home, short));
            turn += 1;
            buckets[home].add(line, most_times, &mut miss);
        }
        for (home, line) in waiting {
            buckets[home].add(line, most_times, &mut miss);
        }
        self.trial.judge()
    }

    /// Takes out every line, with how often it came. The cache's memory is freed a quarter at a
    /// time, because the tally grows meanwhile.
    pub fn take(&mut self) -> impl Iterator<Item = (ShortKey, u64)> + use<> {
        let mut buckets = std::mem::take(&mut self.buckets);
        let quarter = self.bucket_count / 4;
        let next_bucket = move || {
            if buckets.len().is_multiple_of(quarter) {
                buckets.shrink_to_fit();
            }
            buckets.pop()
        };
        std::iter::from_fn(next_bucket)
            .flat_map(|Bucket { lines, times }| lines.into_iter().zip(times.map(u64::from)))
            .filter(|&(_, times)| times > 0)
    }
}

impl Bucket {
    #[inline(always)]
    fn add(
        &mut self,
        line: ShortKey,
        most_times: u8,
        pass_on: &mut impl FnMut(PaddedText<'_>, u64),
    ) {
        if !line.is_key() {
            return;
        }
        // Which place the line is in cannot be predicted, so all are compared with no branch.
        let matches = (0..LINES_PER_BUCKET).fold(0u32, |bits, at| {
            bits | u32::from(self.lines[at] == line) << at
        });
        let times = if let Some(times) = self.times.get_mut(matches.trailing_zeros() as usize) {
            *times += 1;
            if *times < most_times {
                return;
            }
            std::mem::take(times)
        } else if self.lines[LINES_PER_BUCKET - 1].is_key() {
            1
        } else {
            let first_empty = self.lines.iter().filter(|line| line.is_key()).count();
            self.lines[first_empty] = line;
            self.times[first_empty] = 1;
            return;
        };
        line.with_text(|line| pass_on(line, times.into()));
    }
}
