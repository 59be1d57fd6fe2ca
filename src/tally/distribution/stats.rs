//! `--stats`: exact statistics of each key's values.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::percentile::Percentile;
use super::value_list::{SortedValues, ValueList};
use crate::failure::Failure;
use crate::number::decimal::Decimal;
use crate::sys::parallel::{Threads, into_inner, lock};
use crate::tally::Tally;

/// How many rows a thread collects before it adds them to those of the others.
const ROWS_PER_DELIVERY: usize = 256;

/// A key, and the statistics of its values.
pub type StatsRow = (Box<[u8]>, Stats);

#[derive(Default)]
pub struct Stats {
    pub lines: u64,
    pub sum: Decimal,
    pub min: Decimal,
    /// The value of each percentile that was asked for, from the lowest.
    pub percentiles: Box<[Decimal]>,
    pub max: Decimal,
}

/// One of the figures in [`Stats`].
#[derive(Clone, Copy)]
pub enum Statistic {
    Sum,
    Lines,
    Mean,
    /// The percentile at this place in the list.
    Percentile(usize),
    Max,
}

/// A row for each key, in no useful order. The values are freed on the way, and those that were
/// spilled come back one partition at a time. The rows must all fit in memory.
pub fn stats(
    tally: Tally<'_, ValueList>,
    percentiles: &[Percentile],
    threads: Threads,
) -> Result<Vec<StatsRow>, Failure> {
    let budget = tally.budget;
    let all = Mutex::new(Vec::new());
    let all_bytes = AtomicUsize::new(0);
    let deliver = |rows: &mut Vec<StatsRow>| {
        let bytes = rows
            .iter()
            .map(|(key, _)| key.len() + size_of::<Stats>())
            .sum();
        budget.fail_if_stats_exceed(all_bytes.fetch_add(bytes, Relaxed) + bytes);
        lock(&all).append(rows);
    };
    tally.drain(threads, |lists| {
        let mut rows = Vec::new();
        lists.for_each(&mut |key, values| {
            rows.push((key.into(), Stats::of(values, percentiles)));
            if rows.len() == ROWS_PER_DELIVERY {
                deliver(&mut rows);
            }
        });
        deliver(&mut rows);
    });
    budget.check()?;
    Ok(into_inner(all))
}

impl Stats {
    pub fn mean(&self) -> Decimal {
        self.sum.divided_by(self.lines)
    }

    pub fn get(&self, statistic: Statistic) -> Decimal {
        match statistic {
            Statistic::Sum => self.sum,
            Statistic::Lines => self.lines.into(),
            Statistic::Mean => self.mean(),
            Statistic::Percentile(place) => self.percentiles[place],
            Statistic::Max => self.max,
        }
    }

    fn of(mut values: ValueList, percentiles: &[Percentile]) -> Self {
        match values.as_singles() {
            Some((singles @ [_, ..], places)) => Self::by_selection(singles, places, percentiles),
            _ => Self::by_sorting(&values.into_sorted(), percentiles),
        }
    }

    /// The general way: it walks all the values in order.
    fn by_sorting(values: &SortedValues, percentiles: &[Percentile]) -> Self {
        let lines = values.ascending().map(|value| value.lines).sum();
        let mut stats = Self::default();
        let mut positions = percentiles
            .iter()
            .map(|percentile| percentile.position(lines))
            .peekable();
        let mut found = Vec::with_capacity(percentiles.len());
        for value in values.ascending() {
            let number = Decimal::from_steps(value.steps);
            if stats.lines == 0 {
                stats.min = number;
            }
            stats.max = number;
            stats.sum += number.times(value.lines);
            stats.lines += value.lines;
            while positions
                .next_if(|&position| position <= stats.lines)
                .is_some()
            {
                found.push(number);
            }
        }
        stats.percentiles = found.into();
        stats
    }

    /// Finding the value at one position takes a few passes, where sorting takes a few dozen.
    fn by_selection(values: &mut [i64], places: usize, percentiles: &[Percentile]) -> Self {
        let lines = values.len() as u64;
        let number = |units: i64| Decimal::from_units(units.into(), places);
        // Each selection moves the greater values to the end, and the next looks only among those.
        let mut start = 0;
        let select = |percentile: &Percentile| {
            let index = percentile.position(lines) as usize - 1;
            values[start..].select_nth_unstable(index - start);
            start = index;
            number(values[index])
        };
        let percentiles = percentiles.iter().map(select).collect();
        let add = |(sum, min, max): (i128, i64, i64), &value: &i64| {
            (sum + i128::from(value), min.min(value), max.max(value))
        };
        let (sum, min, max) = values.iter().fold((0, i64::MAX, i64::MIN), add);
        Self {
            lines,
            sum: Decimal::from_units(sum, places),
            min: number(min),
            percentiles,
            max: number(max),
        }
    }
}
