//! `--stats`: exact statistics of each key's values.

use rustc_hash::FxHashMap;

use super::split_number;
use crate::base::decimal::Decimal;
use crate::base::parallel::{self, Threads};
use crate::tally::Tally;

#[derive(Default)]
pub struct Stats {
    pub lines: u64,
    pub sum: Decimal,
    pub min: Decimal,
    pub p50: Decimal,
    pub p99: Decimal,
    pub max: Decimal,
}

/// Summarises a tally of [`Values`](super::Values).
pub fn stats(tally: &mut Tally<u64>, threads: Threads) -> Vec<(&[u8], Stats)> {
    let threads = threads.for_rows(tally.len());
    let mut groups = FxHashMap::<&[u8], Vec<(i128, u64)>>::default();
    for (key, lines) in tally.take_entries() {
        let (key, steps) = split_number(key);
        groups
            .entry(key)
            .or_insert_with(|| Vec::with_capacity(1))
            .push((steps, lines));
    }
    let mut all: Vec<_> = groups.keys().map(|&key| (key, Stats::default())).collect();
    parallel::for_each(
        threads,
        all.iter_mut().zip(groups.values_mut()),
        |((_, stats), values)| {
            *stats = Stats::of(values);
        },
    );
    all
}

impl Stats {
    /// `values` are in steps, each with its number of lines.
    fn of(values: &mut [(i128, u64)]) -> Self {
        values.sort_unstable_by_key(|&(steps, _)| steps);
        let lines: u64 = values.iter().map(|&(_, lines)| lines).sum();
        // By nearest rank: the value at position ⌈p·n⌉.
        let percentile = |percent: u128| {
            let (position, mut passed) = ((u128::from(lines) * percent).div_ceil(100), 0);
            let reaches = |&&(_, lines): &&(i128, u64)| {
                passed += u128::from(lines);
                passed >= position
            };
            Decimal::from_steps(values.iter().find(reaches).map_or(0, |&(steps, _)| steps))
        };
        let [min, p50, p99, max] = [0, 50, 99, 100].map(percentile);
        let sum = values
            .iter()
            .map(|&(steps, lines)| Decimal::from_steps(steps).times(lines))
            .sum();
        Self {
            lines,
            sum,
            min,
            p50,
            p99,
            max,
        }
    }

    pub fn mean(&self) -> Decimal {
        self.sum.over(self.lines)
    }
}
