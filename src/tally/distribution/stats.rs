//! `--stats`: exact statistics of each key's values.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::value_list::ValueList;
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
    pub p50: Decimal,
    pub p99: Decimal,
    pub max: Decimal,
}

/// A row for each key, in no useful order. The values are freed on the way, and those that were
/// spilled come back one partition at a time. The rows must all fit in memory.
pub fn stats(tally: Tally<'_, ValueList>, threads: Threads) -> Result<Vec<StatsRow>, Failure> {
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
            rows.push((key.into(), Stats::of(values)));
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

    fn of(mut values: ValueList) -> Self {
        match values.as_singles() {
            Some((singles @ [_, ..], places)) => Self::by_selection(singles, places),
            _ => Self::by_sorting(&mut values),
        }
    }

    /// The general way: it walks all the values in order.
    fn by_sorting(values: &mut ValueList) -> Self {
        values.sort();
        let lines = values.ascending().map(|value| value.lines).sum();
        let mut stats = Self {
            lines,
            ..Self::default()
        };
        let positions = [1, position_of(50, lines), position_of(99, lines), lines];
        let mut passed = 0;
        for value in values.ascending() {
            let number = Decimal::from_steps(value.steps);
            stats.sum += number.times(value.lines);
            let figures = [
                &mut stats.min,
                &mut stats.p50,
                &mut stats.p99,
                &mut stats.max,
            ];
            for (figure, position) in figures.into_iter().zip(positions) {
                if passed < position {
                    *figure = number;
                }
            }
            passed += value.lines;
        }
        stats
    }

    /// Finding the value at one position takes a few passes, where sorting takes a few dozen.
    fn by_selection(values: &mut [i64], places: usize) -> Self {
        let lines = values.len() as u64;
        let number = |units: i64| Decimal::from_units(units.into(), places);
        let p99_index = position_of(99, lines) as usize - 1;
        let p99 = *values.select_nth_unstable(p99_index).1;
        let p50_index = position_of(50, lines) as usize - 1;
        let p50 = *values[..=p99_index].select_nth_unstable(p50_index).1;
        Self {
            lines,
            sum: Decimal::from_units(values.iter().copied().map(i128::from).sum(), places),
            min: number(values[..p50_index].iter().copied().fold(p50, i64::min)),
            p50: number(p50),
            p99: number(p99),
            max: number(values[p99_index..].iter().copied().fold(p99, i64::max)),
        }
    }
}

/// A percentile goes by nearest rank: it is the value at position ⌈p·n⌉, counted from 1.
fn position_of(percent: u128, lines: u64) -> u64 {
    (u128::from(lines) * percent).div_ceil(100) as u64
}
