//! The heading and the rounded numbers of the formats that people read.

use super::digits::Digits;
use crate::decimal::{Decimal, POWERS};
use crate::line::weight::WeightKind;
use crate::report::column::Cell;
use crate::report::row::Report;

#[derive(Clone, Copy)]
pub struct Readable<'a> {
    pub report: &'a Report<'a>,
    weight_decimals: usize,
    /// Single values are far smaller than their sums, so they need decimals of their own.
    value_decimals: usize,
    mean_decimals: usize,
    /// Whether a number has only the decimals that three significant digits need.
    pub is_terse: bool,
}

impl<'a> Readable<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let (precision, mut needed) = (report.settings.precision, 1);
        if report.has_titles() {
            report.for_each_row(|row| {
                for column in report.kind.columns {
                    if let Cell::Mean(number) | Cell::Median(number) = (column.cell)(row) {
                        needed = needed.max(three_digits(number));
                    }
                }
            });
        }
        let mean_decimals = precision.unwrap_or(needed);
        let weight_decimals = if report.totals.heaviest >= Decimal::ONE {
            1
        } else {
            three_digits(report.totals.heaviest)
        };
        let [weight_decimals, value_decimals] = match report.settings.weighting.weights {
            WeightKind::Fractional => [precision.unwrap_or(weight_decimals), mean_decimals],
            WeightKind::Lines | WeightKind::Integral => [0, 0],
        };
        Self {
            report,
            weight_decimals,
            value_decimals,
            mean_decimals,
            is_terse: false,
        }
    }

    /// Such as `11 counts (weighted integral, erased)`.
    pub fn heading(mut self, out: &mut Vec<u8>) {
        self.is_terse = false;
        let Report { kind, settings, .. } = self.report;
        let all = self.report.totals.all;
        let weighting = settings.weighting;
        if kind.compares {
            self.cell(Cell::Change(all.weight), &mut Digits::new(" counts ("))
                .write(0, out);
            self.cell(Cell::Weight(all.before), &mut Digits::new(" -> "))
                .write(0, out);
            self.cell(Cell::Weight(all.before + all.weight), &mut Digits::new(")"))
                .write(0, out);
        } else {
            self.cell(Cell::Weight(all.weight), &mut Digits::new(" counts"))
                .write(0, out);
        }
        let is_weighted = weighting.weights != WeightKind::Lines;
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

    /// Puts the cell before what `digits` has.
    #[inline(always)]
    pub fn cell<'d, const ROOM: usize>(
        &self,
        cell: Cell<'_>,
        digits: &'d mut Digits<ROOM>,
    ) -> &'d mut Digits<ROOM> {
        let (number, decimals) = match cell {
            Cell::Percent(None) => return digits.text("n/a"),
            Cell::Percent(Some(percent)) => {
                return digits
                    .text("%")
                    .float(percent, self.report.percent_decimals());
            }
            Cell::Growth(percent) => {
                return digits
                    .text("%")
                    .float(percent, self.report.percent_decimals())
                    .text(if percent > 0.0 { "+" } else { "" });
            }
            Cell::Missing => return digits.text("-"),
            Cell::Blank | Cell::Text(_) | Cell::Count(_) => return digits.cell(cell, 0),
            Cell::Weight(number) | Cell::Change(number) => (number, self.weight_decimals),
            Cell::Value(number) | Cell::Median(number) => (number, self.value_decimals),
            Cell::Mean(number) => (number, self.mean_decimals),
        };
        let needed = || {
            if number.parts().0 < 100 {
                three_digits(number)
            } else {
                0
            }
        };
        digits.rounded(
            number,
            if self.is_terse {
                decimals.min(needed())
            } else {
                decimals
            },
        );
        if matches!(cell, Cell::Change(change) if change > Decimal::ZERO) {
            digits.text("+")
        } else {
            digits
        }
    }
}

/// The decimals that show a number to three significant digits, and at least one.
fn three_digits(number: Decimal) -> usize {
    match number.parts() {
        (0, 0) | (10.., _) => 1,
        (1.., _) => 2,
        (0, fraction) => {
            2 + POWERS[..=18]
                .iter()
                .filter(|&&power| fraction < power)
                .count()
        }
    }
}
