//! Draws the bars of `--bars` with Unicode block characters.

use crate::report::contents::Report;
use crate::report::row::Row;

/// The blocks that fill from 0 to 7 eighths of a character cell.
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// The scale of the bars of one report.
pub struct Bars {
    /// How many character cells the longest bar takes.
    cells: usize,
    /// The value of the longest bar. Remainders have no bars, and do not count.
    largest: f64,
    value_of: fn(&Row<'_>) -> f64,
}

impl Bars {
    pub fn new(report: &Report<'_>, cells: usize) -> Self {
        let value_of = report.kind.bar_value;
        let mut largest = 0f64;
        report.for_each_row(|row| {
            if !row.is_remainder() {
                largest = largest.max(value_of(row).abs());
            }
        });
        Self {
            cells,
            largest,
            value_of,
        }
    }

    /// Draws the row's bar, and returns how many cells stayed empty. Any value but 0 gets a visible
    /// bar.
    pub fn draw(&self, row: &Row<'_>, out: &mut Vec<u8>) -> usize {
        let value = (self.value_of)(row).abs();
        if row.is_remainder() || value == 0.0 {
            return self.cells;
        }
        let eighths = ((value / self.largest * (8 * self.cells) as f64).round() as usize).max(1);
        let bar = if row.weight.is_negative() {
            // Unicode has no shaded blocks that fill only part of a cell.
            "░".repeat(eighths.div_ceil(8))
        } else {
            "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
        };
        out.extend_from_slice(bar.as_bytes());
        self.cells - eighths.div_ceil(8)
    }
}
