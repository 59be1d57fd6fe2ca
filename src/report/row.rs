//! The rows that every kind of report turns into.

use super::Kind;
use super::amount::Detail;
use crate::base::decimal::Decimal;
use crate::distribution::Stats;

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// None for the row that stands for those left out.
    pub rank: Option<usize>,
    pub key: &'a [u8],
    pub weight: Decimal,
    /// None, like `cumulative`, when the total is 0.
    pub percent: Option<f64>,
    pub cumulative: Option<f64>,
    pub detail: Detail<'a>,
}

/// One number of a row. Each format shows each sort in its own way.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Weight(Decimal),
    Percent(Option<f64>),
    Count(u64),
    /// One of the numbers that were read.
    Value(Decimal),
    Mean(Decimal),
    Edge(&'a str),
}

impl Kind {
    /// The names of the cells that [`Row::cells`] gives.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Tally => &["weight", "percent", "cumulative"],
            Self::Diff => &["weight", "before", "after"],
            Self::Histogram => &["weight", "percent", "cumulative", "lo", "hi"],
            Self::Stats => &[
                "weight",
                "percent",
                "cumulative",
                "lines",
                "mean",
                "min",
                "p50",
                "p99",
                "max",
            ],
        }
    }
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn cells(&self, mut take: impl FnMut(Cell<'a>)) {
        take(Cell::Weight(self.weight));
        if let Detail::Before(before) = self.detail {
            take(Cell::Weight(before));
            return take(Cell::Weight(before + self.weight));
        }
        take(Cell::Percent(self.percent));
        take(Cell::Percent(self.cumulative));
        match self.detail {
            Detail::Stats(stats) => stats_cells(stats).into_iter().for_each(take),
            Detail::Bin(bin) => [Cell::Edge(&bin.lo), Cell::Edge(&bin.hi)]
                .into_iter()
                .for_each(take),
            Detail::None | Detail::Before(_) => {}
        }
    }
}

pub fn stats_cells(stats: &Stats) -> [Cell<'static>; 6] {
    let [min, p50, p99, max] = [stats.min, stats.p50, stats.p99, stats.max].map(Cell::Value);
    [
        Cell::Count(stats.lines),
        Cell::Mean(stats.mean()),
        min,
        p50,
        p99,
        max,
    ]
}
