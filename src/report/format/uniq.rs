//! Writes rows as `sort | uniq -c | sort -rn` prints them.

use super::human_numbers::HumanNumbers;
use super::reverse_text::ReverseText;
use super::writer::FormatWriter;
use crate::report::column::Cell;
use crate::report::contents::Report;
use crate::report::row::Row;

/// `uniq -c` pads a count to seven columns, and a space follows it.
const WEIGHT_WIDTH: usize = 8;

pub struct Uniq<'a> {
    numbers: HumanNumbers<'a>,
}

impl<'a> Uniq<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        Self {
            numbers: HumanNumbers::new(report),
        }
    }
}

impl FormatWriter for Uniq<'_> {
    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        self.numbers
            .cell(Cell::Weight(row.weight), &mut ReverseText::ending_in(" "))
            .write(WEIGHT_WIDTH, out);
        out.extend_from_slice(&self.numbers.report.printable_key(row.key));
        out.push(b'\n');
    }
}
