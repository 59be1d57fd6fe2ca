//! All the values of one key, kept exactly and in little memory.
//!
//! Timings in nanoseconds nearly all differ, while temperatures have only a few hundred values. So a
//! list has two parts. A new value takes 8 bytes in the first. When a sample shows that many of those
//! repeat, they move to the second part, which is a map from each value to its count. Memory therefore
//! follows the number of different values.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::value_run::ValueRun;
use crate::number::decimal::{Decimal, PLACES, POWERS};
use crate::pipeline::Weighing;
use crate::tally::hash::{Salts, map_bytes, mix};
use crate::tally::value::{Contribution, Value};
use crate::tuning::{FastPath, Tuning};

#[derive(Clone, Default)]
pub struct ValueList {
    /// The value of one line each, in units of the last of `places` decimals. When it is full, it is
    /// searched for repeats before it may grow.
    singles: Vec<i64>,
    places: u8,
    /// Whether more places have been found to make some single too large.
    has_most_places: bool,
    /// How many lines had each value that repeats, or that does not fit a single.
    counted: FxHashMap<Steps, u64>,
}

/// A value, as [`Decimal::steps`] gives it. Packing saves 8 bytes in a map.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(Rust, packed(8))]
struct Steps(i128);

impl Steps {
    fn of_single(single: i64, places: u8) -> Self {
        Self(i128::from(single) * i128::from(POWERS[PLACES - usize::from(places)]))
    }
}

impl Hash for Steps {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(Salts::secret().hash_number(self.0));
    }
}

impl Value for ValueList {
    type Contribution = ValueRun;

    fn add(&mut self, run: &ValueRun, tuning: &Tuning) {
        self.add_one(run.first.weight, run.first.times, tuning);
        let mut singles = run.singles();
        // Most runs have the places of their list, and are copied as they stand while there is room.
        while let [first, rest @ ..] = singles {
            let room = self.singles.capacity() - self.singles.len();
            if room > 0 && run.places == self.places {
                let copied;
                (copied, singles) = singles.split_at(room.min(singles.len()));
                self.singles.extend_from_slice(copied);
            } else {
                self.add_one(
                    Decimal::from_units((*first).into(), run.places.into()),
                    1,
                    tuning,
                );
                singles = rest;
            }
        }
    }

    fn for_each_contribution(&self, mut visit: impl FnMut(&ValueRun)) {
        let singles = self.singles.iter().map(|&single| Weighing {
            weight: Decimal::from_units(single.into(), self.places.into()),
            times: 1,
        });
        let counted = self.counted.iter().map(|(steps, &times)| Weighing {
            weight: Decimal::from_steps(steps.0),
            times,
        });
        let mut lines = singles.chain(counted).peekable();
        while let Some(mut run) = lines.next().map(ValueRun::of) {
            while lines.next_if(|&line| run.try_add(line)).is_some() {}
            visit(&run);
        }
    }

    fn allocated_bytes(&self) -> usize {
        self.singles.capacity() * size_of::<i64>() + map_bytes(&self.counted)
    }
}

impl ValueList {
    fn add_one(&mut self, value: Decimal, lines: u64, tuning: &Tuning) {
        let fewest = tuning.values_before_merging;
        let may_be_single = lines == 1 && tuning.uses(FastPath::CompactValues);
        if may_be_single && let Some(single) = self.as_single(value) {
            if self.singles.len() == self.singles.capacity() && self.singles.len() >= fewest {
                self.make_room_for_singles(fewest);
            }
            return self.singles.push(single);
        }
        *self.counted.entry(Steps(value.steps())).or_default() += lines;
    }

    pub fn into_sorted(mut self) -> SortedValues {
        self.singles.sort_unstable();
        let count = |(Steps(steps), lines)| ValueCount { steps, lines };
        let mut counted: Vec<_> = self.counted.into_iter().map(count).collect();
        counted.sort_unstable_by_key(|value| value.steps);
        SortedValues {
            singles: self.singles,
            places: self.places,
            counted,
        }
    }

    /// The value of every line, in no order, and the number of decimals that they are in units of.
    /// It returns `None` unless most lines are singles already, and the rest can be.
    pub fn as_singles(&mut self) -> Option<(&mut [i64], usize)> {
        let other_lines: u64 = self.counted.values().sum();
        if other_lines > self.singles.len() as u64 / 8 {
            return None;
        }
        for (steps, lines) in self.counted.clone() {
            let single = self.as_single(Decimal::from_steps(steps.0))?;
            self.singles
                .extend(std::iter::repeat_n(single, lines as usize));
            self.counted.remove(&steps);
        }
        Some((&mut self.singles, self.places.into()))
    }

