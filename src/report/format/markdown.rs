//! Writes a GitHub-flavoured Markdown table, in which each key renders as its literal text.

use super::bars::Bars;
use super::human_numbers::HumanNumbers;
use super::reverse_text::ReverseText;
use super::writer::FormatWriter;
use crate::report::column::Column;
use crate::report::contents::Report;
use crate::report::row::Row;
use crate::text::escape::escape;

/// The length of the longest bar. It is fixed, because the width of the page is not known.
const BAR_CELLS: usize = 20;

pub struct Markdown<'a> {
    numbers: HumanNumbers<'a>,
    columns: Vec<&'a Column>,
    bars: Option<Bars>,
}

impl<'a> Markdown<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let bars = report.settings.bars.then(|| Bars::new(report, BAR_CELLS));
        Self {
            numbers: HumanNumbers::new(report),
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

impl FormatWriter for Markdown<'_> {
    fn write_header(&self, out: &mut Vec<u8>) {
        self.numbers.write_heading(out);
        let mut titles = String::from("|");
        let mut alignments = String::from("|");
        for column in &self.columns {
            titles += &format!(" {} |", column.name.replace('.', " "));
            alignments += " --: |";
        }
        titles += " key |";
        alignments += " :-- |";
        if self.bars.is_some() {
            titles += " bar |";
            alignments += " :-- |";
        }
        let head = format!("\n{titles}\n{alignments}\n");
        out.extend_from_slice(head.as_bytes());
    }

    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        out.extend_from_slice(b"| ");
        for column in &self.columns {
            self.numbers
                .cell((column.cell)(row), &mut ReverseText::ending_in(" | "))
                .write(0, out);
        }
        out.extend("&emsp;".repeat(row.depth).bytes());
        let label = self.numbers.report.label(row);
        if row.is_remainder() {
            out.extend_from_slice(&label);
        } else {
            out.extend_from_slice(literal(&label).as_bytes());
        }
        if let Some(bars) = &self.bars {
            out.extend_from_slice(b" | ");
            bars.draw(row, out);
        }
        out.extend_from_slice(b" |\n");
    }

    fn write_footer(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        if let Some(row) = remainder {
            self.write_row(row, out);
        }
    }
}

/// Returns Markdown that renders as the key itself. This is usually a code span, which also keeps
/// `@name` and `#12` from becoming mentions and links.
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
