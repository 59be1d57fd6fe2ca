//! A GitHub-flavoured table, in which keys render as they are.

use super::Drawing;
use super::bars::Bars;
use super::digits::Digits;
use super::readable::Readable;
use crate::report::column::Column;
use crate::report::row::{Report, Row};
use crate::text::escape::escape;

const BAR_CELLS: usize = 20;

pub struct Markdown<'a> {
    readable: Readable<'a>,
    columns: Vec<&'a Column>,
    bars: Option<Bars>,
}

impl<'a> Markdown<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let bars = report.settings.bars.then(|| Bars::new(report, BAR_CELLS));
        Self {
            readable: Readable::new(report),
            columns: report
                .kind
                .columns
                .iter()
                .filter(|column| column.in_markdown)
                .collect(),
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
            self.columns
                .iter()
                .map(|column| column.name.replace('.', " "))
                .collect::<Vec<_>>()
                .join(" | "),
            " --: |".repeat(self.columns.len()),
        );
        let head = format!("\n| {names} | key |{bar}\n|{rules} :-- |{bar_rule}\n");
        out.extend_from_slice(head.as_bytes());
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        out.extend_from_slice(b"| ");
        for column in &self.columns {
            self.readable
                .cell((column.cell)(row), &mut Digits::new(" | "))
                .write(0, out);
        }
        out.extend("&emsp;".repeat(row.depth).bytes());
        let label = self.readable.report.label(row);
        match row.rank {
            Some(_) => out.extend_from_slice(literal(&label).as_bytes()),
            None => out.extend_from_slice(&label),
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
