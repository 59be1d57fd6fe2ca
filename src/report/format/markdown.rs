//! A GitHub-flavoured table, in which keys render as they are.

use super::Drawing;
use super::readable::Readable;
use crate::base::escape::escape;
use crate::report::bars::Bars;
use crate::report::row::{Cell, Row};
use crate::report::{Kind, Report};

const BAR_CELLS: usize = 20;

pub struct Markdown<'a> {
    readable: Readable<'a>,
    columns: &'static [&'static str],
    bars: Option<Bars>,
}

impl<'a> Markdown<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        // A bin's key shows its edges already.
        let kind = if report.kind == Kind::Histogram {
            Kind::Tally
        } else {
            report.kind
        };
        let bars = report.settings.bars.then(|| Bars::new(report, BAR_CELLS));
        Self {
            readable: Readable::new(report),
            columns: kind.columns(),
            bars,
        }
    }
}

impl Drawing for Markdown<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        self.readable.heading(out);
        let (bar, bar_rule) = if self.bars.is_some() {
            (" bar |", " :-- |")
        } else {
            ("", "")
        };
        let (names, rules) = (
            self.columns.join(" | "),
            " --: |".repeat(self.columns.len()),
        );
        let head = format!("\n| rank | {names} | key |{bar}\n| --: |{rules} :-- |{bar_rule}\n");
        out.extend_from_slice(head.as_bytes());
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        let mut cells: Vec<Cell<'_>> = Vec::new();
        row.cells(|cell| cells.push(cell));
        out.extend_from_slice(b"| ");
        Readable::rank(row).write(0, out);
        out.extend_from_slice(b" | ");
        self.readable.weight(row.weight).write(0, out);
        for column in 1..self.columns.len() {
            out.extend_from_slice(b" | ");
            if let Some(&cell) = cells.get(column) {
                self.readable.cell(cell).write(0, out);
            }
        }
        out.extend_from_slice(b" | ");
        match row.rank {
            Some(_) => {
                out.extend_from_slice(literal(&self.readable.report.shown_key(row.key)).as_bytes())
            }
            None => out.extend_from_slice(row.key),
        }
        if let Some(bars) = &self.bars {
            out.extend_from_slice(b" | ");
            bars.draw(row, out);
        }
        out.extend_from_slice(b" |\n");
    }

    fn foot(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        if let Some(row) = remainder {
            self.row(row, out);
        }
    }
}

/// A code span, which also keeps `@name` and `#12` from becoming mentions and links.
fn literal(key: &[u8]) -> String {
    // A tab may stay, but no other control would survive being rendered.
    let key = key
        .split(|&byte| byte == b'\t')
        .map(escape)
        .collect::<Vec<_>>()
        .join("\t");
    if key.is_empty() || key.contains("\\|") {
        // Parsers disagree on a backslash before a pipe in a code span, but not on entities.
        let entity = |c: char| {
            if c.is_alphanumeric() {
                c.into()
            } else {
                format!("&#{};", u32::from(c))
            }
        };
        return key.chars().map(entity).collect();
    }
    let longest_run = key.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    // A parser drops one space from each end, unless the span is all spaces.
    let needs_pad = key.starts_with(['`', ' ']) || key.ends_with(['`', ' ']);
    let pad = if needs_pad && key.contains(|c| c != ' ') {
        " "
    } else {
        ""
    };
    format!("{fence}{pad}{}{pad}{fence}", key.replace('|', "\\|"))
}
