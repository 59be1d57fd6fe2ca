//! `--stats`: exact statistics of each key's values.

use super::split_number;
use crate::decimal::Decimal;
use crate::sys::parallel::{self, Threads};
use crate::tally::{LongKeyMap, Tally};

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
pub fn stats<'t>(tally: &'t mut Tally<'_, u64>, threads: Threads) -> Vec<(&'t [u8], Stats)> {
    let threads = threads.for_rows(tally.len());
    let (mut numbering, mut all, mut groups) = (
        LongKeyMap::<u64>::default(),
        Vec::new(),
        Vec::<Vec<(i128, u64)>>::new(),
    );
    for (key, lines) in tally.take_entries() {
        let (key, steps) = split_number(key);
        match groups.get_mut(numbering.add(key, 0)) {
            Some(values) => values.push((steps, lines)),
            None => {
                groups.push(vec![(steps, lines)]);
                all.push((key, Stats::default()));
            }
        }
    }
    parallel::for_each(
        threads,
        all.iter_mut().zip(&mut groups),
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
        self.sum.divided_by(self.lines)
    }
}
