//! The heading and the rounded numbers of the formats that people read: the table and Markdown.

use crate::base::decimal::Decimal;
use crate::report::amount::Detail;
use crate::report::cursor::Cursor;
use crate::report::digits::Digits;
use crate::report::row::{Cell, Row};
use crate::report::{Kind, Report, three_digits};
use crate::weight::Weights;

pub struct Readable<'a> {
    pub report: &'a Report<'a>,
    /// Single values are far smaller than their sums, so they need decimals of their own.
    value_decimals: usize,
    mean_decimals: usize,
}

impl<'a> Readable<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let all_stats = Cursor::new(report).map_while(|row| match row.detail {
            Detail::Stats(stats) => Some(stats),
            _ => None,
        });
        let needed = all_stats.map(|stats| three_digits(stats.mean()).max(three_digits(stats.p50)));
        let mean_decimals = report
            .settings
            .precision
            .or_else(|| needed.max())
            .unwrap_or(1);
        let is_fractional = report.settings.weighting.weights == Weights::Fractional;
        Self {
            report,
            mean_decimals,
            value_decimals: if is_fractional { mean_decimals } else { 0 },
        }
    }

    /// Such as `11 counts (weighted integral, erased)`.
    pub fn heading(&self, out: &mut Vec<u8>) {
        let Report { all, kind, .. } = self.report;
        let weighting = self.report.settings.weighting;
        self.weight(all.weight).write(0, out);
        out.extend_from_slice(b" counts");
        if *kind == Kind::Diff {
            out.extend_from_slice(b" (");
            self.cell(Cell::Weight(all.before)).write(0, out);
            out.extend_from_slice(b" -> ");
            self.cell(Cell::Weight(all.before + all.weight))
                .write(0, out);
            out.push(b')');
        }
        let is_weighted = weighting.weights != Weights::Lines;
        let remarks = [
            is_weighted.then(|| format!("weighted {}", weighting.weights.name())),
            weighting.erased.then(|| "erased".into()),
            weighting.unit.map(|unit| format!("in {}", unit.name())),
        ];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        if !remarks.is_empty() {
            out.extend_from_slice(format!(" ({})", remarks.join(", ")).as_bytes());
        }
        out.push(b'\n');
    }

    #[inline(always)]
    pub fn rank(row: &Row<'_>) -> Digits {
        let mut digits = Digits::new("");
        match row.rank {
            Some(rank) => digits.integer(rank as u128),
            None => digits.text("..."),
        };
        digits
    }

    /// A row's weight, or the total. A change shows its sign.
    #[inline(always)]
    pub fn weight(&self, weight: Decimal) -> Digits {
        let mut digits = self.cell(Cell::Weight(weight));
        if self.report.kind == Kind::Diff && weight > Decimal::ZERO {
            digits.text("+");
        }
        digits
    }

    /// A change as a percentage of what was there before.
    pub fn growth(&self, change: Decimal, before: Decimal) -> Digits {
        if before == Decimal::ZERO {
            return Digits::new("new");
        }
        let percent = change.to_f64() * 100.0 / before.abs().to_f64();
        let mut digits = self.cell(Cell::Percent(Some(percent)));
        digits.text(if percent > 0.0 { "+" } else { "" });
        digits
    }

    #[inline(always)]
    pub fn cell(&self, cell: Cell<'_>) -> Digits {
        let mut digits = Digits::new("");
        match cell {
            Cell::Weight(weight) => digits.rounded(weight, self.report.decimals),
            Cell::Percent(Some(share)) => digits
                .text("%")
                .float(share, self.report.percent_decimals()),
            Cell::Percent(None) => digits.text("n/a"),
            Cell::Count(count) => digits.integer(count.into()),
            Cell::Value(value) => digits.rounded(value, self.value_decimals),
            Cell::Mean(mean) => digits.rounded(mean, self.mean_decimals),
            Cell::Edge(edge) => digits.text(edge),
        };
        digits
    }
}
