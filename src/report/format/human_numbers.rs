//! Rounds numbers and writes the heading, for the formats that people read.

use super::code_span::code_span;
use super::reverse_text::{PercentRounding, ReverseText};
use crate::notes::counted;
use crate::number::WeightKind;
use crate::number::decimal::{Decimal, POWERS};
use crate::report::column::Cell;
use crate::report::contents::Report;
use crate::report::settings::Format;
use crate::text::escape::escape;

/// How many decimals each sort of number gets. This is decided once for the whole report, so that
/// the points line up.
#[derive(Clone, Copy)]
pub struct HumanNumbers<'a> {
    pub report: &'a Report<'a>,
    weight_decimals: usize,
    /// Single values are far smaller than their sums, so they need decimals of their own.
    value_decimals: usize,
    mean_decimals: usize,
    percent_rounding: PercentRounding,
    /// Whether each number gets only the decimals that three significant digits need. A table sets
    /// this to fit a narrow terminal.
    pub is_terse: bool,
}

impl<'a> HumanNumbers<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let precision = report.settings.precision;
        let mean_decimals = precision.unwrap_or_else(|| decimals_for_averages(report));
        let weight_decimals = if report.totals.heaviest >= Decimal::ONE {
            1
        } else {
            decimals_for_three_digits(report.totals.heaviest)
        };
        let has_fractions = report.settings.weighting.weights == WeightKind::Fractional;
        Self {
            report,
            weight_decimals: if has_fractions {
                precision.unwrap_or(weight_decimals)
            } else {
                0
            },
            value_decimals: if has_fractions { mean_decimals } else { 0 },
            mean_decimals,
            percent_rounding: PercentRounding::of(report.settings),
            is_terse: false,
        }
    }

    /// Writes the first line of the report, such as `11 counts (weighted integral, erased)`.
    pub fn write_heading(mut self, out: &mut Vec<u8>) {
        self.is_terse = false;
        let Report { kind, settings, .. } = self.report;
        let all = self.report.totals.all;
        let weighting = settings.weighting;
        if kind.weights_are_changes() {
            self.cell(
                Cell::Change(all.weight),
                &mut ReverseText::ending_in(" counts ("),
            )
            .write(0, out);
            self.cell(Cell::Weight(all.base), &mut ReverseText::ending_in(" -> "))
                .write(0, out);
            self.cell(
                Cell::Weight(all.base + all.weight),
                &mut ReverseText::ending_in(")"),
            )
            .write(0, out);
        } else {
            self.cell(
                Cell::Weight(all.weight),
                &mut ReverseText::ending_in(" counts"),
            )
            .write(0, out);
        }
        let is_weighted = weighting.weights != WeightKind::Lines;
        let remarks = [
            is_weighted.then(|| format!("weighted {}", weighting.weights.name())),
            (settings.distinct_field.as_ref())
                .map(|field| format!("distinct values of field {}", self.as_text(field))),
            (settings.rate_tests.as_ref()).map(|tests| self.remark_on_rate(tests)),
            weighting.erased.then(|| "erased".into()),
            weighting.unit.map(|unit| format!("in {}", unit.name())),
        ];
        let remarks: Vec<String> = remarks.into_iter().flatten().collect();
        if !remarks.is_empty() {
            out.extend_from_slice(format!(" ({})", remarks.join(", ")).as_bytes());
        }
        out.push(b'\n');
    }

    /// For example, `2>=500, in 40.0% of 5 lines`.
    fn remark_on_rate(&self, tests: &str) -> String {
        let all = self.report.totals.all;
        let lines = counted(all.base.parts().0 as u64, "line");
        let mut percent = ReverseText::ending_in("");
        self.cell(Cell::share(all.weight, all.base), &mut percent);
        let percent = String::from_utf8_lossy(percent.bytes());
        format!("{}, in {percent} of {lines}", self.as_text(tests))
    }

    /// Makes an argument safe to show in the heading.
    fn as_text(&self, argument: &str) -> String {
        let text = escape(argument.as_bytes());
        let is_markup = self.report.settings.format == Format::Markdown
            && text.contains(|c: char| !c.is_alphanumeric() && !".-".contains(c));
        if is_markup {
            code_span(text.as_bytes())
        } else {
            text.into()
        }
    }

    /// Puts the cell before what `text` already holds.
    #[inline]
    pub fn cell<'d, const CAPACITY: usize>(
        &self,
        cell: Cell<'_>,
        text: &'d mut ReverseText<CAPACITY>,
    ) -> &'d mut ReverseText<CAPACITY> {
        let (number, decimals) = match cell {
            Cell::Percent(None) => return text.text("n/a"),
            Cell::Percent(Some(percent)) => {
                return text.text("%").percent(percent, self.percent_rounding);
            }
            Cell::Growth(percent) => {
                return text
                    .text("%")
                    .percent(percent, self.percent_rounding)
                    .text(if percent > 0.0 { "+" } else { "" });
            }
            Cell::Missing => return text.text("-"),
            Cell::Blank | Cell::Text(_) | Cell::Count(_) => {
                return text.cell(cell, self.percent_rounding);
            }
            Cell::Weight(number) | Cell::Change(number) => (number, self.weight_decimals),
            Cell::Value(number) | Cell::Median(number) => (number, self.value_decimals),
            Cell::Mean(number) => (number, self.mean_decimals),
        };
        let decimals = match self.is_terse {
            false => decimals,
            true if number.parts().0 >= 100 => 0,
            true => decimals.min(decimals_for_three_digits(number)),
        };
        text.rounded(number, decimals);
        if matches!(cell, Cell::Change(change) if change > Decimal::ZERO) {
            text.text("+")
        } else {
            text
        }
    }
}

/// The decimals that show every mean and median of the report to three significant digits.
fn decimals_for_averages(report: &Report<'_>) -> usize {
    let mut decimals = 1;
    // Most reports have no titles and no averages, and are spared a pass over their rows.
    if report.kind.has_titles() {
        report.for_each_row(|row| {
            for column in report.kind.columns {
                if let Cell::Mean(number) | Cell::Median(number) = column.cell(row) {
                    decimals = decimals.max(decimals_for_three_digits(number));
                }
            }
        });
    }
    decimals
}

/// The decimals that show a number to three significant digits, and at least one.
fn decimals_for_three_digits(number: Decimal) -> usize {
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
