//! The report of `--stats --diff`, which shows each key's statistics before and after.
//!
//! Rows are ranked by *cost*: the change in the key's mean, times its number of lines afterwards.
//! So a key does not rise merely because one run was longer. The cost of a key that is new or gone
//! is the change in its sum.

use std::any::Any;
use std::collections::BTreeMap;

use super::diff::growth;
use super::tally::{RANK, TALLY};
use crate::failure::Error;
use crate::number::decimal::Decimal;
use crate::report::column::{Cell, Column, ReportKind};
use crate::report::printer::Printer;
use crate::report::rank::Amount;
use crate::report::settings::Settings;
use crate::tally::distribution::{Statistic, Stats, StatsRow};

/// One key's statistics on each side of the diff. At least one side has the key.
#[derive(Default)]
struct Comparison {
    before: Option<Stats>,
    after: Option<Stats>,
    cost: Decimal,
    sort_value: Decimal,
}

impl Comparison {
    /// The change in one statistic. A side that lacks the key counts as 0.
    fn change_in(&self, statistic: Statistic) -> Decimal {
        let of = |side: &Option<Stats>| {
            side.as_ref()
                .map_or(Decimal::ZERO, |stats| stats.get(statistic))
        };
        of(&self.after) - of(&self.before)
    }

    fn compute_cost(&self) -> Decimal {
        match (&self.before, &self.after) {
            (Some(_), Some(after)) => self.change_in(Statistic::Mean).times(after.lines),
            _ => self.change_in(Statistic::Sum),
        }
    }

    fn growth_of_mean(&self) -> Cell<'_> {
        let before = self.before.as_ref().map(Stats::mean);
        let after = self.after.as_ref().map(Stats::mean);
        match (before, after) {
            (None, _) => Cell::Text("new"),
            (_, None) => Cell::Text("gone"),
            (Some(before), Some(after)) if before == after => Cell::Growth(0.0),
            (Some(Decimal::ZERO), _) => Cell::Percent(None),
            (Some(before), Some(after)) => growth(after - before, before),
        }
    }
}

/// Declares a column for one statistic of one side. `$place` is that of a percentile.
macro_rules! side {
    ($side:ident, $name:literal, $cell:expr) => {
        side!($side, $name, 0, |_| $cell)
    };
    ($side:ident, $name:expr, $place:expr, |$at:pat_param| $cell:expr) => {
        Column::in_series($name, $place, |row, $at| {
            Cell::from_detail(row, |key: &Comparison| {
                key.$side.as_ref().map_or(Cell::Missing, $cell)
            })
        })
        .of_side(stringify!($side))
    };
}

#[rustfmt::skip]
fn columns(settings: &Settings) -> Vec<Column> {
    let mut columns = vec![
        RANK,
        Column::new("cost", |row| Cell::Change(row.weight)).titled(" #", "cost", 4).dropped_in_round(1).not_in_json(),
        side!(before, "weight", |stats| Cell::Weight(stats.sum)).not_in_markdown(),
        side!(after, "weight", |stats| Cell::Weight(stats.sum)).not_in_markdown(),
        side!(before, "lines", |stats| Cell::Count(stats.lines)).titled("  #", "lines", 5).dropped_in_round(3),
        side!(after, "lines", |stats| Cell::Count(stats.lines)).in_table(" {->} #", 1).dropped_in_round(3),
        side!(before, "mean", |stats| Cell::Mean(stats.mean())).titled("  #", "mean", 4).dropped_in_round(4),
        side!(after, "mean", |stats| Cell::Mean(stats.mean())).in_table(" {->} #", 1).dropped_in_round(4),
        Column::new("change", |row| Cell::from_detail(row, Comparison::growth_of_mean)).titled(" #", "change", 6).not_in_csv_or_json(),
        side!(before, "min", |stats| Cell::Value(stats.min)).not_in_markdown(),
        side!(after, "min", |stats| Cell::Value(stats.min)).not_in_markdown(),
    ];
    // Percentiles that were asked for are the last to go from a narrow window.
    let round = if settings.chosen_percentiles.is_some() { 5 } else { 2 };
    for (place, &percentile) in settings.percentiles().iter().enumerate() {
        let name = percentile.name;
        let before = side!(before, name, place, |place| |stats| Cell::Value(stats.percentiles[place]));
        let after = side!(after, name, place, |place| |stats| Cell::Value(stats.percentiles[place]));
        columns.extend(match settings.stresses(percentile) {
            true => [before.titled("  #", name, name.len()), after.in_table(" {->} #", 1)].map(|side| side.dropped_in_round(round)),
            false => [before, after].map(Column::not_in_markdown),
        });
    }
    columns.push(side!(before, "max", |stats| Cell::Value(stats.max)).not_in_markdown());
    columns.push(side!(after, "max", |stats| Cell::Value(stats.max)).not_in_markdown());
    columns
}

impl Amount for &Comparison {
    fn weight(&self) -> Decimal {
        self.cost
    }

    fn sort_value(&self) -> impl Ord {
        self.sort_value
    }

    fn detail(&self) -> &dyn Any {
        *self
    }
}

impl Printer<'_> {
    pub fn stats_diff(&mut self, [before, after]: [Vec<StatsRow>; 2]) -> Result<(), Error> {
        let mut comparisons = BTreeMap::<Box<[u8]>, Comparison>::new();
        for (key, stats) in before {
            comparisons.entry(key).or_default().before = Some(stats);
        }
        for (key, stats) in after {
            comparisons.entry(key).or_default().after = Some(stats);
        }
        for comparison in comparisons.values_mut() {
            comparison.cost = comparison.compute_cost();
            comparison.sort_value = match self.settings.statistic {
                Some(statistic) => comparison.change_in(statistic).abs(),
                None => comparison.cost.abs(),
            };
        }
        let entries = comparisons
            .iter()
            .map(|(key, comparison)| (&key[..], comparison));
        let kind = ReportKind {
            name: "stats-diff",
            columns: &columns(&self.settings),
            ..TALLY
        };
        self.rank_and_print(&kind, comparisons.len(), entries)
    }
}
