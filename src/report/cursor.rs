//! Makes rows of ranked entries, as they are needed.

use super::amount::Detail;
use super::row::Row;
use super::{Kind, Report};
use crate::base::decimal::Decimal;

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
