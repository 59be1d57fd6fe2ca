//! Writes a GitHub-flavoured Markdown table, in which each key renders as its literal text.

use super::bars::Bars;
use super::code_span::code_span;
use super::human_numbers::HumanNumbers;
use super::reverse_text::ReverseText;
use super::writer::FormatWriter;
use crate::report::column::Column;
use crate::report::contents::Report;
use crate::report::row::Row;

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
            titles += &format!(" {} |", column.full_name(' '));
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
                .cell(column.cell(row), &mut ReverseText::ending_in(" | "))
                .write(0, out);
        }
        out.extend("&emsp;".repeat(row.depth).bytes());
        let label = self.numbers.report.label(row);
        if row.is_remainder() {
            out.extend_from_slice(&label);
        } else {
            out.extend_from_slice(code_span(&label).as_bytes());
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
