//! All the values of one key, kept exactly and in little memory.
//!
//! Timings in nanoseconds nearly all differ, while temperatures have only a few hundred values. So a
//! list has two parts. A new value takes 8 bytes in the first. When a sample shows that many of those
//! repeat, they move to the second part, which has each value once with its count. Memory therefore
//! follows the number of different values.

use super::value_run::ValueRun;
use crate::number::decimal::{Decimal, PLACES, POWERS};
use crate::pipeline::Weighing;
use crate::tally::hash::mix;
use crate::tally::value::{Contribution, Value};
use crate::tuning::{FastPath, Tuning};

/// A value, and how many lines had it.
#[derive(Clone, Copy)]
#[repr(Rust, packed(8))]
pub struct ValueCount {
    /// The value, as [`Decimal::steps`] gives it.
    pub steps: i128,
    pub lines: u64,
}

#[derive(Clone, Default)]
pub struct ValueList {
    /// The value of one line each, in units of the last of `places` decimals. When it is full, it is
    /// searched for repeats before it may grow.
    singles: Vec<i64>,
    places: u8,
    /// Whether more places have been found to make some single too large.
    has_most_places: bool,
    /// The values that repeat, and those that do not fit a single. A value may be here more than
    /// once, until this is full and is merged.
    counted: Vec<ValueCount>,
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
        let counted = self.counted.iter().map(|value| Weighing {
            weight: Decimal::from_steps(value.steps),
            times: value.lines,
        });
        let mut lines = singles.chain(counted).peekable();
        while let Some(mut run) = lines.next().map(ValueRun::of) {
            while lines.next_if(|&line| run.try_add(line)).is_some() {}
            visit(&run);
        }
    }

    fn allocated_bytes(&self) -> usize {
        self.singles.capacity() * size_of::<i64>()
            + self.counted.capacity() * size_of::<ValueCount>()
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
        if self.counted.len() == self.counted.capacity() && self.counted.len() >= fewest {
            self.merge_counted();
            self.counted.reserve_exact(self.counted.len() / 2 + 1);
        }
        self.counted.push(ValueCount {
            steps: value.steps(),
            lines,
        });
    }

    /// Puts both parts in order, for [`Self::ascending`].
    pub fn sort(&mut self) {
        self.singles.sort_unstable();
        self.merge_counted();
    }

    /// Each different value once, from the least. The list must have been sorted.
    pub fn ascending(&self) -> impl Iterator<Item = ValueCount> {
        let mut singles = runs(&self.singles, self.places).peekable();
        let mut counted = self.counted.iter().copied().peekable();
        std::iter::from_fn(move || {
            let steps = singles
                .peek()
                .into_iter()
                .chain(counted.peek())
                .map(|value| value.steps)
                .min()?;
            let is_least = |value: &ValueCount| { value.steps } == steps;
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

    /// The value of every line, in no order, and the number of decimals that they are in units of.
    /// It returns `None` unless most lines are singles already, and the rest can be.
    pub fn as_singles(&mut self) -> Option<(&mut [i64], usize)> {
        let other_lines: u64 = self.counted.iter().map(|value| value.lines).sum();
        if other_lines > self.singles.len() as u64 / 8 {
            return None;
        }
        while let Some(&ValueCount { steps, lines }) = self.counted.last() {
            let single = self.as_single(Decimal::from_steps(steps))?;
            self.singles
                .extend(std::iter::repeat_n(single, lines as usize));
            self.counted.pop();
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

    /// Moves the singles that repeat to the counted values, if there seem to be enough of them.
    fn make_room_for_singles(&mut self, fewest: usize) {
        let len = self.singles.len();
        let has_repeated_before = 2 * self.counted.len() >= len;
        if !has_repeated_before && !has_many_repeats(&self.singles) {
            return self.singles.reserve_exact(len);
        }
        self.singles.sort_unstable();
        let distinct = self.singles.chunk_by(PartialEq::eq).count();
        // If one value is very common and the rest all differ, those are smaller as singles.
        let moves_all = 2 * distinct <= len || distinct <= self.counted.len();
        let is_moved = |lines: usize| moves_all || lines > 1;
        self.counted
            .extend(runs(&self.singles, self.places).filter(|run| is_moved(run.lines as usize)));
        self.merge_counted();
        self.counted.shrink_to_fit();

        let kept = self
            .singles
            .chunk_by(PartialEq::eq)
            .filter(|run| !is_moved(run.len()));
        self.singles = kept.map(|run| run[0]).collect();
        // With room for as many values as there are already, each is sorted only a few times.
        self.singles
            .reserve_exact(fewest.max(self.singles.len()).max(self.counted.len()));
    }

    /// Sorts the counted values, and adds up the counts of equal ones.
    fn merge_counted(&mut self) {
        // They are mostly in order already, which this kind of sort makes use of.
        self.counted.sort_by_key(|value| value.steps);
        self.counted.dedup_by(|later, first| {
            let is_same = { later.steps } == { first.steps };
            first.lines += if is_same { later.lines } else { 0 };
            is_same
        });
    }
}

/// The runs of equal values among sorted singles.
fn runs(singles: &[i64], places: u8) -> impl Iterator<Item = ValueCount> {
    let steps_per_unit = i128::from(POWERS[PLACES - usize::from(places)]);
    singles.chunk_by(PartialEq::eq).map(move |run| ValueCount {
        steps: i128::from(run[0]) * steps_per_unit,
        lines: run.len() as u64,
    })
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
