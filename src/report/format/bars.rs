//! `--bars`.

use crate::report::row::{Report, Row};

const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub struct Bars {
    cells: usize,
    /// The height that fills all the cells.
    tallest: f64,
    height: fn(&Row<'_>) -> f64,
}

impl Bars {
    pub fn new(report: &Report<'_>, cells: usize) -> Self {
        let (height, mut tallest) = (report.kind.height, 0f64);
        report.for_each_row(|row| {
            tallest = row.rank.map_or(tallest, |_| tallest.max(height(row).abs()))
        });
        Self {
            cells,
            tallest,
            height,
        }
    }

    /// Draws the row's bar, and returns how many cells stayed empty. Any weight but 0 shows.
    pub fn draw(&self, row: &Row<'_>, out: &mut Vec<u8>) -> usize {
        let height = (self.height)(row).abs();
        if row.rank.is_none() || height == 0.0 {
            return self.cells;
        }
        let eighths = ((height / self.tallest * (8 * self.cells) as f64).round() as usize).max(1);
        let bar = if row.weight.is_negative() {
            // Shaded blocks come only whole.
            "░".repeat(eighths.div_ceil(8))
        } else {
            "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
        };
        out.extend_from_slice(bar.as_bytes());
        self.cells - eighths.div_ceil(8)
    }
}
