//! Writes CSV, quoted as in RFC 4180.
//!
//! Keys come from logs, which cannot be trusted. So anything that a spreadsheet would run as a
//! formula gets an apostrophe before it, which makes it text.

use super::reverse_text::{PercentRounding, ReverseText};
use super::writer::FormatWriter;
use crate::number::decimal::{Decimal, Unreadable};
use crate::report::column::Column;
use crate::report::contents::Report;
use crate::report::row::Row;
use crate::text::scan::{self, byte_at, equal, run_end};
use crate::tuning::FastPath;

pub struct Csv<'a> {
    report: &'a Report<'a>,
    columns: Vec<&'a Column>,
    rounding: PercentRounding,
    copies_plain_keys: bool,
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
            rounding: PercentRounding::of(report.settings),
            copies_plain_keys: report.settings.tuning.uses(FastPath::UnescapedKeys),
        }
    }
}

impl FormatWriter for Csv<'_> {
    fn write_header(&self, out: &mut Vec<u8>) {
        let names = self
            .columns
            .iter()
            .map(|column| format!("{},", column.full_name('_')));
        out.extend_from_slice((names.collect::<String>() + "key\n").as_bytes());
    }

    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.is_remainder() {
            return;
        }
        for column in &self.columns {
            ReverseText::ending_in(",")
                .cell(column.cell(row), self.rounding)
                .write(0, out);
        }
        let key = self.report.printable_key(row.key);
        if self.copies_plain_keys && is_plain(&key) {
            out.extend(is_formula(&key).then_some(b'\''));
            out.extend_from_slice(&key);
        } else {
            write_escaped_key(&key, out);
        }
        out.push(b'\n');
    }
}

/// Whether the key needs no quotes, and is a single cell to any spreadsheet.
fn is_plain(key: &[u8]) -> bool {
    !scan::any(key, |b| {
        equal(b, b',')
            | equal(b, b'"')
            | equal(b, b'\r')
            | equal(b, b'\n')
            | equal(b, b';')
            | equal(b, b'\t')
    })
}

fn write_escaped_key(key: &[u8], out: &mut Vec<u8>) {
    let needs_quotes = scan::any(key, |b| {
        equal(b, b',') | equal(b, b'"') | equal(b, b'\r') | equal(b, b'\n')
    });
    let quote = needs_quotes.then_some(b'"');
    out.extend(quote);
    out.extend(is_formula(key).then_some(b'\''));
    for (i, cell) in key.split_inclusive(ends_cell).enumerate() {
        out.extend((i > 0 && is_inner_formula(cell)).then_some(b'\''));
        for piece in cell.split_inclusive(|&byte| byte == b'"') {
            out.extend_from_slice(piece);
            out.extend(piece.ends_with(b"\"").then_some(b'"'));
        }
    }
    out.extend(quote);
}

/// Whether a spreadsheet might run the cell. A number with a sign is safe.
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

/// Whether some spreadsheet would start a new cell skip this byte of a key. One that splits on
/// semicolons or tabs does so even within our quotes, because it does not see them as the start of
/// a cell.
fn ends_cell(byte: &u8) -> bool {
    matches!(byte, b';' | b'\t' | b'\r' | b'\n')
}

/// Like [`is_formula`], for a cell that starts within a key. The spreadsheet may strip quotes from
/// its start. A lone dash and a signed number with commas are left alone, since they are common in
/// logs and run nothing.
fn is_inner_formula(cell: &[u8]) -> bool {
    let skip = |padding: &[u8]| run_end(cell, 0, |byte| padding.contains(byte));
    let start = skip(b"\"");
    match &cell[start..run_end(cell, start, |byte| !ends_cell(byte))] {
        _ if byte_at(cell, skip(b"\" ")) == b'=' => true,
        [b'+' | b'-', rest @ ..] if rest.iter().all(|byte| b"0123456789.,".contains(byte)) => false,
        text => is_formula(text),
    }
}
