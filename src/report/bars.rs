//! `--bars`.

use super::Report;
use super::amount::Detail;
use super::cursor::Cursor;
use super::row::Row;

const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub struct Bars {
    cells: usize,
    /// The height that fills all the cells.
    tallest: f64,
}

impl Bars {
    pub fn new(report: &Report<'_>, cells: usize) -> Self {
        Self {
            cells,
            tallest: Cursor::new(report)
                .map(|row| height(&row))
                .fold(0.0, f64::max),
        }
    }

    /// Draws the row's bar, and returns how many cells stayed empty. Any weight but 0 shows.
    pub fn draw(&self, row: &Row<'_>, out: &mut Vec<u8>) -> usize {
        if row.rank.is_none() || height(row) == 0.0 {
            return self.cells;
        }
        let eighths =
            ((height(row) / self.tallest * (8 * self.cells) as f64).round() as usize).max(1);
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

fn height(row: &Row<'_>) -> f64 {
    let size = row.weight.abs().to_f64();
    match row.detail {
        Detail::Bin(bin) => size / bin.bar_divisor,
        _ => size,
    }
}
