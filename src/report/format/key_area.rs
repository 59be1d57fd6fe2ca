//! Draws the keys of a table on a terminal, where they must fit between the numbers and the right
//! edge of the window.

use super::colours::{DIM, RESET};
use super::fit::{drop_middle, screen_width, wrap};
use super::guides::{Guide, Guides, LEVEL_WIDTH};
use crate::report::contents::Report;
use crate::report::row::Row;
use crate::report::settings::Format;

/// A key with less room than this is not fitted into it, since so thin a strip cannot be read.
const LEAST_FITTED_KEY_WIDTH: usize = 6;
/// The guide lines of a deep tree stop growing when they leave this many columns, which hold a word
/// or two of the key.
const NESTED_KEY_WIDTH: usize = 12;
/// This many levels get guide lines in any window, so that the usual shallow tree keeps its shape.
const FEWEST_GUIDE_LEVELS: usize = 3;

/// The part of the window that holds the keys, and the guide lines of a tree.
pub struct KeyArea<'a> {
    report: &'a Report<'a>,
    /// How many screen columns the numbers and the bars take.
    start: usize,
    width: usize,
    guides: Option<Guides>,
}

impl<'a> KeyArea<'a> {
    pub fn new(report: &'a Report<'a>, start: usize, window_width: usize) -> Self {
        let is_tree = report.settings.nesting.is_some();
        Self {
            report,
            start,
            width: window_width.saturating_sub(start),
            guides: is_tree.then(|| Guides::new(report)),
        }
    }

    /// How wide the area must be to show every key on one line.
    pub fn widest_key(report: &Report<'_>) -> usize {
        let mut widest = 0;
        report.for_each_row(|row| {
            let width = screen_width(&String::from_utf8_lossy(&report.label(row)));
            widest = widest.max(LEVEL_WIDTH * row.depth + width);
        });
        widest
    }

    /// Draws the row's key, without a line end after it.
    pub fn write(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        let guide = self.guide_of(row);
        self.write_guide(&guide.first_line, out);
        let room = self.width.saturating_sub(screen_width(&guide.first_line));
        let label = self.report.label(row);
        // No character takes more columns than it has bytes.
        if label.len() <= room || room < LEAST_FITTED_KEY_WIDTH {
            return out.extend_from_slice(&label);
        }
        let label = String::from_utf8_lossy(&label);
        if matches!(self.report.settings.format, Format::LiveTable { .. }) {
            return out.extend_from_slice(drop_middle(&label, room).as_bytes());
        }
        for (number, line) in wrap(&label, room).enumerate() {
            if number > 0 {
                out.push(b'\n');
                out.resize(out.len() + self.start, b' ');
                self.write_guide(&guide.later_lines, out);
            }
            out.extend_from_slice(line.as_bytes());
        }
    }

    fn guide_of(&self, row: &Row<'_>) -> Guide {
        let levels = self.width.saturating_sub(NESTED_KEY_WIDTH) / LEVEL_WIDTH;
        match &self.guides {
            Some(guides) => guides.of(row, levels.max(FEWEST_GUIDE_LEVELS)),
            None => Guide::default(),
        }
    }

    fn write_guide(&self, guide: &str, out: &mut Vec<u8>) {
        if self.report.settings.screen.colour && !guide.is_empty() {
            out.extend([DIM, guide, RESET].concat().bytes());
        } else {
            out.extend(guide.bytes());
        }
    }
}
