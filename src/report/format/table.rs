//! Writes the default format, the table.
//!
//! When a plain tally is not shown on a terminal, its table is byte for byte that of the original
//! `counts`, so its columns are not widened to line up.

use unicode_width::UnicodeWidthStr;

use super::bars::Bars;
use super::colours::{CYAN, RESET};
use super::human_numbers::HumanNumbers;
use super::key_area::KeyArea;
use super::reverse_text::{CELL_BYTES, ReverseText, ShortText};
use super::table_column::TableColumn;
use super::writer::FormatWriter;
use crate::report::contents::Report;
use crate::report::row::Row;
use crate::report::settings::Format;
use crate::text::escape::escape;

/// The numbers of most rows of a table fit in this many bytes, so they are copied out in one piece.
const USUAL_NUMBERS_BYTES: usize = 48;
/// The most screen columns that a bar takes. A longer one leads the eye too far from its key.
const MOST_BAR_WIDTH: usize = 40;
/// How many screen columns a table of statistics leaves for long keys, unless the window is narrow.
/// This is enough to tell most keys apart.
const STATS_KEY_WIDTH: usize = 20;

/// How many spaces each level of a tree is indented by, off a terminal.
const INDENT: usize = 2;

pub struct Table<'a> {
    numbers: HumanNumbers<'a>,
    columns: Vec<TableColumn<'a>>,
    bars: Option<Bars>,
    /// Only a terminal has one. Elsewhere keys are written as they are.
    key_area: Option<KeyArea<'a>>,
    /// The names of the columns that the window has no room for, in the order they were dropped.
    dropped: Vec<&'static str>,
    /// How many rows at the start a frame of the live view leaves out.
    skipped_rows: usize,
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
            key_area: None,
            dropped: Vec::new(),
            skipped_rows: match settings.format {
                Format::LiveTable {
                    last_rows: Some(last_rows),
                } => report.rows.len().saturating_sub(last_rows),
                _ => 0,
            },
        };
        if settings.screen.is_terminal {
            table.lay_out_for_terminal();
        } else {
            table.lay_out_for_file();
        }
        table
    }

    fn lay_out_for_file(&mut self) {
        let report = self.numbers.report;
        let settings = report.settings;
        if settings.bars || report.kind.has_titles() {
            self.widen_columns();
        }
        if settings.bars {
            let mut widest_key = 0;
            report.for_each_row(|row| {
                widest_key =
                    widest_key.max(INDENT * row.depth + escape(&report.label(row)).width());
            });
            let cells = self.room_for_bars((settings.screen.columns)(), widest_key);
            self.bars = Some(Bars::new(report, cells));
        }
    }

    fn lay_out_for_terminal(&mut self) {
        let report = self.numbers.report;
        let window_width = (report.settings.screen.columns)();
        if report.kind.has_titles() {
            self.fit_to_window(window_width);
        } else {
            self.widen_columns();
        }
        let mut key_start = self.numbers_width();
        if report.settings.bars {
            let room = self.room_for_bars(window_width, KeyArea::widest_key(report));
            let cells = room.min(MOST_BAR_WIDTH);
            self.bars = Some(Bars::new(report, cells));
            key_start += cells + " ".len();
        }
        self.key_area = Some(KeyArea::new(report, key_start, window_width));
    }

    /// Widens each column to its widest number.
    fn widen_columns(&mut self) {
        self.numbers.report.for_each_row(|row| {
            for TableColumn { column, width, .. } in &mut self.columns {
                let len = self
                    .numbers
                    .cell(column.cell(row), &mut ReverseText::ending_in(""))
                    .len();
                *width = len.max(*width);
            }
        });
    }

    /// Narrows the numbers until they leave room for the key. Each round first tries fewer
    /// decimals, and if that is not enough, the next round drops more columns.
    fn fit_to_window(&mut self, window_width: usize) {
        let report = self.numbers.report;
        let long_key_width = STATS_KEY_WIDTH.min(window_width / 4);
        let key_width = long_key_width.min(KeyArea::widest_key(report));
        // Beside long keys, bars take a third of what the numbers leave, and a space.
        let bar_width = if report.settings.bars {
            long_key_width * 3 / 5
        } else {
            0
        };
        let room = window_width.saturating_sub(key_width + bar_width);

        let mut remaining = self.columns.clone();
        let last_round = remaining
            .iter()
            .filter_map(|shown| shown.column.drop_round)
            .max();
        for round in 0..=last_round.unwrap_or(0) {
            let dropped = remaining.extract_if(.., |shown| shown.column.drop_round == Some(round));
            self.dropped.extend(dropped.map(|column| column.name()));
            self.dropped.dedup();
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

    /// The width that the numbers and the widest key leave. If they leave nothing, the bars take a
    /// third of the room, and the long keys do not fit on their lines.
    fn room_for_bars(&self, window_width: usize, widest_key: usize) -> usize {
        let room = window_width.saturating_sub(self.numbers_width() + " ".len());
        match room.saturating_sub(widest_key) {
            0 => (room / 3).max(1),
            left => left,
        }
    }

    /// Builds all the numbers of the row in one buffer, from the right, so that they are usually
    /// copied only once.
    #[inline]
    fn write_numbers(&self, columns: &[TableColumn<'_>], row: &Row<'_>, out: &mut Vec<u8>) {
        let row_start = out.len();
        let mut text =
            ReverseText::<{ ShortText::BYTES + CELL_BYTES + USUAL_NUMBERS_BYTES }>::empty();
        text.text(": ");
        for TableColumn {
            column,
            prefix,
            suffix,
            width,
            ..
        } in columns.iter().rev()
        {
            if text.len() > USUAL_NUMBERS_BYTES {
                // The next cell might not fit, so the buffer is emptied first.
                insert(&text, row_start, out);
                text = ReverseText::empty();
            }
            let padded_len = text.short_text(&suffix.text).len() + width;
            self.numbers
                .cell(column.cell(row), &mut text)
                .pad(padded_len)
                .short_text(&prefix.text);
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

    /// This is kept out of line, so that it does not slow the rows that go to a file.
    #[inline(never)]
    fn write_row_on_terminal(&self, key_area: &KeyArea<'_>, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.index < self.skipped_rows {
            return;
        }
        if row.is_remainder() {
            let blanked = self
                .columns
                .iter()
                .map(|column| column.blanked_if_empty(row));
            self.write_numbers(&blanked.collect::<Vec<_>>(), row, out);
        } else {
            self.write_numbers(&self.columns, row, out);
        }
        if let Some(bars) = &self.bars {
            self.write_bar(bars, row, out);
        }
        key_area.write(row, out);
        out.push(b'\n');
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
        match self.skipped_rows {
            0 => {}
            1 => out.extend_from_slice(b"[1 earlier row]\n"),
            rows => out.extend_from_slice(format!("[{rows} earlier rows]\n").as_bytes()),
        }
    }

    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if let Some(key_area) = &self.key_area {
            return self.write_row_on_terminal(key_area, row, out);
        }
        self.write_numbers(&self.columns, row, out);
        if let Some(bars) = &self.bars {
            self.write_bar(bars, row, out);
        }
        if row.depth > 0 {
            out.resize(out.len() + INDENT * row.depth, b' ');
        }
        let report = self.numbers.report;
        if row.is_remainder() || report.settings.nesting.is_some() {
            out.extend_from_slice(&report.label(row));
        } else {
            out.extend_from_slice(row.label);
        }
        out.push(b'\n');
    }

    fn write_footer(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        if let Some(row) = remainder {
            self.write_row(row, out);
        }
    }

    fn note(&self) -> Option<String> {
        let has_rows = self.numbers.report.rows.len() > 0;
        (has_rows && !self.dropped.is_empty()).then(|| {
            let names = self.dropped.join(", ");
            format!("no room for {names}. Add | cat to see them")
        })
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
