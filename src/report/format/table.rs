//! Writes the default format, the table.
//!
//! When a plain tally is not shown on a terminal, its table is byte for byte that of the original
//! `counts`, so its columns are not widened to line up.

use unicode_width::UnicodeWidthStr;

use super::bars::Bars;
use super::colours::{CYAN, RESET};
use super::human_numbers::HumanNumbers;
use super::reverse_text::{CELL_BYTES, ReverseText};
use super::table_column::TableColumn;
use super::writer::FormatWriter;
use crate::report::contents::Report;
use crate::report::row::Row;
use crate::text::escape::escape;
use crate::tuning::report::USUAL_NUMBERS_BYTES;

/// How many screen columns a table of statistics leaves for the key, unless the screen is narrow.
const KEY_WIDTH: usize = 20;
/// How many spaces each level of a tree is indented by.
const INDENT: usize = 2;

pub struct Table<'a> {
    numbers: HumanNumbers<'a>,
    columns: Vec<TableColumn<'a>>,
    bars: Option<Bars>,
}

impl<'a> Table<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let settings = report.settings;
        let columns = report
            .kind
            .columns
            .iter()
            .filter_map(|column| TableColumn::new(column, settings.screen.colour))
            .collect();
        let mut table = Self {
            numbers: HumanNumbers::new(report),
            columns,
            bars: None,
        };
        let has_titles = report.kind.has_titles();
        if settings.screen.is_terminal && has_titles {
            table.fit_to_screen();
        } else if settings.screen.is_terminal || settings.bars || has_titles {
            table.widen_columns();
        }
        if settings.bars {
            table.bars = Some(Bars::new(report, table.room_for_bars()));
        }
        table
    }

    /// Widens each column to its widest number.
    fn widen_columns(&mut self) {
        self.numbers.report.for_each_row(|row| {
            for TableColumn { column, width, .. } in &mut self.columns {
                let len = self
                    .numbers
                    .cell((column.cell)(row), &mut ReverseText::ending_in(""))
                    .len();
                *width = len.max(*width);
            }
        });
    }

    /// Narrows the numbers until they leave room for the key. Each round first tries fewer
    /// decimals, and if that is not enough, the next round drops more columns.
    fn fit_to_screen(&mut self) {
        let settings = self.numbers.report.settings;
        let screen_width = (settings.screen.columns)();
        let key_width = KEY_WIDTH.min(screen_width / 4);
        // Bars take a third of what the numbers leave, and a space, so the key needs more.
        let reserved = if settings.bars {
            key_width * 8 / 5
        } else {
            key_width
        };
        let room = screen_width.saturating_sub(reserved);

        let mut remaining = self.columns.clone();
        let last_round = remaining
            .iter()
            .filter_map(|shown| shown.column.drop_round)
            .max();
        for round in 0..=last_round.unwrap_or(0) {
            remaining.retain(|shown| shown.column.drop_round != Some(round));
            for is_terse in [false, true] {
                self.columns = remaining.clone();
                self.numbers.is_terse = is_terse;
                self.widen_columns();
                if self.numbers_width() <= room {
                    return;
                }
            }
        }
    }

    /// The width of all that comes before a row's bar or key.
    fn numbers_width(&self) -> usize {
        self.columns
            .iter()
            .map(TableColumn::screen_width)
            .sum::<usize>()
            + ": ".len()
    }

    /// The width that the numbers and the widest key leave. Keys are never cut: if they leave
    /// nothing, the bars take a third of the room and the long keys run past the edge.
    fn room_for_bars(&self) -> usize {
        let report = self.numbers.report;
        let mut widest_key = 0;
        report.for_each_row(|row| {
            widest_key = widest_key.max(INDENT * row.depth + escape(&report.label(row)).width());
        });
        let room =
            (report.settings.screen.columns)().saturating_sub(self.numbers_width() + " ".len());
        match room.saturating_sub(widest_key) {
            0 => (room / 3).max(1),
            left => left,
        }
    }

    /// Builds all the numbers of the row in one buffer, from the right, so that they are usually
    /// copied only once.
    fn write_numbers(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        let row_start = out.len();
        let mut text = ReverseText::<{ CELL_BYTES + USUAL_NUMBERS_BYTES }>::empty();
        text.text(": ");
        for TableColumn {
            column,
            prefix,
            suffix,
            width,
            ..
        } in self.columns.iter().rev()
        {
            if text.len() > USUAL_NUMBERS_BYTES {
                // The next cell might not fit, so the buffer is emptied first.
                insert(
                    &std::mem::replace(&mut text, ReverseText::empty()),
                    row_start,
                    out,
                );
            }
            let padded_len = text.short_text(suffix.text.as_bytes()).len() + width;
            self.numbers
                .cell((column.cell)(row), &mut text)
                .pad(padded_len)
                .short_text(prefix.text.as_bytes());
        }
        insert(&text, row_start, out);
    }

    /// Draws the bar, and pads it so that the keys line up.
    fn write_bar(&self, bars: &Bars, row: &Row<'_>, out: &mut Vec<u8>) {
        // Bars are coloured only on a terminal, since scripts rely on the bytes of `--color always`.
        let screen = self.numbers.report.settings.screen;
        let is_coloured = screen.colour && screen.is_terminal;
        out.extend(if is_coloured { CYAN } else { "" }.bytes());
        let empty_cells = bars.draw(row, out);
        out.extend(if is_coloured { RESET } else { "" }.bytes());
        out.resize(out.len() + empty_cells + 1, b' ');
    }
}

impl FormatWriter for Table<'_> {
    fn write_header(&self, out: &mut Vec<u8>) {
        self.numbers.write_heading(out);
        let report = self.numbers.report;
        if report.kind.has_titles() && report.rows.len() > 0 {
            let titles: String = self.columns.iter().map(TableColumn::padded_title).collect();
            out.extend_from_slice(format!("{}\n", titles.trim_end()).as_bytes());
        }
    }

    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        self.write_numbers(row, out);
        if let Some(bars) = &self.bars {
            self.write_bar(bars, row, out);
        }
        if row.depth > 0 {
            out.resize(out.len() + INDENT * row.depth, b' ');
        }
        out.extend_from_slice(&self.numbers.report.label(row));
        out.push(b'\n');
    }

    fn write_footer(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        if let Some(row) = remainder {
            self.write_row(row, out);
        }
    }
}

/// Inserts the text at an offset of `out`, which is nearly always its end.
#[inline]
fn insert<const CAPACITY: usize>(text: &ReverseText<CAPACITY>, at: usize, out: &mut Vec<u8>) {
    let is_end = at == out.len();
    out.extend_from_slice(text.bytes());
    if !is_end {
        out[at..].rotate_right(text.len());
    }
}
