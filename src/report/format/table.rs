//! The default format. Off a terminal, a plain tally's is the original's, byte for byte.

use unicode_width::UnicodeWidthStr;

use super::Drawing;
use super::readable::Readable;
use crate::base::escape::escape;
use crate::report::amount::Detail;
use crate::report::bars::Bars;
use crate::report::cursor::Cursor;
use crate::report::digits::Digits;
use crate::report::row::{Cell, Row, stats_cells};
use crate::report::{Kind, Report};

const DIM: &[u8] = b"\x1b[2m";
const PLAIN: &[u8] = b"\x1b[0m";
/// The column at which those of `--stats` start.
const STATS: usize = 4;

pub struct Table<'a> {
    readable: Readable<'a>,
    /// The least width of each column of numbers.
    widths: [usize; 10],
    bars: Option<Bars>,
}

impl<'a> Table<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let widths = match report.kind {
            Kind::Diff => [3, 8, 8, 8, 8, 0, 0, 0, 0, 0],
            _ => [3, 8, 5, 6, 5, 4, 3, 3, 3, 3],
        };
        let mut table = Self {
            readable: Readable::new(report),
            widths,
            bars: None,
        };
        if report.settings.screen.is_terminal || report.settings.bars || report.kind == Kind::Stats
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
        let (mut widths, mut scratch) = (self.widths, Vec::new());
        let mut measure = |row: Row<'_>| {
            scratch.clear();
            self.numbers(&row, &mut scratch, |column, digits, _| {
                widths[column] = widths[column].max(digits.len());
            });
        };
        let mut rows = Cursor::new(self.readable.report);
        rows.by_ref().for_each(&mut measure);
        rows.remainder("").map(measure);
        self.widths = widths;
    }

    /// What the numbers and the widest key leave. Keys are never cut: if they leave too little,
    /// the bars take a third of the room and the long keys run on.
    fn room_for_bars(&self) -> usize {
        let report = self.readable.report;
        let numbers = match report.kind {
            Kind::Diff => self.widths[..5].iter().sum::<usize>() + "()  ( -> ,)".len(),
            Kind::Stats => self.shares_width() + self.widths[STATS..].iter().sum::<usize>() + 6,
            Kind::Tally | Kind::Histogram => self.shares_width(),
        };
        let room = (report.settings.screen.columns)().saturating_sub(numbers + ":  ".len());
        let label = if report.rest.distinct > 0 {
            report.remainder_label().len()
        } else {
            0
        };
        let keys = Cursor::new(report).map(|row| escape(row.key).width());
        match room.saturating_sub(keys.fold(label, usize::max)) {
            0 => (room / 3).max(1),
            left => left,
        }
    }

    /// The width of a row up to the end of its percentages.
    fn shares_width(&self) -> usize {
        self.widths[..STATS].iter().sum::<usize>() + "()  (,)".len()
    }

    /// Draws all that comes before the key, with `put` drawing the number in each column.
    #[inline(always)]
    fn numbers(
        &self,
        row: &Row<'_>,
        out: &mut Vec<u8>,
        mut put: impl FnMut(usize, &Digits, &mut Vec<u8>),
    ) {
        let (readable, colour) = (&self.readable, self.readable.report.settings.screen.colour);
        let style = |code: &[u8], out: &mut Vec<u8>| {
            if colour {
                out.extend_from_slice(code);
            }
        };
        style(DIM, out);
        out.push(b'(');
        put(0, &Readable::rank(row), out);
        out.push(b')');
        style(PLAIN, out);
        out.push(b' ');
        put(1, &readable.weight(row.weight), out);
        out.push(b' ');
        if let Detail::Before(before) = row.detail {
            out.push(b'(');
            put(2, &readable.cell(Cell::Weight(before)), out);
            out.extend_from_slice(b" -> ");
            put(3, &readable.cell(Cell::Weight(before + row.weight)), out);
            out.push(b',');
            style(DIM, out);
            put(4, &readable.growth(row.weight, before), out);
            style(PLAIN, out);
            return out.push(b')');
        }
        style(DIM, out);
        out.push(b'(');
        put(2, &readable.cell(Cell::Percent(row.percent)), out);
        out.push(b',');
        put(3, &readable.cell(Cell::Percent(row.cumulative)), out);
        out.push(b')');
        style(PLAIN, out);
        if readable.report.kind == Kind::Stats {
            let cells = match row.detail {
                Detail::Stats(stats) => stats_cells(stats).map(|cell| readable.cell(cell)),
                _ => std::array::from_fn(|_| Digits::new("")),
            };
            for (column, digits) in (STATS..).zip(&cells) {
                out.push(b' ');
                put(column, digits, out);
            }
        }
    }
}

impl Drawing for Table<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        self.readable.heading(out);
        if self.readable.report.kind == Kind::Stats && self.readable.report.rows.len() > 0 {
            let sum = format!(
                "{:>1$}",
                "sum",
                self.widths[0] + self.widths[1] + "() ".len()
            );
            let mut names = format!("{sum:0$}", self.shares_width());
            for (name, width) in Kind::Stats.columns()[3..].iter().zip(&self.widths[STATS..]) {
                names += &format!(" {name:>width$}");
            }
            out.extend_from_slice((names + "\n").as_bytes());
        }
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        self.numbers(row, out, |column, digits, out| {
            digits.write(self.widths[column], out)
        });
        out.extend_from_slice(b": ");
        if let Some(bars) = &self.bars {
            let empty = bars.draw(row, out);
            out.resize(out.len() + empty + 1, b' ');
        }
        out.extend_from_slice(&self.readable.report.shown_key(row.key));
        out.push(b'\n');
    }

    fn foot(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        if let Some(row) = remainder {
            self.row(row, out);
        }
    }
}
