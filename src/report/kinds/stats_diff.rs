//! `--stats --diff`: each key's statistics before and after, by what its change costs.

use std::any::Any;
use std::collections::BTreeMap;

use super::diff::growth;
use super::tally::{RANK, TALLY};
use crate::decimal::Decimal;
use crate::failure::Error;
use crate::report::Printer;
use crate::report::column::{Cell, Column, Kind};
use crate::report::rank::Amount;
use crate::report::row::Row;
use crate::tally::distribution::Stats;

#[derive(Default)]
struct Pair {
    /// Before and after.
    sides: [Option<Stats>; 2],
    cost: Decimal,
    /// What the rows go by.
    size: Decimal,
}

fn side<'a>(row: &Row<'a>, side: usize, cell: fn(&Stats) -> Cell<'static>) -> Cell<'a> {
    row.read(|pair: &Pair| pair.sides[side].as_ref().map_or(Cell::Missing, cell))
}

fn change<'a>(row: &Row<'a>) -> Cell<'a> {
    match row.detail.downcast_ref().map(|pair: &Pair| {
        pair.sides
            .each_ref()
            .map(|side| side.as_ref().map(Stats::mean))
    }) {
        Some([None, _]) => Cell::Text("new"),
        Some([_, None]) => Cell::Text("gone"),
        Some([Some(before), Some(after)]) if before == after => Cell::Growth(0.0),
        Some([Some(Decimal::ZERO), _]) => Cell::Percent(None),
        Some([Some(before), Some(after)]) => growth(after - before, before),
        None => Cell::Blank,
    }
}

/// A column of one side. In JSON, each side's make an object.
macro_rules! side {
    ($side:literal $index:literal $name:literal $cell:expr) => {
        Column::new(concat!($side, ".", $name), |row| side(row, $index, $cell))
    };
}

#[rustfmt::skip]
const STATS_DIFF: Kind = Kind {
    name: "stats-diff",
    columns: &[
        RANK,
        Column::new("cost", |row| Cell::Change(row.weight)).titled(" #", "cost", 4).dropped(1).not_in_json(),
        side!("before" 0 "weight" |stats| Cell::Weight(stats.sum)).not_in_markdown(),
        side!("after" 1 "weight" |stats| Cell::Weight(stats.sum)).not_in_markdown(),
        side!("before" 0 "lines" |stats| Cell::Count(stats.lines)).titled("  #", "lines", 5).dropped(3),
        side!("after" 1 "lines" |stats| Cell::Count(stats.lines)).framed(" {->} #", 1).dropped(3),
        side!("before" 0 "mean" |stats| Cell::Mean(stats.mean())).titled("  #", "mean", 4).dropped(4),
        side!("after" 1 "mean" |stats| Cell::Mean(stats.mean())).framed(" {->} #", 1).dropped(4),
        Column::new("change", change).titled(" #", "change", 6).for_people(),
        side!("before" 0 "min" |stats| Cell::Value(stats.min)).not_in_markdown(),
        side!("after" 1 "min" |stats| Cell::Value(stats.min)).not_in_markdown(),
        side!("before" 0 "p50" |stats| Cell::Value(stats.p50)).not_in_markdown(),
        side!("after" 1 "p50" |stats| Cell::Value(stats.p50)).not_in_markdown(),
        side!("before" 0 "p99" |stats| Cell::Value(stats.p99)).titled("  #", "p99", 3).dropped(2),
        side!("after" 1 "p99" |stats| Cell::Value(stats.p99)).framed(" {->} #", 1).dropped(2),
        side!("before" 0 "max" |stats| Cell::Value(stats.max)).not_in_markdown(),
        side!("after" 1 "max" |stats| Cell::Value(stats.max)).not_in_markdown(),
    ],
    ..TALLY
};

impl Amount for &Pair {
    fn weight(&self) -> Decimal {
        self.cost
    }

    fn size(&self) -> impl Ord {
        self.size
    }

    fn detail(&self) -> &dyn Any {
        *self
    }
}

impl Printer<'_> {
    pub fn stats_diff(&mut self, sides: [Vec<(&[u8], Stats)>; 2]) -> Result<(), Error> {
        let mut pairs = BTreeMap::<&[u8], Pair>::new();
        for (side, keys) in sides.into_iter().enumerate() {
            keys.into_iter()
                .for_each(|(key, stats)| pairs.entry(key).or_default().sides[side] = Some(stats));
        }
        for Pair { sides, cost, size } in pairs.values_mut() {
            let change = |figure: fn(&Stats) -> Decimal| {
                let [before, after] = sides
                    .each_ref()
                    .map(|side| side.as_ref().map_or(Decimal::ZERO, figure));
                after - before
            };
            *cost = match &sides {
                [Some(_), Some(after)] => change(Stats::mean).times(after.lines),
                _ => change(|stats| stats.sum),
            };
            *size = self.settings.statistic.map_or(*cost, change).abs();
        }
        self.rank_and_print(
            &STATS_DIFF,
            pairs.len(),
            pairs.iter().map(|(key, pair)| (*key, pair)),
        )
    }
}
