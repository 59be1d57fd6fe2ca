//! The rows that every kind of report turns into.

use super::{Kind, Report};
use crate::base::decimal::Decimal;
use crate::distribution::{Bin, Stats};

/// What can be ranked.
pub trait Amount: Copy + Send + Sync {
    fn weight(&self) -> Decimal;

    /// Orders as the absolute weight does.
    fn size(&self) -> impl Ord {
        self.weight().abs()
    }

    fn detail(&self) -> Detail<'_> {
        Detail::None
    }
}

/// What a row has besides its weight.
#[derive(Clone, Copy)]
pub enum Detail<'a> {
    None,
    /// The weight is a change from this.
    Before(Decimal),
    Stats(&'a Stats),
    Bin(&'a Bin),
}

impl Detail<'_> {
    #[inline]
    pub fn before(self) -> Decimal {
        if let Self::Before(before) = self {
            before
        } else {
            Decimal::ZERO
        }
    }
}

impl Amount for u64 {
    fn weight(&self) -> Decimal {
        (*self).into()
    }

    fn size(&self) -> impl Ord {
        *self
    }
}

impl Amount for Decimal {
    fn weight(&self) -> Decimal {
        *self
    }
}

impl Amount for &Stats {
    fn weight(&self) -> Decimal {
        self.sum
    }

    fn detail(&self) -> Detail<'_> {
        Detail::Stats(self)
    }
}

impl Amount for &Bin {
    fn weight(&self) -> Decimal {
        self.weight
    }

    fn detail(&self) -> Detail<'_> {
        Detail::Bin(self)
    }
}

/// The totals of some rows.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub distinct: usize,
    pub weight: Decimal,
    /// In a diff, the weight before the change.
    pub before: Decimal,
}

/// Ranked entries of any [`Amount`], so that the formats need not be generic.
pub trait Rows: Sync {
    fn len(&self) -> usize;
    fn get(&self, index: usize) -> (&[u8], Decimal, Detail<'_>);
    fn prefetch(&self, index: usize);
}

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

/// Walks the rows in order, keeping the running sum of their percentages.
#[derive(Clone)]
pub struct Cursor<'a> {
    report: &'a Report<'a>,
    next: usize,
    total: f64,
    cumulative: f64,
    /// The last weight and its percentage. Long reports are mostly runs of one weight.
    last: (Decimal, f64),
}

impl<'a> Cursor<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let total = report.all.weight.to_f64();
        Self {
            report,
            next: 0,
            total,
            cumulative: 0.0,
            last: (Decimal::ZERO, 0.0),
        }
    }

    /// The row for those left out, once the others have been walked.
    pub fn remainder(mut self, label: &'a str) -> Option<Row<'a>> {
        let rest = Some(self.report.rest).filter(|rest| rest.distinct > 0)?;
        let is_diff = self.report.kind == Kind::Diff;
        let detail = if is_diff {
            Detail::Before(rest.before)
        } else {
            Detail::None
        };
        Some(self.row(None, label.as_bytes(), rest.weight, detail))
    }

    #[inline(always)]
    fn row(
        &mut self,
        rank: Option<usize>,
        key: &'a [u8],
        weight: Decimal,
        detail: Detail<'a>,
    ) -> Row<'a> {
        if weight != self.last.0 {
            // Adding 0 takes the sign off the zero that a negative total would give.
            self.last = (weight, weight.to_f64() * 100.0 / self.total + 0.0);
        }
        self.cumulative += self.last.1;
        let share = |percent: f64| (self.total != 0.0).then_some(percent);
        Row {
            rank,
            key,
            weight,
            percent: share(self.last.1),
            cumulative: share(self.cumulative),
            detail,
        }
    }
}

impl<'a> Iterator for Cursor<'a> {
    type Item = Row<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Row<'a>> {
        if self.next == self.report.rows.len() {
            return None;
        }
        let (key, weight, detail) = self.report.rows.get(self.next);
        self.next += 1;
        Some(self.row(Some(self.next), key, weight, detail))
    }
}
