//! Writes the folded stacks that flame graph tools read: a key, a space and a weight on each line.

use super::reverse_text::ReverseText;
use super::writer::FormatWriter;
use crate::report::contents::Report;
use crate::report::row::Row;

pub struct Folded<'a> {
    pub report: &'a Report<'a>,
}

impl FormatWriter for Folded<'_> {
    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        // The tools add up the parents themselves.
        if row.is_leaf {
            out.extend_from_slice(&self.report.printable_key(row.key));
            ReverseText::ending_in("\n")
                .exact(row.weight)
                .text(" ")
                .write(0, out);
        }
    }
}
