//! The default format. Off a terminal, a plain tally's is the original's, byte for byte.

use unicode_width::UnicodeWidthStr;

use super::Drawing;
use super::bars::Bars;
use super::digits::{CELL_ROOM, Digits};
use super::readable::Readable;
use crate::report::column::{Column, Look};
use crate::report::row::{Report, Row};
use crate::text::escape::escape;

const DIM: &str = "\x1b[2m";
const CYAN: &str = "\x1b[36m";
const PLAIN: &str = "\x1b[0m";
/// What statistics leave for the key, on a terminal of 80 columns.
const KEY_ROOM: usize = 20;
/// The numbers of most rows are no wider.
const USUAL_WIDTH: usize = 48;
const INDENT: usize = 2;

pub struct Table<'a> {
    readable: Readable<'a>,
    columns: Vec<Placed<'a>>,
    bars: Option<Bars>,
}

/// A column as it stands in this table.
#[derive(Clone)]
struct Placed<'a> {
    column: &'a Column,
    look: Look,
    /// The text before and after its number, with any colour codes.
    around: [String; 2],
    /// The least width of its number.
    width: usize,
}

impl Placed<'_> {
    /// How many columns of the screen the text before and after its number takes.
    fn margins(&self) -> [usize; 2] {
        let (before, after) = self.look.frame.split_once('#').unwrap_or_default();
        [before, after].map(|text| text.replace(['{', '}'], "").len())
    }
}

impl<'a> Table<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let [dim, plain] = if report.settings.screen.colour {
            [DIM, PLAIN]
        } else {
            ["", ""]
        };
        let place = |column: &'a Column| {
            let look = column.look?;
            let around = <[&str; 2]>::from(look.frame.split_once('#')?)
                .map(|text| text.replace('{', dim).replace('}', plain));
            Some(Placed {
                column,
                look,
                around,
                width: look.width,
            })
        };
        let columns = report.kind.columns.iter().filter_map(place).collect();
        let mut table = Self {
            readable: Readable::new(report),
            columns,
            bars: None,
        };
        if report.settings.screen.is_terminal && report.has_titles() {
            table.fit();
        } else if report.settings.screen.is_terminal || report.settings.bars || report.has_titles()
        {
            table.align();
        }
        if report.settings.bars {
            table.bars = Some(Bars::new(report, table.room_for_bars()));
        }
        table
    }

    /// Widens each column to its widest number.
    fn align(&mut self) {
        self.readable.report.for_each_row(|row| {
            for placed in &mut self.columns {
                placed.width = placed.width.max(
                    self.readable
                        .cell((placed.column.cell)(row), &mut Digits::new(""))
                        .len(),
                );
            }
        });
    }

    /// Leaves room for the key: numbers give up digits, then columns.
    fn fit(&mut self) {
        let (settings, all) = (self.readable.report.settings, self.columns.clone());
        let screen = (settings.screen.columns)();
        // Bars take a third of what the numbers leave, and a space.
        let room =
            screen.saturating_sub(KEY_ROOM.min(screen / 4) * if settings.bars { 8 } else { 5 } / 5);
        for round in 0..=all
            .iter()
            .map(|placed| placed.column.dropped)
            .max()
            .unwrap_or(0)
        {
            for is_terse in [false, true] {
                self.columns = all
                    .iter()
                    .filter(|placed| !(1..=round).contains(&placed.column.dropped))
                    .cloned()
                    .collect();
                self.readable.is_terse = is_terse;
                self.align();
                if self.numbers_width() <= room {
                    return;
                }
            }
        }
    }

    /// The width of all that comes before a row's bar or key.
    fn numbers_width(&self) -> usize {
        let widths = self
            .columns
            .iter()
            .map(|placed| placed.width + placed.margins().iter().sum::<usize>());
        widths.sum::<usize>() + ": ".len()
    }

    /// What the numbers and the widest key leave. Keys are never cut: if they leave too little,
    /// the bars take a third of the room and the long keys run on.
    fn room_for_bars(&self) -> usize {
        let (report, mut widest) = (self.readable.report, 0);
        report.for_each_row(|row| {
            widest = widest.max(INDENT * row.depth + escape(&report.label(row)).width())
        });
        let room =
            (report.settings.screen.columns)().saturating_sub(self.numbers_width() + " ".len());
        match room.saturating_sub(widest) {
            0 => (room / 3).max(1),
            left => left,
        }
    }
}

impl Drawing for Table<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        self.readable.heading(out);
        if self.readable.report.has_titles() && self.readable.report.rows.len() > 0 {
            let title = |placed: &Placed<'_>| {
                let [before, after] = placed.margins();
                format!(
                    "{:>1$}{2:after$}",
                    placed.look.title,
                    before + placed.width,
                    ""
                )
            };
            let titles: String = self.columns.iter().map(title).collect();
            out.extend_from_slice(format!("{}\n", titles.trim_end()).as_bytes());
        }
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        // All the numbers go into one buffer, from the right, and are copied once.
        let (mut digits, start) = (Digits::<{ CELL_ROOM + USUAL_WIDTH }>::empty(), out.len());
        digits.text(": ");
        for Placed {
            column,
            around: [before, after],
            width,
            ..
        } in self.columns.iter().rev()
        {
            if digits.len() > USUAL_WIDTH {
                insert(&std::mem::replace(&mut digits, Digits::empty()), start, out);
            }
            let len = digits.short_text(after.as_bytes()).len() + width;
            self.readable
                .cell((column.cell)(row), &mut digits)
                .pad(len)
                .short_text(before.as_bytes());
        }
        insert(&digits, start, out);
        if let Some(bars) = &self.bars {
            // Off a terminal, scripts rely on the bytes of `--color always`.
            let screen = self.readable.report.settings.screen;
            let is_coloured = screen.colour && screen.is_terminal;
            out.extend(if is_coloured { CYAN } else { "" }.bytes());
            let empty = bars.draw(row, out);
            out.extend(if is_coloured { PLAIN } else { "" }.bytes());
            out.resize(out.len() + empty + 1, b' ');
        }
        if row.depth > 0 {
            out.resize(out.len() + INDENT * row.depth, b' ');
        }
        out.extend_from_slice(&self.readable.report.label(row));
        out.push(b'\n');
    }

    fn foot(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        remainder.inspect(|row| self.row(row, out));
    }
}

#[inline(always)]
fn insert<const ROOM: usize>(digits: &Digits<ROOM>, at: usize, out: &mut Vec<u8>) {
    let is_end = at == out.len();
    out.extend_from_slice(digits.bytes());
    if !is_end {
        out[at..].rotate_right(digits.len());
    }
}