    /// The value as a single. If it has more decimals than the others, they are given as many.
    fn as_single(&mut self, value: Decimal) -> Option<i64> {
        if let Some(single) = value.in_units(self.places.into()) {
            return Some(single);
        }
        let places = value.places();
        let more_places = places
            .checked_sub(self.places.into())
            .filter(|_| !self.has_most_places)?;
        let single = value.in_units(places)?;
        let factor = POWERS[more_places] as i64;
        if self
            .singles
            .iter()
            .any(|single| single.checked_mul(factor).is_none())
        {
            self.has_most_places = true;
            return None;
        }
        self.singles.iter_mut().for_each(|single| *single *= factor);
        self.places = places as u8;
        Some(single)
    }

    /// Moves the singles that repeat to the counted values.
    fn make_room_for_singles(&mut self, fewest: usize) {
        let Self {
            singles, counted, ..
        } = self;
        let steps = |single: i64| Steps::of_single(single, self.places);
        let len = singles.len();
        if !counted.is_empty() {
            singles.retain(|&single| {
                counted
                    .get_mut(&steps(single))
                    .map(|lines| *lines += 1)
                    .is_none()
            });
        }
        // Where nearly all values were known, the others are likely to come again too.
        let moves_all = singles.len() < len / 8;
        if moves_all || has_many_repeats(singles) {
            singles.sort_unstable();
            let mut kept = Vec::new();
            for run in singles.chunk_by(PartialEq::eq) {
                match run {
                    &[single] if !moves_all => kept.push(single),
                    _ => *counted.entry(steps(run[0])).or_default() += run.len() as u64,
                }
            }
            *singles = kept;
        }
        // With room for as many values as there are already, each is looked at only a few times.
        singles.reserve_exact(fewest.max(singles.len()));
    }
}

/// A value, and how many lines had it.
#[derive(Clone, Copy)]
pub struct ValueCount {
    /// The value, as [`Decimal::steps`] gives it.
    pub steps: i128,
    pub lines: u64,
}

/// Both parts of a list, each in order.
pub struct SortedValues {
    singles: Vec<i64>,
    places: u8,
    counted: Vec<ValueCount>,
}

impl SortedValues {
    /// Each different value once, from the least.
    pub fn ascending(&self) -> impl Iterator<Item = ValueCount> {
        let singles = self.singles.chunk_by(PartialEq::eq).map(|run| ValueCount {
            steps: Steps::of_single(run[0], self.places).0,
            lines: run.len() as u64,
        });
        let mut singles = singles.peekable();
        let mut counted = self.counted.iter().copied().peekable();
        std::iter::from_fn(move || {
            let heads = singles.peek().into_iter().chain(counted.peek());
            let steps = heads.map(|value| value.steps).min()?;
            let is_least = |value: &ValueCount| value.steps == steps;
            let parts = singles
                .next_if(is_least)
                .into_iter()
                .chain(counted.next_if(is_least));
            Some(ValueCount {
                steps,
                lines: parts.map(|part| part.lines).sum(),
            })
        })
    }
}

/// Whether there seem to be at least two of each value, on average.
///
/// By the birthday problem, m values drawn from d different ones have about m²/2d repeats. So a
/// sample of 4√n of the n values has 16 repeats when d is n/2.
fn has_many_repeats(values: &[i64]) -> bool {
    const EXPECTED_REPEATS: usize = 16;
    let stride = (values.len().isqrt() / 4).max(1);
    // A fixed place in each stride could keep step with values that come in a cycle.
    let pick = |(number, part): (u64, &[i64])| {
        part[mix(number, 0x9e37_79b9_7f4a_7c15) as usize % part.len()]
    };
    let mut sample: Vec<i64> = (1..).zip(values.chunks(stride)).map(pick).collect();
    sample.sort_unstable();
    let repeats = sample.windows(2).filter(|pair| pair[0] == pair[1]).count();
    repeats >= EXPECTED_REPEATS.min(sample.len() / 4)
}

#[test]
fn memory_follows_the_number_of_different_values() {
    let bytes_for = |lines: u64, value: fn(u64) -> u64| {
        let mut list = ValueList::default();
        for line in 0..lines {
            list.add_one(value(line).into(), 1, &Tuning::DEFAULT);
        }
        list.allocated_bytes() as u64
    };
    assert!(bytes_for(500_000, |line| line % 5000) < 5000 * 64);
    assert!(bytes_for(500_000, |line| line) < 500_000 * 16);
    assert!(bytes_for(500_000, |line| line % 2 * line) < 250_000 * 24);
}
