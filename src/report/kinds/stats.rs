//! The report of `--stats`, which adds the statistics of each key's values to the plain report.

use std::any::Any;

use super::tally::{CUMULATIVE, PERCENT, RANK, TALLY, WEIGHT};
use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::column::{Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::Amount;
use crate::report::settings::Settings;
use crate::tally::distribution::{Percentile, Stats, StatsRow};

/// Declares a column that shows one statistic, with its name as its title.
macro_rules! statistic {
    ($name:literal, $cell:expr) => {
        Column::new($name, |row| Cell::from_detail::<Stats>(row, $cell)).titled(
            " #",
            $name,
            $name.len(),
        )
    };
}

/// In a narrow window `max` and the percentiles stay longest, because the sum says least about them.
fn columns(settings: &Settings) -> Vec<Column> {
    let mut columns = vec![
        RANK,
        WEIGHT.titled(" #", "sum", 8),
        PERCENT.dropped_in_round(2),
        CUMULATIVE.dropped_in_round(2),
        statistic!("lines", |stats| Cell::Count(stats.lines)).dropped_in_round(4),
        statistic!("mean", |stats| Cell::Mean(stats.mean())).dropped_in_round(5),
        statistic!("min", |stats| Cell::Value(stats.min)).dropped_in_round(1),
    ];
    for (place, &percentile) in settings.percentiles().iter().enumerate() {
        let name = percentile.name;
        let column = match percentile {
            Percentile::MEDIAN => Column::in_series(name, place, |row, place| {
                Cell::from_detail(row, |stats: &Stats| Cell::Median(stats.percentiles[place]))
            }),
            _ => Column::in_series(name, place, |row, place| {
                Cell::from_detail(row, |stats: &Stats| Cell::Value(stats.percentiles[place]))
            }),
        };
        let round = if settings.stresses(percentile) { 7 } else { 3 };
        columns.push(
            column
                .titled(" #", name, name.len())
                .dropped_in_round(round),
        );
    }
    columns.push(statistic!("max", |stats| Cell::Value(stats.max)).dropped_in_round(6));
    columns
}

/// The amount of one key.
#[derive(Clone, Copy)]
struct KeyStats<'a> {
    stats: &'a Stats,
    /// The statistic that `--sort` names, if it names one.
    sorted_by: Option<Decimal>,
}

impl Amount for KeyStats<'_> {
    fn weight(&self) -> Decimal {
        self.stats.sum
    }

    fn sort_value(&self) -> impl Ord {
        self.sorted_by.unwrap_or(self.stats.sum.abs())
    }

    fn detail(&self) -> &dyn Any {
        self.stats
    }
}

impl Printer<'_> {
    pub fn stats(&mut self, stats: &[StatsRow]) -> Result<(), Error> {
        let statistic = self.settings.statistic;
        let entries = stats.iter().map(|(key, stats)| {
            let sorted_by = statistic.map(|statistic| stats.get(statistic));
            (&key[..], KeyStats { stats, sorted_by })
        });
        let kind = ReportKind {
            columns: &columns(&self.settings),
            ..TALLY
        };
        self.rank_and_print(&kind, stats.len(), entries)
    }
}
