//! CSV, quoted as in RFC 4180, that a spreadsheet will not run.

use super::Drawing;
use super::digits::Digits;
use crate::decimal::{Decimal, Unreadable};
use crate::report::column::Column;
use crate::report::row::{Report, Row};
use crate::text::scan::{self, byte_at, equal, run_end};

pub struct Csv<'a> {
    report: &'a Report<'a>,
    columns: Vec<&'a Column>,
}

impl<'a> Csv<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        Self {
            report,
            columns: report
                .kind
                .columns
                .iter()
                .filter(|column| column.in_csv)
                .collect(),
        }
    }
}

impl Drawing for Csv<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        let names = self
            .columns
            .iter()
            .map(|column| format!("{},", column.name.replace('.', "_")));
        out.extend_from_slice((names.collect::<String>() + "key\n").as_bytes());
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.rank.is_none() {
            return;
        }
        for column in &self.columns {
            Digits::new(",")
                .cell((column.cell)(row), self.report.percent_decimals())
                .write(0, out);
        }
        write_key(&self.report.shown_key(row.key), out);
        out.push(b'\n');
    }
}

fn write_key(key: &[u8], out: &mut Vec<u8>) {
    let needs_quotes = |b| equal(b, b',') | equal(b, b'"') | equal(b, b'\r') | equal(b, b'\n');
    let is_plain = !scan::any(key, |b| needs_quotes(b) | equal(b, b';') | equal(b, b'\t'));
    let quote = (!is_plain && scan::any(key, needs_quotes)).then_some(b'"');
    out.extend(quote);
    out.extend(is_formula(key).then_some(b'\''));
    if is_plain {
        return out.extend_from_slice(key);
    }
    for (i, cell) in key.split_inclusive(ends_cell).enumerate() {
        out.extend((i > 0 && is_inner_formula(cell)).then_some(b'\''));
        for piece in cell.split_inclusive(|&byte| byte == b'"') {
            out.extend_from_slice(piece);
            out.extend(piece.ends_with(b"\"").then_some(b'"'));
        }
    }
    out.extend(quote);
}

fn is_formula(cell: &[u8]) -> bool {
    match cell {
        // Some spreadsheets trim spaces first.
        [b' ', ..] => cell.trim_ascii_start().starts_with(b"="),
        [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r', ..] => {
            Decimal::parse(cell) == Err(Unreadable::NotANumber)
        }
        _ => false,
    }
}

/// A spreadsheet that splits on semicolons or tabs takes our opening quote for text, since no
/// separator of its own comes before it. So it starts a new cell after any of these in a key.
fn ends_cell(byte: &u8) -> bool {
    matches!(byte, b';' | b'\t' | b'\r' | b'\n')
}

/// Such a cell may shed its quotes. A lone dash and a number with commas are common in the columns
/// of a log, and run nothing.
fn is_inner_formula(cell: &[u8]) -> bool {
    let after = |padding: &[u8]| run_end(cell, 0, |byte| padding.contains(byte));
    let start = after(b"\"");
    match &cell[start..run_end(cell, start, |byte| !ends_cell(byte))] {
        _ if byte_at(cell, after(b"\" ")) == b'=' => true,
        [b'+' | b'-', rest @ ..] if rest.iter().all(|byte| b"0123456789.,".contains(byte)) => false,
        text => is_formula(text),
    }
}
